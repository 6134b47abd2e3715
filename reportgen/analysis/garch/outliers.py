"""The series without its suspect observations, and whether one shock decided the model."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from reportgen.analysis.garch.design import Design
from reportgen.models.garch import GarchFit, fit_garch
from reportgen.models.garch.eligibility import screened
from reportgen.study.data import Variable

SUSPECT = 5.0
"""A standardised residual beyond this is an outlier."""
DOMINANT = 0.1
"""One whose square is also over this share of the sample size can decide the estimates alone."""


def outlying(fit: GarchFit, beyond: float = SUSPECT) -> pd.Index:
    """The dates of the outliers, and of a next shock as far out: a typing error reverses."""
    e, sd = fit.residuals.abs(), np.sqrt(fit.variance)
    outlier = e > beyond * sd
    return e.index[outlier | (outlier.shift(fill_value=False) & (e > beyond * sd.shift()))]


def suspect(fit: GarchFit, variable: Variable) -> pd.Index:
    """The dates of the outliers, and of the faults that the checks of the data found."""
    dates = fit.residuals.index
    return dates[dates.isin(variable.whole.index[variable.suspect_positions]) | dates.isin(outlying(fit))]


def set_aside(y: pd.Series, dates: pd.Index) -> pd.Series:
    """A return is replaced by the usual one, and a persistent level by its neighbours."""
    gaps = y.mask(y.index.isin(dates))
    return gaps.interpolate(limit_direction="both") if gaps.autocorr() > 0.5 else gaps.fillna(y.median())


@dataclass(frozen=True, eq=False)
class WithoutOutlier:
    date: Any
    """Of the largest shock."""
    size: float
    """In conditional standard deviations."""
    count: int
    """How many observations were set aside."""
    fit: GarchFit
    """The model that then has the lowest BIC."""


def without_outlier(chosen: GarchFit, finalists: Iterable[GarchFit], design: Design) -> WithoutOutlier | None:
    """The `finalists` again without any shock that dominates the likelihood. None if no shock does."""
    dates = outlying(chosen, max(SUSPECT, (DOMINANT * chosen.nobs) ** 0.5))
    if dates.empty:
        return None
    y, fits = set_aside(chosen.data, dates), []
    for spec in dict.fromkeys(fit.spec for fit in finalists):
        with suppress(ValueError):  # the rest of the series may be constant
            fits.append(
                screened(fit_garch(y, mean_x=design.mean_x, skip=len(y) - chosen.nobs, **asdict(spec)))
            )
    best = min((fit for fit in fits if fit.converged), key=lambda fit: round(fit.bic, 4), default=None)
    sizes = chosen.standardised.abs()
    return WithoutOutlier(sizes.idxmax(), float(sizes.max()), len(dates), best) if best else None
