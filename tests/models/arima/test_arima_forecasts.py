import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.statespace.sarimax import SARIMAX

from reportgen.locations import EXAMPLES
from reportgen.models.arima import arima_grid, evaluate_arima, fit_arima

Y = pd.read_csv(EXAMPLES / "ghana_inflation.csv")["inflation"].to_numpy()
X = np.random.default_rng(1).standard_normal((576, 1)) + 3


@pytest.mark.parametrize(
    ("order", "seasonal"),
    [
        ((2, 0, 1), (0, 0, 0, 0)),
        ((2, 1, 1), (0, 0, 1, 12)),
        ((1, 2, 0), (0, 0, 0, 0)),
        ((1, 1, 1), (1, 1, 0, 12)),
    ],
)
def test_forecasts_match_statsmodels_from_each_origin(order, seasonal):
    fit = fit_arima(Y[:564], order=order, seasonal=seasonal)
    ours = fit.forecasts(Y, 15)
    params = fit.params.reindex(["mu", "ar1", "ar2", "ma1", "sar1", "sma1", "sigma2"]).dropna()
    params["mu"] *= (1 - fit.coefficients["ar"].sum()) * (1 - fit.coefficients["sar"].sum())  # the intercept

    def peer(origin):
        model = SARIMAX(Y[: origin + 1], order=order, seasonal_order=seasonal, trend="c")
        return model.filter(params.to_numpy()).get_forecast(15)

    assert ours.origins.tolist() == list(range(563, 576))
    for row in (0, 12):
        theirs = peer(ours.origins[row])
        assert ours.mean[row] == pytest.approx(theirs.predicted_mean, abs=1e-6)
        assert ours.error_variance[row] == pytest.approx(theirs.var_pred_mean, rel=1e-6)
    bounds = fit.forecast(15, level=0.9)[["lower", "upper"]].to_numpy()
    assert bounds == pytest.approx(peer(563).conf_int(alpha=0.1), abs=1e-5)


def test_a_regressor_takes_its_next_row_and_then_its_mean():
    fit = fit_arima(Y[:564], order=(1, 0, 1), mean_x=X[:564])
    ours = fit.forecasts(Y, 3, first=569, last=569, mean_x=X)
    design = np.column_stack([np.ones(576), X])
    future = np.array([design[570], design[:564].mean(axis=0), design[:564].mean(axis=0)])
    peer = SARIMAX(Y[:570], exog=design[:570], order=(1, 0, 1)).filter(np.array(fit.values))
    assert ours.mean[0] == pytest.approx(peer.forecast(3, exog=future))
    assert fit.forecast(2)["mean"].notna().all()


@pytest.mark.parametrize("origin", [563, 568])
def test_a_forecast_depends_on_no_later_datum(origin):
    fit = fit_arima(Y[:564], order=(2, 1, 1), seasonal=(0, 0, 1, 12), mean_x=X[:564])
    y, x = Y.copy(), X.copy()
    y[origin + 1 :] += 1000
    x[origin + 2 :] -= 1000  # row t is known at t - 1
    before, after = fit.forecasts(Y, 6, mean_x=X), fit.forecasts(y, 6, mean_x=x)
    known = before.origins <= origin
    assert np.array_equal(before.mean[known], after.mean[known])
    assert np.array_equal(before.error_variance, after.error_variance)
    assert (before.mean[~known] != after.mean[~known]).all()


def test_one_step_forecasts_inside_the_sample_leave_the_residuals():
    fit = fit_arima(Y, order=(1, 1, 2))
    ahead = fit.forecasts(Y, 1, first=0, last=574)
    assert Y[1:] - ahead.mean[:, 0] == pytest.approx(fit.residuals.to_numpy())


def test_simulated_paths_have_the_forecast_mean_and_variance():
    fit = evaluate_arima(
        Y, {"mu": 0.1, "ar1": 0.5, "sma1": -0.5, "sigma2": 4}, order=(1, 1, 0), seasonal=(0, 0, 1, 4)
    )
    paths, exact = fit.paths(8, 40_000, seed=2), fit.forecasts(Y, 8)
    assert paths.mean(axis=0) == pytest.approx(exact.mean[0], abs=0.1)
    assert paths.var(axis=0) == pytest.approx(exact.error_variance[0], rel=0.03)
    assert np.array_equal(paths, fit.paths(8, 40_000, seed=2))


