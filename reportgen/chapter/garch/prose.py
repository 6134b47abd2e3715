"""What the chapter says about the choice of a model, and its conclusion."""

from typing import Any

from reportgen.chapter.garch.design import mean_label
from reportgen.chapter.garch.diagnostics import Diagnostics
from reportgen.chapter.garch.drivers import DriverFits
from reportgen.chapter.garch.readings import asymmetry, lasting
from reportgen.chapter.garch.selection import Selection, validation_length
from reportgen.chapter.numbers import count, fixed, integer
from reportgen.chapter.prose import capital, listing, name_of, paragraph, preferences, subject
from reportgen.markup import escape
from reportgen.models.garch import GarchFit
from reportgen.study.periods import span_text

DISTRIBUTIONS = {"normal": "normal", "t": "Student $t$", "ged": "GED", "skewt": "skewed $t$"}
_CONSTRAINTS = {
    "positive": (
        "Where a family needs it, the coefficients are kept from being negative; persistence is not forced "
        "below one."
    ),
    "stationary": (
        "Where a family needs it, the coefficients are kept from being negative, and persistence is held "
        "below one."
    ),
    "none": (
        "The coefficients are free so long as every variance is positive. Since that likelihood has "
        "spurious spikes, each search is local, from the constrained maximum."
    ),
}


def _label(fit: GarchFit) -> str:
    return escape(fit.label)


def setting(selection: Selection) -> str:
    design, fits, spec = selection.design, selection.grid.fits, selection.chosen.spec
    options, mean = design.options, mean_label(spec)
    families = listing(
        dict.fromkeys("ARCH" if fit.spec.family == "arch" else fit.spec.variance.label for fit in fits)
    )
    dists = listing(DISTRIBUTIONS[name] for name in dict.fromkeys(fit.spec.dist for fit in fits))
    origin = "that the study fixes" if options.model and options.model.arma else "chosen in @sec:arima"
    span = span_text(selection.chosen.residuals.index, design.variable.frequency)
    return paragraph(
        f"The grid has {count(len(fits), 'model')} of {subject(design.variable)}: {families}, with $p$ up to "
        f"{max(fit.spec.p for fit in fits)} and $q$ up to {max(fit.spec.q for fit in fits)}, under {dists} "
        f"errors.",
        f"All have the {escape(mean)} mean {origin}{', with its regressors' * (design.mean_x is not None)}, "
        f"and all use the same {integer(selection.chosen.nobs)} observations, from {span}.",
        f"The conditional {'standard deviation' if spec.in_mean == 'sd' else 'variance'} also enters the "
        r"mean, with the coefficient $\kappa$."
        if spec.in_mean
        else None,
        _CONSTRAINTS[options.constraints],
        None
        if design.arch_effects
        else (
            "The ARCH-LM test of @sec:arima found no ARCH effects, so the grid serves as a check on that "
            "finding."
        ),
    )


def choice(selection: Selection) -> str:
    chosen, ranked, options = selection.chosen, selection.ranked, selection.design.options
    opening = "@tbl:garch-families gives the best model of each family, and @tbl:garch-grid the whole grid."
    if not ranked:
        return paragraph(
            opening, f"No fit converged, so {_label(chosen)} is shown only as the least unsatisfactory."
        )
    if options.model:
        agrees = (
            "which is also the model" if chosen is ranked[0] else f"although {_label(ranked[0])} is the model"
        )
        decision = f"The study fixes {_label(chosen)}, {agrees} with {selection.rule}."
    elif selection.validation is not None:
        decision = (
            f"The {count(len(selection.validation), 'model')} with the lowest sum of ranks by AIC and BIC "
            f"were estimated again without the last {integer(validation_length(selection.design))} "
            f"observations, and made to forecast them (@tbl:garch-validation). {_label(chosen)} has the "
            "lowest QLIKE loss and is chosen."
            if selection.validation["QLIKE"].notna().any()
            else "No short-listed model converged on the shorter sample (@tbl:garch-validation), so "
            f"{_label(chosen)} is chosen for its sum of ranks by AIC and BIC."
        )
    else:
        decision = (
            f"The rule is to take {selection.rule}, which selects {_label(chosen)}.{_margin(selection)}"
        )
    verb = "agree" if len(set(selection.favourites.values())) == 1 else "disagree"
    others = f"The information criteria {verb}: {preferences(selection.favourites)}."
    return paragraph(opening, decision, others, _against_constant(selection))


