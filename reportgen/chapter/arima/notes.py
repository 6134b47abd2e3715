"""Examiner's notes on the mean equation."""

from reportgen.analysis.arima.diagnostics import Diagnostics
from reportgen.analysis.arima.readings import roots
from reportgen.analysis.arima.remedies import Remedies
from reportgen.analysis.arima.selection import Selection
from reportgen.chapter import notes as shared
from reportgen.chapter.notes import Note
from reportgen.models.arima import ArimaFit
from reportgen.models.arima.eligibility import SLIGHT_GAIN, closest_roots
from reportgen.passages import Worded, passages

text = passages("arima")

_WANTED_OBSERVATIONS = 50  # Box and Jenkins (1970)


def _failed(diagnostics: Diagnostics) -> Note | None:
    tests = {text.the_test(key): test for key, test in diagnostics.deciding.items()}
    return shared.failed_diagnostic("", "", tests, model=diagnostics.fit.label, remedy="")


def residual_autocorrelation(diagnostics: Diagnostics, remedies: Remedies | None = None) -> Note | None:
    if diagnostics.doubtful:
        test = min(diagnostics.ljung_box(), diagnostics.breusch_godfrey(), key=lambda test: test.p_value)
        return Note.worded("residual_autocorrelation", "remark", text.doubtful_note(diagnostics, test))
    if not (failed := _failed(diagnostics)):
        return None
    return Note.worded(
        "residual_autocorrelation",
        "caution" if diagnostics.slight else failed.severity,
        text.autocorrelation_note(diagnostics, Worded(failed.evidence), remedies),
    )


def seasonal_spike(diagnostics: Diagnostics, *, tried: bool, remedies: Remedies | None = None) -> Note | None:
    """`tried` is whether the grid had seasonal terms."""
    if not (spike := diagnostics.seasonal_spike):
        return None
    words = text.seasonal_spike_note(diagnostics, *spike, tried, remedies)
    return Note.worded("seasonal_spike", "serious" if abs(spike[1]) >= 0.25 else "caution", words)


def cancelling_roots(fit: ArimaFit, *, of_level: bool = False) -> Note | None:
    if not ((found := roots(fit)) and found.cancelling):
        return None
    return Note.worded("cancelling_roots", "caution", text.cancelling_note(fit, found.nearest, of_level))


def unit_circle(selection: Selection) -> Note | None:
    """A root on the unit circle, in a model that the study fixes."""
    fit = selection.chosen
    if selection.objections.get(fit.label) != "circle":
        return None
    return Note.worded("unit_circle", "serious", text.unit_circle_note(fit))


def passed_over(selection: Selection) -> Note | None:
    """The model with the lowest criterion is not eligible."""
    fit = selection.lowest
    objection = selection.objections.get(fit.label)
    if selection.fixed or objection in (None, "unconverged"):
        return None
    pair = closest_roots(fit, ("",)) if objection == "cancelling" else None
    return Note.worded("passed_over", "remark", text.passed_over_note(selection, fit, pair, SLIGHT_GAIN))


def selection_notes(selection: Selection) -> list[Note | None]:
    """The rules that every grid of models is held to."""
    fit = selection.chosen
    return [
        shared.not_converged(selection.failures, chosen=fit.label),
        shared.too_few_observations(fit.nobs, len(fit.params), model=fit.label, wanted=_WANTED_OBSERVATIONS),
        unit_circle(selection),
        passed_over(selection),
    ]


def level_notes(diagnostics: Diagnostics) -> list[Note | None]:
    """For a separate model of the level, on which only its own forecasts rest."""
    autocorrelation = None
    if failed := _failed(diagnostics):
        words = text.level_autocorrelation_note(Worded(failed.evidence))
        autocorrelation = Note.worded("level_residual_autocorrelation", "caution", words)
    return [autocorrelation, cancelling_roots(diagnostics.fit, of_level=True)]
