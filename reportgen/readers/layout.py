"""Finding the table in a grid: where its data begin, and which way they run."""

import re
from dataclasses import replace

import numpy as np

from reportgen.errors import InputError
from reportgen.readers.date_patterns import part_of_year
from reportgen.readers.grid import Grid
from reportgen.readers.headings import name_columns
from reportgen.readers.kinds import CLOCK, DATE, EMPTY, MISSING, NUMBER, WORDS, is_year, kinds_of
from reportgen.readers.notices import Notices, quote
from reportgen.readers.options import Options
from reportgen.readers.reshape import melt_calendar, turn_dates_down
from reportgen.readers.table import Table

_HEAD = 200


def find_table(grid: Grid, options: Options, notices: Notices) -> Table:
    """The table with a row for each observation, holding only the rows that `where` chooses."""
    table = None if options.undated else turn_dates_down(grid, options, notices)
    if table is None:
        start, numeric = _first_data_row(grid)
        table = name_columns(grid.take(slice(start)), grid.take(slice(start, None)), numeric, notices)
        if options.where:
            chosen = table.rows_where(options.where, notices)
            table = replace(table.take(chosen), unfiltered=table.body.written)
    return table if options.undated else melt_calendar(table, options, notices)


def _first_data_row(grid: Grid) -> tuple[int, np.ndarray]:
    """The first row of data, and which columns hold values."""
    sample = grid.sample()
    kinds = kinds_of(sample.cells)
    dates, numbers, words = ((kinds == kind).sum(axis=0) for kind in (DATE, NUMBER, WORDS))
    if not numbers.any() and not dates.any():
        raise InputError(
            "no table of numbers was found. Check that this is the data file, saved as CSV or xlsx."
        )
    filled_rows = int((kinds == NUMBER).any(axis=1).sum())
    dated = (dates > 0) & (dates >= filled_rows / 5)
    for position in np.flatnonzero(dated).tolist():
        dated[position] = dates[position] > numbers[position] - sum(map(is_year, sample.column(position)))
    numeric = (numbers > 0) & (numbers >= np.minimum(words, filled_rows / 2)) & ~dated
    if not numeric.any():
        numeric = (numbers > 0) & ~dated
    if not numeric.any():
        numeric = (words > 0) & ~dated
    anchor = int(
        np.argmax(dated if dated.any() else numeric & (numbers >= numbers[numeric].max(initial=0) / 2))
    )
    size = _HEAD
    while True:
        head = grid.take(slice(size))
        start = _start_in(head, anchor, numeric, bool(dated.any()))
        if (start is not None and start < size - 10) or size >= len(grid):
            break
        size *= 8
    if start is None:
        raise InputError("no rows of data were found below the headings.")
    return start, numeric


def _start_in(head: Grid, anchor: int, numeric: np.ndarray, dated: bool) -> int | None:
    kinds = kinds_of(head.cells)
    labels, values = head.column(anchor), kinds[:, numeric]
    has_number, has_words = (values == NUMBER).any(axis=1), (values == WORDS).any(axis=1)
    if dated:
        # Years and serial numbers may share a column with fuller dates.
        plain = np.array(
            [is_year(label) or bool(re.fullmatch(r"\d{5}([.,]\d+)?", label)) for label in labels]
        )
        is_data = (kinds[:, anchor] == DATE) | (plain & has_number)
    else:
        # Alone on its line, a mark such as "x" is the heading unless there is one above it.
        lone = ((kinds != EMPTY).sum(axis=1) == 1) & ~np.r_[False, has_words[:-1]]
        is_data = has_number & np.isin(kinds[:, anchor], (NUMBER, MISSING, EMPTY, DATE))
        is_data |= (values == MISSING).any(axis=1) & ~(kinds == WORDS).any(axis=1) & ~lone
        if _is_numbered_heading(head.cells[np.argmax(is_data)].tolist()):
            is_data[np.argmax(is_data)] = False
    if not is_data.any():
        return None
    is_heading = ~is_data & has_words & (kinds[:, anchor] != CLOCK)
    start = int(np.argmax(is_data))
    # A date or a number in the preamble, such as the day of the download, has the headings still below it.
    for heading in np.flatnonzero(is_heading):
        earlier = is_data[start:heading]
        if heading < start:
            continue
        if earlier.sum() > 2 or not is_data[heading:].any():
            break
        full = ((kinds[start:heading] != EMPTY).sum(axis=1) >= (kinds[heading] != EMPTY).sum()) & earlier
        headed = start > 0 and is_heading[start - 1] and kinds[start - 1, anchor] == WORDS
        if (full & has_number[start:heading]).any() and (headed or (kinds[heading] != EMPTY).sum() == 1):
            break
        start = int(heading + np.argmax(is_data[heading:]))
    if start > 1 and (kinds[start - 1] != EMPTY).sum() == 1 and is_year(head.cells[start - 1, 0]):
        # The year stands on a line of its own, above its months.
        return start - 1 if part_of_year(head.cells[start, 0]) else start
    _check_row_above(head, start, anchor, has_number & ~has_words, is_heading, dated)
    return start


def _is_numbered_heading(cells: list[str]) -> bool:
    """An empty corner and then 0, 1, 2..., as pandas writes, or the twelve months."""
    names = [cell for cell in cells[1:] if cell]
    numbered = names == [str(i) for i in range(len(names))] or names[:12] == [str(i) for i in range(1, 13)]
    return not cells[0] and numbered


def _check_row_above(
    head: Grid, start: int, anchor: int, only_numbers: np.ndarray, is_heading: np.ndarray, dated: bool
) -> None:
    """A first row with a mistyped date or value must not pass for a heading."""
    if start < 1:
        return
    row = start - 1
    label = str(head.cells[row, anchor])
    under_headings = is_heading[:row].any()
    if dated:
        mistyped = only_numbers[row] and (
            len(re.findall(r"\d", label)) >= 4 or (not label and under_headings)
        )
    else:
        like_number = re.fullmatch(r"(?i)[-+]?(\d\S*\d|inf)|\D*\d[.,]\d+\D*|.*\d[.,]\d\d+.*", label)
        mistyped = under_headings and bool(like_number) and is_heading[row - 1]
    if mistyped:
        raise InputError(
            f"{head.place(row)}: {quote(label)} is not a {'date' if dated else 'number'}. "
            "Correct the cell, or delete the row if it is not data."
        )
