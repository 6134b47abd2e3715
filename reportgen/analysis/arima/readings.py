"""What the estimates of a mean equation say."""

from dataclasses import dataclass

import numpy as np

from reportgen.models.arima import ArimaFit
from reportgen.models.arima.eligibility import CANCELLING, closest_roots
from reportgen.stats.coefficients import estimates
from reportgen.stats.result import SIGNIFICANCE
from reportgen.study.data import Variable


@dataclass(frozen=True)
class Coefficient:
    name: str
    estimate: float
    p: float | None
    """None where there is no test."""
    significant: bool


@dataclass(frozen=True)
class Reading:
    constant: Coefficient | None
    dynamic: tuple[Coefficient, ...]
    """The AR and MA coefficients."""
    regressors: tuple[Coefficient, ...]
    explained: float
    """The share of the series' variance that the equation accounts for."""


@dataclass(frozen=True)
class Roots:
    largest: float
    """The largest modulus of an inverse root."""
    on_circle: bool
    nearest: tuple[complex, complex] | None
    """The AR and the MA inverse root that lie nearest to each other."""

    @property
    def distance(self) -> float | None:
        return abs(self.nearest[0] - self.nearest[1]) if self.nearest else None

    @property
    def cancelling(self) -> bool:
        return self.distance is not None and self.distance < CANCELLING


def read(fit: ArimaFit, modelled: Variable) -> Reading:
    found = {
        name: Coefficient(name, fit.params[name], p if np.isfinite(p) else None, bool(p < SIGNIFICANCE))
        for name, p in estimates(fit)["p"].drop("sigma2").items()
    }
    constant = found.pop("mu", None)
    regressors = tuple(found.pop(f"mean:{name}") for name in fit.spec.regressors)
    explained = 1 - fit.params["sigma2"] / np.var(modelled.sample.loc[fit.residuals.index])
    return Reading(constant, tuple(found.values()), regressors, max(explained, 0))


def roots(fit: ArimaFit) -> Roots | None:
    if not fit.spec.coefficients:
        return None
    largest = max(abs(root) for part in fit.inverse_roots.values() for root in part)
    return Roots(largest, bool(fit.on_unit_circle), closest_roots(fit))
