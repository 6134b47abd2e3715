import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from reportgen.stats.evaluation import detectable_difference, diebold_mariano, mincer_zarnowitz


def test_one_step_diebold_mariano_is_the_paired_t_test():
    a, b = np.random.default_rng(1).chisquare(1, (2, 40))
    found, peer = diebold_mariano(a, b), stats.ttest_rel(a, b)
    assert (found.statistic, found.p_value) == pytest.approx((peer.statistic, peer.pvalue))


def test_several_steps_match_statsmodels_with_the_correction():
    a, b = np.random.default_rng(2).chisquare(1, (2, 80))
    options = {"maxlags": 3, "kernel": "uniform", "use_correction": False}
    peer = sm.OLS(a - b, np.ones(80)).fit(cov_type="HAC", cov_kwds=options).tvalues[0]
    corrected = peer * np.sqrt((80 + 1 - 8 + 12 / 80) / 80)
    assert diebold_mariano(a, b, horizon=4).statistic == pytest.approx(corrected)


def test_equal_losses_and_a_negative_variance_estimate_give_a_p_value():
    a = np.tile([1.0, 3.0], 15)
    assert diebold_mariano(a, a).p_value == 1
    assert 0 <= diebold_mariano(a, np.full(30, 1.9), horizon=2).p_value <= 1
    with pytest.raises(ValueError, match="at least 41"):
        diebold_mariano(a, a, horizon=20)


@pytest.mark.parametrize(("horizon", "n"), [(1, 20), (1, 250), (5, 250)])
def test_diebold_mariano_has_its_size(horizon, n):
    shocks = np.random.default_rng(3).normal(size=(1500, 2, n + horizon - 1))
    errors = np.lib.stride_tricks.sliding_window_view(shocks, horizon, axis=2).sum(axis=3)
    assert 0.03 < np.mean([diebold_mariano(*e**2, horizon=horizon).rejects for e in errors]) < 0.07


def test_diebold_mariano_has_power():
    errors = np.random.default_rng(4).normal(size=(200, 2, 250))
    assert np.mean([diebold_mariano(a**2, (1.25 * b) ** 2).rejects for a, b in errors]) > 0.85


def test_mincer_zarnowitz_matches_statsmodels():
    rng = np.random.default_rng(5)
    f = rng.lognormal(size=200)
    y = 1.2 * f * rng.chisquare(3, 200) / 3
    options = {"maxlags": 4, "use_correction": True}
    peer = sm.OLS(y, sm.add_constant(f)).fit(cov_type="HAC", cov_kwds=options, use_t=True)
    joint, found = peer.f_test((np.eye(2), [0, 1])), mincer_zarnowitz(y, f)
    assert (found.intercept, found.slope) == pytest.approx(tuple(peer.params))
    assert (found.intercept_error, found.slope_error) == pytest.approx(tuple(peer.bse))
    assert found.r_squared == pytest.approx(peer.rsquared)
    assert (found.joint.statistic, found.joint.p_value) == pytest.approx((joint.fvalue, joint.pvalue))
    assert mincer_zarnowitz(y * 1e-12, f * 1e-12).joint.p_value == pytest.approx(found.joint.p_value)


def rejection_rate(n, *, skewed, bias=1.0, runs=1000):
    rng = np.random.default_rng(6)
    f = np.exp(0.4 * rng.normal(size=(runs, n)))
    y = f * rng.chisquare(1, f.shape) if skewed else f + rng.normal(size=f.shape)
    return np.mean([mincer_zarnowitz(bias * a, b).joint.rejects for a, b in zip(y, f, strict=True)])


def test_mincer_zarnowitz_size_and_power():
    assert 0.03 < rejection_rate(250, skewed=False) < 0.08
    assert rejection_rate(250, skewed=True, bias=0.6, runs=200) > 0.95


def test_mincer_zarnowitz_rejects_too_often_against_squared_returns_as_the_chapter_warns():
    assert 0.07 < rejection_rate(250, skewed=True) < 0.15


def test_a_constant_forecast_cannot_be_regressed_on():
    with pytest.raises(ValueError, match="vary"):
        mincer_zarnowitz(np.arange(9), np.ones(9))


def persistent_garch_t(runs, n=252):
    z = np.random.default_rng(1).standard_t(6, (n + 300, runs)) * (4 / 6) ** 0.5
    h = np.ones((n + 301, runs))
    for t in range(n + 300):
        h[t + 1] = 0.008 + (0.065 * z[t] ** 2 + 0.927) * h[t]
    return list(zip((z**2 * h[:-1])[300:].T, h[300:-1].T, strict=True))


def test_the_weighted_regression_is_weighted_least_squares_in_any_unit():
    from statsmodels.api import WLS, add_constant

    ((s, h),) = persistent_garch_t(1)
    ours, model = mincer_zarnowitz(s, h, weighted=True, lags=3), WLS(s, add_constant(h), weights=h**-2)
    robust = model.fit(cov_type="HAC", cov_kwds={"maxlags": 3, "use_correction": True})
    assert [ours.intercept, ours.slope] == pytest.approx(robust.params)
    assert [ours.intercept_error, ours.slope_error] == pytest.approx(robust.bse)
    assert ours.joint.statistic == pytest.approx(model.fit().f_test((np.eye(2), [0, 1])).fvalue)
    assert ours.r_squared == pytest.approx(mincer_zarnowitz(s, h).r_squared)
    assert mincer_zarnowitz(s / 1e8, h / 1e8, weighted=True).joint.p_value == ours.joint.p_value
    with pytest.raises(ValueError, match="positive forecasts"):
        mincer_zarnowitz(s, h - h.mean(), weighted=True)


def test_weights_keep_the_size_down_for_a_true_variance():
    paths = persistent_garch_t(500)
    assert np.mean([mincer_zarnowitz(s, h).joint.rejects for s, h in paths]) > 0.3
    assert np.mean([mincer_zarnowitz(s, h, weighted=True).joint.rejects for s, h in paths]) <= 0.14
    assert np.mean([mincer_zarnowitz(s, 2 * h, weighted=True).joint.rejects for s, h in paths[:50]]) > 0.9


def test_the_detectable_difference_is_found_four_times_in_five():
    noise = np.random.default_rng(1).standard_t(6, (1000, 2, 200))
    gap = np.mean([detectable_difference(a, b) for a, b in noise])
    assert np.mean([diebold_mariano(a + gap, b).rejects for a, b in noise]) == pytest.approx(0.8, abs=0.04)
