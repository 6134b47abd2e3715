"""Tables whose time runs across the page: dates as headings, and year-by-month calendars."""

import numpy as np

from reportgen.errors import InputError
from reportgen.readers.date_patterns import part_of_year
from reportgen.readers.dates import read_dates
from reportgen.readers.frequency import coverage
from reportgen.readers.grid import TEXT, Grid, fill_down
from reportgen.readers.headings import distinct_names
from reportgen.readers.kinds import DATE, EMPTY, NUMBER, WORDS, is_year, kinds_of
from reportgen.readers.notices import Notices, choices
from reportgen.readers.options import Options
from reportgen.readers.table import Table
from reportgen.readers.vocabulary import ROMAN, fold, is_date_heading

_HEAD = 60


def _dates_in_row(cells: list[str], kinds: np.ndarray) -> np.ndarray:
    """The positions of the dates in a row that is mostly dates; otherwise none."""
    found = np.flatnonzero((kinds == DATE) | [is_year(cell) for cell in cells])
    numbers = np.flatnonzero(kinds == NUMBER)
    if not (kinds == DATE).any():
        if len(found) < len(numbers) and len(numbers) >= 6 and all(cells[i].isdigit() for i in numbers):
            # Such as 199001, or serial numbers.
            stamps = read_dates([cells[i] for i in numbers], None, str).stamps
            steps = np.diff(stamps).astype(np.int64)
            regular = not np.isnat(stamps).any() and abs(np.sign(steps).sum()) == len(steps)
            intraday = len(cells[numbers[0]]) >= 10 and (steps == steps[0]).all()
            return numbers if regular and (intraday or coverage(stamps) > 0.9) else found[:0]
        steps = np.diff([int(cells[i][:4]) for i in found])
        if not steps.any() or np.mean(np.abs(steps) <= 1) < 0.6 or steps.min() < 0 < steps.max():
            return found[:0]
    if len(found) < 2 or len(found) < 0.6 * (kinds[found[0] :] != EMPTY).sum():
        return found[:0]
    return found


def _find_date_row(grid: Grid) -> tuple[int, int] | None:
    """The row of dates, and the column where they begin."""
    if grid.width < 3:
        return None
    head = grid.take(slice(2 * _HEAD))
    kinds = kinds_of(head.cells[:, :400])
    for row in range(min(_HEAD, len(head) - 1)):
        if np.isin(kinds[row], (DATE, NUMBER)).sum() < 2:
            continue
        found = _dates_in_row(head.cells[row, :400].tolist(), kinds[row])
        below = kinds[row + 1 :]
        if len(found) and (below[:, found] == DATE).sum() < max(1, (below[:, found] == NUMBER).sum() / 10):
            for position in range(found[0]):
                labels = head.cells[row + 1 :, position][below[:, position] == DATE].tolist()
                if len(set(labels)) > max(2, len(below) / 2):
                    return None
            if len(found) > 2 or WORDS in below[:, : found[0]]:
                return row, int(found[0])
        if (kinds[row : row + 3] == NUMBER).any(axis=1).all() and (kinds[row] == NUMBER).sum() > 1:
            return None
    return None


def _split_keys(headings: list[str], labels: list[list[str]]) -> tuple[list[str], list[list[str]]]:
    """Unpack a first column such as "unit,geo\\time", whose cells hold several labels."""
    keys = headings[0].split("\\")[0].split(",")
    if len(keys) > 1 and all(row[0].count(",") == len(keys) - 1 for row in labels):
        return [*keys, *headings[1:]], [[*row[0].split(","), *row[1:]] for row in labels]
    return headings, labels


def _series_names(labels: list[list[str]]) -> list[str]:
    """The first label that tells all the rows apart, or else all the labels that vary."""
    columns = list(zip(*labels, strict=True))
    for column in columns:
        if len(set(column)) == len(column) and all(column) and WORDS in kinds_of(list(column[:50])):
            return list(column)
    varying = [column for column in columns if len(set(column)) > 1]
    return [", ".join(filter(None, parts)) for parts in zip(*varying, strict=True)] or [""] * len(labels)


