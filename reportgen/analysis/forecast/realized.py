"""HAR and realised GARCH, as contenders that learn from a realised measure.

Least squares and the normal likelihood both follow the largest values. One unadjusted split, or a market's
wild first years, would lift every later forecast several times over. So both models are estimated on recent
data only, with outliers capped.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from reportgen.analysis.forecast.design import Design
from reportgen.analysis.forecast.field import Contender
from reportgen.models.distributions import Normal
from reportgen.models.forecasts import Forecasts
from reportgen.models.har import fit_har
from reportgen.models.realized_garch import fit_realized_garch

FEWEST_REALIZED, MOST_REALIZED = 100, 1000
LEAST_COVERED = 0.9
CAP = 5
"""In typical standard deviations of the periods around."""
_AROUND = 21
_HAR_WINDOWS = {"weekly": (4, 13), "monthly": (3, 12), "quarterly": (2, 4), "annual": (2, 4)}


@dataclass(frozen=True, eq=False)
class OnMeasure:
    """A model of a realised measure, as a fit that `backtest` can use on the shocks."""

    measure: pd.Series
    windows: tuple[int, int] | None
    """Those of HAR. None for realised GARCH."""
    fit: Any = None
    ratio: float = 1.0
    """For HAR, which forecasts the measure itself: the mean squared shock over the mean of the measure."""
    distribution = Normal()
    most, cap = MOST_REALIZED, CAP

    @property
    def converged(self) -> bool:
        return bool(self.fit.converged)

    def refit(self, y: pd.Series) -> "OnMeasure":
        y = y.iloc[-MOST_REALIZED:]
        y, known = _capped(y, self.measure.loc[y.index])
        if self.windows is None:
            return replace(self, fit=fit_realized_garch(y, known))
        return replace(self, fit=fit_har(known, windows=self.windows), ratio=_ratio(y, known))

    def forecasts(self, y: pd.Series, horizon: int, *, first: int, last: int, seed: int) -> Forecasts:
        own = self.fit.data
        start = int(y.index.searchsorted(own.index[0]))
        later, span = y.iloc[start + len(own) :], {"first": first - start, "last": last - start}
        measure = self.measure.loc[later.index]
        if self.windows is None:
            realized = pd.concat([self.fit.realized, measure])
            found = self.fit.forecasts(pd.concat([own, later]), horizon, realized=realized, **span)
        else:
            found = self.fit.forecasts(pd.concat([own, measure]), horizon, **span)
        return Forecasts(
            found.origins + start, np.zeros_like(found.mean), self.ratio * found.variance, found.psi
        )


def _ratio(shocks: pd.Series, measure: pd.Series) -> float:
    return float((shocks**2).mean() / measure.mean())


def _capped(shocks: pd.Series, measure: pd.Series) -> tuple[pd.Series, pd.Series]:
    typical = measure.rolling(_AROUND, center=True, min_periods=1).median().clip(lower=measure.median())
    highest = CAP**2 * typical
    # The measure may have any unit. A normal variable's standard deviation is sqrt(pi / 2) mean sizes.
    largest = np.sqrt(highest * np.pi / 2) * shocks.abs().mean() / np.sqrt(measure).mean()
    return shocks.clip(-largest, largest), measure.clip(upper=highest)


def realized_models(shocks: pd.Series, targets: Mapping[str, pd.Series], design: Design) -> list[Contender]:
    """HAR and realised GARCH on the most precise of `targets` that reaches into the estimation sample.

    The first target, the squared shocks themselves, is no realised measure.
    """
    for name in reversed(list(targets)[1:] if "realized" in design.options.rivals else []):
        if (measure := _unbroken(targets[name], shocks, design.held)) is None:
            continue
        y, series, models = shocks.loc[measure.index], design.series, []
        spans = _HAR_WINDOWS.get(series.frequency, (series.days_in["week"], series.days_in["month"]))
        with suppress(ValueError):  # a measure that hardly varies
            for label, windows in (("HAR", spans), ("Realised GARCH", None)):
                if (fit := OnMeasure(measure, windows).refit(y.iloc[: -design.held])).converged:
                    models.append(Contender(label, "realized", fit, y, measure=name))
        return models
    return []


def _unbroken(proxy: pd.Series, shocks: pd.Series, held: int) -> pd.Series | None:
    """The proxy from its first date on, with the squared shock standing in where it has no value."""
    measure = proxy.reindex(shocks.index)
    measure = measure.loc[measure.first_valid_index() :]
    known = measure.iloc[:-held].dropna()
    if len(known) < max(FEWEST_REALIZED, LEAST_COVERED * (len(measure) - held)) or not known.median() > 0:
        return None
    if measure.iloc[-held:].notna().mean() < LEAST_COVERED:
        return None
    stand_in = shocks**2 / _ratio(*_capped(shocks.loc[known.index], known))
    return measure.fillna(stand_in).clip(lower=0.01 * known.median())  # realised GARCH takes logarithms
