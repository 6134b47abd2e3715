"""A study's series once they are read, checked and split into estimation sample and hold-out."""

import re
import textwrap
from dataclasses import asdict, astuple, dataclass, field, fields, replace
from functools import cached_property
from pathlib import PurePath
from string import Template
from typing import Any, Self

import numpy as np
import pandas as pd

from reportgen.passages import COMMON, passages
from reportgen.study.events import Event
from reportgen.study.faults import Fault
from reportgen.study.kinds import Inferred, infer_kind, price_or_rate
from reportgen.study.periods import DAYS_IN, days_a_week, known_at, per_year, span_text
from reportgen.study.transform import TRANSFORMS, Transform

LONGEST_NAME = 60

_words = passages(COMMON)
# Consumption and price indices grow; only an asset has a return.
_GROWTH = {"log_return": "log_growth", "simple_return": "percentage_change"}


@dataclass(frozen=True, eq=False)
class Variable:
    """A series or a driver. All its text is the user's own, and must be escaped before it enters Markdown."""

    name: str
    whole: pd.Series
    """Every value, held-out ones too."""
    frequency: str
    first: int
    """The position in `whole` where the estimation sample starts. A driver may have earlier values."""
    split: int
    """How many values of `whole` are known at the end of the estimation sample."""
    unit: str | None = None
    transform: str = "auto"
    """The transform that the study asks for, or that `transformed` applied."""
    original: "Variable | None" = None
    """For a transformed variable, the level it came from."""
    file: str = ""
    column: str = ""
    source: str | None = None
    notices: tuple[str, ...] = ()
    """What reading left out, filled in or assumed, as plain sentences."""
    dropped: dict[str, str] = field(default_factory=dict)
    """Every line of the file that was left out, by reason. A notice names only the first few."""
    interpolated: tuple[str, ...] = ()
    """ISO dates of filled-in values. Such a value is known only once the next real one is."""
    role: str | None = None
    lags: tuple[int, ...] | None = None
    weights: str | None = None
    delay: int = 0
    events: tuple[Event, ...] = ()
    """The study's events. No forecast may use them."""
    kind: str = "auto"
    """One of `kinds.Kind`: "price", "rate" and so on. "auto" is settled as the variable is made. A
    transformed variable keeps the kind of its original."""
    kind_reason: str = "stated"
    """One of `kinds.Reason`."""
    kind_clue: str = ""
    named: bool = True
    """False if the study gives no name and the file suggests none that a sentence could use."""
    alone: bool = True
    """Whether it is the study's only modelled series."""
    repairs: tuple[dict[str, Any], ...] = ()
    """The repairs that were made, as a study file would list them."""
    repair_notices: tuple[str, ...] = ()
    """Those of the `notices` that tell of a repair."""
    faults: tuple[Fault, ...] | None = None
    """The suspect values that remain. None for a variable that was not read from a file."""
    earlier: pd.Series | None = None
    """For a series: the sound, unbroken values that lead up to `sample.start`, under the same transform."""
    ranges: pd.DataFrame | None = None
    """For a series: what `ranges.range_variances` works from."""

    def __post_init__(self) -> None:
        if self.kind in ("auto", "price_or_rate"):
            for name, value in zip(
                ("kind", "kind_reason", "kind_clue"), astuple(self._inferred()), strict=True
            ):
                object.__setattr__(self, name, value)

    def _inferred(self) -> Inferred:
        asked = TRANSFORMS.get(self.transform)
        logged = bool(asked and asked.needs_positive and self.whole.min() > 0)
        if self.kind == "price_or_rate":
            return price_or_rate(self.history.to_numpy(), self.name, self.unit, logged)
        stem = PurePath(self.file).stem  # a default name may only repeat it
        return infer_kind(
            (self.sample if len(self.sample) > 2 else self.whole).to_numpy(dtype=float),
            [self.name if self.name != stem else "", self.column],
            file=stem,
            unit=self.unit,
            frequency=self.frequency,
            logged=logged,
        )

    @cached_property
    def sample(self) -> pd.Series:
        """The values of the estimation sample. For a transformed variable they are the transformed values."""
        return self.whole.iloc[self.first : self.split]

    @property
    def level(self) -> pd.Series:
        """Another name for `sample`."""
        return self.sample

    values = level

    @cached_property
    def history(self) -> pd.Series:
        """The estimation sample and everything before it."""
        return self.whole.iloc[: self.split]

    @cached_property
    def holdout(self) -> pd.Series:
        return self.whole.iloc[self.split :]

    @property
    def dated(self) -> bool:
        return self.frequency != "undated"

    @property
    def period(self) -> str:
        """What one step of time is called: "day", "month" and so on, or else "observation"."""
        return _words.period_nouns[self.frequency]

    @cached_property
    def per_year(self) -> int | None:
        """Observations in a year: 252 trading days, or 365 for a market that never closes."""
        return per_year(self.history.index, self.frequency)

    @property
    def days_in(self) -> dict[str, int]:
        """For daily data, the observations in a "week", "month", "quarter" and "year"."""
        days = days_a_week(self.history.index) if self.frequency == "daily" else 5
        return dict(zip(("week", "month", "quarter", "year"), DAYS_IN[days], strict=True))

    @property
    def suspect_positions(self) -> list[int]:
        """The positions in `whole` that `faults` spoil: that of each, and the next where it is undone."""
        ends = known_at(self.whole.index, self.frequency)
        found = set()
        for fault in self.faults or ():
            position = int(ends.searchsorted(fault.moment))
            found |= {position, position + fault.is_undone}
        return sorted(position for position in found if position < len(ends))

    @property
    def span(self) -> str:
        """The first and last date of the estimation sample, in words."""
        return span_text(self.sample.index, self.frequency)

    @property
    def holdout_span(self) -> str:
        return span_text(self.holdout.index, self.frequency) if len(self.holdout) else ""

    @property
    def phrase(self) -> str:
        """The name as a sentence has it: "the WTI crude oil price", "Ghanaian inflation"."""
        forms = _words.name_forms
        if not self.named:
            alone = self.alone and self.role is None
            return forms["unnamed"] if alone else textwrap.shorten(self.name, LONGEST_NAME, placeholder="…")
        article, endings = (
            forms["article"].partition("$")[0],
            "|".join(map(re.escape, forms["endings"].split())),
        )
        bare = not (article and self.name.lower().startswith(article.lower()))
        if bare and endings and re.fullmatch(rf".*\b({endings})( \(.*\))?", self.name, re.I):
            return Template(forms["article"]).safe_substitute(name=self.name)
        return self.name

    @property
    def is_transformed(self) -> bool:
        """Whether the values are changes of the series that was read, rather than that series itself."""
        return self.original is not None and self.transform != "none"

    @property
    def form(self) -> str:
        """What quantity this is, as a code: "level", "log_return", "difference" and so on."""
        if not self.is_transformed:
            return "return" if self.kind == "return" else "level"
        if (transform := Transform.named(self.transform)).season:
            return f"seasonal_{transform.plain.name}"
        grows = self.role or self.kind not in ("price", "exchange_rate")
        return _GROWTH.get(self.transform, self.transform) if grows else self.transform

    @property
    def noun(self) -> str:
        """`form` in the words of common.md.j2. It is for display, and no logic may depend on it."""
        return _words.form_nouns[self.form]

    def in_units(self, label: str) -> str:
        """A heading or axis label with the unit, if there is one: "Log return (percent)"."""
        return f"{label} ({self.unit})" if self.unit else label

    def transformed(self, name: str) -> "Variable":
        """This variable under a transform, split at the same date."""
        transform = Transform.named(name)
        lost = transform.differences
        unit = self.unit
        if transform.needs_positive:
            unit = "percent" if lost == 1 else "percentage points"
        elif lost and (unit or "").strip().lower() in ("percent", "per cent", "%"):
            unit = "percentage points"
        earlier = self.earlier
        if earlier is not None:
            earlier = transform.apply(pd.concat([earlier, self.whole.iloc[:lost]]))
        return replace(
            self,
            earlier=earlier,
            whole=transform.apply(self.whole),
            first=max(self.first - lost, 0),
            split=self.split - lost,
            unit=unit,
            transform=name,
            original=self,
        )

    def to_dict(self) -> dict[str, Any]:
        """What chapters may depend on, as JSON holds it. The file and its credit are left out."""
        stored = {f.name: getattr(self, f.name) for f in fields(self)}
        for name in ("whole", "original", "file", "source", "dropped"):
            del stored[name]
        stored["faults"] = None if self.faults is None else [asdict(fault) for fault in self.faults]
        stored["earlier"] = None if self.earlier is None else _stored(self.earlier)
        stored["ranges"] = None if self.ranges is None else {k: _stored(v) for k, v in self.ranges.items()}
        return stored | _stored(self.whole)

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        def series(part: dict[str, Any]) -> pd.Series:
            index = np.array(part["index"], dtype=np.int64)
            dates = pd.Index(index if stored["frequency"] == "undated" else index.view("datetime64[us]"))
            return pd.Series(part["values"], index=dates, name=stored["name"], dtype=float)

        rest: dict[str, Any] = {
            key: tuple(value) if isinstance(value, list) else value
            for key, value in stored.items()
            if key not in ("index", "values")
        }
        rest["events"] = tuple(Event(*event) for event in rest.get("events", ()))
        if rest.get("faults"):
            rest["faults"] = tuple(Fault(**fault) for fault in rest["faults"])
        if rest.get("earlier"):
            rest["earlier"] = series(rest["earlier"])
        if rest.get("ranges"):
            rest["ranges"] = pd.DataFrame({key: series(part) for key, part in rest["ranges"].items()})
        return cls(whole=series(stored), **rest)


