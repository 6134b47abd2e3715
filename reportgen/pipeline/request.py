"""What a build is asked to do, and what it answers. Both travel between processes as JSON."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from reportgen.errors import ChapterError, InputError, ReportgenError
from reportgen.pipeline.kernels.processes import cores
from reportgen.spelling import suggestion

if TYPE_CHECKING:
    from reportgen.study import Study

FORMATS = ("html", "pdf", "docx", "tex")
_MOST_DEFAULT_JOBS = 4  # no study has more chapters ready at once, and each kernel takes memory

PathLike = str | os.PathLike[str]
Names = str | Sequence[str] | None


def _names(given: Names, flag: str) -> list[str] | None:
    if given is None:
        return None
    names = [name.strip() for name in (given.split(",") if isinstance(given, str) else given)]
    if not any(names):
        raise InputError(f"{flag} names nothing. Give at least one name, or leave it out.")
    return list(dict.fromkeys(filter(None, names)))


def job_count(jobs: int | None, *, most: int | None = _MOST_DEFAULT_JOBS) -> int:
    if jobs is None:
        return min(cores(), most or cores())
    if isinstance(jobs, bool) or not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"--jobs must be a whole number of at least 1, not {jobs!r}.")
    return jobs


def is_study_file(path: PathLike) -> bool:
    return Path(path).suffix.lower() == ".toml"


def refuse_reading(study: PathLike, options: Mapping[str, Any]) -> None:
    """A study file says for itself how its data are read."""
    for name, value in options.items():
        if value is not None:
            flag = name.replace("_", "-")
            raise InputError(f"--{flag} is for a bare data file. In {study}, set {name} under [series].")


@dataclass(frozen=True)
class Request:
    """`source` is a study file or a data file. With a study file, `data` and `column` replace its series."""

    source: str
    column: str | None = None
    data: str | None = None
    formats: list[str] | None = None
    only: list[str] | None = None
    reading: dict[str, Any] = field(default_factory=dict)
    """Further options of `read_series`, for a bare data file."""

    @classmethod
    def of(
        cls,
        source: PathLike,
        *,
        column: str | None = None,
        formats: Names = None,
        only: Names = None,
        reading: Mapping[str, Any] | None = None,
    ) -> Self:
        path = Path(source)
        if not path.is_file():
            what = "is a folder" if path.is_dir() else "does not exist"
            raise InputError(f"{path} {what}. Give a study file (.toml) or a data file.")
        if is_study_file(path):
            refuse_reading(path, {"column": column, **(reading or {})})
        return cls(str(path.absolute()), column, None, *cls.choices(formats, only), dict(reading or {}))

    @staticmethod
    def choices(formats: Names, only: Names) -> tuple[list[str] | None, list[str] | None]:
        """The formats and the chapters as lists."""
        wanted = _names(formats, "--format")
        for name in wanted or ():
            if name not in FORMATS:
                raise InputError(f"--format: there is no format {name!r}. {suggestion(name, FORMATS)}")
        return wanted, _names(only, "--only")

    @property
    def name(self) -> str:
        """A folder name for the report that is valid on every system."""
        path = Path(os.path.normpath(self.data or self.source))
        name = path.parent.name if path.name.lower() == "study.toml" else path.stem
        name = re.sub(r"[^\w.-]+", "-", f"{name}-{self.column}" if self.column else name)[:80].strip("-.")
        return f"{name}-study" if re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", name) else name or "study"

    def study(self) -> "Study":
        from reportgen.study.file import load_study, validate

        if not is_study_file(self.source):
            file = Path(self.source)
            return validate({"series": {"file": file.name, "column": self.column, **self.reading}}, file)
        study = load_study(self.source)
        if self.data is None and self.column is None:
            return study
        # The study's name, unit and credit describe its own series, not the one that takes its place.
        document = study.model_dump(exclude_unset=True)
        series = {key: value for key, value in document["series"][0].items() if key not in ("name", "unit")}
        if self.data:
            series = {key: value for key, value in series.items() if key != "source"} | {"file": self.data}
        if self.column:
            series["column"] = self.column
        itself = (Path(series["file"]), series.get("column"), series.get("where"))
        document |= {
            "title": f"{study.title}: {self.column or Path(series['file']).stem}",
            "series": [series],
            "drivers": [
                driver
                for driver in document.get("drivers", ())
                if (driver["file"], driver.get("column"), driver.get("where")) != itself
            ],
        }
        varied = validate(document, Path(self.source))
        varied._path = study.path
        return varied


@dataclass(frozen=True)
class Build:
    """A finished build. `ran` and `cached` name chapters; `notes` are the examiner's."""

    folder: Path
    title: str
    reports: list[str]
    ran: list[str]
    cached: list[str]
    headline: dict[str, str]
    notes: list[dict[str, str]]
    warnings: list[str]
    seconds: float

    def __fspath__(self) -> str:
        return str(self.folder)

    @property
    def results(self) -> dict[str, Any]:
        """The content of results.json."""
        return dict(json.loads((self.folder / "results.json").read_bytes()))

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"folder": str(self.folder)}

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        return cls(Path(stored["folder"]), **{key: stored[key] for key in stored.keys() - {"folder"}})


def failure_to_dict(error: Exception) -> dict[str, Any]:
    if isinstance(error, ReportgenError):
        return {"error": str(error), "status": error.exit_status}
    return {"error": f"{type(error).__name__}: {error}", "status": 1}


def failure_from_dict(stored: dict[str, Any]) -> ReportgenError:
    return (InputError if stored["status"] == InputError.exit_status else ChapterError)(stored["error"])
