"""The jitted log-likelihood of an ARMA-GARCH model and its analytic score, in one call.

The score alone comes from one recursion backwards in time, whatever the number of parameters. Each
observation's score, which the outer product needs, takes one recursion forwards for each parameter.

`theta` holds, in order: mu and the mean's regressors, the AR and the MA coefficient of each lag, the in-mean
coefficient, omega and the variance's regressors, the alphas, gammas and betas, the power, and the shape of
the distribution. `cuts` gives the position at which each of those ten parts ends.
"""

import numpy as np

from reportgen.models.densities import SKEWT, T, log_density
from reportgen.models.elementary import INNER
from reportgen.models.garch.derivatives import (
    ALPHA,
    AR,
    BASE,
    BETA,
    IN_MEAN,
    INTERCEPT,
    LEVEL,
    LOG_H,
    MA,
    POWER,
    PRECISION,
    ROWS,
    SHIFT,
    Z,
    backwards,
    forwards,
    local_slopes,
)
from reportgen.models.garch.lanes import recurse_in_lanes
from reportgen.models.garch.mean import invertible, mean_score, residuals
from reportgen.models.garch.recursion import (
    LAGS,
    LOG,
    lyapunov_exponent,
    recurse,
    recurse_in_mean,
    standardise,
    start,
    start_from_mean_news,
)
from reportgen.models.jit import kernel
from reportgen.models.vectors import add_multiple, dot, fill, set_multiple, total

_ENOUGH = -50.0
"""A filter that has shrunk an error by this power of e is taken to be invertible, during a search."""
_MEMORY = 120
"""Beyond this many observations, the weights of the backcast variance are below 1e-18."""


@kernel()
def presample_mean(x: np.ndarray, y: np.ndarray, backcasting: bool) -> float:
    """The mean of x y; when backcasting, then smoothed from the last observation to the first by 0.7."""
    if not backcasting:
        return dot(x, y) / len(x)
    smoothed, weight = 0.0, 1.0
    for t in range(min(len(x), _MEMORY)):
        smoothed += 0.3 * weight * x[t] * y[t]
        weight *= 0.7
    return smoothed + (weight * dot(x, y) / len(x) if len(x) <= _MEMORY else 0.0)


@kernel(**INNER)
def _add_presample_slope(target: np.ndarray, factor: float, e: np.ndarray, backcasting: bool) -> None:
    """Adds `factor` times the derivative of `presample_mean(e, e)` by each of e."""
    for t in range(min(len(e), _MEMORY) if backcasting else 0):
        target[t] += 0.6 * factor * e[t]
        factor *= 0.7
    if not backcasting or len(e) <= _MEMORY:
        add_multiple(target, 2 * factor / len(e), e)


@kernel()
def lag_weights(theta: np.ndarray, cuts: np.ndarray) -> np.ndarray:
    weights = np.empty((3, LAGS))
    for row in range(3):
        fill(weights[row], 0.0)
        for i in range(cuts[ALPHA + row] - cuts[BASE + row]):
            weights[row, i] = theta[cuts[BASE + row] + i]
    return weights


def space_needed(parameters: int, observations: int) -> int:
    """The length of `space` that is enough for `log_likelihood`, where no lag exceeds the observations."""
    return 2 * (ROWS + 7 + parameters) * (observations + LAGS)


@kernel(**INNER)
def _take(space: np.ndarray, rows: int | np.int64, columns: int) -> tuple[np.ndarray, np.ndarray]:
    return space[: rows * columns].reshape((rows, columns)), space[rows * columns :]


