import numpy as np
import pandas as pd
import pytest
from statsmodels.regression.linear_model import OLS
from statsmodels.stats import diagnostic

from reportgen.locations import EXAMPLES
from reportgen.stats.residuals import arch_lm, breusch_godfrey, jarque_bera, ljung_box

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")

GHANA = pd.read_csv(EXAMPLES / "ghana_inflation.csv")["inflation"].to_numpy()
CHANGES = np.diff(GHANA)


def test_ghana_figures_are_the_published_ones():
    assert round(jarque_bera(GHANA).statistic, 2) == 931.27
    assert round(ljung_box(CHANGES, 1).statistic, 2) == 130.74
    assert round(ljung_box(CHANGES, 6).statistic, 2) == 225.81


def test_ljung_box_loses_a_degree_of_freedom_for_each_coefficient():
    x = np.random.default_rng(1).standard_normal(200)
    ours, peer = ljung_box(x, 10, fitted=3), diagnostic.acorr_ljungbox(x, [10], model_df=3).iloc[0]
    assert (ours.statistic, ours.p_value, ours.df) == pytest.approx((peer["lb_stat"], peer["lb_pvalue"], 7))
    with pytest.raises(ValueError, match="more lags"):
        ljung_box(x, 3, fitted=3)


def test_robust_ljung_box_keeps_its_size_under_arch_and_has_power():
    z = np.random.default_rng(2).standard_normal((1000, 400))
    e, h = z.copy(), np.ones(400)
    for t in range(1, 1000):
        h = 0.05 + 0.2 * e[t - 1] ** 2 + 0.75 * h
        e[t] *= np.sqrt(h)
    assert np.mean([ljung_box(x, 10).rejects for x in e.T]) > 0.2
    assert 0.02 < np.mean([ljung_box(x, 10, robust=True).rejects for x in e.T]) < 0.08
    assert np.mean([ljung_box(x[1:] + 0.3 * x[:-1], 10, robust=True).rejects for x in e.T]) > 0.9


def test_arch_lm_matches_statsmodels_in_both_forms():
    x = np.random.default_rng(3).standard_t(5, 300)
    lm, f = arch_lm(x, 7), arch_lm(x, 7, form="f")
    peer = tuple(diagnostic.het_arch(x, nlags=7))[:4]
    assert (lm.statistic, lm.p_value, f.statistic, f.p_value) == pytest.approx(peer)


def test_arch_lm_finds_nothing_when_the_squares_never_vary():
    assert arch_lm(np.resize([1.0, -1.0], 50), 3).p_value == 1


def test_breusch_godfrey_matches_statsmodels_in_both_forms():
    design = np.column_stack([np.ones(574), CHANGES[:-1]])
    fit = OLS(CHANGES[1:], design).fit()
    lm, f = (breusch_godfrey(fit.resid, 4, regressors=design, form=form) for form in ("nr2", "f"))
    peer = tuple(diagnostic.acorr_breusch_godfrey(fit, nlags=4))[:4]
    assert (lm.statistic, lm.p_value, f.statistic, f.p_value) == pytest.approx(peer)


def test_an_unknown_form_is_an_error():
    with pytest.raises(ValueError, match="form"):
        arch_lm(CHANGES, 2, form="chi")


def test_breusch_godfrey_keeps_its_size_on_a_strongly_seasonal_model():
    from scipy.signal import lfilter

    from reportgen.models import fit_arima

    rng, ar, rejections = np.random.default_rng(1), np.convolve([1, -0.5], [1, *[0] * 11, -0.9]), 0
    for _ in range(200):
        fit = fit_arima(
            lfilter([1], ar, rng.normal(size=720))[-120:], order=(1, 0, 0), seasonal=(1, 0, 0, 12)
        )
        rejections += breusch_godfrey(fit.standardised, 12, regressors=fit.residual_gradient).rejects
    assert 2 <= rejections <= 17
