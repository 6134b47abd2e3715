import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.models.midas import (
    Driver,
    MeanEquation,
    MidasFit,
    RealisedVariance,
    evaluate_garch_midas,
    fit_garch_midas,
    simulate_garch_midas,
)


def test_simulated_parameters_come_back_with_about_95_percent_coverage(monthly, truth):
    index, drivers = pd.bdate_range("1997-01-01", "2012-12-31"), [Driver(monthly, lags=12)]
    params = pd.Series(truth | {"nu": 7.0})
    estimates, covered = [], []
    for seed in range(150):
        y = simulate_garch_midas(index, drivers, params, asymmetric=True, dist="t", seed=seed)
        fit = fit_garch_midas(y, drivers, asymmetric=True, dist="t")
        estimates.append(fit.params)
        covered.append((fit.params - params).abs() < 1.96 * fit.std_errors)
    np.testing.assert_allclose(pd.DataFrame(estimates).median(), params, rtol=0.1)
    coverage = pd.DataFrame(covered).mean()
    # 150 samples give each rate a standard error of 1.8 points.
    assert coverage.min() > 0.895
    assert 0.93 < coverage.mean() < 0.97


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.integers(-4, 4), st.integers(-8, 9), st.floats(-100, 100))
def test_units_do_not_matter(y, monthly, y_power, x_power, shift):
    a, b = 10.0**y_power, 10.0**x_power
    base = fit_garch_midas(y, [Driver(monthly)])
    scaled = fit_garch_midas(a * y, [Driver(b * (monthly + shift))])
    assert scaled.loglik + scaled.nobs * np.log(a) == pytest.approx(base.loglik, abs=1e-5)
    assert scaled.params["theta"] * b == pytest.approx(base.params["theta"], rel=1e-4)
    assert scaled.std_errors["theta"] * b == pytest.approx(base.std_errors["theta"], rel=1e-3)
    assert scaled.effect().latest.upper == pytest.approx(base.effect().latest.upper, rel=1e-3)
    np.testing.assert_allclose(scaled.variance / a**2, base.variance, rtol=1e-4)


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.integers(0, 10_000), st.sampled_from(["normal", "t", "ged"]))
def test_on_noise_a_larger_model_never_fits_worse(y, monthly, weekly, seed, dist):
    noise = pd.Series(np.random.default_rng(seed).standard_t(6, 700), index=y.index[:700])
    first, second = Driver(monthly), Driver(weekly, lags=26)
    none, one, other, both = (
        fit_garch_midas(noise, drivers, dist=dist).loglik
        for drivers in ([], [first], [second], [first, second])
    )
    assert min(one, other) >= none - 1e-4
    assert both >= max(one, other) - 1e-4


@pytest.mark.parametrize(("returns", "driver"), [("W-FRI", "MS"), ("MS", "QS"), ("MS", "YS"), ("B", "B")])
def test_any_pair_of_frequencies_recovers_theta(truth, returns, driver):
    end = {"B": "1970", "W-FRI": "2020", "MS": "2200"}[returns]
    dates = pd.date_range("1950", end, freq=driver)
    drivers = [Driver(pd.Series(np.random.default_rng(1).standard_normal(len(dates)), index=dates), lags=4)]
    y = simulate_garch_midas(pd.date_range("1956", end, freq=returns), drivers, truth, asymmetric=True)
    fit = fit_garch_midas(y, drivers, asymmetric=True)
    assert fit.nobs == len(y)
    assert abs(fit.params["theta"] - 0.5) < 3 * fit.std_errors["theta"] < 0.5


def test_parameter_names(y, monthly, weekly):
    assert list(fit_garch_midas(y, [Driver(monthly)]).params.index) == [
        "mu",
        "alpha1",
        "beta1",
        "m",
        "theta",
        "w2",
    ]
    fit = fit_garch_midas(y, [Driver(monthly, weights="beta2"), Driver(weekly)], dist="t")
    assert fit.names[4:] == ("theta:monthly", "w1:monthly", "w2:monthly", "theta:weekly", "w2:weekly", "nu")
    assert fit.weights("weekly").sum() == pytest.approx(1)
    with pytest.raises(ValueError, match="name one of"):
        fit.weights()
    unnamed = fit_garch_midas(y, [Driver(monthly.rename(None)), Driver(weekly.rename(None))])
    assert "theta:driver 2" in unnamed.names


def test_a_short_or_broken_driver_shortens_the_sample_and_says_so(y, monthly):
    fit = fit_garch_midas(y, [Driver(monthly["2001":].drop(pd.Timestamp("2008-03-01")))])
    assert fit.variance.index[[0, -1]].tolist() == [pd.Timestamp("2002-01-01"), pd.Timestamp("2008-03-31")]
    assert "only from 2002-01-01" in fit.notices[0]
    assert "only until 2008-03-31" in fit.notices[1]
    assert fit.notices[1] in repr(fit)
    assert fit_garch_midas(y, [Driver(monthly)]).notices == ()


