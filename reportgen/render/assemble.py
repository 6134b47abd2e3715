"""The stitched text, parsed into parts and exhibits."""

import html
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from reportgen import markup
from reportgen.errors import InputError
from reportgen.render import directives, formulas, images, pandoc, tree
from reportgen.render.directives import Directive, printable
from reportgen.render.document import (
    TEXT_WIDTH,
    Code,
    Column,
    Equation,
    Exhibit,
    Figure,
    Mark,
    Note,
    Part,
    Row,
    Table,
)
from reportgen.render.markdown_tables import from_pandoc
from reportgen.render.memory import Memory
from reportgen.render.sanitise import as_jupyter_reads, sanitise
from reportgen.render.tree import Node, Nodes, node, text

# Text in which Markdown would change nothing but backslash escapes; most cells are such.
_LITERAL = re.compile(r"(?:\\[!-/:-@\[-`{-~]|[^\\$*_`\[\]@^~'\"&<.-]|\.(?!\.)|-(?!-))*")
_EQUATION_LABEL = re.compile(r"\s*\{#eq:([^\s{}]+)\}")
_PARSED: dict[str, Nodes] = {}
_REMEMBERED = 5000
_TALLEST_FIGURE = 540.0
# Keeps a cell such as "1. Mean" or "# of days" from being read as a list or a heading.
_GUARD = "\u2060"


def assemble(
    stitched: str, root: Path | None, warnings: list[str], memory: Memory | None = None
) -> list[Part]:
    """The parts of the report. Images may come only from within `root`."""
    items = list(directives.split(stitched))
    assembly = _Assembly(parse(items, memory), root, warnings)
    if memory:
        memory.keep(assembly.parsed)
    for item in items:
        assembly.add(item)
    return assembly.parts


def parse(items: list[str | Directive], memory: Memory | None = None) -> dict[str, Nodes]:
    """The blocks of all the Markdown in `items`, by its source. What was parsed lately is remembered."""
    sources, stored = (source for item in items for source in _markdown_in(item)), memory or Memory()
    wanted = {source: _PARSED.get(source, stored.get(source)) for source in sources}
    known = {source: blocks for source, blocks in wanted.items() if blocks is not None}
    new = [source for source in wanted if source not in known]
    read = dict(zip(new, map(sanitise, pandoc.read([as_jupyter_reads(s) for s in new])), strict=True))
    if len(_PARSED) > _REMEMBERED:
        _PARSED.clear()
    _PARSED.update(read)  # not what a folder held, which `verify` must not take on trust
    return known | read


def _markdown_in(item: str | Directive) -> Iterator[str]:
    if isinstance(item, str):
        yield item
        return
    if item["kind"] == "mark":
        return
    inline = [item.get(key) for key in ("title", "suffix", "caption", "note", "evidence", "remedy")]
    if item["kind"] == "table":
        columns = item["columns"]
        inline += [column.get(key) for column in columns for key in ("label", "group")]
        for row in item["rows"]:
            pairs = zip(columns, row["cells"], strict=True)
            inline += [row.get("section"), *(cell for column, cell in pairs if column["align"] != "decimal")]
    for source in map(_one_line, inline):
        if not _LITERAL.fullmatch(source):
            yield _GUARD + " " + source


def _one_line(source: object) -> str:
    return "" if source is None else re.sub(r"[ \t\n]+", " ", printable(str(source))).strip(" ")


