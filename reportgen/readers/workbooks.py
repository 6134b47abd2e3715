"""Spreadsheets and Stata files, whose cells have types."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from reportgen.errors import InputError
from reportgen.readers import limits
from reportgen.readers.grid import TEXT, Grid, cell_text

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)([0-9]{1,12})["'][^>]*(?<!/)>""")
_ODS_ELEMENT = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^>]*)?>")
_ODS_REPEATS = re.compile(rb"""-repeated=["']([0-9]{1,18})""")


@contextmanager
def reading(kind: str) -> Iterator[None]:
    """Report whatever a library raises on a damaged file as a fault of the file."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine's Rust is not an Exception.
        raise InputError(
            f"this {kind} is damaged, incomplete or protected by a password ({str(error)[:100]}). "
            "Download it again, or save it as CSV."
        ) from error


def _check_xlsx_extent(xml: bytes) -> None:
    cells = _FILLED_CELL.findall(xml)
    if cells:
        letters = max({letters.upper() for letters, _ in cells}, key=lambda text: (len(text), text))[:8]
        columns = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
        limits.check_table(max(int(row) for _, row in cells), columns)


def _check_ods_extent(xml: bytes) -> None:
    row = column = widest = 0
    for element in _ODS_ELEMENT.finditer(xml):
        attributes = element[2] or b""
        repeats = _ODS_REPEATS.search(attributes)
        step = int(repeats[1]) if repeats else 1
        if element[1] == b"table":
            row = widest = 0
        elif element[1] == b"table-row":
            row, column = row + step, 0
        else:
            column += step
            if b"value" in attributes:
                widest = max(widest, column)
                limits.check_table(row, widest)


def check_extent(archive: zipfile.ZipFile) -> None:
    """Sheets are loaded as full rectangles, so one far-off cell in a tiny file could exhaust memory."""
    for member in archive.infolist():
        with archive.open(member) as file:
            # In bounded steps, because the stated size of a member may be false.
            xml = b"".join(iter(partial(file.read, 1 << 20), b""))
        if member.filename == "content.xml":
            _check_ods_extent(xml)
        elif b"sheetData" in xml:
            _check_xlsx_extent(xml)


def _without_empty_rows(cells: np.ndarray, stored: np.ndarray, first: int) -> Grid:
    grid = Grid(cells, np.arange(first, first + len(cells)), "row", stored)
    filled = (cells != "").any(axis=1)
    if not filled.any():
        raise InputError("the sheet is empty.")
    return grid if filled.all() else grid.take(filled)


def _load_sheet(workbook: Any, name: str) -> Grid:
    with reading("workbook"):
        sheet = workbook.get_sheet_by_name(name)
        if sheet.start is None:
            raise InputError("the sheet is empty.")
        limits.check_table(sheet.height, sheet.width)
        rows = sheet.to_python(skip_empty_area=True)
        cells = np.array([[cell_text(value) for value in row] for row in rows], dtype=TEXT)
    stored = np.array([[type(value) in (float, int) for value in row] for row in rows])
    return _without_empty_rows(cells, stored, sheet.start[0] + 1)


def open_workbook(data: bytes) -> tuple[dict[str, Callable[[], Grid]], set[str]]:
    """A loader for each sheet, and the names of the hidden ones."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with reading("workbook"):
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}
    return {sheet.name: partial(_load_sheet, workbook, sheet.name) for sheet in sheets}, hidden


def is_stata(data: bytes) -> bool:
    # Before release 117 a file begins with its release, its byte order, a 1 and a 0.
    return data.startswith(b"<stata_dta>") or bool(re.match(rb"[\x66-\x73][\x01\x02]\x01\x00", data))


def frame_grid(frame: pd.DataFrame) -> Grid:
    limits.check_table(*frame.shape)
    cells = np.zeros((len(frame) + 1, frame.shape[1]), dtype=TEXT)
    stored = np.zeros(cells.shape, dtype=bool)
    for position, (name, values) in enumerate(frame.items()):
        heading = " ".join(map(str, name)) if isinstance(name, tuple) else name
        cells[:, position] = [cell_text(heading), *map(cell_text, values.astype(object).fillna("").tolist())]
        stored[1:, position] = values.dtype.kind in "fiu"
    return _without_empty_rows(cells, stored, 0)


def read_stata(data: bytes) -> Grid:
    with reading("Stata file"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return frame_grid(pd.read_stata(io.BytesIO(data)))
