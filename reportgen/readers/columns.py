"""Which column holds the series."""

import re

import numpy as np

from reportgen.errors import InputError
from reportgen.readers.date_columns import is_counter
from reportgen.readers.date_source import DateSource
from reportgen.readers.kinds import EMPTY, MISSING, NUMBER, WORDS, kinds_of
from reportgen.readers.notices import Notices, choices, quote
from reportgen.readers.numbers import holds_numbers
from reportgen.readers.options import Options
from reportgen.readers.table import Table, loosely
from reportgen.readers.vocabulary import CLOSING_HEADINGS, squeeze, words

_WITH_UNIT = re.compile(r"\D{0,12}\d[\d,]*[.,]\d+\D{0,12}")
_NOT_THE_CLOSE = {"adj", "adjusted", "prev", "previous", "time", "date", "change", "open", "return", "to"}


class ColumnNeeded(InputError):
    """The file has several columns of numbers and nothing says which is meant."""


def value_columns(table: Table, sources: list[DateSource], options: Options) -> list[int]:
    """The columns of numbers, other than dates, row numbers and the labels that `where` uses."""
    taken = {position for source in sources for position in source.columns}
    if table.body.unit != "column":
        taken.update(position for key in options.where for position in table.matches(key))
    if options.date_column and not options.undated:
        taken.update(table.matches(options.date_column))
    kinds = table.kinds.copy()
    if options.missing:
        kinds[np.isin(table.sample.cells.astype(object), options.missing)] = MISSING
    # Notes below the table do not count against the column that they stand in.
    numeric = holds_numbers(kinds[(kinds == NUMBER).any(axis=1)])
    for position in np.flatnonzero(~numeric & ((kinds == WORDS).mean(axis=0) > 0.5)).tolist():
        # Values with an unknown unit are an error to report, not a reason to take another column.
        cells = table.sample.column(position)
        numeric[position] = (
            len(set(cells)) > 2 and np.mean([bool(_WITH_UNIT.fullmatch(c)) for c in cells]) > 0.5
        )
    if len(table.sample) < len(table.body):
        for position in np.flatnonzero(np.isin(kinds[:-1], (EMPTY, MISSING)).all(axis=0)).tolist():
            column = table.body.cells[:, position]
            numeric[position] = holds_numbers(kinds_of(list(set(column[column != ""].tolist()))))
    found = [position for position in np.flatnonzero(numeric).tolist() if position not in taken]
    return [position for position in found if not is_counter(table, position)] or found


def _closing_column(table: Table, candidates: list[int]) -> int | None:
    names = {position: [table.names[position], *table.aliases[position]] for position in candidates}
    tiers = [
        [position for position in candidates if any(squeeze(name) in tier for name in names[position])]
        for tier in CLOSING_HEADINGS
    ]
    within = [
        position
        for position in candidates
        if "close" in (parts := words(table.names[position])) and _NOT_THE_CLOSE.isdisjoint(parts)
    ]
    found = next(filter(None, (tiers[0], within, *tiers[1:])), [])
    return found[0] if len(found) == 1 else None


def _closing_bar(table: Table, candidates: list[int]) -> int | None:
    """With no headings, the last of four columns that behave as open, high, low and close."""
    if table.headed or len(candidates) < 4 or len(table.sample) < 3:
        return None
    try:
        bars = np.strings.replace(table.sample.cells[:, candidates[:4]], ",", ".").astype(float)
    except ValueError:
        return None
    if np.mean((bars[:, 1] == bars.max(axis=1)) & (bars[:, 2] == bars.min(axis=1))) < 0.98:
        return None
    return candidates[3] if (bars[:, 1] > bars[:, 2]).any() else None


def _is_label(table: Table, position: int) -> bool:
    """Whether a column's numbers only describe the series."""
    cells = table.sample.cells[table.kinds[:, position] == NUMBER, position].tolist()
    if words(table.names[position])[-1:] in (["code"], ["id"]) and all(map(str.isdigit, cells)):
        return True
    if len(cells) < 3 or len(set(cells)) > 1:
        return False
    column = table.body.cells[:, position]
    return bool(np.mean((column == cells[0]) | (column == "")) > 0.99)


def _named_column(table: Table, candidates: list[int], name: str, notices: Notices) -> int:
    whole = table.matches(name)
    among = [position for position in whole or table.mentions(name) if position in candidates]
    if len(among) > 1:
        names = choices(table.names[position] for position in among)
        raise InputError(f"{quote(name)} fits several columns. Set column to one of {names}.")
    position = among[0] if among else table.find(name, "column", [table.names[p] for p in candidates])
    if loosely(table.names[position]) not in (loosely(name), loosely(f"column {name}")):
        noun = "row" if table.body.unit == "column" else "column"
        notices.add(f"The {noun} {quote(table.names[position], 200)} was taken for {quote(name)}.")
    return position


def choose_column(table: Table, candidates: list[int], options: Options, notices: Notices) -> int:
    offered = [table.names[position] for position in candidates]
    if options.column is not None:
        return _named_column(table, candidates, options.column, notices)
    if not candidates:
        raise InputError(
            f"no column holds numbers; the columns are {choices(table.names)}. Check the file, or name the "
            "column to see which cell is at fault."
        )
    if len(candidates) == 1:
        position, reason = candidates[0], "the only one that holds numbers"
    elif (closing := _closing_column(table, candidates)) is not None:
        position, reason = closing, "the evident closing price or value"
    elif (closing := _closing_bar(table, candidates)) is not None:
        position, reason = closing, "the last of four that behave as open, high, low and close"
    elif len(varying := [position for position in candidates if not _is_label(table, position)]) == 1:
        position, reason = varying[0], "the only one that is neither constant nor a code"
    elif table.body.unit == "column":
        raise ColumnNeeded(
            f"the file has several series, one a row. Choose with column or where: {choices(offered)}."
        )
    else:
        raise ColumnNeeded(f"several columns hold numbers. Set column to one of {choices(offered)}.")
    noun = "row" if table.body.unit == "column" else "column"
    notices.add(f"The {noun} {quote(table.names[position])} was taken, as {reason}.")
    return position
