import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.bayes import effective_draws
from benchmarks.bayes_calibration import DESIGNS, log_likelihoods, ranks, simulate, uniformity
from reportgen import read_series
from reportgen.locations import EXAMPLES
from reportgen.models import sample_garch
from reportgen.models.bayes import Normal, Priors, filtering, mixture, target, warm_up
from reportgen.stats import mcmc

# By importance sampling with 230,000 effective draws.
EXACT_MEAN = pd.Series({"omega": 0.0354, "alpha1": 0.2427, "beta1": 0.6819, "nu": 6.03})
EXACT_SD = pd.Series({"omega": 0.0143, "alpha1": 0.0691, "beta1": 0.0822, "nu": 1.63})


@pytest.fixture(scope="module")
def returns():
    return read_series(EXAMPLES / "dem_gbp.csv").iloc[:750]


def simulated(nobs, seed=1, **params):
    return simulate(pd.Series(params), nobs, np.random.default_rng(seed))


def assert_exact(draws):
    assert ((draws.mean() - EXACT_MEAN).abs() < 4 * mcmc.summarise(draws).time_series_se).all()
    error_of_sd = mcmc.summarise((draws - draws.mean()) ** 2).time_series_se / (2 * draws.std())
    assert ((draws.std() - EXACT_SD).abs() < 4 * error_of_sd).all()


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_default_call_gives_the_exact_posterior(returns, seed):
    posterior = sample_garch(returns, seed=seed)
    assert list(posterior.draws) == ["omega", "alpha1", "beta1", "nu"]
    assert posterior.draws.groupby("chain").size().tolist() == [5000, 5000]
    assert posterior.priors.omega == Normal(0, 1000)
    assert_exact(posterior.draws)
    assert posterior.passes / effective_draws(posterior) < 3


@pytest.mark.parametrize("factor", [1e-4, 1e-2, 1e2, 1e4])
def test_other_units_give_the_same_posterior(returns, factor):
    draws = sample_garch(returns * factor).draws
    assert_exact(draws.assign(omega=draws.omega / factor**2))


def test_seed_fixes_the_draws_whatever_the_threads(returns):
    one, two = (sample_garch(returns, draws=200, chains=3, workers=workers) for workers in (1, 3))
    pd.testing.assert_frame_equal(one.draws, two.draws, check_exact=True)
    assert not one.draws.equals(sample_garch(returns, draws=200, chains=3, seed=2).draws)


def test_starts_are_more_dispersed_than_the_posterior(returns):
    posterior = sample_garch(returns, draws=100, chains=100)
    assert (posterior.starts.std() > 1.5 * posterior.draws.std()).all()


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize(
    ("nobs", "alpha", "beta", "options"),
    [
        (2000, 0.1, 0.9, {}),
        (2000, 0.1, 0.9, {"stationary": True}),
        (3000, 0.03, 0.969, {"family": "gjr", "presample": "backcast"}),
        (150, 0.1, 0.85, {}),
        (150, 0.1, 0.85, {"family": "gjr", "presample": "sample"}),
        (1000, 0.0, 0.0, {"presample": "backcast"}),
    ],
)
def test_chains_mix_in_hard_cases(nobs, alpha, beta, options, seed):
    y = simulated(nobs, seed, omega=0.02, alpha1=alpha, beta1=beta, nu=6)
    assert mcmc.convergence(sample_garch(y, **options).draws).unmixed == []


def test_short_sample_matches_brute_force_including_the_ridge_at_two_degrees():
    y = simulated(60, 3, omega=0.3, alpha1=0.2, beta1=0.5, nu=5)
    low, high = np.log([1e-3, 1e-3, 1e-3, 1e-3]), np.log([150, 150, 1.3, 800])
    box = np.exp(np.random.default_rng(1).uniform(low, high, (200_000, 4)))
    points = pd.DataFrame(box + np.array([0, 0, 0, 2]), columns=EXACT_MEAN.index)
    log_prior = -(box[:, :3] ** 2).sum(axis=1) / 2000 - 0.01 * box[:, 3] + np.log(box).sum(axis=1)
    weights = np.exp(log_likelihoods(y, points) + log_prior + 60)
    draws = sample_garch(y).draws
    for event in ("nu < 2.2", "nu < 20", "beta1 < 0.3", "alpha1 < 0.5"):
        exact = np.average(points.eval(event), weights=weights)
        assert 0.02 < exact < 0.98
        assert draws.eval(event).mean() == pytest.approx(exact, abs=0.04)


@pytest.mark.parametrize("design", [0, 4])
def test_ranks_of_true_values_are_uniform(design):
    p_values = uniformity(ranks(list(DESIGNS.values())[design], 50))
    assert p_values.min() > 0.01 / len(p_values)


def test_calibration_notices_a_posterior_that_is_too_narrow():
    z = np.random.default_rng(1).standard_normal((50, 100))
    assert uniformity(pd.DataFrame({"x": (0.4 * z[:, 1:] < z[:, :1]).sum(axis=1)})).x < 0.001


