"""The former modules of the ARIMA chapter."""

from functools import cached_property
from typing import Any

from reportgen.analysis.arima import diagnostics, readings, selection
from reportgen.chapter.arima import tables
from reportgen.chapter.notes import Note, Severity
from reportgen.compat import vars_of
from reportgen.models.arima import eligibility
from reportgen.passages import passages
from reportgen.study.regressors import common_sample
from reportgen.study.transform import Transform

text = passages("arima")


class Diagnostics(diagnostics.Diagnostics):
    @cached_property
    def decisive(self) -> dict[str, Any]:
        return {text.the_test(key): test for key, test in self.deciding.items()}


def no_arch_effects(diagnostics: Diagnostics) -> Note | None:
    if diagnostics.arch_effects:
        return None
    severity: Severity = "caution" if diagnostics.rejecting_lags else "serious"
    return Note.worded("no_arch_effects", severity, text.no_arch_note(diagnostics))


MODULES: dict[str, dict[str, Any]] = {
    "cancelling": vars_of(eligibility, "CANCELLING SLIGHT_GAIN closest_roots is_redundant"),
    "diagnostics": {"Diagnostics": Diagnostics},
    "equations": {"fitted_equation": tables.fitted_equation},
    "notes": {"root_text": text.root_text, "no_arch_effects": no_arch_effects},
    "selection": vars_of(selection, "CRITERIA Selection grid_limits level_model")
    | {"common_sample": common_sample},
    "prose": {
        "search": lambda selection, modelled: text.search(selection, modelled).split("\n\n"),
        "fitted": lambda fit, modelled: tables.fitted(fit, modelled).split("\n\n"),
        "roots": lambda fit: text.inverse_roots(readings.roots(fit)) or None,
        "level": lambda fit, own, modelled: tables.level(fit, own, modelled).split("\n\n"),
        "level_subject": lambda modelled: text.level_subject(
            modelled, Transform.named(modelled.transform).log
        ),
    },
    "verdicts": vars_of(text, "autocorrelation level_residuals")
    | {
        "residuals": lambda diagnostics: [text.residuals(diagnostics), text.arch(diagnostics)],
        "conclusion": lambda selection, diagnostics: (
            text.conclusion(selection, diagnostics) | {"headline": tables.headline(diagnostics)}
        ),
    },
}
