"""Text tables: finding the separator and splitting the lines."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, repeat

import numpy as np

from reportgen.errors import InputError
from reportgen.readers import limits
from reportgen.readers.grid import TEXT, Grid
from reportgen.readers.kinds import DATE, NUMBER, WORDS, kinds_of
from reportgen.readers.months import is_foreign_date
from reportgen.readers.vocabulary import is_date_heading

ALIGNED, SPACE, WHOLE_LINE = "  ", " ", ""
# In order of preference: a comma is the likeliest of the four marks to be part of a cell.
_SEPARATORS = ("\t", ";", "|", ",", WHOLE_LINE, ALIGNED, SPACE)
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_SPACED = {
    ALIGNED: re.compile(r'"([^"]*)"|(\S+(?: \S+)*)'),
    SPACE: re.compile(r'"([^"]*)"|([^ \t\n]+)'),
}
# Few enough rows that they are gone before the garbage collector looks at them.
_BLOCK_ROWS = 300
_BLOCK_CHARACTERS = 100_000


def _records(lines: Iterable[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """The fields of each record, with the line on which it begins."""
    if separator in _SPACED:
        for number, line in enumerate(lines, 1):
            yield number, [quoted or bare for quoted, bare in _SPACED[separator].findall(line.lstrip("# "))]
        return
    reader = csv.reader(lines, delimiter=separator or "\x1f", skipinitialspace=True)
    first = 1
    try:
        for fields in reader:
            if reader.line_num > first:
                fields = _join_lines(fields, separator, first)
            yield first, fields
            first = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"line {first} has a quotation mark that is never closed, or a cell far too long for a table."
        ) from None


def _join_lines(fields: list[str], separator: str, line: int) -> list[str]:
    """A quoted cell may run over several lines, but not over rows of data."""
    for field in fields:
        for later in field.split("\n")[1:]:
            kinds = kinds_of([cell.strip(' "') for cell in later.split(separator or "\x1f")])
            dated = DATE in kinds and NUMBER in kinds
            if dated or (
                NUMBER in kinds and WORDS not in kinds and (len(kinds) > 1 or field.count("\n") > 3)
            ):
                raise InputError(
                    f"line {line} opens a quotation mark that swallows the rows after it. Remove or close it."
                )
    return [" ".join(field.split()) for field in fields]


def _sample_lines(text: str) -> list[str]:
    """Whole lines from the start and the middle, where no preamble reaches."""
    size = 20_000
    if len(text) <= 2 * size:
        lines = text.splitlines()
    else:
        middle = len(text) // 2
        lines = (text[:size].splitlines()[:-1] or [text[:size]])[:60]
        lines += text[middle : middle + size].splitlines()[1:-1]
    lines = [line[:2000] for line in lines if line.strip()]
    return lines if len(lines) <= 120 else lines[:60] + lines[60 :: len(lines) // 60]


def _unexplained(lines: list[str], separator: str) -> int:
    """How many digits this separator leaves in cells that are neither dates nor numbers."""
    cells = [cell.strip() for line in lines for _, row in _records([line], separator) for cell in row]
    worded = (cell for cell, kind in zip(cells, kinds_of(cells), strict=True) if kind == WORDS)
    words = "".join(cell for cell in worded if not is_foreign_date(cell))
    return sum(map(words.count, "0123456789"))


def _filled(line: str, separator: str) -> set[int]:
    return {i for _, row in _records([line], separator) for i, cell in enumerate(row) if cell.strip()}


def _spacing_that_fits(heading: str, rows: list[str], separator: str) -> str:
    """Tabs and runs of spaces may only line the columns up. The headings show how many columns there are."""
    names = heading.split()
    if not any(map(is_date_heading, names)) and ("\t" in heading or len(names) < 3):
        return separator

    def fitting(mark: str) -> int:
        named = _filled(heading, mark)
        return sum(
            _filled(row, mark) == named if mark in _SPACED else _filled(row, mark) <= {0, *named}
            for row in rows
        )

    best = max((separator, ALIGNED, SPACE), key=fitting)
    return best if fitting(best) >= 0.9 * len(rows) else separator


def find_separator(text: str, decimal: str | None) -> str:
    lines = _sample_lines(text)
    with_digits = [line for line in lines if re.search("[0-9]", line)]
    # Titles and notes have no say, unless there is little else.
    rows = [
        line for line in with_digits if len(re.findall("[0-9]", line)) > len(re.findall(r"[^\W\d]", line))
    ]
    rows = rows if len(rows) > len(with_digits) / 2 else with_digits
    present = [mark for mark in _SEPARATORS if 4 * sum(mark in line for line in rows) >= len(rows)]

    def cost(mark: str) -> float:
        # Spaces part the digits of any text into numbers, so they must do much better than a mark to win.
        return 5 * _unexplained(rows, mark) + len(rows) if mark in _SPACED else _unexplained(rows, mark)

    separator = min(present, key=cost)
    headings = lines[: lines.index(rows[0])] if rows else []
    if separator in ("\t", ALIGNED) and (worded := [line for line in headings if re.search(r"\w", line)]):
        return _spacing_that_fits(worded[-1], rows, separator)
    # "12,5" is one number or two. A heading with no comma says that it is one.
    single = ("," not in headings[-1]) if headings else (decimal == ",")
    if separator == "," and single and _unexplained(rows, WHOLE_LINE) <= _unexplained(rows, ","):
        return WHOLE_LINE
    return separator


def _pad(block: np.ndarray, width: int) -> np.ndarray:
    if block.shape[1] == width:
        return block
    padded = np.zeros((len(block), width), dtype=TEXT)
    padded[:, : block.shape[1]] = block
    return padded


def _field_blocks(text: str, separator: str) -> Iterator[tuple[np.ndarray, np.ndarray, list[str]]]:
    """For some records at a time: their lines, their numbers of fields, and all their fields in one list."""
    file = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8")
    if '"' in text or separator in _SPACED:
        records = _records(file, separator)
        while batch := list(islice(records, _BLOCK_ROWS)):
            numbers, rows = zip(*batch, strict=True)
            yield np.array(numbers), np.fromiter(map(len, rows), dtype=np.int32), list(chain(*rows))
        return
    # With no quotation marks, splitting is all there is to do, and is twice as fast.
    mark, first = separator or "\n", 1
    while chunk := file.read(_BLOCK_CHARACTERS) + file.readline():
        lines = chunk.removesuffix("\n").split("\n")
        widths = np.fromiter(map(str.count, lines, repeat(mark)), dtype=np.int32) + 1
        yield np.arange(first, first + len(lines)), widths, mark.join(lines).split(mark)
        first += len(lines)


def split_text(text: str, decimal: str | None) -> Grid:
    limits.check_table(max(text.count("\n"), text.count("\r")) - 1)
    if declared := _DECLARED.match(text):
        separator, text = declared[1].replace('"', ","), text[declared.end() :]
    else:
        separator = find_separator(text, decimal)
    if separator not in (WHOLE_LINE, *_SPACED):
        limits.check_table(1, text.count(separator))
    blocks, lines, widths = [], [], []
    height = width = 0
    for numbers, lengths, fields in _field_blocks(text, separator):
        widest = max(int(lengths.max()), 1)
        height, width = height + len(numbers), max(width, widest)
        limits.check_table(height - 1, width)
        flat = np.array(list(map(str.strip, fields)), dtype=TEXT)
        if lengths.min() == widest:
            block = flat.reshape(-1, widest)
        else:
            block = np.zeros((len(numbers), widest), dtype=TEXT)
            block[np.arange(widest) < lengths[:, None]] = flat
        filled = block[:, 0] != ""
        filled[~filled] = (block[~filled] != "").any(axis=1)
        blocks.append(block if filled.all() else block[filled])
        lines.append(numbers[filled])
        widths.append(lengths[filled])
    if not sum(map(len, blocks)):
        raise InputError("the file is empty.")
    cells = np.concatenate([_pad(block, width) for block in blocks])
    return Grid(cells, np.concatenate(lines), separator=separator, widths=np.concatenate(widths))


def split_again(grid: Grid, decimal: str | None) -> Grid:
    """Split a table that a spreadsheet took for a single column, because it expected another separator."""
    if grid.width > 1 or np.mean(kinds_of(grid.sample().cells) == WORDS) < 0.5:
        return grid
    inner = split_text("\n".join(grid.column(0)), decimal)
    if inner.width == 1:
        return grid
    return Grid(inner.cells, grid.lines[inner.lines - 1], grid.unit, None, inner.separator, inner.widths)
