"""Choosing the sheet that holds the data, and understanding its columns."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from reportgen.errors import InputError
from reportgen.readers.columns import value_columns
from reportgen.readers.containers import Sheet, open_sheets
from reportgen.readers.date_columns import find_sources
from reportgen.readers.date_source import DateSource
from reportgen.readers.eras import common_era_years
from reportgen.readers.grid import Grid
from reportgen.readers.layout import find_table
from reportgen.readers.months import months_in_english
from reportgen.readers.notices import Notices, choices, quote
from reportgen.readers.options import Options
from reportgen.readers.table import Table, suggestion
from reportgen.readers.titled import TitledTable, share_dates, titled_tables
from reportgen.readers.vocabulary import matching, mentioning


class SheetNeeded(InputError):
    """Several sheets hold data and nothing says which is meant."""


@dataclass(frozen=True)
class Survey:
    """A sheet's table, with the columns that could give its dates and its values."""

    sheet: str
    sheets: list[str]
    table: Table
    sources: list[DateSource]
    candidates: list[int]
    notices: Notices


@contextmanager
def naming(path: Path, sheet: str = "") -> Iterator[None]:
    """Begin each error with the file and the sheet."""
    try:
        yield
    except InputError as error:
        place = f"{path}, sheet {quote(sheet)}" if sheet else str(path)
        raise type(error)(f"{place}: {error}") from error.__cause__


def _load(sheet: Sheet, options: Options) -> tuple[Grid, Notices]:
    notices = Notices()
    written = sheet.load(notices)
    return common_era_years(months_in_english(written, options), written, notices), notices


def _survey(name: str, grid: Grid, notices: Notices, options: Options) -> Survey:
    table = find_table(grid, options, notices)
    sources = find_sources(table, options)
    return Survey(name, [], table, sources, value_columns(table, sources, options), notices)


def _titled(sheet: Sheet, tables: list[TitledTable], notices: Notices) -> list[Sheet]:
    """A sheet's titled tables, as sheets of their own."""

    def load(table: TitledTable, said: Notices) -> Grid:
        span = f"{table.grid.place(0)} to {table.grid.place(-1)}"
        said.add(*notices.sentences, f"Of {len(tables)} tables, only {quote(table.title)} was read ({span}).")
        return table.grid

    return [
        Sheet(": ".join(filter(None, (sheet.name, table.title))), partial(load, table)) for table in tables
    ]


def _has_column(table: Table, name: str) -> bool:
    return bool(table.matches(name) or table.mentions(name))


def _survey_sheet(sheet: Sheet, options: Options) -> Survey:
    """The sheet as one table, unless it holds several that cannot be one series."""
    grid, notices = _load(sheet, options)
    tables = titled_tables(grid)
    parts = _titled(sheet, tables, notices.copy())
    if not tables:
        return _survey(sheet.name, grid, notices, options)
    # "first" and "last" choose one of the tables, where "mean" would blend them.
    if options.duplicates in ("first", "last") or not share_dates(tables):
        headed = [bool(options.column and mentioning(options.column, table.headings)) for table in tables]
        if headed[0] or not any(headed):
            survey = _survey(sheet.name, grid, notices, options)
            return replace(survey, sheets=[part.name for part in parts])
    return replace(_survey_each(parts, options), sheets=[part.name for part in parts])


def _survey_each(sheets: list[Sheet], options: Options) -> Survey:
    surveys, faults = [], []
    for sheet in sheets:
        try:
            surveys.append(_survey_sheet(sheet, options))
        except SheetNeeded:
            raise
        except InputError as error:
            faults.append(f"{quote(sheet.name)}: {error}")
    return _choose([survey for survey in surveys if survey.candidates], faults, options)


def _named_sheet(sheets: list[Sheet], wanted: str, options: Options) -> Sheet:
    if len(found := matching(wanted, [sheet.name for sheet in sheets])) == 1:
        return sheets[found[0]]
    choosable = [sheet for sheet in sheets if sheet.name]
    for sheet in sheets:
        with suppress(InputError):
            grid, notices = _load(sheet, options)
            choosable += _titled(sheet, titled_tables(grid), notices)
    names = [sheet.name for sheet in choosable]
    if not names:
        raise InputError(
            f"sheet {quote(wanted)} was asked for, but this file has no sheets. Remove the option."
        )
    found = matching(wanted, names) or mentioning(wanted, names)
    if len(found) > 1:
        raise InputError(
            f"{quote(wanted)} fits several. Set sheet to one of {choices(names[i] for i in found)}."
        )
    if not found:
        raise InputError(
            f"there is no sheet {quote(wanted)}.{suggestion(wanted, names)} The sheets are {choices(names)}."
        )
    return choosable[found[0]]


def survey_file(path: Path, options: Options) -> Survey:
    with naming(path):
        sheets = open_sheets(path, options)
        names = [sheet.name for sheet in sheets if sheet.name]
        if options.sheet is not None:
            sheets = [_named_sheet(sheets, options.sheet, options)]
        sheets = [sheet for sheet in sheets if not sheet.hidden] or sheets
    if len(sheets) == 1:
        with naming(path, sheets[0].name):
            survey = _survey_sheet(sheets[0], options)
    else:
        with naming(path):
            survey = _survey_each(sheets, options)
    inexact = options.sheet is not None and not matching(options.sheet, [survey.sheet])
    if len(sheets) > 1 or inexact:
        survey.notices.sentences.insert(0, f"The data were found in {quote(survey.sheet)}.")
    return replace(survey, sheets=names + survey.sheets)


def _choose(surveys: list[Survey], faults: list[str], options: Options) -> Survey:
    if options.column is not None:
        surveys = (
            [survey for survey in surveys if survey.table.matches(options.column)]
            or [survey for survey in surveys if survey.table.mentions(options.column)]
            or surveys
        )
    surveys = [survey for survey in surveys if survey.sources] or surveys
    # A contents page or a summary may have a few dates and numbers too.
    longest = max((len(survey.table.body) for survey in surveys), default=0)
    surveys = [survey for survey in surveys if len(survey.table.body) >= min(10, longest / 3)]
    # A stray number on a page of notes must not stand in for a sheet that could not be read.
    doubtful = bool(faults) and longest < 10 and not any(survey.sources for survey in surveys)
    if not surveys or doubtful:
        raise InputError(f"no sheet holds a table that can be read. {' '.join(faults[:5])}".strip())
    if len(surveys) > 1:
        if options.column is not None and not _has_column(surveys[0].table, options.column):
            offered = [survey.table.names[position] for survey in surveys for position in survey.candidates]
            raise InputError(
                f"no sheet has a column {quote(options.column)}.{suggestion(options.column, offered)} "
                f"The columns are {choices(dict.fromkeys(offered))}."
            )
        raise SheetNeeded(
            f"several sheets or tables hold data. Set sheet to one of {choices(s.sheet for s in surveys)}."
        )
    return surveys[0]
