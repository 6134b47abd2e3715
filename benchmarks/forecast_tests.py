"""How often each forecast test rejects a true hypothesis at 5%: `python -m benchmarks.forecast_tests`."""

from collections.abc import Iterator
from itertools import chain

import numpy as np
import pandas as pd

from reportgen.models.distributions import StudentT
from reportgen.stats.evaluation import (
    coverage,
    diebold_mariano,
    dynamic_quantile,
    mincer_zarnowitz,
    model_confidence_set,
    shortfall_test,
)

RUNS = 2000


def garch_t(
    n: int, nu: float, rng: np.random.Generator, runs: int = RUNS // 2
) -> tuple[np.ndarray, np.ndarray]:
    """Shocks and true variances of a persistent GARCH(1,1)-t, a row for each run."""
    z, h = StudentT((nu,)).sample((n + 500, runs), rng), np.ones((n + 501, runs))
    for t in range(n + 500):
        h[t + 1] = 0.008 + (0.065 * z[t] ** 2 + 0.927) * h[t]
    return (z * np.sqrt(h[:-1]))[500:].T, h[500:-1].T


def variance_and_risk(rng: np.random.Generator) -> Iterator[tuple[str, list[bool]]]:
    """The rows marked "power" are of wrong forecasts."""
    for n, nu in ((60, 6), (252, 6), (252, 4), (1500, 6)):
        paths = list(zip(*garch_t(n, nu, rng), strict=True))
        for weighted in (False, True):
            found = [mincer_zarnowitz(e**2, h, weighted=weighted).joint.rejects for e, h in paths]
            yield f"Mincer-Zarnowitz, GARCH-t({nu}), {n} forecasts, {weighted=}", found
        if nu != 6 or n < 250:
            continue
        found = [mincer_zarnowitz(e**2, 1.3 * h, weighted=True).joint.rejects for e, h in paths]
        yield "  power, weighted, variance 30% too high", found
        for p in (0.01, 0.05):
            at_risk, shortfall = -StudentT((nu,)).ppf(p), abs(StudentT((nu,)).expected_shortfall(p))
            found = [dynamic_quantile(e, at_risk * h**0.5, p).rejects for e, h in paths]
            yield f"dynamic quantile, {n} forecasts, {p:.0%}", found
            found = [dynamic_quantile(e, np.full(n, np.quantile(e, 1 - p)), p).rejects for e, _ in paths]
            yield "  power, a constant value at risk with the right rate", found
            enough = [(e, h**0.5) for e, h in paths if np.sum(e > at_risk * h**0.5) >= 5]
            for factor, case in (
                (1, f"expected shortfall, {n} forecasts, {p:.0%}"),
                (0.85, "  power, 15% too low"),
            ):
                yield (
                    case,
                    [shortfall_test(e, at_risk * s, factor * shortfall * s).rejects for e, s in enough],
                )


def sizes(rng: np.random.Generator) -> Iterator[tuple[str, list[bool]]]:
    for horizon, n in ((1, 20), (1, 250), (5, 50), (5, 250), (22, 231)):
        shocks = rng.normal(size=(RUNS, 2, n + horizon - 1))
        losses = np.lib.stride_tricks.sliding_window_view(shocks, horizon, axis=2).sum(axis=3) ** 2
        found = [diebold_mariano(a, b, horizon=horizon).rejects for a, b in losses]
        yield f"Diebold-Mariano, {n} forecasts, {horizon} ahead", found
    for n in (20, 50, 250):
        frames = [pd.DataFrame(each) for each in rng.normal(size=(RUNS // 2, n, 10))]
        for studentise in (True, False):
            found = [model_confidence_set(f, draws=300, studentise=studentise).min() < 0.05 for f in frames]
            yield f"confidence set, 10 models, {n} forecasts, {studentise=}", found
    for n, returns in ((50, 1), (250, 1), (250, 26)):
        variances = np.exp(0.4 * rng.normal(size=(RUNS, n)))
        found = [
            mincer_zarnowitz(h * rng.chisquare(returns, n) / returns, h).joint.rejects for h in variances
        ]
        yield f"Mincer-Zarnowitz, {n} forecasts, proxy from {returns} returns", found
    for p in (0.01, 0.05):
        results = [coverage(hits, p) for hits in rng.random((RUNS, 250)) < p]
        yield f"Kupiec, 250 forecasts, {p:.0%}", [each.kupiec.rejects for each in results]
        yield f"Christoffersen, 250 forecasts, {p:.0%}", [each.christoffersen.rejects for each in results]


if __name__ == "__main__":
    for case, rejections in chain(
        sizes(np.random.default_rng(1)), variance_and_risk(np.random.default_rng(1))
    ):
        print(f"{np.mean(rejections):6.1%}  {case}")
