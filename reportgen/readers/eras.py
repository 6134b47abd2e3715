"""Years counted from a Japanese era, the Thai Buddhist era or the founding of the Republic of China."""

import datetime
import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from reportgen.readers.grid import Grid
from reportgen.readers.kinds import DATE, EMPTY, NUMBER, WORDS, is_year, kinds_of
from reportgen.readers.notices import Notices, quote
from reportgen.readers.vocabulary import is_date_heading

Rewrite = Callable[[str], str]

# The year before each era's first, and its length in years.
_JAPANESE = {
    name: span
    for names, span in (
        ("明治 明 M", (1867, 45)),
        ("大正 大 T", (1911, 15)),
        ("昭和 昭 S", (1925, 64)),
        ("平成 平 H", (1988, 31)),
        ("令和 令 R", (2018, 99)),
    )
    for name in names.split()
}
_JAPANESE_YEAR = re.compile(
    rf"^({'|'.join(_JAPANESE)})\.? ?([0-9]{{1,2}}|元)(?:(年)度?|(?=[./-] ?[0-9]{{1,2}}(?![0-9]))|$)"
)
_BUDDHIST_YEAR = re.compile(
    r"(?:พ\.ศ\. ?)?(?<![0-9])(2[45][0-9]{2})(?=(?:[01][0-9]){0,1}(?:[0-3][0-9])?\b|[MQ])"
)
_REPUBLIC_YEAR = re.compile(r"^(?:(?:中華)?民國 ?)?([0-9]{2,3})(?= ?[年MQ/.-]|$)")
_COMMON_YEAR = re.compile(r"(19|20)\d\d[-/MQ]|\d\d?[-/.]\d\d?[-/.](19|20)\d\d")
_THAI = re.compile("[\u0e01-\u0e5b]")
_CHINESE = re.compile("[\u4e00-\u9fff]")
ERA_NAMES = ("明治", "大正", "昭和", "平成", "令和", "民國")


def _japanese(cells: list[str], head: str, named: bool) -> Rewrite | None:
    # Alone, H1 or S2 may be half a year and M3 a month.
    bare = len(set(cells)) > 6 and all(cell[0] in "SHR" for cell in cells)

    def year(match: re.Match[str]) -> str:
        before, length = _JAPANESE[match[1]]
        number = 1 if match[2] == "元" else int(match[2])
        alone = match[0] == match.string and match[0].isascii()
        if not 1 <= number <= length or (alone and not bare):
            return match[0]
        return f"{before + number}{match[3] or ''}"

    return lambda cell: _JAPANESE_YEAR.sub(year, cell)


def _buddhist(cells: list[str], head: str, named: bool) -> Rewrite | None:
    thai = bool(_THAI.search(head))
    if NUMBER in kinds_of(cells):
        years = [int(cell) for cell in cells if re.fullmatch("[0-9]{4}", cell)]
        steps = set(np.abs(np.diff(years)).tolist())
        if not (named or (thai and len(years) > 2 and steps in ({1}, {0, 1}))):
            return None
    short = [int(match[1]) for cell in cells if (match := re.search(r"[A-Z][a-z]{2}\W+([0-9]{2})$", cell))]
    if (
        thai
        and short
        and 5 < min(short) - datetime.date.today().year % 100 < max(short) <= _latest(543) % 100
    ):
        return lambda cell: re.sub(r"(?<=\D)[0-9]{2}$", lambda match: str(int(match[0]) + 1957), cell)
    return lambda cell: _BUDDHIST_YEAR.sub(lambda match: str(int(match[1]) - 543), cell, count=1)


def _republic(cells: list[str], head: str, named: bool) -> Rewrite | None:
    def punctuated(cell: str) -> str:
        return re.sub("^([0-9]{2,3})([01][0-9])([0-3][0-9])$", r"\1/\2/\3", cell)

    chinese = named and bool(_CHINESE.search(head))
    if NUMBER in kinds_of(cells) and not (chinese and all(map(str.isdigit, cells))):
        return None
    monthly = all(re.fullmatch("[0-9]{2,3}(0[1-9]|1[0-2])", cell) for cell in cells) and "月" in head

    def split(cell: str) -> str:
        return f"{cell[:-2]}M{cell[-2:]}" if monthly and cell.isdigit() else punctuated(cell)

    years = [int(match[1]) for cell in cells if (match := _REPUBLIC_YEAR.match(split(cell)))]
    # A year of two digits could as well be one of the twentieth century.
    evident = any(year >= 100 for year in years) or ("民國" in head and len(years) > len(cells) / 2)
    if not evident or max(years) > _latest(-1911) or np.median(years) < 35:
        return None
    return lambda cell: _REPUBLIC_YEAR.sub(lambda match: str(int(match[1]) + 1911), split(cell))


def _latest(offset: int) -> int:
    return datetime.date.today().year + 5 + offset


_COUNTS = (
    ("Japanese era years", _japanese),
    ("years of the Buddhist era", _buddhist),
    ("years of the Republic of China", _republic),
)


def _converted(cells: list[str], rewrite: Rewrite) -> list[str]:
    """A cell is changed only if that makes it a date."""
    new = list(map(rewrite, cells))
    return [
        changed if kind == DATE or is_year(changed[:4]) else cell
        for cell, changed, kind in zip(cells, new, kinds_of(new), strict=True)
    ]


def common_era_years(grid: Grid, written: Grid, notices: Notices) -> Grid:
    """The grid with such years in the common era. `written` has the cells before any translation."""
    sample = grid.sample()
    kinds = kinds_of(sample.cells)
    data = (kinds == NUMBER).any(axis=1)
    head = " ".join(written.cells[:30, :30].ravel().tolist())
    places: list[tuple[tuple[int | slice, int | slice], list[str], bool]] = []
    for position in range(min(grid.width, 12)):
        top = sample.cells[:20, position].tolist()
        named = any(is_date_heading(cell) and len(cell) < 12 for cell in top)
        if named or position == 0 or np.isin(kinds[data, position], (DATE, WORDS)).any():
            rows = data & (kinds[:, position] != EMPTY)
            places.append(((slice(None), position), sample.cells[rows, position].tolist(), named))
    if grid.width > 3 and not head.isascii():
        for row in range(min(len(grid), 10)):
            places.append(((row, slice(1, None)), list(filter(None, grid.cells[row, 1:400].tolist())), False))
    for place, cells, named in places:
        cells = [cell for cell in cells if re.search("[0-9元]", cell)]
        if not cells or _COMMON_YEAR.match(cells[len(cells) // 2]):
            continue
        for count, find in _COUNTS:
            if not (rewrite := find(cells, head, named)):
                continue
            changes = [
                pair for pair in zip(cells, _converted(cells, rewrite), strict=True) if len(set(pair)) > 1
            ]
            if len(changes) > 0.7 * len(cells) and all(re.search(r"\b(1[89]|20)\d\d", b) for _, b in changes):
                grid = replace(grid, cells=grid.cells.copy())
                grid.cells[place] = _converted(grid.cells[place].tolist(), rewrite)
                notices.add(f"The dates were read as {count}: {quote(changes[0][0])} is {changes[0][1]}.")
                break
    return grid
