"""The search for the highest peak of each model, from the smallest model up."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import groupby, product

import numpy as np

from reportgen.models.arima.problem import LIMIT, Problem
from reportgen.models.arima.spec import ArimaSpec
from reportgen.models.arima.starts import Peak, Regressions
from reportgen.models.inputs import without_last_digits
from reportgen.models.newton import finish
from reportgen.models.optimiser import Optimum, maximise

Sizes = tuple[int, ...]

# Each start is followed only far enough to rank it, and the best is then finished.
_ROUGH, _ROUGH_PASSES = 2e-3, 80
# In a shorter series a pass is over too soon for another thread to gain by it.
_LONG_ENOUGH_FOR_THREADS = 30_000
_MOST_NESTED = 64
# Up to this length more starts are tried: rival peaks are closer in height, and passes are cheap.
_SHORT = 2000


def nested_in(spec: ArimaSpec) -> list[ArimaSpec]:
    """`spec` and every model with fewer terms, the smallest first."""
    every = product(*(range(size + 1) for size in spec.sizes))
    return [_resized(spec, sizes) for sizes in sorted(every, key=lambda s: (s[1], s[3], s[0], s[2]))]


def leading_to(spec: ArimaSpec) -> list[ArimaSpec]:
    """The models that a single fit climbs through: all nested ones or, if they are many, a chain."""
    if np.prod(np.add(spec.sizes, 1)) <= _MOST_NESTED:
        return nested_in(spec)
    steps = range(max(spec.sizes), -1, -1)
    return [_resized(spec, tuple(max(size - step, 0) for size in spec.sizes)) for step in steps]


def _resized(spec: ArimaSpec, sizes: Sizes) -> ArimaSpec:
    p, seasonal_p, q, seasonal_q = sizes
    period = spec.period if seasonal_p or seasonal_q or spec.seasonal_d else 0
    return replace(spec, p=p, q=q, seasonal_p=seasonal_p, seasonal_q=seasonal_q, period=period)


def search(problem: Problem, specs: Sequence[ArimaSpec], *, workers: int = 1) -> list[Optimum]:
    """The optimum of each model. The last must hold all the others."""
    y, x = without_last_digits(problem.y, problem.x)
    problem = replace(problem, y=y, x=x)
    regressions = Regressions(problem, specs[-1])
    peaks: dict[Sizes, Peak] = {}

    def solve(spec: ArimaSpec) -> Peak:
        return Peak(problem, spec, climb(problem, spec, _starts(problem, spec, peaks, regressions)))

    # Models with as many coefficients need none of one another, so the result is the same on any threads.
    waves = groupby(sorted(specs, key=lambda spec: spec.coefficients), key=lambda spec: spec.coefficients)
    with ThreadPoolExecutor(workers) as pool:
        threaded = workers > 1 and len(problem.y) >= _LONG_ENOUGH_FOR_THREADS
        for _, wave in waves:
            found = list(pool.map(solve, wave) if threaded else map(solve, wave))
            peaks.update((peak.spec.sizes, peak) for peak in found)
    return [peaks[spec.sizes].optimum for spec in specs]


def _starts(
    problem: Problem, spec: ArimaSpec, peaks: dict[Sizes, Peak], regressions: Regressions
) -> Iterator[np.ndarray]:
    def without(*terms: int) -> Peak | None:
        return peaks.get(tuple(size - fewer for size, fewer in zip(spec.sizes, terms, strict=True)))

    seasonal = spec.seasonal_p + spec.seasonal_q > 0
    thorough = not seasonal and len(problem.y) <= _SHORT
    parents = [peak for terms in np.eye(4, dtype=int) if (peak := without(*terms))]
    if not parents:
        parents = [peak for sizes, peak in peaks.items() if np.less_equal(sizes, spec.sizes).all()][-1:]
    for parent in parents:
        yield parent.padded(spec)
    if not parents or (spec.q and not seasonal):
        yield regressions.start(spec)
    if smaller := without(1, 0, 1, 0):
        if thorough:
            yield Regressions(problem, spec, long=2 * spec.q).start(spec)
        yield from smaller.with_real_factors()
    if smaller := without(2, 0, 2, 0):
        yield from smaller.with_quadratic_factors(thorough=thorough)
    if smaller := without(0, 1, 0, 1):
        yield from smaller.with_seasonal_factor()


def climb(problem: Problem, spec: ArimaSpec, starts: Iterable[np.ndarray]) -> Optimum:
    """The highest peak reached from any of `starts`. It is never below the likelihood at one of them."""
    objective, kx = problem.objective(spec), len(problem.x)
    upper = np.r_[np.full(kx, np.inf), np.full(spec.coefficients, LIMIT)]

    def rough(start: np.ndarray) -> Optimum:
        return maximise(objective, start, -upper, upper, tolerance=_ROUGH, max_passes=_ROUGH_PASSES)

    def precise(found: Optimum) -> Optimum:
        return maximise(objective, found.params, -upper, upper, information=found.information)

    best = precise(max(map(rough, starts), key=lambda found: found.value))
    if (np.abs(best.params[kx:]) > 0.9999).any() or not best.converged:
        # The score is zero on the MA unit circle by symmetry, whether or not the peak is there. A rival
        # peak may lie well inside, or within a few times 1/n of it.
        limits = (0.97, max(1 - 8 / len(problem.y), 0.8))
        starts = (np.r_[best.params[:kx], best.params[kx:].clip(-limit, limit)] for limit in limits)
        inside = max(map(rough, starts), key=lambda found: found.value)
        if inside.value > best.value:
            best = precise(inside)
    if not best.converged:
        best = maximise(objective, best.params, -upper, upper)
    return finish(objective, best, -upper, upper)
