"""How large a fitted volatility is in calm and turbulent times, and when it was highest."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reportgen.models.distributions import Distribution

LEVELS = {"calm": 0.1, "typical": 0.5, "turbulent": 0.9}
TAIL = 0.01
EPISODES = 5


@dataclass(frozen=True)
class Episode:
    """A stretch above the turbulent level. Its dates are labels of the series' index."""

    start: Any
    end: Any
    peak: Any
    sd: float


@dataclass(frozen=True)
class Volatility:
    sd: dict[str, float]
    """The conditional standard deviation at each quantile of `LEVELS`."""
    lower: float
    upper: float
    """The standardised shocks that are passed with probability `TAIL`."""
    episodes: list[Episode]
    """Those with the highest peaks, in order of time."""


def describe_volatility(variance: pd.Series, errors: Distribution) -> Volatility:
    """The sizes and episodes of a fit's conditional variance, whose standardised shocks follow `errors`."""
    sd = np.sqrt(variance.dropna())
    levels = {name: float(sd.quantile(share)) for name, share in LEVELS.items()}
    lower, upper = map(float, errors.ppf([TAIL, 1 - TAIL]))
    return Volatility(levels, lower, upper, _episodes(sd, levels["turbulent"]))


def _episodes(sd: pd.Series, threshold: float) -> list[Episode]:
    """Stretches above the threshold. A lull of under 1% of the sample does not end one."""
    # A constant variance differs from its own quantile by rounding at most.
    above = np.flatnonzero(sd.to_numpy() > threshold * (1 + 1e-6))
    runs = np.split(above, np.flatnonzero(np.diff(above) > max(len(sd) // 100, 1)) + 1)
    stretches = [sd.iloc[run[0] : run[-1] + 1] for run in runs if len(run)]
    found = [Episode(each.index[0], each.index[-1], each.idxmax(), float(each.max())) for each in stretches]
    highest = sorted(found, key=lambda episode: -episode.sd)[:EPISODES]
    return [episode for episode in found if episode in highest]
