"""Many studies in one go, each failing alone, with an index page that compares them."""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from reportgen import render
from reportgen.errors import InputError, ReportgenError
from reportgen.pipeline.builder import OUTPUTS
from reportgen.pipeline.digests import files_under
from reportgen.pipeline.folder import MANIFEST, OutputFolder, write_json
from reportgen.pipeline.progress import Progress
from reportgen.pipeline.request import (
    Build,
    Names,
    PathLike,
    Request,
    is_study_file,
    job_count,
    refuse_reading,
)

_DATA_SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".dta", ".zip", ".gz"),
    *(".parquet", ".feather", ".sav", ".rds", ".rda", ".rdata"),
)
_INDEX = ("index.html", "index.json")


@dataclass(frozen=True)
class Batch:
    """The outcome of each study, by the name of its folder."""

    folder: Path
    outcomes: dict[str, Build | ReportgenError]

    @property
    def index(self) -> Path:
        return self.folder / _INDEX[0]

    @property
    def failures(self) -> dict[str, ReportgenError]:
        return {name: found for name, found in self.outcomes.items() if isinstance(found, ReportgenError)}

    @property
    def exit_status(self) -> int:
        """0 if all were built, 2 if wrong input explains every failure, and 1 otherwise."""
        return min((error.exit_status for error in self.failures.values()), default=0)


def _in_folder(folder: Path, *, studies: bool) -> list[Path]:
    """A folder stands for its study files or, where it has none, for its data files."""
    files = files_under(folder)
    found = [
        path
        for name, path in files.items()
        if studies
        and is_study_file(path)
        and (("/" not in name and name != "pyproject.toml") or name.partition("/")[2] == "study.toml")
    ]
    found = found or [
        p for name, p in files.items() if "/" not in name and p.suffix.lower() in _DATA_SUFFIXES
    ]
    # JSON beside other data usually describes them.
    found = found or [p for name, p in files.items() if "/" not in name and p.suffix.lower() == ".json"]
    if not found:
        raise InputError(f"{folder} holds no {'study or ' if studies else ''}data files.")
    return found


def _expand(paths: Iterable[Path], *, studies: bool = True) -> list[Path]:
    found = (_in_folder(path, studies=studies) if path.is_dir() else [path] for path in paths)
    return list(dict.fromkeys(path.absolute() for path in itertools.chain.from_iterable(found)))


def _each(sources: list[Path], column: str | None, reading: dict[str, Any]) -> list[Request]:
    """One study over each of the files that follow it, or else over each column."""
    from reportgen.readers import numeric_columns

    first, *rest = sources
    if is_study_file(first) and any(map(is_study_file, rest)):
        raise InputError("--each takes one study file, and then the data files to run it over.")
    if is_study_file(first) and len(Request.of(first).study().series) > 1:
        raise InputError(
            f"--each replaces the series of a study, and {first} has several. Keep one [series]."
        )
    if is_study_file(first) and rest:
        return [Request(str(first.absolute()), column, str(path)) for path in _expand(rest, studies=False)]
    if column is not None:
        raise InputError("--each builds every column here, so --column has no use. Leave one of them out.")
    requests = []
    for path in _expand(sources, studies=False):
        request = Request(str(path), reading=reading)
        try:
            series = Request.of(path, reading=reading).study().series[0]
            options = {key: value for key, value in series.reading().items() if key != "column"}
            requests += [
                replace(request, column=name) for name in numeric_columns(series.file, **options)
            ] or [request]
        except InputError:
            requests.append(request)  # it fails again in its own build, and alone
    return requests


def _named(requests: list[Request]) -> dict[str, Request]:
    taken = set(_INDEX)
    named = {}
    for request in requests:
        numbered = (f"{request.name}-{number}" for number in itertools.count(2))
        name = next(
            name for name in itertools.chain([request.name], numbered) if name.casefold() not in taken
        )
        taken.add(name.casefold())
        named[name] = request
    return named


def build_many(
    sources: Iterable[PathLike],
    out: PathLike | None = None,
    *,
    each: bool = False,
    formats: Names = None,
    only: Names = None,
    jobs: int | None = None,
    force: bool = False,
    column: str | None = None,
    reading: Mapping[str, Any] | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Batch:
    """Build study files, data files or folders of them, each into its own folder under `out`.

    With `each`, one study is run over every column of its file, or over the data files that follow it.
    `jobs` is how many studies run at once here; with `scheduler`, a Dask cluster runs them instead.

    Args:
        sources: The study files, data files or folders.
        out: The folder of the batch. Default: `outputs/batch`.
        each, jobs, scheduler: As above.
        formats, only, force, column, reading, progress: As for `build`.

    Returns:
        A `Batch`, with the `outcomes` of the studies by name, and its `failures`.
    """
    paths = [Path(source) for source in sources]
    if not paths:
        raise InputError("There is nothing to build. Give study files, data files or a folder of them.")
    wanted, chapters = Request.choices(formats, only)
    workers = job_count(jobs, most=None)
    options = dict(reading or {})
    if each:
        requests = _each(paths, column, options)
    else:
        requests = [Request(str(path), column, reading=options) for path in _expand(paths)]
    for request in requests:
        if is_study_file(request.source):
            refuse_reading(request.source, options if each else {"column": column, **options})
    named = _named([replace(request, formats=wanted, only=chapters) for request in requests])
    folder = OutputFolder(Path(OUTPUTS / "batch" if out is None else out).absolute())
    if (folder.path / MANIFEST).exists():
        raise InputError(
            f"{folder.path} holds the report of one study. Give the batch another folder with --out."
        )
    places = {folder.path / name: request for name, request in named.items()}
    progress = progress or Progress()
    folder.check_free(_INDEX)
    if scheduler:
        from reportgen.pipeline.cluster import build_on_cluster

        outcomes = build_on_cluster(places, scheduler, jobs=jobs, force=force, progress=progress)
    else:
        from reportgen.pipeline.workers import build_here

        outcomes = build_here(places, jobs=workers, force=force, progress=progress)
    batch = Batch(folder.path, dict(zip(named, outcomes, strict=True)))
    try:
        with folder.claimed(progress):
            _stage_index(batch, folder.staging)
            for warning in folder.publish()[1]:
                progress.say(warning)
    except OSError as error:
        raise ReportgenError(f"Cannot write {batch.index}: {error.strerror}.") from error
    return batch


def _stage_index(batch: Batch, staging: Path) -> None:
    entries: list[dict[str, Any]] = [
        {
            "name": name,
            "title": found.title,
            "report": next((f"{name}/{report}" for report in found.reports), None),
            "headline": found.headline,
            "notes": found.notes,
            "error": None,
        }
        if isinstance(found, Build)
        else {"name": name, "title": name, "report": None, "headline": {}, "notes": [], "error": str(found)}
        for name, found in batch.outcomes.items()
    ]
    page = render.index_page([render.IndexEntry(**entry) for entry in entries])
    (staging / _INDEX[0]).write_bytes(page.encode(errors="replace"))
    write_json(staging / _INDEX[1], {"format": 1, "studies": entries})
