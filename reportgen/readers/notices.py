"""What the reader tells the user about its choices and about the rows it left out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

_SHOWN = 8


def quote(text: str, longest: int = 80) -> str:
    """In quotation marks. A long text loses its middle, since similar headings often differ at the end."""
    return f'"{text}"' if len(text) <= longest else f'"{text[: longest - 28]}...{text[-25:]}"'


def listing(items: Sequence[str], most: int = _SHOWN) -> str:
    """The items in a phrase such as "a, b and c". Those after the first `most` are only counted."""
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def choices(names: Iterable[str], most: int = 40) -> str:
    return listing([quote(name, 300) for name in names], most)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _runs(lines: np.ndarray) -> list[str]:
    lines = np.sort(lines)
    breaks = np.flatnonzero(np.diff(lines) > 1)
    firsts, lasts = lines[np.r_[0, breaks + 1]].tolist(), lines[np.r_[breaks, -1]].tolist()
    return [str(a) if a == b else f"{a}–{b}" for a, b in zip(firsts, lasts, strict=True)]


@dataclass
class Notices:
    """Sentences for the report, and the complete list of dropped lines for each reason."""

    sentences: list[str] = field(default_factory=list)
    dropped: dict[str, str] = field(default_factory=dict)

    def add(self, *sentences: str) -> None:
        self.sentences.extend(s for s in sentences if s not in self.sentences)

    def drop(self, lines: np.ndarray, unit: str, reason: str, dates: Sequence[str] = ()) -> None:
        """Record rows left out. `reason` completes "3 rows were left out for ..."."""
        if not len(lines):
            return
        runs = _runs(lines)
        place = unit if lines.min() == lines.max() else f"{unit}s"
        subject = count(len(lines), "column" if unit == "column" else "row")
        verb = "was" if len(lines) == 1 else "were"
        when = f": {listing(dates, 4)}" if len(dates) else ""
        self.add(f"{subject} {verb} left out for {reason}{when} ({place} {listing(runs)}).")
        earlier = f"{self.dropped[reason]}; " if reason in self.dropped else ""
        self.dropped[reason] = f"{earlier}{place} {', '.join(runs)}"

    def copy(self) -> "Notices":
        return Notices(list(self.sentences), dict(self.dropped))