def turn_dates_down(grid: Grid, options: Options, notices: Notices) -> Table | None:
    """If the dates run across a row, the table transposed: each row of the file becomes a column."""
    found = _find_date_row(grid)
    if found is None:
        return None
    row, first = found
    beneath = [cell for cell in grid.cells[row + 1, first:].tolist() if cell]
    two_rows = bool(beneath) and np.mean([part_of_year(cell) is not None for cell in beneath]) > 0.6
    time_rows = [row, row + 1] if two_rows else [row]
    rest = grid.take(slice(time_rows[-1] + 1, None))
    filled = (rest.cells[:, first:] != "").any(axis=1)
    if not filled.any():
        return None
    if first == 1:
        # A calendar keeps its empty months.
        filled |= [part_of_year(label) is not None for label in rest.column(0)]
    start = int(np.argmax(filled))
    # A row of labels only, just under the dates, may hold the headings of the label columns.
    above = [*grid.cells[time_rows, :first].tolist(), *rest.cells[: min(start, 1), :first].tolist()]
    aliases = [[cells[i] for cells in above if cells[i]] for i in range(first)]
    headings, labels = [next(iter(names), "") for names in aliases], rest.cells[:, :first].tolist()
    if first:
        keys, labels = _split_keys(headings, labels)
        aliases = aliases if keys == headings else [[key] for key in keys]
        headings = keys
    names = np.zeros(len(rest), dtype=object)
    names[filled] = distinct_names(
        _series_names([labels[i] for i in np.flatnonzero(filled)]), rest.unit, rest.lines[filled].tolist()
    )
    notices.add(f"The dates run across {grid.place(row)}, with a series in each row below.")
    if options.where:
        if not first:
            raise InputError("where has no use here: the rows have no labels. Remove it.")
        headings = distinct_names(headings, "column", list(range(1, len(headings) + 1)))
        index = Table(Grid(np.array(labels, dtype=TEXT), rest.lines, rest.unit), headings, aliases)
        filled &= index.rows_where(options.where, notices)
        if not filled.any():
            raise InputError("the row that where chooses holds no values.")
    kept = np.flatnonzero(filled)
    turned = grid.take(np.r_[time_rows, kept + time_rows[-1] + 1])
    body = Grid(
        turned.cells[:, first:].T,
        np.arange(first + 1, grid.width + 1),
        "column",
        None if turned.stored is None else turned.stored[:, first:].T,
        grid.separator,
    )
    body = body.take((body.cells != "").any(axis=1))
    time_names = ["year", "period"] if two_rows else ["date"]
    return Table(
        body,
        time_names + names[kept].tolist(),
        [[name] for name in time_names] + [list(filter(None, labels[i])) for i in kept],
        unfiltered=lambda _: [cell for p in range(first, grid.width) for cell in rest.written(p)],
    )


def _calendar_columns(table: Table) -> dict[int, str]:
    """The columns headed by the months or the quarters of a year, each with a label such as "M3"."""
    headings = [table.heading(position) for position in range(table.body.width)]
    parts = {position: part for position, heading in enumerate(headings) if (part := part_of_year(heading))}
    for mark, least in (("M", 6), ("Q", 4)):
        found = {position: number for position, (kind, number) in parts.items() if kind == mark}
        if len(set(found.values())) == len(found) >= least:
            return {position: f"{mark}{number}" for position, number in found.items()}
    found = {
        position: int(heading) if heading.isdecimal() else ROMAN[fold(heading)]
        for position, heading in enumerate(headings)
        if (heading.isdecimal() and len(heading) <= 2) or fold(heading) in ROMAN
    }
    if list(found.values()) == list(range(1, 13)):
        return {position: f"M{number}" for position, number in found.items()}
    if [headings[position] for position in found] == ["I", "II", "III", "IV"]:
        return {position: f"Q{number}" for position, number in found.items()}
    return {}


def melt_calendar(table: Table, options: Options, notices: Notices) -> Table:
    """If each row is a year and each column a month or quarter, the table as one long column."""
    periods = _calendar_columns(table)
    if not periods or (options.column and table.matches(options.column)):
        return table
    others = [position for position in range(table.body.width) if position not in periods]
    counts = {position: sum(map(is_year, table.sample.column(position))) for position in others}
    year = max(
        others,
        key=lambda position: (counts[position] > 0, is_date_heading(table.names[position])),
        default=None,
    )
    if year is None or counts[year] < (table.kinds[:, list(periods)] == NUMBER).any(axis=1).sum() / 2:
        return table
    body, positions = table.body, list(periods)
    labels = [position for position in others if position != year and WORDS in table.kinds[0, [position]]]
    years = body.column(year)
    cells = np.zeros((len(body) * len(periods), 2 + len(labels)), dtype=TEXT)
    cells[:, 0] = [
        f"{text[:4]}{period}" if is_year(text) else text for text in years for period in periods.values()
    ]
    cells[:, 1] = body.cells[:, positions].ravel()
    for i, position in enumerate(labels, 2):
        cells[:, i] = [label for label in fill_down(body.column(position)) for _ in periods]
    stored = np.zeros(cells.shape, dtype=bool)
    if body.stored is not None:
        stored[:, 1] = body.stored[:, positions].ravel()
    long = Grid(cells, np.repeat(body.lines, len(periods)), body.unit, stored, body.separator)
    noun = "month" if periods[positions[0]][0] == "M" else "quarter"
    notices.add(f"The table has a cell for each year and {noun}, and was read as one series.")
    unread = [p for p in others if p != year and p not in labels and NUMBER in table.kinds[:, p]]
    if unread:
        notices.add(
            f"Left out as not being a {noun}: {choices(table.names[position] for position in unread)}."
        )
    names = ["date", "value", *(table.names[position] for position in labels)]
    # Empty cells before the first value and after the last only fill out their years.
    used = np.flatnonzero(cells[:, 1] != "")
    return Table(
        long.take(slice(used.min(initial=len(cells) - 1), used.max(initial=0) + 1)),
        names,
        [[n] for n in names],
        unfiltered=lambda _: [cell for position in positions for cell in table.unfiltered(position)],
    )
