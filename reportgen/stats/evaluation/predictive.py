"""Tests of whether a forecast is unbiased, and of whether two are equally accurate."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reportgen.stats.evaluation.accuracy import paired
from reportgen.stats.result import SIGNIFICANCE, TestResult
from reportgen.stats.samples import check_lags

DRAWS = 1999


def diebold_mariano(loss: ArrayLike, rival_loss: ArrayLike, *, horizon: int = 1) -> TestResult:
    """The two-sided test of equal expected loss. A negative statistic favours the first forecast.

    The variance of the mean difference sums `horizon - 1` autocovariances (Diebold and Mariano, 1995), with
    Bartlett weights if the plain sum is not positive. The statistic has the correction of Harvey, Leybourne
    and Newbold (1997, eq. 9) and is referred to Student's t.

    Args:
        loss, rival_loss: The two forecasts' losses on the same dates, as from `squared_error` or `qlike`.
        horizon: How many steps ahead both were made.

    Returns:
        A `TestResult`. It rejects equal accuracy.
    """
    if horizon < 1:
        raise ValueError(f"horizon must be at least 1, not {horizon}.")
    first, second = paired(loss, rival_loss, purpose="The Diebold-Mariano test", at_least=2 * horizon + 1)
    n, (mean, precision, _) = len(first), _mean_difference(first, second, horizon)
    statistic = float(mean * precision)
    p_value = float(2 * special.stdtr(n - 1, -abs(statistic)))
    return TestResult("Diebold-Mariano", statistic, p_value, df=n - 1, lags=horizon - 1)


def detectable_difference(
    loss: ArrayLike,
    rival_loss: ArrayLike,
    *,
    horizon: int = 1,
    size: float = SIGNIFICANCE,
    power: float = 0.8,
) -> float:
    """The difference in expected loss that `diebold_mariano`, at this `size`, finds with this `power`.

    Args:
        loss, rival_loss, horizon: As for `diebold_mariano`.
        size: The significance level of the test.
        power: The wanted chance that it rejects.

    Returns:
        The difference, in the unit of the losses.
    """
    first, second = paired(loss, rival_loss, purpose="The Diebold-Mariano test", at_least=2 * horizon + 1)
    quantiles = special.stdtrit(len(first) - 1, [1 - size / 2, power])
    _, precision, unit = _mean_difference(first, second, horizon)
    return float(quantiles.sum() * unit / precision)


def _mean_difference(first: np.ndarray, second: np.ndarray, horizon: int) -> tuple[float, float, float]:
    """The mean difference, one over its corrected standard error, and the unit in which both are given."""
    d, n = first - second, len(first)
    if (unit := np.abs(d).max()) <= 1e-12 * np.abs(first).max():
        return 0.0, 1.0, 0.0
    d /= unit
    centred = d - d.mean()
    gamma = np.array([centred[k:] @ centred[: n - k] for k in range(horizon)]) / n
    variance = 2 * gamma.sum() - gamma[0]
    if variance <= 0:
        variance = 2 * gamma @ (1 - np.arange(horizon) / horizon) - gamma[0]
    correction = (n + 1 - 2 * horizon + horizon * (horizon - 1) / n) / n
    return d.mean(), np.sqrt(correction * n / max(variance, 1e-12)), unit  # d may be constant


@dataclass(frozen=True)
class MincerZarnowitz:
    """The regression `actual = intercept + slope * forecast`, with Newey-West standard errors."""

    intercept: float
    slope: float
    intercept_error: float
    slope_error: float
    r_squared: float
    """The customary one, of the unweighted regression. It measures no accuracy if that slope is negative."""
    joint: TestResult
    """The test of an intercept of 0 and a slope of 1."""


def mincer_zarnowitz(
    actual: ArrayLike,
    forecast: ArrayLike,
    *,
    horizon: int = 1,
    lags: int | None = None,
    weighted: bool = False,
    seed: int = 1,
) -> MincerZarnowitz:
    """Regresses outcomes on their forecasts, and tests for an intercept of 0 and a slope of 1.

    For forecasts of a variance use `weighted=True`. Each observation is then divided by its forecast (Patton
    and Sheppard, 2009), and the F statistic is referred to its bootstrap distribution. Over 252 days of a
    persistent GARCH-t(6), the true variance is rejected about 10% of the time, and 39% without the weights.

    Args:
        actual, forecast: The outcomes, or a proxy of the variance, and their forecasts.
        horizon: How many steps ahead the forecasts were made.
        lags: For the Newey-West errors. Default: `4 (n/100)^(2/9)`, or `horizon - 1` if that is more.
        weighted: Whether to divide each observation by its forecast, which must be positive.
        seed: For the bootstrap of the weighted test.

    Returns:
        A `MincerZarnowitz`: the estimates, their standard errors, `r_squared` and the `joint` test.
    """
    y, f = paired(actual, forecast, purpose="The Mincer-Zarnowitz regression", at_least=5)
    if not (varies(y) and varies(f)):
        raise ValueError("The Mincer-Zarnowitz regression needs forecasts and outcomes that vary.")
    n = len(y)
    lags = max(int(4 * (n / 100) ** (2 / 9)), horizon - 1) if lags is None else lags
    check_lags(lags, least=0)
    if weighted:
        return _weighted(y, f, horizon, lags, seed)
    # On the standardised forecast the regressors are orthonormal, whatever the unit.
    centre, scale = f.mean(), f.std()
    x = np.column_stack([np.ones(n), (f - centre) / scale])
    error = (y - f) / scale
    b = x.T @ error / n
    residuals = error - x @ b
    covariance = _long_run_covariance(x * residuals[:, None], lags) / (n - 2)
    statistic = float(b @ np.linalg.pinv(covariance) @ b) / 2
    to_intercept = np.array([scale, -centre])
    return MincerZarnowitz(
        intercept=float(to_intercept @ b),
        slope=float(1 + b[1]),
        intercept_error=float(np.sqrt(to_intercept @ covariance @ to_intercept)),
        slope_error=float(np.sqrt(covariance[1, 1])),
        r_squared=float(np.corrcoef(y / scale, x[:, 1])[0, 1] ** 2),
        joint=TestResult(
            "Mincer-Zarnowitz", statistic, float(special.fdtrc(2, n - 2, statistic)), (2, n - 2), lags
        ),
    )


def _weighted(y: np.ndarray, f: np.ndarray, horizon: int, lags: int, seed: int) -> MincerZarnowitz:
    if f.min() <= 0:
        raise ValueError("The weighted Mincer-Zarnowitz regression needs positive forecasts.")
    n, unit = len(y), np.median(f)
    error, weight = y / f - 1, unit / f
    x = np.column_stack([np.ones(n), (weight - weight.mean()) / weight.std()])
    b = x.T @ error / n
    covariance = _long_run_covariance(x * (error - x @ b)[:, None], lags) / (n - 2)
    to_line = np.array([[0, unit], [weight.std(), -weight.mean()]]) / weight.std()
    (intercept, slope), errors = to_line @ b, np.sqrt(np.diag(to_line @ covariance @ to_line.T))

    def f_statistic(u: np.ndarray) -> np.ndarray:
        explained, total = ((u @ x) ** 2).sum(axis=-1) / n, np.einsum("...t,...t", u, u)
        return explained / 2 / np.maximum((total - explained) / (n - 2), 1e-20)

    statistic, centred = float(f_statistic(error)), error - error.mean()
    block = (
        1 if horizon == 1 else min(2 * horizon, n // 2)
    )  # the errors of overlapping forecasts are correlated
    beyond = sum(np.sum(f_statistic(centred.take(rows)) >= statistic) for rows in _resamples(n, block, seed))
    joint = TestResult(
        "Weighted Mincer-Zarnowitz", statistic, float((1 + beyond) / (DRAWS + 1)), (2, n - 2), lags
    )
    r_squared = float(np.corrcoef(y / unit, f / unit)[0, 1] ** 2)
    return MincerZarnowitz(
        float(intercept), float(1 + slope), float(errors[0]), float(errors[1]), r_squared, joint
    )


@lru_cache(maxsize=2)
def _resamples(n: int, block: int, seed: int) -> list[np.ndarray]:
    """The positions of circular block resamples, in batches that fit the processor's cache."""
    starts = np.random.default_rng(seed).integers(n, size=(DRAWS, -(-n // block), 1))
    return np.array_split(((starts + np.arange(block)) % n).reshape(DRAWS, -1)[:, :n], 50)


def varies(values: np.ndarray) -> bool:
    """Whether the values differ by more than rounding."""
    return bool(np.ptp(values) > 1e-9 * np.abs(values).max())


def _long_run_covariance(scores: np.ndarray, lags: int) -> np.ndarray:
    total = scores.T @ scores
    for k in range(1, min(lags, len(scores) - 1) + 1):
        cross = scores[k:].T @ scores[:-k]
        total += (1 - k / (lags + 1)) * (cross + cross.T)
    return total / len(scores)
