"""Value at risk and expected shortfall: simple forecasts of them, their tests and their joint loss.

Losses are positive. For the upper tail of a series, the loss is the series itself.
"""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy.special import ndtri

from reportgen.stats.evaluation.accuracy import paired
from reportgen.stats.result import TestResult
from reportgen.stats.samples import check_lags

DRAWS = 1999
FEWEST_VIOLATIONS = 5
"""For a test of expected shortfall."""


def normal_tail(p: float, centre: np.ndarray, spread: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Value at risk and expected shortfall under the normal distribution."""
    z = ndtri(p)
    return -(centre + z * spread), spread * np.exp(-z * z / 2) / (p * np.sqrt(2 * np.pi)) - centre


def mean_on_violations(values: np.ndarray, crossed: np.ndarray) -> float | None:
    """The mean of `values` on the dates when the value at risk was crossed, if there are any."""
    return float(values[crossed].mean()) if crossed.any() else None


def historical_simulation(
    losses: ArrayLike, probability: float, *, window: int
) -> tuple[np.ndarray, np.ndarray]:
    """The value at risk and expected shortfall after each `window` successive losses.

    They are the kth largest loss and the mean of the k largest, where k is nearest to
    `probability * (window + 1)`. On standardised residuals this is filtered historical simulation
    (Barone-Adesi, Giannopoulos and Vosper, 1999).

    Args:
        losses: In order of time, as positive numbers.
        probability: That of a violation, such as 0.01.
        window: How many losses each estimate uses.

    Returns:
        Two arrays: the values at risk and the expected shortfalls.
    """
    (x,) = paired(losses, purpose="Historical simulation", at_least=window)
    _check_probability(probability)
    k = round(probability * (window + 1))
    if k < 2:
        raise ValueError(f"A window of {window} holds too few losses beyond a probability of {probability}.")
    largest = np.partition(sliding_window_view(x, window), window - k, axis=1)[:, window - k :]
    largest.sort(axis=1)
    return largest[:, 0], largest.mean(axis=1)


def joint_loss(
    loss: ArrayLike, value_at_risk: ArrayLike, shortfall: ArrayLike, probability: float
) -> np.ndarray:
    """`max(L - V, 0) / (p E) + V / E + log E - 1`, which the true V and E minimise in expectation.

    This is the FZ0 loss of Patton, Ziegel and Chen (2019). Its differences do not depend on the unit.

    Args:
        loss, value_at_risk, shortfall: For each date, with losses as positive numbers.
        probability: That of a violation, such as 0.01.

    Returns:
        The joint loss on each date.
    """
    x, v, e = paired(loss, value_at_risk, shortfall, purpose="The joint loss")
    _check_probability(probability)
    if e.min() <= 0:
        raise ValueError("The joint loss needs a positive expected shortfall on every date.")
    return np.maximum(x - v, 0) / (probability * e) + v / e + np.log(e) - 1


def shortfall_test(
    loss: ArrayLike, value_at_risk: ArrayLike, shortfall: ArrayLike, *, seed: int = 1
) -> TestResult:
    """Whether the losses beyond the value at risk average more than the expected shortfall.

    As in McNeil and Frey (2000), the t statistic of their scaled excess is referred to its bootstrap
    distribution, on one side. The scale is the distance from the value at risk to the expected shortfall.

    Args:
        loss, value_at_risk, shortfall: For each date, with losses as positive numbers.
        seed: Seeds the bootstrap.

    Returns:
        A `TestResult`. It rejects if the expected shortfall is too small.
    """
    x, v, e = paired(loss, value_at_risk, shortfall, purpose="The test of expected shortfall")
    crossed = x > v
    if crossed.sum() < FEWEST_VIOLATIONS:
        raise ValueError(
            f"The test of expected shortfall needs {FEWEST_VIOLATIONS} violations, not {crossed.sum()}."
        )
    if (e <= v)[crossed].any():
        raise ValueError("An expected shortfall must be larger than its value at risk.")
    excess = (x - e)[crossed] / (e - v)[crossed]
    resamples = np.random.default_rng(seed).choice(excess - excess.mean(), (DRAWS, len(excess)))
    rows = np.vstack([excess, resamples])
    t = rows.mean(axis=1) * np.sqrt(len(excess)) / np.maximum(rows.std(axis=1, ddof=1), 1e-9)
    return TestResult("Expected shortfall", float(t[0]), float(np.mean(t >= t[0] - 1e-9)))


def dynamic_quantile(
    loss: ArrayLike, value_at_risk: ArrayLike, probability: float, *, lags: int = 4, seed: int = 1
) -> TestResult:
    """Whether earlier violations, or the value at risk itself, foretell a violation.

    `hit - p` is regressed on a constant, `lags` earlier hits and the value at risk, and the statistic is the
    explained sum of squares over `p (1 - p)` (Engle and Manganelli, 2004). Its chi-squared limit is poor for
    rare hits, so the p-value comes from simulated independent ones.

    Args:
        loss, value_at_risk: For each date, with losses as positive numbers.
        probability: That of a violation, such as 0.01.
        lags: The number of earlier violations.
        seed: Seeds the simulation.

    Returns:
        A `TestResult`. It rejects the value at risk.
    """
    check_lags(lags)
    x, v = paired(loss, value_at_risk, purpose="The dynamic quantile test", at_least=4 * lags + 4)
    _check_probability(probability)
    moves = v[lags:].std() > 1e-9 * np.abs(v).max()
    level = (v[lags:] - v[lags:].mean()) / v[lags:].std() if moves else np.zeros(len(v) - lags)
    hits = (x > v)[None].astype(float)
    observed = _explained(hits, _products(hits, lags), level, probability)[0]
    simulated = _explained(*_independent_hits(len(x), probability, lags, seed), level, probability)
    p_value = (1 + np.sum(simulated >= observed - 1e-6)) / (DRAWS + 1)
    return TestResult("Dynamic quantile", float(observed), float(p_value), lags + 1 + int(moves), lags)


@lru_cache(maxsize=3)
def _independent_hits(n: int, p: float, lags: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    hits = (np.random.default_rng(seed).random((DRAWS, n)) < p).astype(float)
    return hits, _products(hits, lags)


def _products(hits: np.ndarray, lags: int) -> np.ndarray:
    """For each row, the sums of products of the hit, its lags and a constant."""
    n = hits.shape[1]
    columns = [hits[:, lags - k : n - k] for k in range(lags + 1)] + [np.ones((len(hits), n - lags))]
    products = np.empty((len(hits), lags + 2, lags + 2))
    for i, j in zip(*np.triu_indices(lags + 2), strict=True):
        products[:, i, j] = products[:, j, i] = np.einsum("rt,rt->r", columns[i], columns[j])
    return products


def _explained(hits: np.ndarray, products: np.ndarray, level: np.ndarray, p: float) -> np.ndarray:
    """The statistic for each row of `hits`. `level` is the value at risk, with a mean of zero."""
    lags = products.shape[1] - 2
    full = np.pad(products, ((0, 0), (0, 1), (0, 1)))
    shifted = np.column_stack([np.pad(level, (lags - k, k)) for k in range(lags + 1)])
    full[:, -1, : lags + 1] = full[:, : lags + 1, -1] = hits @ shifted
    full[:, -1, -1] = level @ level
    moments = full[:, 1:, 0] - p * full[:, 1:, -2]
    gram = full[:, 1:, 1:] + 1e-10 * np.eye(lags + 2)  # a lag may hold no hit at all
    return (moments * np.linalg.solve(gram, moments[..., None])[..., 0]).sum(axis=1) / (p * (1 - p))


def _check_probability(probability: float) -> None:
    if not 0 < probability < 1:
        raise ValueError(f"probability must lie between 0 and 1, not {probability}.")
