"""Examiner's notes on the choice and the fit of a GARCH model."""

import math
from dataclasses import replace

from scipy.special import ndtri

from reportgen.chapter import notes as shared
from reportgen.chapter.estimates import symbol
from reportgen.chapter.garch.diagnostics import Diagnostics
from reportgen.chapter.garch.drivers import DriverFits
from reportgen.chapter.garch.readings import variance_may_exist
from reportgen.chapter.garch.selection import Selection
from reportgen.chapter.notes import Note
from reportgen.chapter.numbers import count, fixed, number
from reportgen.chapter.prose import listing
from reportgen.markup import escape
from reportgen.models.garch import GarchFit
from reportgen.models.garch.climb import AMONG_CUSPS

WANTED_OBSERVATIONS = 500
_SEASONAL_Z = float(ndtri(0.995))


def persistence_of_one(fit: GarchFit) -> Note | None:
    if fit.spec.family == "igarch" or fit.half_life is not None:
        return None
    if variance_may_exist(fit):
        return Note(
            "persistence_of_one",
            "caution",
            "The persistence does not settle whether the variance is stationary",
            f"{escape(fit.label)} has a persistence of {fixed(fit.persistence, 4)}. That concerns the moment "
            rf"of order $\delta$ = {number(fit.params['delta'], 3)}, which is infinite. The variance may yet "
            "be finite.",
            "Take the half-life and the long-run variance from GJR, which is the case of order two.",
        )
    return Note(
        "persistence_of_one",
        "serious",
        "The fitted variance is not stationary",
        f"{escape(fit.label)} has a persistence of {fixed(fit.persistence, 4)}. It therefore has no "
        "unconditional variance or half-life, and its variance forecasts grow without limit as the horizon "
        "lengthens.",
        "Trust only short horizons. A shift in the level of volatility often looks like this, so try a "
        'shorter `[sample]`; or impose `constraints = "stationary"` under `[garch]` and compare.',
    )


def on_bound(fit: GarchFit) -> Note | None:
    names = [symbol(name).text for name in fit.on_bound]
    names += ["the persistence"] * ("persistence on its bound" in fit.status)
    if not names:
        return None
    return Note(
        "parameter_on_bound",
        "caution",
        "An estimate lies on the edge of its allowed range",
        f"In {escape(fit.label)}, {listing(names)} {'lies' if len(names) == 1 else 'lie'} on a bound. The "
        "usual standard errors and tests do not hold there, and those of the other estimates take the bound "
        "as known.",
        "A coefficient held at zero can usually be dropped: compare the smaller model in the grid.",
    )


def negative_coefficients(fit: GarchFit) -> Note | None:
    if fit.spec.family not in ("arch", "garch", "gjr"):
        return None
    own = [name for name in fit.spec.variance.names if not name.startswith("gamma")]
    shifted = any(name.startswith("variance:") for name in fit.names)
    negative = [name for name in own[shifted:] if fit.params[name] < 0]
    if not negative:
        return None
    return Note(
        "negative_coefficient",
        "serious" if "omega" in negative else "caution",
        "The variance equation has a negative coefficient",
        f"{escape(fit.label)} has "
        f"{listing(f'{symbol(name).text} = {number(fit.params[name])}' for name in negative)}. "
        "The variance is positive in this sample, but need not be in another or in a forecast.",
        'Use `constraints = "positive"` under `[garch]`, or EGARCH, whose variance is positive whatever the '
        "signs.",
    )


def not_the_minimum(selection: Selection) -> Note | None:
    if not selection.ranked or selection.chosen is selection.ranked[0]:
        return None
    return Note(
        "not_the_minimum",
        "caution",
        "The variance model that is used is not the one that the rule would choose",
        f"The study fixes {escape(selection.chosen.label)}, but {escape(selection.ranked[0].label)} has "
        f"{selection.rule}.",
        "Give the reason for fixing the model, or remove `model` from `[garch]`.",
    )


def not_converged(selection: Selection) -> Note | None:
    note = shared.not_converged(selection.failures, chosen=selection.chosen.label)
    spiked = [label for label, status in selection.failures.items() if status == AMONG_CUSPS]
    if not note or not spiked or (note.severity == "serious" and selection.chosen.label not in spiked):
        return note
    return replace(
        note, remedy="Set `least_delta = 0.5` under `[garch]` to estimate APARCH clear of the spikes."
    )


