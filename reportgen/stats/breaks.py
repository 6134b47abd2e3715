"""Dates of breaks: in variance, by a test that allows for volatility clustering, and in the mean."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from reportgen.models.garch.regimes import RegimeFit, fit_regimes
from reportgen.stats.result import SIGNIFICANCE, TestResult
from reportgen.stats.samples import as_sample, check_lags

MOST_BREAKS = 5
TRIMMING = 0.05
"""The share of a long sample that a regime must have."""
FEWEST_OBSERVATIONS = 60
_GRID = 200
Cuts = tuple[int, ...]
Cost = Callable[[Any, Any], np.ndarray]
"""Of the regimes that run from each start to each stop."""


@dataclass(frozen=True, eq=False)
class VarianceBreaks:
    residuals: pd.Series
    """What was searched, less its median."""
    positions: Cuts
    """Counted from 0, each the first of a new regime."""
    test: TestResult
    """Of no break: the highest likelihood ratio per break, over the partitions tried."""
    shortest: int
    """The fewest observations that a regime could have."""

    @property
    def dates(self) -> list[Any]:
        """The index of the first observation of each new regime."""
        return list(self.residuals.index[list(self.positions)])

    @property
    def regime(self) -> pd.Series:
        """Each observation's regime, from 0."""
        return pd.Series(_regimes(self.positions, len(self.residuals)), self.residuals.index, name="regime")

    def dummies(self, index: pd.Index | None = None) -> pd.DataFrame:
        """For `variance_x`: columns break1, break2, ..., each 1 from its date on, on the dates in `index`."""
        index = self.residuals.index if index is None else index
        steps = {f"break{i}": index >= date for i, date in enumerate(self.dates, 1)}
        return pd.DataFrame(steps, index=index, dtype=float)

    def scale(self, index: pd.Index | None = None) -> pd.Series:
        """The standard deviation of each date's regime over that of the sample. Divide by it to remove the
        breaks. Dates outside the sample belong to the nearest regime."""
        steps = self.dummies(index)
        spread = self.residuals.groupby(self.regime).std(ddof=0).to_numpy() / self.residuals.std(ddof=0)
        return pd.Series(spread.clip(min=1e-6)[steps.sum(axis=1).to_numpy(int)], steps.index, name="scale")


