"""Numbers the document once, and turns `@tbl:name` and its kin into links."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from reportgen.render import tree
from reportgen.render.document import (
    Captioned,
    Document,
    Entry,
    Equation,
    Exhibit,
    Figure,
    Mark,
    Note,
    Part,
    Table,
)
from reportgen.render.tree import Node, Nodes, node, text

_KINDS: dict[type[Exhibit], tuple[str, str]] = {
    Table: ("tbl", "Table"),
    Figure: ("fig", "Figure"),
    Equation: ("eq", "Equation"),
    Note: ("note", "Note"),
}
_ABSENT = {"tbl": "a table", "fig": "a figure", "eq": "an equation", "sec": "a chapter", "note": "a note"}
_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d")
_DEEPEST_NUMBERED = 3


def slug(name: str) -> str:
    """A name that is safe as a label in every format, and as a file name on every system."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    safe = re.sub(r"[^a-z0-9_]+", "-", letters).strip("-")[:80] or "item"
    return f"{safe}-1" if _RESERVED_ON_WINDOWS.fullmatch(safe) else safe


def stem(name: str, series: int) -> str:
    return slug(name) + (f"-{series}" if series > 1 else "")


@dataclass(frozen=True)
class _Target:
    id: str
    word: str
    number: str


Targets = dict[str, dict[int, _Target]]


def number(document: Document, warnings: list[str], elsewhere: Targets | None = None) -> Targets:
    """Gives every part, section and exhibit its number and id, and resolves references to them.

    Returns what can be referred to. Another document that is given this as `elsewhere` cites it in words.
    """
    numbering = _Numbering(warnings, elsewhere or {})
    counts: Counter[str] = Counter()
    for part in document.parts:
        counts[part.kind] += 1
        n = counts[part.kind]
        part.number = {"chapter": str(n), "appendix": chr(ord("A") + (n - 1) % 26)}.get(part.kind, "")
        part.id = numbering.claim("sec", part.name, part.series)
    for part in document.parts:
        numbering.visit(part)
    document.change(numbering.resolve)
    document.change(_tidied)
    return numbering.targets


def listings(document: Document) -> dict[str, list[Entry]]:
    """The entries of the contents and of the lists of tables and figures."""
    contents = []
    for part in document.parts:
        if node("Listing", "contents") not in part.blocks and part.kind != "summary":
            contents.append(Entry(part.id, part.number, tree.without_links(part.title), 1))
        for block in part.blocks:
            if block["t"] == "Header" and block["c"][0] == 2 and part.number:
                _, (identifier, _, pairs), title = block["c"]
                contents.append(Entry(identifier, dict(pairs)["number"], tree.without_links(title), 2))
    captioned = [item for item in document.exhibits(Captioned) if item.number]
    lists = {
        name: [Entry(x.id, x.number, _short(x.caption), 0) for x in captioned if isinstance(x, kind)]
        for name, kind in (("tables", Table), ("figures", Figure))
    }
    return {"contents": contents, **lists}


def _short(caption: Nodes) -> Nodes:
    words = tree.without_links(caption)
    return words[:-1] + text(words[-1]["c"].removesuffix(".")) if words and words[-1]["t"] == "Str" else words


