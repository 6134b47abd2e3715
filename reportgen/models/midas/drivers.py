"""What can drive the long-run component: a dated series, or the returns' own realised variance."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from reportgen.models.midas import calendar
from reportgen.models.midas.calendar import FREQUENCIES, Timeline
from reportgen.models.midas.weights import PARAMETERS, fewest_lags

Array = NDArray[np.float64]
Positions = NDArray[np.int64]

# A period of stale prices has no logarithm, so its variance is raised to this share of the variance so far.
_LOWEST_SHARE = 1e-4
_NEVER = 10**9


class Returns:
    """The series that drivers are aligned with. Its dates are examined only if a driver asks."""

    def __init__(
        self, values: Array, index: pd.Index, residuals: Callable[[Array], Array] = np.asarray
    ) -> None:
        """`residuals` is how `values` were made from the series itself."""
        self.values, self.index, self._residuals = values, index, residuals

    def after(self, past: pd.Series | None) -> "Returns":
        """These returns, preceded by the part of the series `past` that leads up to the first of them."""
        if past is None or self.index[0] not in past.index[1:]:
            return self
        earlier = past.iloc[: past.index.get_loc(self.index[0])]
        values = self._residuals(earlier.to_numpy(dtype=float, copy=True))
        return Returns(np.append(values, self.values), earlier.index.append(self.index))

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline.of(self.index)


@dataclass(frozen=True)
class History:
    """A driver's values, and how far they are known at each return."""

    values: Array
    runs: Positions
    """For each value, how many lags lead up to it without a gap, itself included."""
    latest: Positions
    """For each return, the last value published before it opens; -1 if there is none."""
    ahead: Callable[[Positions], Positions]
    """For given returns, the last value that a forecast made at the close of each may use."""
    current: NDArray[np.bool_]
    """For each return, whether no later value is overdue."""
    step: int = 1
    """The distance in `values` from one lag to the next."""

    @cached_property
    def depth(self) -> Positions:
        """For each return, the longest lag length that the driver can serve."""
        return np.append(self.runs, 0)[self.latest] * self.current

    def last_complete(self, positions: Positions, lags: int) -> Positions:
        """The last value at or before each position that has `lags` lags without a gap; -1 if none."""
        complete = np.where(self.runs >= lags, np.arange(len(self.runs)), -1)
        return np.append(np.maximum.accumulate(complete), -1)[positions]

    def lag_matrix(self, positions: Positions, lags: int) -> Array:
        """A row for each position: its value, then the `lags - 1` before it."""
        return self.values[positions[:, None] - self.step * np.arange(lags)]


def _check_count(value: Any, name: str, least: int, why: str = "") -> None:
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise ValueError(f"{name} must be a whole number of at least {least}{why}, not {value!r}")


def _check_weights(weights: str, lags: int) -> None:
    if weights not in PARAMETERS:
        raise ValueError(f"weights must be one of {', '.join(PARAMETERS)}, not {weights!r}")
    _check_count(lags, "lags", fewest_lags(weights), f" for {weights} weights")


