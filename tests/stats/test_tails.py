import numpy as np
import pytest
from scipy.stats import t

from reportgen.stats.tails import tail_weight


@pytest.mark.parametrize("nu", [2, 4, 8])
def test_it_agrees_with_scipys_fit_in_any_unit(nu):
    z = np.random.default_rng(1).standard_t(nu, 3000)
    found = tail_weight(1e-6 * z)
    assert found.value == pytest.approx(1 / t.fit(z, floc=0)[0], abs=0.005)
    assert found.lower < 1 / nu < found.upper


def test_normal_samples_seldom_have_heavy_tails():
    assert np.mean([tail_weight(z).heavy for z in np.random.default_rng(2).normal(size=(100, 300))]) <= 0.05
