import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

from reportgen.stats.seasonality import canova_hansen, equal_seasons, seasonal_strength, seasonality
from reportgen.stats.unit_roots import kpss

NOISE = np.random.default_rng(2).standard_normal(240)
PATTERN = np.tile(2 * np.random.default_rng(3).standard_normal(12), 20)


def clustered(random, n=240):
    h, shocks = 1.0, np.empty(n)
    for t, z in enumerate(random.standard_t(5, n) * 0.6**0.5):
        shocks[t] = h**0.5 * z
        h = 0.05 + 0.1 * shocks[t] ** 2 + 0.85 * h
    return shocks


def airline(shocks):
    year = [1, *[0] * 11]
    return signal.lfilter(np.convolve([1, -0.4], [*year, -0.6]), [*year, -1], shocks) + PATTERN


def test_the_rank_test_is_that_of_scipy():
    tied = (NOISE + PATTERN / 8).round(1)[:235]
    expected, found = stats.kruskal(*(tied[season::12] for season in range(12))), equal_seasons(tied, 12)
    assert (found.statistic, found.p_value) == pytest.approx(tuple(expected))


def test_with_two_seasons_canova_hansen_is_kpss_of_the_alternating_series():
    errors = NOISE - np.tile([NOISE[::2].mean(), NOISE[1::2].mean()], 120)
    expected = kpss(errors * np.tile([1, -1], 120), lags=5).statistic
    assert canova_hansen(NOISE, 2, lags=5).statistic == pytest.approx(expected)


@pytest.mark.parametrize(("period", "published"), [(4, 1.01), (12, 2.75)])
def test_critical_values_are_those_that_canova_and_hansen_simulated(period, published):
    assert canova_hansen(NOISE, period).critical_values["5%"] == pytest.approx(published, abs=0.015)


@given(st.floats(1e-6, 1e6), st.floats(-50, 50))
def test_neither_units_nor_a_fixed_pattern_move_the_statistic(scale, size):
    moved = canova_hansen(scale * (NOISE + size * PATTERN), 12)
    assert moved.statistic == pytest.approx(canova_hansen(NOISE, 12).statistic)


def test_an_exact_pattern_is_fixed_and_as_strong_as_can_be():
    assert canova_hansen(PATTERN, 12).p_value == 1
    assert seasonal_strength(PATTERN + np.arange(240), 12) == pytest.approx(1, abs=1e-3)


def test_size_and_power_under_clustered_heavy_tailed_shocks():
    random = np.random.default_rng(0)
    walks = [seasonality(clustered(random).cumsum(), 12) for _ in range(100)]
    fixed = [canova_hansen(clustered(random) + PATTERN, 12) for _ in range(100)]
    drifting = [seasonality(airline(clustered(random)).cumsum(), 12) for _ in range(40)]
    assert not any(found.order for found in walks)
    assert np.mean([test.rejects for test in fixed]) <= 0.05
    assert np.mean([found.drift.rejects for found in drifting]) >= 0.9
    assert all(found.order for found in drifting)
