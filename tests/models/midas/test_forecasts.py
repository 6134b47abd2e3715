from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.models.midas import (
    Driver,
    MeanEquation,
    RealisedVariance,
    evaluate_garch_midas,
    fit_garch_midas,
)

SPLIT = 2300
MEAN = MeanEquation(mu=0.02, ar=(0.3,), ma=(-0.2,))


@pytest.fixture(scope="module")
def fit(y, monthly, weekly):
    daily = pd.Series(
        np.random.default_rng(5).standard_normal(5000), pd.date_range("1999-01-01", periods=5000)
    )
    drivers = [
        Driver(monthly, delay=1),
        Driver(weekly, lags=8),
        Driver(daily, lags=5, name="daily"),
        RealisedVariance(lags=4),
        RealisedVariance(lags=3, period=10, rolling=True, name="rolling"),
    ]
    return fit_garch_midas(y[:SPLIT], drivers, asymmetric=True, mean=MEAN)


def changed_after(fit, day):
    dated = [driver for driver in fit.drivers if isinstance(driver, Driver)]
    return [replace(d, series=d.series.where(d.series.index <= day, 9.0)) for d in dated]


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(SPLIT - 1, 2550))
def test_nothing_after_an_origin_changes_its_forecast(y, fit, origin):
    expected = fit.forecasts(y, 5)
    other = y.where(y.index <= y.index[origin], 7.0)
    drivers = changed_after(fit, y.index[origin])
    for data in (other, other[: origin + 1]):
        found = fit.forecasts(data, 5, drivers=drivers)
        rows = slice(0, origin - SPLIT + 2)
        np.testing.assert_array_equal(found.variance[rows], expected.variance[rows])
        np.testing.assert_array_equal(found.mean[rows], expected.mean[rows])


def test_one_step_forecasts_are_the_filtered_model(y, monthly):
    fit = fit_garch_midas(y[:SPLIT], [Driver(monthly), RealisedVariance(lags=4)], asymmetric=True, mean=MEAN)
    ahead, applied = fit.forecasts(y, 1, last=len(y) - 2), fit.apply(y)
    later = y.index[SPLIT:]
    np.testing.assert_allclose(ahead.variance[:, 0], applied.variance[later])
    np.testing.assert_allclose(y[later] - ahead.mean[:, 0], applied.residuals[later], atol=1e-12)


@pytest.mark.parametrize(
    ("options", "first_moved"),
    [({}, "2009-03-31"), ({"delay": 2}, "2009-05-29"), ({"interpolated": ["2009-03-01"]}, "2009-04-30")],
)
def test_a_value_enters_the_forecasts_only_when_published(y, monthly, options, first_moved):
    fit = fit_garch_midas(y[:SPLIT], [Driver(monthly, **options)])
    raised = monthly.copy()
    raised["2009-03-01"] += 1
    moved = fit.forecasts(y, 3, drivers=[Driver(raised, **options)]).variance != fit.forecasts(y, 3).variance
    assert y.index[SPLIT - 1 :][moved.any(axis=1)][0] == pd.Timestamp(first_moved)


def test_past_its_end_a_driver_keeps_its_last_values(y, monthly):
    fit = fit_garch_midas(y[:SPLIT], [Driver(monthly[:"2009-01"])])
    far = pd.Series(fit.forecasts(y, 2000).variance[:, -1], index=y.index[SPLIT - 1 :])
    assert np.ptp(far["2009-02":]) < 1e-9 < np.ptp(far)


@pytest.mark.parametrize(("dist", "shape"), [("normal", {}), ("skewt", {"nu": 10, "skew": -0.4})])
def test_forecasts_after_a_fall_are_the_moments_of_simulated_paths(y, monthly, truth, dist, shape):
    fallen = y.copy()
    fallen.iloc[-1] = -6
    fit = evaluate_garch_midas(
        fallen, [Driver(monthly)], truth | shape, asymmetric=True, dist=dist, mean=MEAN
    )
    paths, ahead = fit.paths(10, 200_000, seed=1), fit.forecasts(fallen, 10)
    np.testing.assert_allclose(paths.var(axis=0), ahead.error_variance[0], rtol=0.02)
    np.testing.assert_allclose(paths.mean(axis=0), ahead.mean[0], atol=0.03)
    assert list(fit.forecast(4).columns) == ["mean", "variance", "lower", "upper", "error_variance"]


@pytest.mark.parametrize("window", [slice(0, 2400), slice(100, 2400)])
def test_a_warm_refit_finds_the_cold_optimum_and_no_later_value(y, monthly, window):
    drivers = [Driver(monthly)]
    fit = fit_garch_midas(y[:SPLIT], drivers, asymmetric=True)
    warm = fit.refit(y[window])
    assert warm.loglik == pytest.approx(fit_garch_midas(y[window], drivers, asymmetric=True).loglik, abs=1e-4)
    assert fit.refit(y[window], drivers=changed_after(fit, y.index[2399])).values == warm.values


def test_an_origin_before_the_sample_is_refused(y, fit):
    with pytest.raises(ValueError, match="no origin can be earlier"):
        fit.forecasts(y, 1, first=3)
