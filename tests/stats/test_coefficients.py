import numpy as np
import pytest
from scipy.stats import chi2

from reportgen.models.garch import fit_garch, simulate_garch
from reportgen.stats.coefficients import estimates, likelihood_ratio

PARAMS = {"mu": 0.0, "omega": 0.05, "alpha1": 0.05, "gamma1": 0.1, "beta1": 0.85}


def test_the_likelihood_ratio_needs_a_nested_model_on_the_same_sample():
    y = simulate_garch(PARAMS, 1500, family="gjr")["y"]
    small, large = fit_garch(y), fit_garch(y, family="gjr", dist="t")
    test = likelihood_ratio(large, small)
    assert test.p_value == pytest.approx(chi2.sf(2 * (large.loglik - small.loglik), 2))
    assert np.isnan(estimates(large).p["nu"])
    for fit, nested in ((small, large), (large, fit_garch(y[1:]))):
        with pytest.raises(ValueError, match="smaller model"):
            likelihood_ratio(fit, nested)
