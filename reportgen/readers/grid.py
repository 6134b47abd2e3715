"""The cells of a file as text, before anything is known of their meaning."""

import datetime
import re
from dataclasses import dataclass, replace

import numpy as np

# Sixteen bytes a short cell, where a Python string takes about sixty.
TEXT = np.dtypes.StringDType()

_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u202a-\u202e\u2060\u00ad]")
_WIDE = re.compile("[．％／]")
_OTHER_DIGITS = re.compile(r"[^\D0-9]")


def plain(text: str) -> str:
    """Without invisible characters, and with ordinary digits for those of other widths and scripts."""
    if text.isascii():
        return text
    text = _OTHER_DIGITS.sub(lambda match: str(int(match[0])), text)
    return _WIDE.sub(lambda match: chr(ord(match[0]) - 0xFEE0), _INVISIBLE.sub("", text))


def cell_text(value: object) -> str:
    """A stored value as the text that a clean CSV file would hold."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e19 else repr(float(value))
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime.datetime) and value.microsecond >= 999_000:
        # A spreadsheet keeps time as a fraction of a day, which can fall just short of the second.
        value = value.replace(microsecond=0) + datetime.timedelta(seconds=1)
    return " ".join(plain(str(value)).split())


@dataclass(frozen=True)
class Grid:
    """A rectangle of trimmed cells with no empty rows."""

    cells: np.ndarray
    lines: np.ndarray
    """Where each row stands in the file, counted in `unit`s from 1."""
    unit: str = "line"
    stored: np.ndarray | None = None
    """Which cells the file stores as numbers, so that their decimal mark is not in doubt."""
    separator: str | None = None
    widths: np.ndarray | None = None
    """The number of fields on each line of a text file."""

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def width(self) -> int:
        return self.cells.shape[1]

    def place(self, row: int | np.integer) -> str:
        return f"{self.unit} {self.lines[row]}"

    def column(self, position: int) -> list[str]:
        return self.cells[:, position].tolist()

    def written(self, position: int) -> list[str]:
        """The cells of a column that the file holds as text."""
        cells = self.cells[:, position]
        return (cells if self.stored is None else cells[~self.stored[:, position]]).tolist()

    def take(self, rows: slice | np.ndarray) -> "Grid":
        return replace(
            self,
            cells=self.cells[rows],
            lines=self.lines[rows],
            stored=None if self.stored is None else self.stored[rows],
            widths=None if self.widths is None else self.widths[rows],
        )

    def sample(self, head: int = 100, spread: int = 200) -> "Grid":
        """The first rows and others from all through the grid."""
        if len(self) <= head + spread:
            return self
        # Random rather than even steps, which could fall in with the seasons or with a stack of series.
        later = np.random.default_rng(0).integers(head, len(self), spread)
        return self.take(np.unique(np.r_[np.arange(head), later, len(self) - 1]))


def fill_down(texts: list[str]) -> list[str]:
    """Repeat each label through the empty cells after it, as a merged cell implies."""
    filled, last = [], ""
    for text in texts:
        last = text or last
        filled.append(last)
    return filled
