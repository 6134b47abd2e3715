"""The one optimiser: BHHH steps far from the peak, BFGS near it, within bounds and other inequalities.

The loop is Python and the linear algebra is jitted, so it is compiled once for every model. Steps do not
depend on the units of the parameters, but these should be within a few powers of ten of one.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reportgen.models.quadratic import advance, newton_step, update_curvature
from reportgen.models.rounding import advance_on_grid, rough, round_curvature, rounded_score
from reportgen.models.vectors import all_finite

Objective = Callable[[np.ndarray, bool], tuple[float, np.ndarray, np.ndarray | None]]
"""`objective(params, outer)` gives the log-likelihood, the score and, if `outer`, the outer product of the
observations' scores (or any positive semi-definite stand-in for the information). Outside the model's domain
it gives a log-likelihood of minus infinity or NaN."""
Limits = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
"""`limits(params)` gives values that must not be negative, and their gradients, a row for each."""
Abandon = Callable[[np.ndarray, float, float], bool]
"""`abandon(params, value, promised gain)` ends a search, such as one that heads for a known peak."""

BHHH_GAIN = 15.0
"""The outer product is renewed while a step promises this much: far from the peak it is the better guide."""
MOST_CUTS = 3
"""It is also renewed once the steps that had to be cut short outnumber the full ones by this many."""
KINK_GAIN = 0.5
"""Where no step climbs, a point is a maximum on a kink if the score promises less than this."""


@dataclass(frozen=True, eq=False)
class Optimum:
    params: np.ndarray
    value: float
    information: np.ndarray
    """The last estimate of minus the Hessian, for a warm start."""
    converged: bool
    status: str
    passes: int
    on_bound: np.ndarray
    stalled: bool = False
    """Whether it ended because no step climbed, although the score promised a gain."""
    score: np.ndarray | None = None
    """At `params`, where it is known."""


def restore(
    x: np.ndarray, low: np.ndarray, high: np.ndarray, limits: Limits
) -> tuple[np.ndarray, np.ndarray] | None:
    """Moves `x` back inside curved limits, which a step along their tangent leaves, and gives them there."""
    for _ in range(12):
        slack, rows = limits(x)
        worst = int(slack.argmin())
        if slack[worst] > -1e-11:
            return slack, rows
        row = rows[worst]
        normal = np.where((x > low) & (x < high), row, 0.0)
        if not normal.any():
            normal = np.where(np.where(row > 0, x < high, x > low), row, 0.0)
        if not (math.isfinite(slack[worst]) and 0 < np.abs(normal).max() < 1e100):
            break
        np.clip(x - slack[worst] * normal / (normal @ normal), low, high, out=x)
    return None


def _curvature(given: np.ndarray | None) -> np.ndarray:
    round_curvature(matrix := np.array(given, dtype=float, order="C"))
    return matrix


def maximise(
    objective: Objective,
    start: ArrayLike,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    *,
    limits: Limits | None = None,
    information: np.ndarray | None = None,
    tolerance: float = 1e-7,
    max_passes: int = 600,
    abandon: Abandon | None = None,
) -> Optimum:
    """Climbs from `start` until a Newton step promises less than `tolerance` in log-likelihood.

    But for rounding, it never ends below its start. With `information` from an earlier optimum, it begins
    with BFGS steps.
    """
    x = np.array(start, dtype=float)
    k = len(x)
    low = np.full(k, -np.inf) if lower is None else np.array(lower, dtype=float)
    high = np.full(k, np.inf) if upper is None else np.array(upper, dtype=float)
    x = np.minimum(np.maximum(x, low), high)
    unlimited = np.empty(0), np.empty((0, k))
    passes, age, stalls, length, checkpoint = 1, int(information is not None), 0, 1.0, -math.inf

    def end(converged: bool, status: str, stalled: bool = False) -> Optimum:
        return Optimum(x, value, matrix, converged, status, passes, (x <= low) | (x >= high), stalled, score)

    room = unlimited if limits is None else restore(x, low, high, limits)
    value, score, outer = objective(x, information is None)
    if room is None or not (math.isfinite(value) and all_finite(score := np.array(score, dtype=float))):
        value, matrix = -math.inf, np.eye(k)
        return end(False, "the likelihood does not exist at the starting values")
    matrix = _curvature(outer if information is None else information)
    score = rounded_score(score, matrix)
    scoring, cuts, step = information is None, 0, np.empty(k)
    # A parameter may have no effect at the start, as MIDAS weights have none at theta = 0. The outer product
    # then says nothing of it, and BFGS updates would take hundreds of steps to repair that.
    blind = scoring and 0.0 in matrix.diagonal().tolist()

    while passes < max_passes:
        slope = newton_step(x, score, matrix, low, high, room[1], room[0], step)
        if abs(slope) < 2 * tolerance and age <= 3 * k + 10:
            return end(True, "converged")
        if abandon is not None and abandon(x, value, slope / 2):
            return end(False, "abandoned")

        scoring, blind = blind or (scoring and slope > 2 * BHHH_GAIN and passes < 8), False
        gain, length, rounding = -math.inf, min(1.0, 8 * length), 2e-15 * abs(value)
        while 2 * tolerance <= length * slope < math.inf and length > 1e-14:
            trial = np.empty(k)
            # The first step needs no grid, and so solves at once a problem that is quadratic.
            (advance_on_grid if passes > 1 else advance)(x, step, length, low, high, trial)
            new_value, new_room = (
                -math.inf,
                unlimited if limits is None else restore(trial, low, high, limits),
            )
            if new_room is not None:
                new_value, new_score, outer = objective(trial, scoring)
                passes += 1
            if new_room is None or not (
                math.isfinite(new_value)
                and all_finite(new_score := rounded_score(np.asarray(new_score), matrix))
            ):
                length *= 0.25
            elif new_value - value >= 1e-4 * length * slope - rounding:
                gain, room = new_value - value, new_room
                break
            else:
                # The peak of the parabola through what is known, kept well inside the last step.
                length *= max(0.1, rough(0.5 * length * slope / (length * slope + value - new_value)))

        stuck = gain == -math.inf
        if not stuck:
            if scoring:
                matrix = _curvature(outer)
            else:
                update_curvature(matrix, x, trial, score, new_score)
                age += 1
            x, value, score = trial, new_value, new_score
            stalls = stalls + 1 if gain < tolerance else 0
            cuts = cuts + 1 if length < 0.5 else max(cuts - 1, 0)
            stuck = stalls >= 3
        if not stuck and (cuts < MOST_CUTS or value - checkpoint < 1e-3):
            continue

        # The curvature is a poor guide. If a fresh one has already failed to help, this is a kink (an
        # absolute value has one at every observation) or the edge of the model's domain.
        in_vain = value - checkpoint < max(100 * tolerance, 1e-5) or (gain < 0 and age == 0 and slope < 1e-3)
        if stuck and in_vain:
            settled = slope < 2 * KINK_GAIN
            status = "converged" if settled else "no step raised the likelihood any further"
            return end(settled, status, slope > max(100 * tolerance, 1e-5))
        checkpoint, age, stalls, cuts, length = value, 0, 0, 0, 1.0
        matrix = _curvature(objective(x, True)[2])
        passes += 1
    return end(False, f"the likelihood was still rising after {passes} evaluations")
