"""The search for the highest peak. The likelihood often has several in the weights, so the scores at
theta = 0 first show which shapes are promising, and the optimiser climbs from each distinct one."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from reportgen.models.midas.alignment import Alignment
from reportgen.models.midas.drivers import Array, RealisedVariance
from reportgen.models.midas.likelihood import Likelihood, Point
from reportgen.models.newton import finish
from reportgen.models.optimiser import Objective, Optimum, maximise

# Pairs of alpha and beta. A short sample can have a peak near each.
_SHORT_RUN_STARTS = ((0.08, 0.9), (0.2, 0.6), (0.2, 0.05), (0.02, 0.975))
_SHORT_SAMPLE = 1500
# Shapes whose scores correlate above this lead to the same peak.
_ALIKE = 0.85
# A shape is passed over if its LM statistic is this far below the best, and under half of it.
_HOPELESS = 6.0
# Within this of a peak, both in likelihood and in every coordinate, a climb is on that peak's slope.
_NEAR = 0.25
_TOLERANCE = 1e-7
# As a share of the sample variance. The likelihood is unbounded in that direction, so it is no maximum.
_COLLAPSED = 1e-10


def climb(
    model: Likelihood,
    start: Array,
    information: Array | None = None,
    *,
    tolerance: float = _TOLERANCE,
    objective: Objective | None = None,
) -> Optimum:
    """A local search."""
    with np.errstate(all="ignore"):  # a trial step may overflow, and is then refused
        optimum = maximise(
            objective or model, start, model.lower, model.upper, information=information, tolerance=tolerance
        )
    if optimum.converged and Point(model, optimum.params).smallest_variance < _COLLAPSED:
        status = "the variance falls to zero at some returns, as it can when many of them are equal"
        return replace(optimum, converged=False, status=status)
    return optimum


def settle(model: Likelihood, optimum: Optimum) -> Optimum:
    """The peak that will be reported, after Newton steps."""

    def residuals(x: Array) -> Array:
        return np.array([model.r - x[0], np.full(len(model.r), -1.0)])

    kinks = residuals if model.spec.family.kinked else None
    return finish(model, optimum, model.lower, model.upper, kinks=kinks)


def search(model: Likelihood) -> Optimum:
    """The result is never below that of a model with fewer drivers that it starts from."""
    count = len(model.spec.drivers)
    # As a starting point, the model without drivers need not be precise.
    plain = _constant_long_run(_part(model, []), 0.05 if count else _TOLERANCE)
    if count == 0:
        return plain[0]
    if count == 1:
        return _one_driver(model, plain)
    singles = [_one_driver(_part(model, [i]), plain) for i in range(count)]
    spec, leader = model.spec, int(np.argmax([single.value for single in singles]))
    x = _widened(model, singles[leader].params)
    for i, (block, single) in enumerate(zip(spec.blocks, singles, strict=True)):
        x[block] = single.params[spec.level + 1 :][: block.stop - block.start]
        x[block.start] *= i == leader
    best = climb(model, x)
    for i in range(count):
        best = _best_of(model, _starts(model, best.params, i), [best])
    return best


def _part(model: Likelihood, kept: list[int]) -> Likelihood:
    """The model with only some of its drivers, on the same sample."""
    if len(kept) == len(model.spec.drivers):
        return model
    spec = replace(model.spec, drivers=tuple(model.spec.drivers[i] for i in kept))
    periods = model.periods if kept else np.zeros_like(model.periods)
    return Likelihood(
        spec, model.returns, Alignment(periods, tuple(model.alignment.drivers[i] for i in kept))
    )


def _widened(model: Likelihood, smaller: Array) -> Array:
    """Coordinates for `model`, with the short run, level and shape of a smaller one."""
    spec = model.spec
    x = np.zeros(len(spec.names))
    x[: spec.level + 1] = smaller[: spec.level + 1]
    x[spec.shape] = smaller[len(smaller) - len(spec.family.parameters) :]
    return x


def _highest(optima: list[Optimum]) -> Optimum:
    """A search that stopped short wins only if it is clearly above every one that converged."""
    return max(optima, key=lambda optimum: optimum.value + 1e-3 * optimum.converged)


def _constant_long_run(model: Likelihood, tolerance: float) -> list[Optimum]:
    """The distinct peaks without a driver that are worth extending, the highest first."""
    spec = model.spec
    shape = np.array(spec.family.start, dtype=float)
    shape[:1] = 1 / shape[:1]
    optima = []
    for alpha, beta in _SHORT_RUN_STARTS:
        short = [model.r.mean(), *[alpha] * (spec.level - 2), math.log(1 - beta / (1 - alpha))]
        optima.append(climb(model, np.array([*short, 0.0, *shape]), tolerance=tolerance))
        clear = optima[0].converged and not optima[0].on_bound[[spec.level - 2, spec.level - 1]].any()
        if clear and len(model.r) > _SHORT_SAMPLE:
            break
    best = _highest(optima)
    others = {round(o.value, 1): o for o in optima if best.value - 3 < o.value < best.value - 0.1}
    return [best, *others.values()]


def _one_driver(model: Likelihood, plain: list[Optimum]) -> Optimum:
    starts = [start for optimum in plain for start in _starts(model, _widened(model, optimum.params), 0)]
    level, realised = model.spec.level, isinstance(model.spec.drivers[0], RealisedVariance)
    if realised or plain[0].params[level - 1] < math.log(0.01):
        # A peak that the scores at theta = 0 cannot show: the long run takes over the persistence.
        starts.append(starts[0].copy())
        starts[-1][level - 1 : level + 1] = math.log(0.2), 0.0
        if realised:
            starts[-1][model.spec.blocks[0]] = 0.0, *model.spec.weights[0].shapes[3]
    return _best_of(model, starts, [])


class _KnownPeak(Exception):
    """A climb has come so near to a peak already found that it would end there."""


def _best_of(model: Likelihood, starts: list[Array], optima: list[Optimum]) -> Optimum:
    def objective(x: Array, outer: bool) -> tuple[float, Array, Array | None]:
        result = model(x, outer)
        for peak in optima:
            if (
                peak.converged
                and 0 <= peak.value - result[0] < _NEAR
                and np.abs(x - peak.params).max() < _NEAR
            ):
                raise _KnownPeak
        return result

    for start in starts:
        with suppress(_KnownPeak):
            optima.append(climb(model, start, objective=objective))
    return _highest(optima)


def _starts(model: Likelihood, at: Array, driver: int) -> list[Array]:
    """`at` with the driver's theta at zero, and its weights at each promising shape."""
    block, weights = model.spec.blocks[driver], model.spec.weights[driver]
    x = at.copy()
    x[block] = 0.0, *weights.shapes[0]
    point = Point(model, x)
    if not math.isfinite(point.value):
        return [x]
    columns = model.matrices[driver] @ weights.at(weights.natural(weights.shapes)[0]).T
    score, covariance = point.omitted_scores(columns, model.alignment.drivers[driver].rows[model.periods])
    spread = np.sqrt(covariance.diagonal().clip(min=1e-12))
    z = score / spread
    agreement = covariance / np.outer(spread, spread) * np.sign(np.outer(z, z))
    floor = min((z**2).max() - _HOPELESS, (z**2).max() / 2)
    chosen: list[int] = []
    # With few lags several shapes give the same weights, and rounding error must not choose among them.
    for i in np.argsort(-(z**2).round(6), kind="stable"):
        if not chosen or (z[i] ** 2 >= floor and agreement[i, chosen].max() < _ALIKE):
            chosen.append(int(i))
    starts = [x.copy() for _ in chosen]
    for start, i in zip(starts, chosen, strict=True):
        start[block][1:] = weights.shapes[i]
    return starts
