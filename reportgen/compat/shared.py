"""Names that have left the modules which all chapters share."""

from collections.abc import Mapping
from typing import Any

from reportgen.chapter.notes import Note
from reportgen.passages import COMMON, Worded, passages

_common = passages(COMMON)


def criteria_disagree(best: Mapping[str, str], *, rule: str) -> Note | None:
    """A note if the criteria, given as name: label of its best model, do not all choose the same one."""
    if len(set(best.values())) < 2:
        return None
    return Note.worded("criteria_disagree", "remark", _common.criteria_disagree_note(best, Worded(rule)))


MODULES: dict[str, dict[str, Any]] = {
    "estimates": {"ERRORS": _common.error_kinds},
    "notes": {"criteria_disagree": criteria_disagree},
    "numbers": {"STARS_NOTE": str(_common.stars_note())},
}
