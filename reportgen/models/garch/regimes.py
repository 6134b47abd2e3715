"""GJR(1,1) with t errors and its own omega in each regime (Lamoureux and Lastrapes, 1990).

    h[t] = omega[regime of t] + (alpha + gamma [e[t-1] < 0]) e[t-1]^2 + beta h[t-1]

`fit_garch` with dummies estimates the same model. A search for breaks needs many such fits, to regimes whose
variances may differ a millionfold, so here the mean is known and each omega is sought by its logarithm.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from reportgen.models.densities import T, log_density
from reportgen.models.jit import kernel
from reportgen.models.optimiser import maximise

# The coordinates are the weights of a rise and of a fall, beta and 1 / nu, then each log omega.
RISE, FALL, BETA, TAIL, OMEGAS = range(5)
_LOWER, _UPPER = (0.0, 0.0, 0.0, 1e-3), (3.0, 3.0, 1.0, 1 / 2.2)
_LOWEST_LOG_OMEGA = -20.0
# The usual peak, one that follows a drifting level, and one with no clustering.
_STARTS = ((0.08, 0.08, 0.88, 0.15), (0.02, 0.02, 0.975, 0.15), (0.05, 0.05, 0.1, 0.15))


@kernel()
def _log_likelihood(
    x: np.ndarray, e: np.ndarray, regime: np.ndarray, first: float, each: np.ndarray
) -> float:
    """Fills `each` with the observations' scores, a row a coordinate. `first` is h[0]."""
    n, omega, by_h = len(e), np.empty(len(x)), np.empty(len(x))
    for k in range(len(x)):
        omega[k], by_h[k] = math.exp(x[k]), 0.0
    z, slope, by_nu, nu = np.empty(n), np.empty(n), np.empty((1, n)), np.empty(1)
    h, total = first, 0.0
    for t in range(n):
        if t:
            square, side, own = e[t - 1] * e[t - 1], FALL if e[t - 1] < 0 else RISE, OMEGAS + regime[t]
            for k in range(len(x)):
                by_h[k] *= x[BETA]
            by_h[own] += omega[own]
            by_h[side] += square
            by_h[BETA] += h
            h = omega[own] + x[side] * square + x[BETA] * h
        z[t] = e[t] / math.sqrt(h)
        total -= 0.5 * math.log(h)
        for k in range(len(x)):
            each[k, t] = by_h[k] / h
    nu[0] = 1 / x[TAIL]
    total += log_density(T, nu, z, slope, by_nu)
    for k in range(len(x)):
        for t in range(n):
            each[k, t] *= -0.5 * (1 + z[t] * slope[t])
    for t in range(n):
        each[TAIL, t] = -by_nu[0, t] * nu[0] * nu[0]
    return total


class RegimeLikelihood:
    """The objective for residuals `e`, whose regimes are numbered from 0 in `regime`."""

    def __init__(self, e: np.ndarray, regime: np.ndarray) -> None:
        self.e, self.regime = e / np.abs(e).mean(), np.ascontiguousarray(regime, dtype=np.int64)
        fading = 0.94 ** np.arange(min(len(e), 75))
        self.first = max(float(fading @ self.e[: len(fading)] ** 2 / fading.sum()), 1e-6)
        self._each = np.empty((OMEGAS + self.regime.max() + 1, len(e)))

    def __call__(self, x: np.ndarray, outer: bool) -> tuple[float, np.ndarray, np.ndarray | None]:
        value = _log_likelihood(x, self.e, self.regime, self.first, self._each)
        return value, self._each.sum(axis=1), self._each @ self._each.T if outer else None


@dataclass(frozen=True, eq=False)
class RegimeFit:
    loglik: float
    """Of the residuals over their mean size."""
    coordinates: np.ndarray

    @property
    def dynamics(self) -> np.ndarray:
        """The coordinates that the regimes share."""
        return self.coordinates[:OMEGAS]


def fit_regimes(e: np.ndarray, regime: np.ndarray, like: Sequence[RegimeFit] = ()) -> RegimeFit:
    """The best fit from the usual starts, or else from the dynamics of the fits in `like`."""
    objective = RegimeLikelihood(e, regime)
    size = np.bincount(objective.regime, np.abs(objective.e)) / np.bincount(objective.regime)
    variance = 1.7 * size.clip(min=1e-3) ** 2
    lower, upper = np.r_[_LOWER, [_LOWEST_LOG_OMEGA] * len(size)], np.r_[_UPPER, [10.0] * len(size)]
    peaks = []
    for shared in [fit.dynamics for fit in like] or map(np.array, _STARTS):
        left = max(1 - (shared[RISE] + shared[FALL]) / 2 - shared[BETA], 0.003)
        peaks.append(
            maximise(objective, np.r_[shared, np.log(left * variance)], lower, upper, tolerance=1e-6)
        )
    best = max(peaks, key=lambda peak: round(peak.value, 3))
    return RegimeFit(float(best.value), best.params)


def variances(e: np.ndarray, regime: np.ndarray, fit: RegimeFit) -> np.ndarray:
    """The fitted h, in the units of `e`."""
    objective, x = RegimeLikelihood(e, regime), fit.coordinates
    news = np.where(e < 0, x[FALL], x[RISE]) * objective.e**2
    steps = np.exp(x[OMEGAS:])[objective.regime[1:]] + news[:-1]
    h = accumulate(steps.tolist(), lambda before, step: step + x[BETA] * before, initial=objective.first)
    return np.array(list(h)) * np.abs(e).mean() ** 2
