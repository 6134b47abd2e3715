"""Forecasts and simulated futures of an ARMA-GARCH model."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from reportgen.models.forecasts import Forecasts
from reportgen.models.garch.dynamics import log_news_factors, news_moments, variance_measure
from reportgen.models.garch.filtering import Filter, Run
from reportgen.models.garch.model import Regressors
from reportgen.models.garch.recursion import LOG
from reportgen.models.inputs import split_ahead

SIMULATED_PATHS = 4000
"""For means that have no formula: the variance under a power other than 2, and the standard deviation."""
_FEW_ORIGINS, _GRID_STEP = 40, 0.2


def design_ahead(known: Regressors, x: Any, index: pd.Index, name: str) -> np.ndarray:
    """The scaled regressors for each of `index`, then for each later row of `x` or else one at their mean."""
    (past, later), fitted = split_ahead(x, index), known.values.shape[1]
    values = np.repeat(known.centre[:, None], len(index) + (1 if later is None else len(later)), axis=1)
    if past is None and known.names and len(index) > fitted:
        raise ValueError(f"this model has regressors: give {name} for all of y")
    values[:, :fitted] = known.values
    if past is not None:
        values[:, : len(index)] = known.read(past, index, name)
    if not np.array_equal(values[:, :fitted], known.values):
        raise ValueError(
            f"{name} must begin with the regressors of the fit. For other data, use apply() first"
        )
    if later is not None:
        values[:, len(index) :] = known.read(later, pd.RangeIndex(len(later)), name)
    return known.design(values)


class Outlook:
    """A filter that has run over the data, ready to look ahead from any of `origins`."""

    def __init__(
        self, at: Filter, y: np.ndarray, index: pd.Index, origins: np.ndarray, mean_x: Any, variance_x: Any
    ) -> None:
        sample, n = at.model.sample, len(y)
        if origins[0] < sample.skip:
            raise ValueError(f"the first origin must be at least {sample.skip}: earlier values are dropped")
        mean_design = design_ahead(sample.mean_x, mean_x, index, "mean_x")
        variance_design = design_ahead(sample.variance_x, variance_x, index, "variance_x")
        self.at, self.origins, self.used, self._length = at, origins, origins + 1 - sample.skip, n
        self.run: Run
        if n == len(sample.y):
            self.run = at.own
        else:
            scaled = (y - sample.centre) / sample.scale
            self.run = at.run(scaled, mean_design[:, :n], variance_design[:, sample.skip : n])
        self._levels = (at.level[:, None] * mean_design).sum(axis=0)
        self._intercepts = at.intercepts(variance_design)

    def _known_then(self, values: np.ndarray, usual: float, horizon: int) -> np.ndarray:
        """A row an origin. Each knows the next of `values`, and the end of the data knows all later ones."""
        ahead, later = np.full((len(self.origins), horizon), usual), values[self._length :][:horizon]
        ahead[:, 0] = values[self.origins + 1]
        ahead[self.origins == self._length - 1, : len(later)] = later
        return ahead

    def _regression(self, horizon: int) -> tuple[np.ndarray, np.ndarray]:
        """The intercepts of the mean and of the variance, with their regressors."""
        return (
            self._known_then(self._levels, self.at.level[0], horizon),
            self._known_then(self._intercepts, self.at.omega, horizon),
        )

    def _errors(self, horizon: int, n: int, seed: int) -> np.ndarray:
        """A row a path. They are drawn step by step, so that a longer horizon begins with the same errors."""
        rng, errors = np.random.default_rng(seed), self.at.distribution
        if n == 1:
            return errors.sample((1, horizon), rng)
        return np.column_stack([errors.sample(n, rng) for _ in range(horizon)])

    def _simulated(self, origin: int, base: np.ndarray, z: np.ndarray) -> np.ndarray:
        return self.at.engine.simulate(self.at, self.run.state, self.used[origin], base, z)

    def _simulated_means(self, base: np.ndarray, z: np.ndarray, next_variance: np.ndarray) -> np.ndarray:
        """By origin, the means over the paths of the in-mean term and of the variance, from step two."""
        at = self.at

        def means(sd: np.ndarray) -> list[np.ndarray]:
            return [(sd[:, 1:] ** power).mean(axis=0) for power in (2 * at.model.exponent, 2)]

        first_order = not at.weights[:, 1:].any() and (base[:, 1:] == at.omega).all()
        if len(self.origins) <= _FEW_ORIGINS or at.power == LOG or not first_order:
            return np.array([means(self._simulated(origin, row, z)) for origin, row in enumerate(base)])
        # A first-order model's future depends only on its next variance. Simulating from a fixed grid of
        # those and interpolating is right to about 1e-5, and ten times as fast over a long hold-out.
        place = np.log(next_variance) / _GRID_STEP
        around, t = np.floor(place)[:, None] + np.arange(-1, 3), place - np.floor(place)
        nodes, which = np.unique(around, return_inverse=True)
        blank, later = np.zeros_like(self.run.state), base[0, 1:]
        starts = (np.r_[np.exp(node * _GRID_STEP * at.power / 2), later] for node in nodes)
        known = np.log([means(at.engine.simulate(at, blank, self.used[0], row, z)) for row in starts])
        cubic = np.array(
            [-t * (t - 1) * (t - 2), 3 * (t * t - 1) * (t - 2), -3 * t * (t + 1) * (t - 2), t * (t * t - 1)]
        )
        return np.exp((cubic.T[:, :, None, None] / 6 * known[which.reshape(around.shape)]).sum(axis=1))

    def _expected_variance(self, base: np.ndarray) -> np.ndarray:
        """Exact one step ahead, and further under LOG or a power of 2."""
        at, horizon = self.at, base.shape[1]
        news = (0.0, 0.0) if at.power == LOG or horizon == 1 else news_moments(2.0, at.distribution)
        v = at.engine.expected(at, self.run.state, self.used, base, news)
        if at.power == LOG and horizon > 1:
            v[:, 1:] += np.cumsum(log_news_factors(at, horizon - 1))
        return np.exp(np.minimum(at.log_variance(v), 600))

    def _series(
        self, drive: np.ndarray, shocks: np.ndarray, origins: np.ndarray, level: np.ndarray
    ) -> np.ndarray:
        """The series that follows from future `shocks` and in-mean terms, a row for each of `origins`."""
        at, model = self.at, self.at.model
        order = model.spec.ar_order
        past = self.run.shocks[self.used[origins, None] + np.arange(at.pad)]
        u = self.run.u[self.origins[origins, None] + np.arange(1 - order, 1)]
        u = np.hstack([u, arma_innovations(at, np.hstack([past, shocks])) + at.price * drive])
        y = autoregress(at, u)[:, order:] + level
        return model.sample.centre + model.sample.scale * y

    def forecasts(self, horizon: int, seed: int) -> Forecasts:
        at, model, (level, base) = self.at, self.at.model, self._regression(horizon)
        variance, measure = self._expected_variance(base), variance_measure(at) if horizon > 1 else "mean"
        drive = variance**model.exponent
        if horizon > 1 and measure == "mean" and (at.power not in (LOG, 2) or model.spec.in_mean == "sd"):
            z = self._errors(horizon, SIMULATED_PATHS, seed)  # the same at every origin
            means = self._simulated_means(base, z, variance[:, 0])
            drive[:, 1:] = means[:, 0]
            if at.power not in (LOG, 2):
                variance[:, 1:] = means[:, 1]
        mean = self._series(drive, np.zeros_like(variance), np.arange(len(self.origins)), level)
        impulse = np.zeros((1, at.pad + horizon))
        impulse[0, at.pad] = 1
        order = model.spec.ar_order
        psi = autoregress(at, np.hstack([np.zeros((1, order)), arma_innovations(at, impulse)]))[0, order:]
        return Forecasts(self.origins, mean, variance * model.sample.scale**2, psi, measure)

    def paths(
        self, horizon: int, n: int, seed: int, designs: Sequence[np.ndarray] = ()
    ) -> tuple[np.ndarray, np.ndarray]:
        """Simulated values and variances from the first origin; with `designs`, along those regressors."""
        at, scale = self.at, self.at.model.sample.scale
        level, base = (rows[0] for rows in self._regression(horizon))
        if designs:
            level, base = at.level @ designs[0], at.intercepts(designs[1])
        z = self._errors(horizon, n, seed)
        sd = self._simulated(0, base, z)
        y = self._series(sd ** (2 * at.model.exponent), sd * z, np.zeros(n, dtype=int), level)
        return y, (sd * scale) ** 2


def arma_innovations(at: Filter, shocks: np.ndarray) -> np.ndarray:
    """e[t] + sum(ma e[t-j]) along each row, after its first `at.pad` values."""
    total = shocks[:, at.pad :].copy()
    for lag, ma in zip(at.model.ma_lags, at.ma, strict=True):
        total += ma * shocks[:, at.pad - lag : shocks.shape[1] - lag]
    return total


def autoregress(at: Filter, u: np.ndarray) -> np.ndarray:
    """Adds sum(ar u[t-i]) in place along each row, after the values that start it."""
    for t in range(at.model.spec.ar_order, u.shape[1] if len(at.ar) else 0):
        u[:, t] += (u[:, t - at.model.ar_lags] * at.ar).sum(axis=1)
    return u
