"""Forecasts that need no model. Element t of each is made at origin t, and serves for every horizon."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reportgen.stats.evaluation.accuracy import paired

# RiskMetrics (1996) uses 0.94 for daily data.
DECAY = 0.94


def running_mean(values: ArrayLike, *, window: int | None = None) -> np.ndarray:
    """The mean of all values so far, or of the last `window`. Of squared shocks: the historical variance.

    Args:
        values: The series.
        window: How many of the latest values count. Default: all.

    Returns:
        The mean up to and including each date.
    """
    (x,) = paired(values, purpose="A running mean")
    if window is not None and window < 1:
        raise ValueError(f"window must be at least 1, not {window}.")
    totals, ends = np.r_[0.0, x.cumsum()], np.arange(1, len(x) + 1)
    starts = np.maximum(ends - (window or len(x)), 0)
    return (totals[ends] - totals[starts]) / (ends - starts)


def ewma_variance(shocks: ArrayLike, *, decay: float = DECAY) -> np.ndarray:
    """The mean of the squared shocks so far, with weights that fall by the factor `decay` a period.

    The weights are scaled to sum to one, so no start-up value is needed.

    Args:
        shocks: Returns or residuals, with a mean of zero.
        decay: Between 0 and 1.

    Returns:
        For each date, the forecast of the next variance.
    """
    (e,) = paired(shocks, purpose="An EWMA")
    if not 0 < decay < 1:
        raise ValueError(f"decay must lie between 0 and 1, not {decay}.")
    return pd.Series(e**2).ewm(alpha=1 - decay).mean().to_numpy()
