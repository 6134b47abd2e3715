"""The jitted parts of the optimiser: a constrained Newton step and the update of its curvature.

No sum here is reordered or fused, so every processor gives the same digits.
"""

import math

import numpy as np

from reportgen.models.elementary import INNER
from reportgen.models.jit import kernel
from reportgen.models.vectors import fill, set_multiple


@kernel(**INNER)
def _dot(x: np.ndarray, y: np.ndarray) -> float:
    result = 0.0
    for i in range(len(x)):
        result += x[i] * y[i]
    return result


@kernel(**INNER)
def _add(target: np.ndarray, factor: float, x: np.ndarray) -> None:
    for i in range(len(target)):
        target[i] += factor * x[i]


@kernel(**INNER)
def _factorise(matrix: np.ndarray, factor: np.ndarray) -> None:
    """A Cholesky factor, with pivots raised where the matrix is singular to working precision."""
    for i in range(matrix.shape[0]):
        row = factor[i]
        for j in range(i):
            row[j] = (matrix[i, j] - _dot(row[:j], factor[j])) / factor[j, j]
        pivot = matrix[i, i] - _dot(row[:i], row)
        least = 1e-11 * abs(matrix[i, i]) + 1e-9
        row[i] = math.sqrt(pivot if pivot > least else least + abs(pivot))


@kernel(**INNER)
def _whiten(factor: np.ndarray, x: np.ndarray) -> None:
    for i in range(x.size):
        x[i] = (x[i] - _dot(x[:i], factor[i])) / factor[i, i]


@kernel(**INNER)
def _colour(factor: np.ndarray, x: np.ndarray) -> None:
    for i in range(x.size - 1, -1, -1):
        x[i] /= factor[i, i]
        _add(x[:i], -x[i], factor[i])


@kernel()
def newton_step(
    x: np.ndarray,
    score: np.ndarray,
    curvature: np.ndarray,
    lower: np.ndarray,
    upper: np.ndarray,
    rows: np.ndarray,
    slack: np.ndarray,
    step: np.ndarray,
) -> float:
    """Maximise score'd - d' curvature d / 2 within the bounds and slack + rows d >= 0. Returns score'd.

    A primal active-set method (Nocedal and Wright, 2006, algorithm 16.3), in coordinates in which the
    curvature is the identity. Constraint c is a lower bound if c < k, an upper one if c < 2k, else a row.
    """
    k = x.size
    store = np.empty((3 * k + 4, k))
    factor, basis, triangle = store[:k], store[k : 2 * k], store[2 * k : 3 * k]
    pull, move, weights, active = store[3 * k], store[3 * k + 1], store[3 * k + 2], store[3 * k + 3]
    _factorise(curvature, factor)
    fill(step, 0.0)
    count = np.int64(0)
    for _ in range(10 * k + 10):
        for i in range(k):
            pull[i] = score[i] - _dot(step, curvature[i])
        _whiten(factor, pull)
        set_multiple(move, 1.0, pull)
        for a in range(count):
            c, normal = int(active[a]), basis[a]
            if c < 2 * k:
                fill(normal, 0.0)
                normal[c if c < k else c - k] = 1.0 if c < k else -1.0
            else:
                set_multiple(normal, 1.0, rows[c - 2 * k])
            _whiten(factor, normal)
            for b in range(a):
                triangle[a, b] = _dot(normal, basis[b])
                _add(normal, -triangle[a, b], basis[b])
            triangle[a, a] = math.sqrt(_dot(normal, normal)) + 1e-150
            set_multiple(normal, 1.0 / triangle[a, a], normal)
            weights[a] = _dot(move, normal)
            _add(move, -weights[a], normal)
        worthwhile = count < k and _dot(move, move) > 1e-22 * _dot(pull, pull)
        _colour(factor, move)
        length, blocking = 1.0, -1
        for c in range(2 * k + slack.size if worthwhile else 0):
            if c < k:
                room, rate = x[c] + step[c] - lower[c], move[c]
            elif c < 2 * k:
                room, rate = upper[c - k] - x[c - k] - step[c - k], -move[c - k]
            else:
                room, rate = slack[c - 2 * k] + _dot(step, rows[c - 2 * k]), _dot(move, rows[c - 2 * k])
            for a in range(count):
                if active[a] == c:
                    rate = 0.0
            if rate < -1e-13 and room < -rate * length:
                length, blocking = (room / -rate if room > 0.0 else 0.0), c
        _add(step, length, move)
        if blocking >= 0:
            active[count] = blocking
            count += 1
            continue
        # A constraint that pulls the step towards itself is released.
        _colour(triangle, weights[:count])
        release, strongest = -1, 1e-9
        for a in range(count):
            if weights[a] * triangle[a, a] > strongest:
                release, strongest = a, weights[a] * triangle[a, a]
        if release < 0:
            break
        count -= 1
        active[release] = active[count]
    for a in range(count):  # exactly, since rounding would lift a parameter just off its bound
        c = int(active[a])
        if c < 2 * k:
            step[c % k] = (lower[c] if c < k else upper[c - k]) - x[c % k]
    return _dot(score, step)


@kernel()
def advance(
    x: np.ndarray, step: np.ndarray, length: float, lower: np.ndarray, upper: np.ndarray, trial: np.ndarray
) -> None:
    """trial = x + length * step, exactly on a bound where it is within rounding of one."""
    for i in range(x.size):
        value = x[i] + length * step[i]
        margin = 1e-13 * (abs(x[i]) + abs(step[i])) + 1e-15
        trial[i] = lower[i] if value < lower[i] + margin else upper[i] if value > upper[i] - margin else value


@kernel()
def update_curvature(
    curvature: np.ndarray, x: np.ndarray, trial: np.ndarray, score: np.ndarray, trial_score: np.ndarray
) -> None:
    """The BFGS update, with Powell's damping so that the matrix stays positive definite."""
    k = x.size
    store = np.empty((3, k))
    moved, change, expected = store[0], store[1], store[2]
    for i in range(k):
        moved[i], change[i] = trial[i] - x[i], score[i] - trial_score[i]
    for i in range(k):
        expected[i] = _dot(moved, curvature[i])
    before, after = _dot(moved, expected), _dot(moved, change)
    if not (before > 1e-300 and abs(after) < 1e300):
        return
    if after < 0.2 * before:
        share = 0.8 * before / (before - after)
        set_multiple(change, share, change)
        _add(change, 1.0 - share, expected)
        after = 0.2 * before
    for i in range(k):
        _add(curvature[i], change[i] / after, change)
        _add(curvature[i], -expected[i] / before, expected)
