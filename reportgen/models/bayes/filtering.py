"""The variance recursion of any family, run for many parameter vectors side by side.

    v[t] = omega + sum(alpha a[t-i]) + sum(gamma b[t-i]) + sum(beta v[t-j]) + sum(c x[t])

As in `models/garch/recursion.py`, a power d > 0 gives v = h^(d/2), a = |y|^d and b = a [y < 0], and a power
of 0 gives v = log h, a = |z| and b = z. One recursion must wait for each of its steps, but many of them fill
the processor's vector units. `coefficients` has a column for each: omega, the alphas, gammas and betas, the
regressors' coefficients, and last the power.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from reportgen.models.densities import GED, NORMAL, SKEWT, t_constant
from reportgen.models.distributions import Distribution
from reportgen.models.elementary import FUSED, exp, log
from reportgen.models.families import Garch
from reportgen.models.jit import kernel

# Columns and observations that are worked on at once: few enough to stay in cache.
_LANES, _BLOCK = 64, 32
# A variance beyond exp(+-100) times that of the data has no likelihood worth computing.
_LOG_RANGE = 100.0

Orders = tuple[int, int, int]


@kernel()
def _start(orders: Orders, coefficients: np.ndarray, presample: float) -> np.ndarray:
    """a, b and v before the sample, for each lag and column. A `presample` of 0 gives v[1] = omega."""
    state = np.zeros((3, max(orders), coefficients.shape[1]))
    for j in range(state.shape[2] if presample else 0):
        power = coefficients[-1, j]
        v = presample ** (power / 2) if power else math.log(presample)
        for lag in range(state.shape[1]):
            state[0, lag, j] = v if power else math.sqrt(2 / math.pi)
            state[1, lag, j] = v / 2 if power else 0.0
            state[2, lag, j] = v
    return state


@kernel(**FUSED)
def _filter(
    y: np.ndarray, x: np.ndarray, first: int, orders: Orders, coefficients: np.ndarray, state: np.ndarray,
    log_h: np.ndarray, z: np.ndarray,
) -> None:  # fmt: skip
    """Fills the rows of `log_h` and `z` from observation `first` on. Time t sits at lag t % L of `state`."""
    lags, lanes, power = state.shape[1], state.shape[2], coefficients[-1]
    logarithmic, squares, v = power[0] == 0, power[0] == 2 and power[-1] == 2, np.empty(lanes)
    for row in range(len(z)):
        t, k = first + row, 1
        for j in range(lanes):
            v[j] = coefficients[0, j]
        for term in range(3):
            for lag in range(orders[term]):
                slot = (t + lags - 1 - lag) % lags
                for j in range(lanes):
                    v[j] += coefficients[k, j] * state[term, slot, j]
                k += 1
        for i in range(len(x)):
            for j in range(lanes):
                v[j] += coefficients[k + i, j] * x[i, t]
        shock, fall, slot = y[t], 1.0 if y[t] < 0 else 0.0, t % lags
        if logarithmic:
            for j in range(lanes):
                log_h[row, j], z[row, j] = v[j], shock * exp(-0.5 * v[j])
            for j in range(lanes):
                state[0, slot, j], state[1, slot, j] = abs(z[row, j]), z[row, j]
        else:
            for j in range(lanes):
                log_h[row, j] = 2 / power[j] * log(v[j]) if v[j] > 0 else math.inf
            if squares:
                for j in range(lanes):
                    z[row, j], state[0, slot, j] = shock / math.sqrt(v[j]), shock * shock
            else:
                log_size = math.log(abs(shock)) if shock else -math.inf
                for j in range(lanes):
                    z[row, j], state[0, slot, j] = shock * exp(-0.5 * log_h[row, j]), exp(power[j] * log_size)
            for j in range(lanes):
                state[1, slot, j] = fall * state[0, slot, j]
        for j in range(lanes):
            state[2, slot, j] = v[j]


@kernel()
def _density_terms(kind: int, shape: np.ndarray) -> np.ndarray:
    """What `_log_densities` needs for each column of `shape`. Row 0 is the log of the density's constant."""
    terms = np.zeros((6, shape.shape[1]))
    for j in range(shape.shape[1]):
        if kind == NORMAL:
            terms[0, j] = -0.5 * math.log(2 * math.pi)
        elif kind == GED:
            nu = shape[0, j]
            log_scale = 0.5 * (math.lgamma(1 / nu) - math.lgamma(3 / nu))
            terms[0, j], terms[1, j], terms[2, j] = (
                math.log(nu / 2) - math.lgamma(1 / nu) - log_scale,
                nu,
                log_scale,
            )
        else:  # Hansen (1994), equations 10 to 13. Without skew this is Student's t.
            nu, skew = shape[0, j], shape[1, j] if kind == SKEWT else 0.0
            constant = t_constant(nu)[0]
            a = 4 * skew * math.exp(constant) * (nu - 2) / (nu - 1)
            b = math.sqrt(1 + 3 * skew * skew - a * a)
            terms[0, j], terms[1, j], terms[2, j], terms[3, j] = constant + math.log(b), 0.5 * (nu + 1), a, b
            terms[4, j], terms[5, j] = 1 / ((nu - 2) * (1 - skew) ** 2), 1 / ((nu - 2) * (1 + skew) ** 2)
    return terms


