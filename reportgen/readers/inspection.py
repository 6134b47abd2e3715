"""What was understood of a file, for `reportgen inspect`."""

import textwrap
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from reportgen.readers.columns import ColumnNeeded
from reportgen.readers.frequency import label
from reportgen.readers.notices import choices, listing, quote
from reportgen.readers.options import check_options
from reportgen.readers.series import extract
from reportgen.readers.sheets import SheetNeeded, naming, survey_file

_ROWS = 5
_INDENT = 14


@dataclass(frozen=True)
class Inspection:
    """`series` is None when the user has yet to choose a sheet or a column; `question` then says so."""

    path: Path
    sheet: str = ""
    sheets: list[str] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    date_columns: list[str] = field(default_factory=list)
    series: pd.Series | None = None
    question: str = ""

    def __str__(self) -> str:
        facts = {"File": str(self.path)}
        if self.sheet:
            others = [name for name in self.sheets if name != self.sheet]
            facts["Sheet"] = quote(self.sheet) + (f" (also {choices(others)})" if others else "")
        else:
            facts["Tables"] = choices(self.sheets)
        facts["Columns"] = choices(self.columns, 300)
        facts["Dates from"] = choices(self.date_columns)
        if self.series is None:
            return "\n".join([*_lay_out(facts), "", *textwrap.wrap(self.question, 100)])
        series, frequency = self.series, self.series.attrs["frequency"]
        gaps = [label(np.datetime64(gap), frequency) for gap in series.attrs["gaps"]]
        facts |= {
            "Series": quote(str(series.name)),
            "Frequency": frequency,
            "Span": f"{_when(series, 0)} to {_when(series, -1)}",
            "Observations": f"{len(series):,}",
            "Range": f"{series.min():.10g} to {series.max():.10g}",
            "Gaps": listing(gaps, 24) or _longest_step(series),
        }
        lines = [*_lay_out(facts), "", *_ends(series)]
        if series.attrs["notices"]:
            lines += ["", "Notices"]
            for notice in series.attrs["notices"]:
                lines += textwrap.wrap(notice, 100, initial_indent="- ", subsequent_indent="  ")
        return "\n".join(lines)


def _lay_out(facts: dict[str, str]) -> list[str]:
    return [
        textwrap.fill(
            text,
            100,
            initial_indent=name.ljust(_INDENT),
            subsequent_indent=" " * _INDENT,
            break_long_words=False,
            break_on_hyphens=False,
        )
        for name, text in facts.items()
        if text
    ]


def _when(series: pd.Series, position: int) -> str:
    moment, frequency = series.index[position], series.attrs["frequency"]
    return str(moment) if frequency == "undated" else label(moment.to_datetime64(), frequency)


def _longest_step(series: pd.Series) -> str:
    if series.attrs["frequency"] not in ("intraday", "daily", "weekly") or len(series) < 2:
        return "none"
    steps = np.diff(series.index.to_numpy())
    start = int(np.argmax(steps))
    return f"the longest step is from {_when(series, start)} to {_when(series, start + 1)}"


def _ends(series: pd.Series) -> list[str]:
    size = len(series)
    shown = range(size) if size <= 2 * _ROWS else [*range(_ROWS), *range(size - _ROWS, size)]
    rows = [f"  {_when(series, i):<{len(_when(series, -1))}}  {series.iloc[i]:>14.10g}" for i in shown]
    return rows if size <= 2 * _ROWS else [*rows[:_ROWS], "  ...", *rows[_ROWS:]]


def inspect_file(path: str | Path, column: str | None = None, **options: Any) -> Inspection:
    """Read as `read_series` does, but list the choices where it would ask for a sheet or a column.

    Args:
        path, column, options: As for `read_series`.

    Returns:
        An `Inspection`, with the `sheets`, the `columns`, and the `series` or else a `question`.
    """
    path = Path(path)
    with naming(path):
        checked = check_options(column, **options)
    try:
        survey = survey_file(path, checked)
    except SheetNeeded as error:
        return Inspection(path, question="Several" + str(error).rpartition(": several")[2])
    names = survey.table.names
    columns = [names[position] for position in survey.candidates]
    series, question = None, ""
    with naming(path, survey.sheet):
        try:
            series, source = extract(survey, checked)
            sources = [source] if source else []
        except ColumnNeeded:
            sources, question = (
                survey.sources,
                "No series was chosen. Name one of the columns above with --column.",
            )
    dates = [names[position] for source in sources for position in source.columns]
    return Inspection(
        path, survey.sheet, survey.sheets, columns, list(dict.fromkeys(dates)), series, question
    )
