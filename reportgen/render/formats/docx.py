"""DOCX: Word's own styles, tables, equations and fields, so that a supervisor can comment and edit."""

import hashlib
import tempfile
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

from reportgen.errors import InputError
from reportgen.render import pandoc, tree
from reportgen.render.conversion import converted
from reportgen.render.document import TEXT_WIDTH, Captioned, Document, Equation, Figure, Note, Part, Table
from reportgen.render.formats import math_dialects, tex_text, word_reference
from reportgen.render.formats.lowering import Lowering, heading_parts, ref_text
from reportgen.render.table_layout import Panel, fit, reach, split_number
from reportgen.render.templates import WORD_REFERENCE, Templates
from reportgen.render.tree import Nodes, attributes, node, text

_TWIPS = 20
_TAB = "<w:r><w:tab/></w:r>"


def write(document: Document, templates: Templates, folder: Path) -> list[str]:
    word = _Word(document, own_page=templates.overrides(WORD_REFERENCE))
    front = document.title_page
    with tempfile.TemporaryDirectory(prefix="reportgen-") as scratch:
        reference = templates.path(WORD_REFERENCE)
        if reference is None:
            reference = Path(scratch, WORD_REFERENCE)
            reference.write_bytes(word_reference.build(document, templates))
        meta = {"lang": node("MetaString", "en-GB")}
        try:
            options = ["--to=docx", f"--reference-doc={reference}"]
            content = pandoc.write(
                word.title_page() + word.body(), *options, meta=meta, warnings=word.warnings
            )
        except pandoc.PandocError as error:
            if templates.overrides(WORD_REFERENCE):
                raise InputError(f"{reference} cannot serve as a Word template: {error}") from error
            raise
    (folder / "report.docx").write_bytes(word_reference.with_properties(content, front.title, front.author))
    return word.warnings


def _bookmark(identifier: str) -> str:
    """Word allows a bookmark only 40 letters, digits and underscores."""
    return "ref_" + hashlib.sha256(identifier.encode()).hexdigest()[:12]


def _mark(kind: str) -> str:
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


def _field_start(instruction: str) -> str:
    code = f'<w:r><w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>'
    return _mark("begin") + code + _mark("separate")


def _run(words: str, properties: str = "") -> str:
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{escape(words)}</w:t></w:r>'


def _cell(
    width: float, *, span: int = 1, top: int = 0, bottom: int = 0, marked: bool = False, align: str = "top"
) -> str:
    rules = "".join(
        f'<w:{side} w:val="single" w:sz="{size}" w:space="0" w:color="000000"/>'
        for side, size in (("top", top), ("bottom", bottom))
        if size
    )
    return (
        f'<w:tc><w:tcPr><w:tcW w:w="{width * _TWIPS:.0f}" w:type="dxa"/>'
        + (f'<w:gridSpan w:val="{span}"/>' if span > 1 else "")
        + (f"<w:tcBorders>{rules}</w:tcBorders>" if rules else "")
        + ('<w:shd w:val="clear" w:color="auto" w:fill="EAEAEA"/>' if marked else "")
        + f'<w:vAlign w:val="{align}"/></w:tcPr>'
    )


def _picture(figure: Figure) -> tree.Node:
    data, suffix = converted(figure, "png")
    address = replace(figure.image, data=data, suffix=suffix).address
    size = attributes(width=f"{min(figure.width, TEXT_WIDTH - 18) / 72:.3f}in")
    return node("Image", [size, text(tree.plain(figure.caption)), [address, ""]])


def _table_start(widths: list[float], margin: float, style: str) -> str:
    sides = "".join(f'<w:{side} w:w="{margin * _TWIPS:.0f}" w:type="dxa"/>' for side in ("left", "right"))
    grid = "".join(f'<w:gridCol w:w="{width * _TWIPS:.0f}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{style}"/>'
        f'<w:tblW w:w="{sum(widths) * _TWIPS:.0f}" w:type="dxa"/>'
        f'<w:jc w:val="center"/><w:tblLayout w:type="fixed"/><w:tblCellMar>{sides}</w:tblCellMar></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>"
    )


