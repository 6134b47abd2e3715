"""Examiner's notes on the data themselves. Each gives the line of the study file that would put it right."""

from collections.abc import Iterable, Mapping

from reportgen.analysis import faults
from reportgen.analysis.descriptives import Shape
from reportgen.chapter.notes import Note
from reportgen.chapter.tables import Markdown
from reportgen.passages import passages
from reportgen.study.data import Variable
from reportgen.study.repairs import Entry, as_toml

text = passages("descriptives")

_MOST_REPAIRS = 8
_GUESSES = ("positive", "not_positive", "absolute_changes")


def _repairs_line(variable: Variable, more: Iterable[Entry]) -> Markdown | None:
    """The repairs that were made and those proposed, as one line. It holds only dates and numbers."""
    proposed = [as_toml(repair) for repair in more if repair]
    line = ", ".join([*map(as_toml, variable.repairs), *proposed])
    return Markdown(f"`repairs = [{line}]`") if proposed else None


def _sample_lines(bounds: Mapping[str, str | int]) -> list[Markdown]:
    return [Markdown(f"`{key} = {when}`") for key, when in bounds.items()]


def suspect_jump(variable: Variable) -> Note | None:
    if not (found := faults.suspect_jumps(variable)):
        return None
    # One line mends all that are sure. A doubtful move is proposed only if it is the one described.
    mended = [found[0], *(fault for fault in found[1:] if fault.sure)]
    line = _repairs_line(variable, [fault.repair for fault in mended[:_MOST_REPAIRS]])
    if len(mended) > _MOST_REPAIRS and found[0].sure and not variable.repairs:
        line = Markdown('`repairs = "auto"`')
    words = text.suspect_jump_note(variable, found[0], found[1:], line)
    return Note.worded("suspect_jump", "caution" if variable.role else "serious", words)


def dominant_value(shape: Shape) -> Note | None:
    """One value makes most of the kurtosis, although it looks like no known fault."""
    if not shape.without_largest or faults.suspect_jumps(shape.summary.variable):
        return None
    return Note.worded("dominant_value", "caution", text.dominant_value_note(shape))


def many_zeros(modelled: Variable) -> Note | None:
    """Stale values, throughout the sample or in stretches of it."""
    if not (found := faults.staleness(modelled)):
        return None
    if found.stretches:
        words = text.stale_stretch_note(modelled, found, _sample_lines(found.sample))
    else:
        line = _repairs_line(modelled, [{"drop": "weekends"}] if found.weekends else [])
        words = text.many_zeros_note(modelled, found, line)
    rule = "many_zeros" if found.overall.many else "stale_stretch"
    return Note.worded(rule, "serious" if found.serious else "caution", words)


def gaps(variable: Variable) -> Note | None:
    if not (found := faults.gaps(variable)):
        return None
    words = text.gaps_note(variable, found, _sample_lines(found.sample))
    return Note.worded("gaps", "caution" if found.many else "remark", words)


def guessed_kind(level: Variable) -> Note | None:
    """Where neither the name nor the unit says what the series is, and the values could be read otherwise."""
    if level.kind_reason not in _GUESSES:
        return None
    return Note.worded("guessed_kind", "remark", text.guessed_kind_note(level))


def unnamed(variable: Variable) -> Note | None:
    return None if variable.named else Note.worded("unnamed", "remark", text.unnamed_note(variable))
