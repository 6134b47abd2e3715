"""The former modules of `reportgen.chapter.bayes`."""

from typing import Any

from reportgen.analysis.bayes import findings, influence, specification
from reportgen.analysis.bayes.findings import Band, Findings
from reportgen.analysis.bayes.influence import Agreement, Learning
from reportgen.chapter.bayes import figures, tables
from reportgen.compat import vars_of
from reportgen.models.families import FAMILIES
from reportgen.passages import passages

text = passages("bayes")
_PLAIN = ("omega", "alpha1", "gamma1", "alpha1+gamma1", "beta1", "nu", "persistence")


def _conclusion(posterior: Any, variable: Any, checks: Any, influence: Any) -> dict[str, Any]:
    found = Findings(posterior)
    headline = {text.labels["headline"]: text.plain.probability(posterior.probability_stationary)}
    words = text.conclusion(found, variable, checks, Learning.of(influence))
    return words | {"headline": headline if found.tests_stationarity else {}}


def _model(posterior: Any, variable: Any, options: Any, *, chosen: str, available: int) -> str:
    return text.model(
        posterior, variable, specification.origin(posterior, options, chosen), chosen, available
    )


def _persistence(posterior: Any, variable: Any, *, chosen_family: str = "garch") -> str:
    return text.persistence(Findings(posterior), variable, not FAMILIES[chosen_family].models_variance)


MODULES: dict[str, dict[str, Any]] = {
    "conclusion": {"conclusion": _conclusion},
    "findings": {
        **vars_of(
            findings, "CREDIBLE CLEAR_OF_ZERO NEAR_TWO COLLAPSED_SHARE RAISED_NU_MIN PRACTICALLY_NORMAL"
        ),
        **vars_of(findings, "Interval quantities finds_clustering half_life share_near_two collapses"),
        **vars_of(influence, "WIDTH_LEFT CONFLICT with_derived prior_influence"),
    },
    "prose": {
        **vars_of(text, "too_short mixing"),
        "model": _model,
        "priors": lambda posterior, asked, first: text.priors(
            specification.PriorsUsed.of(posterior, asked, first)
        ),
        "parameters": lambda posterior, variable: text.parameters(Findings(posterior), variable),
        "against_selection": lambda posterior, clustering: (
            text.against_selection(Findings(posterior), clustering) or None
        ),
        "learning": lambda influence: text.learning(Learning.of(influence)),
        "persistence": _persistence,
        "comparison": lambda posterior, fit: text.comparison(posterior, fit, Agreement.of(posterior, fit)),
        "volatility": lambda band, posterior, variable: text.volatility(
            Band(band), Findings(posterior), variable
        ),
    },
    "specification": vars_of(specification, "FEWEST_OBSERVATIONS Specification specify priors_of subsample"),
    "wording": {
        **vars_of(text, "named model_name span estimate near_one persistence_estimate probability"),
        "PLAIN": {name: figures.axis_label(name) for name in _PLAIN},
        "label": tables.label,
    },
}
