"""Choosing the dates for a column of values, or making sure that it has none."""

import re
from dataclasses import replace

from reportgen.errors import InputError
from reportgen.readers.date_columns import filled_cells, is_counter, mostly, names_parts, source_at
from reportgen.readers.date_source import DateSource
from reportgen.readers.dates import matches_format
from reportgen.readers.frequency import coverage
from reportgen.readers.kinds import CLOCK, DATE, EMPTY, NUMBER, WORDS
from reportgen.readers.notices import quote
from reportgen.readers.options import Options
from reportgen.readers.table import Table
from reportgen.readers.vocabulary import is_date_heading, squeeze


def choose_source(
    table: Table, sources: list[DateSource], value: int | None, options: Options
) -> DateSource | None:
    """The source for the column `value`, or None if the observations are undated."""
    if options.undated:
        return None
    if options.date_column is not None:
        return source_at(table, table.find(options.date_column, "date_column"))
    sources = [replace(source, clock=None) if source.clock == value else source for source in sources]
    sources = [source for source in sources if value not in source.columns]
    if len(sources) < 2:
        return next(iter(sources), None)

    def variety(source: DateSource) -> float:
        labels = source.labels(table.body.take(slice(1000)))
        return len(set(labels)) / max(1, len(labels) - labels.count(""))

    varieties = {source: variety(source) for source in sources}
    sources = [source for source in sources if varieties[source] >= 0.6 * max(varieties.values())]
    best = max(
        sources,
        key=lambda source: (DATE in table.kinds[:, source.main], is_date_heading(table.heading(source.main))),
    )
    # Series exported side by side each have their own dates, on their left and under a like heading.
    left = [source for source in sources if value is not None and best.main < source.main < value]
    for source in reversed(left):
        stems = [re.sub(r"\d", "", squeeze(table.heading(s.main))) for s in (source, best)]
        apart = (table.kinds[:, source.main - 1] == EMPTY).all()
        follows_values = NUMBER in table.kinds[:, source.main - 1] and source.main - 1 not in best.columns
        paired = value == source.main + 1 and source.main == best.main + 2 * (left.index(source) + 1)
        if stems[0] == stems[1] or apart or (follows_values and paired):
            return source
    return best


def _compact_format(cells: list[str]) -> str | None:
    """The format under which bare digits such as 15032021 run like a calendar."""
    cells = cells[:100]
    if len(cells) < 3 or not all(cell.isdigit() and 5 <= len(cell) <= 8 for cell in cells):
        return None
    for form in ("%d%m%Y", "%m%d%Y") if len(cells[0]) > 6 else ("%y%m%d", "%d%m%y", "%m%d%y"):
        stamps = matches_format(cells, form)
        if stamps.notna().all() and coverage(stamps.to_numpy()) > 0.8:
            return form
    return None


def check_undated(table: Table, value: int | None, options: Options) -> None:
    """Dates that were not recognised must not pass for no dates: their order might be the reverse."""
    if options.undated:
        return
    for position in range(table.body.width):
        cells = filled_cells(table, position)
        if position == value or not cells or is_counter(table, position):
            continue
        if compact := _compact_format(cells):
            raise InputError(
                f"{table.body.place(0)}: {quote(table.names[position])} seems to hold dates such as "
                f'{quote(cells[0])}. If so, set date_format = "{compact}"; if not, set date_column = "none".'
            )
        worded = (table.kinds[:, position] == WORDS).sum() > len(cells) / 2
        like_dates = (
            worded and mostly([len(re.findall(r"\d", cell)) >= 4 for cell in cells]) and len(set(cells)) > 1
        )
        named = is_date_heading(table.heading(position)) and CLOCK not in table.kinds[:, position]
        if like_dates or names_parts(table, position) or (named and value is not None):
            raise InputError(
                f"{table.body.place(0)}: {quote(table.names[position])} seems to hold the dates, but "
                f'{quote(cells[0])} is not in a form that is recognised. Set date_format (such as "%d%m%Y"). '
                'Or put the oldest row first, and set date_column = "none" to number the observations.'
            )
    if options.date_format:
        raise InputError(
            f"no column holds dates in date_format {quote(options.date_format)}. Correct or remove it."
        )
