"""Finds moves that look more like a fault in the data than like news."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

Cause = Literal["typo", "zero", "swapped_date", "unit_or_split", "unit", "split", "break"]

_NEIGHBOURS = 20
_SPLITS = (2, 3, 4, 5, 6, 7, 8, 15, 20, 25, 50)
# In typical moves. A real crash stays below the last: oil lost a third on 17 January 1991, at about 10.
_NOTABLE, LARGE, _EXTREME = 5, 12, 40


@dataclass(frozen=True)
class Move:
    position: int
    """Of the first value after the move."""
    size: float
    """In multiples of `typical`."""
    typical: float
    """The median absolute move nearby."""
    reverses: bool
    """Whether the next move undoes it."""
    unrest: float
    """The typical move after it over that before. News leaves a market turbulent, and a fault does not."""


@dataclass(frozen=True)
class Jump:
    position: int
    size: float
    cause: Cause
    ratio: float | None = None
    """The round number that the value before, divided by the value after, comes close to."""
    sure: bool = False
    """Whether chance or news is too unlikely to explain it."""


def large_moves(scaled: NDArray[np.float64]) -> Iterator[Move]:
    """In order of time, the moves of a level or of its logarithm that are several times the typical one."""
    moves = np.diff(scaled)
    moved = np.flatnonzero(moves)
    sizes = np.abs(moves[moved])
    if len(moved) < _NEIGHBOURS:
        return
    usual = np.median(sizes)
    for k in np.flatnonzero(sizes > _NOTABLE * usual):
        sides = (sizes[max(k - _NEIGHBOURS, 0) : k], sizes[k + 1 : k + 1 + _NEIGHBOURS])
        before, after = (np.median(side) if len(side) > 2 else usual for side in sides)
        # The more turbulent side sets the scale, so that the onset of a crisis is not taken for a fault.
        typical, t = float(max(usual, before, after)), int(moved[k])
        reverses = t + 1 < len(moves) and abs(moves[t] + moves[t + 1]) < 0.2 * sizes[k]
        if sizes[k] > _NOTABLE * typical:
            unrest = after / max(before, usual) if len(sides[1]) > 2 else np.inf
            yield Move(t + 1, float(sizes[k] / typical), typical, bool(reverses), float(unrest))


def stray_zeros(values: NDArray[np.float64]) -> NDArray[np.bool_]:
    """The zeros that stand for missing values: a few, in a series that otherwise stays far above zero."""
    zero = values == 0
    rest = values[~zero]
    stray = zero.mean() < 0.1 and len(rest) > 2 and rest.min() > 0
    beside = np.convolve(zero, [1, 1, 1], "same").astype(bool) & ~zero
    far = stray and zero.any() and values[beside].min() > LARGE * np.abs(np.diff(rest)).mean() / 2
    return zero if far else np.zeros_like(zero)


def find_jumps(x: ArrayLike, *, logs: bool, splits: bool = True, frequent: bool = True) -> list[Jump]:
    """Suspect moves in a level, the largest first.

    With `logs`, moves are measured in proportion. `splits` says that the series is the price of something
    that can be split. Otherwise a move that happens to be near a round ratio is no evidence of a fault.
    Unless the values are `frequent` (weekly or finer), a split is never sure and a reverse split is not
    suggested: oil trebled in January 1974.
    """
    values = np.asarray(x, dtype=float)
    jumps, undone = [], -1
    for move in large_moves(np.log(values) if logs else values):
        if (
            move.size > LARGE
            and move.position != undone
            and (jump := _judged(move, values, logs, splits, frequent))
        ):
            jumps.append(jump)
            undone = move.position + 1 if move.reverses else -1
    return sorted(jumps, key=lambda jump: -jump.size)


def _judged(move: Move, values: NDArray[np.float64], logs: bool, splits: bool, frequent: bool) -> Jump | None:
    t, extreme = move.position, move.size > _EXTREME
    fall = (
        float(np.log(abs(values[t - 1])) - np.log(abs(values[t]))) if values[t - 1] * values[t] > 0 else 0.0
    )

    def near(*ratios: float) -> float | None:
        found = next((ratio for ratio in ratios if abs(abs(fall) - np.log(ratio)) < 0.08), None)
        return found and (found if fall > 0 else 1 / found)

    def jump(cause: Cause, ratio: float | None = None, sure: bool = False) -> Jump:
        return Jump(t, move.size, cause, ratio, bool(sure))

    power = near(*(10.0**k for k in range(1, 10)))
    if move.reverses and (extreme or (logs and abs(fall) > np.log(1.8) and (splits or power))):
        return jump("typo", power, extreme and (power is not None or (splits and abs(fall) > np.log(1.8))))
    if logs and splits and (split := near(*_SPLITS, 10)) and (frequent or split > 1):
        # A price can double on a takeover, and a real halving leaves it turbulent.
        close = abs(fall - np.log(split)) < max(5 * move.typical, 0.04)
        calm = move.unrest < (2 if split == 2 else 3.5)
        sure = frequent and close and calm and move.size > 20 and split != 0.5
        return jump("unit_or_split" if power else "split", split, sure)
    rescaled = _rescaled(values, t)
    if power and (rescaled or (logs and (splits or extreme))):
        return jump("unit", power, logs and extreme and move.unrest < 3.5)
    if (extreme and (not logs or abs(fall) > np.log(1.25))) or (logs and rescaled):
        return jump("break")
    return None


def _rescaled(values: NDArray[np.float64], first: int) -> bool:
    """Whether the values from `first` on are of another order of magnitude than those just before."""
    sides = (values[max(first - 6, 0) : first], values[first : first + 6])
    before, after = (np.median(np.abs(side)) for side in sides)
    return bool(0 < 50 * min(before, after) < max(before, after))