@dataclass(frozen=True, eq=False)
class Driver:
    """A dated series whose last `lags` published values drive the long-run variance.

    A value is first used once its period has ended. One that is repeated on every row of a week, month,
    quarter or year counts once, for that period.

    Args:
        series: The values, with dates. Monthly and slower ones may carry any date within their period.
        lags: How many values enter the long run, K.
        weights: "beta", "beta2" or "almon".
        delay: Further periods (working days, for a daily driver) that pass before a value is published.
        name: Default: that of the series.
        frequency: "daily", "weekly", "monthly", "quarterly" or "annual". Default: from the dates and values.
        interpolated: The dates of filled-in values, each of which is known only when the next real one is.
        notices: Filled in with what was assumed of the series.
    """

    series: pd.Series = field(repr=False)
    _: KW_ONLY
    lags: int = 12
    weights: str = "beta"
    delay: int = 0
    name: str = ""
    frequency: str = ""
    interpolated: Sequence[Any] = ()
    notices: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.series, pd.Series):
            raise ValueError(f"a driver must be a pandas Series, not {type(self.series).__name__}")
        _check_weights(self.weights, self.lags)
        _check_count(self.delay, "delay", 0)
        name = self.name or ("driver" if self.series.name is None else str(self.series.name))
        what = f'the driver "{name}"'
        days = calendar.days_of(self.series.index, what)
        try:
            values = self.series.to_numpy(dtype=float, na_value=np.nan)
        except (TypeError, ValueError):
            raise ValueError(f"{what} must hold numbers") from None
        if np.isinf(values).any():
            raise ValueError(f"{what} is infinite on {calendar.dates_of(days)[np.isinf(values)][0]}")
        order = np.argsort(days, kind="stable")
        order = order[~np.isnan(values[order])]
        days, values = days[order], values[order]
        spacing = self.frequency or calendar.infer_frequency(np.unique(days), what)
        if spacing not in FREQUENCIES:
            raise ValueError(f"frequency must be one of {', '.join(FREQUENCIES)}, not {spacing!r}")
        repeated = None if self.frequency else calendar.repeated_at(days, values, spacing)
        frequency = repeated or spacing
        if repeated:
            notice = (
                f"{name} changes only at the start of a {repeated} period, so it is taken as {repeated} and "
                f'each value is used once its period has ended. Set frequency="{spacing}" to use every row.'
            )
            object.__setattr__(self, "notices", (notice,))
        same_period = np.diff(calendar.period_numbers(days, frequency)) == 0
        if same_period.any() and np.diff(days).all() and not np.diff(values)[same_period].any():
            last = np.append(~same_period, True)
            days, values = days[last], values[last]
        periods = calendar.period_numbers(days, frequency if frequency in calendar.MONTHS else "daily")
        if len(twice := calendar.dates_of(days)[1:][np.diff(periods) == 0]):
            raise ValueError(f"{what} has several values for the period of {twice[0]}: keep one a period")
        filled = tuple(pd.Timestamp(day).date().isoformat() for day in self.interpolated)
        cleaned = pd.Series(values, index=pd.DatetimeIndex(calendar.dates_of(days)), name=name)
        settled = {"series": cleaned, "name": name, "frequency": frequency, "interpolated": filled}
        for key, value in settled.items():
            object.__setattr__(self, key, value)

    def history(self, returns: Returns) -> History:
        timeline, days = returns.timeline, calendar.days_of(self.series.index, self.name)
        count = np.arange(len(days))
        last_of_stretch = np.append(calendar.gap_after(days, self.frequency), True)[: len(days)]
        stretch_start = np.maximum.accumulate(np.where(np.roll(last_of_stretch, 1), count, 0))
        real = ~np.isin(calendar.dates_of(days), np.array(self.interpolated, dtype="datetime64[D]"))
        last_real = np.append(np.maximum.accumulate(np.where(real, count, -1)), -1)

        published = np.maximum.accumulate(calendar.published(days, self.frequency, self.delay))
        arrivals = np.bincount(np.searchsorted(timeline.opens, published), minlength=len(timeline.opens))
        due = np.cumsum(arrivals[: len(timeline.opens)]) - 1
        overdue = calendar.superseded(days, self.frequency, self.delay)
        expires = np.append(np.where(last_of_stretch, overdue, _NEVER), -_NEVER)

        def ahead(origins: Positions) -> Positions:
            public = np.searchsorted(published, timeline.next_opens[origins], side="right")
            dated = np.searchsorted(days, timeline.closes[origins], side="right")
            return last_real[np.minimum(public, dated) - 1]

        runs = count - stretch_start + 1
        return History(self.series.to_numpy(), runs, last_real[due], ahead, timeline.opens < expires[due])

    def to_dict(self) -> dict[str, Any]:
        """Everything but the data."""
        return {
            "kind": "series",
            "name": self.name,
            "lags": int(self.lags),
            "weights": self.weights,
            "delay": int(self.delay),
            "frequency": self.frequency,
        }


