"""Examiner's notes on the choice and the fit of a GARCH model."""

from dataclasses import replace

from reportgen.analysis.garch import readings
from reportgen.analysis.garch.diagnostics import DECIDING, LESSER, Diagnostics, Fault
from reportgen.analysis.garch.drivers import DriverFits
from reportgen.analysis.garch.selection import Selection
from reportgen.chapter import notes as shared
from reportgen.chapter.notes import Note, Severity
from reportgen.chapter.prose import paragraph
from reportgen.markup import escape
from reportgen.models.garch import GarchFit
from reportgen.models.garch.climb import AMONG_CUSPS
from reportgen.passages import passages

text = passages("garch")
WANTED_OBSERVATIONS = 500
_LARGE_CORRELATION = 0.25
_SLIGHT_SHARE = 0.01
"""Autocorrelation that explains less than this hardly changes the shocks, and so their variances."""


def persistence_of_one(fit: GarchFit) -> Note | None:
    if not readings.explosive(fit):
        return None
    if readings.decay(fit) == "no_moment":
        return Note.worded("persistence_of_one", "caution", text.no_moment_note(fit))
    return Note.worded(
        "persistence_of_one", "serious", text.persistence_of_one_note(fit, readings.decay(fit))
    )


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


def no_clustering(selection: Selection) -> Note | None:
    if selection.clustering_evidence == "clear" or not selection.ranked:
        return None
    if selection.clustering:
        return Note.worded("weak_clustering", "caution", text.weak_clustering_note(selection))
    return Note.worded("no_arch_effects", "serious", text.no_clustering_note(selection))


def selection_notes(selection: Selection) -> list[Note | None]:
    fit = selection.chosen
    return [
        no_clustering(selection),
        not_the_minimum(selection),
        not_converged(selection),
        shared.too_few_observations(
            fit.nobs, fit.nparams, model=escape(fit.label), wanted=WANTED_OBSERVATIONS
        ),
    ]


def decisive_outlier(selection: Selection) -> Note | None:
    if not selection.outlier:
        return None
    return Note.worded("decisive_outlier", "serious", text.outlier_note(selection))


def estimate_notes(selection: Selection) -> list[Note | None]:
    """None is raised without clustering: the estimates are then not identified, and the text says so."""
    rules = (persistence_of_one, on_bound, negative_coefficients)
    return [rule(selection.chosen) for rule in rules if selection.clustering] + [decisive_outlier(selection)]


def seasonal_spike(found: Diagnostics, selection: Selection | None = None) -> Note | None:
    if found.seasonal is None or not found.seasonal_spike:
        return None
    severity: Severity = "serious" if abs(found.seasonal[1]) >= _LARGE_CORRELATION else "caution"
    return _with_remedy(Note.worded("seasonal_spike", severity, text.seasonal_spike_note(found)), selection)


def failed_test(found: Diagnostics, fault: Fault, selection: Selection | None = None) -> Note | None:
    if fault == "seasonal_spike":
        return seasonal_spike(found, selection)
    words = text.fault_note(fault)
    tests = {escape(text.test_names[key]): found.tests[key] for key in DECIDING[fault]}
    note = shared.failed_diagnostic(fault, "", tests, model=escape(found.fit.label), remedy="")
    if note is None:
        return None
    slight = fault == "standardised_autocorrelation" and found.share(fault) < _SLIGHT_SHARE
    severity = "caution" if fault in LESSER or slight else note.severity
    return _with_remedy(Note.worded(fault, severity, {**words, "evidence": note.evidence}), selection)


def _with_remedy(note: Note, selection: Selection | None) -> Note:
    """Adds what the search for a remedy found, and the advice that it has shown to work."""
    if selection is None or selection.remedies is None or not selection.remedies.trials:
        return note
    words = text.tried(selection.remedies, note.rule, selection)
    return replace(
        note, evidence=paragraph(note.evidence, words["evidence"]), remedy=words["remedy"] or note.remedy
    )


def diagnostic_notes(found: Diagnostics, selection: Selection | None = None) -> list[Note | None]:
    return [failed_test(found, fault, selection) for fault in found.failed]


def many_drivers(found: DriverFits | None) -> Note | None:
    if found is None or not found.only_before_adjustment:
        return None
    return Note.worded("many_drivers", "caution", text.many_drivers_note(found))


def intercept_on_bound(found: DriverFits | None) -> Note | None:
    if found is None or not found.capped:
        return None
    return Note.worded("intercept_on_bound", "caution", text.intercept_on_bound_note())
