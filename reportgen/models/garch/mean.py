"""Jitted residuals of an ARMA mean with regressors, and their derivatives.

u[t] = y[t] - mu - x[t]'b and u[t] = sum(ar u[t-i]) + c + e[t] + sum(ma e[t-j]), with coefficients only at the
lags given. Arrays of shocks begin with one pre-sample value for each lag up to the longest MA lag.
"""

from typing import cast

import numpy as np

from reportgen.models.elementary import FUSED, INNER
from reportgen.models.jit import kernel
from reportgen.models.vectors import add_multiple, dot, fill, total

# Plain integers would be literal types to numba, and each would compile its own filter.
FORWARDS, BACKWARDS = cast(int, np.int64(1)), cast(int, np.int64(-1))


@kernel()
def ar_filter(u: np.ndarray, lags: np.ndarray, ar: np.ndarray, weight: float, out: np.ndarray) -> None:
    """Adds `weight` times the last values of u[t] - sum(ar u[t-i]) to `out`."""
    skip = len(u) - len(out)
    add_multiple(out, weight, u[skip:])
    for i in range(len(lags)):
        add_multiple(out, -weight * ar[i], u[skip - lags[i] :])


@kernel(**FUSED)
def ma_filter(w: np.ndarray, lags: np.ndarray, ma: np.ndarray, direction: int) -> None:
    """w[t] -= sum(ma w[t-j]) in place, from zeros before the start; or the same backwards in time."""
    if len(lags) == 0:
        return
    near = 0  # the first three lags are carried in registers, since each step waits for the one before
    while near < min(len(lags), 3) and lags[near] == near + 1:
        near += 1
    ma1, ma2, ma3 = ma[0] if near > 0 else 0.0, ma[1] if near > 1 else 0.0, ma[2] if near > 2 else 0.0
    w1 = w2 = w3 = 0.0
    t = 0 if direction > 0 else len(w) - 1
    for step in range(len(w)):
        rest = w[np.uint64(t)] - ma3 * w3 - ma2 * w2  # unsigned, so that numba does not test for a negative
        if near < len(lags):
            for j in range(near, len(lags)):
                if lags[j] <= step:
                    rest -= ma[j] * w[np.uint64(t - direction * lags[j])]
        w1, w2, w3 = rest - ma1 * w1, w1, w2
        w[np.uint64(t)] = w1
        t += direction


@kernel(**INNER)
def _reach(lags: np.ndarray, ma: np.ndarray, spare: np.ndarray) -> int:
    """How many observations affect the backcast, to working precision: at most the length of `spare`."""
    span = lags[len(lags) - 1]
    length = 32 * span
    while 2 * length < len(spare):
        fill(spare[:length], 0.0)
        spare[0] = 1.0
        ma_filter(spare[:length], lags, ma, FORWARDS)
        if dot(spare[length - span : length], spare[length - span :]) < 1e-36:
            return length
        length *= 3
    return len(spare)


@kernel(**INNER)
def _backcast(w: np.ndarray, lags: np.ndarray, ma: np.ndarray, backward: np.ndarray) -> None:
    """Adds the backcasts of Box and Jenkins to the pre-sample part of `w`.

    `backward` comes in as what must be added to the sample part of `w`, and leaves as the backward shocks.
    """
    pad = lags[len(lags) - 1]
    add_multiple(backward, 1.0, w[pad:])
    ma_filter(backward, lags, ma, BACKWARDS)
    for j in range(len(lags)):
        add_multiple(w[pad - lags[j] : pad], ma[j], backward)


