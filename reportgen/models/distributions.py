"""The error distributions, each with mean zero and unit variance."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reportgen.models import densities


@dataclass(frozen=True)
class Distribution(ABC):
    """A distribution at given values of its `shape` parameters."""

    shape: tuple[float, ...] = ()

    name: ClassVar[str]
    label: ClassVar[str]
    kind: ClassVar[int]
    """Its number in `densities.log_density`."""
    parameters: ClassVar[tuple[str, ...]] = ()
    start: ClassVar[tuple[float, ...]] = ()
    lower: ClassVar[tuple[float, ...]] = ()
    upper: ClassVar[tuple[float, ...]] = ()
    holds: ClassVar[tuple[str, ...]] = ()
    """The other distributions that are special cases or limits of this one. Their parameters come first."""
    normal_shape: ClassVar[tuple[float, ...]] = ()
    """The shape at which it is the normal."""
    gaussian: ClassVar[bool] = False
    symmetric: ClassVar[bool] = True
    power_tails: ClassVar[bool] = False
    """Whether the tails fall as a power, as those of a t do. The first parameter is then that power."""
    kinked: ClassVar[bool] = False
    """Whether the log density may lack a second derivative at zero."""

    @property
    def degrees_of_freedom(self) -> float:
        """The order from which moments are infinite."""
        return self.shape[0] if self.power_tails else math.inf

    def absolute_moment(self, power: float) -> float:
        """E |Z|^power, for a power below the degrees of freedom."""
        return self.expect(lambda z: np.abs(z) ** power)

    @abstractmethod
    def pdf(self, z: ArrayLike) -> np.ndarray: ...

    @abstractmethod
    def cdf(self, z: ArrayLike) -> np.ndarray: ...

    @abstractmethod
    def ppf(self, probability: ArrayLike) -> np.ndarray: ...

    @abstractmethod
    def sample(self, size: int | Sequence[int], rng: np.random.Generator) -> np.ndarray: ...

    @abstractmethod
    def partial_mean(self, z: float) -> float:
        """E[Z; Z < z]."""

    def expected_shortfall(self, probability: float) -> float:
        """The mean of the lowest `probability` of the distribution: a negative number."""
        return self.partial_mean(float(self.ppf(probability))) / probability

    @property
    def mean_absolute(self) -> float:
        return -2 * self.partial_mean(0.0)

    @property
    def negative_share(self) -> float:
        """E[Z^2; Z < 0], the share of the variance that comes from negative errors."""
        return 0.5

    def expect(self, function: Callable[[np.ndarray], np.ndarray]) -> float:
        """E[function(Z)] by the exp-sinh rule on each side of zero, where the function may have a kink."""
        z, weights = self.quadrature
        return float(function(z) @ weights)

    def strata(self, n: int) -> tuple[np.ndarray, np.ndarray]:
        """The middles of `n` equally likely stretches, and their weights."""
        return self.ppf((np.arange(n) + 0.5) / n), np.full(n, 1 / n)

    @cached_property
    def quadrature(self) -> tuple[np.ndarray, np.ndarray]:
        """Nodes and weights."""
        grid, step = np.linspace(-4, 4, 1601, retstep=True)
        size = np.exp(np.pi / 2 * np.sinh(grid))
        z, width = np.r_[-size, size], np.tile(step * np.pi / 2 * np.cosh(grid) * size, 2)
        weights = width * self.pdf(z)
        return z[weights > 0], weights[weights > 0]


class Normal(Distribution):
    name, label, kind = "normal", "normal", densities.NORMAL
    gaussian = True

    def absolute_moment(self, power: float) -> float:
        return Ged((2.0,)).absolute_moment(power)

    def pdf(self, z: ArrayLike) -> np.ndarray:
        return np.exp(-np.square(z) / 2) / math.sqrt(2 * math.pi)

    def cdf(self, z: ArrayLike) -> np.ndarray:
        return special.ndtr(z)

    def ppf(self, probability: ArrayLike) -> np.ndarray:
        return special.ndtri(probability)

    def sample(self, size: int | Sequence[int], rng: np.random.Generator) -> np.ndarray:
        return rng.standard_normal(size)

    def partial_mean(self, z: float) -> float:
        return -float(self.pdf(z))


class StudentT(Distribution):
    name, label, kind = "t", "t", densities.T
    parameters, start, lower, upper = ("nu",), (7.0,), (2.05,), (500.0,)
    holds, normal_shape, power_tails = ("normal",), (math.inf,), True

    def absolute_moment(self, power: float) -> float:
        nu = self.shape[0]
        ratio = math.lgamma((power + 1) / 2) + math.lgamma((nu - power) / 2) - math.lgamma(nu / 2)
        return math.exp(ratio) * (nu - 2) ** (power / 2) / math.sqrt(math.pi)

    @property
    def _scale(self) -> float:
        return math.sqrt(1 - 2 / self.shape[0])

    def pdf(self, z: ArrayLike) -> np.ndarray:
        nu = self.shape[0]
        return (1 + np.square(z) / (nu - 2)) ** (-(nu + 1) / 2) / (
            math.sqrt(nu - 2) * special.beta(0.5, nu / 2)
        )

    def cdf(self, z: ArrayLike) -> np.ndarray:
        return special.stdtr(self.shape[0], np.divide(z, self._scale))

    def ppf(self, probability: ArrayLike) -> np.ndarray:
        return self._scale * special.stdtrit(self.shape[0], probability)

    def sample(self, size: int | Sequence[int], rng: np.random.Generator) -> np.ndarray:
        return self._scale * rng.standard_t(self.shape[0], size)

    def partial_mean(self, z: float) -> float:
        return -float(self.pdf(z)) * (self.shape[0] - 2 + z * z) / (self.shape[0] - 1)


class Ged(Distribution):
    """The generalised error distribution (Nelson, 1991): normal at nu = 2, Laplace at nu = 1."""

    name, label, kind = "ged", "GED", densities.GED
    # At nu <= 1 the density has a cusp, and the likelihood a local peak at every observation.
    parameters, start, lower, upper = ("nu",), (1.4,), (1.01,), (500.0,)
    holds, normal_shape, kinked = ("normal",), (2.0,), True

    def absolute_moment(self, power: float) -> float:
        nu = self.shape[0]
        width = (math.lgamma(1 / nu) - math.lgamma(3 / nu)) / 2
        return math.exp(power * width + math.lgamma((power + 1) / nu) - math.lgamma(1 / nu))

    @property
    def _scale(self) -> float:
        return math.sqrt(math.gamma(1 / self.shape[0]) / math.gamma(3 / self.shape[0]))

    def _power(self, z: ArrayLike) -> np.ndarray:
        return np.minimum(np.abs(z) / self._scale, 1e6 ** (1 / self.shape[0])) ** self.shape[0]

    def pdf(self, z: ArrayLike) -> np.ndarray:
        return np.exp(-self._power(z)) / (2 * self._scale * math.gamma(1 + 1 / self.shape[0]))

    def cdf(self, z: ArrayLike) -> np.ndarray:
        power = self._power(z)
        # With a large nu the power underflows in the centre, where the density is flat.
        centre = 0.5 - np.abs(z) * self.pdf(0.0)
        tail = np.where(power < 1e-30, centre, special.gammaincc(1 / self.shape[0], power) / 2)
        return np.where(np.less(z, 0), tail, 1 - tail)

    def ppf(self, probability: ArrayLike) -> np.ndarray:
        p, inverse = np.asarray(probability), 1 / self.shape[0]
        power = special.gammainccinv(inverse, 2 * np.minimum(p, 1 - p))
        outer = np.sign(p - 0.5) * self._scale * power**inverse
        return np.where(power < 1e-30, (p - 0.5) / self.pdf(0.0), outer)[()]

    def sample(self, size: int | Sequence[int], rng: np.random.Generator) -> np.ndarray:
        inverse = 1 / self.shape[0]
        return self._scale * rng.standard_gamma(1 + inverse, size) ** inverse * rng.uniform(-1, 1, size)

    def partial_mean(self, z: float) -> float:
        inverse = 1 / self.shape[0]
        tail = float(special.gammaincc(2 * inverse, self._power(z)))
        return -0.5 * self._scale * tail * math.gamma(2 * inverse) / math.gamma(inverse)


class SkewedT(Distribution):
    """Hansen (1994): b Z + a is a t variable, stretched by 1 - skew below zero and 1 + skew above."""

    name, label, kind = "skewt", "skewed t", densities.SKEWT
    parameters, start, lower, upper = ("nu", "skew"), (7.0, 0.0), (2.05, -0.99), (500.0, 0.99)
    holds, normal_shape, symmetric, power_tails = ("normal", "t"), (math.inf, 0.0), False, True

    @cached_property
    def _parts(self) -> tuple[StudentT, float, float, float]:
        student, skew = StudentT(self.shape[:1]), self.shape[1]
        a = 2 * skew * student.mean_absolute
        return student, skew, a, math.sqrt(1 + 3 * skew**2 - a**2)

    def _unstretched(self, z: ArrayLike) -> np.ndarray:
        _, skew, a, b = self._parts
        x = b * np.asarray(z) + a
        return x / (1 + np.sign(x) * skew)

    def pdf(self, z: ArrayLike) -> np.ndarray:
        student, _, _, b = self._parts
        return b * student.pdf(self._unstretched(z))

    def cdf(self, z: ArrayLike) -> np.ndarray:
        (student, skew, _, _), x = self._parts, self._unstretched(z)
        return np.where(x < 0, (1 - skew) * student.cdf(x), 1 - (1 + skew) * student.cdf(-x))

    def ppf(self, probability: ArrayLike) -> np.ndarray:
        (student, skew, a, b), p = self._parts, np.asarray(probability)
        side = np.where(p < (1 - skew) / 2, -1, 1)
        tail = np.where(side < 0, p, 1 - p) / (1 + side * skew)
        return (-side * (1 + side * skew) * student.ppf(tail) - a) / b

    def sample(self, size: int | Sequence[int], rng: np.random.Generator) -> np.ndarray:
        student, skew, a, b = self._parts
        stretch = np.where(rng.random(size) < (1 - skew) / 2, skew - 1, skew + 1)
        return (stretch * np.abs(student.sample(size, rng)) - a) / b

    def partial_mean(self, z: float) -> float:
        (student, skew, a, b), x = self._parts, float(self._unstretched(z))
        below = (
            (1 - skew) ** 2 * student.partial_mean(x)
            if x < 0
            else a + (1 + skew) ** 2 * student.partial_mean(x)
        )
        return (below - a * float(self.cdf(z))) / b

    @property
    def negative_share(self) -> float:
        return self.expect(lambda z: z * z * (z < 0))


DISTRIBUTIONS: dict[str, type[Distribution]] = {each.name: each for each in (Normal, StudentT, Ged, SkewedT)}


def distribution_named(name: str) -> type[Distribution]:
    if name not in DISTRIBUTIONS:
        raise ValueError(f"dist is one of {', '.join(DISTRIBUTIONS)}, not {name!r}")
    return DISTRIBUTIONS[name]
