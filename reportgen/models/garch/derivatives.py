"""The jitted derivatives of the variance recursion, backwards in time and forwards."""

import math

import numpy as np

from reportgen.models.elementary import FUSED, INNER, exp, log
from reportgen.models.garch.recursion import LAGS, LOG, TINY
from reportgen.models.jit import kernel
from reportgen.models.vectors import dot, fill, set_multiple

# The parts of the kernel's parameters.
LEVEL, AR, MA, IN_MEAN, BASE, ALPHA, GAMMA, BETA, POWER, SHAPE = range(10)
# The rows of the scratch array.
INTERCEPT, LOG_H, PRECISION, Z, BY_LOG_H, BY_V, RATE, SHIFT, LOG_E, SPARE, ROWS = range(11)


@kernel(**FUSED, **INNER)
def local_slopes(
    power: float, free_power: bool, e: np.ndarray, v: np.ndarray, by_e: np.ndarray, work: np.ndarray
) -> None:
    """The derivatives of each log density by e and log h, of log h by v, and of log a by e and the power."""
    by_log_h, z, precision = work[BY_LOG_H], work[Z], work[PRECISION]
    for t in range(len(e)):
        by_log_h[t] = -0.5 * (1 + z[t] * by_e[t])
        by_e[t] *= precision[t]
    by_v, rate, log_e = work[BY_V], work[RATE], work[LOG_E]
    if power == LOG:
        fill(by_v, 1.0)
    elif power == 2:
        for t in range(len(e)):
            by_v[t] = precision[t] * precision[t]
    else:
        for t in range(len(e)):
            by_v[t] = 2 / (power * v[t])
    degree = 1.0 if power == LOG else power
    for t in range(len(e)):
        rate[t] = degree * e[t] / (e[t] * e[t] + TINY)
    for t in range(len(e) * free_power):
        log_e[t] = log(abs(e[t]) + TINY)


@kernel(**INNER)
def _start_weight(t: int, power: float, weights: np.ndarray, state: np.ndarray, mean_news: bool) -> float:
    """The direct effect on v[t] of the log of the pre-sample v, or of that v itself under LOG."""
    weight = 0.0
    for i in range(t, LAGS):
        news = 0.0 if mean_news else weights[0, i] * state[0, 0] + weights[1, i] * state[1, 0]
        weight += weights[2, i] if power == LOG else news + weights[2, i] * state[2, 0]
    return weight


