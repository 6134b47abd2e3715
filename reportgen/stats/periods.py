"""Whether given periods differ in variance or mean, by tests that allow for volatility clustering.

A turbulent spell is normal under GARCH, so the F test of two variances rejects for most spells of a
persistent series, whether anything happened or not.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtr

from reportgen.models.garch.regimes import BETA, FALL, RISE, fit_regimes, variances
from reportgen.stats.breaks import without_outliers
from reportgen.stats.result import TestResult
from reportgen.stats.samples import as_sample

BEFORE, DURING, AFTER = range(3)
FEWEST_INSIDE, FEWEST_OUTSIDE = 10, 50
DRAWS = 999
_HIGHEST_PERSISTENCE = 0.999
_BURN_IN = 300
_BLOCK = 64


@dataclass(frozen=True)
class PeriodComparison:
    ratio: float
    """The mean squared residual during the period, over that before and after it."""
    lower: float
    upper: float
    """With `lower`, the 95% interval."""
    p_value: float
    """Two-sided, for a ratio of 1."""
    alike: TestResult
    """Bartlett's statistic for one variance before, during and after, with its p-value from the draws."""


def compare_periods(residuals: ArrayLike, start: int, stop: int, *, seed: int = 1) -> PeriodComparison:
    """Compares `residuals[start:stop]` with those before and after them.

    How far clustering alone moves each statistic is found from DRAWS series of a GJR(1,1) model, driven by
    resampled standardised residuals. That model is fitted with the period scaled to the variance of the rest,
    since a real shift would otherwise be taken for persistence.

    Args:
        residuals: Shocks or returns.
        start, stop: The positions at which the period begins, and before which it ends.
        seed: Seeds the draws.

    Returns:
        A `PeriodComparison`, with the `ratio` of the variances, its interval and its `p_value`.
    """
    e = as_sample(residuals, at_least=2, purpose="A comparison of periods")
    counts = np.array([start, stop - start, len(e) - stop])
    if counts.min() < 0 or counts[DURING] < FEWEST_INSIDE or len(e) - counts[DURING] < FEWEST_OUTSIDE:
        raise ValueError(
            f"A comparison of periods needs at least {FEWEST_INSIDE} observations inside the period and "
            f"{FEWEST_OUTSIDE} outside it."
        )
    e, period = e / np.abs(e).max(), np.repeat([BEFORE, DURING, AFTER], counts)
    ratio, spread = map(float, _statistics(np.bincount(period, e * e, 3), counts))
    if not 1e-12 < ratio < 1e12:
        raise ValueError("A comparison of periods needs residuals that vary, inside it and outside.")
    ratios, spreads = _statistics(
        _drawn_sums(np.where(period == DURING, e / ratio**0.5, e), period, seed), counts
    )
    ratios, tail = np.sort(ratios), (DRAWS + 1) // 40 - 1
    return PeriodComparison(
        ratio, ratio / float(ratios[-tail]), ratio / float(ratios[tail - 1]),
        min(2 * _chance(ratios >= ratio), 2 * _chance(ratios <= ratio), 1.0),
        TestResult("Bartlett", spread, _chance(spreads >= spread)),
    )  # fmt: skip


def _chance(as_extreme: np.ndarray) -> float:
    return (int(as_extreme.sum()) + 1) / (len(as_extreme) + 1)


def _statistics(sums: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The ratio and Bartlett's statistic, from each period's sum of squares along the last axis."""
    n, sums = counts.sum(), sums.clip(min=1e-100)
    means = sums / counts.clip(min=1)
    ratio = means[..., DURING] * (n - counts[DURING]) / (sums[..., BEFORE] + sums[..., AFTER])
    return ratio, n * np.log(sums.sum(axis=-1) / n) - np.log(means) @ counts


def _drawn_sums(e: np.ndarray, period: np.ndarray, seed: int) -> np.ndarray:
    capped, one_regime = without_outliers(e), np.zeros(len(e))
    fit = fit_regimes(capped, one_regime)
    h, (rise, fall, beta) = variances(capped, one_regime, fit), fit.dynamics[[RISE, FALL, BETA]]
    # A lone outlier counts in the sums, but does not raise the variance after it.
    squares, growth = e**2 / h, beta + np.where(e < 0, fall, rise) * capped**2 / h
    growth *= min(_HIGHEST_PERSISTENCE / max(growth.mean(), 1e-9), 1.0)
    rng, sums = np.random.default_rng(seed), np.zeros((3, DRAWS))
    level = np.full(DRAWS, 1 / (1 - min(growth.mean(), 0.99)))  # h in units of omega
    parts = np.r_[np.full(_BURN_IN, -1), period]
    edges = np.unique(np.r_[0 : len(parts) : _BLOCK, np.flatnonzero(np.diff(parts)) + 1, len(parts)])
    for start, stop in pairwise(edges):  # only the recursion itself goes date by date
        drawn = rng.integers(len(e), size=(stop - start, DRAWS))
        levels = growth.take(drawn)
        for row in levels:
            following = 1 + level * row
            row[:], level = level, following
        if parts[start] >= 0:
            sums[parts[start]] += np.einsum("ij,ij->j", levels, squares.take(drawn))
    return sums.T


def shift_p_value(standardised: ArrayLike) -> float:
    """Student's test that a period's standardised residuals have a mean of zero. NaN if they do not vary.

    The Wald test of a dummy in the mean rejects two or three times too often in a short or turbulent period.
    """
    z = np.asarray(standardised, dtype=float)
    error = z.std(ddof=1) / np.sqrt(len(z))
    return float(2 * stdtr(len(z) - 1, -abs(z.mean()) / error)) if error > 0 else np.nan
