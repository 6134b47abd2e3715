"""What the estimates of a variance model say: significance, asymmetry, tails and the life of a shock."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from reportgen.analysis.garch.design import full_label
from reportgen.models.garch import GarchFit
from reportgen.stats.coefficients import estimates
from reportgen.stats.result import SIGNIFICANCE

Side = Literal["falls", "rises", "neither"]
Tails = Literal["heavier", "lighter", "near_normal", "heavy", "no_kurtosis"]
Decay = Literal["no_moment", "never", "at_once", "gradual"]

NEAR_NORMAL = 30
"""The degrees of freedom beyond which a t can hardly be told from the normal."""
NEAR_ONE = 0.99


@dataclass(frozen=True)
class Effect:
    """A coefficient and its test against zero."""

    estimate: float
    p_value: float

    @property
    def significant(self) -> bool:
        return self.p_value < SIGNIFICANCE


@dataclass(frozen=True, eq=False)
class Reading:
    fit: GarchFit
    firm: list[str]
    """The lag coefficients of the variance that differ from zero. `weak` holds those that do not."""
    weak: list[str]
    undetermined: list[str]
    """The parameters that are off their bounds and yet have no standard error."""
    asymmetry: Effect | None
    side: Side | None
    """Which shocks raise the variance more; None if that is not tested."""
    tails: Tails | None
    in_mean: Effect | None
    decay: Decay

    @property
    def label(self) -> str:
        return full_label(self.fit)

    @property
    def near_one(self) -> bool:
        return bool(self.fit.half_life) and self.fit.persistence > NEAR_ONE

    @property
    def long_run_sd(self) -> float | None:
        return self.fit.long_run_variance and math.sqrt(self.fit.long_run_variance)

    @property
    def extremes(self) -> list[tuple[float, Any]]:
        """The lowest and the highest conditional standard deviation, each with its date."""
        sd = np.sqrt(self.fit.variance)
        return [(sd.min(), sd.idxmin()), (sd.max(), sd.idxmax())]

    @property
    def news(self) -> dict[str, float]:
        """A `shock` of two standard deviations, and the next one after a fall, no shock and a rise."""
        shock = 2 * self.fit.residuals.std()
        fall, calm, rise = np.sqrt(self.fit.news_impact([-shock, 0.0, shock]))
        return {"shock": shock, "fall": fall, "calm": calm, "rise": rise}


def read(fit: GarchFit, errors: str = "robust") -> Reading:
    found = estimates(fit, errors)
    effects = {name: Effect(row.estimate, row.p) for name, row in found.dropna(subset="p").iterrows()}
    own = [name for name in fit.spec.variance.names if name != "omega" and name in effects]
    asymmetry = effects.get("gamma1")
    return Reading(
        fit,
        firm=[name for name in own if effects[name].significant],
        weak=[name for name in own if not effects[name].significant],
        undetermined=[
            name for name in fit.names if math.isnan(found.error[name]) and name not in fit.on_bound
        ],
        asymmetry=asymmetry,
        side=_side(fit, asymmetry) if asymmetry else None,
        tails=_tails(fit),
        in_mean=effects.get("in_mean"),
        decay=decay(fit),
    )


def _side(fit: GarchFit, gamma: Effect) -> Side:
    if not gamma.significant:
        return "neither"
    return "falls" if gamma.estimate * fit.spec.variance.sign_of_leverage > 0 else "rises"


def _tails(fit: GarchFit) -> Tails | None:
    if fit.spec.errors.gaussian:
        return None
    nu = fit.params["nu"]
    if not fit.spec.errors.power_tails:
        return "heavier" if nu < 2 else "lighter"
    return "near_normal" if nu > NEAR_NORMAL else "no_kurtosis" if nu <= 4 else "heavy"


def decay(fit: GarchFit) -> Decay:
    """How a shock to the variance fades.

    APARCH's persistence concerns the moment of order delta. Above 2, the variance can outlast that moment.
    """
    if fit.half_life is None:
        return "no_moment" if fit.params.get("delta", 2) > 2 else "never"
    return "at_once" if fit.half_life < 1 else "gradual"


def explosive(fit: GarchFit) -> bool:
    """Whether the estimates, and not the family itself, put the persistence at one or more."""
    return not fit.spec.variance.integrated and fit.half_life is None


def negative_coefficients(fit: GarchFit) -> list[str]:
    """The coefficients that are negative although the variance needs them not to be."""
    shifted = any(name.startswith("variance:") for name in fit.names)  # omega is then not the intercept
    return [name for name in fit.spec.variance.positive_names[shifted:] if fit.params[name] < 0]
