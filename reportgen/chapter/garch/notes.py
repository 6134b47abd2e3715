"""Examiner's notes on the choice and the fit of a GARCH model."""

from dataclasses import replace

from reportgen.analysis.garch import readings
from reportgen.analysis.garch.diagnostics import DECIDING, Diagnostics, Fault
from reportgen.analysis.garch.drivers import DriverFits
from reportgen.analysis.garch.selection import Selection
from reportgen.chapter import notes as shared
from reportgen.chapter.notes import Note
from reportgen.markup import escape, unescape
from reportgen.models.garch import GarchFit
from reportgen.models.garch.climb import AMONG_CUSPS
from reportgen.passages import passages

text = passages("garch")
WANTED_OBSERVATIONS = 500
# A long sample rejects these two for slight causes, and neither undoes the model's main findings.
_LESSER = ("sign_bias", "unstable_parameters")
_LARGE_CORRELATION = 0.25


def persistence_of_one(fit: GarchFit) -> Note | None:
    if not readings.explosive(fit):
        return None
    if readings.decay(fit) == "no_moment":
        return Note.worded("persistence_of_one", "caution", text.no_moment_note(fit))
    return Note.worded("persistence_of_one", "serious", text.persistence_of_one_note(fit))


def on_bound(fit: GarchFit) -> Note | None:
    held = "persistence on its bound" in fit.status
    if not fit.on_bound and not held:
        return None
    return Note.worded("parameter_on_bound", "caution", text.on_bound_note(fit, held))


def negative_coefficients(fit: GarchFit) -> Note | None:
    if not (names := readings.negative_coefficients(fit)):
        return None
    words = text.negative_coefficient_note(fit, names)
    return Note.worded("negative_coefficient", "serious" if "omega" in names else "caution", words)


def not_the_minimum(selection: Selection) -> Note | None:
    if not selection.overruled:
        return None
    return Note.worded("not_the_minimum", "caution", text.not_the_minimum_note(selection))


def not_converged(selection: Selection) -> Note | None:
    note = shared.not_converged(selection.failures, chosen=selection.chosen.label)
    spiked = [label for label, status in selection.failures.items() if status == AMONG_CUSPS]
    if not note or not spiked or (note.severity == "serious" and selection.chosen.label not in spiked):
        return note
    return replace(note, remedy=text.spikes_remedy())


def selection_notes(selection: Selection) -> list[Note | None]:
    fit, words = selection.chosen, text.disagreement(selection)
    best = {text.criterion_names[key]: label for key, label in selection.best_by.items()}
    disagreement = shared.criteria_disagree(best, rule=words["rule"])
    return [
        not_the_minimum(selection),
        disagreement and replace(disagreement, title=unescape(words["title"])),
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
    if found.seasonal is None or not found.seasonal_spike:
        return None
    large = abs(found.seasonal[1]) >= _LARGE_CORRELATION
    return Note.worded("seasonal_spike", "serious" if large else "caution", text.seasonal_spike_note(found))


def failed_test(found: Diagnostics, fault: Fault) -> Note | None:
    words = text.fault_note(fault)
    tests = {escape(text.test_names[key]): found.tests[key] for key in DECIDING[fault]}
    note = shared.failed_diagnostic(
        fault, unescape(words["title"]), tests, model=escape(found.fit.label), remedy=words["remedy"]
    )
    return replace(note, severity="caution") if note and fault in _LESSER else note


def diagnostic_notes(found: Diagnostics) -> list[Note | None]:
    mean, *others = (failed_test(found, fault) for fault in DECIDING)
    return [mean, seasonal_spike(found), *others]


def many_drivers(found: DriverFits | None) -> Note | None:
    if found is None or not found.only_before_adjustment:
        return None
    return Note.worded("many_drivers", "caution", text.many_drivers_note(found))


def intercept_on_bound(found: DriverFits | None) -> Note | None:
    if found is None or not found.capped:
        return None
    return Note.worded("intercept_on_bound", "caution", text.intercept_on_bound_note())
