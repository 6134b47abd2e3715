"""Tries each thing that a build needs from the computer, and names the cure for any that fails."""

import os
import platform
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from reportgen import __version__, locations
from reportgen.errors import ReportgenError
from reportgen.pipeline.kernels.pool import KernelPool

_REINSTALL = "Install reportgen again in a new environment; with run.py, delete the folder .venv."
_IN_A_KERNEL = (
    "import numba, pandas, scipy.stats\n"
    "from reportgen.chapter import figures\n"
    "from reportgen.chapter.drawing import draw_svg\n"
    "assert numba.njit(lambda x: x + 1)(1) == 2\n"
    "draw_svg(figures.new_figure()[0])"
)


@dataclass(frozen=True)
class Check:
    name: str
    passed: bool
    detail: str

    def __str__(self) -> str:
        return f"{'ok' if self.passed else 'FAILED':<8}{self.name:<8}" + self.detail.replace(
            "\n", "\n" + " " * 16
        )


def _pandoc() -> str:
    from reportgen.render import pandoc

    pandoc.read(["A *test*."])
    return f"version {pandoc.version()}, at {pandoc.program()}"


def _typst() -> str:
    import typst

    typst.compile(b"A test of $x^2$.", format="pdf")
    return f"version {metadata.version('typst')}"


def _kernel() -> str:
    from reportgen.pipeline.execution import try_kernel

    with KernelPool() as kernels, ThreadPoolExecutor(1) as thread:
        kernel = kernels.start(Path(tempfile.gettempdir()))
        try:
            thread.submit(try_kernel, kernel, _IN_A_KERNEL).result()
        finally:
            kernel.close()
    return f"ran, compiled a function with numba {metadata.version('numba')}, and drew a figure"


def _cache() -> str:
    folder = locations.preferred_cache()
    try:
        locations.make_writable(folder)
    except OSError as error:
        raise ReportgenError(
            f"{folder} cannot be written ({error.strerror}), so every build compiles the models again.\n"
            "Set the environment variable REPORTGEN_CACHE to a folder of your own."
        ) from None
    return str(folder)


def _tried(name: str, attempt: Callable[[], str]) -> Check:
    try:
        return Check(name, True, attempt())
    except ReportgenError as error:
        return Check(name, False, str(error))
    except Exception as error:
        return Check(name, False, f"{type(error).__name__}: {error}\n{_REINSTALL}")


def describe_computer() -> str:
    return (
        f"reportgen {__version__}, Python {platform.python_version()} at {sys.executable}\n"
        f"{platform.platform()}, {os.cpu_count()} cores"
    )


def examine() -> Iterator[Check]:
    """The checks, each as soon as it is made."""
    # The cache is first: once anything has used it, an unwritable one is replaced by a temporary one.
    for name, attempt in (("cache", _cache), ("pandoc", _pandoc), ("Typst", _typst), ("kernel", _kernel)):
        yield _tried(name, attempt)
