"""Tables: a DataFrame with a caption and number formats, as the report and JupyterLab show it."""

import math
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import date
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from reportgen.chapter import numbers, preview
from reportgen.markup import TABLE, escape, unescape
from reportgen.passages import COMMON, passages

_common = passages(COMMON)

Format = int | Callable[[Any], str]
"""A number of decimals, or a function such as `numbers.p_value`."""


@dataclass(frozen=True)
class Markdown:
    """A label or cell that holds markup. A plain string prints literally."""

    text: str
    plain: str | None = None
    """What CSV files and results.json call it. Default: the text, without its markup."""

    def __str__(self) -> str:
        return self.plain or unescape(self.text.replace("$", "").replace("*p*", "p"))

    def __markdown__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Printed:
    """A number whose printed form is set cell by cell. Its `value` goes to CSV and results.json."""

    value: float | None
    text: str


def starred(value: float, p: float | None, digits: int = 4) -> Printed:
    return Printed(value, numbers.number(value, digits) + numbers.stars(p))


def bracketed(value: float, digits: int = 4) -> Printed:
    return Printed(value, f"({numbers.number(value, digits)})" if math.isfinite(value) else numbers.ABSENT)


def two_levels(pairs: Iterable[Any], names: Sequence[str] | None = None) -> pd.MultiIndex:
    """Panels of rows or groups of columns, from pairs of labels that may mix text and `Markdown`."""
    levels = [pd.Index(level, dtype=object) for level in zip(*pairs, strict=True)]
    return pd.MultiIndex.from_arrays(levels, names=names)


P_VALUE = Markdown("*p*-value")


@dataclass(frozen=True, eq=False)
class Table:
    """A journal-style table.

    Cells are numbers, `Printed` numbers, dates, plain text or `Markdown`; None and NaN print as a dash, and
    "" as nothing. The index is the first column, unless it is an unnamed RangeIndex. With two levels of
    columns the first heads groups; with two levels of index the first heads panels.
    """

    frame: pd.DataFrame
    _: KW_ONLY
    caption: str | None = None
    """Markdown, like `note`."""
    note: str | None = None
    formats: Mapping[Hashable, Format] = field(default_factory=dict)
    """By column label, or its last level. Other columns get digits that suit their values."""
    marked: Collection[Hashable] = ()
    """The index labels of the chosen rows."""
    appendix: bool = False

    def without(self, *headings: str) -> "Table":
        """The table less the columns, or groups of columns, with these headings."""
        names = [{*map(str, label if isinstance(label, tuple) else [label])} for label in self.frame.columns]
        known = sorted(set().union(*names) - {""})
        for heading in headings:
            if heading not in known:
                raise ValueError(f"the table has no column {heading!r}. It has: {', '.join(known)}")
        return replace(self, frame=self.frame.loc[:, [name.isdisjoint(headings) for name in names]])

    def payload(self, name: str | None = None) -> dict[str, Any]:
        """The table as the renderer receives it."""
        frame, index = self.frame, self.frame.index
        panels = list(index.get_level_values(0)) if index.nlevels > 1 else []
        numbered = isinstance(index, pd.RangeIndex) and index.name is None
        stub = [] if numbered else range(bool(panels), index.nlevels)
        columns = [_Column(index.names[i] or "", list(index.get_level_values(i)), stub=True) for i in stub]
        for position, label in enumerate(frame.columns):
            last = label[-1] if isinstance(label, tuple) else label
            group = label[0] if isinstance(label, tuple) and label[0] != "" else None
            style = self.formats.get(label, self.formats.get(last))
            columns.append(_Column(last, list(frame.iloc[:, position]), group, style))
        cells = [column.cells() for column in columns]
        rows = [
            {
                "cells": [column[i] for column in cells],
                "marked": label in self.marked,
                "section": _markdown(panels[i]) if panels and panels[i - 1 : i] != [panels[i]] else None,
            }
            for i, label in enumerate(index)
        ]
        raw = [_Column(index.names[0] or _common.table_words["panel"], panels)] * bool(panels) + columns
        return {
            "name": name,
            "caption": self.caption,
            "note": self.note,
            "appendix": self.appendix,
            "columns": [column.heading() for column in columns],
            "rows": rows,
            "csv": {
                "header": [column.plain_heading() for column in raw],
                "rows": [[_raw(column.values[i]) for column in raw] for i in range(len(frame))],
            },
        }

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, Any]:
        return bundle(self.payload())


@dataclass
class _Column:
    label: Any
    values: list[Any]
    group: Any = None
    style: Format | None = None
    stub: bool = False

    def __post_init__(self) -> None:
        present = [value for value in self.values if not _absent(value) and value != ""]
        self.numeric = not self.stub and all(map(_is_number, present))

    def heading(self) -> dict[str, Any]:
        group = None if self.group is None else _markdown(self.group)
        return {
            "label": _markdown(self.label),
            "group": group,
            "align": "decimal" if self.numeric else "left",
        }

    def plain_heading(self) -> str:
        return ": ".join(str(_raw(part)) for part in (self.group, self.label) if part not in (None, ""))

    def cells(self) -> list[str]:
        show = self._formatter()

        def cell(value: Any) -> str:
            if _absent(value):
                return numbers.ABSENT
            if not _is_number(value):
                return _markdown(show(value) if self.style and isinstance(value, date) else value)
            text = value.text if isinstance(value, Printed) else show(value)
            return text if self.numeric else escape(text)

        return [cell(value) for value in self.values]

    def _formatter(self) -> Callable[[Any], str]:
        if callable(self.style):
            return self.style
        if self.style is None and str(self.label) == str(P_VALUE):
            return numbers.p_value
        reals = [float(v) for v in self.values if isinstance(v, Real) and not isinstance(v, Integral)]
        decimals = numbers.common_decimals(reals) if self.style is None else self.style

        def show(value: Any) -> str:
            if isinstance(value, Integral) and self.style is None:
                return str(value) if self.stub else numbers.integer(int(value))  # a stub may hold years
            return numbers.number(value, 4) if decimals is None else numbers.fixed(value, decimals)

        return show


def _absent(value: Any) -> bool:
    return value is None or value is pd.NA or value is pd.NaT or (isinstance(value, Real) and value != value)


def _is_number(value: Any) -> bool:
    return isinstance(value, Printed | Real) and not isinstance(value, bool)


def _markdown(value: Any) -> str:
    if isinstance(value, Markdown):
        return value.text
    if isinstance(value, bool | np.bool_):
        return escape(_common.table_words["yes" if value else "no"])
    return escape(_raw(value))


def _raw(value: Any) -> Any:
    if isinstance(value, Printed):
        value = value.value
    if _absent(value):
        return None
    if isinstance(value, date):
        return value.isoformat().removesuffix("T00:00:00").replace("T", " ")
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if isinstance(value, int) else str(value)


def bundle(payload: dict[str, Any]) -> dict[str, Any]:
    """A table's payload, with the same table in HTML for JupyterLab."""
    return {TABLE: payload, "text/html": preview.table_html(payload)}
