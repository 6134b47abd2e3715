"""The functions that the Markdown templates can call."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from reportgen.chapter import numbers
from reportgen.markup import escape, unescape
from reportgen.render import directives
from reportgen.render.chapter_text import ChapterText
from reportgen.render.directives import Markdown, directive, prose
from reportgen.render.sanitise import as_jupyter_reads
from reportgen.render.side_by_side import side_by_side
from reportgen.render.templates import as_markdown

_MATTERS = ("front", "chapter", "back", "appendix", "summary")


class Shown(str):
    """A number as it is printed. A table keeps its `value` for the CSV file."""

    value: float | None


def _showing(formatter: Callable[..., str]) -> Callable[..., Shown]:
    def show(value: float | None, *arguments: int) -> Shown:
        shown = Shown(formatter(value, *arguments))
        shown.value = value
        return shown

    return show


def part(matter: str, name: str, title: str) -> Markdown:
    if matter not in _MATTERS:
        raise ValueError(f"a part is one of {', '.join(_MATTERS)}, not {matter!r}")
    return directive("part", matter=matter, name=name, title=escape(title))


def table(
    name: str | None,
    caption: str,
    header: list[str],
    rows: Iterable[Sequence[Any]],
    *,
    code: bool = False,
    note: str = "",
    panels: Sequence[str] = (),
) -> Markdown:
    """A table. With `code`, the last column is set in a fixed width. `panels` has a heading for each row."""
    rows = [[cell if isinstance(cell, str) else str(cell) for cell in row] for row in rows]
    decimal = [all(isinstance(row[n], Shown) for row in rows) for n in range(len(header))]
    cells = [
        [x if numeric else as_markdown(x) for x, numeric in zip(row, decimal, strict=True)] for row in rows
    ]
    values = [list(map(_value, row)) for row in rows]
    if code:
        cells = [[*shown[:-1], f"`{row[-1]}`"] for shown, row in zip(cells, rows, strict=True)]
    headings: list[str | None] = [None] * len(rows)
    panelled = len(set(panels)) > 1
    if panelled:
        headings = [
            as_markdown(new) if new != old else None
            for old, new in zip([None, *panels], panels, strict=False)
        ]
        values = [[_value(panel), *row] for panel, row in zip(panels, values, strict=True)]
    return directive(
        "table",
        name=name,
        caption=as_markdown(caption),
        note=as_markdown(note),
        columns=[
            {"label": as_markdown(label), "align": "decimal" if numeric else "left"}
            for label, numeric in zip(header, decimal, strict=True)
        ],
        rows=[{"cells": row, "section": heading} for row, heading in zip(cells, headings, strict=True)],
        csv={"header": [*(["Panel"] if panelled else []), *map(_value, header)], "rows": values},
    )


def _value(cell: str) -> Any:
    if isinstance(cell, Shown):
        return cell.value
    if isinstance(cell, Markdown):
        return unescape(re.sub(r"(?<!\\)[*$]", "", " ".join(cell.split())))
    return cell


def words(text: str) -> int:
    return len(text.split())


def abstracts_within(chapters: Sequence[ChapterText], order: Sequence[str], room: int) -> list[ChapterText]:
    """The chapters whose lines fit into `room` words, taken in `order` of their keys.

    "*" in the order stands for every other chapter. A chapter speaks for all its series, or for none.
    """
    keys = dict.fromkeys(chapter.key for chapter in chapters if chapter.abstract)
    chosen: list[ChapterText] = []
    for key in sorted(keys, key=lambda key: order.index(key if key in order else "*")):
        runs = [chapter for chapter in chapters if chapter.key == key and chapter.abstract]
        if (length := sum(words(chapter.abstract) for chapter in runs)) <= room:
            chosen, room = chosen + runs, room - length
    return chosen


def by_series(items: Iterable[Any]) -> list[tuple[str, list[Any]]]:
    """Chapters or hypotheses under the name of their series, in the study's order. Joint ones come last."""
    groups: dict[tuple[bool, int], list[Any]] = {}
    for item in items:
        chapter = item["chapter"] if isinstance(item, dict) else item
        groups.setdefault((not chapter.series_name, chapter.series), []).append((chapter.series_name, item))
    return [(pairs[0][0], [item for _, item in pairs]) for _, pairs in sorted(groups.items())]


def ordinal(n: int) -> str:
    return f"{n}{'th' if 10 < n % 100 < 14 else {1: 'st', 2: 'nd', 3: 'rd'}.get(n % 10, 'th')}"


def has_heading(text: Markdown) -> bool:
    """Whether a student's text opens with a heading of its own."""
    pieces = (item for item in directives.split(text) if isinstance(item, str))
    return as_jupyter_reads(next(pieces, "")).lstrip().startswith("#")


def numbered_places(places: str) -> list[tuple[str, list[str]]]:
    """ "lines 3, 7–9; line 12" as the words and the numbers of each part."""
    parts = (re.fullmatch(r"(.*?) ?((?:[\d–]+(?:, )?)*)", part) for part in places.split("; "))
    return [(part[1], part[2].split(", ")) for part in parts if part]


FUNCTIONS: dict[str, Any] = {
    "prose": prose,
    "end_of_text": Markdown(
        directives.BREAK
    ),  # so that a user's unclosed bracket or fence reaches no further
    "numbered_places": numbered_places,
    "part": part,
    "listing": lambda name: directive("listing", name=name),
    "table": table,
    "words": words,
    "by_series": by_series,
    "ordinal": ordinal,
    "abstracts_within": abstracts_within,
    "has_heading": has_heading,
    "side_by_side": side_by_side,
    "p_text": lambda p: Markdown(numbers.p_text(p)),
    **{
        name: _showing(getattr(numbers, name))
        for name in ("fixed", "number", "integer", "percent", "p_value")
    },
}
