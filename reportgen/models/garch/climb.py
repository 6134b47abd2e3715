"""One climb to a peak of a model's likelihood, and whether that peak may be used."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from reportgen.models.families import REGULAR_DELTA
from reportgen.models.garch import limits
from reportgen.models.garch.filtering import NOT_INVERTIBLE, UNBOUNDED, Filter
from reportgen.models.garch.model import Model, Sample
from reportgen.models.garch.recursion import ROUNDING
from reportgen.models.newton import finish, finish_without_hessian
from reportgen.models.optimiser import Optimum, maximise
from reportgen.models.rounding import rounded_start

TOLERANCE = 1e-7
"""The gain in log-likelihood that a climb may leave to `polish`."""
PATIENCE = 3
"""The steps in a row that a climb may take where the filter is not invertible and the surface chaotic."""
_STEPS_A_CHECK = 12
"""A long climb is checked this often for a collapsing variance, and ends at PATIENCE findings in a row."""
AMONG_CUSPS = "delta fell below 0.5, where the likelihood has a spike at every residual of zero"
KNOWN = "it leads to a peak already found"


@dataclass(frozen=True, eq=False)
class Peak:
    model: Model
    optimum: Optimum
    fault: str | None
    """Why it may not be used, if it may not."""
    clear: bool = False
    """Whether the search found ARCH effects strong enough to leave one evident peak."""
    polished: bool = False

    @property
    def competes(self) -> bool:
        """Whether it is a true maximum. One among the cusps is, although it may not be used."""
        return self.fault in (None, AMONG_CUSPS)

    def on(self, sample: Sample) -> "Peak":
        """This peak, found on `sample.rounded()`, polished there and made one of `sample` itself."""
        optimum = polish(self).optimum
        optimum = replace(optimum, value=optimum.value - sample.nobs * math.log(sample.scale))
        return replace(self, model=Model(self.model.spec, sample), optimum=optimum, polished=True)


class _Watch:
    """Ends a climb that has no more to tell."""

    def __init__(self, model: Model, known: Sequence[Peak]) -> None:
        self.model, self.known = model, [peak.optimum for peak in known if peak.fault is None]
        self.steps, self.outside, self.faulty, self.reason = 0, 0, 0, ""

    def __call__(self, x: np.ndarray, value: float, promise: float) -> bool:
        self.outside = 0 if self.model.growth[0] < 0 else self.outside + 1
        if self.outside > PATIENCE:
            self.reason = NOT_INVERTIBLE
        # Where the variance collapses there is no maximum, and a climb would use up all its steps.
        self.steps += 1
        if self.steps % _STEPS_A_CHECK == 0 and self.steps > _STEPS_A_CHECK:
            collapsing = _may_be_unsound(self.model, x) and Filter(self.model, x).collapses()
            self.faulty = self.faulty + 1 if collapsing else 0
            if self.faulty >= PATIENCE:
                self.reason = UNBOUNDED
        for optimum in self.known:
            if 0 < (gap := optimum.value - value) < 1:
                # Close to that peak, and as far below it as its curvature implies.
                move = x - optimum.params
                if move.dot(move) < 0.005 and move.dot(optimum.information).dot(move) < min(4 * gap, 1.0):
                    self.reason = KNOWN
        return bool(self.reason)


def ascend(model: Model, x: np.ndarray, held: slice | np.ndarray = slice(0), **options: Any) -> Optimum:
    """`maximise` within the model's limits, with the coordinates in `held` as they are in `x`."""
    lower, upper = model.lower.copy(), model.upper.copy()
    lower[held] = upper[held] = x[held]
    if "limits" not in options:
        options["limits"] = limits.limits_of(model, x)

    def run(start: np.ndarray, passes: int = 200 + 30 * len(x)) -> Optimum:
        return maximise(model.objective, start, lower, upper, max_passes=passes, **options)

    optimum = run(x)
    if lost := [model.own.start + i for i in model.family.lost(optimum.params[model.own])]:
        # The reported parameters must give back the likelihood. Of the points that do, the start may be best.
        start = optimum.params.copy()
        start[lost] = upper[lost] = 0.0
        ends = run(start), run(x, passes=1)
        return max(ends, key=lambda end: end.value)
    return optimum


