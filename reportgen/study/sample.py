"""Turns the bounds of `[sample]` into positions in a series."""

import re
from datetime import date, datetime

import pandas as pd

from reportgen.errors import InputError
from reportgen.study.options.series import Bound, SampleOptions
from reportgen.study.periods import PER_YEAR, span_text

SHORT = "short"
_MOST_HELD, _MOST_YEARS_HELD = 1500, 6
_FEWEST_KEPT = {"monthly": 240, "quarterly": 160, "annual": 160}

_PERIOD = re.compile(r"\d{4}(-\d\d(-\d\d)?|-?Q[1-4])?")


def moment(bound: Bound, key: str, *, dated: bool, last: bool = False) -> pd.Timestamp | int:
    """The first (or last) moment of the day, month, quarter or year that a bound names."""
    if not dated:
        if isinstance(bound, int):
            return bound
        raise InputError(f"{key} is a date, but the series has no dates. Give a whole number instead.")
    if isinstance(bound, datetime) and bound.time() != datetime.min.time():
        return pd.Timestamp(bound.replace(tzinfo=None))
    text = (
        f"{bound.year:04}-{bound:%m-%d}" if isinstance(bound, date) else str(bound).replace(" ", "").upper()
    )
    try:
        period = pd.Period(text) if _PERIOD.fullmatch(text) else None
    except ValueError:
        period = None
    if period is None:
        raise InputError(f'{key} = "{bound}" is not a date. Write 2018-01-31, "2018-01", "2018Q1" or 2018.')
    return period.end_time if last else period.start_time


def within(series: pd.Series, sample: SampleOptions, frequency: str) -> pd.Series:
    """The part of a series from `sample.start` to `sample.end`."""
    dated, kept = frequency != "undated", series
    if sample.start is not None:
        kept = kept[kept.index >= moment(sample.start, "sample.start", dated=dated)]
    if sample.end is not None:
        kept = kept[kept.index <= moment(sample.end, "sample.end", dated=dated, last=True)]
    if kept.empty:
        raise InputError(
            f"no observation lies between sample.start and sample.end. "
            f"The data run from {span_text(series.index, frequency)}."
        )
    return kept


def estimation_length(index: pd.Index, holdout: Bound | None, frequency: str) -> int:
    """How many observations come before the hold-out."""
    if holdout is None or holdout == SHORT:
        return len(index) - _usual_holdout(len(index), frequency, short=holdout == SHORT)
    if isinstance(holdout, int):
        if not 0 <= holdout < len(index):
            raise InputError(
                f"sample.holdout = {holdout} counts observations, and the sample has {len(index):,}. "
                f"Give a smaller count, or the first held-out date, such as 2012-01-01."
            )
        return len(index) - holdout
    length = int((index < moment(holdout, "sample.holdout", dated=frequency != "undated")).sum())
    if length in (0, len(index)):
        raise InputError(
            f"sample.holdout lies outside the sample, which runs from {span_text(index, frequency)}. "
            f"Give a date inside it, or 0 for no hold-out."
        )
    return length


def _usual_holdout(n: int, frequency: str, *, short: bool) -> int:
    """A tenth, up to a year. A long series gives up to a fifth, as tests of forecasts need several years."""
    per_year = PER_YEAR.get(frequency, 250)
    # Eight observations, rather than a year's four or one, leave slow data something to forecast.
    least = min(n // 10, max(per_year, 8))
    spare = n - _FEWEST_KEPT.get(frequency, 1000)
    return least if short else max(least, min(n // 5, spare, _MOST_YEARS_HELD * per_year, _MOST_HELD))
