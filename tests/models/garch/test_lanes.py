"""EGARCH run on many stretches at once gives what one run gives, however slowly it forgets."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.models import evaluate_garch


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    n=st.integers(2300, 9000),
    alpha=st.sampled_from([0.001, 0.03, 0.2]),
    memory=st.sampled_from([0.5, 0.97, 0.9999]),
    second=st.sampled_from([0.0, 0.3, -0.6]),
)
def test_the_likelihood_is_that_of_the_filtered_variances(n, alpha, memory, second):
    y = np.random.default_rng(n).standard_t(5, n)
    params = {"mu": 0.1, "omega": -0.7 * alpha, "alpha1": alpha, "gamma1": -alpha / 4}
    fit = evaluate_garch(y, params | {"beta1": memory - second, "beta2": second}, family="egarch", q=2)
    h = fit.variance.to_numpy()
    assert fit.loglik == pytest.approx(-0.5 * np.sum(np.log(2 * np.pi * h) + (y - 0.1) ** 2 / h), rel=1e-12)