def selection_notes(selection: Selection) -> list[Note | None]:
    fit = selection.chosen
    rule = "the study's own model" if selection.design.options.model else selection.rule
    disagreement = shared.criteria_disagree(selection.favourites, rule=rule)
    return [
        not_the_minimum(selection),
        disagreement
        and replace(disagreement, title="The information criteria disagree on the variance model"),
        not_converged(selection),
        shared.too_few_observations(
            fit.nobs, fit.nparams, model=escape(fit.label), wanted=WANTED_OBSERVATIONS
        ),
    ]


def estimate_notes(selection: Selection) -> list[Note | None]:
    """None is raised without clustering: the estimates are then not identified, and the text says so."""
    rules = (persistence_of_one, on_bound, negative_coefficients)
    return [rule(selection.chosen) for rule in rules if selection.clustering]


def seasonal_spike(found: Diagnostics) -> Note | None:
    if found.seasonal is None or abs(found.seasonal[1]) * math.sqrt(found.fit.nobs) < _SEASONAL_Z:
        return None
    lag, r = found.seasonal
    return Note(
        "seasonal_spike",
        "serious" if abs(r) >= 0.25 else "caution",
        "Seasonal autocorrelation remains in the standardised residuals",
        f"The standardised residuals of {escape(found.fit.label)} have an autocorrelation of {fixed(r)} at "
        f"lag {lag}, which is {fixed(abs(r) * math.sqrt(found.fit.nobs), 1)} standard errors from zero.",
        "Give the mean equation a seasonal term: let `[arima]` choose it, and leave `arma` out of a fixed "
        "model.",
    )


def diagnostic_notes(found: Diagnostics) -> list[Note | None]:
    label, tests = escape(found.fit.label), found.tests
    mean = shared.failed_diagnostic(
        "standardised_autocorrelation",
        "The standardised residuals are autocorrelated",
        {"the Ljung-Box test": tests["ljung_box"]},
        model=label,
        remedy=(
            "Enlarge the mean equation under `[arima]`. Until then, treat the forecasts of the mean with "
            "care."
        ),
    )
    variance = shared.failed_diagnostic(
        "remaining_arch",
        ("The variance model leaves some ARCH unexplained"),
        found.variance_tests,
        model=label,
        remedy='Under `[garch]`, raise `max_p` and `max_q`, or add `"component"` to `families`.',
    )
    bias = shared.failed_diagnostic(
        "sign_bias",
        "The variance model misses the effect of the sign or size of shocks",
        {"the joint test of Engle and Ng": tests["joint_bias"]},
        model=label,
        remedy='Compare the other families, and add `"aparch"` to `families` under `[garch]`.',
    )
    stability = shared.failed_diagnostic(
        "unstable_parameters",
        "The parameters of the variance model change over the sample",
        {"Nyblom's test": tests["nyblom"]},
        model=label,
        remedy=(
            "Read the estimates as averages over the sample, and compare them with those on a shorter "
            "`[sample]`."
        ),
    )
    # A long sample rejects these two for slight causes, and neither undoes the model's main findings.
    lesser = [note and replace(note, severity="caution") for note in (bias, stability)]
    return [mean, seasonal_spike(found), variance, *lesser]


def many_drivers(found: DriverFits | None) -> Note | None:
    if found is None or not found.only_before_adjustment:
        return None
    return Note(
        "many_drivers",
        "caution",
        "A driver of the variance is significant only before allowing for the number tried",
        f"{listing(map(escape, found.only_before_adjustment))} would pass a test at 5% alone, but not as "
        f"one of {count(len(found.alone), 'driver')}.",
        "Report the adjusted *p*-values, and treat the link as a hypothesis for new data.",
    )


def intercept_on_bound(found: DriverFits | None) -> Note | None:
    fits = [*found.alone.values(), found.together] if found else []
    if not any("intercept held at zero" in fit.status for fit in fits):
        return None
    return Note(
        "intercept_on_bound",
        "caution",
        "The effect of a driver is limited by the need for a positive variance",
        r"The sum of $\omega$ and the drivers' terms is kept from falling below zero, and on one date it is "
        "zero. That date's value therefore caps the coefficients, and their usual tests do not hold.",
        "Use EGARCH, whose variance is positive for any value of a driver.",
    )
