"""Whether inflation precedes its own uncertainty, and the reverse.

It is customary to run Granger tests between inflation and its fitted variance. But that variance is made from
past inflation, so they can reject by construction. These are LM tests on the fit's standardised residuals.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

from reportgen.models.garch import GarchFit
from reportgen.stats.garch_diagnostics import MEAN_PARAMETER, damped_squares, known_in_variance
from reportgen.stats.multiple import holm
from reportgen.stats.omitted import normal_scores, omitted_test
from reportgen.stats.result import SIGNIFICANCE, TestResult

_STEP = 1e-3


@dataclass(frozen=True)
class Lead:
    """A z ratio, with its p-value after Holm's adjustment for testing both directions."""

    test: TestResult
    adjusted: float

    @property
    def sign(self) -> int:
        """1 or -1, or 0 where no lead is found."""
        return int(np.sign(self.test.statistic)) if self.adjusted < SIGNIFICANCE else 0


@dataclass(frozen=True)
class InflationUncertainty:
    inflation_leads: Lead
    """Positive under the hypothesis of Friedman (1977) and Ball (1992)."""
    uncertainty_leads: Lead
    """Positive under that of Cukierman and Meltzer (1986)."""


def inflation_uncertainty(fit: GarchFit, inflation: pd.Series) -> InflationUncertainty:
    """`fit` models the rate of `inflation` or its change, and its variance stands for uncertainty.

    The first test adds last period's inflation to the variance equation. The second adds the variance, which
    is known a period ahead, to the mean equation, beside last period's inflation. Both enter as the normal
    scores of their ranks, so that a few months of hyperinflation cannot decide.

    Args:
        fit: A fit from `fit_garch`.
        inflation: The rate of inflation, on the dates of the fit.

    Returns:
        An `InflationUncertainty`. Its `inflation_leads` and `uncertainty_leads` each have a `test`, an
        `adjusted` p-value, and a `sign` that is 0 where no lead is found.
    """
    z, variance = fit.standardised.to_numpy(), fit.variance.to_numpy()
    earlier = inflation.shift().reindex(fit.variance.index).bfill().to_numpy(dtype=float)
    if not np.isfinite(earlier).all():
        raise ValueError("inflation must cover the dates of the fit.")
    level = normal_scores(earlier)
    first = omitted_test("Friedman-Ball", damped_squares(z), known_in_variance(fit, len(z)), level)
    if fit.spec.in_mean:
        ratio = float(np.nan_to_num(fit.params["in_mean"] / fit.std_errors["in_mean"]))
        second = TestResult("Cukierman-Meltzer", ratio, float(2 * ndtr(-abs(ratio))))
    else:
        columns = np.column_stack([*_mean_slopes(fit), level, normal_scores(variance)])
        columns /= np.sqrt(variance)[:, None]
        second = omitted_test("Cukierman-Meltzer", z, columns[:, :-1], columns[:, -1])
    adjusted = holm([first.p_value, second.p_value]).tolist()
    return InflationUncertainty(Lead(first, adjusted[0]), Lead(second, adjusted[1]))


def _mean_slopes(fit: GarchFit) -> list[np.ndarray]:
    """The derivatives of the residuals by each free parameter of the mean, up to a factor."""
    slopes = []
    for name, error in fit.std_errors.dropna().items():
        if MEAN_PARAMETER.match(str(name)):
            params = fit.params
            params[name] -= np.copysign(_STEP * error, params[name])  # away from the unit circle
            slopes.append((GarchFit.given(fit.model, params).residuals - fit.residuals).to_numpy())
    return [np.ones(fit.nobs), *slopes]
