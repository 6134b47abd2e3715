"""A column of cells becomes numbers, under one decimal mark decided from the evidence."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from reportgen.errors import InputError
from reportgen.readers.grid import Grid
from reportgen.readers.kinds import DATE, NUMBER, WORDS, kinds_of
from reportgen.readers.notices import Notices, count, listing, quote
from reportgen.readers.number_patterns import NumberPattern, is_missing, number_pattern, number_text
from reportgen.readers.options import Options
from reportgen.readers.shapes import by_shape
from reportgen.readers.table import Table
from reportgen.readers.vocabulary import fold

Group = tuple[NumberPattern, np.ndarray]

_MARK_NAMES = {".": "point", ",": "comma"}
_SENTINELS = (-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -9999.9, -9999.99, -99999.0, -999999.0)
_HIGH_SENTINELS = (999.9, 999.99, 9999.0, 9999.9, 9999.99, 99999.0, 999999.0, 9999999.0)


def _evidence(texts: Sequence[str] | np.ndarray, groups: list[Group]) -> dict[str, np.ndarray]:
    """For each decimal mark, the cells that can be read only with it."""
    found: dict[str, list[np.ndarray]] = {}
    for pattern, rows in groups:
        if len(pattern.decimals) == 1:
            found.setdefault(pattern.decimals, []).append(rows)
        elif pattern.marked:
            # No number begins with a group of thousands that is zero, as 0.125 would.
            zeros = [row for row in rows.tolist() if texts[row][pattern.digits.start] == "0"]
            if zeros:
                mark = "." if "." in texts[zeros[0]][pattern.digits] else ","
                found.setdefault(mark, []).append(np.array(zeros))
    return {mark: np.concatenate(rows) for mark, rows in found.items()}


def _marks_in(texts: list[str]) -> set[str]:
    groups = [(pattern, rows) for shape, rows in by_shape(texts) if (pattern := number_pattern(shape))]
    return set(_evidence(texts, groups))


def _marks_elsewhere(table: Table, position: int, others: Sequence[int]) -> tuple[set[str], str]:
    """The decimal marks in the nearest cells that show one, and where those are."""

    def cells(column: int) -> list[str]:
        return table.unfiltered(column) or table.body.written(column)

    if marks := _marks_in([cell for column in others for cell in table.sample.written(column)]):
        return marks, "the other columns show"
    if marks := _marks_in(cells(position)):
        return marks, "the other rows show"
    return set().union(*(_marks_in(cells(column)) for column in others[:20])), "the other rows show"


def _convert(texts: np.ndarray, groups: list[Group], decimal: str, values: np.ndarray) -> None:
    for pattern, rows in groups:
        first = texts[rows[0]]
        if number_text(first, pattern, decimal) == first:
            values[rows] = texts[rows].astype(float)
        else:
            values[rows] = [float(number_text(text, pattern, decimal)) for text in texts[rows]]


def _mark_by_size(texts: np.ndarray, groups: list[Group], mark: str, known: np.ndarray) -> str | None:
    """Beside 998, the cell 1.002 means a thousand and two; beside 2, the cell 1.998 does not."""
    sure, doubtful = known.copy(), np.full(len(texts), np.nan)
    _convert(texts, [group for group in groups if not group[0].marked], mark, sure)
    _convert(texts, [group for group in groups if group[0].marked], mark, doubtful)
    # Only neighbours are compared, since a series may grow a thousandfold over its life.
    with np.errstate(all="ignore"):
        ratios = np.log10(np.abs(np.r_[sure[1:] / doubtful[:-1], sure[:-1] / doubtful[1:]]))
    ratios = ratios[np.isfinite(ratios)]
    if len(ratios) and (np.abs(ratios) < 1).all():
        return mark
    if len(ratios) and np.median(ratios) > 2:
        return "," if mark == "." else "."
    return None


def _has_dotted_dates(grid: Grid) -> bool:
    cells = grid.cells[:20].ravel().tolist()
    return any(kind == DATE and "." in cell[:3] for cell, kind in zip(cells, kinds_of(cells), strict=True))


def _decide_mark(
    grid: Grid,
    texts: np.ndarray,
    groups: list[Group],
    known: np.ndarray,
    look_elsewhere: Callable[[], tuple[set[str], str]],
    notices: Notices,
) -> str:
    evidence = _evidence(texts, groups)
    if len(evidence) == 2:
        rare, usual = (rows.min() for rows in sorted(evidence.values(), key=len))
        raise InputError(
            f"{grid.place(rare)} has {quote(texts[rare])} but {grid.place(usual)} has {quote(texts[usual])}: "
            "the column mixes decimal points and decimal commas. Correct the cells that are wrong."
        )
    if evidence:
        mark = next(iter(evidence))
        _check_lone_groups(grid, texts, groups, mark, known)
        return mark
    doubtful = {
        "." if "." in texts[rows[0]][pattern.digits] else ",": rows[0]
        for pattern, rows in groups
        if pattern.marked
    }
    if not doubtful:
        return "."
    written, row = next(iter(doubtful.items()))
    elsewhere, shown = look_elsewhere()
    by_size = _mark_by_size(texts, groups, written, known) if len(doubtful) == 1 else None
    continental = grid.separator == ";" or _has_dotted_dates(grid)
    if by_size:
        mark, reason = by_size, "the size of its neighbours shows"
    elif len(doubtful) == 1 and len(elsewhere) == 1:
        mark, reason = elsewhere.pop(), shown
    elif set(doubtful) == {"."} and not continental and not elsewhere:
        notices.add(
            f"The point in {quote(texts[row])} was taken to mark decimals; nothing in the file shows "
            "whether it marks decimals or thousands."
        )
        return "."
    elif set(doubtful) == {","} and grid.separator == ";" and not elsewhere:
        mark, reason = ",", "is usual in a file separated by semicolons"
    else:
        text = texts[row]
        raise InputError(
            f"{grid.place(row)}: the {_MARK_NAMES[written]} in {quote(text)} may mark decimals or thousands, "
            f'and nothing in the file shows which. Set decimal = "{written}" if it marks decimals, or '
            f'decimal = "{"," if written == "." else "."}" if it marks thousands.'
        )
    if not mark == written == ".":
        role = "decimals" if mark == written else "thousands"
        notices.add(
            f"The {_MARK_NAMES[written]} in {quote(texts[row])} was taken to mark {role}, as {reason}."
        )
    return mark


def _check_lone_groups(
    grid: Grid, texts: np.ndarray, groups: list[Group], mark: str, known: np.ndarray
) -> None:
    """Refuse "1,234" among values near 1.2, where the comma is a slip and not a thousands mark."""
    suspects = [
        rows
        for pattern, rows in groups
        if pattern.marked and len(pattern.decimals) == 2 and mark not in texts[rows[0]][pattern.digits]
    ]
    if not suspects:
        return
    values = known.copy()
    _convert(texts, groups, mark, values)
    rows = np.concatenate(suspects)
    rest = np.abs(np.delete(values, rows))
    if np.abs(values[rows]).min() > 50 * np.nanmax(rest):
        row = rows.min()
        raise InputError(
            f"{grid.place(row)}: {quote(texts[row])} would be far larger than the values written with a "
            f'decimal {_MARK_NAMES[mark]}. Correct the cell, or set decimal = "{mark}" if it does mean '
            "thousands."
        )


def _check_units(
    grid: Grid, texts: np.ndarray, groups: list[Group], stored: np.ndarray, notices: Notices
) -> None:
    units = {pattern.unit: rows[0] for pattern, rows in reversed(groups) if pattern.unit}
    if "%" in units and stored.any():
        # A spreadsheet stores 5% as 0.05.
        units[""] = np.argmax(stored)
    if len(units) > 1:
        first, second = sorted(units.values())[:2]
        raise InputError(
            f"{grid.place(first)} has {quote(texts[first])} but {grid.place(second)} has "
            f"{quote(texts[second])}: the column mixes units. Write all of its values in one."
        )
    if "%" in units:
        notices.add("Percent signs were removed, so the values are in percent.")
    if flagged := [rows for pattern, rows in groups if pattern.flagged]:
        example = quote(texts[flagged[0][0]])
        notices.add(
            f"A footnote flag, as in {example}, was removed from {count(sum(map(len, flagged)), 'value')}."
        )
    if scaled := [rows[0] for pattern, rows in groups if pattern.power]:
        notices.add(f"Abbreviations such as {quote(texts[scaled[0]])} were multiplied out.")


def _blank_sentinels(values: np.ndarray, notices: Notices) -> None:
    """Codes such as -99.99 mean "no value" when they lie far outside everything else."""
    coded = np.isin(values, _SENTINELS + _HIGH_SENTINELS)
    rest = values[~coded & ~np.isnan(values)]
    if not coded.any() or len(rest) < 2:
        return
    low, high = rest.min(), np.abs(rest).max()
    codes = [
        code
        for code in np.unique(values[coded]).tolist()
        if (code > 10 * high if code > 0 else low > (0.9 if code % 1 else 0.4) * code)
    ]
    if codes:
        values[np.isin(values, codes)] = np.nan
        names = listing([f"{code:.10g}" for code in codes])
        notices.add(
            f"Cells holding {names}, far outside the range of the series, were taken to mean no value."
        )


def _marked_values(marks: Sequence[str], decimal: str) -> list[float]:
    return [
        float(number_text(marks[row], pattern, decimal if len(pattern.decimals) > 1 else pattern.decimals))
        for shape, rows in by_shape(marks)
        if (pattern := number_pattern(shape))
        for row in rows
    ]


def read_numbers(
    grid: Grid,
    position: int,
    name: str,
    others: Sequence[int],
    options: Options,
    notices: Notices,
    table: Table | None = None,
) -> np.ndarray:
    """The values of a column, with NaN where there is none.

    `others` are the other columns of numbers, and `table` is the whole from which the rows were taken.
    """
    cells = grid.column(position)
    if marks := {fold(mark) for mark in options.missing}:
        cells = ["" if fold(cell) in marks else cell for cell in cells]
    texts = np.array(cells, dtype=object)
    values = np.full(len(texts), np.nan)
    stored = np.zeros(len(texts), bool) if grid.stored is None else grid.stored[:, position] & (texts != "")
    values[stored] = texts[stored].astype(float)
    groups = []
    for shape, rows in by_shape(np.where(stored, "", texts).tolist() if stored.any() else cells):
        if pattern := number_pattern(shape):
            groups.append((pattern, rows))
        elif not is_missing(shape):
            raise _stray_text(grid, rows[0], texts[rows[0]], name)
    elsewhere = partial(_marks_elsewhere, table or Table(grid, [], []), position, others)
    mark = options.decimal or _decide_mark(grid, texts, groups, values, elsewhere, notices)
    for pattern, rows in groups:
        if mark not in pattern.decimals:
            raise InputError(
                f'{grid.place(rows[0])}: {quote(texts[rows[0]])} is not a number with decimal = "{mark}". '
                "Correct the cell or the option."
            )
    _check_units(grid, texts, groups, stored, notices)
    _convert(texts, groups, mark, values)
    values[np.isin(values, _marked_values(options.missing, mark))] = np.nan
    if np.isinf(values).any():
        row = np.argmax(np.isinf(values))
        raise _stray_text(grid, row, texts[row], name)
    _blank_sentinels(values, notices)
    return values


def _stray_text(grid: Grid, row: np.integer, text: str, name: str) -> InputError:
    return InputError(
        f"{grid.place(row)}: {quote(text)} in {quote(name)} is not a number. Correct the cell or, if it "
        f"means that there is no value, set missing = [{quote(text)}]."
    )


def holds_numbers(kinds: np.ndarray) -> np.ndarray:
    """Which columns hold numbers. Stray text does not hide one, so that it is reported when it is read."""
    numbers = (kinds == NUMBER).sum(axis=0)
    return (numbers > 0) & (3 * numbers >= np.isin(kinds, (DATE, WORDS)).sum(axis=0))
