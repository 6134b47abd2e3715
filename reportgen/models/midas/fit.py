"""A fitted GARCH-MIDAS model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from reportgen.models.covariance import Curvature
from reportgen.models.distributions import Distribution
from reportgen.models.fit import Fit
from reportgen.models.forecasts import Forecasts, origins_in
from reportgen.models.inputs import as_series, whole_number
from reportgen.models.midas.alignment import align
from reportgen.models.midas.drivers import AnyDriver, Array, Positions
from reportgen.models.midas.effects import Effect, effect_of
from reportgen.models.midas.likelihood import Point
from reportgen.models.midas.sample import Sample
from reportgen.models.midas.search import climb, search, settle
from reportgen.models.midas.spec import MidasSpec
from reportgen.models.optimiser import Optimum

Drivers = AnyDriver | Sequence[AnyDriver]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MidasFit(Fit):
    """With several drivers the long-run parameters are named `theta:<driver>`, `w2:<driver>`."""

    _sample: Sample
    _information: Array | None = None

    @classmethod
    def at_optimum(cls, sample: Sample, optimum: Optimum) -> Self:
        spec, optimum = sample.spec, settle(sample.likelihood, optimum)
        on_bound = tuple(name for name, bound in zip(spec.names, optimum.on_bound, strict=True) if bound)
        return cls(
            label=spec.label,
            names=spec.names,
            values=tuple(sample.likelihood.parameters(optimum.params)[0].tolist()),
            loglik=float(optimum.value),
            nobs=len(sample.r),
            converged=optimum.converged,
            status=optimum.status,
            on_bound=on_bound,
            _sample=sample,
            _information=optimum.information,
        )

    @classmethod
    def at_values(
        cls, sample: Sample, values: Sequence[float], *, converged: bool = True, status: str = "not estimated"
    ) -> Self:
        spec, model = sample.spec, sample.likelihood
        x = model.coordinates(np.array(values, dtype=float))
        bound = (x <= model.lower) | (x >= model.upper)
        return cls(
            label=spec.label,
            names=spec.names,
            values=tuple(map(float, values)),
            loglik=float(Point(model, x).value),
            nobs=len(sample.r),
            converged=converged,
            status=status,
            on_bound=tuple(name for name, on in zip(spec.names, bound, strict=True) if on),
            _sample=sample,
        )

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any], y: Any, *, drivers: Drivers = ()) -> Self:
        """The fit that `to_dict` described, given its data again. Nothing is optimised."""
        spec = MidasSpec.from_dict(stored["spec"], drivers)
        sample = Sample.covered(spec, as_series(y), tuple(stored["within"]))
        values = [stored["params"][name] for name in spec.names]
        return cls.at_values(sample, values, converged=stored["converged"], status=stored["status"])

    def to_dict(self) -> dict[str, Any]:
        return {**super().to_dict(), "spec": self.spec.to_dict(), "within": list(self.within)}

    @property
    def spec(self) -> MidasSpec:
        return self._sample.spec

    @property
    def drivers(self) -> tuple[AnyDriver, ...]:
        return self.spec.drivers

    @property
    def data(self) -> pd.Series:
        return self._sample.y.copy()

    @property
    def within(self) -> tuple[int, int]:
        """The first and last position of `data` in the likelihood."""
        return self._sample.span.start, self._sample.span.stop - 1

    @property
    def notices(self) -> tuple[str, ...]:
        """What was assumed of the drivers, and which returns they could not cover."""
        return self._sample.notices

    def _heading(self) -> str:
        return " ".join([super()._heading(), *self.notices])

    @property
    def _array(self) -> Array:
        return np.array(self.values)

    @cached_property
    def _components(self) -> tuple[Array, Array]:
        tau, g = self._sample.components(self._array)
        return tau, g[:-1]

    def _series(self, values: Array, name: str) -> pd.Series:
        return pd.Series(values, index=self._sample.index, name=name, copy=True)

    @property
    def residuals(self) -> pd.Series:
        return self._series(self._sample.r - self.values[0], "residual")

    @property
    def variance(self) -> pd.Series:
        return self._series(self._components[0] * self._components[1], "variance")

    @property
    def long_run(self) -> pd.Series:
        return self._series(self._components[0], "tau")

    @property
    def short_run(self) -> pd.Series:
        return self._series(self._components[1], "g")

    @property
    def distribution(self) -> Distribution:
        return self.spec.family(self.values[self.spec.shape])

    @property
    def persistence(self) -> float:
        """Of the short run: alpha + gamma / 2 + beta."""
        return float(self.spec.short(self._array) @ [0, 1, 0.5, 1])

    @property
    def periods(self) -> int:
        """How many periods of its slowest driver the sample holds."""
        return min((len(np.unique(each)) for each in self._sample.driver_periods()), default=1)

    @cached_property
    def variance_ratio(self) -> float:
        """var(log tau) / var(log(tau g)), on the means of tau and tau g within each period."""
        if not self.drivers:
            return 0.0
        tau, g = self._components
        starts = np.flatnonzero(np.diff(sum(self._sample.driver_periods()), prepend=-1))
        sizes = np.diff(starts, append=len(tau))
        long_run, total = (np.log(np.add.reduceat(each, starts) / sizes).var() for each in (tau, tau * g))
        return float(long_run / total) if total > 0 else 0.0

    def _position(self, driver: str | None) -> int:
        names = self.spec.driver_names
        if driver is None and len(names) == 1:
            return 0
        if driver not in names:
            raise ValueError(f"name one of the model's drivers, {list(names)}, not {driver!r}")
        return names.index(driver)

    def weights(self, driver: str | None = None) -> pd.Series:
        """The fitted weights, by lag from 1."""
        i = self._position(driver)
        phi = self.spec.weights[i].at(self.values[self.spec.blocks[i]][1:])
        return pd.Series(phi, index=pd.RangeIndex(1, len(phi) + 1, name="lag"), name="weight")

    def effect(self, driver: str | None = None) -> Effect:
        """The driver's effect on tau, with robust intervals. Weights on a bound count as known."""
        i = self._position(driver)
        block = self.spec.blocks[i]
        covariance = self.curvature.covariance()[block, block]
        known = np.isin(self.names[block], self.on_bound)
        covariance[known] = covariance[:, known] = 0.0
        return effect_of(
            self._sample.alignment.drivers[i].matrix, self.spec.weights[i], self._array[block], covariance
        )

    @cached_property
    def _coordinates(self) -> Array:
        return self._sample.likelihood.coordinates(self._array)

    @cached_property
    def curvature(self) -> Curvature:
        model, x = self._sample.likelihood, self._coordinates
        free = (x > model.lower) & (x < model.upper)
        return Curvature(model, x, free, model.parameters(x)[1], kinked=self.spec.family.kinked)

    def lagged(self, driver: AnyDriver) -> tuple[Array, Positions]:
        """Any driver's standardised lag matrix over this fit's sample, and each return's row in it."""
        sample = self._sample
        history = driver.history(sample.returns)
        if len(lacking := np.flatnonzero(history.depth[sample.span] < driver.lags)):
            raise ValueError(
                f'the driver "{driver.name}" lacks {driver.lags} lags at {sample.index[lacking[0]]}: '
                "fit the model with within= set to a sample that the driver covers"
            )
        alignment = align([driver], [history], [history.latest[sample.span]], self.nobs)
        matrix = alignment.drivers[0].matrix
        return (matrix - matrix.mean()) / (matrix.std() or 1.0), alignment.drivers[0].rows[alignment.periods]

    def omitted_scores(self, columns: Array, rows: Positions) -> tuple[Array, Array]:
        """The efficient scores for adding each column to log tau, and their covariance."""
        return Point(self._sample.likelihood, self._coordinates).omitted_scores(columns, rows)

    def _other_sample(self, y: Any, drivers: Drivers | None) -> Sample:
        """Data that begin as the fit's own do keep its first observation."""
        y, own = as_series(y), self._sample
        same_start = y.index[0] == own.y.index[0] and y.iloc[0] == own.y.iloc[0] and len(y) >= own.span.stop
        return Sample.covered(
            self.spec.with_series(drivers), y, (own.span.start * int(same_start), len(y) - 1)
        )

    def apply(self, y: Any, *, drivers: Drivers | None = None) -> Self:
        """The same parameters on other data."""
        sample = self._other_sample(y, drivers)
        return self.at_values(sample, self.values, converged=self.converged, status=self.status)

    def refit(self, y: Any, *, drivers: Drivers | None = None) -> Self:
        """The same model estimated on other data, from these estimates. The mean equation is not refitted."""
        sample = self._other_sample(y, drivers)
        model = sample.likelihood
        optimum = climb(model, model.coordinates(self._array), self._information)
        if not optimum.converged:
            optimum = max(optimum, search(model), key=lambda each: (each.converged, each.value))
        return self.at_optimum(sample, optimum)

    def _ahead(self, y: pd.Series, origins: Positions, drivers: Drivers | None) -> tuple[Array, Array]:
        """tau and g for the return after each origin."""
        start = self._sample.span.start
        if origins[0] < start:
            raise ValueError(f"the model's sample starts at position {start}, so no origin can be earlier")
        sample = Sample.over(self.spec.with_series(drivers), y, slice(start, origins[-1] + 1))
        return sample.long_run_ahead(self._array, origins), sample.components(self._array)[1][
            origins + 1 - start
        ]

    def forecasts(
        self,
        y: Any,
        horizon: int,
        *,
        first: int | None = None,
        last: int | None = None,
        seed: int = 1,
        drivers: Drivers | None = None,
    ) -> Forecasts:
        """Forecasts from each position `first` to `last` of `y`: the fit's own data, then later data.

        g decays towards its mean, and tau stays at the value implied by what was published at the origin
        (Conrad and Kleen 2020). `drivers` are the model's own, extended. Nothing is simulated.
        """
        y, horizon = as_series(y), whole_number(horizon, "horizon", 1, 10_000)
        origins = origins_in(y, self._sample.y, first, last)
        tau, following = self._ahead(y, origins, drivers)
        mu, alpha, gamma, beta = self.spec.short(self._array)
        decay = (alpha + gamma * self.distribution.negative_share + beta) ** np.arange(horizon)
        g = np.outer(following, decay) + (1 - self.persistence) * (np.cumsum(decay) - decay)
        psi = self.spec.mean.psi(horizon)
        mean = self.spec.mean.project(y.to_numpy(), origins, horizon) + mu * np.cumsum(psi)
        return Forecasts(origins, mean, tau[:, None] * g, psi)

    def paths(self, horizon: int, n: int, *, seed: int = 1) -> Array:
        horizon, n = whole_number(horizon, "horizon", 1, 10_000), whole_number(n, "n", 1)
        y = self._sample.y
        origin = np.array([len(y) - 1])
        tau, g = self._ahead(y, origin, None)
        mu, alpha, gamma, beta = self.spec.short(self._array)
        r, intercept = (
            self.distribution.sample((horizon, n), np.random.default_rng(seed)),
            1 - self.persistence,
        )
        for step, z in enumerate(r.copy()):
            r[step] = mu + np.sqrt(tau * g) * z
            g = intercept + ((alpha + gamma * (z < 0)) * z * z + beta) * g
        paths, psi = (
            np.repeat(self.spec.mean.project(y.to_numpy(), origin, horizon).T, n, axis=1),
            self.spec.mean.psi(horizon),
        )
        for lag in np.flatnonzero(np.abs(psi) > 1e-12):
            paths[lag:] += psi[lag] * r[: horizon - lag]
        return paths.T
