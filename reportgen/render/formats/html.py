"""HTML: one offline file with MathML, and a page for each chapter with its code open."""

import base64
import posixpath
import re
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any

from markupsafe import Markup

from reportgen.render import exports, pandoc, tree
from reportgen.render.document import Captioned, Code, Document, Equation, Figure, Note, Part, Table
from reportgen.render.formats import math_dialects, tex_text
from reportgen.render.formats.lowering import Lowering, heading_parts
from reportgen.render.table_layout import reach, split_number
from reportgen.render.templates import Templates
from reportgen.render.tree import Nodes, node

# Text cannot imitate these comments, since its "<" is escaped.
_CUT = "<!--cut-->"
_SHORT_CELL = 26
_SUMMARY_FIGURE, _MOST_SUMMARY_FIGURES = "garch-volatility", 2
_FOLD = '<details class="code"><summary>Code</summary>'
_NOTEBOOK_ONLY = re.compile(r"<!--notebook-->.*?<!--/notebook-->", re.DOTALL)


def write(
    document: Document, templates: Templates, folder: Path, whole: bool, pages: Mapping[str, str]
) -> list[str]:
    """Writes report.html if `whole`, and the page of each chapter run in `pages`."""
    html = _Html(document)
    navigation, sections, footnotes = html.convert()
    if whole:
        body = html.summary + _NOTEBOOK_ONLY.sub("", "".join(sections)) + footnotes
        body = re.sub(rf"</details>\s*{_FOLD}", "", body)  # neighbouring cells share one fold
        page = _page(document, templates, "report.html.j2", body, navigation=Markup(navigation))
        (folder / "report.html").write_bytes(page.encode())
    for part, section in zip(document.parts, sections, strict=True):
        runs = part.runs or (part.run,)
        for page in (pages[run] for run in runs if run in pages):
            tags = "|".join(map(html.tag, runs))
            moved = re.compile(rf"<!--from (?:{tags})-->.*?</figure>", re.DOTALL)
            extra = [m for other in sections if other is not section for m in moved.findall(other)]
            body = section + (f"<section><h2>Full results</h2>{''.join(extra)}</section>" if extra else "")
            report = posixpath.relpath("report.html", posixpath.dirname(page) or ".")
            path = folder / page
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(_notebook(document, templates, part, body, report if whole else "").encode())
    return html.warnings


def write_review(document: Document, templates: Templates, folder: Path) -> list[str]:
    html = _Html(document)
    _, sections, footnotes = html.convert()
    page = _page(document, templates, "review.html.j2", "".join(sections) + footnotes)
    (folder / "review.html").write_bytes(page.encode())
    return html.warnings


def single_notebook(document: Document, templates: Templates) -> str:
    _, sections, footnotes = _Html(document).convert()
    return _notebook(document, templates, document.parts[0], "".join(sections) + footnotes, "")


def _notebook(document: Document, templates: Templates, part: Part, body: str, report: str) -> str:
    """Links that leave the chapter lead to the report, or nowhere if there is none."""
    here = set(re.findall(r'<\w+[^<>]* id="([^"]+)"', body))

    def relink(match: re.Match[str]) -> str:
        return match[0] if match[1] in here else f'<a href="{report}#{match[1]}"' if report else "<a"

    body = re.sub(r'<a href="#([^"]+)"', relink, body).replace(
        '<details class="code">', '<details class="code" open>'
    )
    return _page(document, templates, "notebook.html.j2", body, title=tree.plain(part.title), report=report)


def _page(document: Document, templates: Templates, name: str, body: str, **values: Any) -> str:
    values["logo"] = document.logo and document.logo.image.address
    return templates.render(
        name, front=document.title_page, body=Markup(body), stylesheet=templates.text("report.css"), **values
    )


