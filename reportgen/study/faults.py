"""Finds the values of a file that look wrong, and the repair that would put each right."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from reportgen.stats import jumps
from reportgen.study.kinds import PROPORTIONAL
from reportgen.study.periods import DATED_BY_FIRST_DAY, periods

_RESCALINGS = ("split", "unit", "unit_or_split")


@dataclass(frozen=True)
class Fault:
    when: str | int
    """The ISO date in the file, or the number of an undated observation."""
    frequency: str
    """That of the values among which it was found, which may be finer than the study's."""
    before: float
    after: float
    size: float
    """In multiples of the median absolute move nearby."""
    cause: jumps.Cause
    ratio: float | None = None
    """For a split, the new shares given for one old."""
    sure: bool = False
    repair: dict[str, Any] = field(default_factory=dict)
    """An entry for `repairs`. Empty if there is no way to tell the right value."""
    belongs_on: str | None = None
    """For a date with day and month swapped, the date that was meant."""

    @property
    def is_undone(self) -> bool:
        """Whether it is one wrong value, rather than a lasting shift."""
        return self.cause in ("typo", "zero", "swapped_date")

    @property
    def moment(self) -> pd.Timestamp | int:
        return self.when if isinstance(self.when, int) else pd.Timestamp(self.when)


def find_faults(values: pd.Series, frequency: str, kind: str, thinned_to: str | None = None) -> list[Fault]:
    """The suspect values of a series as its file has it, the largest first.

    If the study thins the series, a value that is thinned away does not matter. A split does, and is dated
    from the daily values.
    """
    if kind == "dummy" or values.empty:
        return []
    if thinned_to in (None, frequency):
        return _faults(values, frequency, kind)
    finer = "daily" if frequency == "intraday" else frequency
    kept = _closes(values, str(thinned_to))
    found = [
        fault
        for fault in _faults(_closes(values, finer), finer, kind)
        if fault.cause in _RESCALINGS or (fault.cause != "break" and fault.moment in kept.index)
    ]
    explained = {kept.index.searchsorted(fault.moment) for fault in found}
    coarse = _faults(kept, finer, kind)
    found += [fault for fault in coarse if kept.index.searchsorted(fault.moment) not in explained]
    return sorted(found, key=lambda fault: -fault.size)


def filled_weekends(values: pd.Series, frequency: str) -> bool:
    """Whether Saturdays and Sundays are there, but only repeat Friday's value."""
    if frequency != "daily":
        return False
    weekend, unchanged = pd.DatetimeIndex(values.index).day_of_week[1:] >= 5, np.diff(values) == 0
    return bool(
        0.1 < weekend.mean() < 0.5 and unchanged[weekend].mean() > 0.95 > 2 * unchanged[~weekend].mean()
    )


def stamp(when: Any) -> str | int:
    """A date or the number of an observation, as JSON holds it."""
    return when.isoformat().removesuffix("T00:00:00") if isinstance(when, pd.Timestamp) else int(when)


def _closes(values: pd.Series, frequency: str) -> pd.Series:
    return values[~periods(values.index, frequency).duplicated(keep="last")]


def _faults(series: pd.Series, frequency: str, kind: str) -> list[Fault]:
    zero = jumps.stray_zeros(series.to_numpy()) & (kind in PROPORTIONAL)
    found, series = _zeros(series, zero, frequency), series[~zero]
    values, slow = series.to_numpy(), frequency in DATED_BY_FIRST_DAY
    logs = kind in PROPORTIONAL and values.min() > 0
    swapped = _swapped(series, logs) if frequency == "daily" and kind != "return" else {}
    found += swapped.values()
    for jump in jumps.find_jumps(values, logs=logs, splits=kind == "price", frequent=not slow):
        t = jump.position
        if t in swapped or t - 1 in swapped:
            continue
        repair = _repair(jump, series, frequency, logs)
        sure = jump.sure and ("value" not in repair or jump.ratio is not None)
        when, before, after = stamp(series.index[t]), float(values[t - 1]), float(values[t])
        found.append(Fault(when, frequency, before, after, jump.size, jump.cause, jump.ratio, sure, repair))
    return sorted(found, key=lambda fault: -fault.size)


def _zeros(series: pd.Series, zero: np.ndarray, frequency: str) -> list[Fault]:
    """A missing price is often written as zero. In slow data, leaving it out would make a gap."""
    if not zero.any():
        return []
    known = series.mask(zero)
    before, between, typical = known.ffill().bfill(), known.interpolate().bfill(), known.diff().abs().mean()
    found, slow = [], frequency in DATED_BY_FIRST_DAY
    for t in np.flatnonzero(zero):
        when, last = stamp(series.index[t]), float(before.iloc[t])
        repair = {"date": when, **({"value": _rounded(between.iloc[t], 6)} if slow else {"drop": True})}
        found.append(
            Fault(when, frequency, last, 0.0, float(last / typical), "zero", sure=not slow, repair=repair)
        )
    return found


def _repair(jump: jumps.Jump, series: pd.Series, frequency: str, logs: bool) -> dict[str, Any]:
    t, values = jump.position, series.to_numpy()
    when = series.index[t]
    if t in (1, len(values) - 1) and jump.cause not in (
        "typo",
        "split",
    ):  # one value at an end is out of line
        return {"date": stamp(series.index[0] if t == 1 else when), "drop": True}
    if jump.cause == "typo":
        if jump.ratio:
            return {"date": stamp(when), "value": _rounded(values[t] * jump.ratio, 10)}
        if frequency in DATED_BY_FIRST_DAY:  # dropping it would leave a gap
            return {"date": stamp(when), "value": _rounded((values[t - 1] + values[t + 1]) / 2, 6)}
        return {"date": stamp(when), "drop": True}
    start = stamp(when.normalize() if frequency == "daily" else when)
    if jump.ratio and jump.cause != "unit":
        return {"date": start, "split": _rounded(jump.ratio, 6)}
    if jump.ratio or logs:
        return {
            "date": start,
            "factor": _rounded(1 / jump.ratio if jump.ratio else values[t] / values[t - 1], 4),
        }
    return {}


def _rounded(value: float, digits: int) -> float:
    rounded = float(f"{value:.{digits}g}")
    return int(rounded) if rounded.is_integer() and abs(rounded) < 1e15 else rounded


def _swapped(series: pd.Series, logs: bool) -> dict[int, Fault]:
    """By position, the spikes that would be at home on the date with day and month exchanged."""
    values, days = series.to_numpy(), pd.DatetimeIndex(series.index).normalize()
    scaled = np.log(values) if logs else values
    traded = np.bincount(days.day_of_week, minlength=7) > len(days) / 50
    found = {}
    for move in jumps.large_moves(scaled):
        t, day = move.position, days[move.position]
        if not move.reverses or day.day > 12 or day.day == day.month:
            continue
        meant = day.replace(month=day.day, day=day.month)
        place = int(days.searchsorted(meant))
        if not 0 < place < len(days) or abs(place - t) < 3:
            continue
        distance = np.abs(scaled[place - 1 : place + 1] - scaled[t]).min() / move.typical
        vacant = days[place] != meant and traded[meant.day_of_week]
        sure = bool(vacant or not traded[day.day_of_week])
        if distance < min(3, move.size / 4) and (sure or move.size > jumps.LARGE):
            when = stamp(series.index[t])
            found[t] = Fault(
                when, "daily", float(values[t - 1]), float(values[t]), move.size, "swapped_date",
                sure=sure, repair={"date": when, "drop": True}, belongs_on=str(stamp(meant)),
            )  # fmt: skip
    return found
