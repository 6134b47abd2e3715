"""The calendar: which period a date lies in, and how a report writes it."""

from string import Template
from typing import Any

import numpy as np
import pandas as pd

from reportgen.passages import COMMON, passages

_words = passages(COMMON)

FREQUENCIES = ("intraday", "daily", "weekly", "monthly", "quarterly", "annual")
"""From the fastest to the slowest. A series may also be "undated"."""

PERIOD_CODES = {"daily": "D", "weekly": "W-SUN", "monthly": "M", "quarterly": "Q", "annual": "Y"}
PERIOD_NOUNS = {
    "daily": "day",
    "weekly": "week",
    "monthly": "month",
    "quarterly": "quarter",
    "annual": "year",
}
PER_YEAR = {"daily": 252, "weekly": 52, "monthly": 12, "quarterly": 4, "annual": 1}
DAYS_IN = {5: (5, 22, 66, 252), 6: (6, 26, 78, 302), 7: (7, 30, 91, 365)}
"""By the days in a trading week, those in a week, a month, a quarter and a year."""
SEASON_LENGTH = {"monthly": 12, "quarterly": 4}
DATED_BY_FIRST_DAY = ("monthly", "quarterly", "annual")


def periods(index: pd.Index, frequency: str) -> pd.PeriodIndex:
    """The calendar period of each date. Weeks run from Monday to Sunday."""
    return pd.DatetimeIndex(index).to_period(PERIOD_CODES[frequency])


def days_a_week(index: pd.Index) -> int:
    """5, 6 or 7: how many days of the week daily data usually cover. A stray weekend does not count."""
    counts = np.bincount(pd.DatetimeIndex(index).day_of_week)
    return max(int((counts > counts.max() / 2).sum()), 5)


def per_year(index: pd.Index, frequency: str) -> int | None:
    """Observations in a year, or None for intraday and undated data."""
    return DAYS_IN[days_a_week(index)][-1] if frequency == "daily" else PER_YEAR.get(frequency)


def known_at(index: pd.Index, frequency: str) -> pd.Index:
    """The moment by which each observation is complete: the end of its day, month, quarter or year."""
    if frequency in ("intraday", "undated"):
        return index
    return periods(index, frequency if frequency in DATED_BY_FIRST_DAY else "daily").end_time


def last_of_each(series: pd.Series, frequency: str) -> pd.Series:
    """The last value of each period. A day or week keeps the date of that value."""
    period = periods(series.index, frequency)
    last = ~period.duplicated(keep="last")
    dates = (
        period.start_time if frequency in DATED_BY_FIRST_DAY else pd.DatetimeIndex(series.index).normalize()
    )
    return pd.Series(series.to_numpy()[last], index=dates[last], name=series.name)


def date_text(when: Any, frequency: str) -> str:
    """A date as a sentence gives it: "2 January 1986", "January 1965", "1959 Q1", "observation 12"."""
    forms = _words.date_forms
    form = Template(forms.get(frequency, forms["daily"]))
    if frequency == "undated":
        return form.safe_substitute(number=f"{int(when):,}")
    day = pd.Timestamp(when)
    month, time = _words.month_names[day.month - 1], f"{day.hour:02}:{day.minute:02}"
    return form.safe_substitute(day=day.day, month=month, quarter=day.quarter, year=day.year, time=time)


def span_text(index: pd.Index, frequency: str) -> str:
    """The first and last date: "January 1965 to December 2011"."""
    first, last = date_text(index[0], frequency), date_text(index[-1], frequency)
    return Template(_words.date_forms["span"]).safe_substitute(first=first, last=last)