class _Numbering:
    def __init__(self, warnings: list[str], elsewhere: Targets) -> None:
        self.warnings, self.elsewhere = warnings, elsewhere
        self.targets: Targets = {}
        self.section = _Target("", "", "")
        self.ids: set[str] = set()
        self.counts: Counter[str] = Counter()
        self.outside_chapters: Counter[str] = Counter()
        self.sections: list[int] = []
        self.prefix = ""

    def claim(self, kind: str, name: str, series: int) -> str:
        """An id that nothing else has."""
        base = f"{kind}-{stem(name, series)}"
        identifier, n = base, 1
        while identifier in self.ids:
            n += 1
            identifier = f"{base}-{n}"
        self.ids.add(identifier)
        return identifier

    def register(self, key: str, series: int, target: _Target) -> None:
        if self.targets.setdefault(key, {}).setdefault(series, target) is not target:
            self.warnings.append(f'Two things are named "{key}". References lead to the first.')

    def visit(self, part: Part) -> None:
        self.counts, self.sections, self.prefix = Counter(), [], part.number
        word = part.word or tree.plain(part.title)
        self.section = _Target(part.id, word, part.number)
        self.register(f"sec:{part.name}", part.series, self.section)
        blocks: Nodes = []
        for block in part.blocks:
            blocks += (
                [self.heading(block)] if block["t"] == "Header" else tree.transform([block], self.exhibit)
            )
        part.blocks = blocks

    def heading(self, block: Node) -> Node:
        level, (name, classes, pairs), title = block["c"]
        series, label = int(dict(pairs)["series"]), ""
        level = max(2, min(level, len(self.sections) + 2))
        if self.prefix and level <= _DEEPEST_NUMBERED and "unnumbered" not in classes:
            self.sections = [*self.sections, 0][: level - 1]
            self.sections[-1] += 1
            label = ".".join([self.prefix, *map(str, self.sections)])
        name = name.removeprefix("sec:")
        identifier = self.claim("sec", name, series) if name else self.claim("sec", tree.plain(title), 1)
        if label:
            self.section = _Target(identifier, "Section", label)
        if name:
            word = "Section" if label else tree.plain(title)
            self.register(f"sec:{name}", series, _Target(identifier, word, label))
        return node("Header", [level, tree.attributes(identifier, number=label), title])

    def exhibit(self, item: Node) -> Nodes | None:
        if item["t"] == "Header":  # within a list, quotation or footnote
            return [node("Para", [node("Strong", item["c"][2])])]
        if isinstance(mark := item.get("c"), Mark):
            self.register(f"note:{mark.name}", mark.series, self.section)
        if item["t"] != "Exhibit" or type(item["c"]) not in _KINDS:
            return None
        exhibit = replace(item["c"])
        kind, word = _KINDS[type(exhibit)]
        if exhibit.name or isinstance(exhibit, Note) or getattr(exhibit, "caption", None):
            counts = self.counts if self.prefix else self.outside_chapters
            counts[kind] += 1
            exhibit.number = f"{self.prefix or 0}.{counts[kind]}"
        if exhibit.name:
            exhibit.id = self.claim(kind, exhibit.name, exhibit.series)
            label = f"({exhibit.number})" if kind == "eq" else exhibit.number
            self.register(f"{kind}:{exhibit.name}", exhibit.series, _Target(exhibit.id, word, label))
        else:
            self.counts[f"nameless {kind}"] += 1
            name = f"{exhibit.run or self.prefix} {word} {self.counts[f'nameless {kind}']}"
            exhibit.id = self.claim(kind, name, 1)
        if isinstance(exhibit, Captioned):
            exhibit.stem = exhibit.id.removeprefix(f"{kind}-")
        return [node("Exhibit", exhibit)]

    def find(self, key: str, series: int) -> _Target | None:
        """The target in the same series, or else in the first that has one. "name/2" asks for series 2."""
        if asked := re.fullmatch(r"(.+)/(\d+)", key):
            key, series = asked[1], int(asked[2])
        found = self.targets.get(key) or self.elsewhere.get(key, {})
        return found.get(series) or next(iter(found.values()), None)

    def resolve(self, item: Node) -> Nodes | None:
        if item["t"] == "Link" and (address := item["c"][2][0]).startswith("#"):
            target = self.find(address[1:], 1) or self.find(f"sec:{address[1:]}", 1)
            identifier = target.id if target else f"sec-{slug(address)}"
            if identifier in self.ids:
                return [tree.link(item["c"][1], f"#{identifier}")]
            self.warnings.append(f'The link to "{address}" leads nowhere and is printed as plain text.')
            return item["c"][1]
        if item["t"] != "Cite":
            return None
        ours = [cited for cited in item["c"][0] if _kind_of(cited) in _ABSENT]
        works = [cited for cited in item["c"][0] if cited not in ours]
        words: Nodes = []
        for n, cited in enumerate(ours):
            words += text("" if n == 0 else " and " if n == len(ours) - 1 else ", ") + self.reference(cited)
        if ours and works:
            words += [*text(" "), node("Cite", [works, []])]
        return words or None

    def reference(self, cited: dict[str, Any]) -> Nodes:
        kind = _kind_of(cited)
        key = f"{kind}:{cited['citationId'].partition(':')[2]}"
        target = self.find(key, cited.get("series", 1))
        if target is None:
            self.warnings.append(f"The text refers to @{key}, which is not in this report.")
            words = [{**node("Str", f"{_ABSENT[kind]} not included in this report"), "absent": True}]
        else:
            bare = cited["citationMode"]["t"] == "SuppressAuthor" and target.number
            words = [node("Ref", [target.id, "" if bare else target.word, target.number])]
            words = (
                words
                if key.partition("/")[0] in self.targets or not self.elsewhere
                else tree.without_links(words)
            )
        prefix, suffix = cited["citationPrefix"], cited["citationSuffix"]
        if suffix and cited["citationMode"]["t"] == "AuthorInText":
            suffix = [*text(" ["), *suffix, *text("]")]
        return (prefix + text(" ") if prefix else []) + words + suffix


def _kind_of(cited: dict[str, Any]) -> str:
    kind, colon, _ = cited["citationId"].partition(":")
    return kind.lower() if colon else ""


def _tidied(item: Node) -> Nodes | None:
    """The words for something absent take a capital where they open a sentence.

    A list names a chapter once, though it holds several series.
    """
    if item["t"] not in ("Para", "Plain"):
        return None
    line: Nodes = []
    for inline in item["c"]:
        if inline.get("absent") and (not line or re.search(r"[.?!] $", tree.plain(line[-1:]))):
            line.append(node("Str", inline["c"].capitalize()))
        elif inline["t"] == "Ref" and line[-2:-1] == [inline] and line[-1].get("c") in (", ", " and "):
            last = line.pop()
            if len(line) > 2 and line[-2].get("c") == ", " and line[-3]["t"] == "Ref":
                line[-2] = last
        else:
            line.append(inline)
    return [node(item["t"], line)]
