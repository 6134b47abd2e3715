import numpy as np
import pandas as pd
import pytest
from arch import arch_model

from reportgen.models import evaluate_garch, fit_garch, simulate_garch

GJR = {"mu": 0.01, "omega": 0.02, "alpha1": 0.05, "gamma1": 0.12, "beta1": 0.8}
EGARCH = {"mu": 0.01, "omega": -0.35, "alpha1": 0.3, "gamma1": -0.1, "beta1": 0.92}
MODELS = {
    "gjr": (GJR | {"nu": 9.0, "skew": -0.4}, {"dist": "skewt"}),
    "egarch": (EGARCH | {"alpha2": -0.1, "nu": 1.4}, {"p": 2, "dist": "ged"}),
    "tgarch": (GJR | {"omega": 0.05, "alpha1": 0.15, "gamma1": 0.4}, {}),
    "aparch": (GJR | {"alpha1": 0.1, "gamma1": 0.3, "delta": 1.5, "nu": 9.0}, {"dist": "t"}),
    "igarch": ({"mu": 0.0, "omega": 0.01, "alpha1": 0.1, "beta1": 0.9}, {}),
    "component": ({"mu": 0.0, "omega": 0.25, "alpha1": 0.1, "beta1": 0.6, "rho": 0.97, "phi": 0.04}, {}),
    "figarch": ({"mu": 0.0, "omega": 0.013, "phi": 0.25, "d": 0.39, "beta1": 0.47}, {}),
    "arch": ({"mu": 0.0, "omega": 0.08} | {f"alpha{lag}": 0.1 for lag in range(1, 7)}, {"p": 6}),
}
MEAN = {"ar1": 0.4, "ma1": -0.2, "sma1": 0.3}
MEAN_SPEC = {"arma": (1, 1), "seasonal": (0, 1, 4)}
families = pytest.mark.parametrize("family", MODELS)


def after(shock, y):
    return np.append(y.to_numpy(), shock)


@pytest.mark.parametrize("shock", [-2.0, 2.0])
def test_gjr_forecasts_match_arch(dem_gbp, shock):
    y, params = after(shock, dem_gbp), GJR | {"ar1": 0.3, "alpha2": 0.02, "beta2": 0.05, "nu": 7.0}
    ours = evaluate_garch(y, params, family="gjr", p=2, q=2, arma=(1, 0), dist="t").forecasts(
        y, 20, first=1900
    )
    model = arch_model(y, mean="AR", lags=1, p=2, o=1, q=2, dist="t", rescale=False)
    peer = model.forecast([0.007, 0.3, 0.02, 0.05, 0.02, 0.12, 0.8, 0.05, 7.0], horizon=20, start=1900)
    assert ours.mean == pytest.approx(peer.mean.to_numpy(), rel=1e-9)
    assert ours.variance == pytest.approx(peer.residual_variance.to_numpy(), rel=1e-9)
    assert ours.error_variance == pytest.approx(peer.variance.to_numpy(), rel=1e-9)


@pytest.mark.parametrize("shock", [-2.0, 2.0])
def test_egarch_forecasts_match_archs_simulation(dem_gbp, shock):
    y = after(shock, dem_gbp)
    ours = evaluate_garch(y, EGARCH, family="egarch").forecasts(y, 15).variance[0]
    params = [0.01, -0.35 + 0.3 * np.sqrt(2 / np.pi), 0.3, -0.1, 0.92]
    peer = arch_model(y, vol="EGARCH", o=1, rescale=False).forecast(
        params,
        horizon=15,
        method="simulation",
        simulations=50_000,
        rng=np.random.default_rng(1).standard_normal,
    )
    paths = peer.simulations.variances[0]
    assert ours[0] == pytest.approx(paths[0, 0], rel=1e-9)
    assert ours == pytest.approx(paths.mean(axis=0), rel=0.01)
    assert ours[-1] > 1.08 * np.exp(np.log(paths[:, -1]).mean())