def _margin(selection: Selection) -> str:
    criterion = selection.design.options.criterion
    if criterion == "rank_sum" or len(selection.ranked) < 2:
        return ""
    first, second = selection.ranked[:2]
    gap = getattr(second, criterion) - getattr(first, criterion)
    close = ", too little to tell the two apart" if gap < 2 else ""
    return f" It leads {_label(second)} by {fixed(gap)}{close}."


def _against_constant(selection: Selection) -> str:
    gain = selection.constant.bic - selection.lowest_bic.bic
    if gain > 0:
        return (
            f"The lowest BIC in the grid is {fixed(gain, 1)} below that of a constant variance, so the "
            "variance does change."
        )
    verdict = (
        "so the case for a changing variance rests on the ARCH-LM test alone"
        if selection.clustering
        else "so no volatility clustering is found. The estimates below are given for completeness, and "
        "should not be interpreted"
    )
    return f"A constant variance has a lower BIC than any model in the grid, by {fixed(-gain, 1)}, {verdict}."


def distributions(selection: Selection) -> str | None:
    if len(selection.distributions) < 2:
        return None
    fits = sorted((fit for fit in selection.distributions if fit.converged), key=lambda fit: fit.bic)
    opening = (
        "@tbl:garch-distributions holds that variance equation fixed and varies the distribution of the "
        "errors."
    )
    if len(fits) < 2:
        return opening
    behind = listing(
        f"{DISTRIBUTIONS[fit.spec.dist]} errors by {fixed(fit.bic - fits[0].bic, 1)}" for fit in fits[1:]
    )
    return f"{opening} By BIC, {DISTRIBUTIONS[fits[0].spec.dist]} errors fit best, ahead of {behind}."


def _linked(drivers: DriverFits) -> str:
    if not (names := [escape(name) for name in drivers.significant]):
        return "No driver in the variance equation is found to be significant."
    return (
        f"Of the drivers in the variance equation, {listing(names)} {'is' if len(names) == 1 else 'are'} "
        "significant."
    )


def conclusion(selection: Selection, found: Diagnostics, drivers: DriverFits | None) -> dict[str, Any]:
    fit, variable = selection.chosen, selection.design.variable
    question = f"Does the volatility of {name_of(variable)} cluster, and which model describes it best?"
    linked = _linked(drivers) if drivers else None

    def without_a_model(finding: str, headline: str) -> dict[str, Any]:
        text = paragraph(finding, linked)
        return {
            "question": question,
            "answer": text,
            "abstract": text,
            "headline": {"Variance model": headline},
        }

    if not fit.converged:
        return without_a_model(
            f"The study fixes {_label(fit)}, which has no reliable estimate."
            if selection.design.options.model
            else "No variance model in the grid has a reliable estimate.",
            "No reliable estimate",
        )
    if not selection.clustering:
        return without_a_model(
            f"No volatility clustering is found in {subject(variable)}: by BIC, no GARCH model improves on "
            "a constant variance.",
            "Constant variance",
        )
    how = (
        "The study fixes"
        if selection.design.options.model
        else f"Of {count(len(selection.grid.fits), 'variance model')}, the one with {selection.rule} is"
    )
    main = (
        f"{how} {_label(fit)}. Its persistence is {fixed(fit.persistence, 4)}, "
        f"{lasting(fit, variable.period)}."
    )
    side = (asymmetry(fit, selection.design.options.errors) or ("neither",))[0]
    sign = (
        None
        if side == "neither"
        else f"{'Negative' if side == 'falls' else 'Positive'} shocks are followed by the higher variance."
    )
    checks = (
        f"The diagnostic tests find {listing(found.faults)}, so the model is an approximation."
        if found.faults
        else "The tests for autocorrelation, remaining ARCH, sign bias and instability find no fault in it."
    )
    return {
        "question": question,
        "answer": paragraph(capital(main), sign, checks, linked),
        "abstract": paragraph(main, sign, linked),
        "headline": {"Variance model": fit.label, "Persistence": fixed(fit.persistence, 4)},
    }
