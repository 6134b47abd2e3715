"""Which drivers and lag lengths the data can support, and the one sample that they all cover."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar, NamedTuple

import numpy as np
import pandas as pd

from reportgen.models.midas.alignment import longest_run, most_lags
from reportgen.models.midas.calendar import days_of, repeated_at
from reportgen.models.midas.drivers import AnyDriver, Driver, RealisedVariance, Returns
from reportgen.models.midas.weights import fewest_lags
from reportgen.study.data import Variable
from reportgen.study.options.midas import MidasOptions
from reportgen.study.periods import DAYS_IN, PERIOD_NOUNS

FEWEST_RETURNS = 100
FEWEST_PERIODS = 8

DEFAULT_LAGS = {
    "daily": (5, 22, 66),
    "weekly": (13, 26, 52),
    "monthly": (6, 12, 24, 36),
    "quarterly": (4, 8, 12),
    "annual": (3, 4, 5),
}
_SHORT_LAGS = {"weekly": (4,), "monthly": (3, 6), "quarterly": (2,), "annual": (2,)}
REALISED_KEYS = {"fixed": "Realised variance", "rolling": "Rolling realised variance"}
"""What results.json calls each window of realised variance."""
# A lag length that the study did not ask for is tried only if it keeps this share of the sample.
_KEPT_SHARE = 0.75
# Realised variance always costs its lags, and must take little of the sample from the study's own drivers.
_KEPT_BESIDE_DRIVERS = 0.87
# For each frequency of returns: the period of realised variance, and the returns in one. Intraday: counted.
_REALISED_PERIOD = {
    "intraday": ("daily", 0),
    "daily": ("monthly", 22),
    "weekly": ("quarterly", 13),
    "monthly": ("quarterly", 3),
    "quarterly": ("annual", 4),
}


@dataclass(frozen=True, eq=False)
class Candidate:
    """A driver at each lag length that is tried."""

    variants: tuple[AnyDriver, ...]
    period: str
    """What one lag is called: "month", "window"."""
    variable: Variable | None = None
    """The study's driver, as transformed. None for realised variance."""
    refused: tuple[int, ...] = ()
    """Lag lengths that were asked for and do not fit."""
    most: int = 0
    """The longest lag length that would fit."""
    covered: slice = field(default_factory=lambda: slice(0, 0))
    """The returns that its longest variant covers."""
    constant: bool = False
    """Whether the values that would be used are all the same."""

    @property
    def name(self) -> str:
        return self.variants[0].name if self.variants else self.variable.name if self.variable else ""

    @property
    def lags(self) -> tuple[int, ...]:
        return tuple(variant.lags for variant in self.variants)

    @property
    def realised(self) -> RealisedVariance | None:
        """How the series' own variance is measured. None for a driver of the study."""
        return next((each for each in self.variants if isinstance(each, RealisedVariance)), None)

    @property
    def renamed(self) -> bool:
        """Whether this is realised variance, and a driver of the study had taken its usual name."""
        return not self.variable and self.name not in REALISED_KEYS.values()

    @property
    def dummy(self) -> bool:
        return self.variable is not None and self.variable.kind == "dummy"

    @property
    def asked_too_few(self) -> bool:
        """Whether a lag length was refused for being too short for the weights."""
        return min(self.refused, default=0) < self.most


