"""Newton steps that settle a peak which `maximise` has found, so that rounding cannot move its digits.

A search stops within a thousandth of a standard error of the peak, at a point that depends on its path. From
there the log-likelihood rises by less than its own rounding error, so these steps go by the score.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from reportgen.models.optimiser import Limits, Objective, Optimum, restore
from reportgen.models.quadratic import newton_step, update_curvature
from reportgen.models.rounding import advance_on_grid

Kinks = Callable[[np.ndarray], np.ndarray]
"""`kinks(params)` gives a row of values at each of whose zeros the score jumps, as a residual's does under
EGARCH. Further rows give their derivatives by the first coordinates, which alone move them."""

SETTLED = 1e-8
"""The distance from the peak, in standard errors, at which the steps end."""
_HESSIANS, _STEPS = 12, 6
"""The most Hessians, and the most steps that are taken with each."""
_FLATTEST = 1e-9
"""The least curvature of a direction, as a share of that of its coordinates."""
_NEAR_KINK = 1e-4


def finish(
    objective: Objective, optimum: Optimum, lower: np.ndarray, upper: np.ndarray, *,
    limits: Limits | None = None, kinks: Kinks | None = None,
) -> Optimum:  # fmt: skip
    """`optimum` moved to within `SETTLED` of its peak, or as near as the surface allows."""
    if not optimum.converged or not len(optimum.params):
        return optimum
    with np.errstate(all="ignore"):  # a trial step may overflow, and is then refused
        best, settled = _newton(objective, optimum, lower, upper, limits, kinks is not None)
        if not settled and kinks is not None:
            best = _on_kinks(objective, best, lower, upper, limits, kinks)
    return replace(best, score=None)


def finish_without_hessian(
    objective: Objective, optimum: Optimum, lower: np.ndarray, upper: np.ndarray
) -> Optimum | None:
    """`finish` by further BFGS steps, or None if they do not get there. `optimum` is as `maximise` left it.

    At a well-determined peak they need about half the passes, and after a warm start a third.
    """
    x, value, score, matrix = optimum.params, optimum.value, optimum.score, optimum.information.copy()
    if score is None or not optimum.converged or optimum.stalled:
        return None
    step, unlimited = np.empty(len(x)), (np.empty((0, len(x))), np.empty(0))
    for taken in range(len(x) + _STEPS):
        slope, trial = newton_step(x, score, matrix, lower, upper, *unlimited, step), np.empty(len(x))
        advance_on_grid(x, step, 1.0, lower, upper, trial)
        if abs(slope) < (10 * SETTLED) ** 2:  # this last step is too short to change the value
            return replace(
                optimum, params=trial, value=value, score=None, information=matrix,
                passes=optimum.passes + taken, on_bound=(trial <= lower) | (trial >= upper),
            )  # fmt: skip
        value, new_score, _ = objective(trial, False)
        if not value > optimum.value - 1e-6:
            break
        update_curvature(matrix, x, trial, score, new_score := np.array(new_score))
        x, score = trial, new_score
    return None


def _newton(
    objective: Objective, start: Optimum, lower: np.ndarray, upper: np.ndarray, limits: Limits | None,
    rough: bool,
) -> tuple[Optimum, bool]:  # fmt: skip
    """The last point, and whether it is settled. On a `rough` surface, a refused step ends the attempt."""
    x, k = start.params, len(start.params)
    value, score, _ = objective(x, False)
    score, step, passes = np.array(score), np.empty(k), 1
    unlimited = np.empty(0), np.empty((0, k))
    room = unlimited if limits is None else limits(x)
    rounding, matrix = 1e-13 * abs(value) + 1e-11, start.information

    def end(settled: bool) -> tuple[Optimum, bool]:
        bound = (x <= lower) | (x >= upper)
        return replace(start, params=x, value=value, passes=start.passes + passes, on_bound=bound), settled

    for _ in range(_HESSIANS):
        moving = np.flatnonzero(((x > lower) | (score > 0)) & ((x < upper) | (score < 0)) & (lower < upper))
        matrix = _hessian(objective, x, score, moving, upper, matrix)
        passes, before = passes + len(moving), math.inf
        for taken in range(_STEPS):
            slope = newton_step(x, score, matrix, lower, upper, room[1], np.maximum(room[0], 0.0), step)
            if abs(slope) < SETTLED**2:
                return end(True)
            if not slope < before / 4:
                break
            for length in (1.0, 0.25) if rough else (1.0, 0.25, 0.05, 0.01, 1e-3):
                trial = np.empty(k)
                advance_on_grid(x, step, length, lower, upper, trial)
                new_room = unlimited if limits is None else restore(trial, lower, upper, limits)
                new_value, new_score, _ = objective(trial, False)
                passes += 1
                # The second test sees an overshoot that is too small to show in the value.
                if new_room is not None and new_value >= value - rounding and new_score @ step > -slope:
                    break
            else:
                if rough or not taken:
                    return end(False)
                break
            update_curvature(matrix, x, trial, score, new_score := np.array(new_score))
            x, value, score, room, before = trial, new_value, new_score, new_room, slope
    return end(False)


def _hessian(
    objective: Objective, x: np.ndarray, score: np.ndarray, moving: np.ndarray, upper: np.ndarray,
    guess: np.ndarray,
) -> np.ndarray:  # fmt: skip
    """Minus the Hessian in the `moving` coordinates, by differences of the score, made positive definite."""
    sizes = np.maximum(guess.diagonal(), 1.0)
    matrix, block = np.diag(sizes), np.empty((len(moving), len(moving)))
    for row, i in enumerate(moving.tolist()):
        move, point = 1e-6 / math.sqrt(sizes[i]), x.copy()
        point[i] += move if x[i] + move < upper[i] else -move
        value, moved, _ = objective(point, False)
        block[row] = ((score - moved) / (point[i] - x[i]) if math.isfinite(value) else guess[i])[moving]
    if len(moving) and np.isfinite(block).all():
        scale = np.sqrt(np.abs(block.diagonal()) + 1e-6)
        scales = scale[:, None] * scale
        values, vectors = np.linalg.eigh((block + block.T) / (2 * scales))
        matrix[moving[:, None], moving] = (vectors * np.maximum(abs(values), _FLATTEST)) @ vectors.T * scales
    return matrix


def _on_kinks(
    objective: Objective, best: Optimum, lower: np.ndarray, upper: np.ndarray, limits: Limits | None,
    kinks: Kinks,
) -> Optimum:  # fmt: skip
    """The peak along the nearest kink, where the surface is smooth; failing that, along the next as well.

    In the last resort the coordinates that move the kinks stay where they are, and the others are settled.
    """
    rows: list[int] = []
    pivots: list[int] = []
    while len(rows) < len(values := kinks(best.params)) - 1:
        # What is left of each derivative once the pivots have to keep the earlier kinks at zero.
        slopes = values[1:]
        if rows:
            slopes = slopes - slopes[:, rows] @ np.linalg.solve(slopes[pivots][:, rows], slopes[pivots])
        inside = ((best.params > lower) & (best.params < upper))[: len(slopes)]
        reach = np.abs(slopes) * inside[:, None]
        distance = np.where(reach.max(axis=0) > 1e-6, np.abs(values[0]), np.inf)
        if not distance.min() < _NEAR_KINK:
            break
        rows.append(int(distance.argmin()))
        pivots.append(int(reach[:, rows[-1]].argmax()))
        along = _Along(objective, kinks, rows, pivots)
        low, high = lower.copy(), upper.copy()
        low[pivots] = high[pivots] = best.params[pivots]
        found, settled = _newton(along, best, low, high, limits, len(rows) < len(slopes))
        x = along.onto(found.params)[0]
        within = (x >= lower).all() and (x <= upper).all() and (limits is None or limits(x)[0].min() > -1e-10)
        if within and found.value >= best.value - 1e-7:
            best = replace(found, params=x, on_bound=(x <= lower) | (x >= upper))
        if settled and best.params is x:
            return best
    low, high, held = lower.copy(), upper.copy(), slice(len(values) - 1)
    low[held] = high[held] = best.params[held]
    found = _newton(objective, best, low, high, limits, False)[0]
    return replace(found, on_bound=(found.params <= lower) | (found.params >= upper))


class _Along:
    """The objective where the coordinates `pivots` follow the others, to keep the kinks in `rows` at zero."""

    def __init__(self, objective: Objective, kinks: Kinks, rows: list[int], pivots: list[int]) -> None:
        self.objective, self.kinks, self.rows, self.pivots = objective, kinks, rows, pivots

    def onto(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The point on the kinks, and the derivatives of its pivots by the first coordinates."""
        x = x.copy()
        for _ in range(4):
            values = self.kinks(x)[:, self.rows].T
            if not np.isfinite(values).all():
                return x + np.nan, values[:, 1:]
            moves = -np.linalg.lstsq(values[:, 1:][:, self.pivots], values, rcond=None)[0]
            x[self.pivots] += moves[:, 0]
            if np.abs(values[:, 0]).max() < 1e-13:
                break
        return x, moves[:, 1:]

    def __call__(self, x: np.ndarray, outer: bool) -> tuple[float, np.ndarray, None]:
        x, follows = self.onto(x)
        value, score, _ = self.objective(x, False)
        score = np.array(score)
        score[: follows.shape[1]] += score[self.pivots] @ follows
        return value, score, None
