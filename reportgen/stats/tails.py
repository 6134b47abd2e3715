"""How heavy the tails of a sample are, on one scale whatever model it came from."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtri, gammaln

from reportgen.stats.result import SIGNIFICANCE
from reportgen.stats.samples import as_sample

_INVERSE_DEGREES = np.arange(1, 151) / 200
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
    """The t centred on zero that best fits `z`, with 1 / nu from 0 to 0.75 in steps of 0.005."""
    values = as_sample(z, at_least=5, purpose="The weight of the tails")
    squares, shares = _binned((values / np.abs(values).max()) ** 2)
    nu = 1 / _INVERSE_DEGREES[:, None]
    scale = np.full_like(nu, max(2 * np.median(squares), 1e-4 * squares @ shares))
    for _ in range(25):  # EM for the squared scale at each nu, in the quicker form of Kent et al. (1994)
        weights = shares / (nu + squares / scale)
        scale = (weights @ squares / weights.sum(axis=1))[:, None]
    density = gammaln((nu + 1) / 2) - gammaln(nu / 2) - np.log(math.pi * nu * scale) / 2
    heavy = (density - (nu + 1) / 2 * np.log1p(squares / (nu * scale))) @ shares
    normal = -(math.log(2 * math.pi * (squares @ shares)) + 1) / 2
    loglik, grid = (len(values) * np.r_[normal, heavy]).round(4), np.r_[0.0, _INVERSE_DEGREES]
    inside = grid[2 * (loglik.max() - loglik) < chdtri(1, SIGNIFICANCE)]
    return TailWeight(float(grid[loglik.argmax()]), float(inside[0]), float(inside[-1]))


def _binned(squares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The largest values as they are and the means of runs of the rest, with their shares of the sample."""
    n, rest = len(squares), max(len(squares) - _KEPT, 0)
    starts = np.unique(np.r_[np.linspace(0, rest, _KEPT).astype(int), np.arange(rest, n)])
    sizes = np.diff(starts, append=n)
    return np.add.reduceat(np.sort(squares), starts) / sizes, sizes / n
