"""A fitted ARMA-GARCH model."""

import math
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from reportgen.models.covariance import Curvature
from reportgen.models.distributions import Distribution
from reportgen.models.fit import Fit
from reportgen.models.forecasts import Forecasts, Measure, origins_in
from reportgen.models.garch import dynamics, limits
from reportgen.models.garch.climb import Peak, climb, polish
from reportgen.models.garch.filtering import Filter
from reportgen.models.garch.forecasting import Outlook
from reportgen.models.garch.model import Model, Sample, derivatives
from reportgen.models.garch.recursion import LAGS, ROUNDING
from reportgen.models.garch.search import search
from reportgen.models.garch.spec import GarchSpec
from reportgen.models.inputs import as_values, whole_number

GIVEN = "evaluated at given parameters"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GarchFit(Fit):
    """`converged` is False for any fit that may not be chosen, and `status` then says why."""

    model: Model
    coordinates: np.ndarray
    information: np.ndarray | None = field(default=None)
    """The optimiser's last curvature, from which `refit` starts."""

    @classmethod
    def at(cls, model: Model, x: np.ndarray, **known: Any) -> "GarchFit":
        """The model at the coordinates `x`."""
        if "values" in known:  # a bound that was reached comes back from the user's units only to rounding
            x = np.where(np.isclose(x, model.lower, rtol=1e-9, atol=1e-14), model.lower, x)
            x = np.where(np.isclose(x, model.upper, rtol=1e-12, atol=0), model.upper, x)
        else:
            known["values"] = tuple(model.reported(x).tolist())
        if "loglik" not in known:
            known["loglik"] = model.objective(x, False)[0]
        bound = model.on_bound(x, (x == model.lower) | (x == model.upper))
        return cls(
            label=model.spec.label, names=model.names, nobs=model.sample.nobs, on_bound=bound, model=model,
            coordinates=x, **known,
        )  # fmt: skip

    @classmethod
    def of(cls, peak: Peak) -> "GarchFit":
        optimum = polish(peak).optimum
        status = peak.fault or "converged" + limits.remarks(peak.model, optimum.params)
        fit = cls.at(
            peak.model, optimum.params, loglik=float(optimum.value), converged=peak.fault is None,
            status=status, information=optimum.information,
        )  # fmt: skip
        absurdity = fit._filter.absurdity() if fit.converged else None
        return replace(fit, converged=False, status=absurdity) if absurdity else fit

    @classmethod
    def given(cls, model: Model, params: Mapping[str, float] | pd.Series, **known: Any) -> "GarchFit":
        """The model at parameters in the user's units."""
        known = {"converged": True, "status": GIVEN, **known}
        x = model.coordinates(params)
        fit = cls.at(model, x, values=tuple(float(params[name]) for name in model.names), **known)
        if fit.converged and fit.loglik == -math.inf:
            raise ValueError(
                "the likelihood does not exist at these parameters: a variance is not positive and finite, "
                "or the moving average is not invertible"
            )
        return fit

    @classmethod
    def from_dict(
        cls, stored: Mapping[str, Any], y: Any, *, mean_x: Any = None, variance_x: Any = None
    ) -> "GarchFit":
        """The fit that `to_dict` stored, on the same data."""
        model = Model(GarchSpec.of(**stored["spec"]), Sample(y, mean_x, variance_x, stored["skip"]))
        fit = cls.given(model, stored["params"], converged=stored["converged"], status=stored["status"])
        if fit.nobs != stored["nobs"] or (fit.converged and abs(fit.loglik - stored["loglik"]) > 0.5):
            raise ValueError(
                f"these are not the data that {fit.label} was fitted to: for others, use apply()"
            )
        return replace(fit, on_bound=tuple(stored["on_bound"]))

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"spec": asdict(self.spec), "skip": self.model.sample.skip}

    @property
    def spec(self) -> GarchSpec:
        return self.model.spec

    @property
    def usable(self) -> bool:
        """Whether the fit converged to a point whose filter is invertible."""
        return self.converged and (self.status != GIVEN or self._filter.fault() is None)

    @property
    def nparams(self) -> int:
        return int((self.model.lower < self.model.upper).sum())

    @property
    def data(self) -> pd.Series:
        sample = self.model.sample
        return pd.Series(sample.values, index=sample.index, name=sample.name, copy=True)

    @cached_property
    def _filter(self) -> Filter:
        return Filter(self.model, self.coordinates)

    def _dated(self, values: np.ndarray, name: str) -> pd.Series:
        return pd.Series(values, index=self.model.sample.index[-self.nobs :], name=name)

    @property
    def residuals(self) -> pd.Series:
        return self._dated(self.model.sample.scale * self._filter.own.shocks[-self.nobs :], "residual")

    @property
    def variance(self) -> pd.Series:
        scaled = np.exp(self._filter.log_variance(self._filter.own.state[2, LAGS:]))
        return self._dated(self.model.sample.scale**2 * scaled, "variance")

    @property
    def distribution(self) -> Distribution:
        return self._filter.distribution

    @cached_property
    def curvature(self) -> Curvature:
        model, x = self.model, self.coordinates
        power = self._filter.power
        rough = model.spec.errors.kinked or power < 1.5
        kinked = np.arange(len(x)) < model.mean.stop * rough  # only the mean moves a shock across zero
        nearest = np.abs(self._filter.own.shocks[-self.nobs :]).min() if kinked.any() else math.inf
        if 0 < power < 1 and model.spec.constant and nearest < 1e-6:
            x = x + 1e-3 * np.eye(len(x))[0]  # off the cusp, where one observation's score is unbounded
        elif nearest < ROUNDING:
            x = x + 10 * ROUNDING * np.eye(len(x))[0]  # on a kink, rounding would choose that shock's sign
        jacobian = self._jacobian * np.array([name not in self.on_bound for name in self.names])[:, None]
        return Curvature(model.objective, x, self._free, jacobian, kinked, limits.binding_rows(model, x))

    @property
    def _free(self) -> np.ndarray:
        return (self.coordinates != self.model.lower) & (self.coordinates != self.model.upper)

    @cached_property
    def _jacobian(self) -> np.ndarray:
        return derivatives(self.model.reported, self.coordinates)

    @cached_property
    def _by_observation(self) -> np.ndarray:
        # A coordinate on its bound has no part in the others' derivatives, and its own may not be finite.
        jacobian = self._jacobian * self._free
        rows = np.linalg.norm(jacobian, axis=1, keepdims=True).clip(min=1e-300)
        model, x, sides = self.model, self.coordinates, [0.0]
        if (
            model.kinked
            and model.family.logarithmic
            and np.abs(self._filter.own.shocks[-self.nobs :]).min() < ROUNDING
        ):
            sides = [-10 * ROUNDING, 10 * ROUNDING]  # on a kink, rounding would choose the sign of that shock
        slopes = sum(model.by_observation(x + side * np.eye(len(x))[0]) for side in sides) / len(sides)
        return slopes @ np.linalg.pinv(jacobian / rows) / rows.T

    @property
    def scores(self) -> pd.DataFrame:
        """Each observation's derivatives of the log-likelihood, a column a parameter."""
        return pd.DataFrame(self._by_observation[0], index=self.residuals.index, columns=self.names)

    @property
    def variance_gradient(self) -> pd.DataFrame:
        """The derivatives of each log variance."""
        return pd.DataFrame(self._by_observation[1], index=self.residuals.index, columns=self.names)

    @cached_property
    def persistence(self) -> float:
        """The sum of the autoregressive coefficients of the variance equation; rho in component GARCH."""
        return dynamics.persistence(self.model, self.coordinates)

    @property
    def long_memory(self) -> bool:
        """Whether a shock's effect fades as a power of the lag. There is then no half-life."""
        family = self.model.family
        return (
            family.long_memory
            and self.persistence == 1
            and not family.degenerate(self.coordinates[self.model.own])
        )

    @cached_property
    def half_life(self) -> float | None:
        """The periods in which the slowest part of a shock halves; None if it never does."""
        life = dynamics.half_life(dynamics.largest_root(self.model, self.coordinates))
        return None if math.inf in (life, dynamics.half_life(self.persistence)) else life

    def persistence_error(self, errors: str = "robust") -> float:
        """The standard error of the persistence, by the delta method. NaN if it has none."""
        return self._error_of(dynamics.persistence, errors)

    def half_life_interval(self, level: float = 0.95, errors: str = "robust") -> tuple[float, float] | None:
        """The half-lives at the ends of a normal interval for the rate at which a shock fades.

        An end is infinite where that rate is 1 or more: shocks then cannot be told from permanent ones. The
        result is None if the rate has no standard error.
        """
        if not 0 < level < 1:
            raise ValueError(f"level must lie between 0 and 1, not {level!r}")
        reach = ndtri((1 + level) / 2) * self._error_of(dynamics.largest_root, errors)
        rate = dynamics.largest_root(self.model, self.coordinates)
        return (
            None
            if math.isnan(reach)
            else (dynamics.half_life(rate - reach), dynamics.half_life(rate + reach))
        )

    def _error_of(self, function: Callable[[Model, np.ndarray], float], errors: str) -> float:
        model, x = self.model, self.coordinates
        slopes = np.zeros((1, len(x)))
        for i in np.flatnonzero(self._free):
            step = min(1e-6, (x[i] - model.lower[i]) / 2, (model.upper[i] - x[i]) / 2) * np.eye(len(x))[i]
            slopes[0, i] = (function(model, x + step) - function(model, x - step)) / (2 * step[i])
        slopes[np.abs(slopes) < 1e-8] = 0.0  # rounding, which must not bring in an undetermined parameter
        return math.sqrt(replace(self.curvature, jacobian=slopes).covariance(errors)[0, 0])

    @property
    def variance_measure(self) -> Measure:
        """What a forecast of the variance beyond one step is: its "mean", or its "geometric_mean"."""
        return dynamics.variance_measure(self._filter)

    @cached_property
    def long_run_variance(self) -> float | None:
        """The unconditional variance of the shocks; None if they have none."""
        scaled = None if self.half_life is None else dynamics.long_run_variance(self._filter)
        return None if scaled is None else float(scaled * self.model.sample.scale**2)

    def news_impact(self, shocks: ArrayLike) -> np.ndarray:
        """The next variance after each shock, with earlier variances at the sample's (Engle and Ng, 1993)."""
        scale = self.model.sample.scale
        return scale**2 * dynamics.news_impact(self._filter, np.asarray(shocks, dtype=float) / scale)

    def constant_variance(self) -> "GarchFit":
        """The same mean equation and distribution, estimated with a constant variance."""
        spec = replace(
            self.spec, family="arch", p=1, o=0, q=0, in_mean=None, constraints="positive", least_delta=None
        )
        model = Model(spec, self.model.sample)
        model.upper[model.own.stop - 1] = 0.0
        mean = self.coordinates[: model.mean.stop]
        rest = np.r_[
            1.0, 0.0, np.zeros(len(model.sample.variance_x.names)), self.coordinates[self.model.shape]
        ]
        starts = [np.r_[each, rest] for each in (mean, 0 * mean)]
        peak = max((climb(model, start) for start in starts), key=lambda peak: peak.optimum.value)
        return replace(self.of(peak), label=f"Constant variance-{spec.errors.label}")

    def _on(self, y: Any, mean_x: Any, variance_x: Any) -> Model:
        return Model(self.spec, Sample(y, mean_x, variance_x, self.model.sample.skip))

    def apply(self, y: Any, *, mean_x: Any = None, variance_x: Any = None) -> "GarchFit":
        """The same parameters on other data."""
        return self.given(self._on(y, mean_x, variance_x), dict(zip(self.names, self.values, strict=True)))

    def refit(self, y: Any, *, mean_x: Any = None, variance_x: Any = None) -> "GarchFit":
        """The same model estimated on other data, starting from this fit."""
        model = self._on(y, mean_x, variance_x)
        start = model.coordinates(dict(zip(self.names, self.values, strict=True)))
        if model.kinked:
            # This fit may lie on a kink, where rounding decides both the score and the last curvature.
            start[model.mean] = np.rint(start[model.mean] * 2**20) / 2**20
        peak = climb(model, start, None if model.kinked else self.information)
        return self.of(search(model, given=[start]) if peak.fault else peak)

    def forecasts(
        self, y: Any, horizon: int, *, first: int | None = None, last: int | None = None, seed: int = 1,
        mean_x: Any = None, variance_x: Any = None,
    ) -> Forecasts:  # fmt: skip
        """From the end of `y`, every later row of a regressor is used. From an earlier origin only the next
        row is, since the others were not known then. In a period without a row, a regressor takes its mean.
        """
        values, index = as_values(y)
        origins = origins_in(values, self.model.sample.values, first, last)
        horizon = whole_number(horizon, "horizon", 1, 10_000)
        return Outlook(self._filter, values, index, origins, mean_x, variance_x).forecasts(horizon, seed)

    def _outlook(self, mean_x: Any = None, variance_x: Any = None) -> Outlook:
        sample, end = self.model.sample, np.array([len(self.model.sample.y) - 1])
        return Outlook(self._filter, sample.values, sample.index, end, mean_x, variance_x)

    def paths(
        self, horizon: int, n: int, *, seed: int = 1, mean_x: Any = None, variance_x: Any = None
    ) -> np.ndarray:
        sizes = whole_number(horizon, "horizon", 1), whole_number(n, "n", 1)
        return self._outlook(mean_x, variance_x).paths(*sizes, seed)[0]

    def simulate(
        self, n: int, *, seed: int = 1, burn: int = 500, mean_x: Any = None, variance_x: Any = None
    ) -> pd.DataFrame:
        """A new series `y` from this model, with its `variance`. The first `burn` values are discarded.

        Regressors have `n` rows. Without them, and during the burn-in, they stand at their means.
        """
        n, burn, sample = whole_number(n, "n", 1), whole_number(burn, "burn"), self.model.sample
        rows, designs = pd.RangeIndex(n), []
        for known, x, name in (
            (sample.mean_x, mean_x, "mean_x"),
            (sample.variance_x, variance_x, "variance_x"),
        ):
            values = np.repeat(known.centre[:, None], burn + n, axis=1)
            if x is not None:
                values[:, burn:] = known.read(x, rows, name)
            designs.append(known.design(values))
        y, variance = self._outlook().paths(burn + n, 1, seed, designs)
        if not (np.isfinite(y).all() and variance.max() < 1e43 * sample.scale**2):
            raise ValueError(f"at these parameters {self.label} explodes, so it cannot be simulated this far")
        return pd.DataFrame({"y": y[0, burn:], "variance": variance[0, burn:]})
