"""Examiner's notes on claims that do not survive other choices."""

from reportgen.analysis.robustness.study import Robustness
from reportgen.chapter.notes import Note
from reportgen.passages import passages

text = passages("robustness")


def fragile_claims(
    found: Robustness, rule: str = "fragile_claims", *, table: str = "robustness-claims"
) -> Note | None:
    if not (fragile := found.with_verdict("fragile")):
        return None
    return Note.worded(rule, "caution", text.fragile_note(fragile, table))