@kernel(**FUSED, **INNER)
def backwards(
    cuts: np.ndarray, power: float, weights: np.ndarray, variance_x: np.ndarray, state: np.ndarray,
    by_e: np.ndarray, work: np.ndarray, presample: float, mean_news: bool, score: np.ndarray,
) -> float:  # fmt: skip
    """The variance's part of the score, from the total derivative of the likelihood by each v[t].

    Adds to `by_e` what each shock does through later variances. Returns the derivative by log `presample`.
    """
    n = work.shape[1]
    total, through_news = work[INTERCEPT], work[SPARE]
    by_log_h, by_v, rate, a, b = work[BY_LOG_H], work[BY_V], work[RATE], state[0, LAGS:], state[1, LAGS:]
    alpha1, alpha2, alpha3 = weights[0, 0], weights[0, 1], weights[0, 2]
    gamma1, gamma2, gamma3 = weights[1, 0], weights[1, 1], weights[1, 2]
    beta1, beta2, beta3 = weights[2, 0], weights[2, 1], weights[2, 2]
    later1 = later2 = later3 = 0.0
    for back in range(n):
        s = np.uint64(n - 1 - back)  # unsigned, so that numba does not test for a negative index
        near, own = beta1, by_log_h[s] * by_v[s] + beta3 * later3 + beta2 * later2
        if power == LOG:
            near -= 0.5 * (alpha1 * a[s] + gamma1 * b[s])
            own -= 0.5 * ((alpha3 * a[s] + gamma3 * b[s]) * later3 + (alpha2 * a[s] + gamma2 * b[s]) * later2)
        later1, later2, later3 = own + near * later1, later1, later2
        total[s] = later1
    fill(through_news[n - LAGS :], 0.0)
    for t in range(n - LAGS):
        by_a = alpha1 * total[t + 1] + alpha2 * total[t + 2] + alpha3 * total[t + 3]
        by_b = gamma1 * total[t + 1] + gamma2 * total[t + 2] + gamma3 * total[t + 3]
        through_news[t] = by_a * a[t] + by_b * b[t]
    for i in range(LAGS):
        for t in range(n - LAGS, n - 1 - i):
            through_news[t] += (weights[0, i] * a[t] + weights[1, i] * b[t]) * total[t + 1 + i]
    if mean_news:
        by_a = by_b = 0.0
        for t in range(LAGS):
            for i in range(t, LAGS):
                by_a, by_b = by_a + total[t] * weights[0, i], by_b + total[t] * weights[1, i]
        for t in range(n):
            through_news[t] += (by_a * a[t] + by_b * b[t]) / n
    for t in range(n):
        by_e[t] += through_news[t] * rate[t]

    by_start = 0.0
    for t in range(LAGS):
        by_start += total[t] * _start_weight(t, power, weights, state, mean_news)
    for i in range(len(variance_x)):
        score[cuts[IN_MEAN] + i] = dot(total, variance_x[i])
    for row in range(3):
        for i in range(cuts[ALPHA + row] - cuts[BASE + row]):
            score[cuts[BASE + row] + i] = dot(total, state[row, LAGS - 1 - i :])
    if cuts[POWER] > cuts[BETA]:
        direct = dot(by_log_h, work[LOG_H]) / power
        score[cuts[BETA]] = dot(through_news, work[LOG_E]) + by_start * math.log(presample) / 2 - direct
    return by_start * (1.0 if power == LOG else power / 2)


@kernel(**FUSED, **INNER)
def _feed_back(power: float, weights: np.ndarray, state: np.ndarray, d_v: np.ndarray) -> None:
    """Passes a change in each v on to the later ones, in place."""
    beta1, beta2, beta3 = weights[2, 0], weights[2, 1], weights[2, 2]
    d1 = d2 = d3 = 0.0
    if power != LOG:
        for t in range(len(d_v)):
            d1, d2, d3 = d_v[t] + beta3 * d3 + beta2 * d2 + beta1 * d1, d1, d2
            d_v[t] = d1
        return
    alpha1, alpha2, alpha3 = weights[0, 0] / 2, weights[0, 1] / 2, weights[0, 2] / 2
    gamma1, gamma2, gamma3 = weights[1, 0] / 2, weights[1, 1] / 2, weights[1, 2] / 2
    a, b = state[0], state[1]
    for t in range(len(d_v)):
        far = (beta3 - alpha3 * a[t] - gamma3 * b[t]) * d3 + (
            beta2 - alpha2 * a[t + 1] - gamma2 * b[t + 1]
        ) * d2
        d1, d2, d3 = d_v[t] + far + (beta1 - alpha1 * a[t + 2] - gamma1 * b[t + 2]) * d1, d1, d2
        d_v[t] = d1


@kernel(**FUSED, **INNER)
def _add_news(
    weights: np.ndarray, state: np.ndarray, relative: np.ndarray, mean_news: bool, d_v: np.ndarray
) -> None:
    """Adds the direct effect on later v of a `relative` change in each a and b."""
    a, b = state[0, LAGS:], state[1, LAGS:]
    for i in range(LAGS):
        alpha, gamma, later = weights[0, i], weights[1, i], d_v[1 + i :]
        for t in range(len(later) if alpha != 0 or gamma != 0 else 0):
            later[t] += (alpha * a[t] + gamma * b[t]) * relative[t]
        if mean_news:
            before = (alpha * dot(relative, a) + gamma * dot(relative, b)) / len(relative)
            for t in range(i + 1):
                d_v[t] += before


