"""Several tables, one below another, in one file or sheet."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from reportgen.readers.grid import Grid
from reportgen.readers.headings import distinct_names
from reportgen.readers.kinds import DATE, NUMBER, WORDS, kinds_of

_FEWEST_ROWS = 3
_MOST_TABLES = 200


@dataclass(frozen=True)
class TitledTable:
    title: str
    grid: Grid
    """The table with its headings, and any notes below it."""
    headings: list[str]
    dates: set[tuple[str, ...]]
    """The cells that date its first rows, if they tell those rows apart."""


def _text_rows(grid: Grid, value: int) -> np.ndarray:
    """The rows that hold words and neither a date nor a number, apart from a title that spaces have split."""
    rows = np.flatnonzero(~np.isin(grid.cells[:, value].astype("U1"), list("0123456789-+.")))
    kinds = kinds_of(grid.cells[rows, :50])
    return rows[(kinds == WORDS).any(axis=1) & ~np.isin(kinds, (NUMBER, DATE)).any(axis=1)]


def _runs_of_data(grid: Grid, anchor: int, text: np.ndarray) -> list[np.ndarray]:
    """The rows of data between one row of text and the next."""
    data = np.flatnonzero(np.isin(kinds_of(grid.column(anchor)), (DATE, NUMBER)))
    return [rows for rows in np.split(data, np.searchsorted(data, text)) if len(rows) >= _FEWEST_ROWS]


def _title_and_heading(grid: Grid, gap: range, filled: int) -> tuple[list[int], int | None]:
    """Among the rows above a table's data, those of its title and the last of its headings."""
    cells = grid.cells[gap.start : gap.stop] != ""
    wide = (cells.sum(axis=1) >= filled - 1) & cells[:, 1:].any(axis=1)
    heading = gap[np.flatnonzero(wide)[-1]] if wide.any() else None
    lone = [row for row, mask in zip(gap, cells, strict=True) if mask.sum() == 1 and row != heading]
    if heading is not None and not any(row > heading for row in lone):
        above = [row for row in gap if row < heading and (row in lone or grid.cells[row, 0])]
        lone = above if grid.separator in (" ", ",") or not lone else lone
    title = lone[-1:]
    # A title may run over several lines, but not over an empty one.
    while (
        title
        and len(title) < 6
        and title[0] - 1 in lone
        and np.ptp(grid.lines[[title[0] - 1, title[0]]]) == 1
    ):
        title.insert(0, title[0] - 1)
    return title, heading


def _dates(grid: Grid, rows: np.ndarray, anchor: int) -> set[tuple[str, ...]]:
    rows = np.unique(np.r_[rows[:2000], rows[-2000:]])
    for last in range(anchor + 1, min(anchor + 5, grid.width)):
        labels = set(map(tuple, grid.cells[rows, :last].tolist()))
        if len(labels) >= 0.95 * len(rows):
            return labels
    return set()


def titled_tables(grid: Grid) -> list[TitledTable]:
    """The tables of a grid in which titles or headings part the rows of data; none if there is only one."""
    kinds = kinds_of(grid.sample().cells[:, :50])
    dates, numbers = (kinds == DATE).sum(axis=0), (kinds == NUMBER).sum(axis=0)
    anchor = int(np.argmax(dates if dates.max() > numbers.max() / 2 else numbers > numbers.max() / 2))
    text = _text_rows(grid, int(np.flatnonzero(numbers == numbers.max())[-1]))
    if (np.diff(np.r_[-1, text, len(grid)]) > _FEWEST_ROWS).sum() < 2:
        return []
    runs = _runs_of_data(grid, anchor, text)
    if not 2 <= len(runs) <= _MOST_TABLES:
        return []
    titles, headings, starts, previous = [], list[int | None](), [], 0
    for rows in runs:
        filled = int(np.median((grid.cells[rows[:50]] != "").sum(axis=1)))
        title, heading = _title_and_heading(grid, range(max(previous, rows[0] - 30), rows[0]), filled)
        titles.append(" ".join(" ".join(grid.cells[title].ravel().tolist()).split()))
        starts.append(min([*title, rows[0] if heading is None else heading]))
        # A table with no headings of its own stands under those of the one before.
        headings.append(heading if heading is not None or not headings else headings[-1])
        previous = rows[-1] + 1
    names = distinct_names(titles, "table", list(range(1, len(runs) + 1)))
    tables = []
    for name, heading, start, stop, rows in zip(
        names, headings, starts, [*starts[1:], len(grid)], runs, strict=True
    ):
        own = np.arange(start, stop)
        part = grid.take(own if heading is None else np.union1d(own, [heading]))
        cells = [] if heading is None else grid.cells[heading].tolist()
        tables.append(TitledTable(name, part, cells, _dates(grid, rows, anchor)))
    return tables


def share_dates(tables: list[TitledTable]) -> bool:
    """Whether two of the tables cover the same dates, so that they cannot be pages of one series."""
    return any(
        len(a.dates & b.dates) > max(2, min(len(a.dates), len(b.dates)) / 2)
        for a, b in combinations(tables, 2)
    )
