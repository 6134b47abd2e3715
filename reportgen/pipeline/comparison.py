"""Sets two sets of results side by side, number by number."""

import csv
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ABSENT = "(absent)"

_PRINTED_NUMBER = re.compile(r"(\d[\d,]*\.\d+)")
_GROUP = re.compile(r"tables/.*?\.csv|results\.json: [^.]+(\.tables)?\.[^.\[]+")


@dataclass(frozen=True)
class Tolerance:
    relative: float
    absolute: float
    rounding: bool = False
    """Whether a decimal within a sentence may also differ by one in its last digit."""

    def allows(self, first: float, second: float) -> bool:
        return math.isclose(first, second, rel_tol=self.relative, abs_tol=self.absolute)

    def __str__(self) -> str:
        return f"{self.relative:g} relative" + (f" or {self.absolute:g} absolute" if self.absolute else "")


@dataclass(frozen=True)
class Difference:
    place: str
    stored: Any
    recomputed: Any

    @property
    def group(self) -> str:
        """The table, or the entry of a chapter's results, that it lies in."""
        found = _GROUP.match(self.place)
        return found[0] if found else self.place

    def __str__(self) -> str:
        return f"{self.place}: stored {_brief(self.stored)}, recomputed {_brief(self.recomputed)}"


def _brief(value: Any) -> str:
    text = value if value is ABSENT else repr(value)
    return text if len(text) <= 300 else f"{text[:300]}..."


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def leaves(stored: Any, recomputed: Any, place: str) -> Iterator[Difference]:
    """Every pair of values at the same place in two JSON documents, whether they differ or not."""
    if isinstance(stored, dict) and isinstance(recomputed, dict):
        for key in {**stored, **recomputed}:
            yield from leaves(stored.get(key, ABSENT), recomputed.get(key, ABSENT), f"{place}.{key}")
    elif isinstance(stored, list) and isinstance(recomputed, list):
        for index in range(max(len(stored), len(recomputed))):
            first, second = (side[index] if index < len(side) else ABSENT for side in (stored, recomputed))
            yield from leaves(first, second, f"{place}[{index}]")
    else:
        yield Difference(place, stored, recomputed)


def agree(first: Any, second: Any, tolerance: Tolerance) -> bool:
    if is_number(first) and is_number(second):
        try:
            return first == second or tolerance.allows(first, second)
        except OverflowError:
            return False
    if isinstance(first, str) and isinstance(second, str) and tolerance.rounding:
        ours, theirs = _PRINTED_NUMBER.split(first), _PRINTED_NUMBER.split(second)
        return ours[::2] == theirs[::2] and all(
            _agree_as_printed(a, b, tolerance) for a, b in zip(ours[1::2], theirs[1::2], strict=True)
        )
    return type(first) is type(second) and first == second


def same_words(first: str, second: str) -> bool:
    """Whether two sentences differ in their numbers only."""
    return re.split(r"\d[\d,.]*", first) == re.split(r"\d[\d,.]*", second)


def _agree_as_printed(first: str, second: str, tolerance: Tolerance) -> bool:
    a, b = (float(text.replace(",", "")) for text in (first, second))
    digits = max(len(text.partition(".")[2]) for text in (first, second))
    return tolerance.allows(a, b) or abs(a - b) < 1.5 * 10.0**-digits


def as_number(cell: str) -> float | str:
    try:
        return number if math.isfinite(number := float(cell)) else cell
    except ValueError:
        return cell


def read_rows(path: Path) -> list[list[Any]]:
    """A CSV file's header as text, and then its rows with their numbers as numbers."""
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        try:
            rows = list(csv.reader(file))
        except csv.Error:
            return []
    return [*rows[:1], *([as_number(cell) for cell in row] for row in rows[1:])]


def read_table(path: Path) -> dict[str, dict[str, float | str]]:
    """A CSV file by line and column."""
    rows = read_rows(path)
    names = [f"{number} ({name})" for number, name in enumerate(rows[0], 1)] if rows else []
    return {
        f"line {line}": {
            f"column {names[index] if index < len(names) else index + 1}": cell
            for index, cell in enumerate(row)
        }
        for line, row in enumerate(rows, 1)
    }
