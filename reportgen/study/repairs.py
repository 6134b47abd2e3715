"""Applies the repairs that a study lists, to its series and to the finer data behind realised variance."""

import datetime
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from reportgen.errors import InputError
from reportgen.study.faults import stamp
from reportgen.study.options.series import Repair
from reportgen.study.periods import DATED_BY_FIRST_DAY, date_text, span_text
from reportgen.study.sample import moment

Entry = Mapping[str, Any]
"""A repair with its date as `faults.stamp` gives it."""


def entry(repair: Repair, frequency: str) -> dict[str, Any]:
    written = repair.model_dump(exclude_defaults=True)
    if repair.date is None:
        return written
    when = moment(repair.date, "the date of a repair", dated=frequency != "undated")
    if frequency in DATED_BY_FIRST_DAY:
        when = pd.Period(when, {"monthly": "M", "quarterly": "Q", "annual": "Y"}[frequency]).start_time
    return written | {"date": stamp(when)}


def repaired(values: pd.Series, frequency: str, repairs: Sequence[Entry]) -> tuple[pd.Series, list[str]]:
    """The values after the repairs, and a sentence on each. A `value` is in the file's unit at its date."""
    notices = []
    for number, repair in enumerate(repairs):
        if any(other == repair for other in repairs[:number]):
            raise InputError(f"the repair {as_toml(repair)} is listed twice. Remove one.")
    for repair in sorted(repairs, key=lambda each: _multiplier(each) is not None):
        try:
            values, notice = _apply(values, frequency, repair)
        except InputError as error:
            raise InputError(f"the repair {as_toml(repair)} cannot be made: {error}") from None
        notices.append(notice)
    return values, notices


def repaired_alike(
    values: pd.Series, frequency: str, repairs: Sequence[Entry], series_frequency: str, *, prices: bool
) -> tuple[pd.Series, list[str]]:
    """Finer prices or a ready-made variance, repaired as the series was wherever they share its fault."""
    notices = []
    for repair in sorted(repairs, key=lambda each: _multiplier(each) is not None):
        multiplier = _multiplier(repair)
        if prices and multiplier:
            start = int(values.index.searchsorted(_moment(repair)))
            if not 0 < start < len(values):
                continue
            # The date of a monthly series is that of the month, in which the move may come on any day.
            reach = max(int(_on(values, repair, series_frequency).sum()), 1)
            with np.errstate(all="ignore"):
                moves = np.diff(np.log(values.to_numpy()[start - 1 : start + reach])) / np.log(multiplier)
            if not (moves > 0.5).any():
                continue  # this file is adjusted already
            repair = {**repair, "date": stamp(values.index[start + int(np.nanargmax(moves))])}
            values, notice = _apply(values, frequency, repair)
        elif not (chosen := _on(values, repair, series_frequency)).any():
            continue
        elif prices and "value" in repair:
            last = values[chosen].iloc[-1]
            if abs(last - repair["was"]) >= abs(last - repair["value"]):
                continue
            repair = {**repair, "date": stamp(values.index[chosen][-1])}
            values, notice = _apply(values, frequency, repair)
        else:
            values, notice = values[~chosen], _left_out(repair, series_frequency, int(chosen.sum()))
        notices.append(notice)
    return values, notices


def with_old_values(values: pd.Series, frequency: str, repairs: Sequence[Entry]) -> list[dict[str, Any]]:
    """The repairs, each `value` with the one that it replaces as `was`."""
    return [
        {**each, "was": float(values[_on(values, each, frequency)].iloc[0])}
        if "value" in each
        else dict(each)
        for each in repairs
    ]


def as_toml(repair: Entry) -> str:
    """A repair as a study file has it: { date = 2020-08-31, split = 4 }."""

    def written(key: str, value: Any) -> str:
        if key == "date":
            return str(value)
        if isinstance(value, bool | str):
            return "true" if value is True else f'"{value}"'
        return f"{value:.15g}"

    return "{ " + ", ".join(f"{key} = {written(key, v)}" for key, v in repair.items() if key != "was") + " }"


def _multiplier(repair: Entry) -> float | None:
    return 1 / repair["split"] if "split" in repair else repair.get("factor")


def _moment(repair: Entry) -> Any:
    return repair["date"] if isinstance(repair["date"], int) else pd.Timestamp(repair["date"])


def _on(values: pd.Series, repair: Entry, frequency: str) -> np.ndarray:
    """Which values a repair's date names: one moment, or all of a day, month, quarter or year."""
    if frequency == "undated":
        return np.asarray(values.index == repair.get("date"))
    index = pd.DatetimeIndex(values.index)
    if "date" not in repair:
        return np.asarray(index.day_of_week >= 5)
    when = _moment(repair)
    if when.time() != datetime.time():
        return np.asarray(index == when)
    period = pd.Period(when, {"monthly": "M", "quarterly": "Q", "annual": "Y"}.get(frequency, "D"))
    return np.asarray((index >= period.start_time) & (index <= period.end_time))


def _date(repair: Entry, frequency: str) -> str:
    timed = "T" in str(repair["date"])
    return date_text(repair["date"], "daily" if frequency == "intraday" and not timed else frequency)


def _left_out(repair: Entry, frequency: str, count: int) -> str:
    if "date" not in repair:
        return f"The {count:,} values for Saturdays and Sundays were left out."
    what = "value" if count == 1 else f"{count:,} values"
    return f"The {what} for {_date(repair, frequency)} {'was' if count == 1 else 'were'} left out as faulty."


def _apply(values: pd.Series, frequency: str, repair: Entry) -> tuple[pd.Series, str]:
    span = f"The data run from {span_text(values.index, frequency)}."
    if multiplier := _multiplier(repair):
        earlier = np.asarray(values.index < _moment(repair))
        if earlier.all() or not earlier.any():
            raise InputError(f"it needs values both before its date and from that date on. {span}")
        if "factor" in repair:
            how = f"multiplied by {multiplier:g}, to match those that follow"
        elif repair["split"] > 1:
            how = f"divided by {repair['split']:g}, to adjust for a {repair['split']:g}-for-1 split"
        else:
            how = f"multiplied by {multiplier:.4g}, to adjust for a reverse split"
        scaled = values / repair["split"] if "split" in repair else values * multiplier
        return values.where(~earlier, scaled), f"The values before {_date(repair, frequency)} were {how}."
    if "date" not in repair and frequency not in ("daily", "intraday"):
        raise InputError(f"the data are {frequency}.")
    chosen = _on(values, repair, frequency)
    if not chosen.any():
        raise InputError(f"the file has no value on that date. {span}")
    if "drop" in repair:
        if chosen.all():
            raise InputError("it would leave nothing.")
        return values[~chosen], _left_out(repair, frequency, int(chosen.sum()))
    if chosen.sum() > 1:
        raise InputError(
            f"that day has {chosen.sum()} values. Add the time, as in {stamp(values.index[chosen][-1])}."
        )
    was, value = values[chosen].iloc[0], repair["value"]
    notice = f"The value for {_date(repair, frequency)} was changed from {was:.10g} to {value:.10g}."
    return values.where(~chosen, float(value)), notice
