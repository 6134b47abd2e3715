"""Tables in a web page or in Excel's XML of 2003, both of which are often served under the name .xls."""

from dataclasses import dataclass, field
from html.parser import HTMLParser

import numpy as np

from reportgen.readers import limits
from reportgen.readers.grid import TEXT, Grid, cell_text
from reportgen.readers.headings import distinct_names

_CELLS = ("td", "th", "cell")
_UNSEEN = ("script", "style", "sup", "comment")
_WIDEST_SPAN = 1000


def _number(text: str | None, default: int) -> int:
    return min(int(text[:9]), _WIDEST_SPAN) if text and text.isdecimal() else default


@dataclass
class _Table:
    name: str
    cells: dict[tuple[int, int], str] = field(default_factory=dict)
    stored: set[tuple[int, int]] = field(default_factory=set)
    row: int = -1
    column: int = 0
    text: list[str] | None = None
    """The pieces of the cell or caption that is open."""
    span: tuple[int, int] | None = None

    def open_cell(self, attributes: dict[str, str | None]) -> None:
        self.close_cell()
        self.row = max(self.row, 0)
        self.column = _number(attributes.get("index"), self.column + 1) - 1
        while (self.row, self.column) in self.cells:
            self.column += 1
        self.column = max(self.column, 0)
        down = _number(attributes.get("rowspan"), 1) + _number(attributes.get("mergedown"), 0)
        across = _number(attributes.get("colspan"), 1) + _number(attributes.get("mergeacross"), 0)
        self.text, self.span = [], (max(down, 1), max(across, 1))

    def close_cell(self) -> None:
        if self.text is None:
            return
        text = cell_text("".join(self.text))
        if self.span is None:
            self.name = text or self.name
        else:
            down, across = self.span
            limits.check_table(self.row + down, self.column + across)
            for below in range(down):
                for right in range(across):
                    self.cells[self.row + below, self.column + right] = "" if right else text
            self.column += across
        self.text = self.span = None

    def grid(self) -> Grid:
        width = max(column for _, column in self.cells) + 1
        limits.check_table(self.row + 1, width)
        cells = np.zeros((self.row + 1, width), dtype=TEXT)
        stored = np.zeros(cells.shape, dtype=bool)
        for place, text in self.cells.items():
            if place[0] <= self.row:
                cells[place], stored[place] = text, place in self.stored and _is_float(text)
        return Grid(cells, np.arange(1, len(cells) + 1), "row", stored).take((cells != "").any(axis=1))


def _is_float(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self.open: list[_Table] = []
        self.sheet = self.unseen = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.rpartition(":")[2]
        attributes = {name.rpartition(":")[2]: value for name, value in attrs}
        if tag == "worksheet":
            self.sheet = attributes.get("name") or ""
        elif tag == "table":
            self.open.append(_Table(self.sheet))
            self.tables.append(self.open[-1])
        elif self.open:
            table = self.open[-1]
            if tag in ("tr", "row"):
                table.close_cell()
                table.row, table.column, self.unseen = table.row + 1, 0, ""
            elif tag in _CELLS:
                table.open_cell(attributes)
                self.unseen = ""
            elif tag == "caption":
                table.close_cell()
                table.text = []
            elif tag == "data" and attributes.get("type") == "Number":
                table.stored.add((table.row, table.column))
            elif tag in _UNSEEN:
                self.unseen = tag  # A raised footnote mark would otherwise become a digit of the number.
            elif tag in ("br", "p", "div"):
                self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag == self.unseen:
            self.unseen = ""
        elif self.open and tag in (*_CELLS, "caption", "table"):
            self.open[-1].close_cell()
            if tag == "table":
                self.open.pop()

    def handle_data(self, data: str) -> None:
        if self.open and self.open[-1].text is not None and not self.unseen:
            self.open[-1].text.append(data)


def read_tables(text: str) -> dict[str, Grid]:
    """Each table of two rows or more, by its caption or its number."""
    parser = _Parser()
    parser.feed(text)
    parser.close()
    for table in parser.open:
        table.close_cell()
    found = [(table.name, table.grid()) for table in parser.tables if table.cells]
    found = [(name, grid) for name, grid in found if len(grid) > 1]
    names = distinct_names([name for name, _ in found], "table", list(range(1, len(found) + 1)))
    return {name: grid for name, (_, grid) in zip(names, found, strict=True)}