@kernel()
def log_likelihood(
    theta: np.ndarray, cuts: np.ndarray, y: np.ndarray, mean_x: np.ndarray, variance_x: np.ndarray,
    ar_lags: np.ndarray, ma_lags: np.ndarray, power: float, exponent: float, kind: int, backcasting: bool,
    mean_news: bool, growth: np.ndarray, score: np.ndarray, each: np.ndarray, space: np.ndarray,
) -> float:  # fmt: skip
    """Fills `score`, and as much of `each` as exists: each[0] with the observations' scores and each[1] with
    the derivatives of log h, a row a parameter. A model with an in-mean term needs each[0]. Under LOG,
    growth[0] receives the Lyapunov exponent. `space` is scratch.

    The first rows of `mean_x` and `variance_x` are ones. The t distributions are given by 1 / nu, in which
    the likelihood is closer to a parabola and the normal is a finite limit.
    """
    n, ma = variance_x.shape[1], theta[cuts[AR] : cuts[MA]]
    if not invertible(ma_lags, ma):
        return -np.inf
    in_mean, free_power = cuts[IN_MEAN] > cuts[MA], cuts[POWER] > cuts[BETA]
    price = theta[cuts[MA]] if in_mean else 0.0
    power = theta[cuts[BETA]] if free_power else power
    pad = ma_lags[len(ma_lags) - 1] if len(ma_lags) else 0
    shocks, space = _take(space, 1 + cuts[IN_MEAN] if len(each) else 1, pad + n)
    b, ar = theta[: cuts[LEVEL]], theta[cuts[LEVEL] : cuts[AR]]
    u, backward = residuals(y, mean_x, b, ar_lags, ar, ma_lags, ma, price, backcasting, shocks)
    e = shocks[0, pad:]
    presample = presample_mean(e, e, backcasting) + 1e-30
    log_presample_by = np.empty(len(theta))
    fill(log_presample_by, 0.0)
    for k in range(len(shocks) - 1):
        log_presample_by[k] = 2 * presample_mean(e, shocks[1 + k, pad:], backcasting) / presample

    work, space = _take(space, np.int64(ROWS + 2), n)
    state, space = _take(space, np.int64(3), LAGS + n)
    weights = lag_weights(theta, cuts)
    fill(work[INTERCEPT], theta[cuts[IN_MEAN]])
    for i in range(1, len(variance_x)):
        add_multiple(work[INTERCEPT], theta[cuts[IN_MEAN] + i], variance_x[i])
    start(power, presample, state)
    if mean_news:
        start_from_mean_news(power, e, state)
    if in_mean:
        recurse_in_mean(
            power, weights, work[INTERCEPT], e, state, price, exponent, ma_lags, ma, -np.inf, work[SHIFT]
        )
    elif not (power == LOG and recurse_in_lanes(weights, work[INTERCEPT], e, state, work[1:])):
        recurse(power, weights, work[INTERCEPT], e, state)
    log_h = work[LOG_H, : n * (in_mean or free_power or power not in (LOG, 2.0))]
    value = -0.5 * standardise(power, state[2, LAGS:], e, log_h, work[PRECISION], work[Z])
    if value != value:
        return -np.inf

    if power == LOG:
        growth[0] = lyapunov_exponent(power, weights, state, _ENOUGH)

    shape, inverted = np.empty(len(theta) - cuts[POWER]), kind in (T, SKEWT)
    set_multiple(shape, 1.0, theta[cuts[POWER] :])
    if inverted:
        shape[0] = 1 / shape[0]
    by_shape, by_shock = work[ROWS:], space[: pad + n]
    by_e = by_shock[pad:]
    value += log_density(kind, shape, work[Z], by_e, by_shape)
    if len(each):
        local_slopes(power, free_power, e, state[2, LAGS:], by_e, work)
        forwards(cuts, power, weights, variance_x, shocks, state, by_e, work, presample, log_presample_by,
                 mean_news, price, exponent, ma_lags, ma, each)  # fmt: skip
        for k in range(cuts[POWER]):
            score[k] = total(each[0, k])
    else:
        by_log_presample = backwards(
            cuts, power, weights, variance_x, state, e, by_e, work, presample, mean_news, score
        )
        _add_presample_slope(by_e, by_log_presample / presample, e, backcasting)
        fill(by_shock[:pad], 0.0)
        mean_score(by_shock, shocks[0], u, backward, mean_x, ar_lags, ar, ma_lags, ma, score)
    for i in range(len(shape)):
        k, chain = cuts[POWER] + i, -shape[0] * shape[0] if inverted and i == 0 else 1.0
        score[k] = chain * total(by_shape[i])
        if len(each):
            fill(each[len(each) - 1, k], 0.0)
            set_multiple(each[0, k], chain, by_shape[i])
    return value
