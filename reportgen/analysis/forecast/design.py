"""What is forecast, from which origins and how far: the study's options with their defaults filled in."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from reportgen.study.data import Variable
from reportgen.study.options.forecast import ForecastOptions
from reportgen.study.periods import PER_YEAR
from reportgen.study.transform import Transform

_HORIZONS = {"weekly": (4, 13), "monthly": (3, 6), "quarterly": (2, 4), "annual": (2, 3)}
_AHEAD = {"weekly": 13, "monthly": 12, "quarterly": 8, "annual": 5}
_MONTHS = {"monthly": 1, "quarterly": 3, "annual": 12}

_RISKY_SIDE = {"price": "lower", "return": "lower", "inflation": "upper"}

Side = Literal["lower", "upper"]
LONGEST_PATH = 520
"""How far into the hold-out the forecast from a single origin runs."""


@dataclass(frozen=True, eq=False)
class Design:
    modelled: Variable
    options: ForecastOptions
    seed: int = 1

    @property
    def series(self) -> Variable:
        """The level, in the user's own unit."""
        return self.modelled.original or self.modelled

    @property
    def transform(self) -> Transform:
        return Transform.named(self.modelled.transform)

    @property
    def of_returns(self) -> bool:
        return self.transform.needs_positive and self.transform.differences == 1

    @property
    def held(self) -> int:
        """The number of held-out observations, which is also the number of origins."""
        return len(self.series.holdout)

    @property
    def targets(self) -> pd.Index:
        return self.series.holdout.index

    @property
    def origins(self) -> pd.Index:
        return self.series.whole.index[self.series.split - 1 : -1]

    @cached_property
    def horizons(self) -> tuple[int, ...]:
        """One step, and those further horizons that the hold-out has room for."""
        days = self.series.days_in
        by_frequency = _HORIZONS | {"daily": (days["week"], days["month"])}
        usual = [h for h in by_frequency.get(self.series.frequency, (5, 20)) if 2 * h <= self.held]
        return tuple(sorted(h for h in {1, *(self.options.horizons or usual)} if h <= self.held))

    @property
    def horizons_too_long(self) -> list[int]:
        return sorted(set(self.options.horizons or ()) - set(self.horizons))

    @property
    def ahead(self) -> int:
        by_frequency = _AHEAD | {"daily": self.series.days_in["month"]}
        return self.options.ahead or by_frequency.get(self.series.frequency, 20)

    @property
    def scheme(self) -> str:
        """By default, a year's new data would move the estimates too little to be worth a new fit."""
        default = not {"schemes", "refit_every"} & self.options.model_fields_set
        short = self.held <= max(self.series.per_year or PER_YEAR["daily"], 8) * 1.05
        return "fixed" if default and short else self.options.schemes[0]

    @property
    def every(self) -> int:
        return self.options.refit_every or max(-(-self.held // 12), 1)

    @cached_property
    def tails(self) -> list[float]:
        """The probabilities of value at risk. A level that is seldom negative has no losses to measure."""
        asked = "value_at_risk" in self.options.model_fields_set
        falls = self.transform.differences or self.modelled.sample.quantile(0.2) < 0
        rises = self.options.tail in ("upper", "both") or self.sides == ("upper",)
        return sorted(set(self.options.value_at_risk)) if asked or falls or rises else []

    @property
    def sides(self) -> tuple[Side, ...]:
        """The tails in which risk lies. A rate's rise is one party's loss, and its fall another's."""
        tail = self.options.tail
        side = _RISKY_SIDE.get(self.series.kind, "both") if tail == "auto" else tail
        return ("lower", "upper") if side == "both" else ("upper",) if side == "upper" else ("lower",)

    @cached_property
    def digits(self) -> int:
        """Significant digits enough to show a typical recent change in the level."""
        recent = self.series.whole.iloc[-24:]
        size, change = recent.abs().max(), recent.diff().abs().mean()
        return int(np.clip(np.floor(np.log10(size)) - np.floor(np.log10(change)) + 1, 3, 7)) if change else 3

    @cached_property
    def errors(self) -> Variable:
        """A variable in the unit of errors in the level: percentage points, if the level is in percent."""
        return self.series.transformed("difference")

    def past_levels(self, first: int, count: int) -> np.ndarray:
        """For `count` origins from position `first` of the level, the values that undo the transform."""
        return self.series.whole.to_numpy()[
            np.arange(first, first + count)[:, None] + np.arange(1 - max(self.transform.differences, 2), 1)
        ]

    def dates_after_end(self, count: int) -> pd.Index | None:
        """The dates that follow the data, holidays aside; None for intraday data, whose hours are unknown."""
        index, frequency = self.series.whole.index, self.series.frequency
        if frequency == "intraday":
            return None
        if frequency == "undated":
            return pd.Index(index[-1] + np.arange(1, count + 1))
        if frequency in _MONTHS:
            return pd.DatetimeIndex(
                [index[-1] + pd.DateOffset(months=_MONTHS[frequency] * h) for h in range(1, count + 1)]
            )
        weekdays = pd.Series(index[-260:].day_of_week)
        if frequency == "weekly":  # the last week may have been cut short
            usual = index[-1] + pd.Timedelta(days=int(weekdays.mode()[0]) - index[-1].day_of_week)
            return pd.date_range(usual, periods=count + 1, freq="7D")[1:]
        days = pd.date_range(index[-1], periods=7 * count + 1)[1:]
        shares = weekdays.value_counts(normalize=True)
        return days[days.day_of_week.isin(shares.index[shares > 0.05])][:count]

    def to_dict(self) -> dict[str, Any]:
        schemes = [self.scheme, *self.options.schemes[1:]]
        return {
            "holdout": self.held,
            "horizons": self.horizons,
            "schemes": schemes,
            "refit_every": self.every if schemes != ["fixed"] else None,
            "window": self.options.window,
            "level": self.options.level,
            "tails": self.sides,
        }
