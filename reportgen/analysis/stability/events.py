"""Each event against the rest of the estimation sample."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any, Literal

import pandas as pd

from reportgen.analysis.stability.rolling import main_estimates
from reportgen.analysis.stability.setting import Setting
from reportgen.stats.multiple import holm
from reportgen.stats.periods import FEWEST_INSIDE, FEWEST_OUTSIDE, PeriodComparison, shift_p_value
from reportgen.stats.result import SIGNIFICANCE
from reportgen.study.events import Event

FEWEST_TO_ESTIMATE = 100
Status = Literal["tested", "outside", "held_out", "too_short", "too_long", "constant"]
Compare = Callable[[pd.Series, int, int], PeriodComparison]
_DUMMY = "during the event"


@dataclass(frozen=True, eq=False)
class Period:
    values: pd.Series
    """Of the modelled series."""
    estimates: pd.DataFrame | None
    """See `main_estimates`. None if the period is short or the fit failed."""


@dataclass(frozen=True)
class Coefficient:
    estimate: float
    error: float

    @property
    def p_value(self) -> float:
        return math.erfc(abs(self.estimate / self.error) / math.sqrt(2))


@dataclass(frozen=True, eq=False)
class EventFinding:
    name: str
    status: Status
    dates: pd.Index
    """Its observations in the estimation sample."""
    held_out: int = 0
    """How many more lie in the hold-out."""
    largest: tuple[Any, float] | None = None
    """For a short event, the date and value of its largest standardised residual."""
    comparison: PeriodComparison | None = None
    periods: Mapping[str, Period] = field(default_factory=dict)
    """Those of "before", "during" and "after" that have observations."""
    dummies: Mapping[str, Coefficient] = field(default_factory=dict)
    """For "mean" and "variance"; empty if that fit failed."""
    mean_p_value: float = math.nan
    """See `shift_p_value`."""
    adjusted: Mapping[str, float] = field(default_factory=dict)
    """Holm's p-values over the events: "ratio", "periods" and, if it has one, "mean"."""

    @property
    def nobs(self) -> int:
        return len(self.dates)

    @property
    def p_values(self) -> dict[str, float]:
        if self.comparison is None:
            return {}
        found = {"ratio": self.comparison.p_value, "periods": self.comparison.alike.p_value}
        return found if math.isnan(self.mean_p_value) else found | {"mean": self.mean_p_value}

    def significant(self, test: str) -> bool:
        return self.adjusted.get(test, 1.0) < SIGNIFICANCE

    @property
    def verdict(self) -> Literal["higher", "lower", "alone", "unclear", "untested"]:
        """On the variance. "alone" is significant only without the adjustment."""
        if self.comparison is None:
            return "untested"
        if self.significant("ratio"):
            return "higher" if self.comparison.ratio > 1 else "lower"
        return "alone" if self.comparison.p_value < SIGNIFICANCE else "unclear"

    def to_dict(self) -> dict[str, Any]:
        found = self.comparison
        return {
            "status": self.status,
            "nobs": self.nobs,
            "variance_ratio": found and found.ratio,
            "interval": found and (found.lower, found.upper),
            "p_value": found and found.p_value,
            "p_holm": self.adjusted.get("ratio"),
            "periods_p_value": found and found.alike.p_value,
            "periods_p_holm": self.adjusted.get("periods"),
            "mean_p_holm": self.adjusted.get("mean"),
            "dummies": self.dummies,
        }


@dataclass(frozen=True, eq=False)
class Events:
    each: Sequence[EventFinding]

    @property
    def tested(self) -> list[EventFinding]:
        return [event for event in self.each if event.status == "tested"]

    @property
    def untested(self) -> list[EventFinding]:
        return [event for event in self.each if event.status != "tested"]

    @property
    def effective(self) -> list[EventFinding]:
        return [event for event in self.each if event.significant("ratio")]

    @property
    def overlaps(self) -> list[tuple[str, str, int]]:
        """Two names, and how many observations they share."""
        pairs = (
            (a.name, b.name, len(a.dates.intersection(b.dates))) for a, b in combinations(self.tested, 2)
        )
        return [pair for pair in pairs if pair[2]]


def measure_events(setting: Setting, compare: Compare) -> Events:
    """`compare(shocks, start, stop)` tests one event."""
    found = [_measured(event, setting, compare) for event in setting.variable.events]
    for test in ("ratio", "periods", "mean"):
        places = [i for i, event in enumerate(found) if test in event.p_values]
        for i, p in zip(places, holm([found[i].p_values[test] for i in places]).tolist(), strict=True):
            found[i] = replace(found[i], adjusted={**found[i].adjusted, test: p})
    return Events(found)


def _measured(event: Event, setting: Setting, compare: Compare) -> EventFinding:
    variable, shocks = setting.variable, setting.shocks
    touched = event.observations(variable.whole.index, variable.frequency)
    dates, held_out = shocks.index.intersection(touched), len(variable.holdout.index.intersection(touched))
    found = EventFinding(event.name, "tested", dates, held_out)
    if dates.empty:
        return replace(found, status="held_out" if held_out else "outside")
    if len(dates) < FEWEST_INSIDE:
        z = setting.chosen.standardised.loc[dates]
        day = z.abs().idxmax()
        return replace(found, status="too_short", largest=(day, z[day]) if setting.chosen.converged else None)
    if len(shocks) - len(dates) < FEWEST_OUTSIDE:
        return replace(found, status="too_long")
    start = int(shocks.index.searchsorted(dates[0]))
    stop = start + len(dates)
    try:
        comparison = compare(shocks, start, stop)
    except ValueError:
        return replace(found, status="constant")
    parts = {"before": shocks.iloc[:start], "during": shocks.iloc[start:stop], "after": shocks.iloc[stop:]}
    periods = {key: _period(part, setting) for key, part in parts.items() if len(part)}
    found = replace(found, comparison=comparison, periods=periods, dummies=_dummies(dates, setting))
    if found.dummies and setting.reference:
        z = setting.reference.standardised.loc[dates]
        # The dummy gives the size of a shift, so the two must agree on its sign.
        if (p := shift_p_value(z)) >= SIGNIFICANCE or z.mean() * found.dummies["mean"].estimate > 0:
            return replace(found, mean_p_value=p)
    return found


def _period(shocks: pd.Series, setting: Setting) -> Period:
    fit = setting.on_part(shocks) if setting.clustering and len(shocks) >= FEWEST_TO_ESTIMATE else None
    estimates = None if fit is None else main_estimates(fit, setting.errors)
    return Period(setting.chosen.data.loc[shocks.index], estimates)


def _dummies(dates: pd.Index, setting: Setting) -> dict[str, Coefficient]:
    index = setting.chosen.data.index
    dummy = pd.DataFrame({_DUMMY: index.isin(dates)}, index, dtype=float)
    if (fit := setting.with_dummies(dummy, dummy)) is None:
        return {}
    names, errors = {role: f"{role}:{_DUMMY}" for role in ("mean", "variance")}, fit.errors(setting.errors)
    return {role: Coefficient(fit.params[name], errors[name]) for role, name in names.items()}
