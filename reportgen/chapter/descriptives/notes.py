"""Examiner's notes on the data themselves."""

from reportgen.analysis import faults
from reportgen.chapter.notes import Note
from reportgen.passages import passages
from reportgen.study.data import Variable

text = passages("descriptives")


def suspect_jump(variable: Variable) -> Note | None:
    if not (found := faults.suspect_jumps(variable)):
        return None
    words = text.suspect_jump_note(variable, found[0], [fault.when for fault in found[1:]])
    return Note.worded("suspect_jump", "caution" if variable.role else "serious", words)


def many_zeros(modelled: Variable) -> Note | None:
    if not (zeros := faults.many_zeros(modelled)):
        return None
    words = text.many_zeros_note(modelled, zeros)
    return Note.worded("many_zeros", "serious" if zeros.dominant else "caution", words)


def gaps(variable: Variable) -> Note | None:
    if not (found := faults.gaps(variable)):
        return None
    return Note.worded("gaps", "caution" if found.many else "remark", text.gaps_note(variable, found))
