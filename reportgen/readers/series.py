"""From a file to one series."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from reportgen.errors import InputError
from reportgen.readers.alignment import check_short_rows
from reportgen.readers.columns import choose_column
from reportgen.readers.date_choice import check_undated, choose_source
from reportgen.readers.date_source import DateSource
from reportgen.readers.frequency import (
    describe_holes,
    describe_repetition,
    distinct,
    find_gaps,
    infer_frequency,
    label,
    period_starts,
    rows_step_by_months,
)
from reportgen.readers.notices import Notices, choices, quote
from reportgen.readers.numbers import read_numbers
from reportgen.readers.options import Options, check_options
from reportgen.readers.repeats import describe_order, one_value_a_date
from reportgen.readers.rows import dated_rows, undated_rows
from reportgen.readers.sheets import Survey, naming, survey_file
from reportgen.readers.table import Table


def read_series(
    path: str | Path,
    column: str | None = None,
    *,
    sheet: str | None = None,
    where: Mapping[str, Any] | None = None,
    date_column: str | None = None,
    date_format: str | None = None,
    decimal: str | None = None,
    duplicates: str | None = None,
    missing: Iterable[str | float] | None = None,
    encoding: str | None = None,
) -> pd.Series:
    """Read one series from a data file, as downloaded or saved.

    Args:
        path: the file. Its contents decide its format.
        column: its name, without regard to case, spaces or accents, or a code within its name. By default
            the only column of numbers, or the evident closing price.
        sheet: the sheet of a workbook, the file in a zip archive, or the title of one of several tables.
        where: the labels that choose one of several stacked series, such as {"Country": "Brazil"}.
        date_column: the column of dates, or "none" to number the observations instead.
        date_format: a strptime format such as "%d/%m/%Y".
        decimal: "." or ",".
        duplicates: "first", "last" (both in the order of the file) or "mean", for a repeated date.
        missing: further marks that mean "no value".
        encoding: the encoding of a text file.

    Returns:
        Floats in date order, without missing values. Monthly and slower data are dated by the first day of
        the period; undated observations are numbered from 1. `attrs` holds `frequency`, `notices` (sentences
        on each choice and each dropped row), `dropped` (every such line, by reason) and `gaps` (the periods
        missing inside a monthly or slower series).

    Raises:
        InputError: if anything cannot be read or decided. It names the line and the option that settles it.
    """
    with naming(Path(path)):
        options = check_options(
            column,
            sheet=sheet,
            where=where,
            date_column=date_column,
            date_format=date_format,
            decimal=decimal,
            duplicates=duplicates,
            missing=missing,
            encoding=encoding,
        )
    survey = survey_file(Path(path), options)
    with naming(Path(path), survey.sheet):
        return extract(survey, options)[0]


def numeric_columns(path: str | Path, **options: Any) -> list[str]:
    """The names of the columns that `read_series` could read with the same options.

    Args:
        path, options: As for `read_series`.

    Returns:
        The names, in the order of the file.
    """
    with naming(Path(path)):
        checked = check_options(**options)
    survey = survey_file(Path(path), checked)
    return [survey.table.names[position] for position in survey.candidates]


def extract(survey: Survey, options: Options) -> tuple[pd.Series, DateSource | None]:
    """The series, and the columns that date it."""
    table, notices = survey.table, survey.notices.copy()
    value = choose_column(table, survey.candidates, options, notices)
    others = [position for position in survey.candidates if position != value]
    source = choose_source(table, survey.sources, value, options)
    if source is None:
        check_undated(table, value, options)
        keep = undated_rows(table, value, notices)
        values, _, absent = _values(table, keep, value, others, options, notices)
        notices.drop(table.body.lines[absent], table.body.unit, "having no value")
        notices.add("The observations have no dates, and are numbered in the order of the file.")
        series, frequency, gaps = pd.Series(values, pd.RangeIndex(1, len(values) + 1)), "undated", []
    else:
        if value in source.columns:
            offered = choices(table.names[position] for position in others)
            raise InputError(f"{quote(table.names[value])} holds the dates. Set column to one of {offered}.")
        rivals = [
            table.names[other.main] for other in survey.sources if other.main not in (*source.columns, value)
        ]
        if rivals and options.date_column is None:
            notices.add(
                f"The dates were taken from {quote(table.names[source.main])}, not {choices(rivals, 4)}."
            )
        stamps, values, frequency = _dated_values(table, source, value, others, options, notices)
        notices.add(*describe_holes(stamps, frequency), *describe_repetition(stamps, values, frequency))
        series = pd.Series(values, pd.DatetimeIndex(stamps, name="date"))
        gaps = [str(gap) for gap in find_gaps(stamps, frequency)]
    series.name = table.names[value]
    series.attrs = {
        "frequency": frequency,
        "notices": notices.sentences,
        "gaps": gaps,
        "dropped": notices.dropped,
    }
    return series, source


def _values(
    table: Table, keep: np.ndarray, value: int, others: list[int], options: Options, notices: Notices
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The numbers in the kept rows, the rows that have one, and the rows that do not."""
    body = table.body if keep.all() else table.body.take(keep)
    name = table.names[value]
    values = read_numbers(body, value, name, others, options, notices, table)
    check_short_rows(body, value)
    absent, rows = np.isnan(values), np.flatnonzero(keep)
    if absent.all():
        raise InputError(f"{quote(name)} holds no values. Choose another column or other rows.")
    return values[~absent], rows[~absent], rows[absent]


def _dated_values(
    table: Table, source: DateSource, value: int, others: list[int], options: Options, notices: Notices
) -> tuple[np.ndarray, np.ndarray, str]:
    labels = source.labels(table.body)
    dates = source.read(table.body, labels, options.date_format)
    notices.add(*dates.notices)
    keep = dated_rows(table, value, labels, dates, notices)
    values, rows, absent = _values(table, keep, value, others, options, notices)
    stamps = dates.stamps[rows]
    frequency = infer_frequency(stamps, int(dates.precision[rows].max()))
    if frequency in ("daily", "weekly") and rows_step_by_months(stamps):
        raise InputError(
            f"{table.body.place(rows[0])}: the rows run a month at a time from {quote(labels[rows[0]])}, yet "
            "their dates fall on neighbouring days. A spreadsheet may have exchanged days with months or "
            "years: download the file again, or correct date_format."
        )
    when = [label(stamp, frequency) for stamp in dates.stamps[absent[:4]]] + [""] * (len(absent) - 4)
    notices.drop(table.body.lines[absent], table.body.unit, "having no value", when)
    if dates.offsets is not None:
        stamps = _local_times(stamps, dates.offsets[rows], frequency, notices)
    if len(rows) < len(table.body):
        table = table.take(rows)
    order = describe_order(table, value, stamps, frequency)
    stamps, values = one_value_a_date(
        table, value, period_starts(stamps, frequency), values, frequency, options.duplicates, notices
    )
    notices.add(*order)
    return stamps, values, frequency


def _local_times(stamps: np.ndarray, offsets: np.ndarray, frequency: str, notices: Notices) -> np.ndarray:
    """Times stay as written, unless the end of summer time would make an hour occur twice."""
    universal = stamps - offsets
    if frequency == "intraday" and len(distinct(stamps)) < len(distinct(universal)):
        notices.add(
            "The clocks go back within the series, so all times are given in its standard (winter) time."
        )
        return universal + offsets.min()
    notices.add("Time-zone offsets were removed, keeping the local date and time.")
    return stamps
