"""Python rounds every operation alone and in order, as a kernel must if all processors are to agree."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.models.arima.algebra import add_lagged, divide, lagged_dot


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.integers(20, 700), st.integers(0, 14), st.integers(0, 100))
def test_the_kernels_round_exactly_as_python_does(n, lag, seed):
    x, y = np.random.default_rng(seed).standard_t(4, (2, n))
    assert lagged_dot(x, y, lag, n) == lagged_dot.py_func(x, y, lag, n)
    assert lagged_dot(x, y, lag, n) == pytest.approx(x[lag:] @ y[: n - lag], abs=1e-10)
    for kernel, arguments in ((add_lagged, (y, 0.3, lag, n)), (divide, (y[:lag] / 50, 0, 1, n))):
        compiled, plain = x.copy(), x.copy()
        kernel(compiled, *arguments)
        kernel.py_func(plain, *arguments)
        assert compiled.tolist() == plain.tolist()
