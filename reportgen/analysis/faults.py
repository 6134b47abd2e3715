"""Faults in the data themselves: suspect jumps, stale values and gaps."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reportgen.analysis.unit_roots.decision import why_not_logs
from reportgen.stats import jumps
from reportgen.study.data import Variable
from reportgen.study.gaps import missing_dates

_MANY_ZEROS, _MOSTLY_ZEROS = 0.1, 0.3


@dataclass(frozen=True)
class Fault:
    when: Any
    before: float
    after: float
    size: float
    """In multiples of the median absolute move nearby."""
    cause: jumps.Cause
    ratio: int | None


def suspect_jumps(variable: Variable) -> list[Fault]:
    """Suspect moves in the estimation sample and the hold-out, the largest first."""
    series = variable.whole.iloc[variable.first :]
    found = jumps.find_jumps(series, logs=why_not_logs(variable) is None and series.min() > 0)
    return [
        Fault(
            series.index[j.position], *series.iloc[j.position - 1 : j.position + 1], j.size, j.cause, j.ratio
        )
        for j in found
    ]


@dataclass(frozen=True)
class Zeros:
    count: int
    nobs: int
    longest_run: int

    @property
    def share(self) -> float:
        return self.count / self.nobs

    @property
    def dominant(self) -> bool:
        return self.share >= _MOSTLY_ZEROS


def many_zeros(modelled: Variable) -> Zeros | None:
    """Stale prices: the modelled series is exactly zero too often for a continuous distribution."""
    zero = modelled.sample.to_numpy() == 0
    if zero.mean() < _MANY_ZEROS:
        return None
    return Zeros(int(zero.sum()), len(zero), int(np.diff(np.flatnonzero(np.r_[True, ~zero, True])).max()) - 1)


@dataclass(frozen=True, eq=False)
class Gaps:
    dates: pd.DatetimeIndex
    filled: bool
    """Whether they were interpolated, rather than closed up."""
    many: bool


def gaps(variable: Variable) -> Gaps | None:
    missing = missing_dates(variable.whole.index, variable.frequency)
    dates = missing if len(missing) else pd.DatetimeIndex(list(variable.interpolated))
    return Gaps(dates, missing.empty, len(dates) > 0.01 * len(variable.whole)) if len(dates) else None
