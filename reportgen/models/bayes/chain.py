"""One Metropolis-Hastings chain: independence proposals, with random-walk steps between them.

Independence proposals do not depend on the state, so all are evaluated beforehand, side by side. The random
walk frees a chain that is stuck where the proposal is too thin (Tierney, 1994).
"""

import math
from typing import NamedTuple

import numpy as np

from reportgen.models.bayes.mixture import evaluate
from reportgen.models.bayes.target import Target
from reportgen.models.bayes.tuning import GOOD_EFFICIENCY, Density, Tuning, density_of

WALK_ACCEPTANCE = 0.3
START_SPREAD, START_CANDIDATES = 3.0, 8
# Iterations to a random-walk step, where the proposal fits well and where it does not. A lone pass of the
# general filter costs as much as ten that run side by side, so it walks less often.
_WALKS, _GENERAL_WALKS = (10, 2), (50, 5)


class Chain(NamedTuple):
    """The points kept, where the chain began, and the acceptance rates after burn-in."""

    points: np.ndarray
    start: np.ndarray
    independence: float
    random_walk: float
    passes: int


def run_chain(
    target: Target | Density, tuning: Tuning, draws: int, burn_in: int, rng: np.random.Generator
) -> Chain:
    """`draws` points after `burn_in`, from a start three times as dispersed as the proposal.

    The length of the random-walk steps adapts during the burn-in.
    """
    density, proposal, length = density_of(target), tuning.proposal, 1 + burn_in + draws
    every = (_WALKS if isinstance(target, Target) else _GENERAL_WALKS)[tuning.efficiency < GOOD_EFFICIENCY]
    candidates = np.vstack([proposal.sample(START_CANDIDATES, rng, spread=START_SPREAD), proposal.means])
    start = candidates[np.isfinite(density(candidates)).argmax()]
    points = proposal.sample(length, rng)
    points[0] = start
    heights, cover = density(points).tolist(), evaluate(proposal, points)[0].tolist()
    steps = proposal.steps(length // every + 1, rng)
    jump_limits, walk_limits = (-rng.standard_exponential((2, length))).tolist()
    accepted, visited = np.zeros((2, length)), np.zeros(length, dtype=int)
    now, stride = 0, 2.38 / math.sqrt(points.shape[1])
    for i in range(1, length):
        if jump_limits[i] < heights[i] - cover[i] - heights[now] + cover[now]:
            now, accepted[0, i] = i, 1
        if i % every == 0:
            trial = points[now] + stride * steps[i // every][None]
            height = float(density(trial)[0])
            if walk_limits[i] < height - heights[now]:
                now, accepted[1, i] = i, 1
                points[i], heights[i], cover[i] = trial[0], height, evaluate(proposal, trial)[0][0]
            if i <= burn_in:
                stride *= math.exp((accepted[1, i] - WALK_ACCEPTANCE) / math.sqrt(i // every + 3))
        visited[i] = now
    walks = (length - 1) // every
    rates = accepted[0, -draws:].mean(), accepted[1, -draws:].sum() / max(walks - burn_in // every, 1)
    passes = len(candidates) + length + walks
    return Chain(points[visited[-draws:]], start, float(rates[0]), float(rates[1]), passes)
