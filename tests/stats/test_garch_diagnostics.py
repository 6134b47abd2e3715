from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.bayes_diagnostics import POWER, SIZE, Design, p_values, simulate
from reportgen import read_series
from reportgen.locations import EXAMPLES
from reportgen.models import fit_garch
from reportgen.models.distributions import Normal
from reportgen.stats.garch_diagnostics import li_mak, lundbergh_terasvirta, nyblom, sign_bias


@pytest.fixture(scope="module")
def returns():
    return read_series(EXAMPLES / "dem_gbp.csv")


@pytest.fixture(scope="module")
def long_fit():
    return fit_garch(simulate(Design(nobs=40_000, omega=0.2, alpha=0.2, beta=0.6), np.random.default_rng(2)))


def lagged(u, lags):
    return np.column_stack([np.r_[np.zeros(lag), u[:-lag]] for lag in range(1, lags + 1)])


def residuals(y, x):
    return y - x @ np.linalg.lstsq(x, y)[0]


def everything(fit):
    return [li_mak(fit, 5), lundbergh_terasvirta(fit, 5), *sign_bias(fit).values(), *nyblom(fit).values()]


def test_li_mak_is_the_published_statistic_in_a_long_normal_sample(long_fit):
    u = long_fit.standardised.to_numpy() ** 2 - 1
    n, w, x = len(u), lagged(u, 4), np.asarray(long_fit.variance_gradient)[:, 1:]
    r, cross, information = w.T @ u / (u @ u), w.T @ x / n, x.T @ x / (2 * n)
    covariance = np.eye(4) - cross @ np.linalg.solve(information, cross.T) / 4
    assert covariance[0, 0] < 0.6
    test = li_mak(long_fit, 4)
    assert test.statistic == pytest.approx(n * r @ np.linalg.solve(covariance, r), rel=0.05)
    assert test.statistic == pytest.approx(li_mak(long_fit, 4, weighted=False).statistic)
    assert test.p_value == pytest.approx(stats.chi2.sf(test.statistic, 4))


def test_lundbergh_terasvirta_follows_their_robust_procedure(long_fit):
    squares = long_fit.standardised.to_numpy() ** 2
    x = np.asarray(long_fit.variance_gradient)[:, 1:]
    products = (squares - 1)[:, None] * residuals(lagged(squares - 1, 4), np.c_[np.ones(len(x)), x])
    expected = len(x) - np.sum(residuals(np.ones(len(x)), products) ** 2)
    assert lundbergh_terasvirta(long_fit, 4, weighted=False).statistic == pytest.approx(expected, rel=0.01)


def test_the_textbook_form_is_the_papers_regression_and_ours_on_normal_errors(long_fit):
    u = long_fit.standardised.to_numpy() ** 2 - 1
    x = np.asarray(long_fit.variance_gradient)[:, 1:]
    expected = len(u) * (1 - np.sum(residuals(u, np.c_[x, lagged(u, 4)]) ** 2) / (u @ u))
    assert lundbergh_terasvirta(long_fit, 4, textbook=True).statistic == pytest.approx(expected, rel=0.02)
    assert lundbergh_terasvirta(long_fit, 4).statistic == pytest.approx(expected, rel=0.1)


def test_a_normal_fit_to_real_residuals_is_not_rejected_too_often():
    from benchmarks.sizes import clustered, real_residuals

    rng, (_, z, _) = np.random.default_rng(1), list(real_residuals())[1]
    fits = (fit_garch(clustered(rng.choice(z, 2300))) for _ in range(200))
    assert 2 <= sum(lundbergh_terasvirta(fit, 10).rejects for fit in fits) <= 16


def test_a_t_fit_is_tested_on_the_score_of_its_own_likelihood(returns):
    fit = fit_garch(returns, dist="t")
    squares, nu = fit.standardised.to_numpy() ** 2, fit.params.nu
    score = (nu + 1) * squares / (nu - 2 + squares)
    known = np.c_[np.ones(fit.nobs), np.asarray(fit.variance_gradient)[:, 1:4]]
    for test, past in ((li_mak, score), (lundbergh_terasvirta, squares)):
        full = residuals(score, np.c_[known, lagged(past - past.mean(), 5)])
        explained = 1 - np.sum(full**2) / np.sum(residuals(score, known) ** 2)
        assert test(fit, 5).statistic == pytest.approx((fit.nobs - 4) * explained, rel=1e-6)


