"""Finds moves that look more like a fault in the data than like news."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

Cause = Literal["typo", "unit_or_split", "unit", "split", "break"]

_NEIGHBOURS = 20
_SPLITS = (2, 3, 4, 5, 6, 7, 8, 15, 20, 25, 50)
# In typical moves. A real crash stays below the second: oil lost a third on 17 January 1991, at about 10.
_LARGE, _EXTREME = 12, 40


@dataclass(frozen=True)
class Jump:
    position: int
    """Of the first value after the move."""
    size: float
    """In multiples of the median absolute move nearby."""
    cause: Cause
    ratio: int | None = None
    """For a split, the shares given for one."""


def find_jumps(x: ArrayLike, *, logs: bool) -> list[Jump]:
    """Suspect moves in a level, the largest first. With `logs`, moves are measured in proportion."""
    values = np.asarray(x, dtype=float)
    moves = np.diff(np.log(values) if logs else values)
    moved = np.flatnonzero(moves)
    sizes = np.abs(moves[moved])
    if len(moved) < _NEIGHBOURS:
        return []
    jumps, usual, undone = [], np.median(sizes), -1
    for k in np.flatnonzero(sizes > _LARGE * usual):
        # The more turbulent side sets the scale, so that the onset of a crisis is not taken for a fault.
        sides = (sizes[max(k - _NEIGHBOURS, 0) : k], sizes[k + 1 : k + 1 + _NEIGHBOURS])
        size = sizes[k] / max(usual, *(np.median(side) for side in sides if len(side) > 2))
        t = moved[k]
        reverses = t + 1 < len(moves) and abs(moves[t] + moves[t + 1]) < 0.2 * sizes[k]
        factor = float(np.exp(min(sizes[k], 50))) if logs else None
        found = _cause(size, factor, reverses, _rescaled(values, t + 1))
        if found and t != undone:
            jumps.append(Jump(int(t + 1), float(size), *found))
            undone = t + 1 if reverses else -1
    return sorted(jumps, key=lambda jump: -jump.size)


def _rescaled(values: NDArray[np.float64], first: int) -> bool:
    """Whether the values from `first` on are of another order of magnitude than those just before."""
    sides = (values[max(first - 6, 0) : first], values[first : first + 6])
    before, after = (np.median(np.abs(side)) for side in sides)
    return bool(0 < 50 * min(before, after) < max(before, after))


def _cause(
    size: float, factor: float | None, reverses: bool, rescaled: bool
) -> tuple[Cause, int | None] | None:
    def near(target: float) -> bool:
        return factor is not None and size > _LARGE and abs(factor / target - 1) < 0.08

    if reverses and (size > _EXTREME or (size > _LARGE and factor is not None and factor > 1.8)):
        return "typo", None
    if near(10):
        return "unit_or_split", 10
    if rescaled or any(near(10.0**power) for power in range(2, 10)):
        return "unit", None
    if split := next((ratio for ratio in _SPLITS if near(ratio)), None):
        return "split", split
    if size > _EXTREME and (factor is None or factor > 1.25):
        return "break", None
    return None
