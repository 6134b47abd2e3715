"""The proposal: a mixture of multivariate t densities, fitted to weighted points by EM.

The method is that of Hoogerheide, Opschoor and van Dijk (2012), with fixed degrees of freedom.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from reportgen.models.jit import kernel

DEGREES = 10.0
# Each scale matrix is shrunk to its previous value as if by this many points, so that none collapses.
PRIOR_POINTS = 8.0
# A mode with less than this share of the largest one's mass is dropped.
NEGLIGIBLE = 1e-6


class Mixture(NamedTuple):
    """`roots` are lower Cholesky factors of the scale matrices, and `whiteners` their inverses."""

    shares: np.ndarray
    means: np.ndarray
    roots: np.ndarray
    whiteners: np.ndarray

    @classmethod
    def of(cls, shares: np.ndarray, means: np.ndarray, scales: np.ndarray) -> "Mixture":
        roots = np.linalg.cholesky(scales)
        parts = (shares / shares.sum(), means, roots, np.linalg.inv(roots))
        return cls(*(np.ascontiguousarray(part) for part in parts))

    @classmethod
    def at_modes(
        cls, modes: Iterable[tuple[np.ndarray, np.ndarray, float]], least: float = NEGLIGIBLE
    ) -> "Mixture":
        """A component for each distinct mode, given as its point, covariance and log mass."""
        distinct: list[tuple[np.ndarray, np.ndarray, float]] = []
        for point, covariance, log_mass in modes:
            gaps = ((point - old, scale) for old, scale, _ in distinct)
            if math.isfinite(log_mass) and all(gap @ np.linalg.solve(scale, gap) > 1 for gap, scale in gaps):
                distinct.append((point, covariance, log_mass))
        if not distinct:
            raise ValueError(
                "the posterior is zero at every starting point; check the priors against the data"
            )
        points, covariances, log_masses = (np.array(part) for part in zip(*distinct, strict=True))
        mass = np.exp(log_masses - log_masses.max())
        kept = mass > least
        return cls.of(mass[kept] + 0.1, points[kept], covariances[kept])

    @property
    def scales(self) -> np.ndarray:
        return self.roots @ self.roots.transpose(0, 2, 1)

    def sample(self, count: int, rng: np.random.Generator, *, spread: float = 1.0) -> np.ndarray:
        component = rng.choice(len(self.shares), count, p=self.shares)
        stretch = spread * np.sqrt(DEGREES / rng.chisquare(DEGREES, count))
        return self.means[component] + stretch[:, None] * self._correlated(component, rng)

    def steps(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Symmetric random-walk increments, each shaped like one component."""
        return self._correlated(rng.choice(len(self.shares), count, p=self.shares), rng)

    def _correlated(self, component: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        noise = rng.standard_normal((len(component), self.means.shape[1]))
        return np.einsum("nij,nj->ni", self.roots[component], noise)

    def defended(self, share: float, spread: float) -> "Mixture":
        """This mixture plus a wider copy, which bounds the weight of points in tails that the fit missed."""
        shares = np.concatenate([(1 - share) * self.shares, share * self.shares])
        scales = np.concatenate([self.scales, spread**2 * self.scales])
        return Mixture.of(shares, np.tile(self.means, (2, 1)), scales)

    def split(self, points: np.ndarray, weights: np.ndarray) -> "Mixture":
        """Cut in two the component that covers the heaviest points, along the line to them."""
        _, membership, _ = evaluate(self, points)
        burden = membership * weights**2
        k = int(burden.sum(axis=1).argmax())
        direction = np.einsum("n,ni->i", burden[k], points - self.means[k])
        shift = 0.6 * direction / max(float(np.linalg.norm(self.whiteners[k] @ direction)), 1e-300)
        shares, means = (
            np.append(self.shares, 0.5 * self.shares[k]),
            np.vstack([self.means, self.means[k] + shift]),
        )
        shares[k] *= 0.5
        means[k] -= shift
        return Mixture.of(shares, means, np.concatenate([self.scales, self.scales[k : k + 1]]))

    def refitted(self, points: np.ndarray, weights: np.ndarray, iterations: int) -> "Mixture":
        """EM steps from this mixture. `weights` sum to the number of independent points they are worth."""
        mixture, anchor = self, self.scales
        for _ in range(iterations):
            _, membership, precision = evaluate(mixture, points)
            mass = (membership * weights).sum(axis=1)
            pull = membership * precision * weights
            means = (pull @ points + mixture.means) / (pull.sum(axis=1) + 1)[:, None]
            deviations = points[None] - means[:, None]
            scatter = (deviations * pull[:, :, None]).transpose(0, 2, 1) @ deviations
            scales = (scatter + PRIOR_POINTS * anchor) / (mass + PRIOR_POINTS)[:, None, None]
            mixture = Mixture.of(mass + 0.01 * mass.sum(), means, scales)
        return mixture


@kernel()
def evaluate(mixture: Mixture, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The log density up to a constant, and for EM each component's membership and latent precision."""
    count, dimension = points.shape
    components = len(mixture.shares)
    log_density = np.empty(count)
    membership, precision = np.empty((components, count)), np.empty((components, count))
    for i in range(count):
        total = 1e-300
        for k in range(components):
            distance, height = 0.0, mixture.shares[k]
            for row in range(dimension):
                z = 0.0
                for column in range(row + 1):
                    z += mixture.whiteners[k, row, column] * (points[i, column] - mixture.means[k, column])
                distance += z * z
                height *= mixture.whiteners[k, row, row]
            precision[k, i] = (DEGREES + dimension) / (DEGREES + distance)
            membership[k, i] = height * precision[k, i] ** (0.5 * (DEGREES + dimension))
            total += membership[k, i]
        for k in range(components):
            membership[k, i] /= total
        log_density[i] = math.log(total)
    return log_density, membership, precision
