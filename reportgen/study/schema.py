"""The study file as a whole."""

import json
from collections.abc import Callable, Iterator
from datetime import date as Date
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PrivateAttr

from reportgen.study.options.arima import ArimaOptions
from reportgen.study.options.bayes import BayesOptions
from reportgen.study.options.events import Events
from reportgen.study.options.forecast import ForecastOptions
from reportgen.study.options.garch import GarchOptions
from reportgen.study.options.joint import JointOptions
from reportgen.study.options.midas import MidasOptions
from reportgen.study.options.replication import ReplicationOptions
from reportgen.study.options.report import ReportOptions
from reportgen.study.options.section import Section, as_list
from reportgen.study.options.series import DriverOptions, SampleOptions, SeriesOptions
from reportgen.study.options.unit_roots import UnitRootOptions


class Options(Section):
    """The part of a study that chapters read."""

    seed: int = Field(1, ge=0, lt=2**32)
    """Seeds every random draw."""
    unit_roots: UnitRootOptions = Field(default_factory=UnitRootOptions)
    arima: ArimaOptions = Field(default_factory=ArimaOptions)
    garch: GarchOptions = Field(default_factory=GarchOptions)
    midas: MidasOptions = Field(default_factory=MidasOptions)
    bayes: BayesOptions = Field(default_factory=BayesOptions)
    forecast: ForecastOptions = Field(default_factory=ForecastOptions)
    joint: JointOptions = Field(default_factory=JointOptions)
    replication: ReplicationOptions = Field(default_factory=ReplicationOptions)
    chapters: dict[str, dict[str, Any]] = Field({})
    """A table `[chapters.KEY]` holds the options of a chapter of your own."""


class Study(Options):
    """A validated study file. Its paths are absolute."""

    title: str = Field("Modelling and forecasting volatility: an empirical study", min_length=1)
    """The title of the report."""
    author: str | None = None
    """Your name."""
    institution: str | None = None
    """Your university or department."""
    degree: str | None = None
    """The degree that the thesis is for."""
    date: Date | str | None = None
    """The date on the title page."""
    series: Annotated[list[SeriesOptions], BeforeValidator(as_list)] = Field(min_length=1, max_length=10)
    sample: SampleOptions = Field(default_factory=SampleOptions)
    drivers: list[DriverOptions] = Field([], max_length=40)
    events: Events = Field([])
    report: ReportOptions = Field(default_factory=ReportOptions)

    _path: Path | None = PrivateAttr(None)

    @property
    def path(self) -> Path | None:
        """The study file, or None for a study made from a bare data file."""
        return self._path

    @property
    def folder(self) -> Path:
        """The folder of the study file, or else of the data."""
        return (self._path or self.series[0].file).parent

    def applies(self, when: str | None) -> bool:
        """Whether a notebook with this `when` in its metadata belongs to the study."""
        conditions = {
            None: True,
            "several_series": len(self.series) > 1,
            "published": bool(self.replication.figures or self.replication.models),
        }
        if when not in conditions:
            raise ValueError(f'"when" must be "several_series" or "published", not {when!r}')
        return conditions[when]

    def files(self) -> list[Path]:
        """Every file or folder that the study names, once each."""
        found: list[Path] = []
        replace_paths(self.model_dump(), found.append)
        return list(dict.fromkeys(found))

    def relocated(self, move: Callable[[Path], Path]) -> Self:
        """The same study with each path replaced by `move(path)`."""
        moved = self.model_validate(replace_paths(self.model_dump(exclude_unset=True), move))
        moved._path = self._path
        return moved

    def to_toml(self) -> str:
        """A study file with the options that were set."""
        return "\n".join(_toml_lines(self.model_dump(exclude_unset=True, exclude_none=True))).lstrip() + "\n"


def replace_paths(value: Any, replace: Callable[[Path], Any]) -> Any:
    """A copy of nested options in which each path has gone through `replace`."""
    if isinstance(value, Path):
        return replace(value)
    if isinstance(value, dict):
        return {key: replace_paths(item, replace) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [replace_paths(item, replace) for item in value]
    return value


def toml_value(value: Any) -> str:
    """One value as TOML writes it."""
    if isinstance(value, dict):
        return (
            "{ " + ", ".join(f"{toml_value(key)} = {toml_value(item)}" for key, item in value.items()) + " }"
        )
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    if isinstance(value, Date):
        return value.isoformat()
    if isinstance(value, Path):
        value = value.as_posix()
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _toml_lines(document: dict[str, Any]) -> Iterator[str]:
    tables = {key: value for key, value in document.items() if isinstance(value, dict | list)}
    yield from (f"{key} = {toml_value(value)}" for key, value in document.items() if key not in tables)
    for key, value in tables.items():
        for table in as_list(value):
            yield f"\n[[{key}]]" if isinstance(value, list) else f"\n[{key}]"
            yield from (f"{name} = {toml_value(item)}" for name, item in table.items())
