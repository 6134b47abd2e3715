"""Rows of data under named columns."""

import difflib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from reportgen.errors import InputError
from reportgen.readers.grid import Grid, fill_down
from reportgen.readers.kinds import kinds_of
from reportgen.readers.notices import Notices, choices, listing, quote
from reportgen.readers.vocabulary import fold, matching, mentioning


@dataclass(frozen=True)
class Table:
    body: Grid
    names: list[str]
    """A distinct name for each column."""
    aliases: list[list[str]]
    """Everything written above each column: names, units, codes."""
    headed: bool = True
    unfiltered: Callable[[int], list[str]] = lambda _: []
    """The text of a column before `where` left rows out, which may show its decimal mark."""

    @cached_property
    def sample(self) -> Grid:
        return self.body.sample()

    @cached_property
    def kinds(self) -> np.ndarray:
        return kinds_of(self.sample.cells)

    def heading(self, position: int) -> str:
        """What the file itself calls a column, which may be nothing."""
        return next(iter(self.aliases[position]), "")

    def matches(self, name: str) -> list[int]:
        if found := matching(name, self.names):
            return found
        owners = [position for position, aliases in enumerate(self.aliases) for _ in aliases]
        found = [owners[i] for i in matching(name, [alias for aliases in self.aliases for alias in aliases])]
        return sorted(set(found)) or matching(f"column {name}", self.names)

    def mentions(self, name: str) -> list[int]:
        """The columns that have this name within a longer heading."""
        return [position for position, aliases in enumerate(self.aliases) if mentioning(name, aliases)]

    def find(self, name: str, option: str, offered: list[str] | None = None) -> int:
        """The column that an option names."""
        found = self.matches(name)
        if len(found) > 1:
            names = choices(self.names[position] for position in found)
            raise InputError(f"{quote(name)} fits several columns. Set {option} to one of {names}.")
        if not found:
            offered = offered or self.names
            raise InputError(
                f"there is no column {quote(name)}.{suggestion(name, offered)} "
                f"The choices for {option} are {choices(offered)}."
            )
        return found[0]

    def rows_where(self, where: dict[str, str], notices: Notices) -> np.ndarray:
        """The rows that have every wanted value."""
        keep = np.ones(len(self.body), dtype=bool)
        for key, wanted in where.items():
            position = self.find(key, "where")
            cells = self.body.column(position)
            codes, labels = pd.factorize(np.array(cells, dtype=object))
            filled = len(cells) - cells.count("")
            if cells[0] and len(labels) - 1 == filled < len(cells) / 2:
                # Each label is written once, at the head of its rows.
                codes, labels = pd.factorize(np.array(fill_down(cells), dtype=object))
            # All spellings of the label count, so that a row typed "BRAZIL" among "Brazil" is not lost.
            found = [i for i, label in enumerate(labels) if loosely(label) == loosely(wanted)]
            found = found or matching(wanted, labels.tolist())
            present = [label for label in labels[np.unique(codes[keep])] if label]
            keep &= np.isin(codes, found)
            if not keep.any():
                raise InputError(
                    f"no row has {quote(wanted)} in "
                    f"{quote(self.names[position])}.{suggestion(wanted, present)} The choices for where are "
                    f"{choices(present) or 'none'}."
                )
            sizes = np.bincount(codes)
            rare = [label for i, label in enumerate(labels) if i not in found and sizes[i] <= keep.sum() / 10]
            if alike := [label for label in rare if len(wanted) > 3 and fold(wanted) in fold(label)]:
                notices.add(f"A few rows labelled {choices(alike, 4)} were not counted as {quote(wanted)}.")
        conditions = listing([f"{key} is {quote(wanted)}" for key, wanted in where.items()])
        notices.add(f"Only rows where {conditions} were read: {int(keep.sum()):,} of {len(keep):,}.")
        return keep

    def take(self, rows: np.ndarray) -> "Table":
        return replace(self, body=self.body.take(rows))


def loosely(label: str) -> str:
    return "".join(fold(label).split()).rstrip(".")


def suggestion(name: str, names: list[str]) -> str:
    folded = {fold(candidate): candidate for candidate in names[:5000]}
    near = difflib.get_close_matches(fold(name), folded, 1, 0.7)
    near = near or [candidate for candidate in folded if name and fold(name) in candidate]
    return f" Did you mean {quote(folded[near[0]])}?" if near else ""
