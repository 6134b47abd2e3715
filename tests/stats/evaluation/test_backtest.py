from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from scipy import stats
from statsmodels.tsa.arima.model import ARIMA

from reportgen.locations import EXAMPLES
from reportgen.models import fit_arima, fit_garch
from reportgen.models.garch import GarchFit
from reportgen.stats.evaluation import backtest, coverage


@pytest.fixture(scope="module")
def y():
    return pd.read_csv(EXAMPLES / "dem_gbp.csv").iloc[:900, -1]


@pytest.fixture(scope="module")
def fit(y):
    return fit_garch(y.iloc[:800], family="gjr", dist="t")


def test_fixed_forecasts_and_tails_match_arch(y, fit):
    found = backtest(fit, y, 10, holdout=100)
    params = fit.params[["mu", "omega", "alpha1", "gamma1", "beta1", "nu"]].to_numpy()
    peer = arch_model(y, o=1, dist="t", rescale=False).fix(params).forecast(horizon=10, start=799)
    assert list(found.origins) == list(range(799, 899))
    np.testing.assert_allclose(found.variance, peer.variance.iloc[:-1], rtol=1e-8)
    mu, nu = params[0], params[-1]
    first = stats.t(nu, mu, np.sqrt(found.variance[0, 0] * (nu - 2) / nu))
    assert found.quantile(0.05)[0] == pytest.approx(first.ppf(0.05))
    assert found.tail_mean(0.05)[0] == pytest.approx(first.expect(ub=first.ppf(0.05), conditional=True))


def test_arima_levels_match_statsmodels(y):
    level = y.cumsum()
    own = fit_arima(level.iloc[:800], order=(1, 1, 1))
    found = backtest(own, level, 6, holdout=100)
    peer = ARIMA(level.iloc[:850].to_numpy(), order=(1, 1, 1), trend="t").filter(own.params.to_numpy())
    np.testing.assert_allclose(found.mean[50], peer.forecast(6), atol=1e-6)


@pytest.mark.parametrize(
    ("options", "start"),
    [({"scheme": "expanding"}, 0), ({"scheme": "rolling"}, 90), ({"scheme": "rolling", "window": 600}, 290)],
)
def test_each_refit_is_the_fit_to_its_window(y, fit, options, start):
    found = backtest(fit, y, 3, holdout=100, every=30, **options)
    assert [count for _, count in found.stretches] == [30, 30, 30, 10]
    fresh = fit_garch(y.iloc[start:890], family="gjr", dist="t")
    np.testing.assert_allclose(found.variance[90], fresh.forecast(3)["variance"], rtol=1e-3)


@pytest.mark.parametrize("family", ["gjr", "egarch", "aparch"])
@pytest.mark.parametrize(
    "options", [{}, {"scheme": "expanding", "every": 7}, {"scheme": "rolling", "every": 7}]
)
def test_no_horizon_depends_on_data_after_its_origin(y, family, options):
    own, changed = fit_garch(y.iloc[:880], family=family, arma=(1, 1)), y.where(y.index < 890, 5 * y)
    plain, disturbed = (backtest(own, each, 4, holdout=20, **options) for each in (y, changed))
    for name in ("mean", "variance"):
        same = (getattr(plain, name) == getattr(disturbed, name)).all(axis=1)
        assert list(same) == [True] * 11 + [False] * 9


def test_a_failed_refit_keeps_the_last_parameters(y, fit, monkeypatch):
    monkeypatch.setattr(GarchFit, "refit", lambda self, y: replace(self, converged=False))
    found = backtest(fit, y, 1, holdout=100, scheme="rolling", every=25)
    assert found.failed == 3
    np.testing.assert_allclose(found.variance, backtest(fit, y, 1, holdout=100).variance)


def test_the_true_model_has_its_coverage(fit):
    simulated = fit.simulate(12_000, seed=2)["y"]
    found = backtest(fit.apply(simulated.iloc[:500]), simulated, 1, holdout=11_500)
    assert not coverage(simulated.iloc[500:] < found.quantile(0.01), 0.01).christoffersen.rejects


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scheme": "sliding"}, "one of"),
        ({"window": 50}, "window has no use"),
        ({"every": 5}, "every has no use"),
    ],
)
def test_an_unused_or_unknown_argument_is_an_error(y, fit, options, message):
    with pytest.raises(ValueError, match=message):
        backtest(fit, y, 1, holdout=100, **options)


@pytest.mark.parametrize("options", [{"family": "aparch"}, {"family": "tgarch", "in_mean": "sd"}])
def test_simulated_forecasts_from_many_origins_are_those_from_each_alone(options):
    y = pd.Series(np.random.default_rng(1).standard_t(6, 900) * np.exp(np.sin(np.arange(900) / 40)))
    fit = fit_garch(y.iloc[:700], **options)
    together = backtest(fit, y, 10, holdout=200)
    for row in (0, 77, 199):
        alone = fit.forecasts(y, 10, first=699 + row, last=699 + row)
        np.testing.assert_allclose(together.variance[row], alone.variance[0], rtol=2e-5)
        np.testing.assert_allclose(together.mean[row], alone.mean[0], rtol=2e-5, atol=1e-6)
