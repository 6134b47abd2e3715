"""What the chapter reads from the estimates of a model."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from reportgen.chapter.estimates import estimates, symbol
from reportgen.chapter.garch.design import Design, full_label
from reportgen.chapter.garch.equations import fitted_equation
from reportgen.chapter.garch.selection import Selection
from reportgen.chapter.numbers import count, fixed, integer, number, p_text
from reportgen.chapter.prose import listing, paragraph, subject, with_unit
from reportgen.markup import escape
from reportgen.models.garch import GarchFit
from reportgen.stats.result import SIGNIFICANCE
from reportgen.study.periods import date_text


def fitted(fit: GarchFit, design: Design) -> list[str]:
    regressors = [escape(name) for name in ([] if design.mean_x is None else design.mean_x.columns)]
    named = f", and the $x_{{i,t-1}}$ for {listing(regressors)}" if regressors else ""
    return [
        f"@tbl:garch-estimates gives the estimates. With $y_t$ for {subject(design.variable)}{named}, the "
        f"fitted model is",
        fitted_equation(fit, "garch-fitted"),
    ]


def asymmetry(fit: GarchFit, errors: str) -> tuple[str, float] | None:
    """Which raise the variance more ("falls", "rises" or "neither") and the p-value; None if untested."""
    if "gamma1" not in fit.names:
        return None
    row = estimates(fit, errors).loc["gamma1"]
    if math.isnan(row.p):
        return None
    falls = (row.estimate < 0) == (fit.spec.family == "egarch")
    return ("neither" if row.p >= SIGNIFICANCE else "falls" if falls else "rises"), row.p


def interpretation(selection: Selection) -> str | None:
    fit, errors = selection.chosen, selection.design.options.errors
    if not fit.converged:
        return "This fit failed, so its estimates, and all that follows from them, should not be interpreted."
    if not selection.clustering:
        return None
    found = estimates(fit, errors)
    own = [name for name in fit.spec.variance.names if name != "omega" and not math.isnan(found.p[name])]
    firm = [symbol(name).text for name in own if found.p[name] < SIGNIFICANCE]
    weak = [symbol(name).text for name in own if found.p[name] >= SIGNIFICANCE]
    significance = None
    if firm:
        significance = (
            f"In the variance equation {listing(firm)} {'differs' if len(firm) == 1 else 'differ'} from "
            "zero at the 5% level"
        )
        significance += f", while {listing(weak)} {'does' if len(weak) == 1 else 'do'} not." if weak else "."
    elif weak:
        significance = "No single lag coefficient of the variance equation differs from zero at the 5% level."
    unknown = [
        symbol(name).text for name in fit.names if math.isnan(found.error[name]) and name not in fit.on_bound
    ]
    return paragraph(
        significance,
        f"The data do not determine {listing(unknown)} well enough for a standard error."
        if unknown
        else None,
        _asymmetry_text(fit, errors),
        _shape_text(fit),
        _in_mean_text(found.loc["in_mean"]) if fit.spec.in_mean else None,
    )


def _asymmetry_text(fit: GarchFit, errors: str) -> str | None:
    if (found := asymmetry(fit, errors)) is None:
        return None
    figures = rf"($\gamma_1$ = {number(fit.params['gamma1'])}, {p_text(found[1])})"
    if found[0] == "neither":
        return (
            f"There is no significant difference between the effects of negative and positive shocks "
            f"{figures}."
        )
    larger, smaller = ("negative", "positive") if found[0] == "falls" else ("positive", "negative")
    return (
        f"A {larger} shock is followed by a higher variance than a {smaller} one of the same size {figures}."
    )


def _shape_text(fit: GarchFit) -> str | None:
    if fit.spec.dist == "normal":
        return None
    nu = fit.params["nu"]
    if fit.spec.dist == "ged":
        tails = "heavier" if nu < 2 else "lighter"
        return (
            rf"The shape $\nu$ = {number(nu)} gives {tails} tails than the normal distribution, for which "
            "it is 2."
        )
    if nu > 30:
        return (
            rf"With $\nu$ = {number(nu)} degrees of freedom, the tails are practically those of the normal "
            "distribution."
        )
    fourth = ", so heavy that their kurtosis is infinite" if nu <= 4 else ""
    return (
        rf"With $\nu$ = {number(nu)} degrees of freedom, the errors have heavy tails even after "
        rf"standardising{fourth}."
    )


def _in_mean_text(row: Any) -> str | None:
    if math.isnan(row.p):
        return None
    way = "higher" if row.estimate > 0 else "lower"
    link = (
        f"The mean is {way} when the variance is high"
        if row.p < SIGNIFICANCE
        else "The mean does not move significantly with the variance"
    )
    return rf"{link} ($\kappa$ = {number(row.estimate)}, {p_text(row.p)})."


def variance_may_exist(fit: GarchFit) -> bool:
    """APARCH's persistence concerns the moment of order delta. Above 2, the variance can outlast it."""
    return fit.half_life is None and fit.params.get("delta", 2) > 2