@dataclass(frozen=True, kw_only=True)
class RealisedVariance:
    """The mean squared return of each of the last `lags` periods, or its logarithm.

    `period` is a calendar frequency or a number of observations. Fixed periods give a value that changes
    when a period ends. `rolling` windows are counted back from the previous return, so they always move.
    `past` is the same series from an earlier start, so that the first returns need not be spent on lags.

    Args:
        lags, weights, name: As for `Driver`.
        period, rolling, past: As above.
        log: Whether to take the logarithm.
    """

    lags: int = 12
    weights: str = "beta"
    period: str | int = "monthly"
    rolling: bool = False
    log: bool = True
    name: str = "Realised variance"
    past: pd.Series | None = field(default=None, repr=False, compare=False)

    notices = ()

    def __post_init__(self) -> None:
        _check_weights(self.weights, self.lags)
        if self.past is not None and not (
            isinstance(self.past, pd.Series) and self.past.index.is_unique and np.isfinite(self.past).all()
        ):
            raise ValueError("past must be a pandas Series with one finite value for each date")
        if self.rolling or not isinstance(self.period, str):
            _check_count(self.period, "period", 2, " observations" + " for a rolling window" * self.rolling)
        elif self.period not in FREQUENCIES:
            raise ValueError(
                f"period must be a number or one of {', '.join(FREQUENCIES)}, not {self.period!r}"
            )

    def history(self, returns: Returns) -> History:
        longer = returns.after(self.past)
        whole, extra = self._history(longer), len(longer.values) - len(returns.values)
        return replace(
            whole,
            latest=whole.latest[extra:],
            current=whole.current[extra:],
            ahead=lambda at: whole.ahead(at + extra),
        )

    def _history(self, returns: Returns) -> History:
        count = np.arange(len(returns.values))
        total = np.append(0.0, np.cumsum(returns.values**2))
        if self.rolling:
            step = int(self.period)
            ends = count[step - 1 :] + 1
            starts, latest, ahead = ends - step, count - step, count + 1 - step
        else:
            step = 1
            periods, expected = self._periods(returns)
            turns = np.diff(periods) != 0
            starts = np.append(0, np.flatnonzero(turns) + 1)
            ends = np.append(starts[1:], len(count))
            latest = np.append(0, np.cumsum(turns)) - 1
            ahead = latest + ((expected != periods) & np.append(turns, True))
        # Periods before the first movement have no variance, and a stub of a first period a poor one.
        stub = len(ends) > 1 and 2 * (ends[0] - starts[0]) < ends[1] - starts[1]
        skipped = max(int((total[ends] == 0).sum()), int(stub))
        starts, ends = starts[skipped:], ends[skipped:]
        values = (total[ends] - total[starts]) / (ends - starts)
        if self.log:
            values = np.log(np.maximum(values, _LOWEST_SHARE * total[ends] / ends))
        latest, ahead = np.maximum(latest - skipped, -1), np.maximum(ahead - skipped, -1)
        return History(values, np.arange(len(values)) // step + 1, latest, ahead.take, latest >= 0, step)

    def _periods(self, returns: Returns) -> tuple[Positions, Positions]:
        """The period of each return, and the one in which the next return is expected."""
        if not isinstance(self.period, str):
            count = np.arange(len(returns.values))
            return count // self.period, (count + 1) // self.period
        timeline = returns.timeline
        if timeline.frequency in FREQUENCIES[FREQUENCIES.index(self.period) :]:
            raise ValueError(
                f"{self.period} realised variance needs returns faster than {timeline.frequency}"
            )
        following = timeline.next_opens + 6 * (timeline.frequency == "weekly")
        return calendar.period_numbers(timeline.days, self.period), calendar.period_numbers(
            following, self.period
        )

    def to_dict(self) -> dict[str, Any]:
        period = self.period if isinstance(self.period, str) else int(self.period)
        stored = {"kind": "realised", **vars(self), "lags": int(self.lags), "period": period}
        if stored.pop("past") is not None:
            stored["uses_past"] = True
        return stored


AnyDriver = Driver | RealisedVariance
