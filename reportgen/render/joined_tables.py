"""One table from the same table of several series: in columns side by side, or else in panels."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from reportgen.markup import escape
from reportgen.render.directives import Directive
from reportgen.render.templates import capital

_MOST_COLUMNS = 11
_BLANK = "–"
_SENTENCE_END = re.compile(r"(?<=[^\\][.?!])\s+(?=[A-Z@$*\\])")
_WORD = re.compile(r"\(.*?\)(?=\s|$)|\S+")

K = TypeVar("K", bound=Hashable)


@dataclass(frozen=True)
class Owned:
    """A table and the series that it is about."""

    table: Directive
    series: int
    name: str
    phrase: str


def union(orders: Iterable[Sequence[K]]) -> list[K]:
    """Every key once. A new one goes before the next that is known, which keeps each order if it can."""
    merged: list[K] = []
    for order in orders:
        place = len(merged)
        for key in reversed(order):
            if key in merged:
                place = merged.index(key)
            else:
                merged.insert(place, key)
    return merged


def sentences(text: str) -> list[str]:
    """Cut only where no formula, bracket or emphasis is open."""
    found, start = [], 0
    for gap in _SENTENCE_END.finditer(text):
        marks = re.sub(r"\\.", "", text[start : gap.start()]).replace("$$", "$")
        closed = marks.count("[") == marks.count("]") and not any(marks.count(mark) % 2 for mark in "$*`")
        if closed and "\n\n" not in gap[0]:
            found.append(text[start : gap.start()])
            start = gap.end()
    return [*found, text[start:]] if text else []


def unnamed(text: str, phrase: str, each: str) -> str:
    """`text` with `each` in place of the phrase that names its series."""
    for name, words in ((phrase, each), (capital(phrase), capital(each))):
        text = words.join(re.split(rf"(?<!\w){re.escape(escape(name))}(?!\w)", text))
    return text


def joined(tables: Sequence[Owned], caption: str | None, each: str) -> Directive | None:
    """None if they are too unlike. `caption` serves where theirs differ in more than the series' name."""
    captions = [unnamed(own.table.get("caption") or "", own.phrase, each) for own in tables]
    headings = [escape(capital(own.name)) for own in tables]
    if len(set(captions)) > 1:
        if caption is None:
            return None
        headings = [
            f"{heading}: {words}" if words else heading
            for heading, words in zip(headings, _differences(captions), strict=True)
        ]
    if not all(own.table["columns"] and own.table["rows"] for own in tables):
        return None
    body = _in_columns([own.table for own in tables], headings)
    body = body or _in_panels([own.table for own in tables], headings)
    if body is None:
        return None
    return {
        **tables[0].table,
        **body,
        "caption": captions[0] if len(set(captions)) == 1 else escape(caption),
        "note": _note(tables),
        "csv": _csv(tables),
        "files": [[own.series, own.table.get("csv")] for own in tables if own.table.get("csv")],
    }


def _differences(captions: Sequence[str]) -> list[str]:
    """The words of each caption that are not in all, such as a model or a unit."""
    words = [_WORD.findall(caption) for caption in captions]
    shared = set(words[0]).intersection(*words)
    return [" ".join(word for word in own if word not in shared) for own in words]


def _note(tables: Sequence[Owned]) -> str:
    """What all the notes say, and then what each adds."""
    notes = [sentences(own.table.get("note") or "") for own in tables]
    shared = [sentence for sentence in notes[0] if all(sentence in note for note in notes)]
    words = list(shared)
    for own, note in zip(tables, notes, strict=True):
        if rest := [sentence for sentence in note if sentence not in shared]:
            words += [f"*{escape(capital(own.name))}.*", *rest]
    return " ".join(words)


def _csv(tables: Sequence[Owned]) -> dict[str, Any] | None:
    """Each series' values in turn, with a new header wherever the columns change."""
    lines, header = [], None
    for own in tables:
        if values := own.table.get("csv"):
            lines += [["Series", *values["header"]]] if values["header"] != header else []
            lines += [[own.name, *row] for row in values["rows"]]
            header = values["header"]
    return {"header": lines[0], "rows": lines[1:]} if lines else None


def _by_label(table: Directive, width: int) -> dict[tuple[Any, ...], list[Any]]:
    """The cells of each row under its section and its first `width` cells."""
    found, section = {}, None
    for row in table["rows"]:
        section = row.get("section") or section
        found[section, *row["cells"][:width]] = row["cells"][width:]
    return found


def _in_columns(tables: Sequence[Directive], headings: Sequence[str]) -> Directive | None:
    """Needs rows that have labels, and mostly the same ones. All must shade the same rows."""
    for width in (1, 2):
        labelled = [_by_label(table, width) for table in tables]
        if all(len(rows) == len(table["rows"]) for rows, table in zip(labelled, tables, strict=True)):
            break
    else:
        return None
    stub, keys = tables[0]["columns"][:width], union([list(rows) for rows in labelled])
    values = [table["columns"][width:] for table in tables]
    marked = [
        {key for key, row in zip(rows, table["rows"], strict=True) if row.get("marked")}
        for rows, table in zip(labelled, tables, strict=True)
    ]
    if (
        any(table["columns"][:width] != stub for table in tables)
        or any(own != marked[0] for own in marked)
        or not all(values)
        or any(column.get("group") for columns in values for column in columns)
        or width + sum(map(len, values)) > _MOST_COLUMNS
        or 2 * sum(all(key in rows for rows in labelled) for key in keys) < len(keys)
    ):
        return None
    columns = [
        {**column, "group": heading} for own, heading in zip(values, headings, strict=True) for column in own
    ]
    rows = []
    for key, previous in zip(keys, [(None,), *keys], strict=False):
        cells = [own.get(key, [_BLANK] * len(shown)) for own, shown in zip(labelled, values, strict=True)]
        row = {"section": key[0] if key[0] != previous[0] else None, "marked": key in marked[0]}
        rows.append({**row, "cells": [*key[1:], *(cell for own in cells for cell in own)]})
    return {"columns": stub + columns, "rows": rows}


def _in_panels(tables: Sequence[Directive], headings: Sequence[str]) -> Directive | None:
    """Needs one table that has the columns of all the others."""
    columns = max((table["columns"] for table in tables), key=len)
    rows = []
    for table, heading in zip(tables, headings, strict=True):
        own = table["columns"]
        if own != columns and not all(own.count(c) == columns.count(c) == 1 for c in own):
            return None
        for n, row in enumerate(table["rows"]):
            cells = row["cells"]
            if own != columns:
                cells = [cells[own.index(column)] if column in own else _BLANK for column in columns]
            section = f"{heading}. {row['section']}" if row.get("section") else None if n else heading
            rows.append({**row, "cells": cells, "section": section})
    return {"columns": columns, "rows": rows}
