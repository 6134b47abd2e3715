import dataclasses
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.garch import peer_fit
from reportgen.models.garch import GarchFit, evaluate_garch, fit_garch, simulate_garch

FAMILIES = ["arch", "garch", "gjr", "egarch", "aparch", "tgarch", "igarch", "component"]
GARCH = {"mu": 0.1, "omega": 0.1, "alpha1": 0.1, "beta1": 0.8}
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def regressors(n, size=1.0):
    x = size * np.random.default_rng(7).uniform(-1, 1, (n, 2))
    return {"mean_x": pd.DataFrame({"a": x[:, 0]}), "variance_x": pd.DataFrame({"b": x[:, 1]})}


@pytest.mark.parametrize(
    ("params", "spec"),
    [
        (GARCH | {"gamma1": 0.1, "nu": 7, "skew": -0.2}, {"family": "gjr", "dist": "skewt"}),
        (
            GARCH | {"omega": -0.1, "alpha1": 0.2, "gamma1": -0.1, "nu": 1.4},
            {"family": "egarch", "dist": "ged"},
        ),
        (GARCH | {"gamma1": 0.4, "delta": 1.4}, {"family": "aparch"}),
        (GARCH | {"gamma1": 0.4}, {"family": "tgarch"}),
        (GARCH | {"beta1": 0.9}, {"family": "igarch"}),
        (GARCH | {"omega": 1, "beta1": 0.6, "rho": 0.99, "phi": 0.04}, {"family": "component"}),
        (GARCH | {"in_mean": 0.3, "ar1": 0.3}, {"in_mean": "sd", "arma": (1, 0)}),
        (
            GARCH | {"ar1": 0.5, "ma1": 0.2, "sar1": 0.3, "sma1": -0.6},
            {"arma": (1, 1), "seasonal": (1, 1, 12)},
        ),
        (GARCH | {"mean:a": 0.5, "variance:b": -0.05, "ar1": 0.4}, {"arma": (1, 0), **regressors(8000)}),
    ],
)
def test_simulated_parameters_are_recovered(params, spec):
    y = simulate_garch(params, 8000, seed=3, **spec)["y"]
    fit = fit_garch(y, **spec)
    assert fit.status == "converged"
    assert ((fit.params - pd.Series(params)) / fit.std_errors).abs().max(skipna=False) < 3.5
    assert fit.loglik >= evaluate_garch(y, params, **spec).loglik


@pytest.mark.parametrize(("family", "dist"), [("gjr", "t"), ("garch", "ged"), ("egarch", "normal")])
def test_robust_errors_match_arch(oil, family, dist):
    ours, peer = (
        fit_garch(oil, family=family, dist=dist).std_errors,
        peer_fit(oil, family, 1, 1, dist).std_err,
    )
    assert ours.iloc[2:].to_numpy() == pytest.approx(peer.iloc[2:].to_numpy(), rel=0.04)


def test_errors_across_kinks_match_the_spread_of_estimates():
    params = GARCH | {"omega": -0.2, "alpha1": 0.25, "gamma1": -0.1, "beta1": 0.9, "ar1": 0.3, "nu": 1.2}
    spec = {"family": "egarch", "dist": "ged", "arma": (1, 0)}
    fits = [
        fit_garch(simulate_garch(params, 1500, seed=seed, **spec)["y"], start=params, **spec)
        for seed in range(120)
    ]
    ratios = pd.DataFrame([(fit.params - pd.Series(params)) / fit.std_errors for fit in fits])
    assert all(fit.converged for fit in fits)
    assert ratios.std(skipna=False).between(0.8, 1.3).all()


@settings(max_examples=24)
@given(st.sampled_from(FAMILIES), st.sampled_from(["normal", "t", "ged", "skewt"]), st.floats(-4, 4))
def test_the_units_of_the_data_do_not_matter(dem_gbp, family, dist, exponent):
    factor, y = 10**exponent, dem_gbp.to_numpy()
    spec = {"family": family, "dist": dist, "arma": (1, 0)}
    plain, scaled = (
        fit_garch(y, **spec, **regressors(1974)),
        fit_garch(factor * y, **spec, **regressors(1974, 1 / factor)),
    )
    assert (scaled.status, scaled.on_bound) == (plain.status, plain.on_bound)
    assert scaled.loglik + scaled.nobs * np.log(factor) == pytest.approx(plain.loglik, abs=1e-4)
    assert scaled.variance.to_numpy() == pytest.approx(factor**2 * plain.variance.to_numpy(), rel=1e-3)
    assert scaled.params["mean:a"] == pytest.approx(factor**2 * plain.params["mean:a"], rel=1e-3)
    assert scaled.std_errors["mu"] == pytest.approx(factor * plain.std_errors["mu"], rel=1e-2)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_fit_survives_json_and_refits_to_the_same_peak(dem_gbp, family):
    y, inputs = dem_gbp.reset_index(drop=True), regressors(1974)
    spec = {"family": family, "dist": "t", "arma": (0, 1), "skip": 3, **inputs}
    fit = fit_garch(y[:1900], **spec)
    restored = GarchFit.from_dict(json.loads(json.dumps(fit.to_dict())), y[:1900], **inputs)
    assert (restored.values, restored.on_bound, restored.nobs) == (fit.values, fit.on_bound, 1897)
    assert restored.loglik == pytest.approx(fit.loglik, abs=1e-6)
    assert restored.std_errors.to_numpy() == pytest.approx(fit.std_errors.to_numpy(), rel=1e-3, nan_ok=True)
    assert fit.refit(y[50:], **inputs).loglik == pytest.approx(fit_garch(y[50:], **spec).loglik, abs=1e-3)
    assert fit.apply(y[50:], **inputs).values == fit.values
    with pytest.raises(ValueError, match="not the data"):
        GarchFit.from_dict(fit.to_dict(), y[74:], **inputs)


