"""The exact Gaussian likelihood of a regression with ARMA errors, and its analytic score.

The shocks are e = e0 + Z s. Here e0 is the recursion started from zeros, s ~ N(0, sigma2 P) is what the time
before the sample adds, and the columns of Z are lags of the impulse response of the inverse MA filter.
Integrating s out (Ljung and Box, 1979) and concentrating on sigma2 leaves

    loglik = -n/2 (log(2 pi S/n) + 1) - 1/2 log|I + P Z'Z|,    S = min over s of e'e + s' P^-1 s.

The impulse response dies away, so all that involves Z stops early, and a pass costs one recursion forwards
for the shocks and one backwards for the score, whatever the number of parameters.
"""

import numpy as np

from reportgen.models.arima.algebra import add_lagged, divide, invert, lagged_dot, lagged_products, product
from reportgen.models.arima.polynomials import expand
from reportgen.models.arima.presample import add_covariance_score, state_covariance
from reportgen.models.jit import kernel

_NEGLIGIBLE = 1e-10
# With several AR roots at the unit circle, the system for P magnifies rounding until it swamps the result.
_MOST_MAGNIFIED = 1e7
# The information is singular where an AR and an MA root cancel.
_RIDGE = 5.0


@kernel()
def impulse_response(ma: np.ndarray, margin: int, n: int) -> np.ndarray:
    """The weights of 1 / (1 + ma[0] L + ...), up to `n` of them or until the last `margin` are negligible."""
    length = min(2 * margin + 24, n)
    while True:
        weights = np.zeros(length)
        weights[0] = 1.0
        divide(weights, ma, np.int64(0), np.int64(1), length)
        left = 0.0
        for t in range(max(length - margin, 0), length):
            left += abs(weights[t])
        if length == n or left < _NEGLIGIBLE:
            return weights
        length = min(3 * length, n)


@kernel()
def _filtered(x: np.ndarray, ar: np.ndarray, ma: np.ndarray) -> np.ndarray:
    """(1 - ar[0] L - ...) x / (1 + ma[0] L + ...)."""
    n = len(x)
    out = x.copy()
    for i in range(len(ar)):
        add_lagged(out, x, -ar[i], i + 1, n)
    divide(out, ma, np.int64(0), np.int64(1), n)
    return out


