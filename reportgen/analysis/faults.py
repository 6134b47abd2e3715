"""Faults in the data themselves: suspect jumps, stale values and gaps."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from reportgen.stats.stale import stale_stretches
from reportgen.study.data import Variable
from reportgen.study.faults import Fault, filled_weekends, find_faults, stamp
from reportgen.study.gaps import missing_dates
from reportgen.study.periods import FREQUENCIES

_MANY_ZEROS, _MOSTLY_ZEROS = 0.1, 0.3
_FEWEST_LEFT = 100


def suspect_jumps(variable: Variable) -> list[Fault]:
    """Suspect moves in the estimation sample and the hold-out, the largest first."""
    if variable.faults is not None:
        return list(variable.faults)
    level = variable.original or variable
    return find_faults(level.whole.iloc[level.first :], level.frequency, level.kind)


def clean_span(index: pd.Index, spoilt: list[tuple[int, int]]) -> dict[str, str | int]:
    """The `start` and `end` of the longest sample that avoids the `spoilt` ranges of positions.

    It is empty if too little would be left.
    """
    edges = np.r_[0, np.ravel(spoilt), len(index)].reshape(-1, 2)
    first, last = edges[np.diff(edges).argmax()]
    if last - first < min(_FEWEST_LEFT, 0.8 * len(index)):
        return {}
    bounds = {"start": index[first]} if first else {}
    bounds |= {"end": index[last - 1]} if last < len(index) else {}
    return {key: stamp(when) for key, when in bounds.items()}


@dataclass(frozen=True, eq=False)
class Zeros:
    """The exact zeros of the modelled series in some stretch of time."""

    zero: pd.Series

    @property
    def count(self) -> int:
        return int(self.zero.sum())

    @property
    def nobs(self) -> int:
        return len(self.zero)

    @property
    def share(self) -> float:
        return self.count / self.nobs

    @property
    def longest_run(self) -> int:
        return int(np.diff(np.flatnonzero(np.r_[True, ~self.zero, True])).max()) - 1

    @property
    def many(self) -> bool:
        """Whether they are too frequent for a continuous distribution."""
        return self.share >= _MANY_ZEROS

    @property
    def dominant(self) -> bool:
        return self.share >= _MOSTLY_ZEROS


@dataclass(frozen=True, eq=False)
class Staleness:
    overall: Zeros
    """In the estimation sample."""
    stretches: list[Zeros]
    """Where they gather, the one with the most first. Empty if they are frequent everywhere."""
    sample: dict[str, str | int]
    """The bounds of a sample without the stretches."""
    weekends: bool
    """Whether weekends were filled with the value of the Friday."""
    slower: str | None
    """The next lower frequency."""

    @property
    def serious(self) -> bool:
        stale = sum(each.count for each in self.stretches)
        return self.overall.dominant or (stale >= 50 and stale > 0.05 * self.overall.nobs)


def staleness(modelled: Variable) -> Staleness | None:
    """How often and where the modelled series is exactly zero, or None if that is no concern."""
    if modelled.kind == "dummy":
        return None
    level, zero = modelled.original or modelled, modelled.whole.iloc[modelled.first :] == 0
    weekends = filled_weekends(level.whole, level.frequency)
    spans, outside = stale_stretches(zero), np.ones(len(zero), dtype=bool)
    for start, end in spans:
        outside[start:end] = False
    if weekends or outside.mean() < 0.2 or Zeros(zero[outside]).many:
        spans = []
    overall = Zeros(modelled.sample == 0)
    if not (spans or overall.many):
        return None
    stretches = sorted((Zeros(zero.iloc[start:end]) for start, end in spans), key=lambda each: -each.count)
    slower = dict(pairwise(FREQUENCIES)).get(modelled.frequency)
    return Staleness(overall, stretches, clean_span(zero.index, spans) if spans else {}, weekends, slower)


@dataclass(frozen=True, eq=False)
class Gaps:
    dates: pd.DatetimeIndex
    filled: bool
    """Whether they were interpolated, rather than closed up."""
    many: bool
    sample: dict[str, str | int]
    """The bounds of a sample without them."""


def gaps(variable: Variable) -> Gaps | None:
    index = variable.whole.index
    missing = missing_dates(index, variable.frequency)
    dates = missing if len(missing) else pd.DatetimeIndex(list(variable.interpolated))
    if dates.empty:
        return None
    spoilt = [(place, place + missing.empty) for place in np.unique(index.searchsorted(dates))]
    sample = {} if variable.role else clean_span(index, spoilt)
    return Gaps(dates, missing.empty, len(dates) > 0.01 * len(index), sample)
