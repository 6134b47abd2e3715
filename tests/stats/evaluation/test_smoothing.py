import numpy as np
import pytest
from statsmodels.tsa.holtwinters import ExponentialSmoothing

from reportgen.stats.evaluation import drift, exponential_smoothing, seasonal_naive
from reportgen.stats.evaluation.smoothing import DAMPING, smoothed


def seasonal(n=200):
    rng = np.random.default_rng(1)
    return 50 + rng.normal(0.2, 0.3, n).cumsum() + np.resize([3, -1, 0, -2], n) + rng.normal(0, 0.5, n)


def test_drift_and_seasonal_naive():
    assert drift([1, 5, 7], 2).tolist() == [[1, 1], [9, 13], [10, 13]]
    assert seasonal_naive([1, 2, 3, 4, 5, 6], 5, season=4)[-1].tolist() == [3, 4, 5, 6, 3]


def test_the_recursion_is_that_of_statsmodels_once_the_start_is_forgotten():
    y = seasonal(600)
    model = ExponentialSmoothing(
        y,
        trend="add",
        damped_trend=True,
        seasonal="add",
        seasonal_periods=4,
        initialization_method="heuristic",
    )
    peer = model.fit(0.5, 0.2, 0.3, DAMPING, optimized=False)
    np.testing.assert_allclose(smoothed(y, np.array([[0.5, 0.1, 0.3]]), 4, 3)[-1, 0], peer.forecast(3))


def test_smoothing_finds_the_season_in_any_unit_and_looks_at_no_later_value():
    y = seasonal()
    found = exponential_smoothing(y, 2, known=150, season=4)
    assert np.std(y[150:] - found[149:-1, 0]) < 0.8 < np.std(y[150:] - y[149:-1]) / 3
    assert exponential_smoothing(1e6 * y, 2, known=150, season=4) == pytest.approx(1e6 * found)
    assert (
        exponential_smoothing(np.r_[y[:160], -y[160:]], 2, known=150, season=4)[:160] == found[:160]
    ).all()