def climb(
    model: Model, start: np.ndarray, information: np.ndarray | None = None, *, known: Sequence[Peak] = (),
    tolerance: float = TOLERANCE,
) -> Peak:  # fmt: skip
    """The peak above `start`, to within sqrt(2 tolerance) standard errors."""
    tolerance = max(tolerance, 1e-6) if model.kinked else tolerance
    # A start is often another peak. Its last digits depend on the processor, and on a kink so does its score.
    sizes = np.abs(start := np.array(start, dtype=float))
    sizes[model.mean] = 0.0 if _has_cusps(model, start) else 0.25
    start = rounded_start(start, sizes, model.lower, model.upper)
    for invertible in (False, True):
        watch, within = _Watch(model, known), limits.limits_of(model, start, invertible=invertible)
        run = partial(ascend, model, limits=within, abandon=watch, tolerance=tolerance)
        optimum = run(start, information=information)
        if optimum.stalled and model.kinked:
            optimum = _along_kinks(model, optimum, run)
        if optimum.converged or min(limits.invertibility(model, optimum.params), default=1) > 0.01:
            break
    if _among_cusps(model, optimum) and not watch.reason:
        optimum = _off_the_edge(model, optimum, start)
    fault = None if optimum.converged else watch.reason or optimum.status
    if optimum.value > -np.inf and not watch.reason:
        if _among_cusps(model, optimum):
            fault = AMONG_CUSPS
        elif _may_be_unsound(model, optimum.params):
            fault = Filter(model, optimum.params).fault() or fault
    return Peak(model, optimum, fault)


def _has_cusps(model: Model, x: np.ndarray) -> bool:
    """Whether the least move away from a residual of zero may cost much."""
    return model.family.free_power or (model.spec.errors.kinked and x[model.shape.start] < 1)


def _among_cusps(model: Model, optimum: Optimum) -> bool:
    return model.family.free_power and optimum.params[model.power_at] < REGULAR_DELTA


def _off_the_edge(model: Model, optimum: Optimum, start: np.ndarray) -> Optimum:
    """A climb may stop where a residual only just counts as zero, or only just does not.

    Rounding would undo such a peak, so the mean and delta are held: at the cusp's centre, or as they started.
    An in-mean term lets every coordinate move the residual, so all are held, on the edge's better side.
    """
    if model.spec.in_mean:
        sizes, aside = np.abs(Filter(model, optimum.params).own.shocks), ROUNDING * np.eye(len(start))[0]
        if np.abs(sizes - ROUNDING).min() > 0.5 * ROUNDING:
            return optimum
        sides = (ascend(model, optimum.params + move, slice(None)) for move in (aside, -aside))
        return max(sides, key=lambda end: end.value)
    shocks, centre = model.shocks(optimum.params, every_slope=True), optimum.params.copy()
    zeros = shocks[:, np.abs(shocks[0]) < 1.5 * ROUNDING]
    if np.abs(zeros[0]).max(initial=0) < 0.5 * ROUNDING:
        return optimum
    centre[model.mean] -= np.linalg.lstsq(zeros[1:].T, zeros[0], rcond=1e-3)[0]
    held = np.r_[model.mean, model.power_at]
    ends = (ascend(model, x, held, tolerance=1e-6) for x in (centre, start))
    return max((end for end in ends if _among_cusps(model, end)), key=lambda end: end.value)


def _may_be_unsound(model: Model, x: np.ndarray) -> bool:
    """False where `Filter.fault` could find nothing, which saves a pass."""
    spec, spike = model.spec, model.inverted and x[model.shape.start] == model.upper[model.shape.start]
    plain = model.family.power == 2 and not spec.ar_order and spec.constraints != "none"
    return spike or not plain or x[model.own.start] < 1e-4


def _along_kinks(model: Model, optimum: Optimum, run: Callable[..., Optimum]) -> Optimum:
    """A kink in the mean stops every step. With the mean held the rest is smooth, and can still climb."""
    for _ in range(8):
        held = run(optimum.params, model.mean)
        before, optimum = optimum.value, run(held.params)
        if not optimum.stalled:
            break
        if optimum.value - before < 1e-3 and held.converged:
            return replace(optimum, converged=True, status="converged")
    return optimum


def polish(peak: Peak) -> Peak:
    """The peak settled by Newton steps, unless they lead to a point that may not be used."""
    if peak.fault or peak.polished:
        return peak
    model, x = peak.model, peak.optimum.params
    within = limits.limits_of(model, x, invertible=min(limits.invertibility(model, x), default=1) < 0.01)
    kinks = partial(model.shocks, every_slope=True) if model.kinked else None
    task = model.objective, peak.optimum, model.lower, model.upper
    finer = (None if within else finish_without_hessian(*task)) or finish(*task, limits=within, kinks=kinks)
    moved = np.abs(finer.params - x).max() > 1e-3
    if model.family.lost(finer.params[model.own]) or _among_cusps(model, finer):
        return replace(peak, polished=True)
    if moved and Filter(model, finer.params).fault():
        return replace(peak, polished=True)
    return replace(peak, optimum=finer, polished=True)
