"""A model on its data: the scaling, the optimiser's objective, and the way back to the user's units."""

import math
from collections.abc import Callable, Mapping
from copy import copy as shallow_copy
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from reportgen.models.distributions import Distribution
from reportgen.models.garch.derivatives import AR, BETA, IN_MEAN, LEVEL, MA
from reportgen.models.garch.engines import DistributedLag, FewLags
from reportgen.models.garch.layout import layout_of
from reportgen.models.garch.mean import residuals
from reportgen.models.garch.recursion import LOG
from reportgen.models.garch.spec import GarchSpec
from reportgen.models.inputs import as_regressors, as_values, whole_number, without_last_digits
from reportgen.models.vectors import all_finite, cross_products

Theta = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]


@dataclass(frozen=True, eq=False)
class Regressors:
    """Regressors, centred and scaled on the sample."""

    names: tuple[str, ...]
    values: np.ndarray
    """A row a regressor, in the user's units."""
    centre: np.ndarray
    spread: np.ndarray

    @classmethod
    def of(cls, x: Any, index: pd.Index, name: str) -> "Regressors":
        if x is None:
            return cls((), np.empty((0, len(index))), np.empty(0), np.empty(0))
        table = as_regressors(x, pd.Series(0.0, index), name=name)
        values = table.to_numpy().T
        return cls(tuple(table.columns), values, values.mean(axis=1), values.std(axis=1))

    def read(self, x: Any, index: pd.Index, name: str) -> np.ndarray:
        """Other values of the same regressors, on the dates in `index`. Plain arrays are taken in order."""
        table = as_regressors(x, pd.Series(0.0, index), name=name, to_fit=False)
        if set(table.columns) == set(self.names):
            return table[list(self.names)].to_numpy().T
        if table.shape[1] == len(self.names) and not isinstance(x, pd.DataFrame | pd.Series):
            return table.to_numpy().T
        raise ValueError(f"the columns of {name} must be those of the fit: {', '.join(self.names) or 'none'}")

    def design(self, values: np.ndarray) -> np.ndarray:
        """A row of ones above the scaled `values`."""
        design = np.empty((1 + len(values), values.shape[1]))
        design[0] = 1.0
        if len(values):
            design[1:] = (values - self.centre[:, None]) / self.spread[:, None]
        return design


class Sample:
    """The data of a fit, which every model of a grid shares. Inside, the series has unit variance."""

    def __init__(self, y: Any, mean_x: Any = None, variance_x: Any = None, skip: int = 0) -> None:
        values, self.index = as_values(y, at_least=10)
        self.values, self.name = values, getattr(y, "name", None)
        self.skip = whole_number(skip, "skip")
        self.nobs = len(values) - skip
        self.mean_x = Regressors.of(mean_x, self.index, "mean_x")
        self.variance_x = Regressors.of(variance_x, self.index, "variance_x")
        if not 1e-60 < max(values.max(), -values.min()) < 1e60:
            raise ValueError("y is too large or too small for its variance to be computed: rescale it")
        self.centre = float(values.sum()) / len(values)
        self.y = values - self.centre
        self.scale = math.sqrt(np.square(self.y).sum() / len(values))
        self.y /= self.scale
        self.mean_design = self.mean_x.design(self.mean_x.values)
        self.variance_design = self.variance_x.design(self.variance_x.values[:, skip:])
        self.zero_mu = np.r_[-self.centre / self.scale, self.mean_x.centre / self.mean_x.spread]
        """The scaled intercept at which the user's mu is 0, and its slope by each scaled coefficient."""

    def rounded(self) -> "Sample":
        """A copy in standard units, on which a search takes the same steps whatever the user's units."""
        copy = shallow_copy(self)
        copy.scale = 1.0
        copy.y, copy.mean_design, copy.variance_design, copy.zero_mu = without_last_digits(
            self.y, self.mean_design, self.variance_design, self.zero_mu
        )
        return copy


def derivatives(function: Callable[[np.ndarray], np.ndarray], x: np.ndarray) -> np.ndarray:
    """The Jacobian by complex steps, which is exact to rounding (Squire and Trapp, 1998)."""
    return function(x[:, None] + 1e-30j * np.eye(len(x))).imag * 1e30


