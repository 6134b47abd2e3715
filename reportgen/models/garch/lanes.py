"""The EGARCH recursion on many stretches of a long sample at once.

Each of its steps waits for the exponential of the step before, which leaves the processor mostly idle. But
the recursion forgets where it began. So the sample is cut into stretches that advance together, and each is
run again from the end of the one before it until those ends no longer move.
"""

import numpy as np

from reportgen.models.elementary import FUSED, INNER, bounded_exp
from reportgen.models.garch.recursion import LAGS
from reportgen.models.jit import kernel

LANES = 16
_SHORTEST = 150
"""Stretches shorter than this do not forget enough to gain anything."""
_SETTLED = 1e-13
"""A move of the log variance that rounding alone could make."""


@kernel(**FUSED, **INNER)
def _run(weights: np.ndarray, rows: np.ndarray) -> None:
    """Step t of lane i is in column LANES (LAGS + t) + i of the rows a, b, v, base and e."""
    a, b, v, base, e = rows[0], rows[1], rows[2], rows[3], rows[4]
    alpha1, alpha2, alpha3 = weights[0, 0], weights[0, 1], weights[0, 2]
    gamma1, gamma2, gamma3 = weights[1, 0], weights[1, 1], weights[1, 2]
    beta1, beta2, beta3 = weights[2, 0], weights[2, 1], weights[2, 2]
    for third in range(len(v) - LAGS * LANES):
        second, first, at = third + LANES, third + 2 * LANES, third + 3 * LANES
        now = base[at] + alpha3 * a[third] + gamma3 * b[third] + beta3 * v[third]
        now = now + alpha2 * a[second] + gamma2 * b[second] + beta2 * v[second]
        now = now + beta1 * v[first] + gamma1 * b[first] + alpha1 * a[first]
        z = e[at] * bounded_exp(-0.5 * now)
        a[at], b[at], v[at] = abs(z), z, now


@kernel(**INNER)
def recurse_in_lanes(
    weights: np.ndarray, base: np.ndarray, e: np.ndarray, state: np.ndarray, space: np.ndarray
) -> bool:
    """Fills `state` as `recurse` does under LOG. False where the recursion forgets too slowly for that."""
    n, steps = len(e), (len(e) + LANES - 1) // LANES
    if steps < _SHORTEST:
        return False
    rows = space.reshape(space.size)[: 5 * LANES * (LAGS + steps)].reshape((5, LANES * (LAGS + steps)))
    for t in range(LAGS):
        for lane in range(LANES):
            for row in range(3):
                rows[row, LANES * t + lane] = state[row, t]
    for t in range(steps):
        for lane in range(LANES):
            # Unsigned, so that numba does not test for a negative index. The last lane may overrun.
            source, at = np.uint64(min(lane * steps + t, n - 1)), np.uint64(LANES * (LAGS + t) + lane)
            rows[3, at], rows[4, at] = base[source], e[source]
    before = 1e3
    while before > _SETTLED:
        _run(weights, rows)
        moved = 0.0
        for t in range(LAGS):
            for start in range(LANES * t + 1, LANES * (t + 1)):
                end = start + LANES * steps - 1
                moved += abs(rows[2, start] - rows[2, end]) / (LAGS * LANES)
                for row in range(3):
                    rows[row, start] = rows[row, end]
        if not moved < max(before / 30, _SETTLED):
            return False
        before = moved
    for lane in range(LANES):
        for t in range(min(steps, n - lane * steps)):
            source, at = np.uint64(LANES * (LAGS + t) + lane), np.uint64(LAGS + lane * steps + t)
            state[0, at], state[1, at], state[2, at] = abs(rows[1, source]), rows[1, source], rows[2, source]
    return True
