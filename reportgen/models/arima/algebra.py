"""The lag filters and small matrix operations of the ARMA likelihood. Values before a series are zero.

No kernel here may fuse or reorder its arithmetic. Near the unit circle the likelihood magnifies rounding so
much that a search ends at another peak, unless every processor rounds alike.
"""

import numpy as np

from reportgen.models.jit import kernel

_WIDTH = 64
"""A long sum is kept as this many, side by side, which lets it use vector instructions in a fixed order."""

Whole = int | np.int64
"""A kernel passes a constant as `np.int64(0)`, since numba compiles a callee anew for each bare literal."""


@kernel()
def lagged_dot(x: np.ndarray, y: np.ndarray, lag: Whole, n: int) -> float:
    """sum x[t] y[t - lag] over t < n."""
    later, total, done = x[lag:], 0.0, 0
    if n - lag >= 2 * _WIDTH:
        sums, done = np.zeros(_WIDTH), int(n - lag) // _WIDTH * _WIDTH
        for first in range(0, done, _WIDTH):
            for i in range(len(sums)):
                sums[i] += later[np.uint64(first + i)] * y[np.uint64(first + i)]
        for value in sums:
            total += value
    for t in range(done, n - lag):
        total += later[np.uint64(t)] * y[np.uint64(t)]
    return total


@kernel()
def add_lagged(out: np.ndarray, x: np.ndarray, weight: float, lag: Whole, n: int) -> None:
    """out[t] += weight x[t - lag] over t < n."""
    if weight != 0.0:
        later = out[lag:]
        for t in range(n - lag):
            later[t] += weight * x[t]


@kernel()
def divide(x: np.ndarray, ma: np.ndarray, start: Whole, step: Whole, n: int) -> None:
    """Divides `n` values by 1 + ma[0] L + ... in place, from `start` forwards (step 1) or backwards (-1)."""
    q, t = len(ma), start
    if q > 3:
        for done in range(n):
            value = x[t]
            for j in range(min(q, done) - 1, -1, -1):
                value -= ma[j] * x[t - step * (j + 1)]
            x[t] = value
            t += step
    elif q > 0:
        # The usual orders keep their lags in registers, which is three times as fast.
        m1, m2, m3 = ma[0], ma[1] if q > 1 else 0.0, ma[2] if q > 2 else 0.0
        x1 = x2 = x3 = 0.0
        for _ in range(n):
            x1, x2, x3 = x[np.uint64(t)] - m3 * x3 - m2 * x2 - m1 * x1, x1, x2
            x[np.uint64(t)] = x1
            t += step


@kernel()
def lagged_products(x: np.ndarray, y: np.ndarray, rows: int, columns: int, n: int) -> np.ndarray:
    """out[i, j] = sum x[t - i] y[t - j] over t < n. Along a diagonal each sum loses its last term."""
    out = np.zeros((rows, columns))
    for i in range(min(rows, n)):
        for j in range(min(columns, n)):
            if i == 0:
                out[i, j] = lagged_dot(x, y, j, n)
            elif j == 0:
                out[i, j] = lagged_dot(y, x, i, n)
            else:
                out[i, j] = out[i - 1, j - 1] - x[n - i] * y[n - j]
    return out


@kernel()
def product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    out = np.zeros((left.shape[0], right.shape[1]))
    for i in range(left.shape[0]):
        for k in range(left.shape[1]):
            weight = left[i, k]
            if weight != 0.0:
                for j in range(right.shape[1]):
                    out[i, j] += weight * right[k, j]
    return out


@kernel()
def invert(matrix: np.ndarray) -> float:
    """Inverts in place by Gauss-Jordan elimination, and returns the log of the absolute determinant."""
    r, log_determinant = len(matrix), 0.0
    pivots = np.zeros(r)
    for k in range(r):
        best = k
        for i in range(k + 1, r):
            if abs(matrix[i, k]) > abs(matrix[best, k]):
                best = i
        pivots[k], pivot = best, matrix[best, k]
        log_determinant += np.log(abs(pivot))
        matrix[best, k] = 1.0
        for j in range(r):
            value = matrix[best, j] / pivot
            matrix[best, j] = matrix[k, j]
            matrix[k, j] = value
        for i in range(r):
            weight = matrix[i, k]
            if i != k and weight != 0.0:
                matrix[i, k] = 0.0
                for j in range(r):
                    matrix[i, j] -= weight * matrix[k, j]
    for k in range(r - 1, -1, -1):
        best = int(pivots[k])
        for i in range(r):
            matrix[i, k], matrix[i, best] = matrix[i, best], matrix[i, k]
    return log_determinant
