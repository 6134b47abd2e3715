"""A chapter's output as JupyterLab shows it, with references and citations in words.

The report numbers its tables across chapters, which one notebook cannot know. Here they are numbered
within the chapter, in the order in which they are first mentioned.
"""

import json
import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from html import escape as escape_html
from pathlib import Path
from typing import Any

from reportgen import locations
from reportgen.markup import unescape

_KINDS = {"tbl": "Table", "fig": "Figure"}
_ACCENTS = {'"': "\u0308", "'": "\u0301", "`": "\u0300", "^": "\u0302", "~": "\u0303"}
_KEY = r"(?<![\\\w])@(\w+(?:[-:]\w+)*)"
_numbered: dict[str, list[str]] = {kind: [] for kind in _KINDS}


def start_numbering() -> None:
    for names in _numbered.values():
        names.clear()


def label(kind: str, name: str) -> str:
    """ "Table 2", for the kind "tbl" or "fig"."""
    if name not in _numbered[kind]:
        _numbered[kind].append(name)
    return f"{_KINDS[kind]} {_numbered[kind].index(name) + 1}"


def readable(markdown: str) -> str:
    """The Markdown without the marks that only the typesetter understands."""
    text = re.sub(r"\$\$ *\{#eq:([\w-]+)\}", r"\\tag*{(\\text{\1})}$$", markdown)
    text = re.sub(
        rf"(?<!\\)\[([^\[\]]*{_KEY}[^\[\]]*)\]",
        lambda group: "(" + re.sub(_KEY, lambda key: _in_words(key[1], "{}, {}"), group[1]) + ")",
        text,
    )
    return re.sub(_KEY, lambda key: _in_words(key[1], "{} ({})"), text)


def markdown_cells_script() -> str:
    """JavaScript that does for the notebook's own Markdown cells what `readable` does for its outputs."""
    keys = [*_works(), *(f"sec:{key}" for key in _chapter_titles())]
    words = {key: [_in_words(key, "{} ({})"), _in_words(key, "{}, {}")] for key in keys}
    return f"({Path(__file__).with_suffix('.js').read_text(encoding='utf-8')})({json.dumps(words)})"


def _in_words(key: str, citation: str) -> str:
    kind, _, name = key.partition(":")
    if name and kind in _KINDS:
        return label(kind, name)
    if name:
        return f"Equation ({name})" if kind == "eq" else f"“{_chapter_titles().get(name, name)}”"
    return citation.format(*_works()[key]) if key in _works() else f"@{key}"


@cache
def _chapter_titles() -> dict[str, str]:
    declared = (json.loads(path.read_bytes())["metadata"] for path in locations.NOTEBOOKS.glob("*.ipynb"))
    chapters = (each.get("reportgen", {}) for each in declared)
    return {each["key"]: each["title"] for each in chapters if "key" in each and "title" in each}


@cache
def _works() -> dict[str, tuple[str, str]]:
    """The authors and year of each work in our bibliography."""
    works = {}
    for path in (locations.TEMPLATES / "bibliography").glob("*.bib"):
        for key, entry in re.findall(r"(?ms)^@\w+\{(\w+),(.*?)^\}", path.read_text(encoding="utf-8")):
            fields = dict(re.findall(r"(?ms)^ *(author|year) *= *\{(.*?)\},?$", entry))
            authors = re.sub(
                r"\\([\"'`^~])\{?(\w)", lambda m: m[2] + _ACCENTS[m[1]], fields.get("author", key)
            )
            plain = unicodedata.normalize("NFC", re.sub(r"[{}\\]", "", authors))
            names = [name.split(",")[0] for name in re.split(r"\s+and\s+", plain)]
            works[key] = (
                " and ".join(names) if len(names) < 3 else f"{names[0]} et al.",
                fields.get("year", ""),
            )
    return works


def inline_html(markdown: str) -> str:
    """One line of Markdown as HTML. Maths stays as it is, for MathJax."""

    def convert(found: re.Match[str]) -> str:
        escaped, maths, emphasis, code = found.groups()
        if escaped:  # a dollar sits in a span of its own, so that MathJax cannot pair it with another
            return "<span>$</span>" if escaped == "$" else escape_html(escaped)
        if emphasis or code:
            return (
                f"<i>{escape_html(unescape(emphasis))}</i>"
                if emphasis
                else f"<code>{escape_html(code)}</code>"
            )
        return escape_html(maths or found[0])

    return re.sub(
        r"\\([!-/:-@\[-`{-~])|(\$[^$]+\$)|\*(\w[^*]*)\*|`([^`]+)`|[<>&]", convert, readable(markdown)
    )


def caption_html(kind: str, about: dict[str, Any]) -> str:
    number = f"<b>{label(kind, about['name'])}.</b> " if about["name"] else ""
    return number + inline_html(about["caption"] or "")


def note_html(about: dict[str, Any]) -> str:
    return f"<p><small>{inline_html(about['note'])}</small></p>" if about["note"] else ""


def table_html(payload: dict[str, Any]) -> str:
    columns = payload["columns"]

    def line(texts: Sequence[str], tag: str = "td", style: str = "") -> str:
        cells = (
            f'<{tag} style="text-align:{"right" if column["align"] == "decimal" else "left"}">'
            f"{inline_html(text)}</{tag}>"
            for text, column in zip(texts, columns, strict=True)
        )
        return f'<tr style="{style}">{"".join(cells)}</tr>'

    lines = [f'<caption style="caption-side:top;text-align:left">{caption_html("tbl", payload)}</caption>']
    if any(column["group"] for column in columns):
        lines.append(line([column["group"] or "" for column in columns], "th"))
    lines.append(line([column["label"] for column in columns], "th", "border-bottom:1px solid"))
    for row in payload["rows"]:
        if row["section"]:
            heading = (
                f'<th colspan="{len(columns)}" style="text-align:left">{inline_html(row["section"])}</th>'
            )
            lines.append(f'<tr style="background:none">{heading}</tr>')
        lines.append(line(row["cells"], style=f"background:{'#8884' if row['marked'] else 'none'}"))
    return f"<table>{''.join(lines)}</table>{note_html(payload)}"
