"""Which rows of a table are observations. Every other row is either accounted for or an error."""

import re

import numpy as np

from reportgen.errors import InputError
from reportgen.readers.date_columns import is_counter
from reportgen.readers.date_patterns import HALF, MONTH, QUARTER, YEAR
from reportgen.readers.dates import Dates
from reportgen.readers.kinds import EMPTY, NUMBER, WORDS, kinds_of
from reportgen.readers.notices import Notices, quote
from reportgen.readers.stray_rows import refuse_observations
from reportgen.readers.table import Table
from reportgen.readers.vocabulary import SUMMARY_WORDS, is_date_heading, words

_COARSE = {YEAR: "annual", HALF: "half-yearly", QUARTER: "quarterly", MONTH: "monthly"}


def _is_summary(label: str) -> bool:
    return not SUMMARY_WORDS.isdisjoint(words(label))


def dated_rows(table: Table, value: int, labels: list[str], dates: Dates, notices: Notices) -> np.ndarray:
    """The rows with a date, at the finest precision that the file has."""
    body = table.body
    keep = ~np.isnat(dates.stamps)
    last = np.flatnonzero(keep).max(initial=-1)
    others = np.flatnonzero(~keep)
    cells = body.cells[others, value].tolist()
    notes, summaries, comments = [], [], []
    for row, cell, kind in zip(others.tolist(), cells, kinds_of(cells), strict=True):
        label = labels[row]
        heads = cell in table.names or (is_date_heading(label) and label in table.names)
        if kind == WORDS and row < last and heads and cell not in table.aliases[value]:
            raise InputError(
                f"{body.place(row)} begins a second table, which has {quote(cell)} in place of "
                f"{quote(table.names[value])}. Save the table that you want as a file of its own."
            )
        if kind != NUMBER:
            notes.append(row)
        elif str(body.cells[row, 0]).startswith("#"):
            comments.append(row)
        elif dates.precision[row] == 0 and (
            _is_summary(label) or (0 <= last < row and _is_footer(label, labels[last], row - last))
        ):
            summaries.append(row)
        elif not label:
            raise InputError(
                f"{body.place(row)} has the value {quote(cell)} but no date. Add it, or delete the row."
            )
        else:
            raise InputError(
                f"{body.place(row)}: {quote(label)} is not a date, or not written like the others. Correct "
                'the cell, or set date_format (such as "%d/%m/%Y") if all the dates are written in this way.'
            )
    if body.unit != "column":
        refuse_observations(body.take(np.array(notes, dtype=int)), body)
    notices.drop(body.lines[comments], body.unit, "beginning with #")
    notices.drop(
        body.lines[notes], body.unit, "having neither a date nor a value, as with notes and headings"
    )
    notices.drop(body.lines[summaries], body.unit, "having no date, as with totals and averages")
    if not keep.any():
        raise InputError("no row has both a date and a value. Check date_column and column.")
    return _finest(table, labels, dates, keep, notices)


def _is_footer(label: str, last_date: str, distance: int) -> bool:
    """Below the table, a label with few digits is a note; directly below, it may be a mistyped date."""
    own, usual = (re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", text)) for text in (label, last_date))
    digits = len(re.findall(r"\d", label))
    if own == usual and (digits >= 4 or own.count("0") > 1):
        return False
    return digits < 4 or len(re.findall(r"[^\W\d]", label)) > 12 or (distance > 1 and digits < 6)


def _finest(table: Table, labels: list[str], dates: Dates, keep: np.ndarray, notices: Notices) -> np.ndarray:
    body, precision = table.body, dates.precision
    finest = precision[keep].max()
    if (precision[keep] == finest).all():
        return keep
    fine = keep & (precision == finest)
    months = dates.stamps[fine].astype("M8[M]")
    monthly = dates.stamps[keep & (precision == MONTH)].astype("M8[M]")
    if (
        finest > MONTH
        and len(monthly)
        and len(np.unique(months)) == len(months)
        and not np.isin(monthly, months).any()
    ):
        # Some of the months are written with a day.
        precision[fine] = MONTH
        return _finest(table, labels, dates, keep, notices)
    if fine.sum() < min(8, keep.sum() / 2):
        row = np.argmax(fine)
        raise InputError(
            f"{body.place(row)}: {quote(labels[row])} is not written like the other dates. Correct the cell."
        )
    for level, adjective in _COARSE.items():
        if level < finest:
            rows = keep & (precision == level)
            notices.drop(body.lines[rows], body.unit, f"being {adjective} figures among more frequent ones")
    return fine


def undated_rows(table: Table, value: int, notices: Notices) -> np.ndarray:
    """All rows but repeated headings and the notes and totals at the foot."""
    body = table.body
    cells = body.column(value)
    keep = np.ones(len(body), dtype=bool)
    counted = value != 0 and is_counter(table, 0)
    for row in reversed(range(len(body))):
        label, kind = str(body.cells[row, 0]), kinds_of([cells[row]])[0]
        note = kind == WORDS and (len(re.findall(r"[^\W\d]", cells[row])) > 4 or not words(cells[row]))
        total = value != 0 and (_is_summary(label) or (counted and not label.isdigit()))
        if not (note or total or (kind == EMPTY and kinds_of([label])[0] == WORDS)):
            break
        keep[row] = False
    notices.drop(body.lines[~keep], body.unit, "being notes or totals below the table")
    repeated = (
        keep & (body.cells[:, value] == table.heading(value)) & (kinds_of([table.heading(value)])[0] == WORDS)
    )
    notices.drop(body.lines[repeated], body.unit, "repeating the headings")
    lines = body.lines[keep]
    if len(lines) > 2 and np.median(np.diff(lines)) == 1 and body.width == 1:
        notices.drop(lines[0] + np.flatnonzero(np.bincount(lines - lines[0]) == 0), body.unit, "being empty")
    return keep & ~repeated
