from functools import cache
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from benchmarks.bayes_calibration import simulate
from reportgen.analysis.bayes.findings import Findings
from reportgen.analysis.bayes.influence import prior_influence
from reportgen.models import fit_garch, sample_garch
from reportgen.models.bayes import Normal, Priors
from reportgen.stats import mcmc
from reportgen.study.data import Variable

CLUSTERED = {"omega": 0.1, "alpha1": 0.12, "beta1": 0.78}
NOISE = {"omega": 1.0, "alpha1": 0.0, "beta1": 0.0}
NORMAL = {"dist": "normal"}
CASES = {
    "clustered": (2000, CLUSTERED | {"nu": 6}, {}),
    "leverage": (2000, CLUSTERED | {"alpha1": 0.02, "gamma1": 0.2, "nu": 6}, {"family": "gjr"}),
    "inverse leverage": (2000, CLUSTERED | {"alpha1": 0.22, "gamma1": -0.2}, NORMAL | {"family": "gjr"}),
    "symmetric": (2000, CLUSTERED, NORMAL | {"family": "gjr"}),
    "thin tails": (1000, CLUSTERED, {}),
    "noise": (1000, NOISE, NORMAL),
    "noise as gjr": (1000, NOISE, NORMAL | {"family": "gjr"}),
    "explosive": (1000, {"omega": 0.1, "alpha1": 0.6, "beta1": 0.55}, NORMAL),
    "integrated": (1000, {"omega": 0.02, "alpha1": 0.15, "beta1": 0.83}, NORMAL),
    "held stationary": (1000, {"omega": 0.02, "alpha1": 0.15, "beta1": 0.845}, NORMAL | {"stationary": True}),
    "nu from 250": (2000, CLUSTERED | {"nu": 6}, {"priors": Priors(nu_min=250)}),
    "tight beta": (1000, CLUSTERED, NORMAL | {"priors": Priors(beta=Normal(0.3, 1e-4))}),
    "few draws": (1000, CLUSTERED, NORMAL | {"draws": 100}),
    "short": (100, CLUSTERED | {"nu": 3}, {}),
    "short, nu from 3": (100, CLUSTERED | {"nu": 3}, {"priors": Priors(nu_min=3)}),
}


@cache
def _case(name):
    nobs, params, options = CASES[name]
    values = simulate(pd.Series(params), nobs + 100, np.random.default_rng(1))[100:]
    y = pd.Series(values, pd.bdate_range("2001-01-01", periods=nobs))
    posterior = sample_garch(y, **{"presample": "backcast", "draws": 2000} | options)
    fit = fit_garch(y, family=posterior.family, dist=posterior.dist)
    return SimpleNamespace(
        posterior=posterior,
        found=Findings(posterior),
        fit=fit,
        variable=Variable("Gold *$", y, "daily", 0, nobs, unit="$ per_oz"),
        checks=mcmc.convergence(posterior.draws),
        influence=prior_influence(posterior, fit.params),
    )


@pytest.fixture(scope="session")
def case():
    """A simulated series by name, with everything that the chapter computes from it."""
    return _case
