import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from reportgen.models.covariance import Curvature
from reportgen.models.newton import finish
from reportgen.models.optimiser import Optimum, maximise


@given(st.integers(0, 10_000), st.integers(1, 8))
def test_a_quadratic_in_a_box_matches_bounded_least_squares(seed, k):
    rng = np.random.default_rng(seed)
    a, b = rng.normal(size=(k + 2, k)), 3 * rng.normal(size=k + 2)

    def objective(x, outer):
        return -0.5 * np.sum((b - a @ x) ** 2), a.T @ (b - a @ x), a.T @ a

    found = maximise(objective, np.full(k, 0.5), np.zeros(k), np.ones(k))
    peer = optimize.lsq_linear(a, b, bounds=(0, 1), method="bvls")
    assert found.converged
    assert found.params == pytest.approx(peer.x, abs=1e-6)
    assert list(found.on_bound) == list(peer.active_mask != 0)


def test_a_curved_valley_is_followed_from_a_poor_curvature():
    found = maximise(
        lambda x, _: (-optimize.rosen(x), -optimize.rosen_der(x), np.eye(2)), [-1.2, 1], tolerance=1e-12
    )
    assert found.converged
    assert found.params == pytest.approx([1, 1], abs=1e-4)


def test_failure_is_reported():
    assert "does not exist" in maximise(lambda x, _: (np.nan, x, None), [0.0]).status
    endless = maximise(lambda x, _: (np.log(x[0]), 1 / x, np.ones((1, 1))), [1.0], max_passes=20)
    assert (endless.converged, "still rising" in endless.status) == (False, True)


def test_the_sandwich_of_a_regression_is_whites():
    import statsmodels.api as sm

    rng = np.random.default_rng(1)
    x = sm.add_constant(rng.normal(size=200))
    y = x[:, 1] * (1 + rng.normal(size=200))
    peer = sm.OLS(y, x).fit(cov_type="HC0")

    def objective(b, outer):
        scores = x * (y - x @ b)[:, None]
        return -0.5 * np.sum((y - x @ b) ** 2), scores.sum(axis=0), scores.T @ scores

    assert Curvature(objective, peer.params, np.array([True, True])).covariance() == pytest.approx(
        peer.cov_params()
    )
    assert np.isnan(Curvature(objective, peer.params, np.array([False, True])).covariance()[0, 0])


@given(st.integers(0, 10_000), st.integers(1, 7), st.integers(1, 5))
def test_quadratics_within_linear_limits_match_scipy(seed, k, m):
    rng = np.random.default_rng(seed)
    root, pull = rng.normal(size=(k + 2, k)), 3 * rng.normal(size=k)
    matrix, rows, room = root.T @ root, rng.normal(size=(m, k)), rng.choice([0.0, 0.5], m)
    lower, upper = -rng.choice([0.0, 1.0], k), np.ones(k)

    def objective(x, outer):
        return pull @ x - x @ matrix @ x / 2, pull - matrix @ x, matrix

    ours = maximise(objective, np.zeros(k), lower, upper, limits=lambda x: (room + rows @ x, rows))
    limits = {"bounds": optimize.Bounds(lower, upper), "constraints": optimize.LinearConstraint(rows, -room)}
    peer = optimize.minimize(
        lambda x: -objective(x, False)[0], np.zeros(k), method="SLSQP", tol=1e-10, **limits
    )
    assert ours.converged
    assert ours.value == pytest.approx(-peer.fun, abs=1e-6)


def test_a_curved_limit_is_followed():
    def objective(x, outer):
        return -50 * np.sum((x - [3, 4]) ** 2), -100 * (x - [3, 4]), 100 * np.eye(2)

    best = maximise(objective, [0.5, -0.5], limits=lambda x: (np.array([1 - x @ x]), -2 * x[None]))
    assert best.converged
    assert best.params == pytest.approx([0.6, 0.8], abs=1e-4)


def test_a_kink_is_a_peak_and_has_an_average_curvature():
    y = np.random.default_rng(4).laplace(size=20_001)

    def objective(x, outer):
        return -np.abs(y - x[0]).sum(), np.array([np.sign(y - x[0]).sum()]), np.array([[float(y.size)]])

    best = maximise(objective, [1.0])
    assert best.converged
    assert best.params[0] == pytest.approx(np.median(y), abs=1e-4)
    curvature = Curvature(objective, best.params, np.array([True]), kinked=True)
    assert curvature.covariance("hessian")[0, 0] == pytest.approx(1 / y.size, rel=0.3)


def test_a_parameter_without_effect_at_the_start_does_not_slow_the_search():
    """As for MIDAS weights at theta = 0, the outer product is singular there."""
    t = np.linspace(0, 3, 400)
    y = 0.4 * np.exp(-2 * t) + np.random.default_rng(1).normal(size=400)

    def objective(x, outer):
        shape = np.exp(-np.exp(x[1]) * t)
        e, slopes = y - x[0] * shape, np.array([shape, -x[0] * np.exp(x[1]) * t * shape])
        return -e @ e / 2, slopes @ e, slopes @ slopes.T

    found = maximise(objective, [0.0, 0.0], [-5, -3], [5, 5])
    assert found.converged
    assert found.passes < 20


def test_newton_steps_settle_a_peak_beside_a_bound():
    def objective(x, outer):
        return -optimize.rosen(x), -optimize.rosen_der(x), np.eye(3)

    lower, upper = np.full(3, -2.0), np.array([2, 2, 0.5])
    rough = maximise(objective, np.zeros(3), lower, upper, tolerance=1e-4)
    settled = finish(objective, rough, lower, upper)
    assert np.abs(objective(settled.params, False)[1][:2]).max() < 1e-6
    assert list(settled.on_bound) == [False, False, True]
    assert settled.value >= rough.value


def test_newton_steps_settle_least_absolute_deviations_on_their_kinks():
    from statsmodels.regression.quantile_regression import QuantReg

    rng = np.random.default_rng(2)
    x = np.c_[np.ones(301), rng.normal(size=301)]
    y = x[:, 1] + rng.laplace(size=301)

    def objective(b, outer):
        e = y - x @ b
        return -np.abs(e).sum(), np.sign(e) @ x, x.T @ x

    unbounded, peer = np.full(2, np.inf), QuantReg(y, x).fit(p_tol=1e-12).params
    near = Optimum(peer + 1e-6, objective(peer + 1e-6, False)[0], x.T @ x, True, "", 0, np.zeros(2, bool))
    settled = finish(objective, near, -unbounded, unbounded, kinks=lambda b: np.vstack([y - x @ b, -x.T]))
    assert np.sort(np.abs(y - x @ settled.params))[1] < 1e-12
