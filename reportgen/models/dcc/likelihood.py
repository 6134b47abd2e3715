"""The likelihood of the second step: the standardised residuals, given the margins."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import digamma, gammaln

from reportgen.models.dcc import recursion

NAMES = ("a", "b", "g", "nu")
"""The coordinates, of which the last is 1 / nu. One that a model lacks is held at zero."""
HIGHEST_PERSISTENCE = 1 - 1e-6
FEWEST_DEGREES, MOST_DEGREES = 2.05, 500.0


def targets_of(z: np.ndarray) -> np.ndarray:
    """S, the covariance of the residuals, and N, the mean product of their negative parts."""
    falls = np.minimum(z, 0.0)
    return np.array([np.cov(z.T), falls.T @ falls / len(z)])


@dataclass(frozen=True, eq=False)
class Likelihood:
    """An objective for `maximise`. `z` has a row a date and a column a series."""

    z: np.ndarray
    targets: np.ndarray

    @cached_property
    def persistence(self) -> np.ndarray:
        """This times the coordinates must be below 1 for Q to stay positive definite (Cappiello, Engle and
        Sheppard, 2006): a + b + delta g, where delta is the largest eigenvalue of S^-1 N."""
        return np.array([1.0, 1.0, np.linalg.eigvals(np.linalg.solve(*self.targets)).real.max(), 0.0])

    def limits(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return np.array([HIGHEST_PERSISTENCE - self.persistence @ x]), -self.persistence[None]

    def __call__(self, x: np.ndarray, outer: bool) -> tuple[float, np.ndarray, np.ndarray | None]:
        value, scores, _, _ = self._pass(x, keep=False)
        if not math.isfinite(value):
            return -math.inf, np.zeros(len(x)), np.eye(len(x))
        return value, scores.sum(axis=1), scores @ scores.T if outer else None

    def scores(self, x: np.ndarray) -> np.ndarray:
        """A row a date."""
        return self._pass(x, keep=False)[1].T

    def correlations(self, x: np.ndarray) -> np.ndarray:
        """R[t] for each date, which uses the residuals before it."""
        return self._pass(x, keep=True)[2][0].copy()

    def slopes(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The derivatives of the likelihood by each residual at given targets, and by the two targets."""
        _, _, (_, by_q), by_z = self._pass(x, keep=True)
        (a, b, g, _), falls = x, np.minimum(self.z, 0.0)
        # later[t] becomes the derivative by the news that enters Q[t], by doubling the reach of each sum.
        later, reach = by_q.copy(), 1
        while reach < len(later):
            later[:-reach] += b**reach * later[reach:]
            reach *= 2
        by_z[:-1] += 2 * a * np.einsum("tij,tj->ti", later[1:], self.z[:-1])
        by_z[:-1] += 2 * g * np.einsum("tij,tj->ti", later[1:], falls[:-1]) * (falls[:-1] < 0)
        news = later.sum(axis=0)
        return by_z, np.array([by_q.sum(axis=0) - a * news, -g * news])

    def _pass(self, x: np.ndarray, *, keep: bool) -> tuple[float, np.ndarray, np.ndarray, np.ndarray]:
        (n, k), (a, b, g, tail) = self.z.shape, x.tolist()
        scores, distances = np.zeros((4, n)), np.empty(n)
        kept, by_z = np.empty((2, n * keep, k, k)), np.empty((n * keep, k))
        value = recursion.likelihood(self.z, self.targets, a, b, g, tail, scores, distances, kept, by_z)
        if not (tail and math.isfinite(value)):
            return value - 0.5 * (distances.sum() + n * k * math.log(2 * math.pi)), scores, kept, by_z
        nu = 1 / tail
        logs = np.log1p(distances / (nu - 2))
        constant = gammaln((nu + k) / 2) - gammaln(nu / 2) - k / 2 * math.log(math.pi * (nu - 2))
        constant_by_nu = digamma((nu + k) / 2) - digamma(nu / 2) - k / (nu - 2)
        scores[3] = (
            -nu * nu / 2 * (constant_by_nu - logs + (nu + k) * distances / (nu - 2) / (nu - 2 + distances))
        )
        return value + n * constant - (nu + k) / 2 * logs.sum(), scores, kept, by_z
