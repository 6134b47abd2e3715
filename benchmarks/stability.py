"""How often the tests of the stability chapter reject at 5%: `python -m benchmarks.stability [RUNS]`."""

import sys
from collections.abc import Callable, Iterator

import numpy as np
from scipy.special import fdtr

from reportgen.models.garch import fit_garch, simulate_garch
from reportgen.stats.breaks import variance_breaks
from reportgen.stats.icss import icss
from reportgen.stats.periods import compare_periods, shift_p_value

Process = Callable[[int, int], np.ndarray]


def garch(alpha: float, beta: float, gamma: float = 0.0, nu: float = 6.0) -> Process:
    omega = 1 - alpha - gamma / 2 - beta
    params = {"mu": 0, "omega": omega, "alpha1": alpha, "gamma1": gamma, "beta1": beta, "nu": nu}
    return lambda n, seed: simulate_garch(params, n, seed=seed, family="gjr", dist="t").y.to_numpy()


def with_outliers(process: Process) -> Process:
    """Three values of 12 standard deviations, which the variance does not react to."""

    def draw(n: int, seed: int) -> np.ndarray:
        y = process(n, seed).copy()
        y[np.random.default_rng(seed).choice(n, 3, replace=False)] = 12 * y.std()
        return y

    return draw


def with_break(process: Process, ratio: float) -> Process:
    return lambda n, seed: process(n, seed) * np.where(np.arange(n) < n // 2, 1, ratio**0.5)


PERSISTENT = garch(0.08, 0.91)
BREAKS = {
    "no break: independent t(6)": (garch(0, 0), [100, 1000]),
    "no break: GARCH-t(6), persistence 0.99": (PERSISTENT, [100, 250, 500, 1000, 2500]),
    "no break: GARCH-t(5), persistence 0.998": (garch(0.065, 0.933, nu=5), [500, 2500]),
    "no break: GJR-t(6), persistence 0.985": (garch(0.02, 0.9, 0.13), [1000]),
    "no break: GARCH-t(6), 0.99, outliers": (with_outliers(PERSISTENT), [1000]),
    "variance doubles: independent t(6)": (with_break(garch(0, 0), 2), [1000]),
    "variance quadruples: GARCH-t(6), 0.96": (with_break(garch(0.08, 0.88), 4), [1000]),
    "variance quadruples: GARCH-t(6), 0.99": (with_break(PERSISTENT, 4), [2500]),
}


def break_rates(runs: int) -> Iterator[str]:
    yield "ours  kappa-2  ICSS"
    for case, (process, lengths) in BREAKS.items():
        for n in lengths:
            samples = (process(n, seed) for seed in range(2000, 2000 + runs))
            found = [(variance_breaks(y).positions, icss(y, kappa2=True), icss(y)) for y in samples]
            rates = np.mean([list(map(bool, each)) for each in found], axis=0)
            yield f"{'  '.join(f'{rate:5.1%}' for rate in rates)}  {case}, n = {n}"


# The process, its length, the length of an event that starts in the middle, and the true ratio.
EVENTS = {
    "GARCH-t(6), persistence 0.99": (PERSISTENT, [(1500, 250, 1), (500, 100, 1), (1000, 20, 1)]),
    "GARCH-t(6), 0.99, outliers": (with_outliers(PERSISTENT), [(1000, 150, 1)]),
    "independent t(6)": (garch(0, 0), [(500, 100, 1), (1000, 200, 2)]),
    "GARCH-t(6), 0.96": (garch(0.08, 0.88), [(1500, 250, 4)]),
}


def event_rates(runs: int) -> Iterator[str]:
    yield "ratio periods covered  F test  mean"
    for case, (process, designs) in EVENTS.items():
        for n, length, ratio in designs:
            start, stop, outcomes = n // 2, n // 2 + length, []
            for seed in range(2000, 2000 + runs):
                y = process(n, seed).copy()
                y[start:stop] *= ratio**0.5
                found = compare_periods(y, start, stop)
                plain = abs(fdtr(length, n - length, found.ratio) - 0.5) > 0.475
                shifted = shift_p_value(fit_garch(y, dist="t").standardised[start:stop]) < 0.05
                covered = found.lower < ratio < found.upper
                outcomes.append([found.p_value < 0.05, found.alike.rejects, covered, plain, shifted])
            rates = "  ".join(f"{rate:6.1%}" for rate in np.mean(outcomes, axis=0))
            yield f"{rates}  {case}, {length} of {n} with a ratio of {ratio}"


if __name__ == "__main__":
    for study in (break_rates, event_rates):
        for line in study(int(sys.argv[1]) if sys.argv[1:] else 200):
            print(line, flush=True)
