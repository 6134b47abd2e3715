"""The examiner's notes of the chapter on breaks and events."""

from reportgen.analysis.stability.breaks import Breaks
from reportgen.analysis.stability.events import Events
from reportgen.chapter.notes import Note, Severity
from reportgen.passages import passages
from reportgen.study.data import Variable

text = passages("stability")


def variance_breaks(breaks: Breaks, variable: Variable) -> Note | None:
    if breaks.effect == "ambiguous":
        return Note.worded("break_or_clustering", "caution", text.ambiguous_note(breaks, variable))
    if not breaks.dates:
        return None
    severity: Severity = "serious" if breaks.effect == "explains_clustering" else "caution"
    start = breaks.dates[-1].date().isoformat() if variable.dated else breaks.dates[-1]
    return Note.worded("variance_breaks", severity, text.breaks_note(breaks, variable, start))


def event_notes(events: Events) -> list[Note]:
    notes = [
        Note.worded("event_not_tested", "remark", text.untested_note(event)) for event in events.untested
    ]
    if events.overlaps:
        notes.append(Note.worded("events_overlap", "caution", text.overlap_note(events.overlaps)))
    return notes
