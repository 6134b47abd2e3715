"""The report as every format receives it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any, Self, TypeVar

from reportgen.render import tree
from reportgen.render.images import Image
from reportgen.render.tree import Nodes

Change = Callable[[Nodes], Nodes]
TEXT_WIDTH = 439.2
"""The measure of the page in points: the 6.1 inches at which figures are drawn."""


@dataclass(kw_only=True)
class Exhibit:
    """A block that each format draws in its own way."""

    name: str | None = None
    series: int = 1
    run: str = ""
    """The chapter run that made it."""
    id: str = ""
    number: str = ""

    def mapped(self, change: Change) -> Self:
        """A copy with `change` applied to each run of text."""
        return self

    def texts(self) -> list[Nodes]:
        """Each run of text, in the order in which `mapped` meets them."""
        return []


@dataclass(kw_only=True)
class Captioned(Exhibit):
    caption: Nodes = field(default_factory=list)
    note: Nodes = field(default_factory=list)
    stem: str = ""
    """The name of its file in tables/ or figures/."""

    def mapped(self, change: Change) -> Self:
        return replace(self, caption=change(self.caption), note=change(self.note))

    def texts(self) -> list[Nodes]:
        return [self.caption, self.note]


@dataclass(kw_only=True)
class Figure(Captioned):
    image: Image
    width: float
    """In points."""


@dataclass(frozen=True)
class Column:
    label: Nodes
    group: Nodes
    align: str


@dataclass(frozen=True)
class Row:
    cells: list[Any]
    """A string in a decimal column, inline nodes in any other."""
    marked: bool = False
    section: Nodes = field(default_factory=list)


@dataclass(kw_only=True)
class Table(Captioned):
    columns: list[Column]
    rows: list[Row]
    values: list[list[Any]]
    """The header and rows of its CSV file."""
    files: dict[int, list[list[Any]]] = field(default_factory=dict)
    """If it joins the tables of several series, the values of each. They are written to a file each."""

    def mapped(self, change: Change) -> Self:
        caption = change(self.caption)
        columns = [Column(change(c.label), change(c.group), c.align) for c in self.columns]
        rows = [
            Row([c if isinstance(c, str) else change(c) for c in r.cells], r.marked, change(r.section))
            for r in self.rows
        ]
        return replace(self, caption=caption, columns=columns, rows=rows, note=change(self.note))

    def texts(self) -> list[Nodes]:
        heads = [words for column in self.columns for words in (column.label, column.group)]
        body = [words for row in self.rows for words in (*row.cells, row.section) if isinstance(words, list)]
        return [self.caption, *heads, *body, self.note]

    @property
    def has_header(self) -> bool:
        return any(column.label or column.group for column in self.columns)

    def groups(self) -> list[tuple[Nodes, int]]:
        """Each heading that spans columns, with how many. Empty if the table has none."""
        runs = [(group, len(list(run))) for group, run in groupby(self.columns, lambda c: c.group)]
        return runs if any(group for group, _ in runs) else []


@dataclass(kw_only=True)
class Equation(Exhibit):
    tex: str

    @property
    def math(self) -> tree.Node:
        return tree.node("Math", [{"t": "DisplayMath"}, self.tex])


@dataclass(kw_only=True)
class Note(Exhibit):
    """An examiner's note."""

    severity: str
    title: Nodes
    evidence: Nodes
    remedy: Nodes

    def mapped(self, change: Change) -> Self:
        return replace(
            self, title=change(self.title), evidence=change(self.evidence), remedy=change(self.remedy)
        )

    def texts(self) -> list[Nodes]:
        return [self.title, self.evidence, self.remedy]

    @property
    def heading(self) -> str:
        return f"Examiner’s note {self.number} ({self.severity})"


@dataclass(kw_only=True)
class Mark(Exhibit):
    """Where a note would stand in a clean report. Nothing is printed, and it goes by its section's number."""


@dataclass(kw_only=True)
class Code(Exhibit):
    """A code cell or what it printed, as HTML. Only the HTML formats show it."""

    html: str
    in_report: bool
    printed: bool = False


E = TypeVar("E", bound=Exhibit)


@dataclass
class Part:
    """What starts on a new page: a chapter, an appendix, or a piece of the front or back matter."""

    kind: str
    """front, chapter, back, appendix or summary."""
    name: str
    title: Nodes
    series: int = 1
    run: str = ""
    blocks: Nodes = field(default_factory=list)
    id: str = ""
    number: str = ""
    runs: tuple[str, ...] = ()
    """The chapter runs that it sets side by side, if there are several."""

    @property
    def word(self) -> str:
        return {"chapter": "Chapter", "appendix": "Appendix"}.get(self.kind, "")


@dataclass(frozen=True)
class Entry:
    """A line of the contents, or of the list of tables or figures."""

    id: str
    number: str
    title: Nodes
    level: int


@dataclass(frozen=True)
class TitlePage:
    """Plain text, as the study file gives it."""

    title: str
    subtitle: str = ""
    author: str = ""
    institution: str = ""
    degree: str = ""
    supervisor: str = ""
    date: str = ""


@dataclass
class Document:
    title_page: TitlePage
    parts: list[Part]
    paper: str = "a4"
    line_spacing: float = 1.0
    listings: dict[str, list[Entry]] = field(default_factory=dict)
    """The entries of "contents", "tables" and "figures"."""
    logo: Figure | None = None
    summary: Part | None = None
    """What the HTML opens with."""
    pages: dict[str, int] = field(default_factory=dict)
    """The page of each mark, by "name/series", once the PDF has been set."""

    def change(self, rule: tree.Rule) -> None:
        for part in self.parts:
            part.title = tree.transform(part.title, rule)
            part.blocks = tree.transform(part.blocks, rule)

    def find(self, *kinds: str) -> Nodes:
        return tree.find([[part.title, part.blocks] for part in self.parts], *kinds)

    def exhibits(self, kind: type[E]) -> Iterator[E]:
        return (item["c"] for item in self.find("Exhibit") if isinstance(item["c"], kind))
