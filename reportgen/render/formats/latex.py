"""LaTeX: a folder with a file a chapter, real counters and labels, and vector figures."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from reportgen.render import fonts, pandoc, tree
from reportgen.render.conversion import converted
from reportgen.render.document import Captioned, Document, Equation, Figure, Note, Part, Table
from reportgen.render.formats import tex_text
from reportgen.render.formats.lowering import Lowering, breakable, breakable_cell, heading_parts
from reportgen.render.formats.tex_text import escape
from reportgen.render.table_layout import Panel, fit
from reportgen.render.templates import Templates
from reportgen.render.tree import Nodes

STYLE = "reportgen.sty"
_CUT = "\n%%%% cut\n"
_TALLEST_FLOAT = 480.0  # points. In a chapter, a table that fits on a page is not broken.
_SECTIONS = {2: "section", 3: "subsection", 4: "subsubsection"}
_LISTINGS = {"contents": "toc", "tables": "lot", "figures": "lof"}
_SWITCHES = {"chapter": r"\mainmatter", "appendix": r"\appendix"}
_XELATEX = "# The text has characters that pdfLaTeX lacks.\n$pdf_mode = 5;\n$pdflatex = 'xelatex %O %S';\n"


def write(document: Document, templates: Templates, folder: Path) -> list[str]:
    root = folder / "latex"
    for name in ("chapters", "figures"):
        (root / name).mkdir(parents=True, exist_ok=True)
    latex = _Latex(document, root)
    blocks: Nodes = []
    for part in document.parts:
        blocks += latex.lower(latex.opening(part, None) + part.blocks) + latex.raw(_CUT)
    body = pandoc.write(blocks, "--to=latex").decode()

    lines, seen = [], set()
    for n, (part, source) in enumerate(zip(document.parts, body.split(_CUT.strip()), strict=False), 1):
        name = f"chapters/{n:02}-{part.id.removeprefix('sec-')}"
        (root / f"{name}.tex").write_bytes(f"{source.strip()}\n".encode())
        lines += [_SWITCHES[part.kind]] if part.kind in _SWITCHES and part.kind not in seen else []
        lines.append(rf"\input{{{name}}}")
        seen.add(part.kind)
    front = {key: escape(value) for key, value in asdict(document.title_page).items()}
    front["logo"] = latex.graphic(replace(document.logo, stem="title-page-logo")) if document.logo else ""
    main = templates.render(
        "main.tex.j2", front=front, paper=document.paper, spacing=document.line_spacing, lines=lines
    )
    (root / "main.tex").write_bytes(main.encode())
    (root / STYLE).write_bytes(templates.text(STYLE).encode())

    scripts = sorted({fonts.script_of(letter) for letter in tex_text.other_scripts(main + body)})
    if scripts:
        (root / "latexmkrc").write_bytes(_XELATEX.encode())
        latex.warnings.append(
            f"The text has {', '.join(scripts)} characters, so the LaTeX folder needs XeLaTeX and a font "
            r"that has them. If its PDF lacks them, name such a font with \otherscriptfont in main.tex."
        )
    return latex.warnings


class _Latex(Lowering):
    language = "latex"

    def __init__(self, document: Document, root: Path) -> None:
        super().__init__(document)
        self.root = root
        self.floats = self.floated = False

    def placement(self, item: Captioned) -> str:
        """As in the PDF, only the numbered exhibits of the analysis float."""
        floats = self.floats and bool(item.number)
        self.floated |= floats
        return "!htbp" if floats else "H"

    def heading(self, command: str, title: Nodes, identifier: str) -> Nodes:
        return self.block(f"\\{command}{{", tree.without_links(title), f"}}\\label{{{identifier}}}")

    def opening(self, part: Part, previous: Part | None) -> Nodes:
        self.floats, self.floated = bool(part.run), False
        unlisted = tree.node("Listing", "contents") in part.blocks
        command = "chapter" if part.number else "unlistedchapter" if unlisted else "plainchapter"
        return self.heading(command, part.title, part.id)

    def draw_header_block(self, content: list[Any]) -> Nodes:
        level, identifier, number, title = heading_parts(content)
        return self.heading(_SECTIONS.get(level, "paragraph") + ("" if number else "*"), title, identifier)

    def draw_listing_block(self, name: str) -> Nodes:
        return self.raw(rf"\printlisting{{{_LISTINGS[name]}}}") if name in _LISTINGS else []

    def draw_abbreviations_block(self, meanings: dict[str, str]) -> Nodes:
        return self.raw(
            "\n".join(rf"\abbreviation{{{escape(a)}}}{{{escape(b)}}}" for a, b in meanings.items())
        )

    def draw_reference_block(self, content: list[Any]) -> Nodes:
        return self.block(rf"\reference{{{content[0]}}}{{", content[1], "}")

    def draw_equation(self, equation: Equation) -> Nodes:
        tex = tex_text.formula(equation.tex)
        shown = rf"\fitted{{{tex}}}" if tex is not None else rf"\text{{{self.refused(equation.tex)}}}"
        if not equation.number:
            return self.raw(f"\\[\n{shown}\n\\]")
        return self.raw(f"\\begin{{equation}}\\label{{{equation.id}}}\n{shown}\n\\end{{equation}}")

    def refused(self, tex: str) -> str:
        self.warnings.append(pandoc.unreadable_formula(tex).replace("typeset", "typeset in the LaTeX folder"))
        return rf"\texttt{{{escape(tex)}}}"

    def draw_note(self, note: Note) -> Nodes:
        remedy: list[str | Nodes] = [r" \emph{Remedy:} ", note.remedy] if note.remedy else []
        start = rf"\examinernote{{{note.id}}}{{{note.severity}}}{{"
        return self.block(start, note.title, "}{", note.evidence, *remedy, "}")

    def caption(self, item: Captioned) -> list[str | Nodes]:
        if not item.number:
            return []
        short = tree.without_links(item.caption)
        listed: list[str | Nodes] = ["[{", short, "}]"] if short != item.caption else []
        return [r"\caption", *listed, "{", item.caption, rf"}}\label{{{item.id}}}"]

    def graphic(self, figure: Figure) -> str:
        data, suffix = converted(figure, "pdf")
        name = f"figures/{figure.stem}.{suffix}"
        (self.root / name).write_bytes(data)
        return f"\\includegraphics[width={figure.width:.1f}bp]{{{name}}}"

    def draw_figure(self, figure: Figure) -> Nodes:
        place = self.placement(figure)
        start = f"\\begin{{figure}}[{place}]\n\\centering\n{self.graphic(figure)}\n"
        note: list[str | Nodes] = ["\n\\exhibitnote{\\linewidth}{", figure.note, "}"] if figure.note else []
        return self.block(start, *self.caption(figure), *note, "\n\\end{figure}")

    def draw_table(self, table: Table) -> Nodes:
        panels = fit(table)
        return [b for n, p in enumerate(panels) for b in self.panel(p, first=n == 0, whole=len(panels) == 1)]

    def panel(self, panel: Panel, *, first: bool, whole: bool) -> Nodes:
        table, size = panel.table, panel.size
        kinds = ["L" if column.align == "left" else "C" for column in table.columns]
        columns = "".join(
            f"{kind}{{{width * size:.1f}pt}}" for kind, width in zip(kinds, panel.widths, strict=True)
        )
        settings = f"\\tablestyle{{{size}}}{{{panel.gap * size / 2:.2f}pt}}{{{panel.width:.1f}pt}}\n"
        head, rows = self.table_head(panel), self.table_rows(panel)
        note: list[str | Nodes] = (
            [rf"\exhibitnote{{{panel.width:.1f}pt}}{{", table.note, "}\n"] if table.note else []
        )
        floats = self.floats and table.number and panel.height < _TALLEST_FLOAT
        if whole and (floats or not panel.breakable):
            start = f"\\begin{{table}}[{self.placement(table)}]\n\\centering{settings}"
            tabular = [f"\n\\begin{{tabular}}{{{columns}}}\n", *head, *rows, "\\bottomrule\n\\end{tabular}\n"]
            return self.block(start, *self.caption(table), *tabular, *note, r"\end{table}")
        continued = rf"\tablecontinued{{{len(kinds)}}}{{{table.id}}}\\" + "\n" if table.number else ""
        opening = [*self.caption(table), "\\\\\n"] if first and table.number else [continued]
        # On a page that has a float at its top, a longtable can run off the foot.
        barrier, self.floated = "\\clearpage\n" if self.floated else "", False
        return self.block(
            f"{barrier}\\begingroup{settings}\\begin{{longtable}}{{{columns}}}\n",
            *opening, *head, "\\endfirsthead\n", continued, *head, "\\endhead\n\\bottomrule\n\\endfoot\n",
            *rows, "\\end{longtable}\n",
            # A longtable takes a number whether or not it has a caption.
            "" if first and table.number else "\\addtocounter{table}{-1}\n",
            *([r"\vspace{-\LTpost}", *note, r"\medskip"] if note else []), r"\endgroup",
        )  # fmt: skip

    def table_head(self, panel: Panel) -> list[str | Nodes]:
        table = panel.table
        pieces: list[str | Nodes] = ["\\toprule\n"]
        x, rules = 0, ""
        for group, span in table.groups():
            width = (sum(panel.widths[x : x + span]) + panel.gap * (span - 1)) * panel.size
            pieces += [" & " * (x > 0), rf"\multicolumn{{{span}}}{{C{{{width:.1f}pt}}}}{{", group, "}"]
            rules += rf"\cmidrule(lr){{{x + 1}-{x + span}}}" if group else ""
            x += span
        pieces.append(f" \\\\\n{rules}\n" if x else "")
        if table.has_header:
            for n, column in enumerate(table.columns):
                side = "raggedright" if column.align == "left" else "centering"
                pieces += [" & " * (n > 0), f"\\heading\\{side}{{", breakable_cell(column.label), "}"]
            pieces.append(" \\\\\n\\midrule\n")
        return pieces

    def table_rows(self, panel: Panel) -> list[str | Nodes]:
        table = panel.table
        indents = {n: panel.indents(n) for n, column in enumerate(table.columns) if column.align == "decimal"}
        pieces: list[str | Nodes] = []
        for r, (row, bound) in enumerate(zip(table.rows, panel.bound_to_next(), strict=True)):
            if row.section:
                space = r"\addlinespace" * (r > 0)
                width = panel.width - panel.gap * panel.size
                pieces += [
                    rf"{space}\multicolumn{{{len(row.cells)}}}{{L{{{width:.1f}pt}}}}{{\emph{{",
                    row.section,
                ]
                pieces.append("}} \\\\*\n")
            pieces.append(r"\rowcolor{marked}" * row.marked)
            for n, cell in enumerate(row.cells):
                pieces.append(" & " * (n > 0))
                if n not in indents:
                    bold = row.marked and n == 0
                    pieces += [r"\textbf{" * bold, breakable_cell(cell), "}" * bold]
                elif (indent := indents[n][r]) is None:
                    pieces.append(escape(breakable(cell)))
                else:
                    pieces.append(rf"\decimal{{{indent:.2f}}}{{{escape(cell)}}}")
            pieces.append(" \\\\*\n" if bound and panel.breakable else " \\\\\n")
        return pieces

    def write_str(self, words: str) -> Nodes:
        return self.inline(escape(words))

    def write_ref(self, content: list[str]) -> Nodes:
        identifier, word, number = content
        command = "eqref" if number.startswith("(") else "ref"
        if not number:
            return self.inline(rf"\hyperref[{identifier}]{{{escape(word)}}}")
        return self.inline((f"{word}~" if word else "") + rf"\{command}{{{identifier}}}")

    def write_link(self, content: list[Any]) -> Nodes:
        target = content[2][0]
        if target.startswith("#"):
            return self.inline(rf"\hyperref[{target[1:]}]{{", content[1], "}")
        address = target.replace("%", r"\%").replace("#", r"\#").replace("&", r"\&")
        bare = len(content[1]) == 1 and content[1][0].get("c") == [self.language, escape(target)]
        return self.inline(rf"\href{{{address}}}{{", escape(breakable(target)) if bare else content[1], "}")

    def write_math(self, content: list[Any]) -> Nodes:
        tex = tex_text.formula(content[1])
        return self.inline(self.refused(content[1]) if tex is None else rf"\({tex}\)")

    def write_code(self, content: list[Any]) -> Nodes:
        return self.inline(rf"\texttt{{{escape(content[1])}}}")

    def write_codeblock(self, content: list[Any]) -> Nodes:
        lines = "\\\\\n".join(
            r"\mbox{}" + escape(line).replace(" ", "\\ ") for line in content[1].split("\n")
        )
        return self.raw(f"\\begin{{quote}}\\ttfamily\\small\\raggedright\n{lines}\n\\end{{quote}}")