class _Html(Lowering):
    language = "html"
    summary = ""

    def convert(self) -> tuple[str, list[str], str]:
        """The navigation, each part, and the footnotes."""
        blocks = (
            self.lower(self.draw_listing_block("contents")) + self.raw(_CUT) + self.lower(self.at_a_glance())
        )
        for part in self.document.parts:
            blocks += (
                self.raw(_CUT) + self.lower(self.opening(part, None) + part.blocks) + self.raw("</section>")
            )
        options = ["--to=html5", "--mathml"]
        converted = pandoc.write(blocks + self.raw(_CUT), *options, warnings=self.warnings).decode()
        navigation, self.summary, *sections, footnotes = converted.split(_CUT)
        return navigation, sections, footnotes

    def at_a_glance(self) -> Nodes:
        """The summary, with the figure of the volatility."""
        if not (summary := self.document.summary):
            return []
        figures = [figure for figure in self.document.exhibits(Figure) if figure.name == _SUMMARY_FIGURE]
        blocks = self.block('<aside id="summary"><h1>', summary.title, "</h1>") + summary.blocks
        for figure in figures[:_MOST_SUMMARY_FIGURES]:
            described = escape(tree.plain(figure.caption))
            picture = f'<img alt="" src="{figure.image.address}">'
            blocks += self.raw(f'<a class="picture" href="#{figure.id}">{picture}{described}</a>')
        return blocks + self.raw("</aside>")

    def tag(self, run: str) -> str:
        return run.encode().hex()

    def opening(self, part: Part, previous: Part | None) -> Nodes:
        label = f'<span class="label">{part.word} {part.number}</span> ' if part.number else ""
        contents = " contents" if node("Listing", "contents") in part.blocks else ""
        start = f'<section id="{part.id}" class="{part.kind}{contents}">\n<h1>{label}'
        return self.block(start, part.title, "</h1>")

    def draw_header_block(self, content: list[Any]) -> Nodes:
        level, identifier, number, title = heading_parts(content)
        return self.block(f'<h{level} id="{identifier}">', _number(number), title, f"</h{level}>")

    def draw_listing_block(self, name: str) -> Nodes:
        pieces: list[str | Nodes] = ['<ol class="listing">']
        for entry in self.document.listings.get(name, ()):
            pieces += [f'<li class="level-{entry.level}"><a href="#{entry.id}">', _number(entry.number)]
            pieces += ["<span>", entry.title, "</span></a></li>\n"]
        return self.block(*pieces, "</ol>")

    def draw_abbreviations_block(self, meanings: dict[str, str]) -> Nodes:
        rows = "".join(
            f"<dt>{escape(short)}</dt><dd>{escape(long)}</dd>\n" for short, long in meanings.items()
        )
        return self.raw(f'<dl class="abbreviations">{rows}</dl>')

    def draw_reference_block(self, content: list[Any]) -> Nodes:
        return self.block(f'<p class="reference" id="{content[0]}">', content[1], "</p>")

    def write_ref(self, content: list[str]) -> Nodes:
        words = " ".join(content[1:]).strip()
        return self.inline(f'<a href="#{content[0]}" class="ref">{escape(words)}</a>')

    def write_math(self, content: list[Any]) -> Nodes:
        known = tex_text.formula(content[1]) is not None  # any other may be printed as it was typed
        return [node("Math", [content[0], math_dialects.for_browser(content[1]) if known else content[1]])]

    def draw_code(self, code: Code) -> Nodes:
        shown = f"{_FOLD}<pre><code>{code.html}</code></pre></details>"
        if code.printed:
            shown = f'<pre class="printed">{code.html}</pre>'
        return self.raw(shown if code.in_report else f"<!--notebook-->{shown}<!--/notebook-->")

    def draw_equation(self, equation: Equation) -> Nodes:
        number = f'<span class="number">({equation.number})</span>' if equation.number else ""
        return self.block(
            f'<div class="equation" id="{equation.id}"><div>', [equation.math], f"</div>{number}</div>"
        )

    def draw_note(self, note: Note) -> Nodes:
        pieces: list[str | Nodes] = [f'<aside class="note {note.severity}" id="{note.id}">']
        pieces += [f'<p><span class="label">{note.heading}</span> <strong>', note.title, ".</strong> "]
        pieces += [note.evidence, " <em>Remedy:</em> " if note.remedy else "", note.remedy]
        return self.block(*pieces, "</p></aside>")

    def start(self, item: Captioned, kind: str) -> str:
        return f'<!--from {self.tag(item.run)}--><figure class="{kind}" id="{item.id}">\n'

    def caption(self, item: Captioned, word: str) -> list[str | Nodes]:
        return [f"<figcaption><strong>{word} {item.number}.</strong> ", item.caption] if item.number else []

    def draw_figure(self, figure: Figure) -> Nodes:
        description = escape(tree.plain(figure.caption) or "Figure")
        width = figure.width * 1.62  # as wide, against the text, as on the page
        size = f'width="{width:.0f}" height="{width * figure.image.height / figure.image.width:.0f}"'
        pieces = [
            self.start(figure, "figure"),
            f'<img alt="{description}" {size} src="{figure.image.address}">\n',
        ]
        caption = self.caption(figure, "Figure") or (["<figcaption>"] if figure.note else [])
        note: list[str | Nodes] = (
            ['<p class="small"><em>Note:</em> ', figure.note, "</p>"] if figure.note else []
        )
        return self.block(*pieces, *caption, *note, "</figcaption>" if caption else "", "</figure>")

    def draw_table(self, table: Table) -> Nodes:
        pieces: list[str | Nodes] = [self.start(table, "table"), *self.caption(table, "Table")]
        pieces.append("</figcaption>" * bool(table.number) + '<div class="scroll" tabindex="0"><table>\n')
        pieces += self.table_head(table) if table.has_header else []
        reaches = {n: reach(table, n) for n, column in enumerate(table.columns) if column.align == "decimal"}
        pieces.append("<tbody>\n")
        for row in table.rows:
            if row.section:
                pieces += [
                    f'<tr class="panel"><th colspan="{len(table.columns)}">',
                    row.section,
                    "</th></tr>\n",
                ]
            pieces.append('<tr class="marked">' if row.marked else "<tr>")
            for n, (column, cell) in enumerate(zip(table.columns, row.cells, strict=True)):
                content = _aligned(cell, *reaches[n]) if n in reaches else cell
                long = n not in reaches and len(tree.plain(cell)) > _SHORT_CELL
                pieces += [f'<td class="{column.align}{" long" * long}">', content, "</td>"]
            pieces.append("</tr>\n")
        pieces.append("</tbody></table></div>\n")
        if table.note:
            pieces += ['<p class="small"><em>Note:</em> ', table.note, "</p>"]
        address = f"data:text/csv;charset=utf-8;base64,{base64.b64encode(exports.csv_bytes(table)).decode()}"
        download = f'<a class="download" download="{table.stem}.csv" href="{address}">Download CSV</a>'
        return self.block(*pieces, download, "</figure>")

    def table_head(self, table: Table) -> list[str | Nodes]:
        pieces: list[str | Nodes] = ["<thead>"]
        if groups := table.groups():
            pieces.append('<tr class="groups">')
            for group, span in groups:
                pieces += [
                    f'<th colspan="{span}">',
                    "<span>" * bool(group),
                    group,
                    "</span>" * bool(group),
                    "</th>",
                ]
            pieces.append("</tr>")
        pieces.append("<tr>")
        for column in table.columns:
            pieces += [f'<th scope="col" class="{column.align}">', column.label, "</th>"]
        return [*pieces, "</tr></thead>\n"]


def _number(number: str) -> str:
    return f'<span class="number">{number}</span> ' if number else ""


def _aligned(cell: str, before: float, after: float) -> str:
    """Two boxes that meet at the decimal point. They are a little wide, as the reader's font is unknown."""
    sides = split_number(cell)
    if sides is None:
        return escape(cell)
    return (
        f'<span style="width:{before * 1.12:.1f}em">{escape(sides[0])}</span>'
        f'<span style="width:{after * 1.12:.1f}em">{escape(sides[1])}</span>'
    )
