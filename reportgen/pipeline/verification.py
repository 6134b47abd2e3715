"""Rerun a finished study from its own folder, and compare its numbers and its reports."""

import math
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reportgen import __version__, releases
from reportgen.errors import InputError, ReportgenError
from reportgen.pipeline import manifest as manifests
from reportgen.pipeline.checking.outcome import Verification
from reportgen.pipeline.checking.reports import ReportCheck
from reportgen.pipeline.checking.values import ValueCheck
from reportgen.pipeline.comparison import Tolerance
from reportgen.pipeline.digests import digest_file, files_under
from reportgen.pipeline.folder import MANIFEST, OutputFolder, is_confined, read_json
from reportgen.pipeline.graph import Run, find_notebooks
from reportgen.pipeline.inputs import STUDY_FILE, own_chapters
from reportgen.pipeline.kernels.pool import BuildContext, KernelPool
from reportgen.pipeline.production import REPORTS, Job, produce
from reportgen.pipeline.progress import Progress
from reportgen.pipeline.received import check_confined, copy_received, foreign_code, is_clutter
from reportgen.pipeline.request import Build, PathLike, Request, job_count
from reportgen.pipeline.updating import fulfil
from reportgen.study import Study, load_study
from reportgen.study.schema import toml_value

SAME_SETTING = Tolerance(1e-9, 0.0)
OTHER_SETTING = Tolerance(1e-3, 1e-8, rounding=True)
OTHER_SETTING_SIMULATED = Tolerance(0.1, 1e-8, rounding=True)
"""For posterior figures where an adapted Bayesian chapter does not record their Monte Carlo errors."""
_TYPESETTERS = ("typst", "pypandoc-binary", "pandoc")


@dataclass(frozen=True)
class _Rerun(Request):
    """A study under the defaults, and with the chapters, of the release that built it."""

    release: str = __version__

    def study(self) -> Study:
        study, changes = super().study(), releases.since(self.release)
        document = changes.with_old_defaults(study.model_dump(exclude_unset=True))
        if changes.chapters and study.report.chapters is None:
            later = {chapter.key for chapter in changes.chapters}
            notebooks = find_notebooks(own_chapters(study))
            kept = [key for key, notebook in notebooks.items() if notebook.own or key not in later]
            document["report"] = document.get("report", {}) | {"chapters": kept}
        restored = Study.model_validate(document)
        restored._path = study.path
        return restored


