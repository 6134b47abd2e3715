"""PDF: calls to the functions of style.typ, compiled by Typst."""

import json
import re
import shutil
import tempfile
from collections.abc import Callable
from dataclasses import asdict
from itertools import pairwise
from pathlib import Path
from statistics import mode
from typing import Any

import typst

from reportgen.errors import InputError, ReportgenError
from reportgen.render import fonts, pandoc, tree
from reportgen.render.document import (
    TEXT_WIDTH,
    Captioned,
    Code,
    Document,
    Equation,
    Figure,
    Mark,
    Note,
    Part,
    Table,
)
from reportgen.render.formats import typst_math
from reportgen.render.formats.lowering import Lowering, breakable, breakable_cell, heading_parts, ref_text
from reportgen.render.table_layout import Panel, fit
from reportgen.render.templates import Templates
from reportgen.render.tree import Nodes

STYLE = "style.typ"
_LOGO, _MARKS = "title-page-logo", "place-of-a-note"
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
_RAISED = re.compile("(?<=10)[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "−0123456789")
_SHORT_PARAGRAPH, _SHORT_SECTION = 250, 1200
_MODEL = re.compile(r"(\b[A-Z]{3,8}\([\d,]{1,9}\)-(?:t|GED)\b)")
_ALIGNS = {"left": "left", "centre": "center", "decimal": "right"}
_BETWEEN_FORMULAS = "\n// next\n"


def write(
    document: Document,
    templates: Templates,
    folder: Path,
    name: str = "report.pdf",
    *,
    on_typesetting: Callable[[], object] = lambda: None,
) -> list[str]:
    """`on_typesetting` is called when the work passes to Typst, which leaves the interpreter free."""
    with tempfile.TemporaryDirectory(prefix="reportgen-") as scratch:
        root = Path(scratch)  # Typst can read nothing outside it
        if templates.own:
            shutil.copytree(templates.own, root, dirs_exist_ok=True, copy_function=shutil.copyfile)
        (root / STYLE).write_text(templates.text(STYLE), encoding="utf-8")
        for figure in document.exhibits(Figure):
            (root / f"{figure.id}.{figure.image.suffix}").write_bytes(figure.image.data)
        if logo := document.logo:
            (root / f"{_LOGO}.{logo.image.suffix}").write_bytes(logo.image.data)
        lowering = _Typst(document, set())
        source = lowering.source()
        book, warnings = fonts.for_text(source, templates.own, restyled=templates.overrides(STYLE))
        on_typesetting()
        try:
            content = _compile(source, root, book)
        except typst.TypstError:
            lowering = _Typst(document, _refused_formulas(document, book))
            try:
                content = _compile(lowering.source(), root, book)
            except typst.TypstError as error:
                if templates.overrides(STYLE):
                    raise InputError(
                        f"{templates.path(STYLE)} does not compile.\n{error.diagnostic}"
                    ) from error
                raise ReportgenError(f"The PDF could not be typeset.\n{error.diagnostic}") from error
        if any(document.exhibits(Mark)):
            marks = typst.query(root / "report.typ", f"<{_MARKS}>", field="value", root=root, font_paths=book)
            document.pages.update(json.loads(marks))
    (folder / name).write_bytes(content)
    return lowering.warnings + warnings


def _compile(source: str, root: Path, book: typst.Fonts) -> bytes:
    (root / "report.typ").write_text(source, encoding="utf-8")
    return typst.compile(root / "report.typ", root=root, font_paths=book, pdf_tags=False)


def _converted(blocks: Nodes, warnings: list[str]) -> str:
    before, after = (tree.node("RawInline", ["typst", mark]) for mark in (typst_math.OPEN, typst_math.CLOSE))
    marked = tree.transform(blocks, lambda item: [before, item, after] if item["t"] == "Math" else None)
    return typst_math.corrected(pandoc.write(marked, "--to=typst", warnings=warnings).decode())


def _refused_formulas(document: Document, book: typst.Fonts) -> set[str]:
    """The formulas that pandoc translates into something that Typst rejects."""
    formulas = sorted(
        {m["c"][1] for m in document.find("Math")} | {e.tex for e in document.exhibits(Equation)}
    )
    blocks: Nodes = []
    for tex in formulas:
        blocks += [
            tree.node("Plain", [Equation(tex=tex).math]),
            tree.node("RawBlock", ["typst", _BETWEEN_FORMULAS]),
        ]
    refused = set()
    translated = _converted(blocks, []).split(_BETWEEN_FORMULAS.strip())
    for tex, source in zip(formulas, translated, strict=False):
        try:
            typst.compile(source.encode(), font_paths=book)
        except typst.TypstError:
            refused.add(tex)
    return refused


def _string(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n").replace("\t", "  ") + '"'


def _markup(text: str) -> str:
    escaped = _PUNCTUATION.sub(r"\\\g<0>", re.sub(r"[\n\u2028\u2029]", " ", text))
    # The font's own raised digits are too small to read in a table.
    return _RAISED.sub(lambda run: f"#raised[{run[0].translate(_LOWERED)}];", escaped)


def _content(nodes: Nodes) -> list[str | Nodes]:
    return ["[", nodes, "]"] if nodes else ["none"]


def _words(cell: Nodes) -> list[str | Nodes]:
    if len(cell) == 1 and cell[0]["t"] == "Str" and not _RAISED.search(cell[0]["c"]):
        return [_string(breakable(cell[0]["c"])) + ","]
    return ["[", breakable_cell(cell), "],"]


def _number(cell: str, indent: float | None, usual: float) -> str:
    shown = f"[{_markup(cell)}]" if _RAISED.search(cell) else _string(breakable(cell))
    if not cell or indent == usual:
        return shown
    return f"({shown}, {'none' if indent is None else f'{indent:.3f}em'})"


def _mark(mark: Mark) -> str:
    place = _string(f"{mark.name}/{mark.series}")
    return f"#context [#metadata(({place}, counter(page).get().first()))<{_MARKS}>]"


def _last_paragraph(blocks: Nodes) -> int | None:
    """Its position, if it is in the last section."""
    last = max((n for n, block in enumerate(blocks) if block["t"] in ("Para", "Header")), default=None)
    return last if last is not None and blocks[last]["t"] == "Para" else None


class _Typst(Lowering):
    language = "typst"

    def __init__(self, document: Document, refused: set[str]) -> None:
        super().__init__(document)
        self.refused, self.floats = refused, True

    def source(self) -> str:
        fields = {
            key: _string(value) if value else "none"
            for key, value in asdict(self.document.title_page).items()
        }
        fields |= {"paper": _string(self.document.paper), "spacing": str(self.document.line_spacing)}
        if logo := self.document.logo:
            fields["logo"] = f'image("{_LOGO}.{logo.image.suffix}", width: {logo.width:.1f}pt)'
        arguments = ", ".join(f"{key}: {value}" for key, value in fields.items())
        body = _converted(self.body(), self.warnings)
        return f'#import "{STYLE}": *\n#show: thesis.with({arguments})\n\n{body}'

    def opening(self, part: Part, previous: Part | None) -> Nodes:
        self.floats = bool(part.run)
        starts_main = part.kind != "front" and (previous is None or previous.kind == "front")
        start = "#show: main-matter\n" if starts_main else ""
        arguments = f"<{part.id}>, {_string(part.word)}, {_string(part.number)}"
        return self.block(f"{start}#part({arguments})[", part.title, "]")

    def prepared(self, blocks: Nodes) -> Nodes:
        """A short paragraph stays with the equation that it leads to, or the first exhibit of its section."""
        shown: Nodes = []
        for block in blocks:
            if isinstance(mark := block.get("c"), Mark) and (said := _last_paragraph(shown)) is not None:
                # A note's page is that of the words that it follows, wherever their tables have gone.
                shown[said] = tree.node("Para", shown[said]["c"] + self.inline(_mark(mark)))
            elif not isinstance(block.get("c"), Code):
                shown.append(block)
        for n, (block, following) in enumerate(pairwise(shown)):
            opens = n > 0 and shown[n - 1]["t"] == "Header" and following["t"] == "Exhibit"
            leads = opens or isinstance(following.get("c"), Equation)
            if leads and block["t"] == "Para" and len(tree.plain([block])) < _SHORT_PARAGRAPH:
                (shown[n],) = self.block("#lead-in[", block["c"], "]")
        # A closing section without exhibits waits for those that float, so that none has the last page alone.
        last = max((n for n, block in enumerate(shown) if block["t"] == "Header"), default=0)
        if last and not any(isinstance(block.get("c"), Captioned) for block in shown[last:]):
            closing = shown[last:]
            if len(tree.plain(closing)) < _SHORT_SECTION:  # nor has a line or two of it
                closing = (
                    self.raw("#block(breakable: false, width: 100%, above: 22pt)[") + closing + self.raw("]")
                )
            shown[last:] = self.raw("#place.flush()") + closing
        elif last and shown[-1]["t"] == "Para":  # in any other, the last paragraph waits
            shown[-1:-1] = self.raw("#place.flush()")
        return shown

    def draw_header_block(self, content: list[Any]) -> Nodes:
        level, identifier, number, title = heading_parts(content)
        return self.block(f"#section(<{identifier}>, {level}, {_string(number)})[", title, "]")

    def draw_listing_block(self, name: str) -> Nodes:
        pieces: list[str | Nodes] = []
        for entry in self.document.listings.get(name, ()):
            pieces += [f"#entry(<{entry.id}>, {entry.level}, {_string(entry.number)})[", entry.title, "]\n"]
        return self.block(*pieces)

    def draw_abbreviations_block(self, meanings: dict[str, str]) -> Nodes:
        cells = ", ".join(_string(text) for pair in meanings.items() for text in pair)
        return self.raw(f"#abbreviations({cells})")

    def draw_reference_block(self, content: list[Any]) -> Nodes:
        return self.block(f"#reference(<{content[0]}>)[", content[1], "]")

    def draw_equation(self, equation: Equation) -> Nodes:
        return self.block(f"#equation(<{equation.id}>, {_string(equation.number)})[", [equation.math], "]")

    def draw_note(self, note: Note) -> Nodes:
        start = f"#examiner(<{note.id}>, {_string(note.severity)}, {_string(note.heading)}, "
        return self.block(
            start, *_content(note.title), ", ", *_content(note.evidence), ", ", *_content(note.remedy), ")"
        )

    def draw_mark(self, mark: Mark) -> Nodes:
        return self.raw(_mark(mark))

    def draw_figure(self, figure: Figure) -> Nodes:
        picture = f'image("{figure.id}.{figure.image.suffix}", width: {figure.width / TEXT_WIDTH:.1%})'
        start = f"#report-figure(<{figure.id}>, {_string(figure.number)}, {picture}, "
        return self.block(start, *_content(figure.caption), ", ", *_content(figure.note), ")")

    def draw_table(self, table: Table) -> Nodes:
        """Outside the chapters of the analysis a table is the point of its section, and stays in it."""
        blocks = [block for n, panel in enumerate(fit(table)) for block in self.panel(panel, first=n == 0)]
        return blocks if self.floats else self.raw("#[#show place: it => it.body") + blocks + self.raw("]")

    def panel(self, panel: Panel, *, first: bool) -> Nodes:
        table = panel.table
        indents = {n: panel.indents(n) for n, column in enumerate(table.columns) if column.align == "decimal"}
        # A column's commonest indent is stated once, so most cells are bare strings, which set faster.
        usual = {n: mode([x for x in column if x is not None] or [0.0]) for n, column in indents.items()}
        columns = "".join(
            f"({width:.3f}em, {_ALIGNS[column.align]}, {usual.get(n, 0):.3f}em),"
            for n, (column, width) in enumerate(zip(table.columns, panel.widths, strict=True))
        )
        pieces: list[str | Nodes] = [
            f"#report-table({f'<{table.id}>' if first else 'none'}, {_string(table.number)}, ",
            *_content(table.caption if first else tree.text("(continued)")), ", ", *_content(table.note),
            f", size: {panel.size}pt, gap: {panel.gap:.3f}em, breakable: {str(panel.breakable).lower()}",
            f", columns: ({columns}), groups: (",
        ]  # fmt: skip
        for group, span in table.groups():
            pieces += ["(", *_content(breakable_cell(group)), f", {span}),"]
        pieces.append("), head: (")
        for column in table.columns if table.has_header else ():
            pieces += ["[", breakable_cell(column.label), "],"]
        pieces.append("), bundles: ((")
        bound = panel.bound_to_next()
        for r, row in enumerate(table.rows):
            pieces += ["(", *_content(row.section), f", {str(row.marked).lower()}, ("]
            for n, cell in enumerate(row.cells):
                pieces += [_number(cell, indents[n][r], usual[n]), ","] if n in indents else _words(cell)
            pieces.append("))," if bound[r] or not panel.breakable else ")),), (")
        return self.block(*pieces, "),))")

    def write_str(self, words: str) -> Nodes:
        pieces = _MODEL.split(words)  # a line must not end "GARCH(1,1)-"
        return self.inline(*(f"#box[{_markup(x)}];" if n % 2 else _markup(x) for n, x in enumerate(pieces)))

    def write_ref(self, content: list[str]) -> Nodes:
        return self.inline(f"#link(<{content[0]}>)[{_markup(ref_text(content))}]")

    def write_link(self, content: list[Any]) -> Nodes:
        target = content[2][0]
        return self.inline(
            f"#link({f'<{target[1:]}>' if target[0] == '#' else _string(target)})[", content[1], "]"
        )

    def write_code(self, content: list[Any]) -> Nodes:
        return self.inline(f"#raw({_string(content[1])});")

    def write_codeblock(self, content: list[Any]) -> Nodes:
        return self.raw(f"#raw({_string(content[1])}, block: true)")

    def write_horizontalrule(self, _: None) -> Nodes:
        return self.raw("#align(center, line(length: 30%, stroke: 0.4pt))")

    def write_math(self, content: list[Any]) -> Nodes | None:
        if content[1] not in self.refused:
            return None
        self.warnings.append(pandoc.unreadable_formula(content[1]))
        return self.write_code(content)

    def write_plain(self, content: Nodes) -> Nodes:
        return [tree.node("Para", self.inline(content))]
