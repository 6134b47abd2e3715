"""Finds the maximum of a model's likelihood: how many starts to try, and which of several peaks to keep."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from reportgen.models.densities import log_density
from reportgen.models.garch import cusps, starts
from reportgen.models.garch.climb import KNOWN, TOLERANCE, Peak, climb
from reportgen.models.garch.filtering import Filter
from reportgen.models.garch.model import Model
from reportgen.models.garch.recursion import LAGS

SHORT_SAMPLE = 2000
"""Up to this length a likelihood often has several peaks, and more starts are tried."""
CLEAR_ARCH = 100.0
"""A gain in log-likelihood over constant variance beyond which the variance equation has one evident peak."""
OUTLIER_SHARE = 0.03
"""A squared standardised residual is an outlier beyond this share of what all should sum to."""
ROUGH_GAIN = 0.02
"""What a rough search may leave unclimbed, in log-likelihood."""
BACKCAST_GAIN = 20.0
"""A peak with an MA root near 1 gains from its start-up values. It must lead by this much to be kept."""
DEGENERATE_GAIN = 1.0
"""The same for a peak at which the model is another family, as FIGARCH is at d = 1."""


def _best(peaks: Sequence[Peak], floor: float) -> Peak:
    """The highest sound peak that reaches `floor`, preferring one that does not rest on the MA backcast.

    Without one, it is the first failure that does, or else the highest. Of peaks that differ by rounding
    alone it is the first, so that the scale of the data cannot decide.
    """
    high = [peak for peak in peaks if peak.optimum.value >= floor - 1e-5 and peak.optimum.value > -np.inf]
    sound = [peak for peak in high or peaks if peak.competes]
    if len(sound) == 1:
        return sound[0]
    if not sound:
        return high[0] if high else max(peaks, key=lambda peak: peak.optimum.value)
    within_reach = max(peak.optimum.value for peak in sound) - BACKCAST_GAIN
    inside = [
        peak for peak in sound if peak.optimum.value > within_reach and _forgets_backcast(peak)
    ] or sound
    top = max(map(_merit, inside))
    return next(peak for peak in inside if _merit(peak) >= top - 1e-4)


def _merit(peak: Peak) -> float:
    return peak.optimum.value - DEGENERATE_GAIN * peak.model.family.degenerate(
        peak.optimum.params[peak.model.own]
    )


def search(
    model: Model, nested: Sequence[Peak] = (), given: Sequence[np.ndarray] = (), *, roughly: bool = False
) -> Peak:
    """The highest sound peak, which is never below any of `nested`, the models that this one holds.

    The `given` starts are tried first. Others follow where the sample is short or the first peak is in doubt.
    `roughly` stops near an evident peak, which is enough for a model that only gives another its start.
    """
    spec, short = model.spec, model.sample.nobs <= SHORT_SAMPLE
    highest = max(nested, key=lambda peak: peak.optimum.value, default=None)
    floor = -np.inf if highest is None else highest.optimum.value
    peaks: list[Peak] = []

    def attempt(
        points: Iterable[np.ndarray], *, distant_mean: bool = False, tolerance: float = TOLERANCE
    ) -> None:
        for x in points:
            peak = climb(model, x, known=peaks, tolerance=tolerance)
            if peak.fault != KNOWN and (not distant_mean or _forgets_backcast(peak)):
                peaks.append(peak)

    def found() -> np.ndarray:
        best = _best(peaks, -np.inf)
        return best.optimum.params if best.competes else starts.usual_start(model)

    # Along the ridges of an ARMA mean or a free power, a climb that promises little may still go far.
    roughly = roughly and not (short or all(spec.arma) or model.family.free_power)
    attempt(given or [starts.usual_start(model)], tolerance=ROUGH_GAIN if roughly else TOLERANCE)
    first = _best(peaks, -np.inf)
    clear = any(peak.clear and peak.model.spec.dist == spec.dist for peak in nested)
    doubtful = bool(first.fault) or not (clear or _evident(first))
    if roughly and doubtful:
        return search(model, nested, given)
    if given and (short or doubtful):
        attempt([starts.usual_start(model)])
    if all(spec.arma) and (short or not given):
        attempt(starts.other_means(model, found()), distant_mean=True)
    if doubtful or (short and not given):
        attempt(starts.other_variances(model, found()))
    if doubtful or short:
        attempt(starts.later_lags(model, found()))
    if min(spec.p, spec.q) > 1:
        attempt(starts.with_common_factor(model, found()))
    if model.family.free_power and (doubtful or short):
        attempt(starts.other_powers(model, found()))
    has_cusps = model.family.free_power and model.lower[model.power_at] < 1
    if has_cusps and spec.constant and not spec.in_mean:  # else no mu makes a residual zero
        with np.errstate(all="ignore"):
            attempt(cusps.promising(model, found()))
    best = _best(peaks, floor)
    if highest and floor > -np.inf and (best.fault or best.optimum.value < floor - 1e-5):
        peaks.append(climb(model, starts.embedded(model, highest.model, highest.optimum.params)))
    return replace(_best(peaks, floor), clear=not doubtful)


def _forgets_backcast(peak: Peak) -> bool:
    """Whether the ordinary MA terms forget their start-up values by the middle of the sample.

    If not, the peak owes its height to those values, and a search from afar should not bring it in.
    """
    model = peak.model
    if not model.spec.arma[1]:
        return True
    first = model.names.index("ma1")
    roots = np.roots([1, *peak.optimum.params[first : first + model.spec.arma[1]]])
    return bool(np.abs(roots).max(initial=0) < 0.01 ** (2 / model.sample.nobs))


def _evident(peak: Peak) -> bool:
    """Whether ARCH effects are strong, and not the work of an outlier, which each peak absorbs in its way."""
    run = Filter(peak.model, peak.optimum.params)
    shocks = run.own.shocks[run.pad :]
    if _gain_over_constant_variance(peak, shocks) < CLEAR_ARCH:
        return False
    squares = shocks**2 * np.exp(-run.log_variance(run.own.state[2, LAGS:]))
    return bool(squares.max() < OUTLIER_SHARE * len(squares))


def _gain_over_constant_variance(peak: Peak, shocks: np.ndarray) -> float:
    """How much the variances raise the likelihood over the best constant one, at the fitted distribution."""
    model, x, n = peak.model, peak.optimum.params, len(shocks)
    if model.family.integrated and not model.family.long_memory:
        return np.inf if x[model.own][1] > 0.02 else 0.0
    shape, rows, log_h = model.reshaped(x[model.shape]), np.empty((3, n)), 0.0
    # The level is searched for, since outliers can put it far from the sample variance.
    for _ in range(8):
        z = shocks * math.exp(-log_h / 2)
        value = log_density(model.spec.errors.kind, shape, z, rows[0], rows[1:]) - n * log_h / 2
        step = -2 * (1 + z.dot(rows[0]) / n)
        if abs(step) < 0.2:
            break
        log_h += min(max(step / 2, -1.0), 1.0) * 1.5
    # One scoring step in the log of the level, whose information is about n / 4 under heavy tails.
    return peak.optimum.value - value + n * math.log(model.sample.scale) - step**2 * n / 8
