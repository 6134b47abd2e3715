"""Names for the columns, from the rows above the data."""

import re
from collections import Counter

import numpy as np

from reportgen.readers.alignment import align_headings
from reportgen.readers.grid import Grid, fill_down
from reportgen.readers.kinds import DATE, EMPTY, NUMBER, kinds_of
from reportgen.readers.notices import Notices
from reportgen.readers.stray_rows import refuse_observations
from reportgen.readers.table import Table
from reportgen.readers.vocabulary import FREQUENCY_HEADINGS, is_date_heading, squeeze

_MOST_ROWS = 60
_FREQUENCY = re.compile("(?i)da(y|ily)|(week|month|quarter|year|annual)(ly)?|[dwmqa]")


def distinct_names(names: list[str], unit: str, numbers: list[int]) -> list[str]:
    """Tell empty and repeated names apart by their place in the file."""
    counts = Counter(names)
    return [
        f"{unit} {number}" if not name else f"{name} ({unit} {number})" if counts[name] > 1 else name
        for name, number in zip(names, numbers, strict=True)
    ]


def _states_frequency(row: list[str], names: list[str]) -> bool:
    """Whether a row only says how often each series is observed."""
    label = next(filter(None, row), "")
    alike = len(set(names) - {""}) == 1 and bool(_FREQUENCY.fullmatch(max(names)))
    labelled = squeeze(label) in FREQUENCY_HEADINGS and len(set(row) - {"", label, *names}) == 0
    return labelled or (alike and (len(names) > 1 or not is_date_heading(label) or label == max(names)))


def _main_row(above: Grid, rows: list[list[str]], used: np.ndarray, numeric: np.ndarray) -> int | None:
    """The row that names the columns, among titles, units and codes."""
    kinds = kinds_of(above.cells)
    # A blank line parts a title from the headings, unless every line is followed by one.
    steps = np.diff(above.lines)
    block = np.r_[0, np.cumsum(steps > steps.min(initial=2))]

    def merit(i: int) -> tuple[float, ...]:
        names = [rows[i][position] for position in np.flatnonzero(numeric)]
        dated = any(is_date_heading(cell) and cell[-1] != ":" for cell in rows[i] if 0 < len(cell) < 25)
        worded = not np.isin(kinds[i, numeric], (NUMBER, DATE)).any()
        full = sum(map(bool, names)) > len(names) / 2
        naming = not _states_frequency(rows[i], names)
        return full, worded and naming, worded, dated, block[i], len(set(names) - {""}), -i

    if used.sum() == 1:
        return len(rows) - 1
    candidates = [i for i in range(len(rows)) if (kinds[i, numeric] != EMPTY).any()]
    # A lone cell in the first column is a title, even above a column of numbers.
    candidates = [
        i for i in candidates if (kinds[i, np.argmax(used) + 1 :] != EMPTY).any() or numeric.sum() == 1
    ]
    return max(candidates, key=merit, default=None)


def name_columns(above: Grid, body: Grid, numeric: np.ndarray, notices: Notices) -> Table:
    """`numeric` marks the columns of values, whose headings matter most."""
    skipped = above.lines
    above = above.take(slice(-_MOST_ROWS, None))
    kinds = kinds_of(body.sample().cells)
    rows = [
        [re.sub(r"^#\s*(?=\w)", "", " ".join(cell.split())) for cell in row] for row in above.cells.tolist()
    ]
    numbers = list(range(1, body.width + 1))
    main = _main_row(above, rows, (kinds != EMPTY).any(axis=0), numeric) if rows else None
    if main is None and rows and body.width == 2 and above.widths is not None and above.widths[-1] == 1:
        # One name directly above dates and values belongs to the values.
        main = len(rows) - 1 if above.lines[-1] == body.lines[0] - 1 else None
    unsplit = (above.cells != "").sum(axis=1) == 1
    if body.width > 1 and len(above):
        # Lines between the headings and the data, or the one just above data that have no headings.
        first = len(above) - 1 if main is None else main + 1
        refuse_observations(above.take(unsplit & (np.arange(len(above)) >= first)), body)
    if main is None:
        notices.drop(skipped, body.unit, "standing above the table")
        names = distinct_names([""] * body.width, "column", numbers)
        return Table(body, names, [[] for _ in names], headed=False)
    rows[main] = align_headings(rows[main], above.take(slice(main, main + 1)), body, kinds)
    notices.drop(skipped[skipped != above.lines[main]], body.unit, "being titles or further headings")
    # Rows of several cells can qualify a name; a title cannot.
    others = [row for i, row in enumerate(rows) if i != main and (any(row[1:]) or i > main)]
    aliases = [
        [row[position] for row in (rows[main], *others) if row[position]] for position in range(body.width)
    ]
    names = [name or next(iter(more), "") for name, more in zip(rows[main], aliases, strict=True)]
    for i in sorted(range(len(rows)), key=lambda i: abs(i - main))[1:]:
        counts, labels = Counter(names), fill_down(rows[i])
        qualified = [
            " ".join(filter(None, (label, name) if i < main else (name, label)))
            if name and counts[name] > 1
            else name
            for name, label in zip(names, labels, strict=True)
        ]
        if len(set(qualified)) > len(counts):
            names = qualified
    return Table(body, distinct_names(names, "column", numbers), aliases)
