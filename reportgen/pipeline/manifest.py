"""results.json and manifest.json: what was found, and from what."""

import contextlib
import os
import platform
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

from reportgen import __version__
from reportgen.pipeline import library
from reportgen.pipeline.cache import Finished
from reportgen.pipeline.digests import digest_bytes, digest_of

RESULTS = "results.json"
FORMAT = 1

_LIBRARIES = (
    "numpy", "scipy", "pandas", "numba", "llvmlite", "arch", "statsmodels", "python-calamine",
    "matplotlib", "papermill", "nbconvert", "pypandoc-binary", "typst",
)  # fmt: skip
_NUMBA_SETTINGS = (
    "NUMBA_CPU_",
    "NUMBA_DISABLE_",
    "NUMBA_ENABLE_AVX",
    "NUMBA_OPT",
    "NUMBA_LOOP_",
    "NUMBA_SLP_",
)
_SEVERITIES = ("serious", "caution", "remark")


def versions() -> dict[str, str]:
    found = {"reportgen": __version__, "python": platform.python_version()}
    for name in _LIBRARIES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found


def machine() -> dict[str, str]:
    """What decides the last digits of a result, beside the versions. It does not identify the computer."""
    try:
        lines = Path("/proc/cpuinfo").read_text(encoding="utf-8").splitlines()
        processor = next(line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    except (OSError, StopIteration):
        processor = platform.processor()
    return {
        "system": " ".join(filter(None, (platform.system(), platform.machine(), *platform.libc_ver()))),
        "processor": processor,
        "arithmetic": _arithmetic(),
        "reportgen source": library.analysis_code()[:16],
    }


def _arithmetic() -> str:
    """A hash of the target that numba compiles for, and of the last digits that NumPy and its BLAS give.

    A processor's name does not settle these: a virtual machine or a variable may switch instructions off.
    """
    import numpy as np
    from llvmlite import binding

    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every system
        features = ""
    settings = {name: value for name, value in os.environ.items() if name.startswith(_NUMBA_SETTINGS)}
    x = np.linspace(0.1, 9.9, 1024)
    square = np.sin(x * x).reshape(32, 32)
    probes = (np.exp(x), np.log(x), x**1.3, x @ x, square @ square, np.linalg.solve(square, x[:32]))
    digits = digest_bytes(b"".join(probe.tobytes() for probe in probes))
    return digest_of([binding.get_host_cpu_name(), features, settings, digits])[:16]


def examiners_notes(chapters: Iterable[Finished]) -> list[dict[str, str]]:
    """Every chapter's notes, the serious ones first."""
    notes = [note | {"chapter": chapter.run.id} for chapter in chapters for note in chapter.record["notes"]]
    return sorted(notes, key=lambda note: _SEVERITIES.index(note["severity"]))


def headline(chapters: Iterable[Finished]) -> dict[str, str]:
    """The findings by which a batch's index compares studies. They are those of the first series."""
    conclusions = (chapter.record["conclusion"] for chapter in chapters if chapter.run.series == 1)
    return {label: text for found in filter(None, conclusions) for label, text in found["headline"].items()}


def results(chapters: Mapping[str, Finished]) -> dict[str, Any]:
    found = {name: chapter.record["results"] for name, chapter in chapters.items()}
    return {"format": FORMAT, **found, "notes": examiners_notes(chapters.values())}


def manifest(chapters: Mapping[str, Finished], **facts: Any) -> dict[str, Any]:
    entries = {
        name: {
            "notebook": chapter.run.notebook.path.name,
            "own": chapter.run.notebook.own,
            "sha256": digest_bytes(chapter.run.notebook.content),
            "key": chapter.key,
            "cached": chapter.cached,
            "seconds": round(chapter.seconds, 3),
        }
        for name, chapter in chapters.items()
    }
    return {"format": FORMAT, "generator": "reportgen", "machine": machine(), "chapters": entries, **facts}