def variance_breaks(residuals: Any, *, most: int = MOST_BREAKS) -> VarianceBreaks:
    """Up to `most` breaks in the variance of `residuals`, a Series or array of at least 60 shocks or returns.

    For each number of breaks, the dates are those that best part the absolute residuals (as in Bai and
    Perron, 2003). Each partition is then judged by the likelihood of a GJR(1,1)-t model with its own omega in
    each regime, so a spell of high variance that clustering explains is no break. Every break must add the 5%
    critical value of the highest likelihood ratio over unknown dates (Andrews, 1993). In short samples of a
    persistent process that ratio is too large, so it is divided by 1 + 160 / n, and at most by 1.4.

    Args:
        residuals: Shocks or returns.
        most: The most breaks to look for.

    Returns:
        A `VarianceBreaks`, with the `dates` on which new regimes begin and the `test` of no break.
    """
    check_lags(most)
    e = as_sample(residuals, at_least=FEWEST_OBSERVATIONS, purpose="Dating breaks in variance")
    centred = pd.Series(e - np.median(e), residuals.index if isinstance(residuals, pd.Series) else None)
    e, n = without_outliers(centred.to_numpy()), len(e)
    shortest = max(FEWEST_OBSERVATIONS // 2, min(3 * n // 20, 100), math.ceil(TRIMMING * n))
    critical, weight = critical_ratio(), 2 / (1 + 160 / max(n, 400))
    fits: dict[Cuts, RegimeFit] = {}

    def worth(cuts: Cuts) -> float:
        if cuts not in fits:
            fits[cuts] = fit_regimes(e, _regimes(cuts, n))
        return round(weight * fits[cuts].loglik - critical * len(cuts), 3)

    best = max([(), *_partitions(_laplace_cost(np.abs(e)), n, most, shortest)], key=worth)
    while best and worth(fewer := max(_without_one(best), key=worth)) >= worth(best):
        best = fewer
    # A poor local maximum without breaks would pass for a break, so it also starts from the fits with them.
    plain = max(fits[()].loglik, fit_regimes(e, np.zeros(n), [fits[best]]).loglik)
    ratio = max(0.0, *(weight * (fit.loglik - plain) / len(cuts) for cuts, fit in fits.items() if cuts))
    test = TestResult("sup LR", ratio, _tail(ratio), critical_values={"5%": critical})
    return VarianceBreaks(centred, best if test.rejects else (), test, shortest)


def mean_partitions(values: np.ndarray, most: int = 3) -> Iterator[Cuts]:
    """For 1 to `most` steps in the mean, the least-squares positions (Bai and Perron, 2003).

    A regime has at least a tenth of the sample. These are candidates and no findings: a partition is left out
    if it would be insignificant even in independent data, and autocorrelation makes the others look too good.
    """
    n, clipped = len(values), np.clip(values, *np.quantile(values, [0.01, 0.99]))
    if n < FEWEST_OBSERVATIONS or not clipped.std():
        return
    total = np.r_[0.0, np.cumsum((clipped - clipped.mean()) / clipped.std())]

    def cost(start: Any, stop: Any) -> np.ndarray:
        return -((total[stop] - total[start]) ** 2) / np.maximum(stop - start, 1)

    for cuts in _partitions(cost, n, most, max(n // 10, 12)):
        if -cost(np.r_[0, cuts], np.r_[cuts, n]).sum() > critical_ratio() * len(cuts):
            yield cuts


def without_outliers(e: np.ndarray) -> np.ndarray:
    """Caps each value at 5 times the mean size of the 20 before it or of the 20 after it, whichever is more.

    GARCH expects a turbulent spell after a lone outlier. When none follows, a model with breaks fits better.
    If over a tenth of the values are all but zero, as with stale prices, each of those takes the smaller of
    the two mean sizes. A t likelihood would otherwise reward any regime in which they happen to gather.
    """
    total, t = np.r_[0.0, np.cumsum(np.abs(e))], np.arange(len(e))
    first, last = np.maximum(t - 20, 0), np.minimum(t + 21, len(e))
    before = (total[t] - total[first]) / np.maximum(t - first, 1)
    after = (total[last] - total[t + 1]) / np.maximum(last - t - 1, 1)
    cap = np.maximum(5 * np.maximum(before, after), 0.1 * total[-1] / len(e))
    stale = np.abs(e) < 0.01 * np.minimum(before, after)
    if stale.mean() > 0.1:
        e = np.where(stale, np.minimum(before, after) * (-1.0) ** t, e)
    return np.clip(e, -cap, cap)


def _regimes(cuts: Sequence[int], n: int) -> np.ndarray:
    return np.searchsorted(cuts, np.arange(n), side="right")


def _without_one(cuts: Cuts) -> list[Cuts]:
    return [cuts[:i] + cuts[i + 1 :] for i in range(len(cuts))]


def _laplace_cost(size: np.ndarray) -> Cost:
    """For independent Laplace errors with a scale in each regime.

    The largest 1% of the sizes are capped, so that an outlier does not make a regime.
    """
    cap = np.quantile(size[size > 0], 0.99)
    total = np.r_[0.0, np.cumsum(np.clip(size / cap, 1e-6, 1.0))]

    def cost(start: Any, stop: Any) -> np.ndarray:
        length = np.maximum(stop - start, 1)
        return length * np.log(np.maximum(total[stop] - total[start], 1e-12) / length)

    return cost


def _partitions(of_regimes: Cost, n: int, most: int, shortest: int) -> Iterator[Cuts]:
    """The cheapest cuts, from 1 to `most` of them.

    They are found on a grid by dynamic programming, and each is then moved to its best date.
    """

    def cost(start: Any, stop: Any) -> np.ndarray:
        return np.where(stop - start >= shortest, of_regimes(start, stop).round(7), np.inf)

    grid = np.unique(np.linspace(0, n, _GRID + 1).round().astype(int))
    between = cost(grid[:, None], grid[None, :])
    least, choices = between[0], []
    for _ in range(most):
        through = least[:, None] + between
        least = through.min(axis=0)
        choices.append(through.argmin(axis=0))
        if least[-1] == np.inf:
            return
        nodes = [len(grid) - 1]
        for choice in reversed(choices):
            nodes.insert(0, choice[nodes[0]])
        ends = [0, *grid[nodes].tolist()]
        for i in range(1, len(ends) - 1):
            dates = np.arange(ends[i - 1], ends[i + 1])
            ends[i] = int(dates[(cost(ends[i - 1], dates) + cost(dates, ends[i + 1])).argmin()])
        yield tuple(ends[1:-1])


def _tail(ratio: float) -> float:
    """P(sup LR > ratio), by the approximation of Miller and Siegmund (1982)."""
    z = math.sqrt(max(ratio, 1.5))
    density = math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    return min(density * ((z - 1 / z) * 2 * math.log(1 / TRIMMING - 1) + 4 / z), 1.0)


@cache
def critical_ratio() -> float:
    """The 5% critical value of the highest likelihood ratio over the dates of one break."""
    ratio = 10.0
    for _ in range(30):
        ratio += 2 * math.log(_tail(ratio) / SIGNIFICANCE)
    return ratio
