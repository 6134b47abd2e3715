"""Finding the columns that could say when each row was observed."""

import re

import numpy as np

from reportgen.errors import InputError
from reportgen.readers import vocabulary
from reportgen.readers.date_patterns import YEAR, part_of_year
from reportgen.readers.date_source import DateSource, whole
from reportgen.readers.dates import matches_format, read_dates
from reportgen.readers.frequency import coverage
from reportgen.readers.kinds import CLOCK, DATE, EMPTY, NUMBER, WORDS, is_year
from reportgen.readers.options import Options
from reportgen.readers.table import Table
from reportgen.readers.vocabulary import is_date_heading, squeeze

_COUNTER_HEADINGS = {"t", "n", "id", "no", "obs", "index", "row", "rownames", "unnamed0"}
_PART_HEADINGS = (
    ("M", vocabulary.MONTH_HEADINGS),
    ("Q", vocabulary.QUARTER_HEADINGS),
    ("W", vocabulary.WEEK_HEADINGS),
    ("-", vocabulary.PERIOD_HEADINGS),
)


def filled_cells(table: Table, position: int) -> list[str]:
    """A column's filled cells in the sampled rows that hold data."""
    rows = (table.kinds == NUMBER).any(axis=1) & (table.kinds[:, position] != EMPTY)
    return table.sample.cells[rows, position].tolist()


def mostly(flags: list[bool]) -> bool:
    return sum(flags) > 0.7 * len(flags)


def _counts_up_to(table: Table, position: int, most: int) -> bool:
    return mostly(
        [
            bool(re.fullmatch(r"[0-9]{1,6}", c)) and int(c) <= most
            for c in map(whole, filled_cells(table, position))
        ]
    )


def _headed(table: Table, headings: frozenset[str], most: int) -> int | None:
    """The column with one of these headings that holds whole numbers up to `most`."""
    found = (p for p in range(table.body.width) if squeeze(table.heading(p)) in headings)
    return next((position for position in found if _counts_up_to(table, position, most)), None)


def _with_parts(table: Table, year: int) -> DateSource:
    day = _headed(table, vocabulary.DAY_HEADINGS | {"date"}, 31)
    found = []
    for position in np.flatnonzero((table.kinds == WORDS).any(axis=0)).tolist():
        parts = [part_of_year(cell) for cell in filled_cells(table, position)]
        if sum(map(bool, parts)) > len(parts) / 2 and (len(set(parts)) > 1 or day is not None):
            found.append(("M" if any(part and part[0] == "M" for part in parts) else "Q", position))
        elif mostly([vocabulary.fold(cell) in vocabulary.ROMAN for cell in filled_cells(table, position)]):
            found.append((" ", position))
    for mark, headings in _PART_HEADINGS:
        if (headed := _headed(table, headings, 53)) is not None:
            found.append((mark, headed))
    if not table.headed and year + 2 < table.body.width and _counts_up_to(table, year + 1, 12):
        years = filled_cells(table, year)
        if len(set(years)) <= len(years) / 2:
            found.append(("-", year + 1))
            months = set(zip(years, filled_cells(table, year + 1), strict=False))
            if len(months) <= len(years) / 2 and _counts_up_to(table, year + 2, 31):
                day = year + 2
    if not found:
        return DateSource(year)
    mark, part = min(found, key=lambda pair: "M-W Q".index(pair[0]))
    return DateSource(year, part, mark, day if mark in "M-" else None)


def _holds_day_fractions(table: Table, position: int) -> bool:
    return squeeze(table.heading(position)) in vocabulary.CLOCK_HEADINGS and mostly(
        [bool(re.fullmatch(r"0([.,]\d+)?", cell)) for cell in filled_cells(table, position)]
    )


def names_parts(table: Table, position: int) -> bool:
    """Whether a column is mostly months or quarters with no year."""
    cells = filled_cells(table, position)
    return sum(part_of_year(cell) is not None for cell in cells) >= max(1, len(cells) / 2)


def source_at(table: Table, main: int) -> DateSource:
    if names_parts(table, main):
        return DateSource(main, carried=True)
    years = mostly([is_year(cell) for cell in filled_cells(table, main)])
    source = _with_parts(table, main) if years else DateSource(main)
    if years and source.day is None:
        return source
    clocks = np.flatnonzero(
        (table.kinds == CLOCK).sum(axis=0) > (table.kinds == NUMBER).any(axis=1).sum() / 2
    )
    clock = min(clocks.tolist(), key=lambda position: abs(position - main - 0.5), default=None)
    if clock is None:
        clock = _headed(table, vocabulary.CLOCK_HEADINGS, 240_000)
    if clock is None:
        clock = next((p for p in range(table.body.width) if _holds_day_fractions(table, p)), None)
    if clock is None or clock == main:
        return source
    minute = _headed(table, vocabulary.MINUTE_HEADINGS, 59) if not len(clocks) else None
    return DateSource(main, source.part, source.part_mark, source.day, clock, minute)