def test_sign_bias_matches_regressions_in_statsmodels(returns):
    from statsmodels.regression.linear_model import OLS

    fit = fit_garch(returns)
    squares, shock = fit.standardised.to_numpy()[1:] ** 2, fit.residuals.to_numpy()[:-1]
    known = np.c_[np.ones(len(shock)), np.asarray(fit.variance_gradient)[1:, 1:]]
    news = {"sign": shock < 0, "negative_size": (shock < 0) * shock, "positive_size": (shock >= 0) * shock}
    tests = sign_bias(fit)
    for name, column in news.items():
        peer = OLS(squares, np.c_[known, column]).fit()
        assert (tests[name].statistic, tests[name].p_value) == pytest.approx(
            (peer.tvalues[-1], peer.pvalues[-1])
        )
    restricted = OLS(squares, known).fit()
    full = OLS(squares, np.column_stack([known, *news.values()])).fit()
    assert tests["joint"].statistic == pytest.approx(restricted.df_resid * (1 - full.ssr / restricted.ssr))
    assert tests["joint"].df == 3


def test_nyblom_follows_hansens_formulas(returns):
    fit = fit_garch(returns)
    scores = np.asarray(fit.scores)
    sums, outer = scores.cumsum(axis=0), scores.T @ scores
    tests = nyblom(fit)
    assert list(tests) == ["joint", *fit.params.index]
    joint = np.trace(np.linalg.solve(outer, sums.T @ sums)) / fit.nobs
    single = (sums**2).sum(axis=0) / np.diag(outer) / fit.nobs
    np.testing.assert_allclose([test.statistic for test in tests.values()], [joint, *single], rtol=1e-3)
    assert tests["joint"].critical_values["5%"] == pytest.approx(1.24, abs=0.005)


@pytest.mark.parametrize("name", ["normal", "t(5)", "GJR-t(6) with alpha on its bound", "t(6) white noise"])
def test_size_is_near_five_percent(name):
    # 12 rejections of 120 have a probability of 1.7% at the true level, and 15 of 0.1%.
    rejections = (p_values(SIZE[name], 120) < 0.05).sum().drop(["plain_li_mak", "plain_lundbergh"])
    assert rejections.max() < 15
    assert rejections.sum() > 15


@pytest.mark.parametrize(
    ("name", "tests"),
    [
        ("omitted third lag, t(6)", ["li_mak", "lundbergh"]),
        ("omitted asymmetry, t(6)", ["negative_size", "positive_size", "joint"]),
        ("ARCH-t(6), omega doubles halfway", ["nyblom"]),
    ],
)
def test_each_test_has_power_against_its_alternative(name, tests):
    assert (p_values(POWER[name], 30)[tests] < 0.05).mean().min() > 0.5


@pytest.mark.parametrize("factor", [1e-4, 1e4])
def test_units_do_not_matter(returns, factor):
    plain, scaled = (everything(fit_garch(returns * f, dist="t")) for f in (1, factor))
    np.testing.assert_allclose([t.statistic for t in scaled], [t.statistic for t in plain], rtol=1e-3)


@pytest.mark.parametrize("family", ["arch", "gjr", "egarch", "aparch", "tgarch", "igarch", "component"])
@pytest.mark.parametrize("dist", ["ged", "skewt"])
def test_every_family_can_be_tested(returns, family, dist):
    tests = everything(fit_garch(returns.iloc[:600], family=family, dist=dist, arma=(1, 0)))
    assert all(np.isfinite(test.statistic) and 0 <= test.p_value <= 1 for test in tests)


def test_a_parameter_on_its_bound_is_left_out_of_nyblom():
    fit = fit_garch(simulate(Design(alpha=0, gamma=0.25, beta=0.8), np.random.default_rng(1)), family="gjr")
    assert "alpha1" in fit.on_bound
    assert list(nyblom(fit)) == ["joint", "mu", "omega", "gamma1", "beta1"]
    assert nyblom(fit)["joint"].df == 4


def test_a_lag_that_the_model_already_spans_costs_a_degree_of_freedom():
    z = np.random.default_rng(1).standard_normal(300)
    gradient = lagged(z**2 - np.mean(z**2), 1)
    fit = SimpleNamespace(
        distribution=Normal(), params=pd.Series({"alpha1": 0.0}), standardised=z, variance_gradient=gradient
    )
    assert lundbergh_terasvirta(fit, 3).df == 2
    assert lundbergh_terasvirta(fit, 1).p_value == 1


@pytest.mark.parametrize(
    ("lags", "message"), [(0, "whole number"), (2.5, "whole number"), (60, "at least 126")]
)
@pytest.mark.parametrize("test", [li_mak, lundbergh_terasvirta])
def test_bad_lags_are_named(returns, test, lags, message):
    with pytest.raises(ValueError, match=message):
        test(fit_garch(returns.iloc[:100]), lags)
