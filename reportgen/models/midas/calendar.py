"""When a value becomes known, and when a return begins. A date is its number of days since 1970."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Days = NDArray[np.int64]

FREQUENCIES = ("daily", "weekly", "monthly", "quarterly", "annual")
MONTHS = {"monthly": 1, "quarterly": 3, "annual": 12}

_TYPICAL_STEP = {
    "intraday": (0, 0),
    "daily": (1, 4),
    "weekly": (6, 8),
    "monthly": (27, 34),
    "quarterly": (87, 95),
    "annual": (360, 370),
}
# Days from a weekly value's date, Monday first, to its first use. A Sunday or Monday is taken to begin
# its week and any other day to end it, so that on neither reading is the value used too soon.
_TO_NEXT_WEEK = np.array([7, 4, 3, 2, 1, 1, 7])
_LONGEST_HOLIDAY = 14
_LONG_WEEKEND = 5
# So many changes do not all fall at the start of a period by chance.
_FEWEST_CHANGES = 8


def days_of(index: pd.Index, what: str) -> Days:
    """The calendar day of each entry, by the local clock."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if not isinstance(index, pd.DatetimeIndex) or index.hasnans:
        raise ValueError(f"{what} needs a date for every value: give it as a Series with a DatetimeIndex")
    return (index.tz_localize(None) if index.tz else index).to_numpy().astype("datetime64[D]").view(np.int64)


def dates_of(days: Days) -> NDArray[np.datetime64]:
    return days.view("datetime64[D]")


def infer_frequency(days: Days, what: str) -> str:
    """The frequency that the median step between dates implies."""
    steps = np.diff(days)
    if not len(steps):
        raise ValueError(f"{what} has too few values to tell its frequency")
    if steps.min() < 0:
        raise ValueError(f"the dates of {what} are not in ascending order: sort them first")
    step = np.searchsorted(np.bincount(steps).cumsum(), len(steps) / 2)
    for frequency, (shortest, longest) in _TYPICAL_STEP.items():
        if shortest <= step <= longest:
            return frequency
    raise ValueError(f"the dates of {what} are about {step} days apart, which is none of {FREQUENCIES}")


def period_numbers(days: Days, frequency: str) -> NDArray[np.int64]:
    """Consecutive periods get consecutive numbers. Weeks run from Sunday to Saturday."""
    if frequency in MONTHS:
        return dates_of(days).astype("datetime64[M]").view(np.int64) // MONTHS[frequency]
    return (days + 4) // 7 if frequency == "weekly" else days


def repeated_at(days: Days, values: NDArray[np.float64], frequency: str) -> str | None:
    """The slowest frequency, below that of the rows, within whose periods the values never change."""
    changes = np.diff(values) != 0
    if frequency not in FREQUENCIES or changes.sum() < _FEWEST_CHANGES:
        return None
    for slower in FREQUENCIES[: FREQUENCIES.index(frequency) : -1]:
        if np.diff(period_numbers(days, slower))[changes].all():
            return slower
    return None


def _period_start(days: Days, frequency: str, later: int) -> Days:
    months = (period_numbers(days, frequency) + later) * MONTHS[frequency]
    return months.view("datetime64[M]").astype("datetime64[D]").view(np.int64)


def _weekday(days: Days) -> NDArray[np.int64]:
    return (days + 3) % 7


def published(days: Days, frequency: str, delay: int) -> Days:
    """The first day on which each value may be used: after its period, and `delay` more, have ended."""
    if frequency in MONTHS:
        return _period_start(days, frequency, 1 + delay)
    if frequency == "weekly":
        return days + _TO_NEXT_WEEK[_weekday(days)] + 7 * delay
    return (np.busday_offset(dates_of(days), delay, roll="backward").view(np.int64) if delay else days) + 1


def superseded(days: Days, frequency: str, delay: int) -> Days:
    """The day by which the value after each one should have been published."""
    if frequency == "daily":
        return published(days, frequency, delay) + _LONG_WEEKEND
    return published(days, frequency, delay + 1)


def gap_after(days: Days, frequency: str) -> NDArray[np.bool_]:
    """Whether a period is missing between each date and the next. Holidays are not gaps."""
    if frequency == "daily":
        return np.diff(days) > _LONGEST_HOLIDAY
    return (np.diff(period_numbers(days, frequency)) > 1) & (np.diff(days) > 10)


@dataclass(frozen=True)
class Timeline:
    """The dates of the returns, as far as they decide what is known when."""

    frequency: str
    days: Days

    @classmethod
    def of(cls, index: pd.Index) -> Self:
        days = days_of(index, "y")
        return cls(infer_frequency(days, "y"), days)

    @cached_property
    def opens(self) -> Days:
        """The first day that each return covers."""
        if self.frequency in MONTHS:
            return _period_start(self.days, self.frequency, 0)
        return np.append(self.days[0] - 6, self.days[:-1] + 1) if self.frequency == "weekly" else self.days

    @cached_property
    def closes(self) -> Days:
        """The last day that it covers."""
        return _period_start(self.days, self.frequency, 1) - 1 if self.frequency in MONTHS else self.days

    @cached_property
    def next_opens(self) -> Days:
        """When the following return is expected to open, judged from this and earlier dates alone."""
        if self.frequency != "daily":
            return self.closes + (self.frequency != "intraday")
        weekday = _weekday(self.days)
        # A market counts as shut at weekends once it has skipped one, and for as long as it skips them all.
        shut = (self.days - weekday > self.days[0]) & ~np.logical_or.accumulate(weekday > 4)
        return self.days + np.where((weekday == 4) & shut, 3, 1)