@kernel(**INNER)
def _feed_back_in_mean(
    k: int, cuts: np.ndarray, power: float, weights: np.ndarray, state: np.ndarray, work: np.ndarray,
    price: float, exponent: float, ma_lags: np.ndarray, ma: np.ndarray,
) -> None:  # fmt: skip
    """`_feed_back` where a change in v also moves the in-mean term. Leaves that move in the SPARE row."""
    d_v, d_shift = work[INTERCEPT], work[SPARE]
    for t in range(len(d_v)):
        for i in range(min(LAGS, t)):
            s = t - 1 - i
            news = weights[0, i] * state[0, LAGS + s] + weights[1, i] * state[1, LAGS + s]
            d_v[t] += (weights[2, i] - (news / 2 if power == LOG else 0.0)) * d_v[s]
            d_v[t] -= news * work[RATE, s] * d_shift[s]
        d_log_h = work[BY_V, t] * d_v[t] - (work[LOG_H, t] / power if k >= cuts[BETA] else 0.0)
        level = exp(exponent * work[LOG_H, t])
        d_shift[t] = price * exponent * level * d_log_h + (level - 1 if k == cuts[MA] else 0.0)
        for j in range(len(ma_lags)):
            if ma_lags[j] <= t:
                own = work[SHIFT, t - ma_lags[j]] if k == cuts[AR] + j else 0.0
                d_shift[t] -= ma[j] * d_shift[t - ma_lags[j]] + own


@kernel(**FUSED, **INNER)
def forwards(
    cuts: np.ndarray, power: float, weights: np.ndarray, variance_x: np.ndarray, shocks: np.ndarray,
    state: np.ndarray, by_e: np.ndarray, work: np.ndarray, presample: float, log_presample_by: np.ndarray,
    mean_news: bool, price: float, exponent: float, ma_lags: np.ndarray, ma: np.ndarray, each: np.ndarray,
) -> None:  # fmt: skip
    """Each observation's score, from the derivative of the recursion by one parameter at a time."""
    n, in_mean = work.shape[1], cuts[IN_MEAN] > cuts[MA]
    by_log_h, by_v, rate, log_h = work[BY_LOG_H], work[BY_V], work[RATE], work[LOG_H]
    d_v, spare = work[INTERCEPT], work[SPARE]
    for k in range(cuts[POWER]):
        of_mean, is_power = k < cuts[IN_MEAN], k >= cuts[BETA]
        d_e = shocks[1 + k if of_mean else 0, shocks.shape[1] - n :]
        d_start = log_presample_by[k] * (1.0 if power == LOG else power / 2)
        if of_mean:
            for t in range(n):
                d_v[t], spare[t] = 0.0, rate[t] * d_e[t]
            _add_news(weights, state, spare, mean_news, d_v)
        elif is_power:
            d_start = math.log(presample) / 2
            fill(d_v, 0.0)
            _add_news(weights, state, work[LOG_E], mean_news, d_v)
        elif k < cuts[BASE]:
            set_multiple(d_v, 1.0, variance_x[k - cuts[IN_MEAN]])
        else:
            row = 0 if k < cuts[ALPHA] else 1 if k < cuts[GAMMA] else 2
            set_multiple(d_v, 1.0, state[row, LAGS - 1 - (k - cuts[BASE + row]) :])
        for t in range(LAGS):
            d_v[t] += d_start * _start_weight(t, power, weights, state, mean_news)
        if in_mean:
            _feed_back_in_mean(k, cuts, power, weights, state, work, price, exponent, ma_lags, ma)
        else:
            _feed_back(power, weights, state, d_v)
        scores, direct = each[0, k], 1 / power if is_power else 0.0
        for t in range(n):
            d_v[t] = by_v[t] * d_v[t] - direct * log_h[t]
            scores[t] = by_log_h[t] * d_v[t]
        for t in range(n if of_mean else 0):
            scores[t] += by_e[t] * d_e[t]
        for t in range(n if in_mean else 0):
            scores[t] -= by_e[t] * spare[t]
        if len(each) > 1:
            set_multiple(each[1, k], 1.0, d_v)
