"""The variance recursion on a few lags, of which most families are a case. The other is in `distributed`.

    v[t] = base[t] + sum(alpha a[t-i]) + sum(gamma b[t-i]) + sum(beta v[t-j])

With a power d > 0, v = h^(d/2), a = |e|^d and b = a [e < 0]. Under LOG, v = log h, a = |z| and b = z.
`weights` has the rows alpha, gamma and beta, and `state` the rows a, b and v, which begin with LAGS
pre-sample values.
"""

import math

import numpy as np

from reportgen.models.densities import sum_of_logs
from reportgen.models.elementary import FUSED, INNER, VECTOR, bounded_exp, exp, inverse_root, log
from reportgen.models.jit import kernel

LAGS = 3
LOG = 0.0
TINY = 1e-250
ROUNDING = 1e-8
"""A smaller shock, in standard deviations, counts as zero: to the power 0.05, even 1e-16 would be 0.16."""
_LEAST_VARIANCE = math.exp(-100)


@kernel(fastmath={"contract"}, forceinline=True)
def _size(power: float, e: float) -> float:
    size = exp(power * log(abs(e) + TINY))
    return 0.0 if abs(e) < ROUNDING else size


@kernel(fastmath={"contract"}, forceinline=True)
def news(power: float, e: float, v: float) -> tuple[float, float]:
    if power == LOG:
        z = e * exp(-0.5 * v)
        return abs(z), z
    size = e * e if power == 2 else _size(power, e)
    return size, size * (0.5 - math.copysign(0.5, e))


@kernel(fastmath={"contract"}, forceinline=True)
def log_variance(power: float, v: float) -> float:
    return v if power == LOG else 2 / power * log(max(v, TINY))


@kernel()
def start(power: float, presample: float, state: np.ndarray) -> None:
    """Before the sample each variance and squared shock is `presample`, and either sign is as likely."""
    v = math.log(presample) if power == LOG else presample ** (power / 2)
    for t in range(LAGS):
        state[0, t] = math.sqrt(2 / math.pi) if power == LOG else v
        state[1, t] = 0.0 if power == LOG else v / 2
        state[2, t] = v


@kernel()
def start_from_mean_news(power: float, e: np.ndarray, state: np.ndarray) -> None:
    """After `start`, puts the sample means of a and b before the sample (Laurent, 2004). LOG has no such."""
    if power == LOG:
        return
    size = falls = 0.0
    for t in range(len(e)):
        a, b = news(power, e[t], 0.0)
        size, falls = size + a, falls + b
    for t in range(LAGS):
        state[0, t], state[1, t] = size / len(e), falls / len(e)


@kernel(**FUSED, **INNER)
def _recurse_power(
    power: float, weights: np.ndarray, base: np.ndarray, e: np.ndarray, state: np.ndarray
) -> None:
    """Each step waits for the one before, and the news is added in the meantime."""
    a, b, v = state[0, LAGS:], state[1, LAGS:], state[2, LAGS:]
    alpha1, alpha2, alpha3 = weights[0, 0], weights[0, 1], weights[0, 2]
    gamma1, gamma2, gamma3 = weights[1, 0], weights[1, 1], weights[1, 2]
    beta1, beta2, beta3 = weights[2, 0], weights[2, 1], weights[2, 2]
    if power == 2:
        for t in range(len(e)):
            square = e[t] * e[t]
            a[t], b[t] = square, square if e[t] < 0 else 0.0
    else:
        for t in range(len(e)):
            e[t] = 0.0 if abs(e[t]) < ROUNDING else e[t]
            size = _size(power, e[t])
            a[t], b[t] = size, size if e[t] < 0 else 0.0
    a, b = state[0], state[1]
    v1 = v2 = v3 = state[2, 0]
    for t in range(len(e)):
        known = base[t] + alpha3 * a[t] + gamma3 * b[t] + alpha2 * a[t + 1] + gamma2 * b[t + 1]
        known = known + alpha1 * a[t + 2] + gamma1 * b[t + 2]
        v1, v2, v3 = known + beta3 * v3 + beta2 * v2 + beta1 * v1, v1, v2
        v[t] = v1


@kernel(**FUSED, **INNER)
def _recurse_log(weights: np.ndarray, base: np.ndarray, e: np.ndarray, state: np.ndarray) -> None:
    """Each step waits for an exponential, so all that can be done without it is kept out of its way."""
    a, b, v = state[0, LAGS:], state[1, LAGS:], state[2, LAGS:]
    alpha1, alpha2, alpha3 = weights[0, 0], weights[0, 1], weights[0, 2]
    gamma1, gamma2, gamma3 = weights[1, 0], weights[1, 1], weights[1, 2]
    beta1, beta2, beta3 = weights[2, 0], weights[2, 1], weights[2, 2]
    # What the past already contributes to the next three values.
    third = alpha3 * state[0, 0] + beta3 * state[2, 0]
    second = third + alpha2 * state[0, 0] + beta2 * state[2, 0]
    now = base[0] + second + alpha1 * state[0, 0] + beta1 * state[2, 0]
    for t in range(len(e)):
        shock, size = e[t], abs(e[t])
        rest = (base[t + 1] if t + 1 < len(e) else 0.0) + second + beta1 * now
        precision = bounded_exp(-0.5 * now)  # a v beyond its range is refused afterwards
        a[t], b[t], v[t] = size * precision, shock * precision, now
        second = third + beta2 * now + (alpha2 * size + gamma2 * shock) * precision
        third = beta3 * now + (alpha3 * size + gamma3 * shock) * precision
        now = rest + (alpha1 * size + gamma1 * shock) * precision


