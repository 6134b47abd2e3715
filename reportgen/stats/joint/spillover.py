"""Whether one series' volatility precedes another's, and how much of it they share."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reportgen.stats.garch_diagnostics import VarianceFit, damped_squares, known_in_variance
from reportgen.stats.joint.var import Var
from reportgen.stats.omitted import lags_of, omitted_test
from reportgen.stats.result import TestResult
from reportgen.stats.samples import check_lags

MOST_WINDOWS = 200


def causality_in_variance(source: VarianceFit, target: VarianceFit, lags: int) -> TestResult:
    """That the past squared residuals of `source` do not predict those of `target`. The fits end together.

    This is the test of Cheung and Ng (1996) as a regression, which as in Hafner and Herwartz (2006) allows
    for the estimated parameters. The target's own past squares are held fixed, or ARCH that its model has
    missed would be put down to a correlated source. Large squares are damped, as under t errors.

    A lead in the mean passes for one in the variance, unless the target's mean equation includes it.
    """
    check_lags(lags)
    n = min(len(source.standardised), len(target.standardised))
    past, own = (damped_squares(np.asarray(fit.standardised)[-n:]) for fit in (source, target))
    known = np.hstack([known_in_variance(target, n), lags_of(own, lags)])
    return replace(omitted_test("Causality in variance", own, known, lags_of(past, lags)), lags=lags)


@dataclass(frozen=True, eq=False)
class Spillovers:
    """The table of Diebold and Yilmaz (2012), in percent."""

    table: pd.DataFrame
    """The part of each row's forecast error variance that goes with shocks to each column."""

    @property
    def received(self) -> pd.Series:
        return self.table.sum(axis=1) - np.diag(self.table)

    @property
    def given(self) -> pd.Series:
        return self.table.sum(axis=0) - np.diag(self.table)

    @property
    def net(self) -> pd.Series:
        return self.given - self.received

    @property
    def index(self) -> float:
        """The mean share that comes from other series."""
        return float(self.received.mean())


def spillovers(volatility: pd.DataFrame, lags: int, horizon: int) -> Spillovers:
    """From a VAR of `volatility`, which has a column a series, and its errors `horizon` steps ahead."""
    shares = Var.fit(volatility.to_numpy(), lags).variance_shares(horizon)
    return Spillovers(pd.DataFrame(100 * shares, index=volatility.columns, columns=volatility.columns))


def rolling_index(volatility: pd.DataFrame, lags: int, horizon: int, window: int) -> pd.Series:
    """The spillover index of the `window` observations up to each date, for at most 200 dates."""
    values, k = volatility.to_numpy(), volatility.shape[1]
    ends = np.unique(np.linspace(window, len(values), MOST_WINDOWS).round().astype(int))
    with np.errstate(all="ignore"):  # a variance that stands still for a whole window gives NaN
        own = [np.trace(Var.fit(values[end - window : end], lags).variance_shares(horizon)) for end in ends]
    return pd.Series(100 * (1 - np.array(own) / k), index=volatility.index[ends - 1])