def test_too_many_lags_names_the_most_that_fit(y, monthly):
    short = monthly["2007":"2009"]
    with pytest.raises(ValueError, match="lags=30 is the most"):
        fit_garch_midas(y, [Driver(short, lags=36)])
    assert fit_garch_midas(y, [Driver(short, lags=30)]).periods == 6


def test_bad_input_is_refused(y, monthly, truth):
    driver = Driver(monthly)
    for message, call in {
        "no lag length would fit": lambda: fit_garch_midas(y, [Driver(monthly[:"1997"])]),
        "is constant": lambda: fit_garch_midas(y, [Driver(monthly * 0 + 3)]),
        "collinear": lambda: fit_garch_midas(y, [driver, Driver(2 * monthly.rename("twice"))]),
        "DatetimeIndex": lambda: fit_garch_midas(y.to_numpy(), [driver]),
        "list of Driver": lambda: fit_garch_midas(y, [monthly]),
        "dist is one of": lambda: fit_garch_midas(y, [driver], dist="cauchy"),
        "NaN": lambda: fit_garch_midas(y.shift(), [driver]),
        "a position in within": lambda: fit_garch_midas(y, [driver], within=(0, len(y))),
        "must be named": lambda: evaluate_garch_midas(y, [driver], truth),
        "beta1 = 0.99": lambda: evaluate_garch_midas(y, [driver], truth | {"beta1": 0.99}, asymmetric=True),
        "faster than daily": lambda: fit_garch_midas(y, [RealisedVariance(period="daily")]),
        "every driver covers": lambda: fit_garch_midas(
            y, [Driver(monthly[:"2003"]), Driver(monthly["2005":])]
        ),
    }.items():
        with pytest.raises(ValueError, match=message):
            call()


def test_effects_are_what_a_change_in_the_driver_does(y, monthly):
    fit = fit_garch_midas(y, [Driver(monthly)])
    effect, raised = fit.effect(), monthly.copy()
    raised["2005-03-01"] += effect.sd
    change = fit.apply(y, drivers=[Driver(raised)]).long_run / fit.long_run - 1
    assert change["2005-03-31"] == 0
    assert change["2005-04-01"] == pytest.approx(effect.latest.estimate)
    assert effect.unit.estimate == pytest.approx(np.expm1(fit.params["theta"] * fit.weights()[1]))
    assert np.log1p(effect.average.estimate) == pytest.approx(
        np.log(fit.long_run).resample("MS").first().std()
    )

    theta, w2 = np.random.default_rng(1).multivariate_normal(
        fit.params[["theta", "w2"]], fit.covariance.loc[["theta", "w2"], ["theta", "w2"]] / 1e4, 20_000
    ).T  # fmt: skip
    spread = 100 * np.std(theta * fit.spec.weights[0].at(w2[:, None])[:, 0])
    assert np.log1p(effect.unit.upper) - np.log1p(effect.unit.estimate) == pytest.approx(
        1.96 * spread, rel=0.02
    )


def test_a_fit_comes_back_from_json(y, monthly):
    drivers = [Driver(monthly, delay=1), RealisedVariance(lags=6)]
    fit = fit_garch_midas(y, drivers, dist="t", mean=MeanEquation(ar=(0.1,)), within=(300, 2400))
    back = MidasFit.from_dict(json.loads(json.dumps(fit.to_dict())), y, drivers=drivers[:1])
    assert (back.label, back.within, back.on_bound) == (fit.label, (300, 2400), fit.on_bound)
    assert back.loglik == pytest.approx(fit.loglik, abs=1e-8)
    pd.testing.assert_frame_equal(back.forecast(3), fit.forecast(3))
    with pytest.raises(ValueError, match="the model's own"):
        MidasFit.from_dict(fit.to_dict(), y, drivers=[Driver(monthly)])


def test_a_variance_that_collapses_on_stale_prices_is_no_maximum(y):
    stale = y[:400].where(np.random.default_rng(1).random(400) > 0.8, 0.0)
    assert not fit_garch_midas(stale, [RealisedVariance(lags=3)], dist="t").converged


@pytest.mark.parametrize("seed", [8, 16, 37, 61])
def test_rounding_does_not_choose_among_starts_with_the_same_weights(seed):
    y = pd.Series(np.random.default_rng(seed).standard_t(8, 400))
    drivers = [RealisedVariance(lags=2, period=3, rolling=True)]
    assert np.ptp([fit_garch_midas(y * (1 + k * 1e-12), drivers, dist="t").loglik for k in range(4)]) < 1e-6
