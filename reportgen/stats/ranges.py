"""Estimates of one period's variance from the logarithms of its high, low, open and close."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def parkinson(high: ArrayLike, low: ArrayLike) -> NDArray[np.float64]:
    """(high - low)^2 / (4 log 2), from Parkinson (1980). It has a fifth of the noise of a squared return."""
    return (np.asarray(high, dtype=float) - np.asarray(low, dtype=float)) ** 2 / (4 * np.log(2))


def garman_klass(
    high: ArrayLike, low: ArrayLike, opening: ArrayLike, close: ArrayLike
) -> NDArray[np.float64]:
    """(high - low)^2 / 2 - (2 log 2 - 1) (close - open)^2, from Garman and Klass (1980).

    The range is widened to hold the open and the close, so that the result is never negative.
    """
    prices = np.array([high, low, opening, close], dtype=float)
    return np.ptp(prices, axis=0) ** 2 / 2 - (2 * np.log(2) - 1) * (prices[3] - prices[2]) ** 2
