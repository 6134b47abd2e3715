"""What every fitted model offers."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from html import escape
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from scipy.special import ndtr

from reportgen.models.covariance import Curvature
from reportgen.models.distributions import Distribution
from reportgen.models.forecasts import Forecasts
from reportgen.models.inputs import whole_number

INTERVAL_PATHS = 20_000
FEWEST_EACH = 10
"""With fewer observations than this for each parameter, a fit remarks on its sample."""
_labels = lru_cache(maxsize=256)(pd.Index)
"""Making an index of text costs more than a pass over a short series."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Estimates(ABC):
    """Maximum-likelihood estimates, with their standard errors and criteria. They are immutable."""

    label: str
    names: tuple[str, ...]
    values: tuple[float, ...]
    """The parameters, in the user's units."""
    loglik: float
    nobs: int
    converged: bool
    status: str
    on_bound: tuple[str, ...] = ()
    fewest_observations: ClassVar[int] = 100
    """Below this, no fit of this kind can be trusted."""

    @property
    @abstractmethod
    def curvature(self) -> Curvature:
        """The source of the standard errors. A subclass caches it."""

    @property
    def params(self) -> pd.Series:
        return pd.Series(self.values, index=_labels(self.names).view(), name="estimate", dtype=float)

    @property
    def nparams(self) -> int:
        """How many parameters were free to vary. The criteria count these."""
        return len(self.names)

    @property
    def aic(self) -> float:
        return 2 * self.nparams - 2 * self.loglik

    @property
    def bic(self) -> float:
        return self.nparams * math.log(self.nobs) - 2 * self.loglik

    @property
    def hq(self) -> float:
        return 2 * self.nparams * math.log(math.log(self.nobs)) - 2 * self.loglik

    def _covariance(self, kind: str) -> np.ndarray:
        return self.curvature.covariance(kind)

    def covariance_of(self, kind: str = "robust") -> pd.DataFrame:
        return pd.DataFrame(self._covariance(kind), index=self.names, columns=self.names)

    @property
    def covariance(self) -> pd.DataFrame:
        return self.covariance_of()

    def errors(self, kind: str = "robust") -> pd.Series:
        """Standard errors: "robust", "hessian" or "opg". Where one is NaN, `remarks` says why."""
        return pd.Series(
            np.sqrt(np.diag(self._covariance(kind))),
            index=_labels(self.names).view(),
            name="std_error",
        )

    @property
    def std_errors(self) -> pd.Series:
        return self.errors()

    @property
    def p_values(self) -> pd.Series:
        return (2 * ndtr(-(self.params / self.std_errors).abs())).rename("p_value")

    @property
    def remarks(self) -> list[str]:
        """Whether the sample is too short, and why each parameter that has no standard error has none."""
        least = max(FEWEST_EACH * len(self.names), self.fewest_observations)
        short = (
            f"{self.nobs} observations are too few to trust the estimates or their standard errors "
            f"(this model needs at least {least})"
        )
        return ([short] if self.nobs < least else []) + [
            f"{name} is on its bound" if name in self.on_bound else f"the data do not determine {name}"
            for name, error in self.std_errors.items()
            if math.isnan(error)
        ]

    def to_dict(self) -> dict[str, Any]:
        """What JSON can hold. A subclass adds its specification, and restores the fit with `from_dict`."""
        return {
            "label": self.label,
            "params": dict(zip(self.names, self.values, strict=True)),
            **{
                key: getattr(self, key)
                for key in ("loglik", "nobs", "aic", "bic", "hq", "converged", "status")
            },
            "on_bound": list(self.on_bound),
        }

    def summary(self) -> pd.DataFrame:
        return pd.concat([self.params, self.std_errors, self.p_values], axis=1)

    def _heading(self) -> str:
        return (
            f"{self.label}: {self.nobs} observations, log-likelihood {self.loglik:.3f}, AIC {self.aic:.2f}, "
            f"BIC {self.bic:.2f}; {'; '.join([self.status, *self.remarks])}. Standard errors are robust."
        )

    def __repr__(self) -> str:
        return f"{self._heading()}\n{self.summary().to_string(na_rep='-')}"

    def _repr_html_(self) -> str:
        table = self.summary().to_html(na_rep="–", float_format="{:.5g}".format)
        return f"<p>{escape(self._heading())}</p>{table}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(Estimates):
    """A fit to one series. Each Series that it hands out is a copy; costly parts wait for their first use."""

    @property
    @abstractmethod
    def data(self) -> pd.Series:
        """The series that was given, with any observations that the likelihood drops."""

    @property
    @abstractmethod
    def residuals(self) -> pd.Series: ...

    @property
    @abstractmethod
    def variance(self) -> pd.Series: ...

    @property
    @abstractmethod
    def distribution(self) -> Distribution: ...

    @abstractmethod
    def forecasts(
        self, y: Any, horizon: int, *, first: int | None = None, last: int | None = None, seed: int = 1
    ) -> Forecasts:
        """Forecasts from each position `first` to `last` of `y`: the fit's own data, then later data."""

    @abstractmethod
    def paths(self, horizon: int, n: int, *, seed: int = 1) -> np.ndarray:
        """`n` simulated futures of the series, a row each, from the end of the fit's data."""

    @property
    def standardised(self) -> pd.Series:
        return self.residuals / np.sqrt(self.variance)

    def forecast(
        self, horizon: int = 1, *, level: float = 0.95, seed: int = 1, **inputs: Any
    ) -> pd.DataFrame:
        """Forecasts from the end of the fit's data, with an interval of coverage `level`.

        `inputs` are the model's `mean_x` or `variance_x`, with rows for the periods ahead. In a period
        without a row, a regressor stands at its mean.

        Returns a row for each horizon from 1, with the columns:

        - `mean`, `lower` and `upper`: the forecast of the series, and its interval. That is exact one step
          ahead; further out a model with a changing variance simulates it from `seed`.
        - `variance`: the variance of that period's shock alone.
        - `error_variance`: the variance of the forecast error, which gathers every shock up to that period.
          This is the one that goes with the interval.
        """
        horizon = whole_number(horizon, "horizon", 1, 10_000)
        if not 0 < level < 1:
            raise ValueError(f"level must lie between 0 and 1, not {level!r}")
        ahead = self.forecasts(self.data, horizon, seed=seed, **inputs)
        lower, upper = self._bounds(ahead, np.array([1 - level, 1 + level]) / 2, seed, **inputs)
        columns = {"mean": ahead.mean[0], "variance": ahead.variance[0], "lower": lower, "upper": upper}
        return pd.DataFrame(
            columns | {"error_variance": ahead.error_variance[0]},
            index=pd.RangeIndex(1, horizon + 1, name="horizon"),
        )

    def _bounds(self, ahead: Forecasts, probabilities: np.ndarray, seed: int, **inputs: Any) -> np.ndarray:
        bounds = self._scaled_quantiles(ahead, probabilities)
        if (horizon := bounds.shape[1]) > 1:
            paths = self.paths(horizon, max(min(INTERVAL_PATHS, 10**7 // horizon), 2000), seed=seed, **inputs)
            bounds[:, 1:] = np.quantile(paths[:, 1:], probabilities, axis=0)
        return bounds

    def _scaled_quantiles(self, ahead: Forecasts, probabilities: np.ndarray) -> np.ndarray:
        return ahead.mean[0] + np.outer(
            self.distribution.ppf(probabilities), np.sqrt(ahead.error_variance[0])
        )
