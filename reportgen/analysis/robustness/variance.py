"""The claims about the variance: that it clusters, how long shocks last, their asymmetry and their tails."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from reportgen.analysis.garch.diagnostics import diagnostic_lags
from reportgen.analysis.garch.readings import read
from reportgen.analysis.robustness.claims import Claim, Estimate, Outcome, Status, Variant, judge
from reportgen.analysis.robustness.variants import Refit, Refits
from reportgen.models.garch import GarchFit
from reportgen.stats.clustering import rank_arch, squared_scores
from reportgen.stats.descriptives import Z_95, acf
from reportgen.stats.tails import tail_weight

FACTOR = 2.0
"""A half-life counts as the same within this factor either way."""


def _each(refits: Refits, outcome: Callable[[Refit], Outcome | None]) -> tuple[Outcome, ...]:
    return tuple(filter(None, map(outcome, refits.others)))


def _by_fit(variant: Variant) -> bool:
    """Whether the model was preferred to those with more terms, so that a term it lacks was found needless.

    A remedy is only a model that passes the tests of the residuals.
    """
    return variant.group == "criterion" and variant.choice != "adequate"


def clustering_claim(refits: Refits, found: bool) -> Claim:
    """A variant must beat a constant variance by BIC. In a smaller sample the rank test will also do."""
    main, variable = refits.main.fit, refits.design.variable
    lags = diagnostic_lags(main, variable)

    def strength(fit: GarchFit) -> Estimate:
        """The mean autocorrelation of the scores of the shocks' sizes."""
        own = min(lags, fit.nobs // 4)
        value, margin = (
            float(acf(squared_scores(fit.residuals), own).mean()),
            Z_95 / math.sqrt(fit.nobs * own),
        )
        return Estimate(value, value - margin, value + margin)

    def outcome(refit: Refit) -> Outcome:
        fit, variant = refit.fit, refit.variant
        ranks = variant.smaller and rank_arch(fit.residuals, min(lags, fit.nobs // 4)).rejects
        if ranks or fit.bic < fit.constant_variance().bic:
            return Outcome(variant, "holds")
        return Outcome(variant, judge(variant, strength(fit), False, strength(main)).status)

    def other_lags() -> Iterator[Outcome]:
        for other in (max(lags // 2, 1), 2 * lags):
            if other != lags and 4 * other <= main.nobs:
                status: Status = "holds" if rank_arch(main.residuals, other).rejects else "overturned"
                yield Outcome(Variant("lags", "ranks", other), status)

    # Where the claim rests on BIC alone, the rank test has nothing to overturn.
    by_lags = tuple(other_lags()) if not found or rank_arch(main.residuals, lags).rejects else ()
    return Claim("clustering", "garch", found, _each(refits, outcome) + by_lags)


def _half_life(refit: Refit, errors: str) -> Estimate | None:
    """In the study's own periods; infinite where shocks do not die away. None if the family fixes it."""
    fit = refit.fit
    if fit.spec.variance.integrated:
        return None
    lower, upper = fit.half_life_interval(errors=errors) or (math.nan, math.nan)
    value = math.inf if fit.half_life is None else fit.half_life
    return Estimate(*(refit.step * each for each in (value, lower, upper)))


def persistence_claim(refits: Refits, clustering: Claim) -> Claim:
    """The half-life is overturned by one whose whole interval is under half of it, or over twice it.

    Where the study cannot tell shocks from permanent ones, no longer half-life contradicts it. A variant
    without clustering has no half-life at all.
    """
    errors = refits.design.options.errors
    main, reading = _half_life(refits.main, errors), read(refits.main.fit, errors)
    if (
        main is None
        or not clustering.made
        or reading.imprecise
        or reading.decay in ("implausible", "no_moment")
    ):
        return Claim("persistence", "garch", False, ())
    # Anything within one period is "gone at once".
    least = main.value / FACTOR if main.value > 1 else 0.0
    most = math.inf if main.upper == math.inf else max(main.value, 1.0) * FACTOR

    def outcome(refit: Refit) -> Outcome | None:
        found = _half_life(refit, errors)
        if refit.variant in clustering.overturned_by:
            return Outcome(refit.variant, "overturned")
        if found is None or (math.isnan(found.lower) and not least <= found.value <= most):
            return None
        if found.upper < least or found.lower > most:
            return Outcome(refit.variant, "overturned", found)
        agrees = least <= found.value <= most or main.value == found.upper == math.inf
        return Outcome(refit.variant, "holds" if agrees else "weaker", found)

    return Claim("persistence", "garch", True, _each(refits, outcome), main, refits.design.variable.period)


def _asymmetry(fit: GarchFit, errors: str) -> tuple[Estimate, bool] | None:
    """100 log of the next variance after a fall of two standard deviations over that after such a rise.

    That means the same in every family. Its interval has the relative width of gamma's.
    """
    if "gamma1" not in fit.names or math.isnan(error := fit.errors(errors)["gamma1"]):
        return None
    gamma, shock = fit.params["gamma1"], 2 * fit.residuals.std()
    fall, rise = fit.news_impact([-shock, shock])
    value = 100 * math.log(fall / rise)
    margin = abs(value / (gamma or math.inf)) * Z_95 * error
    return Estimate(value, value - margin, value + margin), bool(abs(gamma) > Z_95 * error)


def _threshold(main: Estimate) -> float:
    """The share of the main estimate at which it would just be significant."""
    return (main.upper - main.value) / abs(main.value)


def asymmetry_claim(refits: Refits, clustering: Claim) -> Claim:
    errors = refits.design.options.errors
    main, significant = _asymmetry(refits.main.fit, errors) or (None, False)
    made = clustering.made and significant

    def outcome(refit: Refit) -> Outcome | None:
        if found := _asymmetry(refit.fit, errors):
            judged = judge(refit.variant, *found, main if made else None)
            # An estimate that the study's own standard error would make significant has lost only precision.
            imprecise = made and main and not found[1] and found[0].value / main.value > _threshold(main)
            return replace(judged, status="weaker") if imprecise else judged
        dropped = _by_fit(refit.variant) and not refit.fit.spec.o
        return Outcome(refit.variant, "overturned") if dropped else None

    side = read(refits.main.fit, errors).side
    return Claim("asymmetry", "garch", made, _each(refits, outcome) if clustering.made else (), main, side)


def _tails(fit: GarchFit) -> tuple[Estimate, bool]:
    weight = tail_weight(fit.standardised)
    return Estimate(weight.value, weight.lower, weight.upper), weight.heavy


def tails_claim(refits: Refits, clustering: Claim) -> Claim:
    fit = refits.main.fit
    main, made = _tails(fit)[0], clustering.made and read(fit, refits.design.options.errors).heavy_tails

    def outcome(refit: Refit) -> Outcome | None:
        if _by_fit(refit.variant) and refit.fit.spec.errors.gaussian:
            return Outcome(refit.variant, "overturned")
        return judge(refit.variant, *_tails(refit.fit), main if made else None)

    return Claim("heavy_tails", "garch", made, _each(refits, outcome) if clustering.made else (), main)
