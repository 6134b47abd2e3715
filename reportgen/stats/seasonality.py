"""Whether a monthly or quarterly series has a seasonal pattern, how strong it is, and whether it drifts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from reportgen.stats import bridge
from reportgen.stats.result import TestResult
from reportgen.stats.samples import as_sample

STRONG = 0.64
"""The strength above which R's auto.arima takes a seasonal difference."""
FEWEST_YEARS = 5
# The pattern must be clear before its strength counts: on a few years STL finds one in a random walk too.
_CLEAR = 0.01


def _prepared(x: ArrayLike, period: int, purpose: str) -> np.ndarray:
    if period < 2:
        raise ValueError(f"A season lasts at least 2 observations, not {period}.")
    return as_sample(x, at_least=3 * period, purpose=purpose)


def equal_seasons(x: ArrayLike, period: int) -> TestResult:
    """The test of Kruskal and Wallis (1952) that the values rank alike in each of `period` seasons.

    Args:
        x: The changes of a level.
        period: The observations in a year.

    Returns:
        A `TestResult`. It rejects the absence of a seasonal pattern.
    """
    ranks = pd.Series(_prepared(x, period, "The Kruskal-Wallis test")).rank()
    means = ranks.groupby(np.arange(len(ranks)) % period).transform("mean")
    statistic = float((len(ranks) - 1) * means.var() / ranks.var()) if ranks.var() else 0.0
    return TestResult("Kruskal-Wallis", statistic, float(chdtrc(period - 1, statistic)), df=period - 1)


def canova_hansen(x: ArrayLike, period: int, *, lags: int | None = None) -> TestResult:
    """The test of Canova and Hansen (1995) of a fixed seasonal pattern, against seasonal unit roots.

    `x` must have no ordinary unit root, so pass the changes of a level. It is regressed on a constant and the
    `period` - 1 seasonal waves f[t], with residuals e[t]. With F the running sum of f e, and W its long-run
    covariance under a Bartlett window of `lags`, the statistic is sum(F' W^-1 F) / n^2. Large values reject.

    Args:
        x: The changes of a level, over at least three years.
        period: The observations in a year.
        lags: The length of the window. Default: 4 (n/100)^(2/9).

    Returns:
        A `TestResult` that rejects a fixed pattern.
    """
    y = _prepared(x, period, "The Canova-Hansen test")
    n = len(y)
    lags = int(4 * (n / 100) ** (2 / 9)) if lags is None else lags
    angles = 2 * np.pi * np.outer(np.arange(n), np.arange(1, period // 2 + 1)) / period
    waves = np.column_stack([np.cos(angles), np.sin(angles[:, : (period - 1) // 2])])
    errors = y - pd.Series(y).groupby(np.arange(n) % period).transform("mean").to_numpy()
    scores = waves * errors[:, None]
    covariance = scores.T @ scores / n
    for lag in range(1, lags + 1):
        products = scores[lag:].T @ scores[:-lag] / n
        covariance += (1 - lag / (lags + 1)) * (products + products.T)
    sums = scores.cumsum(axis=0)
    # A pattern that repeats exactly leaves only rounding in the residuals.
    exact = np.abs(errors).max() <= 1e-9 * np.abs(y).max()
    inverse = np.linalg.pinv(covariance, rcond=1e-10, hermitian=True)
    statistic = 0.0 if exact else float(np.sum(sums @ inverse * sums) / n**2)
    critical = {"5%": bridge.critical_value(0.05, period - 1)}
    p_value = 1.0 if exact else bridge.tail(statistic, period - 1)
    return TestResult("Canova-Hansen", statistic, p_value, df=period - 1, lags=lags, critical_values=critical)


def seasonal_strength(x: ArrayLike, period: int) -> float:
    """1 - var(remainder) / var(seasonal + remainder) of an STL decomposition, or 0 if that is negative.

    The measure is that of Wang, Smith and Hyndman (2006). The window of 11 years is that of R's mstl.

    Args:
        x: The series, without missing values.
        period: The observations in a year.

    Returns:
        A number from 0 to 1.
    """
    from statsmodels.tsa.seasonal import STL

    parts = STL(_prepared(x, period, "The seasonal strength"), period, seasonal=11, seasonal_deg=0).fit(2)
    return float(max(1 - np.var(parts.resid) / np.var(parts.resid + parts.seasonal), 0))


@dataclass(frozen=True)
class Seasonality:
    period: int
    pattern: TestResult
    """Whether the changes differ by season."""
    drift: TestResult
    """Whether that pattern has unit roots."""
    strength: float | None
    """None without a clear pattern."""

    @property
    def order(self) -> int:
        """The seasonal differences that the series needs."""
        return int(self.strength is not None and self.strength > STRONG)


def seasonality(level: ArrayLike, period: int) -> Seasonality:
    """The tests of a level's changes, and the strength of its pattern if they find one.

    Args:
        level: The series, undifferenced.
        period: The observations in a year.

    Returns:
        A `Seasonality`: the tests `pattern` and `drift`, the `strength`, and the seasonal `order` called for.
    """
    changes = np.diff(np.asarray(level, dtype=float))
    pattern = equal_seasons(changes, period)
    strength = seasonal_strength(level, period) if pattern.p_value < _CLEAR else None
    return Seasonality(period, pattern, canova_hansen(changes, period), strength)
