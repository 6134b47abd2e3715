"""Tests of the correlation between standardised residuals, which have a row a date and a column a series."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import lfilter
from scipy.special import chdtrc, ndtr, stdtr

from reportgen.stats.omitted import normal_scores, omitted_test
from reportgen.stats.result import TestResult
from reportgen.stats.samples import check_lags

FEWEST_INSIDE, FEWEST_OUTSIDE = 12, 40


def _products(z: np.ndarray) -> np.ndarray:
    """The product of each pair of residuals, once their constant correlation is taken out of them."""
    z = (z - z.mean(axis=0)) / z.std(axis=0)
    values, vectors = np.linalg.eigh(z.T @ z / len(z))
    white = z @ (vectors / np.sqrt(values)) @ vectors.T
    rows, columns = np.triu_indices(z.shape[1], 1)
    return white[:, rows] * white[:, columns]


def uncorrelated(first: ArrayLike, second: ArrayLike) -> TestResult:
    """That two series of residuals have no correlation on average, by a z ratio on their normal scores."""
    x, y = normal_scores(np.column_stack([first, second])).T
    return omitted_test("Correlation", y, np.ones((len(y), 1)), x)


def engle_sheppard(z: np.ndarray, lags: int = 5) -> TestResult:
    """Engle and Sheppard (2001): under a constant correlation, products of residuals cannot be predicted.

    The regressions of each pair's product on its own lags are pooled, with `lags` + 1 degrees of freedom.
    """
    check_lags(lags)
    products = _products(z)
    y = products[lags:].ravel()
    x = np.column_stack(
        [np.ones(len(y)), *(products[lags - lag : -lag].ravel() for lag in range(1, lags + 1))]
    )
    fitted = x @ np.linalg.lstsq(x, y)[0]
    statistic = float(fitted @ fitted / np.mean((y - fitted) ** 2))
    return TestResult("Engle-Sheppard", statistic, float(chdtrc(lags + 1, statistic)), lags + 1, lags)


def constant_correlation(z: np.ndarray) -> TestResult:
    """The test of Engle and Sheppard, aimed at DCC and made robust. It rejects for a large z ratio.

    Their lags are replaced by one average of past products, with weights that decay at the rate
    1 - 2 / sqrt(n), so that it is a score test of a = 0 against a > 0. Normal scores stand for the residuals,
    and the variance is estimated date by date, so that neither outliers nor leftover ARCH can make it reject.
    """
    products, n = _products(normal_scores(z)), len(z)
    weights = [0.0, 1.0], [1.0, 2 / math.sqrt(n) - 1]
    terms = (products * lfilter(*weights, products, axis=0)).sum(axis=1)
    # The products sum to zero, which alone correlates any two of them by -1 / (n - 1).
    bias = -lfilter(*weights, np.ones(n)).sum() * np.sum(products**2) / (n * (n - 1))
    ratio = float((terms.sum() - bias) / math.sqrt(terms @ terms))
    return TestResult("Constant correlation", ratio, float(ndtr(-ratio)))


@dataclass(frozen=True)
class Shift:
    inside: float
    outside: float
    test: TestResult


def correlation_shift(first: np.ndarray, second: np.ndarray, inside: np.ndarray) -> Shift:
    """Whether the correlation on the dates marked `inside` differs from that on the others.

    A dynamic correlation wanders anyway. So the difference is set against a long-run variance whose Bartlett
    window is as long as the shorter of the two parts, up to a sixth of the sample. Correlations are those of
    the normal scores within each part, which a change in volatility alone leaves as they are.
    """
    n, m = len(inside), int(inside.sum())
    if m < FEWEST_INSIDE or n - m < FEWEST_OUTSIDE:
        raise ValueError(
            f"The test needs {FEWEST_INSIDE} dates inside the event and {FEWEST_OUTSIDE} outside it."
        )
    influence, found = np.empty(n), []
    for part in (inside, ~inside):
        scores = normal_scores(np.column_stack([first[part], second[part]]))
        x, y = ((scores - scores.mean(axis=0)) / scores.std(axis=0).clip(min=1e-12)).T
        found.append(rho := float(np.clip(np.mean(x * y), -0.9999, 0.9999)))
        influence[part] = (x * y - rho * (x * x + y * y) / 2) / (1 - rho * rho)  # on Fisher's z
    width = min(m, n - m, n // 6)
    sums = np.convolve(influence, np.ones(width))
    # Centring each part takes out about `width` dates' worth of the variance.
    variance = float(sums @ sums) / width / (n - width - float(min(width, 2 * m / 3)))
    error = math.sqrt(max(variance, 1e-12) * (1 / (m - 3) + 1 / (n - m - 3)))
    ratio, df = (math.atanh(found[0]) - math.atanh(found[1])) / error, 1.5 * (n / width - 1)
    return Shift(
        found[0], found[1], TestResult("Correlation shift", ratio, float(2 * stdtr(df, -abs(ratio))), df)
    )
