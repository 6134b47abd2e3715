import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from statsmodels.api import OLS
from statsmodels.tsa.api import VAR, VECM
from statsmodels.tsa.vector_ar.vecm import coint_johansen

from benchmarks.joint_sizes import DESIGNS, errors, inflation_tests, pair_tests
from reportgen.models import fit_garch
from reportgen.stats.joint import cointegration
from reportgen.stats.joint.correlation import correlation_shift, engle_sheppard
from reportgen.stats.joint.hedging import hedged, minimum_variance
from reportgen.stats.joint.spillover import rolling_index, spillovers
from reportgen.stats.joint.var import Var, choose_lags
from reportgen.stats.omitted import omitted_test
from reportgen.stats.uncertainty import inflation_uncertainty


@pytest.fixture(scope="module")
def y():
    """Three correlated series, of which the first follows the second and is tied to it in the long run."""
    rng = np.random.default_rng(1)
    values = np.column_stack([DESIGNS["linked, 1500"](rng), rng.normal(size=1500)])
    return values + np.outer(values[:, 1], [0, 0, 0.5])


def test_the_var_its_lags_and_its_responses_match_statsmodels(y):
    peer, ours = VAR(y).fit(2), Var.fit(y, 2)
    assert ours.coefficients[:6] == pytest.approx(peer.params[1:])
    assert ours.covariance == pytest.approx(peer.sigma_u)
    # A shock to the series that is ordered first is the same under both definitions.
    assert ours.responses(6)[:, :, 0] == pytest.approx(peer.orth_ma_rep(6)[:, :, 0])
    assert choose_lags(y, 6)["aic"] == VAR(y).select_order(6).aic


def test_the_error_correction_model_matches_statsmodels(y):
    levels = np.vstack([np.zeros(3), y.cumsum(axis=0)])
    peer = VECM(levels, k_ar_diff=2, coint_rank=1, deterministic="co").fit()
    found = cointegration.johansen(levels, 2, draws=99)
    assert found.rank == 1
    assert found.vectors[:, 0] / found.vectors[0, 0] == pytest.approx(peer.beta[:, 0])
    ours = Var.fit(y, 2, correction=(peer.beta, levels[:-1]))
    assert ours.loadings == pytest.approx(peer.alpha)
    assert ours.responses(8)[:, :, 0].cumsum(axis=0) == pytest.approx(peer.orth_ma_rep(8)[:, :, 0], rel=0.005)
    assert [ours.adjustment(i).rejects for i in range(2)] == [True, False]
    assert cointegration.trace_statistics(levels, 2) == pytest.approx(coint_johansen(levels, 0, 2).lr1)


def test_the_bootstrap_rebuilds_the_series_from_its_own_residuals(y):
    class Heads:
        def choice(self, _, shape):
            return np.ones(shape)

    levels = y.cumsum(axis=0)
    vectors = cointegration.johansen(levels, 2, draws=9).vectors[:, :1]
    rebuilt = cointegration._rebuilt(levels, 2, vectors, 1, Heads())[0]
    assert np.diff(rebuilt - levels, axis=0)[700:].std(axis=0).max() < 1e-5  # they differ by a drift


@settings(max_examples=10)
@given(st.permutations(range(3)), st.sampled_from([1e-4, 1.0, 1e5]))
def test_order_and_units_change_no_response_band_or_test(y, order, unit):
    first, second = Var.fit(y, 2), Var.fit(y[:, order] * unit, 2)
    for method in (Var.responses, Var.bands):
        assert method(second, 4) / unit == pytest.approx(method(first, 4)[:, order][:, :, order], rel=1e-5)
    assert second.granger(0, 1).statistic == pytest.approx(first.granger(*order[:2]).statistic)


def test_bands_match_the_textbook_errors_on_normal_noise():
    noise = np.random.default_rng(3).multivariate_normal([0, 0], [[1, 0.5], [0.5, 1]], 20_000)
    peer = VAR(noise).fit(1).irf(1).stderr(orth=True)[:, :, 0]
    assert Var.fit(noise, 1).bands(1)[:, :, 0] / 2.0 == pytest.approx(peer, rel=0.25)


def test_the_robust_lm_test_is_wooldridges_procedure(y):
    known, added, target = np.c_[np.ones(1499), y[:-1, 0]], y[:-1, 1:], y[1:, 0]
    products = OLS(target, known).fit().resid[:, None] * OLS(added, known).fit().resid
    expected = 1499 - OLS(np.ones(1499), products).fit().ssr
    assert omitted_test("", target, known, added).statistic == pytest.approx(expected)
    assert omitted_test("", -target, known, added[:, 0]).statistic < -2


