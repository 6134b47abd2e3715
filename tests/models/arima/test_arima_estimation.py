import json
import warnings
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from statsmodels.tsa.arima.model import ARIMA

from benchmarks import arima_optima
from reportgen.locations import EXAMPLES
from reportgen.models.arima import (
    ArimaFit,
    ArimaGrid,
    arima_grid,
    evaluate_arima,
    fit_arima,
    least_squares_arima,
    search,
)
from reportgen.stats.residuals import breusch_godfrey, ljung_box

GHANA = pd.read_csv(EXAMPLES / "ghana_inflation.csv", index_col=0, parse_dates=True)["inflation"][:564]
PUBLISHED = {"mu": -0.021918, "ar1": 0.492862, "ar2": 0.096179, "ma1": -0.082511}
RNG = np.random.default_rng(1)
X = pd.DataFrame(RNG.standard_normal((400, 2)) * [1, 50] + [0, 300], columns=["rain", "wages"])
Y = 2 + X @ [0.5, 0.02] + lfilter([1, 0.4], [1, -0.6], RNG.standard_normal(400))


def peer(*arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return ARIMA(*arguments, **options)


@pytest.mark.parametrize(("seasonal", "loglik", "q"), [(None, -1783.887, 82), ((0, 0, 1, 12), -1727.854, 14)])
def test_ghana_exact_likelihood_is_the_reference_one(seasonal, loglik, q):
    start = PUBLISHED | ({"sma1": 0} if seasonal else {})
    fit = fit_arima(GHANA, order=(2, 1, 1), seasonal=seasonal, start=start)
    assert fit_arima(GHANA, order=(2, 1, 1), seasonal=seasonal).loglik > fit.loglik - 1e-6
    assert (round(fit.loglik, 3), fit.nobs, fit.converged) == (loglik, 563, True)
    assert round(ljung_box(fit.residuals, 12).statistic) == q


def test_the_search_finds_a_higher_peak_for_ghana_than_the_reference_one():
    fit = fit_arima(GHANA, order=(2, 1, 1))
    assert (round(fit.loglik, 3), fit.usable) == (-1781.356, True)
    assert peer(np.diff(GHANA), order=(2, 0, 1)).loglike(np.array(fit.values)) == pytest.approx(fit.loglik)


def test_ghana_least_squares_is_the_published_one():
    given, found = (least_squares_arima(GHANA, order=(2, 1, 1), at=at) for at in (PUBLISHED, None))
    assert (round(given.sum_of_squares, 2), given.nobs) == (18595.83, 561)
    assert (round(found.sum_of_squares, 2), found.converged) == (18595.83, True)
    assert found.params.to_dict() == pytest.approx(PUBLISHED, abs=1e-4)


def test_least_squares_approaches_the_exact_fit_with_several_ma_terms():
    y = lfilter(np.convolve([1, 0.5, 0.3], [1, 0, 0, 0, -0.5]), [1, -0.4], RNG.standard_normal(3000))
    options = {"order": (1, 0, 2), "seasonal": (0, 0, 1, 4)}
    exact = fit_arima(y, **options).params[:-1]
    assert least_squares_arima(y, **options).params.to_dict() == pytest.approx(exact.to_dict(), abs=0.003)


def test_the_ghana_grid_finds_the_seasonal_ma_term():
    grid = arima_grid(GHANA, d=1, seasonal=(1, 0, 1, 12))
    assert [grid.best(criterion).spec.seasonal for criterion in ("aic", "bic", "hq")] == [(0, 0, 1, 12)] * 3
    assert len(grid.table()) == 64
    assert arima_optima.nesting_shortfall(grid) < 1e-8


def test_likelihood_residuals_and_errors_match_statsmodels_at_our_estimates():
    fit = fit_arima(Y, order=(1, 0, 1), seasonal=(1, 0, 1, 4), mean_x=X)
    model = peer(Y, exog=X, order=(1, 0, 1), seasonal_order=(1, 0, 1, 4))
    names = ["mu", "mean:rain", "mean:wages", "ar1", "ma1", "sar1", "sma1", "sigma2"]
    for ours, theirs in (("opg", "opg"), ("hessian", "approx"), ("robust", "robust_approx")):
        result = model.filter(fit.params[names].to_numpy(), cov_type=theirs)
        assert fit.errors(ours)[names].to_numpy() == pytest.approx(result.bse.to_numpy(), rel=2e-3)
    assert (fit.loglik, fit.aic, fit.bic, fit.hq) == pytest.approx(
        (result.llf, result.aic, result.bic, result.hqic)
    )
    assert fit.residuals.to_numpy() == pytest.approx(result.resid.to_numpy(), abs=1e-6)


@pytest.mark.parametrize("seed", range(7))
def test_no_fit_is_below_statsmodels_or_a_nested_model(seed):
    case = arima_optima.simulated(seed, longest=400)
    grid = arima_grid(case.y)
    assert arima_optima.nesting_shortfall(grid) < 1e-8
    assert np.nanmin(arima_optima.leads(case, grid)) > -arima_optima.TOLERANCE


@pytest.mark.parametrize(
    ("seed", "p", "q"), [(11, 2, 2), (46, 2, 3), (71, 2, 3), (75, 2, 3), (162, 2, 2), (116, 2, 2)]
)
def test_peaks_where_two_pairs_of_roots_nearly_cancel_are_found(seed, p, q):
    y = arima_optima.simulated(seed).y
    assert fit_arima(y, order=(p, 0, q)).loglik > arima_optima.peer_loglik(y, p, q) - arima_optima.TOLERANCE


def test_rounding_near_a_double_unit_root_makes_no_false_peak():
    y = arima_optima.simulated(59, longest=2000).y
    fits = {factor: fit_arima(factor * y, order=(3, 0, 3)) for factor in (1, 1e-4, 1e4, 3.7)}
    assert len({fit.params["ma1"] for fit in fits.values()}) == 1
    theirs = peer(y, order=(3, 0, 3)).loglike(fits[1].params.to_numpy())
    assert fits[1].loglik == pytest.approx(theirs, abs=0.01)


def test_a_peak_just_inside_the_unit_circle_beats_the_one_on_it():
    y = arima_optima.simulated(104).y
    theirs = {"mu": 0.10002809, "ar1": 0.25742476, "ar2": 0.00993125, "ar3": -0.05659951, "ma1": -0.99840679}
    assert fit_arima(y, order=(3, 0, 1)).loglik >= evaluate_arima(y, theirs, order=(3, 0, 1)).loglik


@pytest.mark.parametrize("factor", [1e-4, 1e4])
def test_the_unit_of_the_data_changes_nothing(factor):
    plain, scaled = (fit_arima(Y * k, order=(2, 0, 1), mean_x=X / k) for k in (1, factor))
    units = factor ** np.array([1, 2, 2, 0, 0, 0, 2])
    assert (scaled.params / units).to_numpy() == pytest.approx(plain.params.to_numpy(), rel=1e-6)
    assert (scaled.std_errors / units).to_numpy() == pytest.approx(plain.std_errors.to_numpy(), rel=1e-4)
    assert scaled.loglik + 400 * np.log(factor) == pytest.approx(plain.loglik)


def test_a_single_fit_equals_its_cell_of_the_grid_on_any_number_of_threads(monkeypatch):
    monkeypatch.setattr(search, "_LONG_ENOUGH_FOR_THREADS", 0)
    one, two = (arima_grid(Y, max_p=2, max_q=2, workers=workers) for workers in (1, 2))
    assert [fit.values for fit in one.fits] == [fit.values for fit in two.fits]
    assert fit_arima(Y, order=(2, 0, 2)).values == one.fits[-1].values


def test_high_orders_and_no_parameters_are_both_fitted():
    assert fit_arima(GHANA, order=(12, 1, 6)).loglik > fit_arima(GHANA, order=(12, 1, 0)).loglik
    walk = fit_arima(GHANA, order=(0, 1, 0), constant=False)
    assert walk.params.to_dict() == pytest.approx({"sigma2": (GHANA.diff() ** 2).mean()})
    assert walk.std_errors["sigma2"] > 0


def test_an_over_differenced_series_is_flagged_and_cannot_be_chosen():
    grid = arima_grid(np.random.default_rng(2).standard_normal(200), d=1, max_p=1, max_q=1)
    assert "ma on the unit circle" in grid.fits[1].status
    assert grid.best().label == "ARIMA(1,1,0)"
    assert ArimaFit.from_dict(grid.fits[1].to_dict(), grid.fits[1].data).on_unit_circle == ("ma",)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    "y", [np.sin(np.arange(120) * np.pi / 6), np.resize([1.0, -1.0], 60), np.eye(1, 60, 30)[0]]
)
def test_a_series_without_randomness_raises_nothing(y):
    grid = arima_grid(y, max_p=3, max_q=2)
    assert np.isfinite(grid.table()["loglik"]).all()
    assert arima_optima.nesting_shortfall(grid) < 1e-4
    assert grid.best().usable


