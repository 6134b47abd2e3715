import numpy as np
import pandas as pd

from reportgen.stats.stale import stale_stretches
from reportgen.study.faults import find_faults


def test_a_stale_stretch_is_found_whole_and_scattered_zeros_are_not():
    rng = np.random.default_rng(1)
    assert sum(bool(stale_stretches(rng.random(2500) < 0.05)) for _ in range(200)) == 0
    unchanged = rng.random(2500) < np.where(np.arange(2500) < 300, 0.6, 0.02)
    unchanged[1500:1530] = True
    (start, end), second = stale_stretches(unchanged)
    assert start < 10 and abs(end - 300) < 20 and second == (1500, 1530)


def test_clustered_heavy_tailed_prices_are_seldom_suspected_and_never_surely():
    rng, n = np.random.default_rng(2), 2500
    shocks, h = rng.standard_t(4, (n, 200)) / np.sqrt(2), np.ones(200)
    for t in range(n):
        shocks[t] *= np.sqrt(h)
        h = 0.02 + 0.08 * shocks[t] ** 2 + 0.9 * h
    prices = pd.DataFrame(50 * np.exp(shocks.cumsum(axis=0) / 100), pd.bdate_range("2010", periods=n))
    found = [find_faults(prices[column], "daily", "price") for column in prices]
    assert sum(map(bool, found)) <= 4
    assert not any(fault.sure for faults in found for fault in faults)