@dataclass(frozen=True, eq=False)
class Plan:
    series: Variable
    candidates: tuple[Candidate, ...]
    too_short: tuple[Candidate, ...]
    """The study's drivers that fit at no lag length asked for."""
    apart: tuple[Candidate, ...]
    """Drivers that fit alone, but share too few returns with the others."""
    span: slice
    fewest_returns: ClassVar[int] = FEWEST_RETURNS
    fewest_periods: ClassVar[int] = FEWEST_PERIODS

    @property
    def within(self) -> tuple[int, int]:
        """The first and last position of the common sample."""
        return self.span.start, self.span.stop - 1

    @property
    def index(self) -> pd.Index:
        return self.series.sample.index[self.span]

    @property
    def external(self) -> tuple[Candidate, ...]:
        return tuple(candidate for candidate in self.candidates if candidate.variable)

    @property
    def realised(self) -> tuple[Candidate, ...]:
        return tuple(candidate for candidate in self.candidates if not candidate.variable)

    @property
    def unfit(self) -> tuple[Candidate, ...]:
        """The drivers that could not be used at all, or at some lag length that the study asked for."""
        return tuple(c for c in (*self.too_short, *self.candidates) if c.refused or not c.variants)

    @property
    def delayed(self) -> bool:
        """Whether any driver is published with a delay."""
        return any(candidate.variable and candidate.variable.delay for candidate in self.candidates)

    @property
    def published(self) -> bool:
        """Whether any driver is a measurement, which has a date of publication. A dummy has none."""
        return any(not candidate.dummy for candidate in self.external)

    @property
    def uses_earlier(self) -> bool:
        """Whether realised variance draws on returns from before the sample."""
        return any(c.realised and c.realised.past is not None for c in self.realised)

    @property
    def lost(self) -> int:
        """How many observations of the estimation sample the common sample leaves out."""
        return len(self.series.sample) - len(self.index)

    @property
    def lost_share(self) -> float:
        return self.lost / len(self.series.sample)

    @property
    def late(self) -> tuple[Candidate, ...]:
        """The candidates whose lags delay the start of the common sample."""
        return tuple(c for c in self.candidates if c.covered.start == self.span.start > 0)

    @property
    def early(self) -> tuple[Candidate, ...]:
        """The candidates whose last unbroken value ends it early."""
        return tuple(c for c in self.candidates if c.covered.stop == self.span.stop < len(self.series.sample))


def plan_models(series: Variable, drivers: Sequence[Variable], options: MidasOptions) -> Plan:
    """The candidates for a modelled series and its modelled drivers. Nothing of the hold-out is read."""
    y = series.sample
    returns = Returns(y.to_numpy() - y.mean(), y.index, lambda values: values - y.mean())
    least = fewest_lags(options.weights)
    tried = []
    for variable in (driver for driver in drivers if driver.role == "midas"):
        weights = variable.weights or options.weights
        driver = as_driver(variable, variable.history, lags=fewest_lags(weights), weights=weights)
        defaults = _Defaults.of(variable.frequency, variable, options)
        tried.append(_candidate(driver, returns, variable.lags, defaults, variable.period, variable))
    share = _KEPT_BESIDE_DRIVERS if any(candidate.variants for candidate in tried) else _KEPT_SHARE
    taken = {driver.name for driver in drivers}
    for window in dict.fromkeys(options.realized if series.frequency != "annual" else ()):
        period, length = _realised_period(series, options)
        name = REALISED_KEYS[window]
        realised = RealisedVariance(
            lags=least,
            weights=options.weights,
            period=length if window == "rolling" else period or length,
            rolling=window == "rolling",
            log=options.realized_log,
            past=past_of(series) if options.realized_earlier else None,
            name=f"{name} of the series" if name in taken else name,
        )
        noun = PERIOD_NOUNS[period] if period and window == "fixed" else "window"
        tried.append(
            _candidate(
                realised,
                returns,
                options.realized_lags,
                _Defaults.of(period or "monthly", series, options),
                noun,
                kept=share,
            )
        )
    kept, apart = [candidate for candidate in tried if candidate.variants], []
    while len(kept) > 1 and not _suits(kept, returns):
        # Realised variance gives way to the study's own drivers.
        apart.append(min(kept, key=lambda c: (c.variable is not None, c.covered.stop - c.covered.start)))
        kept.remove(apart[-1])
    too_short = tuple(c for c in tried if not c.variants and c.variable)
    return Plan(series, tuple(kept), too_short, tuple(apart), _common(kept))


def repeating(drivers: Sequence[Variable]) -> list[tuple[Variable, str]]:
    """Each driver, of any role, that repeats a value on every row of a longer period, and that frequency."""
    found = []
    for driver in (each for each in drivers if each.dated and each.kind != "dummy"):
        values = (driver.original or driver).history
        if slower := repeated_at(days_of(values.index, driver.name), values.to_numpy(), driver.frequency):
            found.append((driver, slower))
    return found


