"""`[series]`, `[[drivers]]` and `[sample]`: which data, and how they are read."""

from datetime import date, datetime
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, Strict, StrictInt, StrictStr, field_validator, model_validator

from reportgen.study.options.section import InputPath, Section, as_list

Frequency = Literal["daily", "weekly", "monthly", "quarterly", "annual"]
TransformName = Literal[
    "auto", "log_return", "simple_return", "difference", "none", "second_difference", "log_second_difference"
]
Bound = StrictInt | Annotated[datetime, Strict()] | Annotated[date, Strict()] | StrictStr
KindName = Literal[
    "auto", "price", "exchange_rate", "index", "rate", "inflation", "return", "dummy", "price_or_rate"
]


class Repair(Section):
    """One correction to a data file."""

    date: Bound | None = None
    """The date as the file has it, or the number of an undated observation."""
    split: float | None = Field(None, gt=0)
    """The shares given for one: values before the date are divided by it."""
    factor: float | None = Field(None, gt=0)
    """Multiplies the values before the date, after a change of unit or of base."""
    value: float | None = None
    """Replaces the value on the date."""
    drop: Literal[True, "weekends"] | None = None
    """true leaves the date out. "weekends", with no date, leaves out every Saturday and Sunday."""

    @model_validator(mode="after")
    def _does_one_thing(self) -> Self:
        if sum(each is not None for each in (self.split, self.factor, self.value, self.drop)) != 1:
            raise ValueError("a repair needs exactly one of split, factor, value and drop")
        if (self.date is None) != (self.drop == "weekends"):
            raise ValueError('a repair needs a date, except for drop = "weekends", which takes none')
        return self


def _auto_or_list(value: Any) -> Any:
    if isinstance(value, list | tuple | dict):
        return as_list(value)
    if value != "auto":
        raise ValueError('must be "auto" or a list, as in [{ date = 2020-08-31, split = 4 }]')
    return value


class FileOptions(Section):
    """A data file and the options of `read_series`."""

    file: InputPath
    """The data file, relative to the study file."""
    column: str | None = None
    """The column of values. Default: the only numeric column, or the evident closing price."""
    sheet: str | None = None
    """The sheet of a workbook. Default: the one with the data."""
    where: dict[str, str] | None = None
    """Picks one of several stacked series, as in { Country = "Brazil" }."""
    date_column: str | None = None
    """The column of dates, where a file has several."""
    date_format: str | None = None
    """How dates are written, as in "%d/%m/%Y", where they are ambiguous."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where it is ambiguous."""
    duplicates: Literal["first", "last", "mean"] | None = None
    """Which value a repeated date takes."""
    missing: Annotated[list[str] | None, BeforeValidator(as_list)] = None
    """Further marks that mean "no value"."""
    encoding: str | None = None
    """The text encoding, as in "cp1252", where it is ambiguous."""

    @field_validator("missing")
    @classmethod
    def _marks_only(cls, marks: list[str] | None) -> list[str] | None:
        if marks == ["interpolate"]:
            raise ValueError('lists marks that mean "no value". To fill gaps, set gaps = "interpolate"')
        return marks

    def reading(self) -> dict[str, Any]:
        """The keyword arguments for `read_series`."""
        return {key: getattr(self, key) for key in FileOptions.model_fields if key != "file"}


class SeriesOptions(FileOptions):
    """The series to be modelled."""

    name: str | None = Field(None, min_length=1)
    """What the report calls the series. Default: its column or file."""
    unit: str | None = None
    """The unit of the values, as in "US cents per pound"."""
    source: str | None = None
    """Who publishes the data, for the report's data section."""
    kind: KindName = "auto"
    """What the series is. It sets the transform, the wording and the tail of value at risk."""
    transform: TransformName = "auto"
    """What is modelled. Returns are in percent; "auto" follows the unit-root tests."""
    frequency: Frequency | None = None
    """Thins the data to the last value of each period."""
    gaps: Literal["interpolate", "close"] | None = None
    """Missing months, quarters or years are interpolated, or closed up. Default: an error."""
    repairs: Annotated[list[Repair] | Literal["auto"], BeforeValidator(_auto_or_list)] = Field([])
    """Corrections to the file, or "auto" for those that the checks are sure of."""


class DriverOptions(SeriesOptions):
    """A series that may explain the modelled one."""

    gaps: Literal["interpolate"] | None = None
    """Missing periods are interpolated. Default: the longest unbroken span is used."""
    role: Literal["auto", "midas", "variance", "mean"] = "auto"
    """Where it enters. "auto": the variance equation at the series' own frequency, else GARCH-MIDAS."""
    lags: Annotated[list[Annotated[int, Field(ge=1, le=1000)]] | None, BeforeValidator(as_list)] = Field(
        None, min_length=1, max_length=24
    )
    """GARCH-MIDAS lag lengths to compare. Default: by the driver's frequency."""
    weights: Literal["beta", "beta2", "almon"] | None = None
    """GARCH-MIDAS weights for this driver. Default: those of [midas]."""
    delay: int = Field(0, ge=0, le=120)
    """How many of its own periods pass before a value is published."""
    expect: Literal["positive", "negative"] | None = None
    """The sign of its effect that theory predicts."""
    rationale: str | None = None
    """Why it may matter, in Markdown. It is printed where the driver is introduced."""


class SampleOptions(Section):
    """The span that is studied. A bound is a date, a period ("1998-01", "1998Q1") or a year; for undated
    data it is the number of an observation."""

    start: Bound | None = None
    """The first date. Default: the first in the file."""
    end: Bound | None = None
    """The last date. Default: the last in the file."""
    holdout: Bound | None = None
    """The first held-out date, a count of observations (0 for none), or "short". Default: by the length of
    the series, and at most a fifth of it."""
