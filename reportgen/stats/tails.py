"""How heavy the tails of a sample are, on one scale whatever model it came from."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtri, digamma

from reportgen.stats.result import SIGNIFICANCE
from reportgen.stats.samples import as_sample

_LIGHTEST, _HEAVIEST = 0.001, 0.75
_KEPT = 200


@dataclass(frozen=True)
class TailWeight:
    """1 / nu of a Student t, with its 95% likelihood interval. The normal distribution has 0."""

    value: float
    lower: float
    upper: float

    @property
    def heavy(self) -> bool:
        return self.lower > 0


def tail_weight(z: ArrayLike) -> TailWeight:
    """The t centred on zero that best fits `z`, with 1 / nu from 0 to 0.75. Below 0.001 it counts as 0."""
    values = as_sample(z, at_least=5, purpose="The weight of the tails")
    squares, shares = _binned((values / np.abs(values).max()) ** 2)
    squares = np.maximum(squares / (squares @ shares), 1e-8)  # with many zeros the scale would vanish

    def fitted(inverse: float) -> tuple[float, float]:
        """The log of the best squared scale s, and the mean of log(1 + z^2 / (nu s))."""

        def excess(log_scale: float) -> float:
            return math.log((1 + inverse) * (squares / (math.exp(log_scale) + inverse * squares)) @ shares)

        log_scale = _root(excess, -20.0, 1.0)
        return log_scale, float(np.log1p(inverse * math.exp(-log_scale) * squares) @ shares)

    def loglik(inverse: float) -> float:
        nu, (log_scale, spread) = 1 / inverse, fitted(inverse)
        constant = math.lgamma((nu + 1) / 2) - math.lgamma(nu / 2) - (math.log(nu) + log_scale) / 2
        return len(values) * (constant - (nu + 1) / 2 * spread)

    def slope(inverse: float) -> float:
        """Twice the derivative of the mean log-likelihood by 1 / nu."""
        nu = 1 / inverse
        return nu**2 * float(fitted(inverse)[1] - digamma((nu + 1) / 2) + digamma(nu / 2))

    best = _root(slope, _LIGHTEST, _HEAVIEST)
    top, reach = loglik(best), math.sqrt(chdtri(1, SIGNIFICANCE))

    def distance(inverse: float) -> float:
        """The root of the likelihood ratio, which is nearly linear on each side of the peak."""
        return math.sqrt(2 * max(top - loglik(inverse), 0.0))

    lower = _root(lambda inverse: distance(inverse) - reach, _LIGHTEST, best)
    upper = _root(lambda inverse: reach - distance(inverse), best, _HEAVIEST)
    return TailWeight(*(each if each > _LIGHTEST else 0.0 for each in (best, lower, upper)))


def _root(falling: Callable[[float], float], low: float, high: float) -> float:
    """Where a falling function is zero, or else the end nearer to that, by the Illinois method.

    Importing scipy.optimize for this would take longer than all the searches of a report.
    """
    if (at_low := falling(low)) <= 0:
        return low
    if (at_high := falling(high)) >= 0:
        return high
    old, at_old, new, at_new = low, at_low, high, at_high
    for _ in range(100):
        between = new - at_new * (new - old) / (at_new - at_old)
        if abs(between - new) < 1e-11:
            break
        value = falling(between)
        old, at_old = (new, at_new) if value * at_new < 0 else (old, at_old / 2)
        new, at_new = between, value
    return between


def _binned(squares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The largest values as they are and the means of runs of the rest, with their shares of the sample."""
    n, rest = len(squares), max(len(squares) - _KEPT, 0)
    starts = np.unique(np.r_[np.linspace(0, rest, _KEPT).astype(int), np.arange(rest, n)])
    sizes = np.diff(starts, append=n)
    return np.add.reduceat(np.sort(squares), starts) / sizes, sizes / n
