"""Whether the fields of a text file stand under their headings. A shifted field is a wrong number."""

import re

import numpy as np

from reportgen.errors import InputError
from reportgen.readers.delimited import ALIGNED, SPACE
from reportgen.readers.grid import Grid
from reportgen.readers.kinds import CLOCK, DATE, EMPTY, MISSING, NUMBER, kinds_of
from reportgen.readers.notices import quote
from reportgen.readers.vocabulary import is_date_heading

_SPLIT_NUMBER = re.compile(r"(^|,)[-$€£]*[1-9]\d{0,2},\d{3}(\.\d+)?(,|$)")


def align_headings(names: list[str], heading: Grid, body: Grid, kinds: np.ndarray) -> list[str]:
    """The names, moved over their columns where one is evidently left out."""
    if heading.widths is None or body.widths is None:
        return names
    named, usual = int(heading.widths[0]), int(np.median(body.widths))
    counted = body.cells[:2, 0].tolist() == ["1", "2"] and named > 1
    compact = all(re.fullmatch(r"(19|20)\d\d(\d\d){0,2}", cell) for cell in body.cells[:3, 0].tolist())
    dated = np.mean(kinds[:, 0] == DATE) > 0.5 or (compact and body.separator in (SPACE, ALIGNED))
    if usual == named + 1 and (kinds[:, named] != EMPTY).any() and (counted or dated):
        if body.separator == SPACE and np.mean(kinds[:, 1] == CLOCK) > 0.5:
            # The space between date and time has made two columns under one heading.
            names, named = [names[0], "", *names[1:-1]], usual
        elif counted or not is_date_heading(names[0]):
            # R writes no heading above its row names.
            names, named = ["", *names[:-1]], usual
    wrong = _shifted_rows(body, body.widths, named)
    if len(wrong):
        remedy = (
            "If a number contains a comma, put it in quotation marks or save the file with semicolons."
            if body.separator == ","
            else "Correct the line, or give every column a heading."
        )
        raise InputError(
            f"{body.place(wrong[0])} has {body.widths[wrong[0]]} fields, but the headings on "
            f"{heading.place(0)} name {named}. {remedy}"
        )
    return names


def _shifted_rows(body: Grid, widths: np.ndarray, named: int) -> np.ndarray:
    if body.separator in (SPACE, ALIGNED):
        # With only spaces between them, an empty cell shifts all those after it.
        uneven = np.flatnonzero((widths != named) & (widths > 1))
        return uneven[np.isin(kinds_of(body.cells[uneven, :2]), (DATE, NUMBER, CLOCK, MISSING)).all(axis=1)]
    long = np.flatnonzero(widths > named)
    surplus = kinds_of(body.cells[long, named:])
    wrong = (surplus == NUMBER).any(axis=1)
    if body.separator == ",":
        # A separator at the end of every line is a habit of the program that wrote the file.
        habit = len(long) > 0.98 * len(body) and widths[long].min() == widths[long].max()
        for i in np.flatnonzero((surplus != EMPTY).any(axis=1) | (not habit)).tolist():
            wrong[i] |= bool(_SPLIT_NUMBER.search(",".join(body.cells[long[i]].tolist())))
    return long[wrong]


def check_short_rows(body: Grid, value: int) -> None:
    """Refuse a value from a line that has lost a field, among lines that are all complete.

    Lines that are short at the start or the end of the table are another series beginning or ending.
    """
    if body.widths is None or len(body) < 3:
        return
    full = body.widths >= np.median(body.widths)
    short = np.flatnonzero(~full & (body.widths > value))
    if not len(short):
        return
    last, complete = len(body) - 1, np.flatnonzero(full)
    lengths = np.strings.str_len(body.cells[-10:, value])
    if short[-1] == last and full[-2] and body.widths[last] == value + 1 and lengths[-1] < lengths[:-1].min():
        raise InputError(
            f"{body.place(last)} stops short at {quote(str(body.cells[last, value]))}, as if the download "
            "was cut off. Download the file again, or delete the line."
        )
    final = kinds_of(body.cells[complete[:1000], int(body.widths[complete].min()) - 1].tolist())
    inside = short[(short > complete[0]) & (short < complete[-1])]
    if 0 < len(inside) <= len(body) / 5 and (final == NUMBER).all():
        raise InputError(
            f"{body.place(inside[0])} has fewer fields than the lines around it, so its values may stand in "
            "the wrong columns. Add a separator for each empty cell."
        )
