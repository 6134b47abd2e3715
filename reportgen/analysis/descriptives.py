"""What describes one series: its moments and shape, its correlograms, its trend and its seasons."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from reportgen.analysis.lags import correlogram_lags, portmanteau_lags
from reportgen.stats.clustering import rank_arch
from reportgen.stats.descriptives import Z_95, Moments, acf_errors, correlogram, equal_means, moments
from reportgen.stats.long_memory import Memory, local_whittle
from reportgen.stats.residuals import jarque_bera, ljung_box
from reportgen.stats.result import TestResult
from reportgen.study.data import Variable
from reportgen.study.kinds import PROPORTIONAL
from reportgen.study.periods import SEASON_LENGTH

Cycle = Literal["hour", "day_of_week", "month", "quarter"]
"""The attribute of a date that tells its season."""

CYCLES: dict[str, Cycle] = {
    "intraday": "hour",
    "daily": "day_of_week",
    "weekly": "month",
    "monthly": "month",
    "quarterly": "quarter",
}
_FEWEST_IN_A_SEASON = 4
FEWEST_FOR_MEMORY = 250


@dataclass(frozen=True, eq=False)
class Summary:
    """One series over the estimation sample."""

    variable: Variable

    @cached_property
    def moments(self) -> Moments:
        return moments(self.variable.sample)

    @cached_property
    def normality(self) -> TestResult:
        return jarque_bera(self.variable.sample)

    @property
    def shape(self) -> "Shape":
        return Shape(self, self.normality)

    @cached_property
    def squares(self) -> pd.Series | None:
        """Squared deviations in units of the variance, or None if they never vary."""
        squares = ((self.variable.sample - self.moments.mean) / self.moments.sd) ** 2
        return squares if np.ptp(squares.to_numpy()) > 1e-9 else None

    @cached_property
    def correlogram(self) -> pd.DataFrame:
        return correlogram(self.variable.sample, correlogram_lags(self.variable))

    @cached_property
    def squares_correlogram(self) -> pd.DataFrame | None:
        return None if self.squares is None else correlogram(self.squares, correlogram_lags(self.variable))

    @property
    def wanders(self) -> bool:
        """Whether the series is so persistent that its moments describe this sample alone."""
        return bool(self.correlogram["ac"].iloc[0] > 0.9)

    def autocorrelation(self, *, robust: bool = False) -> TestResult:
        return ljung_box(self.variable.sample, portmanteau_lags(self.variable), robust=robust)

    def clustering(self) -> TestResult | None:
        return None if self.squares is None else ljung_box(self.squares, portmanteau_lags(self.variable))

    @property
    def dependence(self) -> "Dependence":
        ranks = rank_arch(self.variable.sample, portmanteau_lags(self.variable))
        return Dependence(
            self, self.autocorrelation(), self.autocorrelation(robust=True), self.clustering(), ranks
        )

    def to_dict(self) -> dict[str, Any]:
        return vars(self.moments) | {"form": self.variable.noun, "jarque_bera": self.normality}


@dataclass(frozen=True, eq=False)
class Shape:
    """How a distribution departs from the normal. A departure is named only if it is significant alone."""

    summary: Summary
    normality: TestResult

    @property
    def skew(self) -> Literal["left", "right"] | None:
        m = self.summary.moments
        if abs(m.skewness) <= max(Z_95 * np.sqrt(6 / m.nobs), 0.2):
            return None
        return "right" if m.skewness > 0 else "left"

    @property
    def tails(self) -> Literal["heavy", "light"] | None:
        m = self.summary.moments
        if abs(m.kurtosis - 3) <= Z_95 * np.sqrt(24 / m.nobs):
            return None
        return "heavy" if m.kurtosis > 3 else "light"

    @property
    def without_largest(self) -> Moments | None:
        """The moments without the most extreme value, if it makes over half of a high kurtosis."""
        values = self.summary.variable.sample.to_numpy()
        powers = ((values - values.mean()) / values.std()) ** 4
        rest = np.delete(values, powers.argmax())
        dominant = self.tails == "heavy" and powers.max() > powers.sum() / 2
        found = moments(rest) if dominant and np.ptp(rest) else None
        return found if found and found.kurtosis < self.summary.moments.kurtosis / 2 else None

    @property
    def most_extreme(self) -> Any:
        """The date of the value that lies farthest from the mean."""
        return (self.summary.variable.sample - self.summary.moments.mean).abs().idxmax()

    @property
    def far(self) -> int:
        """How many values lie more than three standard deviations from the mean."""
        m = self.summary.moments
        return int((np.abs(self.summary.variable.sample - m.mean) > 3 * m.sd).sum())

    @property
    def far_if_normal(self) -> float:
        return 0.0027 * self.summary.moments.nobs


@dataclass(frozen=True, eq=False)
class Dependence:
    """The Ljung-Box tests of a series, plain and robust to a changing variance, and of its squares.

    The test of the ranks of the squares decides on clustering, because one outlier can mask the other.
    """

    summary: Summary
    plain: TestResult
    robust: TestResult
    squares: TestResult | None
    ranks: TestResult

    @property
    def marginal(self) -> bool:
        """Whether the ranks alone reject, and not at 1%. An outlier that masks clustering leaves more."""
        return (
            self.ranks.rejects and self.ranks.p_value >= 0.01 and not (self.squares and self.squares.rejects)
        )

    @property
    def strength(self) -> Literal["slight", "moderate", "strong"]:
        """Of the largest autocorrelation. A strong one puts autocorrelation into the squares by itself."""
        size = abs(self.peak[1])
        return "slight" if size < 0.1 else "moderate" if size < 0.3 else "strong"

    @property
    def peak(self) -> tuple[int, float]:
        """The lag and the value of the autocorrelation that is largest in size."""
        r = self.summary.correlogram["ac"]
        lag = int(r.abs().idxmax())
        return lag, r[lag]

    @property
    def seasonal(self) -> tuple[int, float] | None:
        """The seasonal lag and its autocorrelation, if that is significant."""
        variable, r = self.summary.variable, self.summary.correlogram["ac"]
        lag = SEASON_LENGTH.get(variable.frequency, 0)
        if lag not in r.index or abs(r[lag]) < Z_95 * acf_errors(variable.sample, lag)[-1]:
            return None
        return lag, r[lag]


@dataclass(frozen=True, eq=False)
class Seasons:
    """`table` has, for each season, the mean and the mean absolute deviation with their 95% margins."""

    cycle: Cycle
    table: pd.DataFrame
    test: TestResult


@dataclass(frozen=True, eq=False)
class LongMemory:
    """Estimates of d by the power of the sample size that gives the bandwidth. The middle one is quoted."""

    series: dict[float, Memory]
    sizes: dict[float, Memory]
    """Of the absolute deviations from the median."""

    @property
    def quoted(self) -> Memory:
        return list(self.sizes.values())[len(self.sizes) // 2]

    @property
    def verdict(self) -> Literal["slow", "mixed", "none"]:
        """Whether d is significantly above zero at every bandwidth, at some or at none."""
        above = [each.interval[0] > 0 for each in self.sizes.values()]
        return "slow" if all(above) else "mixed" if any(above) else "none"

    def to_dict(self) -> dict[str, Any]:
        return {"series": self.series, "absolute": self.sizes, "d": self.quoted.d, "verdict": self.verdict}


def long_memory(y: pd.Series, powers: Sequence[float] = (0.5, 0.6, 0.7)) -> LongMemory | None:
    """Local Whittle estimates, or None for a sample too short for them."""
    sizes = (y - y.median()).abs()
    if len(y) < FEWEST_FOR_MEMORY or np.ptp(sizes.to_numpy()) <= 1e-9 * sizes.max():
        return None
    return LongMemory(*({power: local_whittle(x, power) for power in sorted(powers)} for x in (y, sizes)))


def needs_log_axis(variable: Variable) -> bool:
    """Whether a level spans so many orders of magnitude that a plain axis would hide most of its history."""
    values = variable.whole.iloc[variable.first :]
    return (
        not variable.is_transformed and variable.kind in PROPORTIONAL and 0 < 30 * values.min() < values.max()
    )


def summarise(variable: Variable) -> list[Summary]:
    """The level and, if it was transformed, the transformed series."""
    forms = [variable.original, variable] if variable.is_transformed else [variable]
    return [Summary(form) for form in forms if form is not None]


def trend(variable: Variable) -> tuple[pd.Series, int]:
    """A centred moving average of the level, and its length: a year where that is neither short nor long."""
    n, year = len(variable.sample), variable.per_year or 0
    window = year if 4 <= year <= n // 4 else max(n // 10, 3)
    mean = variable.sample.rolling(window, center=True).mean()
    return (mean if window % 2 else (mean + mean.shift(-1)) / 2).dropna(), window


def seasons(variable: Variable) -> Seasons | None:
    """The series by month, quarter, weekday or hour, or None where it has no seasons to compare."""
    if variable.frequency not in CYCLES:
        return None
    cycle, values = CYCLES[variable.frequency], variable.sample
    season = pd.Series(getattr(values.index, cycle), index=values.index)
    by_season = values.groupby(season)
    kept = (by_season.transform("size") >= _FEWEST_IN_A_SEASON) & (
        by_season.transform("std") > 1e-6 * values.std()
    )
    values, season = values[kept], season[kept]
    if season.nunique() < 2:
        return None
    deviations = (values - values.groupby(season).transform("mean")).abs()
    columns = {}
    for column, series in (("mean", values), ("deviation", deviations)):
        columns[column] = series.groupby(season).mean()
        columns[f"{column}_margin"] = Z_95 * series.groupby(season).sem()
    return Seasons(cycle, pd.DataFrame(columns), equal_means(values, season))
