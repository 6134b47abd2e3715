"""Fit the proposal to the posterior by adaptive importance sampling, before any chain starts.

Every round reuses all earlier points, weighted against the mixture of all earlier proposals (Cornuet, Marin,
Mira and Robert, 2012). The proposal is then frozen, so the chains are ordinary Metropolis-Hastings chains.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from reportgen.models.bayes.mixture import Mixture, evaluate
from reportgen.models.bayes.target import Target, log_posterior

Density = Callable[[np.ndarray], np.ndarray]
"""The log posterior at each row of an array of points, up to a constant."""

# A posterior that three small rounds do not fit is far from normal; larger rounds then find its thin arms.
ROUNDS, MIN_ROUNDS = (800, 800, 800, 1200, 1600, 2000, 2400, 2400, 2400), 3
GOOD_EFFICIENCY = 0.8
# With fewer effective points than this, weights are flattened so that a fit moves part of the way.
MIN_POINTS = 60.0


class Tuning(NamedTuple):
    """`efficiency` is what one point of the last round's proposal is worth, as an independent draw."""

    proposal: Mixture
    efficiency: float
    passes: int


def density_of(target: Target | Density) -> Density:
    return partial(log_posterior, target) if isinstance(target, Target) else target


def _normalised(log_weights: np.ndarray) -> np.ndarray:
    """Weights that sum to their effective number."""
    weights = np.exp(log_weights - log_weights.max())
    return weights * weights.sum() / (weights**2).sum()


def _tempered(log_weights: np.ndarray) -> np.ndarray:
    for power in 0.7 ** np.arange(30):
        weights = _normalised(power * log_weights)
        if weights.sum() >= MIN_POINTS:
            break
    return weights


def tune(target: Target | Density, mixture: Mixture, rng: np.random.Generator) -> Tuning:
    """Improve `mixture`, a component a round, until it is efficient or the rounds run out."""
    density = density_of(target)
    points, heights, coverage = np.empty((0, mixture.means.shape[1])), np.empty(0), np.empty(0)
    proposals: list[Mixture] = []
    for done, size in enumerate(ROUNDS, 1):
        proposal = mixture.defended(0.3 if done == 1 else 0.1, 2.0)
        fresh = proposal.sample(size, rng)
        height = density(fresh)
        if not np.isfinite(height).any():
            raise ValueError("the posterior has no mass near its mode; check the priors against the data")
        proposals.append(proposal)
        earlier = np.array([evaluate(each, fresh)[0] for each in proposals])
        latest = np.concatenate([evaluate(proposal, points)[0], earlier[-1]])
        coverage = np.concatenate(
            [
                np.logaddexp(coverage, latest[: len(points)] + np.log(size)),
                np.logaddexp.reduce(earlier + np.log(ROUNDS[:done])[:, None]),
            ]
        )
        points, heights = np.vstack([points, fresh]), np.concatenate([heights, height])
        # Each point's part in the second moment of the latest proposal's importance weights.
        burden = 2 * heights - coverage - latest
        reduce = np.logaddexp.reduce
        efficiency = float(
            np.exp(2 * reduce(heights - coverage) - reduce(burden) - reduce(latest - coverage))
        )
        weights = _tempered(heights - coverage)
        useful = weights > 1e-4
        mixture = mixture.split(points, _tempered(burden / 2))
        mixture = mixture.refitted(points[useful], weights[useful], iterations=8)
        if done >= MIN_ROUNDS and efficiency >= GOOD_EFFICIENCY:
            break
    return Tuning(mixture.defended(0.25, 1.5), efficiency, len(points))
