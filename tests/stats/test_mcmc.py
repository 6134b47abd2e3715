import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, signal, stats

from reportgen.stats import mcmc


def frame(values):
    chains, draws, columns = values.shape
    index = pd.MultiIndex.from_product([range(chains), range(draws)], names=["chain", "draw"])
    return pd.DataFrame(values.reshape(-1, columns), index, list("abc")[:columns])


def autoregressive(rho, chains=2, draws=5000, columns=2, seed=1):
    noise = np.random.default_rng(seed).standard_normal((chains, draws, columns))
    return signal.lfilter([np.sqrt(1 - rho**2)], [1, -rho], noise, axis=1)


def test_summaries_of_an_autoregression_match_theory():
    draws = frame(autoregressive(0.6, draws=20_000))
    summary = mcmc.summarise(draws)
    np.testing.assert_allclose(summary.naive_se, 1 / 200, rtol=0.02)
    np.testing.assert_allclose(summary.time_series_se, 2 / 200, rtol=0.06)
    np.testing.assert_allclose(summary[["2.5%", "50%", "97.5%"]], [[-1.96, 0, 1.96]] * 2, atol=0.06)
    np.testing.assert_allclose(mcmc.effective_size(draws), 10_000, rtol=0.1)
    np.testing.assert_allclose(mcmc.autocorrelations(draws, (1, 5)), [[0.6, 0.6**5]] * 2, atol=0.02)


def test_factors_follow_the_formulas_of_gelman_and_rubin():
    m, n = 4, 30
    values = autoregressive(0.8, m, n, 1) + 5
    means, variances = values[..., 0].mean(axis=1), values[..., 0].var(axis=1, ddof=1)
    w, b = variances.mean(), n * means.var(ddof=1)
    v = (n - 1) / n * w + (m + 1) / (m * n) * b
    cross = np.cov(variances, means**2)[0, 1] - 2 * means.mean() * np.cov(variances, means)[0, 1]
    variance = ((n - 1) / n) ** 2 / m * variances.var(ddof=1) + ((m + 1) / (m * n)) ** 2 * 2 / (m - 1) * b**2
    d = 2 * v**2 / (variance + 2 * (m + 1) * (n - 1) / (m * n**2) * n / m * cross)
    f = stats.f.ppf(0.975, m - 1, 2 * w**2 * m / variances.var(ddof=1))
    expected = np.sqrt((d + 3) / (d + 1) * np.array([v / w, (n - 1) / n + f * (m + 1) / (m * n) * b / w]))
    np.testing.assert_allclose(mcmc.gelman_rubin(frame(values)).loc["a"], expected)


def test_multivariate_factor_sees_a_gap_that_no_single_parameter_shows():
    common, own = autoregressive(0, columns=2).transpose(2, 0, 1)
    values = np.stack([common, common + 0.01 * own + np.array([[0], [0.03]])], axis=2)
    assert mcmc.gelman_rubin(frame(values)).upper.max() < 1.02
    within = np.mean([np.cov(chain.T) for chain in values], axis=0)
    largest = linalg.eigvalsh(np.cov(values.mean(axis=1).T), within)[-1]
    assert mcmc.multivariate_gelman_rubin(frame(values)) == pytest.approx(
        np.sqrt(4999 / 5000 + 1.5 * largest)
    )
    assert largest > 3


@pytest.mark.parametrize("flaw", [None, "shifted", "wider", "sticky", "frozen"])
def test_only_the_flawed_parameter_is_unmixed(flaw):
    values = autoregressive(0.3)
    if flaw == "shifted":
        values[0, :, 1] += 0.5
    elif flaw == "wider":
        values[0, :, 1] *= 2
    elif flaw == "sticky":
        values[..., 1] = autoregressive(0.99)[..., 1]
    elif flaw == "frozen":
        values[..., 1] = 1
    assert mcmc.convergence(frame(values)).unmixed == (["b"] if flaw else [])


@given(exponent=st.integers(-20, 20))
def test_checks_do_not_depend_on_the_unit(exponent):
    draws = frame(autoregressive(0.5, draws=100))
    plain, scaled = mcmc.convergence(draws), mcmc.convergence(draws * [10.0**exponent, 1])
    np.testing.assert_allclose(scaled.table, plain.table, rtol=1e-3)
    assert scaled.multivariate == pytest.approx(plain.multivariate)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda draws: draws.loc[[0]], "at least 2 chains"),
        (lambda draws: draws.iloc[1:], "equally long"),
        (lambda draws: draws.reset_index(drop=True), "two levels"),
        (lambda draws: draws * np.nan, "finite"),
    ],
)
def test_bad_draws_are_named(spoil, message):
    with pytest.raises(ValueError, match=message):
        mcmc.convergence(spoil(frame(autoregressive(0, draws=10))))


@pytest.mark.parametrize(("chains", "length"), [(2, 5000), (3, 101), (2, 20)])
@pytest.mark.parametrize("memory", [-0.5, 0.0, 0.9, 0.999])
def test_effective_sizes_and_r_hat_match_arviz(chains, length, memory):
    peer = pytest.importorskip("arviz_stats.base").array_stats
    rng = np.random.default_rng(length)
    values = signal.lfilter([1], [1, -memory], rng.standard_t(4, (chains, length)))
    kept = np.maximum.accumulate(np.arange(length) * (rng.random(length) < 0.7))  # as a sampler repeats draws
    values = values[:, kept] / np.abs(values[:, kept]).max()
    draws = pd.DataFrame({"x": values.ravel()}, pd.MultiIndex.from_product([range(chains), range(length)]))
    for method, cuts in (("bulk", None), ("mean", None), ("tail", (0.05, 0.95))):
        assert mcmc.effective_size(draws, method).x == pytest.approx(
            peer.ess(values, method=method, prob=cuts)
        )
    assert mcmc.rank_r_hat(draws).x == pytest.approx(peer.rhat(values, method="rank"))
