"""The posterior of any family whose recursion `filtering.py` runs, under any distribution.

Each prior is on a coordinate of the family's own box, for standardised data. The sampler's coordinates are
these, smoothly bent at each bound by log(1 + exp(u)). Away from a bound that map is linear, so the narrow
ridge between omega, alpha and beta stays straight.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from scipy.special import log_expit

from reportgen.models.bayes.filtering import Filter
from reportgen.models.bayes.mixture import Mixture
from reportgen.models.bayes.priors import Prior, Priors, Uncut, Uniform
from reportgen.models.optimiser import maximise

STANDARD_OMEGA = "standard_omega"
"""The constant of the recursion for data of mean square 1, with any regressors at their means."""
_SLOPE_STEP, _CURVE_STEP = 1e-4, 2e-2
# However flat the posterior is at a point, no direction is given a variance above 1 over this.
_LEAST_CURVATURE = 0.02
# The values of beta at which the ridge is probed, and how far below the mode a point on it may lie.
_RIDGE, _RIDGE_DEPTH = (0.1, 0.35, 0.6, 0.75, 0.85, 0.92), 20.0


def coordinate_priors(model: Filter, priors: Priors) -> list[tuple[str | None, Prior]]:
    """The name and prior of each coordinate. A regressor's, or a share of some total, has no name."""
    family, omega = model.family, priors.omega
    assert omega is not None
    p, o, _ = family.orders
    names: list[str | None] = [STANDARD_OMEGA, *family.names[1:]]
    normals = [omega, *[priors.alpha] * (p + o), *[priors.beta] * family.q]
    found: list[Prior]
    if family.logarithmic:
        found = [Uncut(each.mean, each.variance) for each in normals]
        found[1] = priors.alpha  # below zero, the filter would not forget its start (Wintenberger, 2013)
        found[1 + p : 1 + p + o] = [Uncut(0.0, priors.alpha.variance)] * o
    elif family.linear:
        found = [*normals, *(Uniform(*bounds) for bounds in family.bounds(True)[len(normals) :])]
        for i in range(1, 1 + o):
            own = (f"alpha{i}", f"alpha{i}+gamma{i}") if family.models_variance else (f"rise{i}", f"fall{i}")
            names[i], names[i + p] = own
    else:
        found = [omega, *(Uniform(*bounds) for bounds in family.bounds(True)[1:])]
        probe = np.linspace(0.2, 0.8, len(found))
        names = [
            name if same else None for name, same in zip(names, family.reported(probe) == probe, strict=True)
        ]
    shape = priors.of_shape(model.errors)
    return [*zip(names, found, strict=True), *[(None, Uncut())] * len(model.x), *shape.items()]


