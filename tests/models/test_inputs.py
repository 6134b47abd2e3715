import numpy as np
import pytest

from reportgen.models import fit_arima, fit_garch


@pytest.mark.parametrize("fit", [fit_garch, fit_arima])
@pytest.mark.parametrize(("growth", "n"), [(1.01, 500), (1.01, 5000), (1.0001, 2000)])
def test_rounding_error_is_not_modelled(fit, growth, n):
    level = 100 * growth ** np.arange(n)
    for returns in (100 * np.diff(np.log(level)), level[1:] / level[:-1] - 1):
        with pytest.raises(ValueError, match="constant"):
            fit(returns)


@pytest.mark.parametrize("fit", [fit_garch, fit_arima])
def test_a_very_short_sample_is_remarked_on(fit):
    y = np.random.default_rng(1).normal(size=300)
    assert "13 observations are too few" in repr(fit(y[:13]))
    assert "too few" not in repr(fit(y))
