import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.signal import fftconvolve, periodogram

from reportgen.stats.long_memory import local_whittle


def fractional(d, n, rng):
    k = np.arange(1, 4 * n)
    return fftconvolve(rng.standard_t(5, 4 * n), np.r_[1, np.cumprod((k - 1 + d) / k)])[3 * n : 4 * n]


def test_it_minimises_robinsons_objective():
    x = fractional(0.3, 1000, np.random.default_rng(1))
    found = local_whittle(1e6 * x + 5)
    w, power = (each[1 : found.bandwidth + 1] for each in periodogram(x))
    best = minimize_scalar(lambda d: np.log(np.mean(w ** (2 * d) * power)) - 2 * d * np.log(w).mean())
    assert (found.bandwidth, found.d) == (89, pytest.approx(best.x, abs=1e-6))


@pytest.mark.parametrize("d", [0, 0.4])
def test_the_interval_covers_the_truth(d):
    rng = np.random.default_rng(2)
    intervals = np.array([local_whittle(fractional(d, 1000, rng), 0.6).interval for _ in range(300)])
    assert 0.9 < np.mean((intervals[:, 0] < d) & (d < intervals[:, 1])) < 0.99