def as_driver(variable: Variable, values: pd.Series, *, lags: int, weights: str) -> Driver:
    """A study's driver, over `values`, with its delay and its interpolated dates."""
    return Driver(
        values,
        lags=lags,
        weights=weights,
        delay=variable.delay,
        name=variable.name,
        frequency=variable.frequency,
        interpolated=variable.interpolated,
    )


def past_of(series: Variable) -> pd.Series | None:
    """The estimation sample with the values that lead up to it, if there are any."""
    return (
        None if series.earlier is None or series.earlier.empty else pd.concat([series.earlier, series.sample])
    )


def _days_in(variable: Variable, options: MidasOptions) -> tuple[int, ...]:
    """The observations of a daily variable in a week, a month and a quarter."""
    return (DAYS_IN[options.days_a_week] if options.days_a_week else tuple(variable.days_in.values()))[:3]


class _Defaults(NamedTuple):
    """Of the `usual` lag lengths the three longest that fit are tried, and so is each `short` one."""

    usual: Sequence[int]
    short: Sequence[int]

    @classmethod
    def of(cls, frequency: str, variable: Variable, options: MidasOptions) -> "_Defaults":
        usual = (
            _days_in(variable, options)
            if frequency == variable.frequency == "daily"
            else DEFAULT_LAGS[frequency]
        )
        return cls(usual, _SHORT_LAGS.get(frequency, ()) if options.short_lags else ())


def _realised_period(series: Variable, options: MidasOptions) -> tuple[str | None, int]:
    if not series.dated:
        return None, 22 if len(series.sample) >= 800 else 5
    period, length = _REALISED_PERIOD[series.frequency]
    if series.frequency == "daily":
        length = _days_in(series, options)[1]
    elif not length:
        length = int(pd.DatetimeIndex(series.sample.index).normalize().value_counts().median())
    return period, max(length, 2)


def _candidate(
    driver: AnyDriver,
    returns: Returns,
    asked: Sequence[int] | None,
    defaults: _Defaults,
    period: str,
    variable: Variable | None = None,
    kept: float = _KEPT_SHARE,
) -> Candidate:
    history = driver.history(returns)
    depth, least = history.depth, fewest_lags(driver.weights)
    most = most_lags(history, returns=FEWEST_RETURNS, periods=FEWEST_PERIODS)
    used = history.values[history.latest[depth >= least]]
    if len(used) > 1 and most >= least and np.ptp(used) <= 1e-9 * np.abs(used).max():
        return Candidate((), period, variable, constant=True)
    if asked:
        lags = sorted({k for k in asked if least <= k <= most})
    else:
        available = (depth >= least).sum()
        lags = [k for k in defaults.usual if k <= most and (depth >= k).sum() >= kept * available][-3:]
        if not lags and most >= least:
            lags = [min(max(most // 3, least), defaults.usual[0])]
        lags = sorted({*lags, *(k for k in defaults.short if least <= k < max(lags, default=0))})
    return Candidate(
        tuple(replace(driver, lags=k) for k in lags),
        period,
        variable,
        tuple(k for k in asked or () if k not in lags),
        most if most >= least else 0,
        longest_run(depth >= lags[-1]) if lags else slice(0, 0),
    )


def _common(candidates: Sequence[Candidate]) -> slice:
    start = max((candidate.covered.start for candidate in candidates), default=0)
    return slice(start, max(start, min((candidate.covered.stop for candidate in candidates), default=0)))


def _suits(candidates: Sequence[Candidate], returns: Returns) -> bool:
    """Whether the common sample has enough returns, and enough periods of every driver."""
    span = _common(candidates)
    histories = (candidate.variants[0].history(returns) for candidate in candidates)
    return span.stop - span.start >= FEWEST_RETURNS and all(
        np.ptp(history.latest[span]) + 1 >= FEWEST_PERIODS * history.step for history in histories
    )
