"""A fitted ARIMA model."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from reportgen.models.arima.kalman import kalman_filter
from reportgen.models.arima.polynomials import inverse_roots
from reportgen.models.arima.precision import curvature_at, innovation_slopes
from reportgen.models.arima.prediction import differencing, leading, recurse, response
from reportgen.models.arima.problem import (
    SIGNS,
    Problem,
    differenced,
    full_polynomials,
    in_order,
    regressors_for,
    split,
)
from reportgen.models.arima.search import climb
from reportgen.models.arima.spec import ArimaSpec
from reportgen.models.covariance import Curvature
from reportgen.models.distributions import Distribution, Normal
from reportgen.models.fit import Fit
from reportgen.models.forecasts import Forecasts, origins_in
from reportgen.models.inputs import as_regressors, as_series, split_ahead, whole_number
from reportgen.models.optimiser import Optimum

# A search stops a little short of the unit circle. Only an AR root has a true peak between these two moduli.
_NEAR_CIRCLE, _ON_CIRCLE = 0.999, 0.99999


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ArimaFit(Fit):
    """The residuals are one-step prediction errors, whose variance falls to `sigma2` as the sample begins."""

    spec: ArimaSpec
    problem: Problem
    fewest_observations = 30

    @classmethod
    def at_optimum(cls, problem: Problem, spec: ArimaSpec, optimum: Optimum) -> Self:
        n = len(problem.y)
        sigma2 = problem.loglik(optimum.params, spec)[2] / n * problem.scale**2
        fit = cls(
            label=spec.label,
            names=tuple(spec.names),
            values=(*problem.reported(optimum.params, spec).tolist(), float(sigma2)),
            loglik=float(optimum.value - n * np.log(problem.scale)),
            nobs=n,
            converged=optimum.converged,
            status=optimum.status,
            on_bound=tuple(name for name, held in zip(spec.names, optimum.on_bound, strict=False) if held),
            spec=spec,
            problem=problem,
        )
        if parts := fit.on_unit_circle:
            outcome = "converged" if fit.converged else "stopped"
            return replace(fit, status=f"{outcome}, with a root of {' and '.join(parts)} on the unit circle")
        return fit

    @classmethod
    def at_parameters(
        cls, problem: Problem, spec: ArimaSpec, params: Mapping[str, float] | pd.Series
    ) -> Self:
        """Without `sigma2` among the parameters, the variance is the one that fits best."""
        values = ordered(params, spec)
        theta, n = problem.coordinates(values, spec), len(problem.y)
        sigma2 = float(params["sigma2"]) if "sigma2" in params else None
        if sigma2 is not None and not 0 < sigma2 < np.inf:
            raise ValueError(f"sigma2 must be positive, not {sigma2!r}")
        loglik, _, squares = problem.loglik(theta, spec, (sigma2 or 0.0) / problem.scale**2)
        if not np.isfinite(loglik):
            raise ValueError(
                "the AR roots are too near the unit circle for a likelihood: difference the series"
            )
        return cls(
            label=spec.label,
            names=tuple(spec.names),
            values=(*values.tolist(), sigma2 or float(squares / n * problem.scale**2)),
            loglik=float(loglik - n * np.log(problem.scale)),
            nobs=n,
            converged=True,
            status="evaluated at given parameters",
            spec=spec,
            problem=problem,
        )

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any], y: Any, *, mean_x: Any = None) -> Self:
        """The fit that `to_dict` stored, on the same data, without a search."""
        spec = ArimaSpec(**{**stored["spec"], "regressors": tuple(stored["spec"]["regressors"])})
        fit = cls.at_parameters(Problem.of(y, mean_x, spec, to_fit=False), spec, stored["params"])
        if fit.nobs != stored["nobs"] or abs(fit.loglik - stored["loglik"]) > 1e-3:
            raise ValueError("y is not the series that was fitted. For other data, use apply()")
        kept = {key: stored[key] for key in ("loglik", "converged", "status")}
        return replace(fit, on_bound=tuple(stored["on_bound"]), **kept)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"spec": asdict(self.spec) | {"regressors": list(self.spec.regressors)}}

    def apply(self, y: Any, *, mean_x: Any = None) -> Self:
        """The same parameters on other data."""
        return self.at_parameters(Problem.of(y, mean_x, self.spec, to_fit=False), self.spec, self.params)

    def refit(self, y: Any, *, mean_x: Any = None) -> Self:
        """The same model estimated on other data, from these estimates."""
        table = regressors_for(mean_x, as_series(y), self.spec, to_fit=False)
        problem = Problem.of(y, table if self.spec.regressors else None, self.spec)
        start = problem.coordinates(np.array(self.values[:-1]), self.spec)
        return self.at_optimum(problem, self.spec, climb(problem, self.spec, [start]))

    @property
    def sigma2(self) -> float:
        return self.values[-1]

    @property
    def coefficients(self) -> dict[str, np.ndarray]:
        """The coefficients of each polynomial: "ar", "sar", "ma" and "sma"."""
        return split(np.array(self.values[len(self.problem.x) : -1]), self.spec)

    @property
    def inverse_roots(self) -> dict[str, np.ndarray]:
        """By polynomial, largest first. Seasonal ones are those of the polynomial in L^s."""
        return {part: inverse_roots(-SIGNS[part] * values) for part, values in self.coefficients.items()}

    @cached_property
    def on_unit_circle(self) -> tuple[str, ...]:
        """The polynomials that have a root there."""
        limits = {part: _ON_CIRCLE if SIGNS[part] > 0 and self.converged else _NEAR_CIRCLE for part in SIGNS}
        largest = {part: abs(roots[0]) for part, roots in self.inverse_roots.items() if len(roots)}
        return tuple(part for part, modulus in largest.items() if modulus >= limits[part])

    @property
    def usable(self) -> bool:
        """Whether the fit may be chosen: it converged, and is strictly stationary and invertible."""
        return self.converged and not self.on_unit_circle

    @property
    def data(self) -> pd.Series:
        return self.problem.series.copy()

    @property
    def residuals(self) -> pd.Series:
        return pd.Series(self._filtered[0].copy(), index=self.problem.regressors.index, name="residual")

    @property
    def variance(self) -> pd.Series:
        return pd.Series(
            self.sigma2 * self._filtered[1], index=self.problem.regressors.index, name="variance"
        )

    @property
    def distribution(self) -> Distribution:
        return Normal()

    @cached_property
    def curvature(self) -> Curvature:
        return curvature_at(self.problem, self.spec, self._theta, self.sigma2)

    @property
    def residual_gradient(self) -> np.ndarray:
        """The prediction errors' derivatives, scaled as `standardised` is, for Lagrange multiplier tests."""
        return self._gradient.copy()

    def forecasts(
        self,
        y: Any,
        horizon: int,
        *,
        first: int | None = None,
        last: int | None = None,
        seed: int = 1,
        mean_x: Any = None,
    ) -> Forecasts:
        """Forecasts of `y` as given, undifferenced. They are exact, so the seed has no effect.

        From the end of `y`, every later row of `mean_x` is used. From an earlier origin only the next row is,
        since the others were not known then. In a period without a row, a regressor takes its mean.
        """
        spec, series = self.spec, as_series(y)
        horizon = whole_number(horizon, "horizon", 1, 10_000)
        origins = origins_in(series, self.problem.series, first, last)
        if origins[0] < spec.lost - 1:
            raise ValueError(f"the first origin must be at least {spec.lost - 1}, since y is differenced")
        table, later = self._regressors_on(series, mean_x, horizon)
        values, rows = series.to_numpy(), origins + 1 - spec.lost
        means, usual = (
            self._regression(table),
            self._regression(self.problem.regressors.to_numpy().mean(axis=0)[None]),
        )
        expected = np.full((len(rows), horizon), usual)
        expected[:, 0] = np.append(means, usual)[rows]
        if origins[-1] == len(series) - 1:
            expected[-1, : len(later)] = self._regression(later)
        ar, ma = full_polynomials(self.coefficients, spec.period)
        states = kalman_filter(differenced(values, spec) - means, ar, ma)[2]
        ahead = recurse(leading(states[rows], horizon), ar) + expected
        mean = recurse(ahead, -differencing(spec)[1:], values[rows[:, None] + np.arange(spec.lost)])
        psi = response(np.eye(1, horizon), ar, ma, spec)[0]
        return Forecasts(origins, mean, np.full_like(mean, self.sigma2), psi)

    def _regressors_on(self, series: pd.Series, mean_x: Any, horizon: int) -> tuple[np.ndarray, np.ndarray]:
        """The regressors' rows for the differenced `series`, and for up to `horizon` periods after it."""
        problem, spec = self.problem, self.spec
        past, later = split_ahead(mean_x, series.index)
        if past is None and later is not None and len(later) == len(series) - spec.lost:
            past, later = mean_x, None  # without the rows that differencing loses
        if past is None and len(series) == len(problem.series):
            if (
                later is not None
                and len(later) > horizon
                and not isinstance(getattr(mean_x, "index", None), pd.DatetimeIndex)
            ):
                raise ValueError(
                    f"mean_x has {len(later)} rows: give at most {horizon} for the periods ahead, or begin "
                    f"with the {len(series)} of y"
                )
            table, later = problem.regressors, problem.later if mean_x is None else later
        else:
            table = regressors_for(mean_x if past is None else past, series, spec, to_fit=False)
        if later is None:
            return table.to_numpy(), table.to_numpy()[:0]
        later = later[:horizon]
        ahead = as_regressors(later, pd.Series(np.zeros(len(later))), name="mean_x", to_fit=False)
        return table.to_numpy(), in_order(ahead, later, spec).to_numpy()

    def paths(self, horizon: int, n: int, *, seed: int = 1, mean_x: Any = None) -> np.ndarray:
        mean = self.forecasts(self.problem.series, horizon, mean_x=mean_x).mean
        shocks = np.random.default_rng(seed).normal(
            0, np.sqrt(self.sigma2), (whole_number(n, "n", 1), horizon)
        )
        return mean + response(shocks, *full_polynomials(self.coefficients, self.spec.period), self.spec)

    def _bounds(self, ahead: Forecasts, probabilities: np.ndarray, seed: int, **inputs: Any) -> np.ndarray:
        return self._scaled_quantiles(ahead, probabilities)  # a sum of normal shocks is normal

    def _regression(self, rows: np.ndarray) -> np.ndarray:
        total = np.full(len(rows), self.values[0] if self.spec.constant else 0.0)
        for column, coefficient in zip(rows.T, self.values[self.spec.constant :], strict=False):
            total += coefficient * column
        return total

    @cached_property
    def _theta(self) -> np.ndarray:
        return self.problem.coordinates(np.array(self.values[:-1]), self.spec)

    @cached_property
    def _filtered(self) -> tuple[np.ndarray, np.ndarray]:
        errors, variances = self.problem.innovations(self._theta, self.spec)
        return errors * self.problem.scale, variances

    @cached_property
    def _gradient(self) -> np.ndarray:
        # The slope of a standardised error includes that of its variance, times the error itself. A regressor
        # must be known beforehand, so that part is taken out again.
        by_error, by_variance = innovation_slopes(self.problem, self.spec, self._theta)
        errors, variances = self._filtered
        return by_error + 0.5 * (errors / np.sqrt(variances) / self.problem.scale)[:, None] * by_variance


def ordered(params: Mapping[str, float] | pd.Series, spec: ArimaSpec) -> np.ndarray:
    """Every parameter but `sigma2`, in the model's order."""
    names = spec.names[:-1]
    if not isinstance(params, Mapping | pd.Series) or set(params.keys()) - {"sigma2"} != set(names):
        raise ValueError(f"{spec.label} needs parameters by name, exactly these: {', '.join(names)}")
    values = np.array([params[name] for name in names], dtype=float)
    if not np.isfinite(values).all():
        raise ValueError(f"{names[np.argmin(np.isfinite(values))]} is not a finite number")
    return values