@dataclass(frozen=True, eq=False)
class GeneralTarget:
    """Values run down the rows: the family's box, the regressors' coefficients, then the shape."""

    model: Filter
    priors: tuple[Prior, ...]
    scales: np.ndarray
    """Roughly, the posterior spread of each value. Zero for one that is sampled in logarithms."""
    stationary: bool

    @classmethod
    def around(cls, model: Filter, priors: tuple[Prior, ...], values: np.ndarray, stationary: bool) -> Self:
        scales = np.full(len(values), 0.5 / math.sqrt(len(model.y)))
        if not model.family.logarithmic:
            scales[0] = 0.3 * max(values[0], 1e-3 * np.median(model.y**2), 1e-12)
        scales[[isinstance(prior, Uniform) and prior.support[1] > 1 for prior in priors]] *= 10
        scales[[prior.skewed for prior in priors]] = 0.0
        return cls(model, priors, scales, stationary)

    @cached_property
    def _parts(self) -> tuple[slice, slice, slice]:
        own = len(self.model.family.names)
        return slice(own), slice(own, own + len(self.model.x)), slice(own + len(self.model.x), None)

    def values(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The values (columns) at `points` (rows), and the log prior density of each point."""
        values, density = np.empty(points.shape[::-1]), np.zeros(len(points))
        for value, u, prior, scale in zip(values, points.T, self.priors, self.scales, strict=True):
            low, high = prior.support
            if not scale:
                value[:], slope = low + np.exp(u.clip(-30, 30)), u
            elif math.isfinite(low):
                width = (high - low) / scale
                value[:] = low + scale * (np.logaddexp(0, u) - np.logaddexp(0, u - width))
                slope = log_expit(u) + log_expit(width - u)
            else:
                value[:], slope = scale * u, 0.0 * u
            density += prior.log_pdf(value) + slope
        return values, density

    def point(self, values: np.ndarray) -> np.ndarray:
        """A point near `values`, a little inside any bound."""
        point = []
        for value, prior, scale in zip(values, self.priors, self.scales, strict=True):
            low, high = prior.support
            if not scale:
                point.append(math.log(np.clip(value - low, 0.05, 100.0)))
            elif math.isfinite(low):
                u = (value - low) / scale
                point.append(u if 2 < u < (high - low) / scale - 2 else _unbent(u, (high - low) / scale))
            else:
                point.append(value / scale)
        return np.array(point)

    def recursion(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The coefficients that `Filter` takes, and the shape of the distribution."""
        family, (own, regressors, shape) = self.model.family, self._parts
        lags = family.coefficients(values[own])
        power = lags[-1] if family.free_power else np.full(values.shape[1], family.power)
        return np.vstack([lags[: 1 + sum(family.orders)], values[regressors], power]), values[shape]

    def __call__(self, points: np.ndarray) -> np.ndarray:
        """The log posterior at each row of `points`, up to a constant."""
        values, density = self.values(points)
        coefficients, shape = self.recursion(values)
        if self.stationary:
            density[self.model.memory(coefficients, shape).sum(axis=0) >= 1] = -np.inf
        return density + self.model.log_likelihoods(coefficients, shape)

    def reported(self, values: np.ndarray, unit: float, x: pd.DataFrame) -> np.ndarray:
        """The parameters as `fit_garch` reports them, for data of variance `unit` and the regressors `x`."""
        family, (own, regressors, shape) = self.model.family, self._parts
        params, coefficients = np.array(family.reported(values[own])), self.recursion(values)[0]
        slopes = values[regressors] / x.std(ddof=0).to_numpy()[:, None]
        params[0] -= x.mean().to_numpy() @ slopes * family.omega_per_constant(params)
        if family.logarithmic:
            params[0] += (1 - self.model.lag_weights(coefficients)[2].sum(axis=0)) * math.log(unit)
        size = unit ** (coefficients[-1] / 2)
        return np.vstack([params[0] * size, params[1:], slopes * size, values[shape]])

    def _height_and_slopes(
        self, point: np.ndarray, curved: bool
    ) -> tuple[float, np.ndarray, np.ndarray | None]:
        """By differences, which cost about one pass since they are evaluated side by side."""
        moves = _SLOPE_STEP * np.eye(len(point))
        heights = self(point + np.vstack([0 * point, moves, -moves]))
        if not (np.abs(heights) < 1e100).all():
            return -math.inf, 0 * point, np.eye(len(point))
        ahead, behind = heights[1:].reshape(2, -1)
        return (
            float(heights[0]),
            (ahead - behind) / (2 * _SLOPE_STEP),
            self._curvature(point) if curved else None,
        )

    def _curvature(self, point: np.ndarray) -> np.ndarray:
        """A positive definite stand-in for minus the Hessian."""
        d = len(point)
        for step in _CURVE_STEP * 0.1 ** np.arange(3):
            across, down = step * np.eye(d)[None], step * np.eye(d)[:, None]
            corners = np.stack([across + down, -across - down, across - down, down - across])
            heights = self(point + corners.reshape(-1, d)).reshape(4, d, d)
            if (np.abs(heights) < 1e100).all():
                sizes, axes = np.linalg.eigh(
                    (heights[2:].sum(axis=0) - heights[:2].sum(axis=0)) / (4 * step**2)
                )
                return (axes * np.maximum(np.abs(sizes), _LEAST_CURVATURE)) @ axes.T
        return np.eye(d)

    def _component(self, point: np.ndarray, height: float) -> tuple[np.ndarray, np.ndarray, float]:
        information = self._curvature(point)
        return point, np.linalg.inv(information), height - 0.5 * np.linalg.slogdet(information)[1]

    def _typical(self, alpha: float, beta: float, shape: np.ndarray) -> np.ndarray:
        """The values of a model of the family that is like GARCH(1,1) with these coefficients."""
        family = self.model.family
        weights = np.zeros((3, max(*family.orders, 3)))
        weights[0, : family.p], weights[2, : family.q] = alpha / family.p, beta / max(family.q, 1)
        return np.r_[family.guess(weights, np.mean(self.model.y**2)), np.zeros(len(self.model.x)), shape]

    def locate(self, peak: np.ndarray) -> tuple[Mixture, int]:
        """A first proposal, given the values at the likelihood's `peak`, and the likelihood passes spent.

        It has a component at each mode. Where shocks have little effect, beta is hardly identified and the
        posterior is a long ridge of changing width, so it also has one at each high point along that ridge.
        """
        parts, passes, d = [], 0, len(peak)
        for start in (peak, self._typical(0.1, 0.8, np.array(self.model.errors.start))):
            mode = maximise(self._height_and_slopes, self.point(start), tolerance=5e-3, max_passes=60)
            passes += mode.passes * (1 + 2 * d) + 4 * d**2
            if math.isfinite(mode.value):
                parts.append(self._component(mode.params, mode.value))
        highest = self(np.array([part[0] for part in parts])).max() if parts else -math.inf
        ridge = np.array([self.point(self._typical(0.04, beta, peak[self._parts[2]])) for beta in _RIDGE])
        for point, height in zip(ridge, self(ridge), strict=True):
            if height > highest - _RIDGE_DEPTH:
                parts.append(self._component(point, height))
        return Mixture.at_modes(parts), passes + len(ridge) + 4 * d**2 * len(parts)


def _unbent(value: float, width: float) -> float:
    """The u at which log(1 + exp(u)) - log(1 + exp(u - width)) is `value`, once that is clear of its ends."""
    value = min(max(value, 0.1), width - 0.1)
    return value + math.log(math.expm1(-value) / math.expm1(value - width))


def standard_values(model: Filter, params: pd.Series, unit: float, x: pd.DataFrame) -> np.ndarray:
    """The inverse of `GeneralTarget.reported`, for one set of parameters."""
    family, own = model.family, params[model.family.names].to_numpy(dtype=float, copy=True)
    size = unit ** ((own[-1] if family.free_power else family.power) / 2)
    slopes = params[list(x)].to_numpy(dtype=float) / size
    own[0] = own[0] / size + x.mean().to_numpy() @ slopes * family.omega_per_constant(own)
    if family.logarithmic:
        own[0] -= (1 - own[len(own) - family.q :].sum()) * math.log(unit)
    shape = params[list(model.errors.parameters)]
    return np.r_[family.from_reported(own), slopes * x.std(ddof=0).to_numpy(), shape].astype(float)