@kernel()
def invertible(lags: np.ndarray, ma: np.ndarray) -> bool:
    """Whether 1 + sum(ma L^j) has no root inside the unit circle, by stepping down its order."""
    if len(lags) == 0:
        return True
    order = lags[len(lags) - 1]
    poly = np.empty(order + 1)
    fill(poly, 0.0)
    for j in range(len(lags)):
        poly[lags[j]] = ma[j]
    for m in range(order, 0, -1):
        k = poly[m]
        if not abs(k) < 1:
            return False
        for j in range(1, m // 2 + 1):
            low, high = poly[j], poly[m - j]
            poly[j], poly[m - j] = (low - k * high) / (1 - k * k), (high - k * low) / (1 - k * k)
    return True


@kernel()
def residuals(
    y: np.ndarray, x: np.ndarray, b: np.ndarray, ar_lags: np.ndarray, ar: np.ndarray, ma_lags: np.ndarray,
    ma: np.ndarray, constant: float, backcasting: bool, out: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:  # fmt: skip
    """Fills row 0 of `out` with the shocks, and each further row with their derivative by one parameter.

    The first row of `x` is ones, so that b[0] is mu. The order is b, ar, ma and then `constant`. Returns u
    and the backward shocks.
    """
    pad = ma_lags[len(ma_lags) - 1] if len(ma_lags) else 0
    n, u = out.shape[1] - pad, np.empty(len(y))
    reach = _reach(ma_lags, ma, u[:n]) if backcasting and pad else 0
    backward, scratch = np.empty(reach), np.empty(reach)
    mu = b[0]
    for t in range(len(y)):
        u[t] = y[t] - mu
    for i in range(1, len(b)):
        add_multiple(u, -b[i], x[i])
    for row in range(len(out)):
        w, reverse = out[row], scratch if row else backward
        i = row - 1 - len(b)
        j = i - len(ar)
        fill(w[:pad], 0.0)
        fill(w[pad:], -constant if row == 0 else -1.0 if j >= len(ma) else 0.0)
        fill(reverse, 0.0)
        if row == 0:
            ar_filter(u, ar_lags, ar, 1.0, w[pad:])
        elif i < 0:
            ar_filter(x[row - 1], ar_lags, ar, -1.0, w[pad:])
        elif j < 0:
            add_multiple(w[pad:], -1.0, u[len(u) - n - ar_lags[i] :])
        elif j < len(ma) and reach:
            add_multiple(scratch[: reach - ma_lags[j]], -1.0, backward[ma_lags[j] :])
            add_multiple(w[pad - ma_lags[j] : pad], 1.0, backward)
        if reach:
            _backcast(w, ma_lags, ma, reverse)
        if 0 <= j < len(ma):
            add_multiple(w[ma_lags[j] :], -1.0, out[0])
        ma_filter(w, ma_lags, ma, FORWARDS)
    return u, backward


@kernel(**INNER)
def mean_score(
    by_shock: np.ndarray, shocks: np.ndarray, u: np.ndarray, backward: np.ndarray, x: np.ndarray,
    ar_lags: np.ndarray, ar: np.ndarray, ma_lags: np.ndarray, ma: np.ndarray, score: np.ndarray,
) -> None:  # fmt: skip
    """Carries the derivatives by each shock back through the filters of `residuals`, to b, ar and ma."""
    pad = ma_lags[len(ma_lags) - 1] if len(ma_lags) else 0
    body, by_ma, echo = by_shock[pad:], score[len(x) + len(ar) :], np.empty(len(backward))
    skip = len(u) - len(body)
    ma_filter(by_shock, ma_lags, ma, BACKWARDS)
    fill(echo, 0.0)
    for j in range(len(ma)):
        by_ma[j] = -dot(by_shock[ma_lags[j] :], shocks)
        if len(backward):
            by_ma[j] += dot(by_shock[pad - ma_lags[j] : pad], backward)
            add_multiple(echo[: ma_lags[j]], ma[j], by_shock[pad - ma_lags[j] :])
    ma_filter(echo, ma_lags, ma, FORWARDS)
    for j in range(len(ma)):
        by_ma[j] -= dot(backward[ma_lags[j] :], echo)
    add_multiple(body[: len(echo)], 1.0, echo)
    score[0] = total(body) * (total(ar) - 1)
    for k in range(1, len(x)):
        score[k] = -dot(body, x[k, skip:])
        for i in range(len(ar)):
            score[k] += ar[i] * dot(body, x[k, skip - ar_lags[i] :])
    for i in range(len(ar)):
        score[len(x) + i] = -dot(body, u[skip - ar_lags[i] :])
