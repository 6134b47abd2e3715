"""Tests of a fitted model's coefficients: one at a time, or several against a nested model."""

import re
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtr

from reportgen.stats.result import TestResult

if TYPE_CHECKING:
    from reportgen.models.fit import Estimates, Fit

# Zero is not a possible value of these, so a test against zero would mean nothing.
_UNTESTED = re.compile(r"(nu|delta|sigma2|w[12])(:.*)?", re.DOTALL)


def estimates(fit: "Estimates", errors: str = "robust") -> pd.DataFrame:
    """Estimate, standard error, z and p for each parameter, with NaN where a test has no meaning."""
    error = fit.errors(errors)
    tested = [name not in fit.on_bound and not _UNTESTED.fullmatch(name) for name in fit.params.index]
    z = (fit.params / error).where(tested)
    return pd.DataFrame({"estimate": fit.params, "error": error, "z": z, "p": 2 * ndtr(-np.abs(z))})


def likelihood_ratio(fit: "Fit", nested: "Fit") -> TestResult:
    """2 (log L - log L0), on as many degrees of freedom as `fit` has parameters beyond those of `nested`."""
    df = fit.nparams - nested.nparams
    if df < 1 or fit.nobs != nested.nobs:
        raise ValueError("The likelihood-ratio test needs a smaller model fitted to the same observations.")
    statistic = max(2 * (fit.loglik - nested.loglik), 0.0)
    return TestResult("Likelihood ratio", statistic, float(chdtrc(df, statistic)), df=df)