def _stored(series: pd.Series) -> dict[str, list[Any]]:
    index = series.index
    numbers = index.as_unit("us").asi8 if isinstance(index, pd.DatetimeIndex) else index
    return {"index": numbers.tolist(), "values": series.tolist()}


@dataclass(frozen=True, eq=False)
class Dataset:
    """One modelled series, with the drivers cut to its sample and its realised variance if it has one."""

    series: Variable
    drivers: tuple[Variable, ...] = ()
    realized: Variable | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "series": self.series.to_dict(),
            "drivers": [driver.to_dict() for driver in self.drivers],
            "realized": self.realized.to_dict() if self.realized else None,
        }

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        return cls(
            Variable.from_dict(stored["series"]),
            tuple(map(Variable.from_dict, stored["drivers"])),
            Variable.from_dict(stored["realized"]) if stored["realized"] else None,
        )


@dataclass(frozen=True, eq=False)
class StudyData:
    """One dataset for each `[[series]]`."""

    datasets: tuple[Dataset, ...] = field(default=())

    @property
    def series(self) -> tuple[Variable, ...]:
        return tuple(dataset.series for dataset in self.datasets)

    @property
    def drivers(self) -> tuple[Variable, ...]:
        """The drivers, as cut to the sample of the first series."""
        return self.datasets[0].drivers
