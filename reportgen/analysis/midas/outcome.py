"""One candidate's tests and model together, and what they show."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import pandas as pd

from reportgen.analysis.midas.evidence import Evidence
from reportgen.analysis.midas.plan import Candidate
from reportgen.models.midas.effects import Effect
from reportgen.models.midas.fit import MidasFit
from reportgen.stats.result import SIGNIFICANCE
from reportgen.study.data import Variable

_STRONG_BIC = 6.0
_ENOUGH_PERIODS = 30


@dataclass(frozen=True, eq=False)
class Outcome:
    evidence: Evidence
    fit: MidasFit
    """The candidate's model at its best lag length."""
    plain: MidasFit
    """The model with a constant long run, on the same sample."""

    @property
    def candidate(self) -> Candidate:
        return self.evidence.candidate

    @property
    def name(self) -> str:
        return self.candidate.name

    @property
    def variable(self) -> Variable | None:
        """The study's driver. None for realised variance."""
        return self.candidate.variable

    @property
    def significant(self) -> bool:
        return self.evidence.significant

    @property
    def theta(self) -> float:
        return float(self.fit.params["theta"])

    @property
    def raises(self) -> bool:
        """Whether high values are followed by a higher long-run variance."""
        return self.theta > 0

    @cached_property
    def effect(self) -> Effect:
        return self.fit.effect()

    @property
    def bic_gain(self) -> float:
        return self.plain.bic - self.fit.bic

    @property
    def fits_far_better(self) -> bool:
        """Whether BIC strongly prefers the model to a constant long run."""
        return self.fit.converged and self.bic_gain > _STRONG_BIC

    @property
    def offsets(self) -> bool:
        """Whether the components move against each other, so that tau is no long-run level."""
        return self.fit.variance_ratio > 1

    @property
    def verdict(self) -> Literal["supported", "not_supported", "inconclusive"]:
        """On the hypothesis that the long-run variance moves with this candidate."""
        if self.significant and self.fit.converged and not self.offsets:
            return "supported"
        return (
            "inconclusive"
            if self.significant or self.fits_far_better or self.evidence.contested
            else "not_supported"
        )

    @property
    def t_ratio(self) -> float:
        return self.theta / float(self.fit.std_errors["theta"])

    @property
    def t_test_misleads(self) -> bool:
        """Whether the ordinary t-test would claim a driver that neither the valid test nor BIC does."""
        claimed = "theta" not in self.fit.on_bound and self.fit.p_values["theta"] < SIGNIFICANCE
        return bool(claimed) and not self.evidence.sup.rejects and not self.fits_far_better

    @property
    def takes_over_persistence(self) -> bool:
        return self.significant and self.fit.persistence - self.plain.persistence < -0.002

    @property
    def integrated(self) -> bool:
        """With persistence at its limit, g has no mean to return to, and tau is no long-run level."""
        return self.fit.persistence >= 0.999

    @property
    def few_periods(self) -> bool:
        """The long run is estimated from the driver's periods, however many returns each holds."""
        return self.fit.periods < _ENOUGH_PERIODS

    @cached_property
    def weights(self) -> pd.Series:
        return self.fit.weights()

    @property
    def peak_lag(self) -> int:
        return int(self.weights.idxmax())

    @property
    def median_lag(self) -> int:
        """The lag by which the weights reach half of their total."""
        return int((self.weights.cumsum() < 0.5).sum()) + 1

    @property
    def shape(self) -> Literal["equal", "almost_equal", "humped", "latest", "declining", "uneven"]:
        if self.weights.max() < 1.1 * self.weights.min():
            return "equal" if self.weights.max() < 1.01 * self.weights.min() else "almost_equal"
        if self.peak_lag > 1 or self.median_lag == 1:
            return "humped" if self.peak_lag > 1 else "latest"
        return "declining" if self.weights.is_monotonic_decreasing else "uneven"

    @property
    def bound_weights(self) -> dict[str, float]:
        """The weight parameters on a bound. w1 = 1 is only the restricted beta, which is no extreme shape."""
        bound = {w: float(self.fit.params[w]) for w in ("w1", "w2") if w in self.fit.on_bound}
        return {w: value for w, value in bound.items() if (w, round(value, 6)) != ("w1", 1)}

    @property
    def echo(self) -> Literal["corrects", "repeats"] | None:
        """How realised variance acts on the short run, with which it shares its past shocks."""
        if self.variable:
            return None
        return "corrects" if self.theta < 0 else "repeats" if self.weights.iloc[0] > 0.5 else None

    def results(self) -> dict[str, Any]:
        fit, evidence = self.fit, self.evidence
        return {
            "lags": fit.drivers[0].lags,
            "params": fit.params,
            "std_errors": fit.std_errors,
            "loglik": fit.loglik,
            "variance_ratio": fit.variance_ratio,
            "effect": self.effect,
            "lm": evidence.lm,
            "regression": evidence.regression,
            "sup_lm": evidence.sup,
            "holm_p": evidence.holm,
        }