class _Assembly:
    def __init__(self, parsed: dict[str, Nodes], root: Path | None, warnings: list[str]) -> None:
        self.parsed, self.root, self.warnings = parsed, root, warnings
        self.parts: list[Part] = []
        self.scope: Directive = {}
        self.suffix: Nodes = []

    def add(self, item: str | Directive) -> None:
        if isinstance(item, dict) and item["kind"] in ("part", "scope"):
            self.scope = item
            if item["kind"] == "part":
                self.suffix = text(": ") + self.inline(item["suffix"]) if item.get("suffix") else []
                title = self.inline(item["title"]) + self.suffix
                runs = tuple(item.get("runs", ()))
                self.parts.append(Part(item["matter"], item["name"], title, runs=runs, **self.origin))
        elif not self.parts:
            raise InputError("The template report.md.j2 has text before its first part(...).")
        elif isinstance(item, str):
            self.parts[-1].blocks += self.prose(self.parsed[item])
        else:
            self.parts[-1].blocks += self.directed(item)

    @property
    def origin(self) -> dict[str, Any]:
        return {"series": self.scope.get("series", 1), "run": self.scope.get("run", "")}

    def inline(self, markdown: object) -> Nodes:
        source = _one_line(markdown)
        if _LITERAL.fullmatch(source):
            return text(markup.unescape(source))
        first, *rest = tree.on_one_line(self.parsed[_GUARD + " " + source])
        return tree.transform(text(first["c"].removeprefix(_GUARD).lstrip(" ")) + rest, self.scoped)

    def scoped(self, item: Node) -> Nodes | None:
        """Marks a citation or a heading with its series, since each series has its own Table "garch-grid"."""
        series = self.origin["series"]
        if item["t"] == "Cite":
            return [node("Cite", [[{**cited, "series": series} for cited in item["c"][0]], item["c"][1]])]
        if item["t"] == "Header":
            level, (name, classes, _), title = item["c"]
            return [node("Header", [level, tree.attributes(name, *classes, series=str(series)), title])]
        return None

    def prose(self, blocks: Nodes) -> Nodes:
        """A text's one opening `#` heading names the part. Otherwise `#` is a section."""
        part = self.parts[-1]
        tops = [block for block in blocks if block["t"] == "Header" and block["c"][0] == 1]
        blocks = tree.transform(blocks, self.scoped)
        if len(tops) == 1 and not part.blocks and blocks[0]["t"] == "Header" and blocks[0]["c"][0] == 1:
            part.title, blocks = blocks[0]["c"][2] + self.suffix, blocks[1:]
        elif tops:
            blocks = [
                node("Header", [b["c"][0] + 1, *b["c"][1:]]) if b["t"] == "Header" else b for b in blocks
            ]
        blocks = tree.transform(tree.transform(blocks, self.floating), self.displayed)
        return tree.transform(blocks, lambda item: item["c"][1] if item["t"] == "Image" else None)

    def floating(self, item: Node) -> Nodes | None:
        """Tables and captioned images written in Markdown."""
        if item["t"] == "Table":
            return self.exhibit(from_pandoc(item))
        if item["t"] == "Figure":
            (name, _, _), (_, caption), body = item["c"]
            return self.picture(tree.find(body, "Image")[0], name, tree.on_one_line(caption))
        return None

    def displayed(self, item: Node) -> Nodes | None:
        """Splits a paragraph at its display equations and images."""
        if item["t"] not in ("Para", "Plain"):
            return None
        blocks: Nodes = []
        line: Nodes = []
        waiting = list(item["c"])
        while waiting:
            inline = waiting.pop(0)
            if inline["t"] == "Image":
                shown = self.picture(inline, inline["c"][0][0], [])
            elif inline["t"] == "Math" and inline["c"][0]["t"] == "DisplayMath":
                label = (
                    _EQUATION_LABEL.match(waiting[0]["c"]) if waiting and waiting[0]["t"] == "Str" else None
                )
                if label:
                    waiting[:1] = text(waiting[0]["c"][label.end() :])
                tex = formulas.displayed(inline["c"][1])
                shown = self.exhibit(Equation(name=label[1] if label else None, tex=tex))
            else:
                line.append(inline)
                continue
            blocks += _paragraph(item["t"], line) + shown
            line = []
        return blocks + _paragraph(item["t"], line)

    def picture(self, image: Node, name: str, caption: Nodes) -> Nodes:
        (_, _, pairs), _, (address, _) = image["c"]
        width = images.points(dict(pairs).get("width", ""), TEXT_WIDTH)
        return self.figure(address, width, name=name.removeprefix("fig:") or None, caption=caption)

    def figure(self, address: str, width: float | None, scale: float = 1.0, **fields: Any) -> Nodes:
        try:
            image = images.load(address, [Path(base) for base in self.scope.get("folders", ())], self.root)
        except images.ImageError as error:
            shown = "An embedded image" if address.startswith("data:") else f'The image "{address}"'
            self.warnings.append(f"{shown} is left out: {error}.")
            caption = text(": ") + fields["caption"] if fields["caption"] else []
            return [node("Para", [node("Emph", [*text("[Image not available"), *caption, *text("]")])])]
        width = scale * min(width or image.width, TEXT_WIDTH, _TALLEST_FIGURE * image.width / image.height)
        return self.exhibit(Figure(image=image, width=width, **fields))

    def exhibit(self, exhibit: Exhibit) -> Nodes:
        exhibit.series, exhibit.run = self.origin["series"], self.origin["run"]
        return [node("Exhibit", exhibit)]

    def directed(self, item: Directive) -> Nodes:
        kind = item["kind"]
        if kind == "listing":
            return [node("Listing", item["name"])]
        if kind == "code":
            return self.exhibit(Code(html=item["html"], in_report=item["in_report"]))
        if kind == "console":
            return self.exhibit(Code(html=html.escape(item["text"]), in_report=False, printed=True))
        if kind == "mark":
            return self.exhibit(Mark(name=item["name"]))
        if kind == "note":
            title = text(_one_line(item["title"]).rstrip("."))
            evidence, remedy = self.inline(item.get("evidence")), self.inline(item.get("remedy"))
            severity = item["severity"] if item["severity"] in ("serious", "caution") else "remark"
            note = Note(
                name=item.get("name"), severity=severity, title=title, evidence=evidence, remedy=remedy
            )
            return self.exhibit(note)
        fields = {
            "name": item.get("name"),
            **{key: self.inline(item.get(key)) for key in ("caption", "note")},
        }
        if kind == "figure":
            return self.figure(item["image"], None, item.get("scale", 1.0), **fields)
        return self.table(item, fields) if item["columns"] else []

    def table(self, item: Directive, fields: dict[str, Any]) -> Nodes:
        columns = [
            Column(self.inline(c.get("label")), self.inline(c.get("group")), c["align"])
            for c in item["columns"]
        ]
        rows = []
        for row in item["rows"]:
            pairs = zip(columns, row["cells"], strict=True)
            cells = [_one_line(cell) if c.align == "decimal" else self.inline(cell) for c, cell in pairs]
            rows.append(Row(cells, bool(row.get("marked")), self.inline(row.get("section"))))
        values = [item["csv"]["header"], *item["csv"]["rows"]] if item.get("csv") else []
        files = {series: [csv["header"], *csv["rows"]] for series, csv in item.get("files", ())}
        return self.exhibit(Table(columns=columns, rows=rows, values=values, files=files, **fields))


def _paragraph(kind: str, line: Nodes) -> Nodes:
    if line and line[0]["t"] == "Str":
        line = text(line[0]["c"].lstrip(" ")) + line[1:]
    return [node(kind, line)] if line else []
