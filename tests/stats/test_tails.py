from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import t

from reportgen.stats.tails import tail_weight


@pytest.mark.parametrize("nu", [2, 4, 8])
def test_it_agrees_with_scipys_fit_in_any_unit(nu):
    z = np.random.default_rng(1).standard_t(nu, 3000)
    found = tail_weight(1e-6 * z)
    assert found.value == pytest.approx(1 / t.fit(z, floc=0)[0], abs=0.001)
    assert found.lower < 1 / nu < found.upper


def test_normal_samples_seldom_have_heavy_tails():
    assert np.mean([tail_weight(z).heavy for z in np.random.default_rng(2).normal(size=(100, 300))]) <= 0.05


def test_the_interval_is_that_of_the_likelihood_ratio():
    z = np.random.default_rng(3).standard_t(5, 200)
    found = tail_weight(z)
    low, top, high = (
        t.logpdf(z, *t.fit(z, fdf=1 / each, floc=0)).sum() for each in (found.lower, found.value, found.upper)
    )
    assert [2 * (top - low), 2 * (top - high)] == pytest.approx([3.8415] * 2, abs=1e-3)


@given(st.integers(0, 10_000), st.sampled_from([1.0, 3.0, 8.0, 1000.0]), st.sampled_from([0, 30, 280]))
@settings(max_examples=30, derandomize=True, deadline=None)
def test_it_moves_as_little_as_the_data_do(seed, nu, zeros):
    rng = np.random.default_rng(seed)
    z = np.r_[np.zeros(zeros), rng.standard_t(nu, 300 - zeros)]
    found, nudged = (astuple(tail_weight(z * (1 + size * rng.normal(size=300)))) for size in (0, 1e-9))
    assert found == pytest.approx(nudged, abs=1e-7)
    assert 0 <= found[1] <= found[0] <= found[2] <= 0.75