def test_misuse_names_its_cause():
    plain, with_x = fit_arima(Y[:100], order=(0, 2, 0)), fit_arima(Y[:100], mean_x=X[:100])
    for call, cause in (
        (lambda: plain.forecasts(Y[1:], 1), "must begin with"),
        (lambda: plain.forecasts(Y, 0), "horizon"),
        (lambda: plain.forecasts(Y, 1, first=0), "first origin"),
        (lambda: plain.forecasts(Y, 1, mean_x=X), "regressors"),
        (lambda: with_x.forecasts(Y, 1), "regressors"),
    ):
        with pytest.raises(ValueError, match=cause):
            call()


@pytest.fixture(scope="module")
def driven():
    """y = 5 x + noise, with three rows of x beyond the sample."""
    rng = np.random.default_rng(3)
    x = pd.Series(rng.normal(size=203), index=pd.date_range("2000-01-01", periods=203, freq="MS"), name="x")
    return (5 * x + 0.1 * rng.normal(size=203))[:200], x


@pytest.mark.parametrize("form", ["dated", "numbered", "array", "later rows", "later array", "at the fit"])
def test_every_future_row_of_a_regressor_is_used(driven, form):
    from statsmodels.tsa.arima.model import ARIMA

    y, x = driven
    if form == "numbered":
        y, x = y.reset_index(drop=True), x.reset_index(drop=True)
    fit = fit_arima(y, order=(1, 0, 0), mean_x=x if form == "at the fit" else x[:200])
    given = {"array": x.to_numpy(), "later rows": x[200:], "later array": list(x[200:]), "at the fit": None}
    peer = ARIMA(y.to_numpy(), x[:200].to_numpy(), order=(1, 0, 0)).filter(fit.values)
    expected, later = peer.forecast(3, exog=x[200:].to_numpy()), given.get(form, x)
    assert fit.forecasts(y, 3, mean_x=later).mean[0] == pytest.approx(expected)
    assert fit.forecast(3, mean_x=later)["mean"].to_numpy() == pytest.approx(expected)
    assert fit.paths(3, 2000, mean_x=later).mean(axis=0) == pytest.approx(expected, abs=0.01)


def test_a_regressor_without_a_row_takes_its_mean_and_earlier_origins_do_not_look_ahead(driven):
    y, x = driven
    fit = fit_arima(y, mean_x=x[:200])
    ahead = fit.forecasts(y, 5, first=198, mean_x=x).mean
    assert ahead[1, 3:] == pytest.approx(y.mean())
    assert ahead[0] == pytest.approx([fit.params["mu"] + fit.params["mean:x"] * x.iloc[199], *[y.mean()] * 4])
    with pytest.raises(ValueError, match="mean_x has 150 rows"):
        fit.forecast(3, mean_x=x.to_numpy()[:150])


def test_the_error_variance_goes_with_the_interval():
    fit = fit_arima(np.random.default_rng(1).normal(size=200).cumsum(), order=(0, 1, 0))
    ahead = fit.forecast(4)
    assert list(ahead["variance"]) == pytest.approx([fit.sigma2] * 4)
    assert list(ahead["error_variance"]) == pytest.approx(fit.sigma2 * np.arange(1, 5))
    assert list(ahead.upper - ahead["mean"]) == pytest.approx(list(1.959964 * ahead.error_variance**0.5))


def test_the_airline_model_is_found_in_a_seasonally_differenced_grid():
    from scipy.signal import lfilter

    ma, unit = (np.convolve([1, a], [1, *[0] * 11, b]) for a, b in ((-0.4, -0.6), (-1, -1)))
    y = lfilter(ma, unit, np.random.default_rng(1).normal(size=300))
    fit = arima_grid(y, max_p=1, max_q=1, d=1, seasonal=(1, 1, 1, 12), constant=False).best()
    assert fit.label == "ARIMA(0,1,1)(0,1,1)[12]"
    model = SARIMAX(y, order=(0, 1, 1), seasonal_order=(0, 1, 1, 12))
    peer = model.fit(disp=False)
    assert fit.values == pytest.approx(peer.params, abs=2e-3)
    assert fit.loglik == pytest.approx(peer.llf, abs=2e-3)
    interval = model.filter(fit.values).get_forecast(30).conf_int()
    assert fit.forecast(30)[["lower", "upper"]].to_numpy() == pytest.approx(interval, abs=1e-3)
