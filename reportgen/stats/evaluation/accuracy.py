"""Losses, and the summary measures of one run of forecasts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

# A series stays away from zero if it keeps one sign and no value is under this share of the typical one.
NEAREST_TO_ZERO = 0.1


def paired(*series: ArrayLike, purpose: str, at_least: int = 1) -> list[np.ndarray]:
    """The series as finite float vectors of one length."""
    arrays = [np.asarray(each, dtype=float) for each in series]
    if arrays[0].ndim != 1 or any(each.shape != arrays[0].shape for each in arrays):
        shapes = " and ".join(str(each.shape) for each in arrays)
        raise ValueError(f"{purpose} needs series of one length, not of shapes {shapes}.")
    if len(arrays[0]) < at_least:
        raise ValueError(f"{purpose} needs at least {at_least} forecasts, but there are {len(arrays[0])}.")
    if not all(np.isfinite(each).all() for each in arrays):
        raise ValueError(f"{purpose} needs finite values. Drop the dates that lack one from every series.")
    return arrays


def squared_error(actual: ArrayLike, forecast: ArrayLike) -> np.ndarray:
    """The loss behind the mean squared error.

    Args:
        actual, forecast: The outcomes and their forecasts.

    Returns:
        The loss on each date.
    """
    y, f = paired(actual, forecast, purpose="The squared error")
    return (y - f) ** 2


def qlike(proxy: ArrayLike, variance: ArrayLike) -> np.ndarray:
    """`log h + s / h` for forecasts `h` of a variance whose proxy is `s` (Patton, 2011, eq. 6).

    Unlike the form that is zero for a perfect forecast, it is finite when a squared return is zero.

    Args:
        proxy: A measure of the variance, such as squared returns.
        variance: Its forecasts.

    Returns:
        The loss on each date.
    """
    s, h = paired(proxy, variance, purpose="QLIKE")
    if h.min() <= 0 or s.min() < 0:
        raise ValueError("QLIKE needs positive variance forecasts and a proxy that is not negative.")
    return np.log(h) + s / h


def away_from_zero(values: ArrayLike) -> bool:
    """Whether errors may be taken as percentages of these values."""
    y = np.asarray(values, dtype=float)
    one_sign = y.min() > 0 or y.max() < 0
    return bool(one_sign and np.abs(y).min() >= NEAREST_TO_ZERO * np.median(np.abs(y)))


@dataclass(frozen=True)
class Accuracy:
    """Measures of the errors, actual minus forecast. One that is not defined for the data is None."""

    n: int
    me: float
    mse: float
    rmse: float
    mae: float
    mape: float | None
    """In percent; None unless the actual values stay away from zero."""
    u1: float | None
    """RMSE over the sum of the root mean squares of forecast and actual (Theil, 1961): from 0 to 1."""
    bias_share: float | None
    variance_share: float | None
    covariance_share: float | None
    u2: float | None
    """RMSE over that of the forecast of no change (Theil, 1966)."""


def accuracy(actual: ArrayLike, forecast: ArrayLike, *, no_change: ArrayLike | None = None) -> Accuracy:
    """The usual measures of the accuracy of a forecast.

    Args:
        actual, forecast: The outcomes and their forecasts.
        no_change: The actual value at each forecast's origin, which U2 needs.

    Returns:
        An `Accuracy`, with `rmse`, `mae`, `mape`, `u1`, `u2` and the shares of the mean squared error.
    """
    y, f, naive = paired(actual, forecast, actual if no_change is None else no_change, purpose="Accuracy")
    error = y - f
    mse = float(np.mean(error**2))
    bias, spread = error.mean() ** 2, (f.std() - y.std()) ** 2

    def ratio(part: float, whole: float) -> float | None:
        return float(part / whole) if whole > 0 else None

    return Accuracy(
        n=len(y),
        me=float(error.mean()),
        mse=mse,
        rmse=mse**0.5,
        mae=float(np.abs(error).mean()),
        mape=float(100 * np.abs(error / y).mean()) if away_from_zero(y) else None,
        u1=ratio(mse**0.5, np.mean(y**2) ** 0.5 + np.mean(f**2) ** 0.5),
        bias_share=ratio(bias, mse),
        variance_share=ratio(spread, mse),
        covariance_share=ratio(max(mse - bias - spread, 0.0), mse),
        u2=ratio(mse**0.5, np.mean((y - naive) ** 2) ** 0.5),
    )
