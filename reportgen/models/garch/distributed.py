"""The variance as a distributed lag of many squared shocks, for FIGARCH and for ARCH of a high order.

    h[t] = base[t] + sum(weights[i] e[t-1-i]^2)

These kernels add the lags one by one, so that no value depends on a later one even through rounding.
"""

import math

import numpy as np

from reportgen.models.jit import kernel
from reportgen.models.vectors import dot

_LEAST, _MOST = 1e-250, math.exp(100)


@kernel()
def recurse(
    reversed_weights: np.ndarray, base: np.ndarray, e: np.ndarray, squares: np.ndarray, h: np.ndarray,
    price: float, exponent: float, ma_lags: np.ndarray, ma: np.ndarray,
) -> None:  # fmt: skip
    """Fills `h`, and `squares` after its pre-sample values. With price * h^exponent in the mean, `e` comes in
    as if h were 1 and leaves as the shocks."""
    shift = np.empty(len(e))
    for t in range(len(e)):
        h[t] = base[t] + dot(reversed_weights, squares[t:])
        if price != 0:
            shift[t] = price * (max(h[t], _LEAST) ** exponent - 1)
            for j in range(len(ma_lags)):
                if ma_lags[j] <= t:
                    shift[t] -= ma[j] * shift[t - ma_lags[j]]
            e[t] -= shift[t]
        squares[len(reversed_weights) + t] = e[t] * e[t]


@kernel()
def simulate(reversed_weights: np.ndarray, base: np.ndarray, before: np.ndarray, z: np.ndarray) -> np.ndarray:
    """The variances along each row of errors `z`, after the squared shocks `before`, one for each weight."""
    lags, horizon = len(reversed_weights), z.shape[1]
    h, carried, squares = np.empty_like(z), np.empty(horizon), np.empty(horizon)
    for t in range(horizon):
        carried[t] = base[t] + dot(before[min(t, lags) :], reversed_weights)
    for path in range(len(z)):
        for t in range(horizon):
            reach = min(t, lags)
            v = carried[t] + dot(reversed_weights[lags - reach :], squares[t - reach :])
            h[path, t] = min(max(v, _LEAST), _MOST)
            squares[t] = h[path, t] * z[path, t] * z[path, t]
    return h
