"""Forecasts from many origins, in the form that every model gives them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from reportgen.models.inputs import whole_number

Measure = Literal["mean", "geometric_mean"]


@dataclass(frozen=True, eq=False)
class Forecasts:
    """A row for each origin, and a column for each horizon from 1."""

    origins: np.ndarray
    """Positions in the data. A forecast uses the data up to and including its origin."""
    mean: np.ndarray
    variance: np.ndarray
    """The expected variance of the shock at the target."""
    psi: np.ndarray
    """The moving-average weights of the mean equation, from psi[0] = 1."""
    measure: Measure = "mean"
    """What `variance` is beyond one step. It is exp E[log h] where the mean of h is infinite or unstable."""

    @cached_property
    def error_variance(self) -> np.ndarray:
        """The variance of the forecast error, which gathers the shocks of every step to the target."""
        total = np.zeros_like(self.variance)
        for lag in np.flatnonzero(self.psi):
            total[:, lag:] += self.psi[lag] ** 2 * self.variance[:, : len(self.psi) - lag]
        return total


def origins_in(
    y: pd.Series | np.ndarray, own: pd.Series | np.ndarray, first: int | None, last: int | None
) -> np.ndarray:
    """The positions from `first` to `last` in `y`, which must begin with a fit's `own` data."""
    if len(y) < len(own) or not np.array_equal(np.asarray(y)[: len(own)], np.asarray(own)):
        raise ValueError("y must begin with the data of the fit. For other data, use apply() first")
    first = len(own) - 1 if first is None else whole_number(first, "first")
    last = len(y) - 1 if last is None else whole_number(last, "last")
    if not first <= last < len(y):
        raise ValueError(f"the origins {first} to {last} are not positions in y, which has {len(y)} values")
    return np.arange(first, last + 1)
