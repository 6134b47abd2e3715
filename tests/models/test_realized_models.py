import numpy as np
import pandas as pd
import pytest
from scipy.optimize import approx_fprime

from reportgen.models.har import fit_har
from reportgen.models.realized_garch import _Likelihood, fit_realized_garch

TRUTH = {"omega": 0.05, "alpha1": 0.4, "beta1": 0.55, "xi": -0.15, "delta": 1.0, "eta1": -0.07, "eta2": 0.07}


@pytest.fixture(scope="module")
def simulated():
    omega, alpha, beta, xi, delta, eta1, eta2 = TRUTH.values()
    rows, log_h = [], 0.0
    for z, u in np.random.default_rng(1).standard_normal((2000, 2)):
        log_x = xi + delta * log_h + eta1 * z + eta2 * (z * z - 1) + 0.4 * u
        rows.append((np.exp(log_h / 2) * z, np.exp(log_x)))
        log_h = omega + alpha * log_x + beta * log_h
    frame = pd.DataFrame(rows, pd.bdate_range("2001-01-01", periods=len(rows)))
    return frame[0], frame[1]


@pytest.mark.parametrize(
    ("log", "params", "r_squared", "ahead"),
    [
        (
            False,
            [0.09806100, 0.27325505, 0.41066362, 0.22643481],
            0.54108007,
            [0.69802162, 0.68971087, 0.79551339],
        ),
        (
            True,
            [-0.03145654, 0.35943451, 0.40232569, 0.19088131],
            0.72630773,
            [-0.59119087, -0.66297246, -0.67968780],
        ),
    ],
)
def test_har_matches_arch(shared_data, log, params, r_squared, ahead):
    fit = fit_har(pd.read_csv(shared_data / "outside/sp500_macro.csv").rv.dropna(), log=log)
    assert fit.values == pytest.approx(params, abs=1e-8)
    assert (fit.nobs, fit.r_squared) == pytest.approx((4578, r_squared), abs=1e-8)
    assert list(fit.forecast(22)["mean"][[1, 5, 22]]) == pytest.approx(ahead, abs=1e-8)
    if not log:
        assert list(fit.std_errors) == pytest.approx(
            [0.05744488, 0.12049278, 0.16582675, 0.09443534], abs=1e-8
        )


def test_realised_garch_matches_rugarch(shared_data):
    data = 100 * pd.read_csv(shared_data / "outside/spyreal.csv")[["SPY_OC", "SPY_RK"]]
    fit = fit_realized_garch(data.SPY_OC, data.SPY_RK)
    published = [
        0.07048788,
        0.43272587,
        0.52944741,
        -0.19368788,
        1.02540228,
        -0.06100194,
        0.07437237,
        0.38331711,
    ]
    assert fit.converged
    assert fit.values == pytest.approx(published, abs=5e-5)
    assert fit.loglik == pytest.approx(-2740.317078, abs=1e-5)
    assert fit.returns_loglik == pytest.approx(-1975.720727, abs=1e-3)
    assert fit.forecast().variance[1] == pytest.approx(0.63954466, rel=1e-4)


def test_realised_garch_recovers_its_parameters_with_a_correct_score(simulated):
    fit = fit_realized_garch(*simulated)
    assert ((fit.params - pd.Series(TRUTH | {"lambda": 0.4})).abs() < 3 * fit.std_errors).all()
    model, x = _Likelihood(*simulated), np.array([0.02, 0.3, 0.6, 0.1, 0.9, -0.1, 0.1, 0.5])
    assert model(x, False)[1] == pytest.approx(approx_fprime(x, lambda at: model(at, False)[0]), rel=1e-4)


def test_expected_variances_match_simulation(simulated):
    fit = fit_realized_garch(*simulated)
    squares = (fit.paths(10, 400_000) ** 2).mean(axis=0)
    assert fit.forecasts(fit.data, 10).variance[0] == pytest.approx(squares, rel=0.015)
    har = fit_har(simulated[1], log=True)
    ahead = har.forecasts(har.data, 10, first=21).variance[:-10, -1]
    assert ahead.mean() == pytest.approx(har.data.iloc[31:].mean(), rel=0.04)


@pytest.mark.parametrize("unit", [1e-4, 1 + 1e-12, 1e3])
def test_units_and_rounding_change_nothing(simulated, unit):
    y, x = simulated
    for log in (False, True):
        ratio = fit_har(unit**2 * x, log).forecast(5).variance / fit_har(x, log).forecast(5).variance
        assert list(ratio) == pytest.approx([unit**2] * 5, rel=1e-9, abs=0)
    usual, scaled = fit_realized_garch(y, x), fit_realized_garch(unit * y, unit**2 * x)
    assert scaled.loglik + len(y) * np.log(unit) == pytest.approx(usual.loglik, abs=1e-6)
    assert scaled.forecasts(unit * y, 5).variance / unit**2 == pytest.approx(usual.forecasts(y, 5).variance)


def test_no_forecast_looks_ahead(simulated):
    y, x = simulated
    garch, hars = fit_realized_garch(y[:1500], x), [fit_har(x[:1500], log) for log in (False, True)]
    changed = x * np.where(np.arange(len(x)) > 1600, 9, 1)
    pairs = [[garch.forecasts(y, 5, realized=each).variance for each in (x, changed)]]
    pairs += [[har.forecasts(each, 5).variance for each in (x, changed)] for har in hars]
    for before, after in pairs:
        assert list((before == after).all(axis=1)) == list(np.arange(1499, 2000) <= 1600)


def test_a_har_forecast_of_variance_is_never_negative():
    x = pd.Series(np.random.default_rng(1).exponential(size=300) + np.tile([0.0, 5.0], 150))
    ahead = fit_har(x).forecasts(np.append(x, 500.0), 2)
    assert ahead.mean.min() < 0 < ahead.variance.min()


def test_bad_input_is_named(simulated):
    y, x = simulated
    for call, words in [
        (lambda: fit_har(x[:40]), "at least 52"),
        (lambda: fit_har(y), "cannot be a variance"),
        (lambda: fit_har(x.where(x > 0.2, 0), log=True), "has no logarithm"),
        (lambda: fit_har(x, windows=(5, 5)), "at least 6"),
        (lambda: fit_har(np.arange(100.0)), "so regular a pattern"),
        (lambda: fit_realized_garch(y, x[1:]), "no value for 2001-01-01"),
        (lambda: fit_realized_garch(y, x.to_numpy()[1:]), "each of the 2000 returns"),
        (lambda: fit_realized_garch(y[:100], x).forecasts(y, 1), "give realized"),
    ]:
        with pytest.raises(ValueError, match=words):
            call()
    exact = fit_realized_garch(y, np.exp(y))
    assert not exact.converged