@kernel()
def exact_loglik(
    theta: np.ndarray, y: np.ndarray, x: np.ndarray, orders: np.ndarray, variance: float, score: np.ndarray
) -> tuple[float, float]:
    """The log-likelihood and S, with the gradient written to `score`. A `variance` of 0 stands for S/n.

    `theta` is the coefficients of the rows of `x`, then the partial autocorrelations of the AR, seasonal AR,
    MA and seasonal MA polynomials. `orders` is those four orders and the period.
    """
    n, kx = len(y), len(x)
    a1, a2, m1 = kx + orders[0], kx + orders[0] + orders[1], kx + orders[0] + orders[1] + orders[2]
    ar_rows = expand(theta[kx:a1], theta[a1:a2], orders[4])
    ma_rows = expand(theta[a2:m1], theta[m1:], orders[4])
    p, q = ar_rows.shape[1], ma_rows.shape[1]
    r = max(p, q)
    ar, ma, w = np.zeros(r), np.zeros(q), np.zeros(r)
    for i in range(p):
        ar[i] = w[i] = ar_rows[0, i]
    for j in range(q):
        ma[j] = -ma_rows[0, j]
        w[j] += ma[j]
    u = y.copy()
    for k in range(kx):
        add_lagged(u, x[k], -theta[k], np.int64(0), n)
    e = _filtered(u, ar, ma)

    impulse = impulse_response(ma, r, n)
    length = len(impulse)
    gram = lagged_products(impulse, impulse, r, r, length)
    bordered, system = state_covariance(ar, w)
    covariance, cross, magnified = np.zeros((r, r)), np.zeros(r), 0.0
    for i in range(r):
        cross[i] = lagged_dot(e, impulse, i, length)
        for j in range(r):
            covariance[i, j] = bordered[i, j]
            magnified += abs(system[i, j]) / (r * r)
    inverse = product(covariance, gram)
    for i in range(r):
        inverse[i, i] += 1.0
    log_determinant = invert(inverse)
    posterior, weights = product(inverse, covariance), product(gram, inverse)
    multiplier, squares = np.zeros(r), 0.0  # P^-1 s, which exists even where P is singular
    for i in range(r):
        state = 0.0
        for j in range(r):
            state -= posterior[i, j] * cross[j]
            multiplier[i] -= inverse[j, i] * cross[j]
        squares += state * multiplier[i]
        add_lagged(e, impulse, state, i, length)
    fitted = lagged_dot(e, e, np.int64(0), n)
    # s'P^-1 s is negative only if rounding has left P indefinite, and a search would feed on that.
    sound = magnified < _MOST_MAGNIFIED and log_determinant > -1e-6 and squares > -1e-3 * fitted / n
    squares += fitted
    if not (sound and squares > 0):
        return -np.inf, squares
    precision = 1 / variance if variance > 0 else n / squares

    back = e.copy()
    divide(back, ma, n - 1, np.int64(-1), n)
    by_lag = np.zeros((2, r))
    for i in range(r):
        for j in range(r):
            weights[i, j] = (precision * multiplier[i] * multiplier[j] - weights[i, j]) / 2
    add_covariance_score(weights, ar, w, bordered, system, by_lag)
    for i in range(p):
        by_lag[0, i] += precision * lagged_dot(back, u, i + 1, n)
    twice = impulse.copy()
    divide(twice, ma, np.int64(0), np.int64(1), length)
    slopes = lagged_products(impulse, twice, r, r + q, length)
    for lag in range(1, q + 1):
        total = precision * lagged_dot(back, e, lag, n)
        for i in range(r):
            for j in range(r):
                total += posterior[i, j] * slopes[i, j + lag]
        by_lag[1, lag - 1] += total

    for k in range(len(theta)):
        total = 0.0
        if k < kx:
            total = precision * lagged_dot(back, x[k], np.int64(0), n)
            for i in range(p):
                total -= precision * ar[i] * lagged_dot(back, x[k], i + 1, n)
        elif k < a2:
            for i in range(p):
                total += ar_rows[k - kx + 1, i] * by_lag[0, i]
        else:
            for j in range(q):
                total -= ma_rows[k - a2 + 1, j] * by_lag[1, j]
        score[k] = total
    return -(n * np.log(2 * np.pi / precision) + precision * squares + log_determinant) / 2, squares


@kernel()
def information(theta: np.ndarray, x: np.ndarray, orders: np.ndarray, variance: float) -> np.ndarray:
    """The large-sample information matrix, which steers the first steps of a search.

    The derivative of a shock by a coefficient is a moving average of earlier shocks, so the ARMA block is n
    times the inner products of those averages' weights, and needs no data.
    """
    kx, n = x.shape
    a1, a2, m1 = kx + orders[0], kx + orders[0] + orders[1], kx + orders[0] + orders[1] + orders[2]
    ar_rows = expand(theta[kx:a1], theta[a1:a2], orders[4])
    ma_rows = expand(theta[a2:m1], theta[m1:], orders[4])
    p, q = ar_rows.shape[1], ma_rows.shape[1]
    minus_ar, ma = np.zeros(p), np.zeros(q)
    for i in range(p):
        minus_ar[i] = -ar_rows[0, i]
    for j in range(q):
        ma[j] = -ma_rows[0, j]
    by_ar, by_ma = impulse_response(minus_ar, max(p, q), n), impulse_response(ma, max(p, q), n)
    length = max(len(by_ar), len(by_ma))
    out, weights = np.zeros((len(theta), len(theta))), np.zeros((len(theta), length))
    for k in range(len(theta)):
        if k < kx:
            one = _filtered(x[k], ar_rows[0], ma)
            for m in range(k + 1):
                other = one if m == k else _filtered(x[m], ar_rows[0], ma)
                out[k, m] = out[m, k] = lagged_dot(one, other, np.int64(0), n) / variance
            continue
        for i in range(p if k < a2 else q):
            weight = ar_rows[k - kx + 1, i] if k < a2 else -ma_rows[k - a2 + 1, i]
            impulse = by_ar if k < a2 else by_ma
            add_lagged(weights[k], impulse, weight, i, len(impulse))
        for m in range(kx, k + 1):
            out[k, m] = out[m, k] = n * lagged_dot(weights[k], weights[m], np.int64(0), length)
        out[k, k] += _RIDGE
    return out
