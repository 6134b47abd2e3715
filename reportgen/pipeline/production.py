"""From a checked study to a complete report in the staging folder."""

import shutil
import threading
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, Self

from reportgen import render
from reportgen.pipeline import library, manifest
from reportgen.pipeline.cache import Finished
from reportgen.pipeline.digests import digest_file, digest_path, files_under
from reportgen.pipeline.folder import MANIFEST, OutputFolder, write_json
from reportgen.pipeline.graph import Run
from reportgen.pipeline.inputs import STUDY_FILE, copy_inputs, named_files, own_chapters
from reportgen.pipeline.kernels.pool import BuildContext
from reportgen.pipeline.request import Build, Request
from reportgen.pipeline.schedule import Schedule, plan_study
from reportgen.render import pandoc
from reportgen.render.memory import Memory
from reportgen.study import Study, StudyData, load_data

REPORTS = {"html": "report.html", "pdf": "report.pdf", "docx": "report.docx", "tex": "latex"}
REVIEWS = ("review.html", "review.pdf")
_RENDERING = "Typeset the report"
_READING = threading.Lock()  # pydantic completes the schema on first use, which is not safe from two threads


@dataclass(frozen=True)
class Job:
    """A request whose study, data and chapters have been read and found in order."""

    request: Request
    study: Study
    data: StudyData
    runs: list[Run]
    warnings: list[str]
    sources: dict[str, str | None]
    """The hash of every path that was read, taken before it was read."""

    @classmethod
    def checked(cls, request: Request) -> Self:
        with _READING:
            return cls._read(request)

    @classmethod
    def _read(cls, request: Request) -> Self:
        sources = {request.source: digest_file(Path(request.source))}
        study = request.study()
        sources |= {str(path): digest_path(path) for path in [*study.files(), own_chapters(study)] if path}
        runs, warnings = plan_study(study, request.only)
        data = load_data(study)
        sources = {str(path): digest_path(path) for path in named_files(study)} | sources
        return cls(request, study, data, runs, warnings, sources)

    @property
    def formats(self) -> list[str]:
        return list(self.study.report.formats if self.request.formats is None else self.request.formats)

    @property
    def reports(self) -> list[str]:
        """The files that the reader opens."""
        separate = self.formats and self.study.report.notes == "separate"
        return [*(REPORTS[name] for name in self.formats), *(REVIEWS if separate else ())]

    def stage_inputs(self, folder: OutputFolder) -> dict[str, str]:
        """Copy the inputs, and find out now, not after the chapters, if a user's file is in the way."""
        varied = bool(self.request.data or self.request.column)
        hashes = copy_inputs(self.study, folder.staging / "inputs", verbatim=not varied)
        reports = [name for name in self.reports if name != REPORTS["tex"]]
        folder.check_free([*reports, manifest.RESULTS, MANIFEST, f"inputs/{STUDY_FILE}"])
        return hashes


def _output(chapter: Finished, *, with_page: bool) -> "render.ChapterOutput":
    run = chapter.run
    page = f"notebooks/{run.file_stem}.html" if with_page else None
    return render.ChapterOutput(
        run.id, run.notebook.key, run.notebook.title, run.series, chapter.notebook, chapter.record, page=page,
        needs=tuple(name.partition("-")[0] for name in run.upstream), own=run.notebook.own,
    )  # fmt: skip


def _unprinted(chapters: Iterable[Finished]) -> list[dict[str, Any]]:
    """The chapters that ran only because others need them. Their serious notes still bear on the report."""
    return [
        {
            "title": chapter.run.label,
            "own": chapter.run.notebook.own,
            "serious": [note["title"] for note in chapter.record["notes"] if note["severity"] == "serious"],
        }
        for chapter in chapters
        if not chapter.run.printed
    ]


def _load_tools() -> None:
    import_module("reportgen.pipeline.execution")
    render.preload()


def produce(
    job: Job, folder: OutputFolder, means: BuildContext, *, printed_versions: dict[str, str] | None = None
) -> Build:
    """Run the chapters here and typeset them. A rerun prints the versions of the build that it checks."""
    began = time.perf_counter()
    staging = folder.staging
    inputs = job.stage_inputs(folder)
    # While kernels compute, this process is free to load the typesetter and convert finished chapters.
    # What fails there fails again in render_report, which reports it.
    meanwhile = ThreadPoolExecutor(1, "typesetting")
    schedule = Schedule(job.study, job.data, folder, means)
    stored = schedule.last_notebooks([run for run in job.runs if run.printed])
    remembered = folder.private / "pandoc"
    if means.force:
        remembered.unlink(missing_ok=True)
    memory = Memory(remembered, library.rendering_key() + pandoc.version())

    def prepare(chapter: Finished) -> None:
        # Once one chapter proves unchanged, most will. After a rewording they need not wait to be converted.
        while chapter.cached and stored:
            meanwhile.submit(render.prepare, stored.pop(0), memory)
        if chapter.run.printed:
            meanwhile.submit(render.prepare, chapter.notebook, memory)

    try:
        meanwhile.submit(_load_tools)
        chapters = schedule.run(job.runs, prepare)
    finally:
        meanwhile.shutdown(cancel_futures=True)
    computed = time.perf_counter()

    means.progress.start(_RENDERING)
    provenance = {"versions": manifest.versions(), "seed": job.study.seed, "inputs": inputs}
    printed = [
        _output(chapter, with_page=bool(job.formats)) for chapter in chapters.values() if chapter.run.printed
    ]
    (staging / "notebooks").mkdir()
    shown = provenance | {
        "versions": printed_versions or provenance["versions"],
        "unprinted": _unprinted(chapters.values()),
    }

    def write_results() -> None:
        for chapter in chapters.values():
            shutil.copyfile(chapter.notebook, staging / "notebooks" / f"{chapter.run.file_stem}.ipynb")
        write_json(staging / manifest.RESULTS, manifest.results(chapters))

    warnings = render.render_report(
        job.study,
        job.data,
        printed,
        staging,
        job.formats,
        provenance=shown,
        meanwhile=write_results,
        memory=memory,
    )
    memory.save()
    files = {name: digest_file(path) for name, path in files_under(staging).items()}
    ended = time.perf_counter()
    timings = {"chapters": round(computed - began, 3), "rendering": round(ended - computed, 3)}
    write_json(
        staging / MANIFEST,
        manifest.manifest(
            chapters, **provenance, formats=job.formats, only=job.request.only, timings=timings, files=files
        ),
    )
    means.progress.finish(_RENDERING)
    return Build(
        folder=folder.path,
        title=job.study.title,
        reports=job.reports,
        ran=[name for name, chapter in chapters.items() if not chapter.cached],
        cached=[name for name, chapter in chapters.items() if chapter.cached],
        headline=manifest.headline(chapters.values()),
        notes=manifest.examiners_notes(chapters.values()),
        warnings=[*job.warnings, *warnings],
        seconds=ended - began,
    )