def is_counter(table: Table, position: int) -> bool:
    """Whether a column only numbers the rows."""
    cells = table.body.cells[:50, position].tolist()
    cells = [cell for cell in cells if re.fullmatch("[0-9]{1,9}", cell)] if cells[0].isdigit() else []
    steps = set(np.diff([int(cell) for cell in cells]).tolist())
    heading = table.heading(position)
    labelled = squeeze(heading) in _COUNTER_HEADINGS or is_date_heading(heading)
    enough = len(cells) >= max(2, min(len(table.body), 50) - 3)
    return (
        enough
        and steps in ({1}, {-1})
        and (labelled or (position == 0 and (not heading or int(cells[0]) <= 1)))
    )


def _numbers_are_dates(table: Table, position: int, first: bool) -> bool:
    """Numbers are dates under a heading that says so, or in a first column that runs like a calendar."""
    heading = table.heading(position)
    named = is_date_heading(heading)
    if not named and not first:
        return False
    cells = table.body.cells[:300, position].tolist()
    cells = [cell for cell in cells if cell[:1].isdigit() or cell[:1] == "-"]
    if not cells:
        return False
    try:
        dates = read_dates(cells, None, str)
    except InputError:
        return False
    stamps = dates.stamps[~np.isnat(dates.stamps)]
    if len(stamps) < 0.8 * len(cells):
        return False
    # Annual figures may follow the monthly ones.
    finest = int(np.median(dates.precision[~np.isnat(dates.stamps)]))
    stamps = dates.stamps[~np.isnat(dates.stamps) & (dates.precision >= finest)]
    steps = np.diff(stamps).astype(np.int64)
    ordered = not steps.any() or max((steps > 0).sum(), (steps < 0).sum()) >= 0.8 * np.count_nonzero(steps)
    if named:
        return bool(ordered or squeeze(heading) != "data")
    if not ordered or len(stamps) < 3 or not steps.any():
        return False
    if "serial" in "".join(dates.notices):
        # Five-digit prices and row numbers also rise, but not in the steps of a calendar.
        days = np.abs(steps) / 86_400e6
        weekdays = np.is_busday(stamps.astype("M8[D]")).all() and len(stamps) > 8 and np.median(days) <= 1
        even = np.ptp(days) <= 3 and (days.min() >= 28 or (days == 7).all() or not heading)
        return bool(weekdays or even) and coverage(stamps) > 0.8
    if "Unix" in "".join(dates.notices):
        return bool(np.mean(steps == np.median(steps)) > 0.5)
    if finest > YEAR and len(stamps) >= 12 and all(map(str.isdigit, cells)):
        return True
    return coverage(stamps) > 0.8 or len(set(stamps.tolist())) < len(stamps) / 2


def find_sources(table: Table, options: Options) -> list[DateSource]:
    """Every way to date the rows, in the order of the columns."""
    kinds = table.kinds
    dates, numbers = (kinds == DATE).sum(axis=0), (kinds == NUMBER).sum(axis=0)
    data_rows = (kinds == NUMBER).any(axis=1)
    words = (kinds[data_rows] == WORDS).sum(axis=0)
    written = (dates > 0) & (dates >= words) & (4 * dates >= numbers) & (10 * dates >= data_rows.sum())
    if options.date_format and not written.any():
        for position in range(table.body.width):
            if mostly(matches_format(filled_cells(table, position), options.date_format).notna().tolist()):
                return [source_at(table, position)]
    for position in np.flatnonzero((words > 0) & (dates + numbers > 0)).tolist():
        first_cell = table.body.cells[0, position]
        written[position] |= (kinds[0, position] == DATE or is_year(first_cell)) and names_parts(
            table, position
        )
    found = np.flatnonzero(written).tolist()
    # A column of one date, such as the day of the download, does not hide the true one.
    varying = [position for position in found if len(set(filled_cells(table, position))) > 1]
    numeric = np.flatnonzero((numbers > 0) & (numbers >= words) & ~written).tolist()
    first = next((p for p in numeric if not is_counter(table, p) or is_year(table.body.cells[0, p])), None)
    for position in numeric:
        unnamed = table.headed and position == numeric[-1] and not table.heading(position) and not found
        leading = (position == first or unnamed) and not varying and len(numeric) > 1
        # Beside true dates, "End of period" heads values, even if they could be years.
        loose = varying and len(vocabulary.words(table.heading(position))) > 1
        if loose and not mostly(
            [len(cell) >= 6 and cell.isdigit() for cell in filled_cells(table, position)]
        ):
            continue
        if _numbers_are_dates(table, position, leading):
            found.append(position)
    return [source_at(table, position) for position in sorted(found)]