def test_engle_sheppard_is_the_wald_test_of_the_pooled_regression(y):
    from scipy.linalg import sqrtm

    z = (y - y.mean(axis=0)) / y.std(axis=0) @ np.linalg.inv(sqrtm(np.corrcoef(y.T)))
    products = pd.DataFrame({pair: z[:, pair[0]] * z[:, pair[1]] for pair in [(0, 1), (0, 2), (1, 2)]})
    rows = pd.concat(
        pd.concat([p.shift(lag) for lag in range(3)], axis=1, keys=range(3)).dropna()
        for _, p in products.items()
    )
    wald = OLS(rows[0], rows.assign(c=1.0)[[1, 2, "c"]]).fit().wald_test(np.eye(3), use_f=False, scalar=True)
    assert engle_sheppard(y, 2).statistic == pytest.approx(wald.statistic, rel=0.002)


def test_the_spillover_table_follows_diebold_and_yilmaz(y):
    peer = VAR(y).fit(2)
    moves = peer.ma_rep(9) @ peer.sigma_u
    theta = (moves**2).sum(axis=0) / np.diag(peer.sigma_u) / np.diag(peer.mse(10)[-1])[:, None]
    shares, found = 100 * theta / theta.sum(axis=1, keepdims=True), spillovers(pd.DataFrame(y), 2, 10)
    assert found.table.to_numpy() == pytest.approx(shares)
    assert found.index == pytest.approx(100 - np.trace(shares) / 3)
    assert found.net.sum() == pytest.approx(0, abs=1e-9)
    rolling = rolling_index(pd.DataFrame(y[:260]), 2, 10, 250)
    assert rolling.iloc[0] == pytest.approx(spillovers(pd.DataFrame(y[:250]), 2, 10).index)


def test_positions_minimise_variance(y):
    h = np.cov(y.T)
    assert -hedged(h, 0, 2)[2] == pytest.approx(np.polyfit(y[:, 2], y[:, 0], 1)[0])
    weights = minimum_variance(np.array([h, 2 * h]))
    assert weights.sum(axis=1) == pytest.approx(1)
    assert np.ptp(h @ weights[1]) < 1e-12  # no asset adds less variance than another


def test_more_volatility_in_an_event_is_not_more_correlation():
    z, inside = errors(np.random.default_rng(1), 2000, 0.5), np.arange(2000) < 200
    calm, wild = (
        correlation_shift(*(z * np.where(inside, factor, 1)[:, None]).T, inside) for factor in (1, 5)
    )
    assert wild.inside == pytest.approx(calm.inside)
    assert not wild.test.rejects


def rejections(name, replications):
    rng = np.random.default_rng(2)
    return pd.DataFrame([pair_tests(DESIGNS[name](rng)) for _ in range(replications)]).sum()


def test_independent_series_show_nothing_beyond_chance():
    counts = rejections("independent, 300", 40).drop("tabulated")
    assert counts.max() <= 6
    assert counts.sum() <= 0.075 * 40 * len(counts)


@pytest.mark.parametrize(
    ("name", "tests"),
    [
        ("linked, 1500", ["Granger", "Johansen", "Engle-Granger", "in variance"]),
        ("DCC, 1500", ["constant correlation"]),
        ("0.5 in the event, 1500", ["event"]),
    ],
)
def test_true_links_are_found(name, tests):
    assert rejections(name, 5)[tests].min() >= 4


def test_each_direction_between_inflation_and_its_uncertainty_is_told_apart():
    rng = np.random.default_rng(1)
    for options, leading in (({"friedman": 1.0}, "Friedman-Ball"), ({"in_mean": 0.8}, "Cukierman-Meltzer")):
        counts = pd.DataFrame([inflation_tests(rng, **options) for _ in range(20)]).sum()
        assert counts[leading] >= 12
        assert counts.drop(leading).iloc[0] <= 5


def test_an_in_mean_term_is_its_own_test():
    y = pd.Series(DESIGNS["independent, 300"](np.random.default_rng(1))[:, 0])
    fit = fit_garch(y, in_mean="sd")
    assert inflation_uncertainty(fit, y).uncertainty_leads.test.p_value == pytest.approx(
        fit.p_values["in_mean"]
    )