class _Word(Lowering):
    language = "openxml"

    def __init__(self, document: Document, *, own_page: bool) -> None:
        super().__init__(document)
        self.own_page = own_page

    def styled(self, style: str, *pieces: str | Nodes) -> Nodes:
        return [node("Div", [attributes(custom_style=style), [node("Para", self.inline(*pieces))]])]

    def anchored(self, identifier: str, content: Nodes) -> Nodes:
        return [node("Span", [attributes(_bookmark(identifier)), content])]

    def title_page(self) -> Nodes:
        front = self.document.title_page
        lines = [
            ("Institution", front.institution or " "), ("Title", front.title), ("Subtitle", front.subtitle),
            ("Author", front.author), ("Date", front.degree),
            ("Date", front.supervisor and f"Supervisor: {front.supervisor}"), ("Date", front.date),
        ]  # fmt: skip
        crest = self.styled("Captioned Figure", [_picture(logo)]) if (logo := self.document.logo) else []
        return crest + [block for style, words in lines if words for block in self.styled(style, text(words))]

    def opening(self, part: Part, previous: Part | None) -> Nodes:
        blocks: Nodes = []
        if part.kind != "front" and previous and previous.kind == "front" and not self.own_page:
            section = word_reference.section(self.document.paper, front=True)
            blocks += self.raw(f"<w:p><w:pPr>{section}</w:pPr></w:p>")
        if node("Listing", "contents") in part.blocks:
            return blocks + self.styled("TOC Heading", self.anchored(part.id, part.title))
        label = text(f"{part.word} {part.number}\u2003") if part.number else []
        return [*blocks, node("Heading", [1, part.id, label + part.title])]

    def draw_header_block(self, content: list[Any]) -> Nodes:
        level, identifier, number, title = heading_parts(content)
        return self.draw_heading_block([level, identifier, text(number and f"{number}\u2003") + title])

    def draw_heading_block(self, content: list[Any]) -> Nodes:
        level, identifier, title = content
        return [node("Header", [level, attributes(), self.anchored(identifier, title)])]

    def draw_listing_block(self, name: str) -> Nodes:
        """Page numbers are fields. LibreOffice fills these on opening, but not those within a TOC field."""
        blocks: Nodes = []
        for entry in self.document.listings.get(name, ()):
            words = text(entry.number and f"{entry.number}\u2003") + entry.title
            page = _field_start(rf"PAGEREF {_bookmark(entry.id)} \h") + _run(" ") + _mark("end")
            link = f'<w:hyperlink w:anchor="{_bookmark(entry.id)}">'
            style = f"toc {entry.level}" if entry.level else "table of figures"
            blocks += self.styled(style, link, words, _TAB, page, "</w:hyperlink>")
        return blocks

    def draw_abbreviations_block(self, meanings: dict[str, str]) -> Nodes:
        lines = (
            self.styled("Abbreviation", text(short), _TAB, text(long)) for short, long in meanings.items()
        )
        return [block for line in lines for block in line]

    def draw_reference_block(self, content: list[Any]) -> Nodes:
        return self.styled("Bibliography", self.anchored(content[0], content[1]))

    def write_ref(self, content: list[str]) -> Nodes:
        return [tree.link(text(ref_text(content)), f"#{_bookmark(content[0])}")]

    def write_link(self, content: list[Any]) -> Nodes | None:
        target = content[2][0]
        return [tree.link(content[1], f"#{_bookmark(target[1:])}")] if target.startswith("#") else None

    def write_math(self, content: list[Any]) -> Nodes:
        known = tex_text.formula(content[1]) is not None  # any other may be printed as it was typed
        return [node("Math", [content[0], math_dialects.for_word(content[1]) if known else content[1]])]

    def draw_equation(self, equation: Equation) -> Nodes:
        if not equation.number:
            return self.styled("Equation", [equation.math])
        widths = [TEXT_WIDTH - 40, 40]
        start = _table_start(widths, 0, "Table") + "<w:tr><w:trPr><w:cantSplit/></w:trPr>"
        return [
            *self.raw(start + _cell(widths[0], align="center")),
            *self.styled("Equation", [equation.math]),
            *self.raw("</w:tc>" + _cell(widths[1], align="center")),
            *self.styled("Equation Number", self.anchored(equation.id, text(f"({equation.number})"))),
            *self.raw("</w:tc></w:tr></w:tbl>"),
            *self.styled("Table Gap", text(" ")),  # Word joins tables that touch
        ]

    def draw_note(self, note: Note) -> Nodes:
        heading = self.anchored(note.id, [node("SmallCaps", text(f"{note.heading}. "))])
        remedy = [node("Emph", text(" Remedy: ")), *note.remedy] if note.remedy else []
        return self.styled(
            "Examiner Note", heading, [node("Strong", note.title + text(". "))], note.evidence, remedy
        )

    def caption(self, item: Captioned, word: str, style: str) -> Nodes:
        if not item.number:
            return []
        chapter, _, count = item.number.partition(".")
        sequence = _field_start(rf"SEQ {word} \r {count}") + _run(count, "<w:b/>") + _mark("end")
        label = self.anchored(item.id, [node("Strong", text(f"{word} {chapter}."))])
        return self.styled(style, label, sequence, _run(". ", "<w:b/>"), item.caption)

    def note(self, item: Captioned) -> Nodes:
        return self.styled("Table Note", [node("Emph", text("Note: "))], item.note) if item.note else []

    def draw_figure(self, figure: Figure) -> Nodes:
        return (
            self.styled("Captioned Figure", [_picture(figure)])
            + self.caption(figure, "Figure", "Image Caption")
            + self.note(figure)
        )

    def draw_table(self, table: Table) -> Nodes:
        blocks = self.caption(table, "Table", "Table Caption")
        for n, panel in enumerate(fit(table)):
            if n:
                blocks += self.styled(
                    "Table Caption", text(f"Table {table.number} (continued)".replace("  ", " "))
                )
            blocks += self.panel(panel)
        return blocks + (self.note(table) or self.styled("Table Note", text(" ")))

    def panel(self, panel: Panel) -> Nodes:
        table, size = panel.table, panel.size
        # Captions and notes are paragraphs of the full measure, so the table takes it too.
        widths = [(width + panel.gap) * size * TEXT_WIDTH / panel.width for width in panel.widths]
        margin = min(panel.gap / 2, 0.4) * size
        blocks = self.raw(_table_start(widths, margin, "Table"))
        family = "Table Text" if size > 8.6 else "Table Small"

        def words(start: str, content: Nodes, align: str, *, kept: bool = True) -> Nodes:
            style = family + (" Centred" if align != "left" else "") + (" Kept" if kept else "")
            return self.raw(start) + self.styled(style, content or text(" ")) + self.raw("</w:tc>")

        def row(cells: Nodes, *, header: bool = False) -> Nodes:
            start = f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * header}</w:trPr>"
            return self.raw(start) + cells + self.raw("</w:tr>")

        top, x, cells = 8, 0, []
        for group, span in table.groups():
            cells += words(
                _cell(sum(widths[x : x + span]), span=span, top=top, bottom=4 * bool(group)), group, "centre"
            )
            x += span
        if cells:
            blocks, top, cells = blocks + row(cells, header=True), 0, []
        if table.has_header:
            for column, width in zip(table.columns, widths, strict=True):
                cells += words(_cell(width, top=top, bottom=4, align="bottom"), column.label, column.align)
            blocks, top = blocks + row(cells, header=True), 0

        reaches = {n: reach(table, n) for n, column in enumerate(table.columns) if column.align == "decimal"}
        for line, bound in zip(table.rows, panel.bound_to_next(), strict=True):
            last, cells = line is table.rows[-1], []
            kept = bool(table.note) if last else bound or not panel.breakable
            if line.section:
                blocks += row(
                    words(_cell(sum(widths), span=len(widths), top=top), [node("Emph", line.section)], "left")
                )
                top = 0
            for n, (column, content) in enumerate(zip(table.columns, line.cells, strict=True)):
                start = _cell(widths[n], top=top, bottom=8 * last, marked=line.marked)
                if n in reaches and (sides := split_number(content)):
                    point = (widths[n] + (reaches[n][0] - reaches[n][1]) * size) / 2 - margin
                    cells += self.raw(start + _number(sides, point, family + " Kept" * kept) + "</w:tc>")
                    continue
                content = text(content) if n in reaches else content
                bold = line.marked and n == 0 and content
                cells += words(start, [node("Strong", content)] if bold else content, column.align, kept=kept)
            blocks, top = blocks + row(cells), 0
        return blocks + self.raw("</w:tbl>")


def _number(sides: tuple[str, str], point: float, style: str) -> str:
    """A paragraph with a decimal tab stop, which in a cell aligns a number without a tab character."""
    stop = f'<w:tabs><w:tab w:val="decimal" w:pos="{max(point, 1) * _TWIPS:.0f}"/></w:tabs>'
    return (
        f'<w:p><w:pPr><w:pStyle w:val="{style.replace(" ", "")}"/>{stop}</w:pPr>{_run("".join(sides))}</w:p>'
    )