@families
@pytest.mark.parametrize("in_mean", [None, "sd"])
def test_forecasts_after_a_fall_are_the_moments_of_simulated_paths(dem_gbp, family, in_mean):
    params, spec = MODELS[family]
    y, params = after(-2.0, dem_gbp), params | MEAN | ({"in_mean": 0.3} if in_mean else {})
    fit = evaluate_garch(y, params, family=family, in_mean=in_mean, **spec, **MEAN_SPEC)
    ahead, paths = fit.forecasts(y, 8), fit.paths(8, 100_000, seed=5)
    assert paths.mean(axis=0) == pytest.approx(ahead.mean[0], abs=0.016)
    if not in_mean:
        assert paths.var(axis=0) == pytest.approx(ahead.error_variance[0], rel=0.035)


def with_regressors(y, family, seed=1):
    params, spec = MODELS[family]
    x = pd.DataFrame(np.random.default_rng(seed).uniform(-1, 1, (len(y), 2)), y.index, ["a", "b"])
    params = params | MEAN | {"mean:a": 0.1, "variance:b": 0.001, "in_mean": 0.1}
    inputs = {"mean_x": x[["a"]], "variance_x": x[["b"]]}
    return evaluate_garch(
        y.iloc[:400], params, family=family, in_mean="variance", **spec, **MEAN_SPEC, **inputs
    ), inputs


@families
def test_one_step_forecasts_are_the_filter(dem_gbp, family):
    fit, inputs = with_regressors(dem_gbp.iloc[:450], family)
    ahead = fit.forecasts(dem_gbp.iloc[:450], 1, first=50, last=398, **inputs)
    assert ahead.variance[:, 0] == pytest.approx(fit.variance.to_numpy()[-349:], rel=1e-10)
    assert ahead.mean[:, 0] == pytest.approx((fit.data - fit.residuals).to_numpy()[-349:], abs=1e-10)


@families
def test_no_later_datum_changes_a_forecast(dem_gbp, family):
    y = dem_gbp.iloc[:420]
    fit, inputs = with_regressors(y, family)
    before = fit.forecasts(y, 4, last=405, **inputs)
    changed = {name: x.mask(np.arange(420)[:, None] > 406, 50.0) for name, x in inputs.items()}
    later = fit.forecasts(y.mask(np.arange(420) > 405, -9.0), 4, **changed)
    assert np.array_equal(later.mean[:7], before.mean)
    assert np.array_equal(later.variance[:7], before.variance)
    assert later.variance[7, 0] > 2 * before.variance[6, 0]


def test_the_next_row_of_a_regressor_is_used_when_given(dem_gbp):
    fit, inputs = with_regressors(dem_gbp.iloc[:420], "gjr")
    expected = fit.forecasts(dem_gbp.iloc[:420], 2, last=399, **inputs)
    tables = {name: x.iloc[:401] for name, x in inputs.items()}
    for given in (tables, {name: x.to_numpy() for name, x in tables.items()}):
        assert fit.forecasts(fit.data, 2, **given).mean == pytest.approx(expected.mean)
    unknown = inputs["mean_x"]["a"].iloc[:400].mean() - inputs["mean_x"]["a"].iloc[400]
    assert fit.forecast(1)["mean"].iloc[0] == pytest.approx(expected.mean[0, 0] + 0.1 * unknown, abs=3e-4)


