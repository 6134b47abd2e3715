import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, signal, stats

from benchmarks.joint import with_garch
from reportgen import read_series
from reportgen.locations import EXAMPLES
from reportgen.models import fit_garch
from reportgen.models.dcc import evaluate_dcc, fit_dcc, simulate_dcc
from reportgen.models.dcc.likelihood import Likelihood, targets_of

TRUTH = {"a": 0.05, "b": 0.9, "nu": 7.0}


@pytest.fixture(scope="module")
def returns():
    return with_garch(simulate_dcc(TRUTH, 0.4 + 0.6 * np.eye(3), 3000))


def plain_recursion(z, a, b, g):
    s, falls = np.cov(z.T), np.minimum(z, 0)
    q, last = s, np.zeros(z.shape[1])
    for row in z:
        fall = np.minimum(last, 0)
        q = (
            (1 - a - b) * s
            - g * falls.T @ falls / len(z)
            + a * np.outer(last, last)
            + g * np.outer(fall, fall)
            + b * q
        )
        yield q / np.sqrt(np.outer(q.diagonal(), q.diagonal()))
        last = row


@pytest.fixture
def oil(shared_data):
    prices = [read_series(EXAMPLES / "wti_daily.csv"), read_series(shared_data / "outside/brent_daily.csv")]
    return 100 * np.log(pd.concat(prices, axis=1, join="inner", keys=["WTI", "Brent"])).diff().dropna()


def test_wti_and_brent_match_rmgarch(oil):
    fit = fit_dcc(oil)
    assert fit.nobs == 7904
    assert list(fit.params) == pytest.approx([0.02224497, 0.93113300], abs=1e-5)
    assert fit.correlation.mean() == pytest.approx(0.592, abs=5e-4)
    assert fit.correlation.iloc[-1] == pytest.approx(0.63634706, abs=1e-4)


def test_on_margins_that_start_as_rmgarchs_do_the_likelihood_is_the_reference(oil):
    """Ours start a step earlier, from h[0] = mean(e^2), which lowers the log-likelihood by 0.05."""

    def filtered(p, y):
        e = y - p[0]
        h = signal.lfilter([1], [1, -p[3]], np.r_[np.mean(e**2), p[1] + p[2] * e[:-1] ** 2])
        return e / np.sqrt(h), np.log(h).sum() / 2

    def loss(p, y):
        z, logs = filtered(p, y)
        return z @ z / 2 + logs

    margins = []
    for y in oil.to_numpy().T:
        best = optimize.minimize(loss, fit_garch(y).values, y, "Nelder-Mead", tol=1e-9)
        margins.append(filtered(best.x, y))
    z = np.column_stack([each for each, _ in margins])
    value = Likelihood(z, targets_of(z))(np.array([0.02224497, 0.93113300, 0, 0]), False)[0]
    assert value - sum(logs for _, logs in margins) == pytest.approx(-32167.09826, abs=2e-3)


@pytest.mark.parametrize("dist", ["normal", "t"])
def test_the_likelihood_is_scipys_density_of_the_plain_recursion(returns, dist):
    params = {"a": 0.04, "b": 0.85, "g": 0.05} | ({"nu": 6.0} if dist == "t" else {})
    fit = evaluate_dcc(returns[:200], params, dist, model="adcc")
    z, deviations = fit.standardised.to_numpy(), np.sqrt(fit.variance.to_numpy())
    matrices = (
        np.array(list(plain_recursion(z, 0.04, 0.85, 0.05))) * deviations[:, None] * deviations[:, :, None]
    )
    density = (
        stats.multivariate_normal
        if dist == "normal"
        else lambda _, h: stats.multivariate_t(None, h * 4 / 6, 6)
    )
    assert fit.covariances() == pytest.approx(matrices)
    assert fit.loglik == pytest.approx(
        sum(density(None, h).logpdf(e) for h, e in zip(matrices, z * deviations, strict=True))
    )


