"""A first judgement of each cell, from which the layout of a file is worked out."""

from functools import lru_cache

import numpy as np

from reportgen.readers.date_patterns import date_pattern
from reportgen.readers.number_patterns import is_missing, number_pattern
from reportgen.readers.shapes import shapes_of

EMPTY, MISSING, NUMBER, DATE, CLOCK, WORDS = range(6)


@lru_cache(maxsize=8192)
def _kind(shape: str) -> int:
    if not shape:
        return EMPTY
    if number_pattern(shape):
        return NUMBER
    if pattern := date_pattern(shape):
        return DATE if pattern.precision else CLOCK
    return MISSING if is_missing(shape) else WORDS


def kinds_of(cells: np.ndarray | list[str]) -> np.ndarray:
    """The kind of each cell. Dates written as plain numbers count as numbers."""
    codes, shapes = shapes_of(cells if isinstance(cells, list) else cells.ravel().tolist())
    kinds = np.array([_kind(shape) for shape in shapes], dtype=np.int8)[codes]
    return kinds if isinstance(cells, list) else kinds.reshape(cells.shape)


def is_year(text: str) -> bool:
    """Whether the cell is a year, perhaps with a footnote mark."""
    text = text.removesuffix(".0").rstrip("*¹²³ ()pPeErR年度년")
    return len(text) == 4 and text.isascii() and text.isdigit() and 1200 <= int(text) <= 2200
