"""One climb to a peak of a model's likelihood, and whether that peak may be used."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from reportgen.models.garch import limits
from reportgen.models.garch.filtering import NOT_INVERTIBLE, Filter
from reportgen.models.garch.model import Model
from reportgen.models.optimiser import Optimum, maximise

PATIENCE = 3
"""The steps in a row that a climb may take where the filter is not invertible and the surface chaotic."""
KNOWN = "it leads to a peak already found"


@dataclass(frozen=True, eq=False)
class Peak:
    model: Model
    optimum: Optimum
    fault: str | None
    """Why it may not be used, if it may not."""
    clear: bool = False
    """Whether the search found ARCH effects strong enough to leave one evident peak."""


class _Watch:
    """Ends a climb that has no more to tell."""

    def __init__(self, model: Model, known: Sequence[Peak]) -> None:
        self.model, self.known = model, [peak.optimum for peak in known if peak.fault is None]
        self.outside, self.reason = 0, ""

    def __call__(self, x: np.ndarray, value: float, promise: float) -> bool:
        self.outside = 0 if self.model.growth[0] < 0 else self.outside + 1
        if self.outside > PATIENCE:
            self.reason = NOT_INVERTIBLE
        for optimum in self.known:
            if 0 < (gap := optimum.value - value) < 1:
                # Close to that peak, and as far below it as its curvature implies.
                move = x - optimum.params
                if move.dot(move) < 0.005 and move.dot(optimum.information).dot(move) < min(4 * gap, 1.0):
                    self.reason = KNOWN
        return bool(self.reason)


def climb(
    model: Model, start: np.ndarray, information: np.ndarray | None = None, *, known: Sequence[Peak] = (),
    tolerance: float = 1e-7,
) -> Peak:  # fmt: skip
    """The peak above `start`, to within sqrt(2 tolerance) standard errors."""
    tolerance = max(tolerance, 1e-6) if model.kinked else tolerance
    for invertible in (False, True):
        watch = _Watch(model, known)
        ascend = partial(
            maximise, model.objective, limits=limits.limits_of(model, start, invertible=invertible),
            abandon=watch, max_passes=200 + 30 * len(start), tolerance=tolerance,
        )  # fmt: skip
        optimum = ascend(start, model.lower, model.upper, information=information)
        if optimum.stalled and model.kinked:
            optimum = _along_kinks(model, optimum, ascend)
        if optimum.converged or min(limits.invertibility(model, optimum.params), default=1) > 0.01:
            break
    fault = None if optimum.converged else watch.reason or optimum.status
    if optimum.value > -np.inf and not watch.reason and _may_be_unsound(model, optimum.params):
        fault = Filter(model, optimum.params).fault() or fault
    if model.family.free_power and optimum.params[model.own.stop - 1] == model.lower[model.own.stop - 1]:
        fault = fault or "delta fell to its lower bound, where the likelihood has a cusp at every observation"
    return Peak(model, optimum, fault)


def _may_be_unsound(model: Model, x: np.ndarray) -> bool:
    """False where `Filter.fault` could find nothing, which saves a pass."""
    spec, spike = model.spec, model.inverted and x[model.shape.start] == model.upper[model.shape.start]
    plain = model.family.power == 2 and not spec.ar_order and spec.constraints != "none"
    return spike or not plain or x[model.own.start] < 1e-4


def _along_kinks(model: Model, optimum: Optimum, ascend: Callable[..., Optimum]) -> Optimum:
    """A kink in the mean stops every step. With the mean held the rest is smooth, and can still climb."""
    for _ in range(8):
        lower, upper = model.lower.copy(), model.upper.copy()
        lower[model.mean] = upper[model.mean] = optimum.params[model.mean]
        held = ascend(optimum.params, lower, upper)
        before, optimum = optimum.value, ascend(held.params, model.lower, model.upper)
        if not optimum.stalled:
            break
        if optimum.value - before < 1e-3 and held.converged:
            return replace(optimum, converged=True, status="converged")
    return optimum


def polish(peak: Peak) -> Peak:
    """A smooth peak, to about a millionth of a standard error."""
    if peak.fault or peak.model.kinked:
        return peak
    finer = climb(peak.model, peak.optimum.params, peak.optimum.information, tolerance=1e-13)
    return peak if finer.fault else finer
