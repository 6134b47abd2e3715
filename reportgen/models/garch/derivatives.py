"""The jitted derivatives of the variance recursion, backwards in time and forwards."""

import math

import numpy as np

from reportgen.models.elementary import FUSED, INNER, VECTOR, exp, log
from reportgen.models.garch.recursion import LAGS, LOG, TINY
from reportgen.models.jit import kernel
from reportgen.models.vectors import dot, fill, set_multiple, total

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
    by_v, rate, log_e = work[BY_V], work[RATE], work[LOG_E]
    degree = 1.0 if power == LOG else power
    for t in range(len(e)):
        by_log_h[t] = -0.5 * (1 + z[t] * by_e[t])
        by_e[t] *= precision[t]
        by_v[t] = 1.0 if power == LOG else precision[t] * precision[t]
    for t in range(len(e) * (power not in (LOG, 2.0))):
        by_v[t] = 2 / (power * v[t])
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


@kernel(**VECTOR, **INNER)
def _through_news(
    degree: float, weights: np.ndarray, state: np.ndarray, later: np.ndarray, extra_a: float, extra_b: float,
    e: np.ndarray, by_e: np.ndarray, by_log_news: np.ndarray, by_weights: np.ndarray,
) -> None:  # fmt: skip
    """Fills the derivatives by the log of each a and b together, and by each weight, and adds to `by_e`.

    later[t] is the derivative by v[t + 1]. It is all one loop, since the rows outgrow the processor's cache.
    """
    a, b, v = state[0, LAGS:], state[1, LAGS:], state[2, LAGS:]
    alpha1, alpha2, alpha3 = weights[0, 0], weights[0, 1], weights[0, 2]
    gamma1, gamma2, gamma3 = weights[1, 0], weights[1, 1], weights[1, 2]
    a1 = a2 = a3 = b1 = b2 = b3 = v1 = v2 = v3 = 0.0
    for t in range(len(e)):
        first, second, third, size, sign, level = later[t], later[t + 1], later[t + 2], a[t], b[t], v[t]
        by_a = extra_a + alpha1 * first + alpha2 * second + alpha3 * third
        by_b = extra_b + gamma1 * first + gamma2 * second + gamma3 * third
        through = by_a * size + by_b * sign
        by_e[t] += through * (degree * e[t] / (e[t] * e[t] + TINY))
        by_log_news[t] = through
        a1, a2, a3 = a1 + size * first, a2 + size * second, a3 + size * third
        b1, b2, b3 = b1 + sign * first, b2 + sign * second, b3 + sign * third
        v1, v2, v3 = v1 + level * first, v2 + level * second, v3 + level * third
    for at, value in enumerate((a1, a2, a3, b1, b2, b3, v1, v2, v3)):
        by_weights[at // LAGS, at % LAGS] = value


@kernel(**FUSED, **INNER)
def backwards(
    cuts: np.ndarray, power: float, weights: np.ndarray, variance_x: np.ndarray, state: np.ndarray,
    e: np.ndarray, by_e: np.ndarray, work: np.ndarray, presample: float, mean_news: bool, score: np.ndarray,
) -> float:  # fmt: skip
    """The variance's part of the score, from the total derivative of the likelihood by each v[t].

    `by_e` comes in as the density's slope by z, and leaves as the derivative by each shock, with what it does
    through later variances. Returns the derivative by log `presample`.
    """
    n, free_power = work.shape[1], cuts[POWER] > cuts[BETA]
    z, precision, log_h, a, b = work[Z], work[PRECISION], work[LOG_H], state[0, LAGS:], state[1, LAGS:]
    by_v = work.reshape(work.size)[: n + LAGS]  # over the intercepts, and zero beyond the sample
    direct = 0.0
    for t in range(n * free_power):
        direct -= 0.5 * (1 + z[t] * by_e[t]) * log_h[t] / power
    for t in range(n):
        by_log_h = -0.5 * (1 + z[t] * by_e[t])
        by_e[t] *= precision[t]
        by_v[t] = by_log_h * precision[t] * precision[t] if power == 2 else by_log_h
    v = state[2, LAGS:]
    for t in range(n * (power not in (LOG, 2.0))):
        by_v[t] *= 2 / (power * v[t])
    fill(by_v[n:], 0.0)

    alpha1, alpha2, alpha3 = weights[0, 0], weights[0, 1], weights[0, 2]
    gamma1, gamma2, gamma3 = weights[1, 0], weights[1, 1], weights[1, 2]
    beta1, beta2, beta3 = weights[2, 0], weights[2, 1], weights[2, 2]
    later1 = later2 = later3 = 0.0
    for back in range(n):
        s = np.uint64(n - 1 - back)  # unsigned, so that numba does not test for a negative index
        near, second, third = beta1, beta2, beta3
        if power == LOG:
            size, sign = -0.5 * a[s], -0.5 * b[s]
            near = beta1 + alpha1 * size + gamma1 * sign
            second, third = beta2 + alpha2 * size + gamma2 * sign, beta3 + alpha3 * size + gamma3 * sign
        later1, later2, later3 = by_v[s] + third * later3 + second * later2 + near * later1, later1, later2
        by_v[s] = later1

    by_start = extra_a = extra_b = 0.0
    for t in range(LAGS):
        by_start += by_v[t] * _start_weight(t, power, weights, state, mean_news)
        for i in range(t, LAGS * mean_news):
            extra_a, extra_b = extra_a + by_v[t] * weights[0, i] / n, extra_b + by_v[t] * weights[1, i] / n
    degree, by_weights = 1.0 if power == LOG else power, np.empty((3, LAGS))
    _through_news(degree, weights, state, by_v[1:], extra_a, extra_b, e, by_e, z, by_weights)
    score[cuts[IN_MEAN]] = total(by_v)
    for i in range(1, len(variance_x)):
        score[cuts[IN_MEAN] + i] = dot(variance_x[i], by_v)
    for row in range(3):
        for i in range(cuts[ALPHA + row] - cuts[BASE + row]):
            score[cuts[BASE + row] + i] = by_weights[row, i] + dot(state[row, LAGS - 1 - i : LAGS], by_v)
    if free_power:
        for t in range(n):
            precision[t] = log(abs(e[t]) + TINY)
        score[cuts[BETA]] = dot(z, precision) + by_start * math.log(presample) / 2 - direct
    return by_start * (1.0 if power == LOG else power / 2)


@kernel(**FUSED, **INNER)
def _feed_back(power: float, weights: np.ndarray, state: np.ndarray, d: np.ndarray, c: np.ndarray) -> None:
    """Passes a change in each v on to the later ones, in place. Two rows take no longer than one."""
    near, second, third = beta1, beta2, beta3 = weights[2, 0], weights[2, 1], weights[2, 2]
    alpha1, alpha2, alpha3 = weights[0, 0] / 2, weights[0, 1] / 2, weights[0, 2] / 2
    gamma1, gamma2, gamma3 = weights[1, 0] / 2, weights[1, 1] / 2, weights[1, 2] / 2
    a, b = state[0], state[1]
    d1 = d2 = d3 = c1 = c2 = c3 = 0.0
    for t in range(len(d)):
        if power == LOG:
            near = beta1 - alpha1 * a[t + 2] - gamma1 * b[t + 2]
            second = beta2 - alpha2 * a[t + 1] - gamma2 * b[t + 1]
            third = beta3 - alpha3 * a[t] - gamma3 * b[t]
        d1, d2, d3 = d[t] + third * d3 + second * d2 + near * d1, d1, d2
        c1, c2, c3 = c[t] + third * c3 + second * c2 + near * c1, c1, c2
        d[t], c[t] = d1, c1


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
    price: float, exponent: float, ma_lags: np.ndarray, ma: np.ndarray, d_v: np.ndarray,
) -> None:  # fmt: skip
    """`_feed_back` where a change in v also moves the in-mean term. Leaves that move in the SPARE row."""
    d_shift = work[SPARE]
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
    spare, count, first = work[SPARE], cuts[POWER], shocks.shape[1] - n
    for k in range(count):
        d_v, d_start = each[0, k], log_presample_by[k] * (1.0 if power == LOG else power / 2)
        if k < cuts[IN_MEAN]:
            d_e = shocks[1 + k, first:]
            for t in range(n):
                d_v[t], spare[t] = 0.0, rate[t] * d_e[t]
            _add_news(weights, state, spare, mean_news, d_v)
        elif k >= cuts[BETA]:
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
    for k in range(count):
        row_k = each[0, k]  # the derivative of v, then of log h, and at last the score
        if in_mean:
            _feed_back_in_mean(k, cuts, power, weights, state, work, price, exponent, ma_lags, ma, row_k)
        elif k % 2 == 0:
            _feed_back(power, weights, state, row_k, each[0, min(k + 1, count - 1)])
        for t in range(n if k >= cuts[BETA] else 0):
            row_k[t] -= log_h[t] / (power * by_v[t])
        if len(each) > 1:
            d_log_h = each[1, k]
            for t in range(n):
                d_log_h[t] = by_v[t] * row_k[t]
        for t in range(n):
            row_k[t] *= by_log_h[t] * by_v[t]
        d_e = shocks[1 + k if k < cuts[IN_MEAN] else 0, first:]
        for t in range(n if k < cuts[IN_MEAN] else 0):
            row_k[t] += by_e[t] * d_e[t]
        for t in range(n if in_mean else 0):
            row_k[t] -= by_e[t] * spare[t]
