"""Examiner's notes on a published study, and on its replication."""

from collections.abc import Sequence

from reportgen.analysis.replication import FigureCheck, ModelCheck, below_nested, seasonal_spikes
from reportgen.chapter.notes import Note
from reportgen.passages import passages
from reportgen.study.data import Variable

text = passages("replication")


def not_reproduced(checks: Sequence[FigureCheck | ModelCheck]) -> Note | None:
    wrong = [check for check in checks if not check.agrees]
    return Note.worded("not_reproduced", "serious", text.not_reproduced_note(wrong)) if wrong else None


def nested_likelihoods(checks: Sequence[ModelCheck]) -> Note | None:
    pairs = below_nested(checks)
    return Note.worded("nested_likelihood", "caution", text.nested_likelihood_note(pairs)) if pairs else None


def published_coefficients(checks: Sequence[ModelCheck]) -> Note | None:
    negative = [check for check in checks if check.negative]
    explosive = [check for check in checks if check.explosive]
    if not (negative or explosive):
        return None
    return Note.worded("published_coefficients", "caution", text.coefficients_note(negative, explosive))


def published_seasonal_spike(checks: Sequence[ModelCheck], variable: Variable) -> Note | None:
    spikes = seasonal_spikes(checks, variable)
    return Note.worded("seasonal_spike", "serious", text.seasonal_spike_note(spikes)) if spikes else None