def _with_zero_mu(theta_of: Theta, sample: Sample, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    theta, chain = theta_of(x)
    chain, slopes = chain.copy(), sample.zero_mu[1:]
    theta[0], chain[0, : len(slopes)] = sample.zero_mu[0] + slopes @ x[: len(slopes)], slopes
    return theta, chain


class Model:
    """A layout of coordinates on a sample. One thread at a time may search it."""

    def __init__(self, spec: GarchSpec, sample: Sample) -> None:
        layout = layout_of(spec, sample.mean_x.names, sample.variance_x.names)
        self.spec, self.sample, self.family = spec, sample, spec.variance
        self.theta = layout.theta if spec.constant else partial(_with_zero_mu, layout.theta, sample)
        self.names, self.cuts, self.inverted = layout.names, layout.cuts, layout.inverted
        self.mean, self.own, self.drivers, self.shape = layout.mean, layout.own, layout.drivers, layout.shape
        self.lower, self.upper = layout.lower.copy(), layout.upper.copy()
        self.ar_lags, self.ma_lags = layout.ar_lags, layout.ma_lags
        if sample.skip < spec.ar_order:
            raise ValueError(f"skip must be at least the longest autoregressive lag, {spec.ar_order}")
        least = max(len(self.names) + 5, spec.arma[1] + spec.seasonal[1] * spec.seasonal[2] + 1)
        if sample.nobs < least:
            raise ValueError(
                f"y is too short: it has {len(sample.y)} observations, and {spec.label} with this mean "
                f"equation needs {least + sample.skip}"
            )
        self._slopes = slice(spec.constant, spec.constant + len(sample.mean_x.names))
        self.exponent = 0.5 if spec.in_mean == "sd" else 1.0
        self.kinked = bool(self.mean.stop) and (spec.errors.kinked or self.family.power != 2)
        """Whether the likelihood is rough wherever a shock is zero."""
        self.power_at = self.own.stop - 1
        """Where delta is, in a family that estimates it."""
        self.limits_intercept = bool(sample.variance_x.names) and self.lower[self.own.start] > 0
        self.growth = np.array([-np.inf])
        """An EGARCH filter's Lyapunov exponent at the last point evaluated."""
        self.engine = (DistributedLag if self.family.distributed else FewLags)(self)
        self._offset = sample.nobs * math.log(sample.scale)

    def objective(self, x: np.ndarray, outer: bool) -> tuple[float, np.ndarray, np.ndarray | None]:
        theta, chain = self.theta(x)
        value, score, each = self.engine.log_likelihood(theta, int(outer))
        value -= self._offset
        if not (abs(value) < 1e100 and all_finite(score)):
            return -np.inf, np.zeros(len(x)), np.eye(len(x))
        return value, score.dot(chain), chain.T @ cross_products(each[0]) @ chain if outer else None

    def by_observation(self, x: np.ndarray) -> np.ndarray:
        """The scores and the derivatives of log h by the coordinates, each with a row an observation."""
        theta, chain = self.theta(x)
        value, _, each = self.engine.log_likelihood(theta, 2)
        each = each if value > -np.inf else np.full((2, len(theta), self.sample.nobs), np.nan)
        return each.transpose(0, 2, 1) @ chain

    def residuals(
        self, theta: np.ndarray, slopes: int = 0, price: float = 0.0
    ) -> tuple[np.ndarray, np.ndarray]:
        """u and the rows of `mean.residuals`, with the derivatives by the first `slopes` of `theta`."""
        cuts, sample = self.cuts, self.sample
        out = np.empty((1 + slopes, int(self.ma_lags.max(initial=0)) + sample.nobs))
        u, _ = residuals(
            sample.y, sample.mean_design, theta[: cuts[LEVEL]], self.ar_lags, theta[cuts[LEVEL] : cuts[AR]],
            self.ma_lags, theta[cuts[AR] : cuts[MA]], price, self.spec.presample == "backcast", out,
        )  # fmt: skip
        return u, out

    def shocks(self, x: np.ndarray, *, every_slope: bool = False) -> np.ndarray:
        """The residuals without any in-mean term, above their derivatives by mu or by all of the mean."""
        (theta, chain), slopes = self.theta(x), self.cuts[IN_MEAN] if every_slope else 1
        out = self.residuals(theta, slopes)[1]
        if every_slope:
            out = np.vstack([out[0], chain[:slopes, self.mean].T @ out[1:]])
        return out[:, -self.sample.nobs :]

    def recursion(self, x: np.ndarray) -> tuple[float, np.ndarray, float]:
        """omega (at the mean of any regressors), the weights of the lags, and the power."""
        return self.recursion_at(self.theta(x)[0])

    def recursion_at(self, theta: np.ndarray) -> tuple[float, np.ndarray, float]:
        power = theta[self.cuts[BETA]] if self.family.free_power else self.family.power
        return theta[self.cuts[IN_MEAN]], self.engine.weights(theta), power

    def distribution(self, x: np.ndarray) -> Distribution:
        return self.spec.errors(tuple(self.reshaped(x[self.shape]).tolist()))

    def reshaped(self, shape: np.ndarray) -> np.ndarray:
        """The distribution's parameters from its coordinates, or the other way."""
        return np.array([1 / shape[0], *shape[1:]]) if self.inverted else shape

    @cached_property
    def _reported_own(self) -> slice:
        return slice(self.own.start, self.own.start + len(self.family.names))

    def _units(self, own: np.ndarray) -> tuple[Any, Any, Any]:
        """The user's unit of v, what the scale adds to omega, and omega per unit of the constant."""
        scale, family = self.sample.scale, self.family
        if family.power == LOG:
            return 1.0, 2 * math.log(scale) * (1 - own[1 + family.p + family.o :].sum(axis=0)), 1.0
        through = family.omega_per_constant(own)
        return scale ** (own[-1] if family.free_power else family.power), 0.0, through

    def reported(self, x: np.ndarray) -> np.ndarray:
        """The parameters in the user's units."""
        sample, mean, own = self.sample, x[self.mean].copy(), self.family.reported(x[self.own]).copy()
        slopes = self._slopes
        mean[slopes] = (mean[slopes].T * sample.scale / sample.mean_x.spread).T
        if self.spec.constant:
            mean[0] = sample.centre + sample.scale * mean[0] - sample.mean_x.centre @ mean[slopes]
        if self.spec.in_mean == "variance":
            mean[-1] /= sample.scale
        unit, shift, through = self._units(own)
        drivers = (x[self.drivers].T / sample.variance_x.spread).T * unit
        own[0] = own[0] * unit + shift - through * (sample.variance_x.centre @ drivers)
        return np.concatenate([mean, own, drivers, self.reshaped(x[self.shape])])

    def coordinates(self, params: Mapping[str, float] | pd.Series) -> np.ndarray:
        """The inverse of `reported`."""
        if not isinstance(params, Mapping | pd.Series):
            raise ValueError(f"give the parameters by name, as a dict or a Series: {', '.join(self.names)}")
        if odd := sorted(map(str, set(params.keys()) ^ set(self.names))):
            raise ValueError(
                f"the parameters of this model are {', '.join(self.names)}; check {', '.join(odd)}"
            )
        values, sample = np.array([params[name] for name in self.names], dtype=float), self.sample
        if not np.isfinite(values).all():
            raise ValueError("every parameter must be a finite number")
        mean, own, rest = values[self.mean], values[self._reported_own], values[self._reported_own.stop :]
        drivers, shape = rest[: len(sample.variance_x.names)], rest[len(sample.variance_x.names) :]
        if len(shape) and (shape[0] <= 2 * self.inverted or any(abs(skew) >= 1 for skew in shape[1:])):
            raise ValueError("nu must exceed 2 for a t and 0 for a GED, and skew must lie between -1 and 1")
        self.family.check_reported(own)
        slopes = self._slopes
        if self.spec.constant:
            mean[0] = (mean[0] + sample.mean_x.centre @ mean[slopes] - sample.centre) / sample.scale
        mean[slopes] *= sample.mean_x.spread / sample.scale
        if self.spec.in_mean == "variance":
            mean[-1] *= sample.scale
        unit, shift, through = self._units(own)
        own[0] = (own[0] - shift + through * (sample.variance_x.centre @ drivers)) / unit
        drivers = drivers * sample.variance_x.spread / unit
        return np.concatenate([mean, self.family.from_reported(own), drivers, self.reshaped(shape)])

    def on_bound(self, x: np.ndarray, bound: np.ndarray) -> tuple[str, ...]:
        own = self.family.at_bounds(bound[self.own], x[self.own])
        marks = [*bound[self.mean], *own, *bound[self.own.stop :]]
        return tuple(name for name, mark in zip(self.names, marks, strict=True) if mark)
