"""A fit to the bundled data against a likelihood that shares no code with the model."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.signal import lfilter

from reportgen import read_series
from reportgen.locations import EXAMPLES
from reportgen.models import Driver, fit_garch_midas

NAMES = ["mu", "alpha1", "beta1", "m", "theta", "w2"]


@np.errstate(invalid="ignore")  # the search strays where a variance is negative
def test_the_fit_to_oil_is_the_peak_of_a_plain_likelihood():
    price, jobless = (
        read_series(EXAMPLES / "wti_daily.csv"),
        read_series(EXAMPLES / "us_monthly.csv", "unemployed"),
    )
    y, x = (100 * np.log(level).diff().dropna() for level in (price[:"2009"], jobless))
    earlier = np.column_stack([x.shift(k).reindex(y.index, method="ffill") for k in range(1, 25)])

    def loglik(values):
        mu, alpha, beta, m, theta, w2 = values
        phi = (1 - np.arange(1, 25) / 25) ** (w2 - 1)
        tau, squares = np.exp(m + theta * earlier @ phi / phi.sum()), (y.to_numpy() - mu) ** 2
        g = lfilter([1], [1, -beta], np.r_[1, 1 - alpha - beta + alpha * (squares / tau)[:-1]])
        return -0.5 * np.sum(np.log(2 * np.pi * tau * g) + squares / (tau * g))

    fit = fit_garch_midas(y, [Driver(x, lags=24)])
    found = fit.params[NAMES].to_numpy()
    assert fit.converged
    assert fit.loglik == pytest.approx(loglik(found), abs=1e-6)
    bounds = [(None, None), (0, 1), (0, 1), (None, None), (None, None), (1, 300)]
    search = minimize(lambda values: -loglik(values), found, method="Nelder-Mead", bounds=bounds)
    assert -search.fun < fit.loglik + 1e-4
