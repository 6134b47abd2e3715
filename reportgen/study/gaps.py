"""Finds the periods that a series lacks, and fills them or cuts the series at them."""

import numpy as np
import pandas as pd

from reportgen.study.periods import DATED_BY_FIRST_DAY, date_text, days_a_week, periods

# Holidays move or drop single days and weeks; only a longer silence breaks such a series.
_LONGEST_STEP = {"daily": pd.Timedelta(days=14), "weekly": pd.Timedelta(days=12)}


def missing_dates(index: pd.Index, frequency: str) -> pd.DatetimeIndex:
    """The dates that would make the series unbroken."""
    if frequency in DATED_BY_FIRST_DAY:
        held = periods(index, frequency)
        return pd.period_range(held[0], held[-1]).difference(held).to_timestamp()
    dates: list[pd.Timestamp] = []
    if frequency in _LONGEST_STEP:
        step = pd.Timedelta(days=1 if frequency == "daily" else 7)
        if frequency == "daily" and len(index) and days_a_week(index) < 7:
            step = pd.offsets.BDay()
        for before in np.flatnonzero(np.diff(index) > _LONGEST_STEP[frequency]):
            margin = pd.Timedelta(days=1 if frequency == "daily" else 3)
            dates.extend(pd.date_range(index[before] + step, index[before + 1] - margin, freq=step))
    return pd.DatetimeIndex(dates)


def interpolate(series: pd.Series, missing: pd.DatetimeIndex) -> pd.Series:
    """The series with each missing period on the straight line between its neighbours."""
    return series.reindex(series.index.union(missing)).interpolate()


def longest_unbroken(series: pd.Series, missing: pd.DatetimeIndex, wanted: np.ndarray) -> pd.Series:
    """The unbroken stretch that holds most of the observations marked `wanted`; the later one in a tie."""
    stretch = np.searchsorted(missing.to_numpy(), series.index.to_numpy())
    counts = np.bincount(stretch, weights=wanted)
    return series[stretch == np.flatnonzero(counts == counts.max())[-1]]


def listed(dates: pd.Index, frequency: str) -> str:
    """The first few dates in words, and a count of the rest."""
    shown = ", ".join(date_text(when, frequency) for when in dates[:4])
    return shown + (f" and {len(dates) - 4:,} more" if len(dates) > 4 else "")
