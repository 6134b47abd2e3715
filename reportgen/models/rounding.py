"""Keeps a search on the same path on every processor.

Processors give a score different last digits, and each step of a search can magnify the difference until it
leads to another peak. So what the optimiser is told is rounded well above that difference, and so is where it
goes. Two searches then almost always pass through the very same points.
"""

import math

import numpy as np

from reportgen.models.elementary import INNER, split
from reportgen.models.jit import kernel
from reportgen.models.quadratic import advance

# The spacing of the grids, as a share of a move, of a score with its standard deviation, and of a curvature.
_MOVE, _SCORE, _CURVATURE = 2.0**-12, 2.0**-27, 2.0**-27
_START = 2.0**-24
_RIDGE = 2.0**-23
"""The share added to a curvature's diagonal, or its rounding would decide steps in a flat direction."""


@kernel(**INNER)
def _rounded(value: float, size: float, share: float) -> float:
    if not 1e-200 < size < 1e200:
        return value
    spacing = size / split(size)[0] * share
    return np.rint(value / spacing) * spacing


@kernel()
def rough(value: float) -> float:
    """To about one decimal digit."""
    return _rounded(value, value, 1 / 16)


@kernel()
def rounded_score(score: np.ndarray, curvature: np.ndarray) -> np.ndarray:
    rounded = np.empty(len(score))
    for i in range(len(score)):
        rounded[i] = _rounded(score[i], abs(score[i]) + math.sqrt(abs(curvature[i, i])), _SCORE)
    return rounded


@kernel()
def round_curvature(curvature: np.ndarray) -> None:
    for i in range(len(curvature)):
        curvature[i, i] *= 1 + _RIDGE
        for j in range(i, -1, -1):
            size = math.sqrt(abs(curvature[i, i] * curvature[j, j]))
            curvature[i, j] = curvature[j, i] = _rounded(curvature[i, j], size, _CURVATURE)


@kernel()
def rounded_start(x: np.ndarray, sizes: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    """Each coordinate to about seven digits of its size. One on a bound, or of size 0, stays as it is."""
    rounded = np.empty(len(x))
    for i in range(len(x)):
        rounded[i] = _rounded(x[i], sizes[i], _START) if lower[i] < x[i] < upper[i] else x[i]
    return rounded


@kernel()
def advance_on_grid(
    x: np.ndarray, step: np.ndarray, length: float, lower: np.ndarray, upper: np.ndarray, trial: np.ndarray
) -> None:
    """`advance` to the nearest point of a grid that is much finer than the move."""
    advance(x, step, length, lower, upper, trial)
    for i in range(x.size):
        if lower[i] < trial[i] < upper[i]:
            trial[i] = min(max(_rounded(trial[i], abs(trial[i] - x[i]), _MOVE), lower[i]), upper[i])
