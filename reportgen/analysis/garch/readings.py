"""What the estimates of a variance model say: significance, asymmetry, tails and the life of a shock."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from reportgen.analysis.garch.design import full_label
from reportgen.models.garch import GarchFit
from reportgen.stats.coefficients import estimates
from reportgen.stats.descriptives import Z_95
from reportgen.stats.result import SIGNIFICANCE
from reportgen.stats.tails import tail_weight

Side = Literal["falls", "rises", "neither"]
Tails = Literal["heavier", "lighter", "near_normal", "moderate", "heavy", "no_kurtosis"]
Decay = Literal["no_moment", "implausible", "never", "imposed", "long_memory", "at_once", "gradual"]

NEAR_NORMAL = 30
"""The degrees of freedom beyond which a t can hardly be told from the normal."""
MODERATE = 10
NEAR_ONE = 0.9
IMPLAUSIBLE = 1.2
"""Above this persistence the expected variance would double within four periods, for ever."""


@dataclass(frozen=True)
class Effect:
    """A coefficient and its test against zero."""

    estimate: float
    p_value: float

    @property
    def significant(self) -> bool:
        return bool(self.p_value < SIGNIFICANCE)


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
    interval: tuple[float, float] | None
    """Of the half-life, at 95%. An end is infinite where shocks may never fade."""

    @property
    def label(self) -> str:
        return full_label(self.fit)

    @property
    def may_be_permanent(self) -> bool:
        """Whether a half-life is estimated, but its interval has no upper end."""
        return self.fit.half_life is not None and self.interval is not None and self.interval[1] == math.inf

    @property
    def imprecise(self) -> bool:
        """Whether that interval is open although the estimate is far from one."""
        return self.may_be_permanent and self.fit.persistence < NEAR_ONE

    @property
    def fleeting(self) -> float | None:
        """The share of a shock's effect on the log variance that is gone a period later, if over half.

        A negative second lag can undo most of a shock, however slowly the rest fades.
        """
        params = self.fit.params
        if not self.fit.spec.variance.logarithmic or "alpha2" not in params or params["alpha1"] <= 0:
            return None
        kept = params.get("beta1", 0.0) + params["alpha2"] / params["alpha1"]
        return min(1 - kept, 1.0) if kept < 0.5 and self.decay in ("gradual", "never") else None

    @property
    def may_fade(self) -> bool:
        """Whether the persistence is estimated at one or more, but not significantly above."""
        return self.decay == "never" and self.interval is not None and self.interval[0] < math.inf

    @property
    def root(self) -> float | None:
        """The rate at which a shock finally fades, where several lags make it differ from the persistence."""
        rate = 0.5 ** (1 / self.fit.half_life) if self.fit.half_life else None
        return rate if rate and abs(rate - self.fit.persistence) > 0.02 * (1 - rate) else None

    @property
    def lasting(self) -> bool | None:
        """Whether a shock keeps half its effect for over a period; None if that is left open."""
        if self.decay in ("imposed", "implausible") or self.fleeting:
            return None
        if self.decay == "long_memory":
            return "d" in self.firm or None
        lower, upper = self.interval or (0.0, math.inf)
        return True if lower > 1 else False if upper < 1 else None

    @property
    def heavy_tails(self) -> bool:
        return self.tails in ("heavier", "moderate", "heavy", "no_kurtosis")

    @property
    def long_run_strays(self) -> bool:
        """Whether the long-run standard deviation is under half, or over twice, that of the residuals."""
        return self.long_run_sd is not None and not 0.5 < self.long_run_sd / self.fit.residuals.std() < 2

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
        tails=_tails(fit, found.error.get("nu", math.nan)) if fit.converged else None,
        in_mean=effects.get("in_mean"),
        decay=decay(fit),
        interval=fit.half_life_interval(errors=errors) if fit.converged else None,
    )


def _side(fit: GarchFit, gamma: Effect) -> Side:
    if not gamma.significant:
        return "neither"
    return "falls" if gamma.estimate * fit.spec.variance.sign_of_leverage > 0 else "rises"


def _tails(fit: GarchFit, error: float) -> Tails | None:
    if fit.spec.errors.gaussian:
        return None
    nu, heavy = fit.params["nu"], tail_weight(fit.standardised).heavy
    if not fit.spec.errors.power_tails:
        return "heavier" if heavy and nu < 2 else "lighter" if nu - 2 > Z_95 * error else "near_normal"
    if not heavy or nu > NEAR_NORMAL:
        return "near_normal"
    return "no_kurtosis" if nu <= 4 else "moderate" if nu > MODERATE else "heavy"


def decay(fit: GarchFit) -> Decay:
    """How a shock to the variance fades.

    APARCH's persistence concerns the moment of order delta. Above 2, the variance can outlast that moment.
    """
    if fit.long_memory:
        return "long_memory"
    if fit.half_life is None:
        if fit.spec.variance.integrated and not fit.spec.variance.long_memory:  # FIGARCH estimates its d = 1
            return "imposed"
        if fit.params.get("delta", 2) > 2:
            return "no_moment"
        return "implausible" if fit.persistence > IMPLAUSIBLE else "never"
    return "at_once" if fit.half_life < 1 else "gradual"


def explosive(fit: GarchFit) -> bool:
    """Whether the estimates, and not the family itself, put the persistence at one or more."""
    return not fit.spec.variance.integrated and fit.half_life is None


def negative_coefficients(fit: GarchFit) -> list[str]:
    """The coefficients that are negative although the variance needs them not to be."""
    shifted = any(name.startswith("variance:") for name in fit.names)  # omega is then not the intercept
    return [name for name in fit.spec.variance.positive_names[shifted:] if fit.params[name] < 0]