def verify(
    folder: PathLike,
    *,
    trust: bool = False,
    tolerance: float | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Verification:
    """Recompute and typeset an output folder, or its zip archive, in a temporary place without any cache.

    Args:
        folder: The output folder of a build, or its zip archive. Nothing is written to it.
        trust: Whether to run the chapters and templates that came with it.
        tolerance: A relative tolerance to use in place of the stated ones.
        jobs: How many chapters run at once.
        progress: Told of each step as it starts and ends.

    Returns:
        What was found: `passed`, the `differences` in values, the `passages` of reports that differ, and
        what was `corrected` since or `not_compared`. Printing it gives the command's summary.
    """
    if tolerance is not None and not (math.isfinite(tolerance) and tolerance >= 0):
        raise InputError(f"--tolerance must be a number of at least 0, not {tolerance}.")
    with KernelPool() as kernels:
        context = BuildContext(kernels, progress or Progress(), job_count(jobs))
        return verify_with(Path(folder), context, trust=trust, tolerance=tolerance)


def verify_with(
    source: Path, means: BuildContext, *, trust: bool = False, tolerance: float | None = None
) -> Verification:
    with tempfile.TemporaryDirectory(prefix="reportgen-", ignore_cleanup_errors=True) as scratch:
        stored, rerun = Path(scratch).resolve() / "stored", Path(scratch).resolve() / "rerun"
        copy_received(source, stored)
        manifest = _read_manifest(stored, source)
        found = _before_the_rerun(stored, manifest)

        def as_given(error: ReportgenError) -> str:
            return str(error).partition("\nThe partly run notebook")[0].replace(str(stored), str(source))

        try:
            if (stored / "inputs" / STUDY_FILE).is_file():
                _check_safe(stored / "inputs", trust=trust)
        except InputError as error:
            raise InputError("\n".join([*found.inputs, as_given(error)])) from None
        try:
            runs = _rerun(stored, rerun, manifest, means)
        except ReportgenError as error:
            found.failure = as_given(error)
        else:
            _compare(stored, rerun, manifest, runs, found, tolerance)
        return found


def _before_the_rerun(stored: Path, manifest: dict[str, Any]) -> Verification:
    release = manifest["versions"]["reportgen"]
    changes = releases.since(release)
    return Verification(
        inputs=_changed_inputs(stored / "inputs", manifest["inputs"]),
        setting=_changed_setting(manifest),
        changed_files=[
            name
            for name, digest in manifest["files"].items()
            if not name.startswith(("inputs/", "tables/", manifests.RESULTS))
            and digest_file(stored / name) != digest
        ],
        release=None if release == __version__ else release,
        restored=[
            *(
                f"with {default.option} {'unset' if default.was is None else f'= {toml_value(default.was)}'} "
                "unless the study sets it"
                for default in changes.defaults
            ),
            *(f"without the chapter {chapter.key}" for chapter in changes.chapters),
        ],
    )


def _rerun(stored: Path, rerun: Path, manifest: dict[str, Any], context: BuildContext) -> list[Run]:
    # A format that has gone missing is typeset too, since the review cites the pages of the PDF.
    formats = [f for f, name in REPORTS.items() if (stored / name).exists() or name in manifest["files"]]
    versions = manifest["versions"]
    request = _Rerun(
        str(stored / "inputs" / STUDY_FILE),
        formats=formats,
        only=manifest["only"],
        release=versions["reportgen"],
    )
    runs: list[Run] = []

    def as_built(job: Job, folder: OutputFolder) -> Build:
        runs.extend(job.runs)
        return produce(job, folder, context, printed_versions=versions)

    fulfil(request, rerun, context, as_built)
    return runs


def _compare(
    stored: Path,
    rerun: Path,
    manifest: dict[str, Any],
    runs: list[Run],
    found: Verification,
    relative: float | None,
) -> None:
    tolerance = OTHER_SETTING if found.setting else SAME_SETTING
    if relative is not None:
        tolerance = Tolerance(
            relative, tolerance.absolute if relative else 0.0, tolerance.rounding and relative > 0
        )
    found.tolerance = str(tolerance)
    accepted = ValueCheck(
        found,
        tolerance,
        simulated=OTHER_SETTING_SIMULATED if found.setting and relative is None else None,
        corrections=releases.since(manifest["versions"]["reportgen"]).corrections,
        upstream={run.id: run.upstream for run in runs},
    ).compare(stored, rerun, manifest["files"])
    now = manifests.versions()
    ReportCheck(
        found,
        stored,
        rerun,
        accepted,
        notebooks={run.id: f"notebooks/{run.file_stem}.ipynb" for run in runs},
        other_typesetter=any(manifest["versions"].get(name) != now.get(name) for name in _TYPESETTERS),
    ).compare()
    for name in REPORTS.values():
        if name in manifest["files"] and not (stored / name).exists():
            found.leave(f"{name}, which is missing")
    found.leave("pictures, layout, the downloads within the HTML, and the copies in figures/ and notebooks/")


def _read_manifest(stored: Path, source: Path) -> dict[str, Any]:
    manifest: dict[str, Any] = {"only": None} | read_json(stored / MANIFEST)
    if manifest.get("format", manifests.FORMAT) != manifests.FORMAT:
        raise InputError(
            f"{source}: {MANIFEST} has format {manifest['format']!r}, and this reportgen reads format "
            f"{manifests.FORMAT}. Use the version that built it."
        )
    only = manifest["only"] or []
    if not (
        all(isinstance(manifest.get(key), dict) for key in ("inputs", "files", "versions", "machine"))
        and isinstance(only, list)
        and all(isinstance(text, str) for text in [*only, *manifest["versions"].values()])
        and "reportgen" in manifest["versions"]
    ):
        raise InputError(
            f"{source}: {MANIFEST} is damaged, or reportgen did not write it. Ask for another copy."
        )
    for name in (*manifest["inputs"], *manifest["files"]):
        if not is_confined(name):
            raise InputError(
                f"{source}: {MANIFEST} names {name}, which lies outside the folder. It was not read."
            )
    return manifest


def _check_safe(inputs: Path, *, trust: bool) -> None:
    study = load_study(inputs / STUDY_FILE)
    check_confined(study, inputs)
    if not trust and (code := list(foreign_code(study, inputs))):
        raise InputError(
            "\n\n".join(
                [
                    "This study comes with code of its own, and nothing was run.",
                    *code,
                    "That code would run with your rights. If you trust it, verify again with --trust.",
                ]
            )
        )


def _changed_inputs(inputs: Path, recorded: dict[str, str]) -> list[str]:
    present = {name: digest_file(path) for name, path in files_under(inputs).items()}
    problems = []
    for name in sorted(name for name in recorded.keys() | present.keys() if not is_clutter(name)):
        if name not in present:
            problems.append(f"inputs/{name} is missing")
        elif name not in recorded:
            problems.append(f"inputs/{name} was added after the build")
        elif present[name] != recorded[name]:
            problems.append(
                f"inputs/{name} has changed: its SHA-256 was {recorded[name]} and is {present[name]}"
            )
    return problems


def _changed_setting(manifest: dict[str, Any]) -> list[str]:
    then, now = manifest["versions"] | manifest["machine"], manifests.versions() | manifests.machine()
    return [
        f"{name}: built with {then.get(name, 'none recorded')}, now {now.get(name, 'none')}"
        for name in then | now
        if then.get(name) != now.get(name)
    ]
