"""A series on its way from the file to a `Variable`, with an account of what was done to it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from reportgen.errors import InputError
from reportgen.readers import read_series
from reportgen.stats.stale import stale_stretches
from reportgen.study import gaps, ranges, repairs
from reportgen.study.data import LONGEST_NAME, Variable
from reportgen.study.faults import filled_weekends, find_faults
from reportgen.study.options.series import SeriesOptions
from reportgen.study.periods import FREQUENCIES, known_at, last_of_each

_UNINFORMATIVE = re.compile(
    r"(adj\w* )?close(/last)?|last|price|(obs )?values?|returns?|(column )?\d*|none", re.I
)
# These tell two columns of one file apart, but say nothing of what was measured.
_VAGUE = re.compile(
    r"mean|average|avg|mid(dle)?|buy(ing)?|sell(ing)?|bid|ask|open|high|low|settle\w*|rate|index|level|total|"
    r"amount|prices|data(set)?|series|download|export|chart|table|(book|sheet|series|data|var) ?\d+|[a-z]\d?|"
    r"close price|closing price|último|şimdi|valor|valeur|wert|cierre|fechamento|terakhir|zuletzt|dernier",
    re.I,
)


@dataclass
class Reading:
    options: SeriesOptions
    values: pd.Series
    frequency: str
    notices: list[str]
    dropped: dict[str, str]
    unrepaired: pd.Series
    interpolated: tuple[str, ...] = ()
    repairs: tuple[dict[str, Any], ...] = ()
    repair_notices: tuple[str, ...] = ()

    @classmethod
    def of(cls, options: SeriesOptions) -> Self:
        values = read_series(options.file, **options.reading())
        attrs, values.attrs = values.attrs, {}
        return cls(options, values, attrs["frequency"], attrs["notices"], attrs["dropped"], values)

    def prepared(self, build: Callable[["Reading"], Variable]) -> tuple[Self, Variable]:
        """The repaired reading, and what `build` makes of it, with the faults that remain."""
        asked = self.options.repairs
        reading = self._repaired([] if asked == "auto" else [repairs.entry(r, self.frequency) for r in asked])
        if asked == "auto" and filled_weekends(self.values, self.frequency):
            reading = self._repaired([{"drop": "weekends"}])
        variable = reading._checked(build)
        if asked == "auto" and (sure := [fault.repair for fault in variable.faults or () if fault.sure]):
            reading = self._repaired([*reading.repairs, *sorted(sure, key=lambda repair: repair["date"])])
            variable = reading._checked(build)
        return reading, variable

    def _repaired(self, entries: Sequence[Mapping[str, Any]]) -> Self:
        values, notices = repairs.repaired(self.values, self.frequency, entries)
        made = tuple(repairs.with_old_values(self.values, self.frequency, entries))
        every = [*self.notices, *notices]
        return replace(self, values=values, notices=every, repairs=made, repair_notices=tuple(notices))

    def _checked(self, build: Callable[["Reading"], Variable]) -> Variable:
        variable = build(replace(self, notices=list(self.notices)))
        first, last = known_at(variable.whole.index, variable.frequency)[[variable.first, -1]]
        moments = known_at(self.values.index, self.frequency)
        used = self.values.iloc[
            max(moments.searchsorted(first, "right") - 1, 0) : moments.searchsorted(last, "right")
        ]
        return replace(
            variable, faults=tuple(find_faults(used, self.frequency, variable.kind, variable.frequency))
        )

    def with_ranges(self, series: Variable) -> Variable:
        """The series with what its file's high and low columns say of each period."""
        if series.kind in ("return", "dummy"):
            return series
        faulty = [repair for repair in self.repairs if "drop" in repair or "value" in repair]
        closes = repairs.repaired(self.unrepaired, self.frequency, faulty)[0]
        closes = closes[closes == self.unrepaired[closes.index]]
        bars, notice = ranges.read_bars(self.options, closes, self.frequency)
        if bars is not None:
            frequency = "daily" if self.frequency == "intraday" != series.frequency else self.frequency
            bars, notice = ranges.by_period(bars, frequency, series)
        return replace(series, ranges=bars, notices=(*series.notices, *filter(None, [notice])))

    def with_earlier(self, series: Variable) -> Variable:
        """The series with the values before its sample, back to the last gap, fault or stale stretch."""
        values = (
            self.values if self.frequency == series.frequency else last_of_each(self.values, series.frequency)
        )
        values = values[values.index <= series.whole.index[0]]
        if len(values) < 2:
            return series
        starts = [0, *(np.flatnonzero(values <= 0) + 1 if series.sample.min() > 0 else [])]
        starts += [end for _, end in stale_stretches(np.diff(values) == 0)]
        starts += [*values.index.searchsorted(gaps.missing_dates(values.index, series.frequency))]
        for fault in find_faults(values, series.frequency, series.kind):
            starts.append(values.index.searchsorted(fault.moment) + fault.is_undone)
        earlier = values.iloc[max(starts) : -1].rename(series.name)
        return replace(series, earlier=earlier if len(earlier) else None)

    def thin(self) -> None:
        wanted = self.options.frequency
        if wanted in (None, self.frequency) or wanted is None:
            return
        if self.frequency == "undated" or FREQUENCIES.index(wanted) < FREQUENCIES.index(self.frequency):
            raise InputError(
                f'the data are {self.frequency}, so they cannot be made {wanted}. Remove "frequency".'
            )
        self.notices.append(
            f"The {self.frequency} data were made {wanted} by taking the last value of each period."
        )
        self.values, self.frequency = last_of_each(self.values, wanted), wanted

    def interpolate(self, missing: pd.DatetimeIndex) -> None:
        self.values = gaps.interpolate(self.values, missing)
        self.interpolated = tuple(day.date().isoformat() for day in missing)
        self.notices.append(f"Values were interpolated on a straight line for {self.listed(missing)}.")

    def listed(self, dates: pd.Index) -> str:
        return gaps.listed(dates, self.frequency)

    def variable(self, first: int, split: int, **more: Any) -> Variable:
        options, column = self.options, str(self.values.name or "")
        name = options.name or self._default_name(column.strip())
        made = Variable(
            name, self.values.rename(name), self.frequency, first, split, unit=options.unit,
            transform=options.transform, file=options.file.name, column=column, source=options.source,
            notices=tuple(self.notices), dropped=self.dropped, interpolated=self.interpolated,
            kind=options.kind, named=bool(options.name) or self._readable(name), repairs=self.repairs,
            repair_notices=self.repair_notices, **more,
        )  # fmt: skip
        # In a file of inflation rates or exchange rates, a heading is usually just the country.
        elsewhere = made.kind_reason == "file" and made.kind != "price" and name == column.strip()
        return replace(made, named=False) if elsewhere and not options.name else made

    def _default_name(self, column: str) -> str:
        name = self.options.file.stem if _UNINFORMATIVE.fullmatch(column.replace("_", " ")) else column
        return name + "".join(f" ({value})" for value in (self.options.where or {}).values())

    def _readable(self, name: str) -> bool:
        """Whether a default name can stand in a sentence."""
        stem = self.options.file.stem
        if name.startswith(stem) and re.search(r"[_.(]|\w-\w+-|\d{4}", stem):
            return False
        return len(name) <= LONGEST_NAME and not (_VAGUE.fullmatch(name) or _UNINFORMATIVE.fullmatch(name))