def test_every_row_after_the_data_is_used(dem_gbp):
    x = pd.Series(np.random.default_rng(1).uniform(0, 1, 403), dem_gbp.index[:403], name="x")
    params = {"mu": 0.1, "mean:x": 5.0, "omega": 0.1, "alpha1": 0.1, "beta1": 0.5, "variance:x": 0.2}
    y = dem_gbp.iloc[:400] + 5 * x.iloc[:400]
    fit, ahead = evaluate_garch(y, params, mean_x=x, variance_x=x), np.r_[x.iloc[400:], x.iloc[:400].mean()]
    for given in (x, x.to_numpy(), x.iloc[400:].to_numpy()):
        table = fit.forecast(4, mean_x=given, variance_x=given)
        h = table["variance"].to_numpy()
        assert table["mean"].to_numpy() == pytest.approx(0.1 + 5 * ahead)
        assert h[1:] == pytest.approx(0.1 + 0.2 * ahead[1:] + 0.6 * h[:-1])
        assert ((table["lower"] + table["upper"]) / 2).to_numpy() == pytest.approx(0.1 + 5 * ahead, abs=0.05)
    earlier = fit.forecasts(y, 3, first=398, mean_x=x, variance_x=x).mean[0]
    assert earlier == pytest.approx(0.1 + 5 * np.array([x.iloc[399], ahead[-1], ahead[-1]]))


@pytest.mark.parametrize(("dist", "shape"), [("t", {"nu": 2.7}), ("ged", {"nu": 1.01})])
def test_egarch_with_heavy_tails_forecasts_the_geometric_mean(dem_gbp, dist, shape):
    params = EGARCH | {"omega": -0.9, "alpha1": 1.1} | shape
    fit = evaluate_garch(dem_gbp, params, family="egarch", dist=dist)
    ahead, (paths, variances) = fit.forecasts(dem_gbp, 10), fit._outlook().paths(10, 40_000, 1)
    assert fit.variance_measure == ahead.measure == "geometric_mean"
    assert ahead.variance[0] == pytest.approx(np.exp(np.log(variances).mean(axis=0)), rel=0.04)
    quartiles = np.diff(np.quantile(paths, [0.25, 0.75], axis=0), axis=0)[0]
    assert quartiles == pytest.approx(2 * fit.distribution.ppf(0.75) * np.sqrt(ahead.variance[0]), rel=0.15)
    assert fit.long_run_variance is None
    assert (
        evaluate_garch(dem_gbp, EGARCH | {"nu": 1.2}, family="egarch", dist="ged").variance_measure == "mean"
    )


def test_the_half_life_interval_follows_from_the_error_of_the_persistence(dem_gbp, ghana):
    fit = fit_garch(dem_gbp)
    error = np.sqrt(fit.covariance.loc[["alpha1", "beta1"], ["alpha1", "beta1"]].sum().sum())
    assert fit.persistence_error() == pytest.approx(error, rel=1e-6)
    ends = np.log(0.5) / np.log(fit.persistence + 0.67449 * error * np.array([-1, 1]))
    assert fit.half_life_interval(0.5) == pytest.approx(ends, rel=1e-4)
    slow = fit_garch(ghana, family="egarch", p=2, arma=(2, 1))
    lower, upper = slow.half_life_interval()
    assert lower < slow.half_life < upper == np.inf
    assert fit_garch(dem_gbp, family="igarch").half_life_interval() is None


@pytest.mark.parametrize("family", ["aparch", "tgarch", "gjr"])
def test_forecasts_from_many_origins_are_those_from_each(dem_gbp, family):
    params, spec = MODELS[family]
    fit = evaluate_garch(dem_gbp[:400], params | {"in_mean": 0.2}, family=family, in_mean="sd", **spec)
    many, few = (fit.forecasts(dem_gbp[:600], 6, last=last) for last in (None, 410))
    assert many.variance[:12] == pytest.approx(few.variance, rel=1e-4)
    assert many.mean[:12] == pytest.approx(few.mean, rel=1e-4)


def test_an_extreme_regressor_cannot_make_a_forecast_negative(dem_gbp):
    fit, inputs = with_regressors(dem_gbp.iloc[:420], "gjr")
    inputs["variance_x"] = inputs["variance_x"].mask(np.arange(420)[:, None] >= 400, -1e6)
    assert fit.forecasts(dem_gbp.iloc[:420], 3, **inputs).variance.min() > 0.019