def test_a_failed_fit_cannot_be_chosen():
    small, large = arima_grid(Y, max_p=1, max_q=0).fits
    assert ArimaGrid((small, large)).best() is large
    assert ArimaGrid((small, replace(large, converged=False))).best() is small


def test_a_fit_is_stored_applied_and_refitted():
    fit = fit_arima(Y[:300], order=(1, 1, 1), mean_x=X)
    back = ArimaFit.from_dict(json.loads(json.dumps(fit.to_dict())), Y[:300], mean_x=X)
    assert (back.to_dict(), back.residuals.tolist()) == (fit.to_dict(), fit.residuals.tolist())
    applied, refitted = fit.apply(Y, mean_x=X[["wages", "rain"]]), fit.refit(Y, mean_x=X)
    assert applied.values == fit.values
    assert applied.loglik < refitted.loglik == pytest.approx(fit_arima(Y, order=(1, 1, 1), mean_x=X).loglik)
    with pytest.raises(ValueError, match="not the series that was fitted"):
        ArimaFit.from_dict(fit.to_dict(), 2 * Y[:300], mean_x=X)
    with pytest.raises(FrozenInstanceError):
        fit.loglik = 0
    assert "mean:rain" in fit._repr_html_()


def test_breusch_godfrey_on_arma_residuals_has_its_size_and_power():
    def rejections(ma, count):
        samples = lfilter(ma, [1, -0.6], np.random.default_rng(3).standard_normal((count, 300)))
        fits = [fit_arima(y, order=(1, 0, 1), start={"mu": 0, "ar1": 0.6, "ma1": 0.3}) for y in samples]
        return np.mean(
            [breusch_godfrey(f.standardised, 4, regressors=f.residual_gradient).rejects for f in fits]
        )

    assert 0.02 < rejections([1, 0.3], 300) < 0.085
    assert rejections([1, 0.3, 0, 0, -0.4], 30) > 0.9