@settings(max_examples=15)
@given(st.integers(0, 1000), st.integers(2, 5), st.sampled_from([0.0, 0.2]))
def test_derivatives_match_finite_differences(seed, k, tail):
    rng = np.random.default_rng(seed)
    z, x = rng.normal(size=(60, k)), np.array([0.05, 0.8, 0.04, tail])
    model, steps = Likelihood(z, targets_of(z)), 1e-6 * np.eye(4)[: 3 + bool(tail)]
    numerical = [(model(x + step, False)[0] - model(x - step, False)[0]) / 2e-6 for step in steps]
    assert model(x, False)[1][: len(steps)] == pytest.approx(numerical, rel=1e-5, abs=1e-5)
    move, shift = 1e-7 * rng.normal(size=z.shape), 1e-7 * targets_of(rng.normal(size=z.shape))
    ends = [Likelihood(z + side * move, model.targets + side * shift)(x, False)[0] for side in (1, -1)]
    by_z, by_targets = model.slopes(x)
    assert (by_z * move).sum() + (by_targets * shift).sum() == pytest.approx(
        (ends[0] - ends[1]) / 2, abs=1e-11
    )


def test_the_truth_is_recovered_and_no_model_is_below_one_nested_in_it(returns):
    fits = [fit_dcc(returns, "t", model=model, margins={"dist": "t"}) for model in ("ccc", "dcc", "adcc")]
    assert ((fits[1].params - pd.Series(TRUTH)).abs() < 3 * fits[1].std_errors).all()
    assert fits[0].loglik < fits[1].loglik <= fits[2].loglik + 1e-8
    assert [fit.nparams for fit in fits] == [19, 21, 22]
    assert np.ptp(fits[0].correlation.to_numpy(), axis=0).max() == 0


def test_errors_allow_for_the_first_step(returns):
    fit = fit_dcc(returns, "t")
    # The tails of the residuals depend on the scale that each margin estimates, so nu is less certain.
    assert fit.std_errors["nu"] > 1.1 * fit.errors("hessian")["nu"]
    assert fit.std_errors[["a", "b"]].to_numpy() == pytest.approx(fit.errors("hessian")[["a", "b"]], rel=0.4)


def test_units_and_order_change_nothing(returns):
    fit, other = fit_dcc(returns), fit_dcc(returns.iloc[:, ::-1] * [0.01, 1, 50])
    assert other.values == pytest.approx(fit.values, abs=1e-8)
    assert list(other.std_errors) == pytest.approx(list(fit.std_errors), rel=1e-3)


def test_forecasts_use_no_later_data(returns):
    fit = fit_dcc(returns[:2500], margins=[{"arma": (1, 0)}, {"family": "egarch"}, {}])
    changed = returns.copy()
    changed.iloc[2800:] *= 3
    first, second = fit.covariances(returns), fit.covariances(changed)
    assert len(first) == 2999
    assert first[:2499] == pytest.approx(fit.covariances())
    assert np.array_equal(first[:2800], second[:2800])
    assert not np.allclose(first[2800], second[2800])


def test_without_dynamics_the_parameters_rest_on_their_bounds():
    z = np.random.default_rng(1).normal(size=(400, 2))
    z[:, 1] = np.abs(z[:, 1]) * np.sign(z[:, 0]) * np.resize([1, -1], 400)  # the last product misleads
    fit = fit_dcc(z)
    assert (fit.values, fit.on_bound, fit.converged) == ((0, 0), ("a", "b"), True)
    assert "a is on its bound" in repr(fit)
    assert "CCC" in repr(fit_dcc(z, model="ccc"))


def test_bad_input_is_named(returns):
    y = returns[:300]
    for given_returns, options, message in [
        (y["y0"], {}, "at least two series"),
        (y.assign(y1=2 * y["y0"]), {}, "multiple of another"),
        (y.assign(y1=y["y1"].shift()), {}, "'y1' is NaN"),
        (y[:12], {}, "too short"),
        (y, {"dist": "ged"}, "dist is one of"),
        (y, {"margins": [{}]}, "an entry for each"),
        (y, {"margins": [fit_garch(y["y1"]), {}, {}]}, "other data"),
    ]:
        with pytest.raises(ValueError, match=message):
            fit_dcc(given_returns, **options)
    with pytest.raises(ValueError, match="persistence"):
        evaluate_dcc(y, {"a": 0.5, "b": 0.6})
