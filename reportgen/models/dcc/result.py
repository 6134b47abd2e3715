"""A fitted model of conditional correlation."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from reportgen.models.covariance import Curvature
from reportgen.models.dcc.likelihood import HIGHEST_PERSISTENCE, NAMES, Likelihood
from reportgen.models.dcc.precision import score_variance
from reportgen.models.fit import Estimates
from reportgen.models.garch import GarchFit


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DccFit(Estimates):
    """`params` are those of the second step. `loglik` and the criteria are for the whole model.

    Robust standard errors allow for the first step. The "hessian" and "opg" kinds take it as known.
    """

    correlation_model: str
    """ "ccc", "dcc" or "adcc"."""
    dist: str
    margins: dict[str, GarchFit]
    index: pd.Index
    """The dates that every margin covers."""
    likelihood: Likelihood
    coordinates: np.ndarray

    @property
    def nparams(self) -> int:
        k = len(self.margins)
        return len(self.names) + k * (k - 1) // 2 + sum(fit.nparams for fit in self.margins.values())

    @property
    def persistence(self) -> float:
        """a + b, and in the asymmetric model delta g, which must sum to less than 1."""
        return float(self.likelihood.persistence @ self.coordinates)

    @property
    def integrated(self) -> bool:
        """Whether the persistence is held at its limit."""
        return self.persistence > HIGHEST_PERSISTENCE - 1e-8

    @property
    def standardised(self) -> pd.DataFrame:
        return pd.DataFrame(self.likelihood.z, index=self.index, columns=list(self.margins), copy=True)

    @property
    def variance(self) -> pd.DataFrame:
        return pd.DataFrame({name: fit.variance.iloc[-self.nobs :] for name, fit in self.margins.items()})

    @cached_property
    def _matrices(self) -> np.ndarray:
        return self.likelihood.correlations(self.coordinates)

    @property
    def correlations(self) -> pd.DataFrame:
        """The conditional correlations: a row a date, and a column for each pair of names."""
        pairs = pd.MultiIndex.from_tuples(list(combinations(self.margins, 2)))
        rows, columns = np.triu_indices(len(self.margins), 1)
        return pd.DataFrame(self._matrices[:, rows, columns], index=self.index, columns=pairs)

    @property
    def correlation(self) -> pd.Series | pd.DataFrame:
        """For two series their conditional correlation, as a Series. For more, `correlations`."""
        table = self.correlations
        return table.iloc[:, 0].rename("correlation") if table.shape[1] == 1 else table

    def covariances(self, returns: pd.DataFrame | None = None) -> np.ndarray:
        """The conditional covariance matrices, stacked by date, from the first date of `index`.

        `returns` begins with the fit's own data and may go on. The parameters and the targets stay as they
        were estimated, so each later matrix is a forecast from the date before.
        """
        z, deviations = self.likelihood.z, np.sqrt(self.variance.to_numpy())
        if returns is not None:
            returns = pd.DataFrame(returns).rename(columns=str)
            if missing := [name for name in self.margins if name not in returns]:
                raise ValueError(f"returns has no column {missing[0]!r}, which the model was fitted to")
            later = np.array([_ahead(fit, returns[name]) for name, fit in self.margins.items()])
            z, deviations = np.vstack([z, later[:, 0].T]), np.vstack([deviations, later[:, 1].T])
        matrices = Likelihood(np.ascontiguousarray(z), self.likelihood.targets).correlations(self.coordinates)
        return matrices * deviations[:, :, None] * deviations[:, None, :]

    @cached_property
    def _free(self) -> np.ndarray:
        return np.array([name in self.names and name not in self.on_bound for name in NAMES])

    def _curvature(self, objective: Any) -> Curvature:
        slopes = np.diag([1.0, 1.0, 1.0, -(max(self.coordinates[3], 1e-9) ** -2)])
        jacobian = slopes[[NAMES.index(name) for name in self.names]]
        binding = self.likelihood.persistence[None] if self.integrated else None
        return Curvature(objective, self.coordinates, self._free, jacobian, binding=binding)

    @cached_property
    def curvature(self) -> Curvature:
        return self._curvature(self.likelihood)

    @cached_property
    def _two_step(self) -> Curvature:
        variance = score_variance(self.likelihood, self.coordinates, self._free, list(self.margins.values()))
        return self._curvature(lambda x, _: (*self.likelihood(x, False)[:2], variance))

    def _covariance(self, kind: str) -> np.ndarray:
        return (self._two_step if kind == "robust" and self._free.any() else self.curvature).covariance(kind)

    def to_dict(self) -> dict[str, Any]:
        margins = {name: fit.to_dict() for name, fit in self.margins.items()}
        return super().to_dict() | {"model": self.correlation_model, "dist": self.dist, "margins": margins}


def _ahead(fit: GarchFit, y: pd.Series) -> np.ndarray:
    """The standardised errors and the standard deviations of one-step forecasts of `y`, after the fit."""
    known = len(fit.data)
    forecasts = fit.forecasts(y, 1)
    deviations = np.sqrt(forecasts.variance[:-1, 0])
    return np.array([(y.to_numpy()[known:] - forecasts.mean[:-1, 0]) / deviations, deviations])
