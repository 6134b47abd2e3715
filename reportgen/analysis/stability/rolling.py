"""The simple model estimated on moving windows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reportgen.analysis.stability.setting import Setting, identified
from reportgen.models.garch import GarchFit
from reportgen.models.garch.eligibility import screened
from reportgen.stats.descriptives import Z_95
from reportgen.stats.evaluation.backtest import refitted

WINDOWS = 25
SHORTEST_WINDOW, LONGEST_WINDOW = 150, 1000
PERSISTENCE = "persistence"


@dataclass(frozen=True, eq=False)
class Rolling:
    label: str
    window: int
    whole: pd.Series
    """The estimates on the whole sample: alpha1, any gamma1, and the persistence."""
    estimates: pd.DataFrame
    """By the last date of each window. NaN where the fit failed or has no clustering."""
    errors: pd.DataFrame

    @property
    def persistence(self) -> pd.Series:
        return self.estimates[PERSISTENCE].dropna()

    @property
    def missing(self) -> int:
        return len(self.estimates) - len(self.persistence)

    @property
    def explosive(self) -> int:
        return int((self.persistence >= 1).sum())

    @property
    def apart(self) -> int:
        """How many windows' bands for the persistence leave out that of the whole sample."""
        distance = (self.estimates[PERSISTENCE] - self.whole[PERSISTENCE]).abs()
        return int((distance > Z_95 * self.errors[PERSISTENCE]).sum())


def moving_windows(setting: Setting, window: int | None = None, count: int = WINDOWS) -> Rolling | None:
    """None without clustering, if the sample holds fewer than two windows, or if most fits fail."""
    shocks = setting.shocks
    window = window or min(max(len(shocks) // 4, SHORTEST_WINDOW), LONGEST_WINDOW)
    if not setting.clustering or len(shocks) < 2 * window or (whole := setting.on_part(shocks)) is None:
        return None
    ends = np.unique(np.linspace(window, len(shocks), count).round().astype(int))
    fits = [refitted(whole, shocks.iloc[end - window : end]) for end in ends]
    fits = [fit if fit and screened(fit).converged else None for fit in fits]
    rows = {end - 1: main_estimates(fit, setting.errors) for end, fit in zip(ends, fits, strict=True) if fit}
    estimates, errors = (
        pd.DataFrame({end: row[column] for end, row in rows.items()})
        .T.reindex(ends - 1)
        .set_axis(shocks.index[ends - 1])
        for column in ("estimate", "error")
    )
    if not rows or estimates[PERSISTENCE].count() < len(ends) / 2:
        return None
    return Rolling(whole.label, window, main_estimates(whole, setting.errors).estimate, estimates, errors)


def main_estimates(fit: GarchFit, errors: str) -> pd.DataFrame:
    """The `estimate` and `error` of the response to a shock, of any asymmetry and of the persistence."""
    names = [name for name in fit.spec.variance.names if name.startswith(("alpha", "gamma"))]
    found = pd.DataFrame({"estimate": fit.params[names], "error": fit.errors(errors)[names]})
    found.loc[PERSISTENCE] = (fit.persistence, fit.persistence_error(errors)) if identified(fit) else np.nan
    return found