@pytest.mark.parametrize(
    ("y", "options", "cause"),
    [
        (np.r_[Y, np.nan], {}, "NaN"),
        (np.r_[Y, np.inf], {}, "infinite"),
        (np.ones(50), {}, "constant"),
        (np.arange(50) / 10, {"order": (1, 1, 0)}, "constant once it is differenced"),
        (Y[:8], {"order": (2, 0, 2)}, "too short"),
        (Y, {"order": (1, 1)}, r"\(p, d, q\)"),
        (Y, {"order": (1.5, 0, 0)}, "whole numbers"),
        (Y, {"seasonal": (1, 0, 0, 1)}, "period"),
        (Y, {"mean_x": X[:10]}, "row for each"),
        (Y, {"mean_x": 2 * Y}, "exactly"),
        (Y, {"order": (1, 0, 0), "start": {"mu": 0}}, "mu, ar1"),
    ],
)
def test_bad_input_names_its_cause(y, options, cause):
    with pytest.raises(ValueError, match=cause):
        fit_arima(y, **options)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"ar1": 1.2}, "not stationary"),
        ({"ma1": -1.5}, "not invertible"),
        ({"sigma2": -1}, "positive"),
        ({"mu": np.nan}, "finite"),
        ({"ar3": 0.1}, "exactly these"),
    ],
)
def test_impossible_parameters_name_their_cause(change, cause):
    with pytest.raises(ValueError, match=cause):
        evaluate_arima(GHANA, PUBLISHED | change, order=(2, 1, 1))