@pytest.mark.parametrize("family", ["arch", "garch", "gjr", "tgarch"])
def test_the_stationary_constraint_binds_on_inflation(ghana, family):
    spec = {"family": family, "arma": (1, 0)}
    free, held = fit_garch(ghana, **spec), fit_garch(ghana, constraints="stationary", **spec)
    assert free.persistence > 1 > held.persistence > 0.9999
    assert held.status == "converged, with persistence on its bound"
    assert held.loglik < free.loglik
    if family == "garch":
        integrated = fit_garch(ghana, family="igarch", arma=(1, 0))
        assert held.loglik == pytest.approx(integrated.loglik, abs=1e-3)
        assert held.std_errors.to_numpy() == pytest.approx(integrated.std_errors.to_numpy(), rel=0.01)


def test_a_parameter_on_its_bound_is_named_and_may_be_freed(dem_gbp):
    held, free = fit_garch(dem_gbp, p=2), fit_garch(dem_gbp, p=2, constraints="none")
    assert held.on_bound == ("alpha2",)
    assert held.remarks == ["alpha2 is on its bound"]
    assert held.std_errors.dropna().to_numpy() == pytest.approx(
        fit_garch(dem_gbp).std_errors.to_numpy(), rel=1e-4
    )
    assert free.params["alpha2"] < 0
    assert free.loglik > held.loglik + 1


def test_a_regressor_of_either_sign_cannot_push_the_intercept_below_zero():
    rng = np.random.default_rng(1)
    x = rng.standard_t(4, (300, 2))
    y = np.exp(0.6 * x[:, 0]) * rng.standard_normal(300)
    fit = fit_garch(y, variance_x=x)
    assert fit.status == "converged, with the variance's intercept held at zero on one date"
    intercepts = fit.params["omega"] + x @ fit.params[["variance:x1", "variance:x2"]].to_numpy()
    assert 0 < intercepts.min() < 1e-6 * y.var()
    assert fit.params["variance:x1"] > 0


@pytest.mark.parametrize("order", [1, 2])
def test_an_overdifferenced_series_keeps_an_invertible_mean(order):
    fit = fit_garch(np.diff(simulate_garch(GARCH, 300, seed=4)["y"]), arma=(0, order))
    assert fit.converged
    assert 0.95 < np.abs(np.roots([1, *fit.params.filter(regex="^ma")])).max() < 1


def test_a_fit_cannot_be_changed(dem_gbp):
    y = dem_gbp.copy()
    fit = fit_garch(y)
    y.iloc[:] = 0.0
    for part in (fit.params, fit.variance, fit.data):
        part.iloc[:] = 0.0
    assert fit.params["beta1"] > 0
    assert fit.variance.min() > 0
    assert fit.data.equals(dem_gbp)
    with pytest.raises(dataclasses.FrozenInstanceError):
        fit.loglik = 0.0


NOISE = np.random.default_rng(0).standard_normal(200)


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        (np.r_[NOISE, np.nan], {}, "NaN at 200"),
        (np.r_[NOISE, np.inf], {}, "infinite at 200"),
        (np.full(200, 3.0), {}, "constant"),
        (NOISE[:5], {}, "too short"),
        (NOISE[:20], {"seasonal": (2, 0, 12)}, "too short"),
        (NOISE * 1e200, {}, "rescale"),
        (NOISE.reshape(100, 2), {}, "one series"),
        (NOISE, {"family": "hygarch"}, "family is one of"),
        (NOISE, {"dist": "cauchy"}, "dist is one of"),
        (NOISE, {"p": 4}, "from 1 to 3"),
        (NOISE, {"family": "arch", "q": 1}, "no lagged variances"),
        (NOISE, {"o": 1}, "no asymmetry"),
        (NOISE, {"arma": (2, 0), "skip": 1}, "skip must be at least"),
        (NOISE, {"variance_x": np.ones(200)}, "constant"),
        (NOISE, {"mean_x": NOISE[:50]}, "a row for each"),
        (NOISE, {"mean_x": NOISE}, "exactly"),
        (np.arange(200.0), {"arma": (1, 0)}, "exactly"),
        (NOISE, {"start": {"mu": 0.0}}, "check alpha1, beta1, omega"),
    ],
)
def test_bad_input_is_refused_with_its_cause(y, options, message):
    with pytest.raises(ValueError, match=message):
        fit_garch(y, **options)


@pytest.mark.parametrize(
    ("params", "spec", "message"),
    [
        (GARCH | {"omega": -5.0}, {}, "not positive"),
        (GARCH | {"nu": 2.0}, {"dist": "t"}, "nu must exceed 2"),
        (GARCH, {"family": "igarch"}, "sum to 1"),
        (GARCH | {"rho": 1.0, "phi": 0.01}, {"family": "component"}, "rho must"),
        ([0.1, 0.1, 0.1, 0.8], {}, "by name"),
    ],
)
def test_impossible_parameters_are_refused(params, spec, message):
    with pytest.raises(ValueError, match=message):
        evaluate_garch(NOISE, params, **spec)
    with pytest.raises(ValueError, match=message):
        simulate_garch(params, 100, **spec)


def test_an_explosive_simulation_is_an_error():
    with pytest.raises(ValueError, match="explodes"):
        simulate_garch(GARCH | {"alpha1": 1.0}, 5000)
