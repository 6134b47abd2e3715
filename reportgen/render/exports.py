"""Each table as a CSV file and each figure as an image file."""

import csv
import io
import math
import re
from dataclasses import replace
from pathlib import Path

from reportgen.render import tree
from reportgen.render.document import Document, Figure, Table
from reportgen.render.numbering import stem

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def csv_text(table: Table) -> str:
    """The table's values at full precision. A spreadsheet takes none of its cells for a formula."""
    printed = (
        [[c if isinstance(c, str) else tree.plain(c) for c in row.cells] for row in table.rows]
        if not table.values
        else []
    )
    rows = table.values or [[tree.plain(column.label) for column in table.columns], *printed]
    stream = io.StringIO()
    csv.writer(stream).writerows([_cell(value) for value in row] for row in rows)
    return stream.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, float) and not math.isfinite(value):
        return ""
    if isinstance(value, str) and _FORMULA.match(value) and not _NUMBER.fullmatch(value):
        return f"'{value}"
    return value


def write(document: Document, folder: Path) -> None:
    for name in ("tables", "figures"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    for table in document.exhibits(Table):
        files = {stem(table.name or "", series): values for series, values in table.files.items()}
        for name, values in (files or {table.stem: table.values}).items():
            (folder / "tables" / f"{name}.csv").write_bytes(csv_bytes(replace(table, values=values)))
    for figure in document.exhibits(Figure):
        (folder / "figures" / f"{figure.stem}.{figure.image.suffix}").write_bytes(figure.image.data)


def csv_bytes(table: Table) -> bytes:
    """UTF-8, with the mark that Excel needs only where the text is not ASCII."""
    text = csv_text(table)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", errors="replace")