@pytest.mark.parametrize("gamma", [0.15, -0.15])
def test_gjr_recovers_either_sign_of_asymmetry(gamma):
    truth = {"omega": 0.05, "alpha1": 0.1 - gamma / 2, "gamma1": gamma, "beta1": 0.85}
    draws = sample_garch(simulated(4000, **truth), family="gjr", dist="normal", draws=1000).draws
    assert list(draws) == list(truth)
    assert ((draws.mean() - pd.Series(truth)).abs() < 3 * draws.std()).all()
    assert (np.sign(draws.gamma1) == np.sign(gamma)).all()


def test_stationary_posterior_is_the_free_one_cut_at_one(returns):
    free, cut = sample_garch(returns), sample_garch(returns, stationary=True)
    assert 0.9 < free.probability_stationary < 0.97
    assert cut.probability_stationary == 1
    gap = cut.params - free.draws[free.persistence < 1].mean()
    assert (gap.abs() < 4 * np.sqrt(2) * mcmc.summarise(cut.draws).time_series_se).all()


def test_priors_are_used_in_the_units_of_the_data(returns):
    priors = Priors(omega=Normal(200, 1), beta=Normal(0.8, 1e-6), nu_min=250, nu_rate=1)
    draws = sample_garch(100 * returns, priors=priors, draws=1000).draws
    assert draws.omega.mean() == pytest.approx(200, abs=0.5)
    assert draws.beta1.std() == pytest.approx(1e-3, rel=0.1)
    assert 250 < draws.nu.min() < draws.nu.mean() < 251.2


@pytest.mark.parametrize("presample", ["zero", "backcast", "sample"])
def test_volatility_band_is_the_quantiles_of_each_draws_path(presample):
    y = pd.Series(simulated(2100, omega=0.05, alpha1=0.1, beta1=0.85), pd.date_range("2000", periods=2100))
    posterior = sample_garch(y, family="gjr", dist="normal", presample=presample, draws=101, chains=1)
    start = (y**2).mean() * (presample != "zero")
    for value in y[::-1] if presample == "backcast" else []:
        start = 0.7 * start + 0.3 * value**2
    omega, alpha, gamma, beta = posterior.draws.to_numpy().T
    paths = [omega + (alpha + gamma / 2 + beta) * start]
    for value in y[:-1]:
        paths.append(omega + (alpha + gamma * (value < 0)) * value**2 + beta * paths[-1])
    band = posterior.volatility(level=0.9)
    assert band.index.equals(y.index)
    np.testing.assert_allclose(band, np.quantile(np.sqrt(paths), [0.05, 0.5, 0.95], axis=1).T)


@settings(max_examples=12)
@given(
    nobs=st.integers(20, 400),
    flaw=st.sampled_from(["outlier", "zeros", "explosive", "one sign"]),
    family=st.sampled_from(["garch", "gjr"]),
    dist=st.sampled_from(["normal", "t"]),
    stationary=st.booleans(),
)
def test_awkward_data_gives_finite_draws_inside_the_support(nobs, flaw, family, dist, stationary):
    y, t = np.random.default_rng(nobs).standard_normal(nobs), np.arange(nobs)
    y *= {"outlier": 1 + 500 * (t == 9), "zeros": t % 20 < 12, "explosive": 1.04**t, "one sign": np.sign(y)}[
        flaw
    ]
    posterior = sample_garch(y, family=family, dist=dist, stationary=stationary, draws=100)
    assert np.isfinite(posterior.draws).all(axis=None)
    assert all(np.isfinite(prior.log_pdf(draws)).all() for prior, draws in posterior.marginals().values())
    assert posterior.probability_stationary == 1 or not stationary


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"family": "igarch"}, "family is one of arch, garch, gjr, egarch"),
        ({"dist": "cauchy"}, "dist is one of normal, t"),
        ({"family": "component", "priors": Priors(beta=Normal(1, 1))}, "uniform priors"),
        ({"draws": 2.5}, "draws must be a whole number"),
        ({"chains": 0}, "chains must be a whole number"),
        ({"priors": {"nu_min": 4}}, "priors must be a Priors"),
        ({"dist": "normal", "priors": Priors(nu_min=4)}, "used only with"),
        ({"y": [1.0, np.nan] * 50}, "NaN|finite|missing"),
        ({"y": [1.0, -2.0] * 50 + [1e20]}, "typical size"),
        ({"y": [1e-90, -2e-90] * 50}, "rescale it"),
        ({"y": np.ones(100)}, "constant"),
        ({"y": [1.0, -1.0]}, "at least 20"),
    ],
)
def test_bad_input_is_named(returns, options, message):
    with pytest.raises(ValueError, match=message):
        sample_garch(**{"y": returns} | options)


def test_warm_up_leaves_each_kernel_its_one_signature(returns):
    warm_up()
    sample_garch(returns, family="gjr", draws=100, priors=Priors(nu_min=3)).volatility()
    kernels = (
        mixture.evaluate,
        target.log_posterior,
        target.parameters,
        filtering._filter,
    )
    assert [len(kernel.signatures) for kernel in kernels] == [1] * len(kernels)


def test_display_names_the_model_and_its_parameters(returns):
    posterior = sample_garch(returns, draws=100)
    for text in (repr(posterior), posterior._repr_html_()):
        assert "GARCH(1,1)-t: 750 observations" in text
        assert "persistence" in text
