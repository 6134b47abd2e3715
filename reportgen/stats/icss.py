"""The cumulative sum of squares, and the iterated search for breaks that is built on it.

Both forms take a spell of high variance in a persistent GARCH process for a break. They are here because
theses quote them; `breaks.variance_breaks` is the test to rely on.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import kolmogorov

from reportgen.stats.result import TestResult
from reportgen.stats.samples import as_sample

CRITICAL_VALUE = 1.358
_MOST_ROUNDS = 20


class Cusum(NamedTuple):
    test: TestResult
    position: int
    """Counted from 0, the first observation after the peak."""


def cusum_of_squares(residuals: ArrayLike, *, kappa2: bool = False) -> Cusum:
    """max |C[k] - (k/T) C[T]| / sqrt(T v), where C is the cumulative sum of the squared `residuals`.

    v = 2 mean(e^2)^2 is right for independent normal errors (Inclan and Tiao, 1994). With `kappa2` it is the
    Bartlett long-run variance of e^2, on floor(4 (T/100)^(2/9)) lags (Sanso, Arago and Carrion, 2004).

    Args:
        residuals, kappa2: As for `icss`.

    Returns:
        A `Cusum`, with the `test` of a constant variance and the `position` of the likeliest break.
    """
    statistic, position = _peak(_squares(residuals), kappa2)
    name, levels = "Kappa-2" if kappa2 else "Inclan-Tiao", {"5%": CRITICAL_VALUE}
    return Cusum(TestResult(name, statistic, float(kolmogorov(statistic)), critical_values=levels), position)


def icss(residuals: ArrayLike, *, kappa2: bool = False) -> list[int]:
    """The first position, from 0, of each new regime, by the algorithm of Inclan and Tiao (1994).

    Args:
        residuals: Shocks or returns.
        kappa2: True uses the statistic of Sansó et al. (2004), which allows for heavy tails and clustering.

    Returns:
        The positions, in order. There are none if no break is found.
    """
    squares = _squares(residuals)

    def find(start: int, stop: int) -> int | None:
        statistic, position = _peak(squares[start:stop], kappa2)
        return start + position if statistic > CRITICAL_VALUE else None

    # The first and the last break are isolated, and then the stretch between them is searched alike.
    cuts: set[int] = set()
    start, stop = 0, len(squares)
    while (found := find(start, stop)) is not None:
        first = last = found
        while (earlier := find(start, first)) is not None:
            first = earlier
        while (later := find(last, stop)) is not None:
            last = later
        cuts |= {first, last}
        start, stop = first, last
    # Each is tested again between its neighbours, until none goes or moves by more than two observations.
    kept = sorted(cuts)
    for _ in range(_MOST_ROUNDS):
        before, ends = kept, [0, *kept, len(squares)]
        kept = sorted({cut for pair in zip(ends, ends[2:], strict=False) if (cut := find(*pair)) is not None})
        if len(kept) == len(before) and np.allclose(kept, before, rtol=0, atol=2):
            break
    return kept


def _squares(residuals: ArrayLike) -> np.ndarray:
    e = as_sample(residuals, at_least=10, purpose="The cumulative sum of squares")
    return (e / np.abs(e).max()) ** 2


def _peak(squares: np.ndarray, kappa2: bool) -> tuple[float, int]:
    n = len(squares)
    if n < 2 or np.ptp(squares) <= 1e-12 * squares.max():
        return 0.0, 0
    centred = squares - squares.mean()
    path, variance = np.abs(np.cumsum(centred)[:-1]), 2 * squares.mean() ** 2
    if kappa2:
        lags = min(int(4 * (n / 100) ** (2 / 9)), n - 1)
        products = [(1 - j / (lags + 1)) * (centred[j:] @ centred[:-j]) for j in range(1, lags + 1)]
        variance = (centred @ centred + 2 * sum(products)) / n
    return float(path.max() / math.sqrt(n * variance)), int(path.argmax()) + 1
