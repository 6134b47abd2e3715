"""Putting observations in order, with one value for each date."""

from itertools import pairwise

import numpy as np

from reportgen.errors import InputError
from reportgen.readers.frequency import PERIOD_NOUNS, label
from reportgen.readers.kinds import NUMBER, WORDS
from reportgen.readers.notices import Notices, choices, count, listing, quote
from reportgen.readers.table import Table


def _label_columns(table: Table, value: int) -> list[int]:
    worded = (table.kinds == WORDS).mean(axis=0) > 0.5
    coded = [
        position
        for position in np.flatnonzero((table.kinds == NUMBER).all(axis=0)).tolist()
        if all(map(str.isdigit, cells := table.sample.column(position))) and len(set(cells)) <= len(cells) / 3
    ]
    return [position for position in np.flatnonzero(worded).tolist() + coded if position != value]


def _remedy(table: Table, value: int, rows: np.ndarray, share: float, noun: str) -> str:
    """`duplicates` is offered only where the repeats may be slips. Among several series it would mix them."""
    for position in _label_columns(table, value):
        if len(set(table.body.cells[rows, position].tolist())) > 1:
            labels = [text for text in dict.fromkeys(table.body.column(position)) if text]
            name = table.names[position]
            return (
                f"The file seems to stack several series: choose one with where = {{ {quote(name)} = "
                f"{quote(labels[0])} }}. That column holds {choices(labels, 12)}."
            )
    if share > 0.5:
        return (
            f"With most {noun}s repeated, the file seems to hold several series, or its dates lack a part, "
            "such as the time. Save one series with its full dates, or set date_column to a fuller column."
        )
    return 'Correct the file or, if these are versions of one figure, set duplicates = "first" or "last".'


def describe_order(table: Table, value: int, stamps: np.ndarray, frequency: str) -> list[str]:
    """How the rows are arranged, unless as one series with the oldest first."""
    sentences = []
    steps = np.diff(stamps).astype(np.int64)
    newest_first = bool((steps < 0).sum() > (steps > 0).sum())
    astray = np.flatnonzero(steps > 0 if newest_first else steps < 0)
    if len(astray):
        row = astray[0] + 1
        sentences.append(
            f"The rows are not in date order, and were sorted: {table.body.place(row)} has "
            f"{label(stamps[row], frequency)} after {label(stamps[row - 1], frequency)}."
        )
    elif newest_first:
        sentences.append("The file lists the newest observation first; the order was reversed.")
    for position in np.flatnonzero((table.kinds == WORDS).all(axis=0)).tolist():
        cells = table.sample.column(position)
        labels = list(dict.fromkeys(cells))
        changes = sum(a != b for a, b in pairwise(cells))
        if position != value and 0 < changes == len(labels) - 1 < len(cells) / 5:
            sentences.append(
                f"The series joins rows with different {quote(table.names[position])}: {choices(labels, 6)}."
            )
    return sentences


def one_value_a_date(
    table: Table,
    value: int,
    stamps: np.ndarray,
    values: np.ndarray,
    frequency: str,
    rule: str | None,
    notices: Notices,
) -> tuple[np.ndarray, np.ndarray]:
    """Sorted dates and their values. "first" and "last" follow the order of the file."""
    body = table.body
    order = np.argsort(stamps, kind="stable")
    stamps, values = stamps[order], values[order]
    opens = np.r_[True, stamps[1:] != stamps[:-1]]
    if opens.all():
        return stamps, values
    starts, group = np.flatnonzero(opens), np.cumsum(opens) - 1
    conflict = np.maximum.reduceat(values, starts) != np.minimum.reduceat(values, starts)
    noun = PERIOD_NOUNS.get(frequency, "date")
    if conflict.any() and rule is None:
        first = group == np.argmax(conflict)
        rows = order[first]
        other = rows[np.argmax(values[first] != values[first][0])]
        total = int(conflict.sum())
        dates = [label(stamp, frequency) for stamp in stamps[starts[conflict]][:8]]
        dates += [""] * (total - len(dates))
        remedy = _remedy(table, value, rows, total / len(starts), noun)
        raise InputError(
            f"{count(total, noun)} {'is' if total == 1 else 'are'} repeated with different values: "
            f"{listing(dates)}. For the first, {body.place(rows[0])} has {body.cells[rows[0], value]} and "
            f"{body.place(other)} has {body.cells[other, value]}. {remedy}"
        )
    kept = np.r_[starts[1:], len(stamps)] - 1 if rule == "last" else starts
    spare = np.ones(len(stamps), dtype=bool)
    spare[kept] = False
    notices.drop(
        body.lines[order[spare & ~conflict[group]]], body.unit, f"repeating a {noun} with the same value"
    )
    used = "the mean was taken" if rule == "mean" else f"the {rule} in the file was kept"
    notices.drop(
        body.lines[order[spare & conflict[group]]],
        body.unit,
        f"repeating a {noun} with different values, of which {used}",
    )
    if rule == "mean":
        means = np.add.reduceat(values, starts) / np.bincount(group)
        return stamps[kept], np.where(conflict, means, values[kept])
    return stamps[kept], values[kept]