@kernel(**FUSED)
def _log_densities(kind: int, terms: np.ndarray, z: np.ndarray) -> None:
    """Replaces each of `z` by its log density."""
    for t in range(len(z)):
        if kind == NORMAL:
            for j in range(z.shape[1]):
                z[t, j] = terms[0, j] - 0.5 * z[t, j] * z[t, j]
        elif kind == GED:
            for j in range(z.shape[1]):
                z[t, j] = terms[0, j] - exp(terms[1, j] * (log(abs(z[t, j]) + 1e-200) - terms[2, j]))
        else:
            for j in range(z.shape[1]):
                u, left, right = terms[3, j] * z[t, j] + terms[2, j], terms[4, j], terms[5, j]
                z[t, j] = terms[0, j] - terms[1, j] * log(1 + u * u * (left if u < 0 else right))


@kernel(**FUSED)
def _log_likelihoods(
    y: np.ndarray, x: np.ndarray, presample: float, orders: Orders, coefficients: np.ndarray, kind: int,
    shape: np.ndarray,
) -> np.ndarray:  # fmt: skip
    state, terms = _start(orders, coefficients, presample), _density_terms(kind, shape)
    total, work = np.zeros(state.shape[2]), np.empty((2, _BLOCK, state.shape[2]))
    for first in range(0, len(y), _BLOCK):
        log_h, density = work[0][: len(y) - first], work[1][: len(y) - first]
        _filter(y, x, first, orders, coefficients, state, log_h, density)
        _log_densities(kind, terms, density)
        for t in range(len(log_h)):
            for j in range(len(total)):
                term = density[t, j] - 0.5 * log_h[t, j]
                total[j] += term if abs(log_h[t, j]) < _LOG_RANGE else -math.inf
    return total


def log_densities(errors: type[Distribution], shape: np.ndarray, z: np.ndarray) -> np.ndarray:
    """The log density of each column of `z`, under that column of `shape`."""
    result = np.array(z, order="C")
    _log_densities(errors.kind, _density_terms(errors.kind, np.array(shape, order="C")), result)
    return result


def news_moments(errors: type[Distribution], shape: np.ndarray, power: np.ndarray) -> np.ndarray:
    """E|z|^d and E[|z|^d; z < 0] for each column of `shape` and its power d, by the exp-sinh rule."""
    if (power == 2).all() and errors.symmetric:
        return np.outer([1.0, 0.5], np.ones(len(power)))
    grid, step = np.linspace(-3, 3.6, 81, retstep=True)
    log_size = np.pi / 2 * np.sinh(grid)[:, None]
    weights = step * np.pi / 2 * np.cosh(grid)[:, None] * np.exp((1 + power) * log_size)
    sizes = np.broadcast_to(np.exp(log_size), weights.shape)
    fall, rise = (
        (weights * np.exp(log_densities(errors, shape, side * sizes))).sum(axis=0) for side in (-1, 1)
    )
    return np.array([fall + rise, fall]) / np.where(power == 2, fall + rise, 1.0)


@dataclass(frozen=True, eq=False)
class Filter:
    """A family and a distribution, with the data that they are run over. `x` has a row for each regressor."""

    family: Garch
    errors: type[Distribution]
    y: np.ndarray
    x: np.ndarray
    presample: float

    def log_likelihoods(self, coefficients: np.ndarray, shape: np.ndarray) -> np.ndarray:
        """One for each column; minus infinity where a variance is not positive or is out of range."""
        total = np.empty(coefficients.shape[1])
        for start in range(0, len(total), _LANES):
            own, form = (
                np.array(each[:, start : start + _LANES], order="C") for each in (coefficients, shape)
            )
            total[start : start + _LANES] = _log_likelihoods(
                self.y, self.x, self.presample, self.family.orders, own, self.errors.kind, form
            )
        return np.where(np.isfinite(total), total, -np.inf)

    def blocks(self, coefficients: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Stretches of log h and z: a row for each observation, a column for each of `coefficients`."""
        orders, coefficients = self.family.orders, np.array(coefficients, order="C")
        state = _start(orders, coefficients, self.presample)
        for first in range(0, len(self.y), _BLOCK):
            log_h, z = np.empty((2, len(self.y[first : first + _BLOCK]), coefficients.shape[1]))
            _filter(self.y, self.x, first, orders, coefficients, state, log_h, z)
            yield log_h, z

    def lag_weights(self, coefficients: np.ndarray) -> np.ndarray:
        """The alphas, gammas and betas, as an array of term by lag by column."""
        orders = self.family.orders
        weights = np.zeros((3, max(orders), coefficients.shape[1]))
        for term, rows in enumerate(np.split(coefficients[1:], np.cumsum(orders))[:3]):
            weights[term, : len(rows)] = rows
        return weights

    def memory(self, coefficients: np.ndarray, shape: np.ndarray) -> np.ndarray:
        """The autoregressive coefficients of v, a row for each lag."""
        alpha, gamma, beta = self.lag_weights(coefficients)
        if self.family.logarithmic:
            return beta
        size, fall = news_moments(self.errors, shape, coefficients[-1])
        return alpha * size + gamma * fall + beta