@pytest.mark.parametrize("family", ["gjr", "egarch", "tgarch", "aparch", "component", "arch"])
def test_the_long_run_variance_is_that_of_a_long_simulation(dem_gbp, family):
    params, spec = MODELS[family]
    fit = evaluate_garch(dem_gbp, params, family=family, **spec)
    simulated = simulate_garch(params, 400_000, seed=2, family=family, **spec)
    assert simulated["y"].var() == pytest.approx(fit.long_run_variance, rel=0.03)
    assert fit.forecasts(dem_gbp, 400).variance[0, -1] == pytest.approx(fit.long_run_variance, rel=0.03)


def test_persistence_and_half_life_follow_each_familys_formula(dem_gbp):
    fits = {f: evaluate_garch(dem_gbp, params, family=f, **spec) for f, (params, spec) in MODELS.items()}
    expected = {"egarch": 0.92, "tgarch": 0.8 + 0.15 * np.sqrt(2 / np.pi), "component": 0.97}
    for family, persistence in expected.items():
        assert fits[family].persistence == pytest.approx(persistence)
        assert fits[family].half_life == pytest.approx(np.log(0.5) / np.log(persistence))
    assert evaluate_garch(dem_gbp, GJR, family="gjr").persistence == pytest.approx(0.91)
    assert fits["gjr"].persistence > 0.91  # a left skew gives falls more than half of the variance
    assert (fits["igarch"].persistence, fits["igarch"].half_life, fits["igarch"].long_run_variance) == (
        1,
        None,
        None,
    )


def test_news_impact(dem_gbp):
    gjr, egarch = evaluate_garch(dem_gbp, GJR, family="gjr"), evaluate_garch(dem_gbp, EGARCH, family="egarch")
    h = (gjr.residuals**2).mean()
    assert gjr.news_impact([-2, 0, 2]) == pytest.approx(0.02 + 0.8 * h + np.array([0.68, 0, 0.2]))
    expected = np.exp(-0.35 + np.array([0.4, 0, 0.2]) / np.sqrt(h)) * h**0.92
    assert egarch.news_impact([-1, 0, 1]) == pytest.approx(expected)


def test_intervals_come_from_the_fitted_distribution(dem_gbp):
    fit = fit_garch(dem_gbp, dist="skewt")
    table = fit.forecast(3, level=0.9)
    first = table.loc[1]
    bounds = first["mean"] + np.sqrt(first["variance"]) * fit.distribution.ppf([0.05, 0.95])
    assert [first["lower"], first["upper"]] == pytest.approx(bounds)
    outcomes = fit.paths(3, 40_000, seed=9)[:, 2]
    assert pd.Series(outcomes).between(*table.loc[3, ["lower", "upper"]]).mean() == pytest.approx(
        0.9, abs=0.01
    )
    assert table.equals(fit.forecast(3, level=0.9))


def test_forecasts_refuse_other_data(dem_gbp):
    fit, inputs = with_regressors(dem_gbp.iloc[:420], "gjr")
    y = dem_gbp.iloc[:420]
    for data, given, message in [
        (y + 1, inputs, "must begin with the data"),
        (y, {}, "give mean_x"),
        (y, inputs | {"mean_x": inputs["variance_x"]}, "columns of mean_x"),
        (y, inputs | {"mean_x": 2 * inputs["mean_x"]}, "must begin with the regressors"),
    ]:
        with pytest.raises(ValueError, match=message):
            fit.forecasts(data, 1, **given)


@pytest.mark.parametrize(("dist", "shape"), [("normal", {}), ("t", {"nu": 5.0}), ("ged", {"nu": 1.3})])
def test_aparch_persistence_matches_integration(dem_gbp, dist, shape):
    fit = evaluate_garch(dem_gbp, GJR | {"delta": 1.5} | shape, family="aparch", dist=dist)
    news = fit.distribution.expect(lambda z: (np.abs(z) - 0.12 * z) ** 1.5)
    assert fit.persistence == pytest.approx(0.8 + 0.05 * news, rel=1e-9)