def lasting(fit: GarchFit, period: str) -> str:
    if variance_may_exist(fit):
        return (
            f"so the shocks have no finite moment of order {number(fit.params['delta'], 3)}, and no "
            "half-life or long-run variance is quoted"
        )
    if fit.half_life is None:
        return "so shocks to the variance do not die away, and there is no half-life or long-run variance"
    if fit.half_life < 1:
        return f"so half of a shock to the variance is gone within one {period}"
    return f"so a shock to the variance takes {number(fit.half_life, 2)} {period}s to halve"


def dynamics(selection: Selection) -> str:
    fit, variable = selection.chosen, selection.design.variable
    if not fit.converged:
        return "@tbl:garch-dynamics and @fig:garch-volatility only show what the failed fit implies."
    if not selection.clustering:
        return (
            "@tbl:garch-dynamics and @fig:garch-volatility show what the fitted models imply. Since a "
            "constant variance fits as well, their persistence is not identified, and the movements in the "
            "figure may be mere noise."
        )
    sd = np.sqrt(fit.variance)
    level = fit.long_run_variance
    return paragraph(
        "@tbl:garch-dynamics shows how long shocks to the variance last. The chosen model has a persistence "
        f"of {fixed(fit.persistence, 4)}, {lasting(fit, variable.period)}.",
        f"The standard deviation to which it returns is {with_unit(math.sqrt(level), variable)}."
        if level
        else None,
        "So close to one, a small error in the persistence makes a large one in what follows from it."
        if fit.half_life and fit.persistence > 0.99
        else None,
        "@fig:garch-volatility shows the fitted standard deviation. It is lowest at "
        f"{with_unit(sd.min(), variable)} ({date_text(sd.idxmin(), variable.frequency)}) and highest at "
        f"{with_unit(sd.max(), variable)} ({date_text(sd.idxmax(), variable.frequency)}).",
    )


def news(selection: Selection) -> str:
    fit, variable = selection.chosen, selection.design.variable
    shock = 2 * fit.residuals.std()
    fall, calm, rise = np.sqrt(fit.news_impact([-shock, 0.0, shock]))
    after = (
        f"{number(rise)} after a shock of {with_unit(shock, variable)} in either direction"
        if number(fall) == number(rise)
        else (
            f"{number(fall)} after a negative shock of {with_unit(shock, variable)} and {number(rise)} "
            f"after a positive one"
        )
    )
    return (
        f"The news impact curves [@engle1993] in @fig:garch-news trace the next {variable.period}'s "
        "standard deviation against the present shock, starting from the average variance. In the chosen "
        f"model it is {number(calm)} after no shock, against {after}; that size is two standard deviations "
        "of the residuals."
    )


def extra(fits: Sequence[GarchFit], selection: Selection) -> list[str]:
    if not fits:
        return []
    sentences = [
        f"The study names {count(len(fits), 'further model')}, estimated in @tbl:garch-extra and forecast "
        "beside the chosen one."
    ]
    for fit in fits:
        name = escape(full_label(fit))
        if not fit.converged:
            sentences.append(f"{name} failed: {escape(fit.status)}.")
            continue
        sentences.append(
            f"{name} has a persistence of {fixed(fit.persistence, 4)}, "
            f"{lasting(fit, selection.design.variable.period)}."
        )
    if fits[0].nobs != selection.chosen.nobs:
        sentences.append(
            f"The sample has {integer(fits[0].nobs)} observations rather than "
            f"{integer(selection.chosen.nobs)}, so the criteria cannot be compared with those of the grid."
        )
    return ["## Further models", paragraph(*sentences)]