@kernel()
def recurse(power: float, weights: np.ndarray, base: np.ndarray, e: np.ndarray, state: np.ndarray) -> None:
    """Fills `state` from the shocks. Under a power other than 2, those below ROUNDING are set to zero."""
    if power == LOG:
        _recurse_log(weights, base, e, state)
    else:
        _recurse_power(power, weights, base, e, state)


@kernel(forceinline=True)
def step(weights: np.ndarray, state: np.ndarray, t: int) -> float:
    """What the LAGS columns of `state` from t on contribute to the next value of v."""
    total = 0.0
    for i in range(LAGS):
        for row in range(3):
            total += weights[row, i] * state[row, t + LAGS - 1 - i]
    return total


@kernel()
def recurse_in_mean(
    power: float, weights: np.ndarray, base: np.ndarray, e: np.ndarray, state: np.ndarray, price: float,
    exponent: float, ma_lags: np.ndarray, ma: np.ndarray, floor: float, shift: np.ndarray,
) -> None:  # fmt: skip
    """`recurse` with price * h^exponent in the mean. `e` comes in as if h were 1, and leaves less `shift`."""
    for t in range(len(e)):
        v = base[t] + step(weights, state, t)
        shift[t] = price * (exp(exponent * max(log_variance(power, v), floor)) - 1)
        for j in range(len(ma_lags)):
            if ma_lags[j] <= t:
                shift[t] -= ma[j] * shift[t - ma_lags[j]]
        e[t] -= shift[t]
        state[0, t + LAGS], state[1, t + LAGS] = news(power, e[t], v)
        state[2, t + LAGS] = v


@kernel(**VECTOR, **INNER)
def standardise(
    power: float, v: np.ndarray, e: np.ndarray, log_h: np.ndarray, precision: np.ndarray, z: np.ndarray
) -> float:
    """Fills 1 / sqrt(h), z, and as much of log h as exists. Returns the sum of log h, or NaN if a variance is
    out of range."""
    total, bad = 0.0, 0
    for t in range(len(log_h)):
        log_h[t] = log_variance(power, v[t])
    if power == 2:
        total = sum_of_logs(v)
        for t in range(len(e)):
            bad += not (v[t] > _LEAST_VARIANCE) & (v[t] < 1 / _LEAST_VARIANCE)
            inverse = inverse_root(v[t])
            precision[t], z[t] = inverse, e[t] * inverse
    else:
        logs = v if power == LOG else log_h
        for t in range(len(e)):
            bad += not (abs(logs[t]) < 100) & (v[t] == v[t])
            total += logs[t]
            inverse = bounded_exp(-0.5 * logs[t])
            precision[t], z[t] = inverse, e[t] * inverse
    return np.nan if bad else total


@kernel()
def simulate(
    power: float, weights: np.ndarray, base: np.ndarray, before: np.ndarray, z: np.ndarray, floor: float
) -> np.ndarray:
    """The standard deviations along each row of errors `z`, from the LAGS columns of state in `before`."""
    sd, state = np.empty_like(z), np.empty((3, LAGS + z.shape[1]))
    for row in range(3):
        for t in range(LAGS):
            state[row, t] = before[row, t]
    for path in range(len(z)):
        for t in range(z.shape[1]):
            v = base[t] + step(weights, state, t)
            sd[path, t] = exp(0.5 * min(max(log_variance(power, v), floor), 100.0))
            state[0, t + LAGS], state[1, t + LAGS] = news(power, sd[path, t] * z[path, t], v)
            state[2, t + LAGS] = v
    return sd


@kernel(fastmath={"contract"})
def lyapunov_exponent(power: float, weights: np.ndarray, state: np.ndarray, enough: float) -> float:
    """The rate at which an error in the start-up value grows along the sample (Wintenberger, 2013).

    Below 0 the filter forgets it. The result is minus infinity once the log of the error is below `enough`.
    """
    feedback = -0.5 if power == LOG else 0.0
    next1, next2, next3, total = 1.0, 0.3, 0.1, 0.0
    for t in range(LAGS, state.shape[1]):
        d, a, b = next1, feedback * state[0, t], feedback * state[1, t]
        next1 = next2 + (weights[2, 0] + weights[0, 0] * a + weights[1, 0] * b) * d
        next2 = next3 + (weights[2, 1] + weights[0, 1] * a + weights[1, 1] * b) * d
        next3 = (weights[2, 2] + weights[0, 2] * a + weights[1, 2] * b) * d
        if t % 16 == 0 or t == state.shape[1] - 1:
            size = abs(next1) + abs(next2) + abs(next3)
            total += math.log(size + TINY)
            if size < TINY or total < enough:
                return -np.inf
            next1, next2, next3 = next1 / size, next2 / size, next3 / size
    return total / (state.shape[1] - LAGS)
