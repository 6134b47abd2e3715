"""Whether outcomes cross a forecast bound as often as they should, and without clustering.

Crossings are rare, so the chi-squared limits of these likelihood ratios are poor: over 250 days Kupiec's
test rejects a correct 1% value at risk nearly one time in ten. The p-values here are exact instead.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc, gammaln, xlogy

from reportgen.stats.result import TestResult

# With more crossings expected than this, the limits are accurate and enumeration is slow.
MOST_FOR_EXACT = 100


@dataclass(frozen=True)
class Coverage:
    n: int
    violations: int
    probability: float
    kupiec: TestResult
    """Of the right rate (Kupiec, 1995)."""
    independence: TestResult
    """Of no first-order dependence (Christoffersen, 1998)."""
    christoffersen: TestResult
    """Of both at once: conditional coverage."""

    @property
    def rate(self) -> float:
        return self.violations / self.n

    @property
    def expected(self) -> float:
        return self.n * self.probability


def coverage(violations: ArrayLike, probability: float) -> Coverage:
    """The tests of Kupiec (1995) and Christoffersen (1998) of a value at risk or an interval.

    Args:
        violations: For each date, whether the bound was crossed.
        probability: That of a violation, such as 0.01.

    Returns:
        A `Coverage`, with the tests `kupiec`, `independence` and `christoffersen`.
    """
    hits = np.asarray(violations)
    if hits.ndim != 1 or len(hits) < 2 or not np.isin(hits, (0, 1)).all():
        raise ValueError("A coverage test needs a sequence of at least two true or false values.")
    if not 0 < probability < 1:
        raise ValueError(f"probability must lie between 0 and 1, not {probability}.")
    hits, n = hits.astype(int), len(hits)
    runs = hits[0] + np.sum(np.diff(hits) == 1)
    observed = _ratios(n, probability, hits.sum(), runs, hits[0], hits[-1])
    if n * probability <= MOST_FOR_EXACT:
        ratios, chances = _null_distribution(n, probability)
        p_values = (ratios >= observed[:, None] - 1e-9) @ chances
    else:
        p_values = chdtrc((1, 1, 2), observed)
    names = (("Kupiec", 1), ("Independence", 1), ("Christoffersen", 2))
    tests = (
        TestResult(name, float(ratio), min(float(p), 1.0), df)
        for (name, df), ratio, p in zip(names, observed, p_values, strict=True)
    )
    return Coverage(n, int(hits.sum()), probability, *tests)


def _ratios(
    n: int, p: float, k: np.ndarray, runs: np.ndarray, first: ArrayLike, last: ArrayLike
) -> np.ndarray:
    """The three ratios for `k` hits in `runs` unbroken runs, given whether the ends are hits."""
    n11, n01, n10 = k - runs, runs - first, runs - last
    n00 = n - 1 - n11 - n01 - n10
    rate = 2 * (_best_loglik(k, n - k) - xlogy(k, p) - xlogy(n - k, 1 - p))
    chain = 2 * (_best_loglik(n00, n01) + _best_loglik(n10, n11) - _best_loglik(n00 + n10, n01 + n11))
    return np.maximum([rate, chain, rate + chain], 0.0)


def _best_loglik(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return xlogy(a, a) + xlogy(b, b) - xlogy(a + b, a + b)


@lru_cache(maxsize=16)
def _null_distribution(n: int, p: float) -> tuple[np.ndarray, np.ndarray]:
    """Every value that the ratios can take, with its probability, but for negligible hit counts."""
    most = min(n, int(n * p + 10 * np.sqrt(n * p) + 10))
    k, runs, first, last = np.indices((most + 1, most + 1, 2, 2)).reshape(4, -1)
    log_count = _log_splits(k, runs) + _log_splits(n - k, runs + 1 - first - last)
    possible = np.isfinite(log_count) & (runs >= np.maximum(first, last))
    k, runs, first, last, log_count = (each[possible] for each in (k, runs, first, last, log_count))
    return _ratios(n, p, k, runs, first, last), np.exp(log_count + k * np.log(p) + (n - k) * np.log1p(-p))


def _log_splits(items: np.ndarray, runs: np.ndarray) -> np.ndarray:
    """The log of the number of ways to cut `items` into `runs` runs, none of them empty."""
    fits = (runs >= 1) & (runs <= items)
    m, r = np.where(fits, items, 1), np.where(fits, runs, 1)
    ways = gammaln(m) - gammaln(r) - gammaln(m - r + 1)
    return np.where(fits | ((items == 0) & (runs == 0)), ways, -np.inf)
