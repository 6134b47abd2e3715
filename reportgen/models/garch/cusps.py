"""The search among the cusps of an APARCH likelihood.

With delta below 1, |e|^delta has an infinite slope at e = 0. So there is a peak wherever the mean equation
makes one residual zero, and no gradient leads from one such peak to the next. They are visited in turn.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np

from reportgen.models.garch import starts
from reportgen.models.garch.climb import ascend
from reportgen.models.garch.model import Model
from reportgen.models.optimiser import Optimum

OUT_OF_REACH = 50.0
"""No cusp is sought where the lowest delta fits this much worse in log-likelihood without one."""
REACH = 3.5
"""How far a scan moves a parameter of the mean, in its least-squares standard errors."""
MOST_CUSPS = 240
"""In one scan."""
DEPTHS = (0.0, *(side * depth for depth in (2e-8, 1e-6, 1e-4, 1e-3) for side in (1, -1)))
"""The values tried for the smallest residual: the peak may be on the flank of its cusp."""
# Sums of the alphas and of the betas, and the share of the weight that falls take.
_MEMORIES = ((0.08, 0.0), (0.08, 0.6), (0.04, 0.9), (0.01, 0.98))
_FALLS = (0.5, 0.575, 0.425)


def promising(model: Model, x: np.ndarray) -> list[np.ndarray]:
    """The highest points found with a mean equation near that of `x`, the best peak so far."""
    plain = list(_at_lowest_power(model, x))
    found = [_settled(model, x)] if x[model.power_at] < 1 else []
    if max(optimum.value for optimum in plain) > model.objective(x, False)[0] - OUT_OF_REACH:
        for start in (optimum.params for optimum in plain):
            found += [_settled(model, point) for point in (start, *_highest(model, _along_mu(model, start)))]
    distinct = {round(optimum.value, 2): optimum for optimum in found}
    hopped = [_hop(model, distinct[value]) for value in sorted(distinct, reverse=True)[:5]]
    hopped.sort(key=lambda optimum: -optimum.value)
    # A shallow cusp may stop a climb short of a smooth peak beside it.
    beside = [_moved(x, 0, side / math.sqrt(model.sample.nobs)) for side in (-1, 1) if x[model.power_at] < 1]
    return [optimum.params for optimum in hopped[:2]] + beside


def _at_lowest_power(model: Model, x: np.ndarray) -> Iterator[Optimum]:
    """Variance equations of each memory and asymmetry, at a fitted level. Then the best one, fully fitted,
    at the mean of `x` and at the mean that zeroes the most residuals, as on days without a price change."""
    power, shocks = model.lower[model.power_at], model.shocks(x)
    size, held = np.mean(np.abs(shocks[0]) ** power), np.ones(len(x), dtype=bool)
    held[model.own.start] = held[model.shape] = False
    levelled = [
        ascend(model, starts.at_power(model, x, power, *memory, falls, size), held, tolerance=0.05)
        for memory, falls in product(_MEMORIES, _FALLS)
    ]
    yield from levelled
    best = max(levelled, key=lambda optimum: optimum.value).params
    held[model.mean.stop :] = False
    held[model.power_at] = True
    for step in (0.0, *_commonest(-shocks[0] / shocks[1])):
        yield ascend(model, _moved(best, 0, step), held, tolerance=0.05)


def _hop(model: Model, best: Optimum) -> Optimum:
    """Moves to a higher cusp, and fits the variance there, until there is none."""
    for _ in range(6):
        before = best.value
        for scan in (_keeping_the_cusp, _along_mu):
            for point in _highest(model, scan(model, best.params)):
                if (other := _settled(model, point)).value > best.value + 1e-4:
                    best = other
        if best.value < before + 0.01:
            break
    return best


def _settled(model: Model, x: np.ndarray) -> Optimum:
    """With the mean equation held, the likelihood is smooth."""
    return ascend(model, x, model.mean, tolerance=1e-3)


def _highest(model: Model, points: Iterable[np.ndarray]) -> list[np.ndarray]:
    return sorted(points, key=lambda x: -model.objective(x, False)[0])[:2]


def _along_mu(model: Model, x: np.ndarray) -> Iterator[np.ndarray]:
    e, slope = model.shocks(x)
    for step in (*_nearest(-e / slope, slope), *_commonest(-e / slope)):
        yield _moved(x, 0, step)


def _keeping_the_cusp(model: Model, x: np.ndarray) -> Iterator[np.ndarray]:
    """The smallest residual at each depth. Then each further parameter of the mean is moved until another
    residual equals it, while mu follows to keep it small. With MA terms they are only nearly equal."""
    e, by_mu, *by_others = model.shocks(x, every_slope=True)
    row = int(np.abs(e).argmin())

    def pinned(x: np.ndarray, depth: float) -> np.ndarray:
        e, slope = model.shocks(x)
        return _moved(x, 0, (depth - e[row]) / slope[row])

    yield from (pinned(x, depth) for depth in DEPTHS)
    for at, slope in enumerate(by_others, 1):
        for step in _nearest((e[row] - e) / (slope - by_mu * slope[row] / by_mu[row]), slope):
            if model.lower[at] <= x[at] + step <= model.upper[at]:
                yield pinned(_moved(x, at, step), e[row] * (abs(e[row]) < 1e-5))


def _nearest(steps: np.ndarray, slope: np.ndarray) -> np.ndarray:
    """The distinct steps within reach, for a parameter that moves the residuals by `slope`."""
    steps = steps[np.abs(steps) * math.sqrt(slope @ slope) < REACH]
    steps = steps[np.unique(steps.round(8), return_index=True)[1]]
    return steps[np.abs(steps).argsort(kind="stable")[:MOST_CUSPS]]


def _commonest(steps: np.ndarray) -> list[float]:
    """The step that zeroes the most residuals, if any zeroes several."""
    _, first, counts = np.unique(steps.round(8), return_index=True, return_counts=True)
    return [steps[first[counts.argmax()]]] if counts.max() > 1 else []


def _moved(x: np.ndarray, at: int, step: float) -> np.ndarray:
    x = x.copy()
    x[at] += step
    return x
