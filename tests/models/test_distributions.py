import numpy as np
import pytest
from arch.univariate import GeneralizedError, Normal, SkewStudent, StudentsT
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special

from reportgen.models import elementary
from reportgen.models.densities import log_density, sum_of_logs
from reportgen.models.distributions import DISTRIBUTIONS

CASES = [("normal", (), Normal), ("t", (5.5,), StudentsT), ("ged", (1.3,), GeneralizedError)]
CASES += [("skewt", (6.0, skew), SkewStudent) for skew in (-0.3, 0.4)]
Z = np.linspace(-6, 5, 40)
each_distribution = pytest.mark.parametrize(("name", "shape", "peer"), CASES)


def jitted(name, shape, z=Z):
    slope, by_shape = np.empty(len(z)), np.empty((len(shape), len(z)))
    return log_density(DISTRIBUTIONS[name].kind, np.array(shape, float), z, slope, by_shape), slope, by_shape


@each_distribution
def test_density_and_quantiles_match_arch(name, shape, peer):
    ours, p = DISTRIBUTIONS[name](shape), np.array([0.001, 0.05, 0.4, 0.6, 0.99])
    logs = peer().loglikelihood(np.array(shape), Z, np.ones(len(Z)), individual=True)
    assert np.log(ours.pdf(Z)) == pytest.approx(logs, rel=1e-10)
    assert jitted(name, shape)[0] == pytest.approx(logs.sum(), rel=1e-13)
    assert ours.ppf(p) == pytest.approx(peer().ppf(p, np.array(shape)), rel=1e-8)
    assert ours.cdf(ours.ppf(p)) == pytest.approx(p)


@each_distribution
def test_derivatives_match_finite_differences(name, shape, peer):
    def logs(shape, z):
        return np.log(DISTRIBUTIONS[name](tuple(shape)).pdf(z))

    _, slope, by_shape = jitted(name, shape)
    assert slope == pytest.approx((logs(shape, Z + 1e-6) - logs(shape, Z - 1e-6)) / 2e-6, abs=1e-7)
    for row, step in zip(by_shape, 1e-6 * np.eye(len(shape)), strict=True):
        assert row == pytest.approx((logs(shape + step, Z) - logs(shape - step, Z)) / 2e-6, abs=1e-7)


@each_distribution
def test_moments_and_shortfall(name, shape, peer):
    ours = DISTRIBUTIONS[name](shape)
    assert [ours.expect(f) for f in (np.ones_like, np.positive, np.square, np.abs)] == pytest.approx(
        [1, 0, 1, ours.mean_absolute], abs=1e-6
    )
    for p in (0.025, 0.8):
        tail = integrate.quad(lambda z: z * ours.pdf(z), -np.inf, ours.ppf(p))[0]
        assert ours.expected_shortfall(p) == pytest.approx(tail / p, rel=1e-6)
    draws = ours.sample(200_000, np.random.default_rng(1))
    assert ours.cdf(np.quantile(draws, [0.05, 0.5, 0.9])) == pytest.approx([0.05, 0.5, 0.9], abs=0.004)


@given(st.floats(-600, 600))
def test_elementary_functions(x):
    assert elementary.exp(x) == pytest.approx(np.exp(x), rel=2e-15, abs=0)
    assert elementary.log(np.exp(x)) == pytest.approx(np.log(np.exp(x)), rel=2e-15, abs=1e-18)
    assert elementary.digamma(abs(x) + 0.01) == pytest.approx(special.digamma(abs(x) + 0.01), abs=1e-12)
    assert elementary.inverse_root(np.exp(x)) == pytest.approx(1 / np.sqrt(np.exp(x)), rel=1e-15, abs=0)
    logs = x * np.cos(np.arange(2500))
    assert sum_of_logs(np.exp(logs)) == pytest.approx(logs.sum(), abs=1e-10)
    assert np.isnan(sum_of_logs(np.r_[np.exp(logs), -abs(x)]))
