"""Realised variance, from finer prices or from a ready-made column.

The file is read and checked with the rest of the study. The sums are taken later, because their unit is that
of the modelled series, whose transform the unit-root chapter may still have to settle.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from reportgen.errors import InputError
from reportgen.readers import read_series
from reportgen.study.data import Dataset, Variable
from reportgen.study.options.forecast import ForecastOptions, RealizedOptions
from reportgen.study.periods import FREQUENCIES, PERIOD_CODES, date_text, known_at, periods, span_text
from reportgen.study.repairs import repaired_alike
from reportgen.study.transform import Transform

# The estimation periods that scale for the overnight move and check the unit; and the fewest for scaling.
KEPT_PERIODS, FEWEST_FOR_SCALING = 250, 20
# A slip of unit is a factor of 10,000 (percent) or of 52 and more (annualised); chance gives under 10.
IMPLAUSIBLE_RATIO = 25

_IN_LEVELS = ("none", "difference", "second_difference")
_UPPER_QUARTILE_OF_A_SQUARED_NORMAL = 1.32


def with_realized(datasets: Sequence[Dataset], options: ForecastOptions) -> list[Dataset]:
    """The datasets, each with the file that `[forecast.realized]` names for it, or an `InputError`."""
    names = [dataset.series.name for dataset in datasets]
    result = list(datasets)
    for series in (dataset.series for dataset in datasets):
        if options.window and options.window > series.split:
            raise InputError(
                f"{series.file}: forecast.window = {options.window} is longer than the estimation sample, "
                f"which has {series.split} observations. Shorten it, or leave it out."
            )
    for entry in options.realized:
        owners = [i for i, name in enumerate(names) if entry.belongs_to(i + 1, name)]
        place = f"{entry.file}, named under [forecast.realized]"
        if len(owners) != 1:
            choices = ", ".join(f'"{name}"' for name in names)
            raise InputError(f'{place}: set "series" to the name or number of one of the series: {choices}.')
        if result[owners[0]].realized:
            raise InputError(f'{place}: "{names[owners[0]]}" already has a realised variance. Remove one.')
        values = read_series(entry.file, **entry.reading())
        try:
            source = _source(values, entry, datasets[owners[0]].series)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        result[owners[0]] = replace(datasets[owners[0]], realized=source)
    return result


def realized_variance(
    source: Variable, series: Variable, transform: str, options: RealizedOptions
) -> pd.Series:
    """The realised variance of each period of `series` that `source` covers in full.

    It is in the squared unit of the series under `transform`.
    """
    if options.kind != "prices":
        values = source.whole**2 if options.kind == "volatility" else source.whole
        by_period = values.set_axis(_period_keys(values.index, series.frequency))
        matched = by_period.reindex(_period_keys(series.whole.index, series.frequency))
        return options.factor * matched.set_axis(series.whole.index).dropna()
    changes = _changes(source, series, Transform.named(transform).plain)
    owner = _owners(source, series)
    squares = changes**2
    if options.overnight != "include":
        squares[np.diff(periods(source.whole.index, "daily").asi8, prepend=0) != 0] = 0.0
    total = pd.Series(squares).groupby(owner).sum()
    total = total[_complete(owner, len(series.whole))]
    if options.overnight == "scale":
        # Hansen and Lunde (2005): the ratio is that of the estimation sample, so nothing held out enters it.
        known = total.index[(total.index < series.split) & (total.index >= series.split - KEPT_PERIODS)]
        moves = pd.Series(changes).groupby(owner).sum()[known]
        total *= np.mean((moves - moves.mean()) ** 2) / total[known].mean()
    return options.factor * total.set_axis(series.whole.index[total.index])


def _source(values: pd.Series, options: RealizedOptions, series: Variable) -> Variable:
    attrs, values.attrs = values.attrs, {}
    frequency = attrs["frequency"]
    _check_calendar(frequency, options, series)
    values, repairs = repaired_alike(
        values, frequency, series.repairs, series.frequency, prices=options.kind == "prices"
    )
    span, index = span_text(values.index, frequency), series.whole.index
    first = max(series.split - KEPT_PERIODS - 1, 0)
    start, recent, end = _period_keys(index[[0, first, -1]], series.frequency)
    keys = _period_keys(values.index, series.frequency)
    in_logs = options.kind == "prices" and (series.whole > 0).all() and series.transform not in _IN_LEVELS
    impossible = (values <= 0 if in_logs else (values < 0) & (options.kind != "prices")).to_numpy()
    if (old := impossible & (keys < recent)).any():  # the forecasts can do without what lies before it
        start = max(start, keys[keys > keys[old][-1]].min())
    kept = (keys >= start) & (keys <= end)
    values, bad = values[kept], values[kept & impossible]
    missed = InputError(
        f"the file runs from {span}, and covers no whole period of the hold-out "
        f"({span_text(series.holdout.index, series.frequency)}). Use a longer file, or move sample.holdout."
    )
    if not (kept & (keys >= recent)).any():
        raise missed
    source = Variable(
        "Realised variance", values, frequency, 0, len(values), file=options.file.name,
        column=str(values.name or ""), notices=(*attrs.get("notices", ()), *repairs),
        repair_notices=tuple(repairs),
    )  # fmt: skip
    if len(bad):
        raise InputError(
            f"the value for {date_text(bad.index[0], frequency)} is {bad.iloc[0]:g}, which cannot be "
            f'{"a price" if in_logs else "a " + options.kind}. Correct it, or list it under "missing".'
        )
    unscaled = options.model_copy(update={"overnight": "include"})
    covered = realized_variance(source, series, "difference", unscaled).index
    covered = covered[covered >= index[first]]
    earlier = int((covered < series.holdout.index[0]).sum())
    if earlier == len(covered):
        raise missed
    if options.overnight == "scale" and earlier < FEWEST_FOR_SCALING:
        raise InputError(
            f'overnight = "scale" needs prices for {FEWEST_FOR_SCALING} periods before the hold-out, and '
            f'there are {earlier}. Use a longer file, or overnight = "include".'
        )
    _check_unit(source, series, options)
    return source


def _check_calendar(frequency: str, options: RealizedOptions, series: Variable) -> None:
    if series.holdout.empty:
        raise InputError(
            "there is no hold-out to judge forecasts on. Set sample.holdout, or remove the table."
        )
    if options.kind != "prices":
        if frequency != series.frequency:
            raise InputError(
                f"a ready-made {options.kind} must be {series.frequency}, like the series, and this is "
                f'{frequency}. For finer prices, set kind = "prices".'
            )
    elif "undated" in (frequency, series.frequency):
        raise InputError("finer prices can be matched with the series only if both have dates.")
    elif FREQUENCIES.index(frequency) >= FREQUENCIES.index(series.frequency):
        raise InputError(
            f"the prices are {frequency}, so they are no finer than the {series.frequency} series. For a "
            f'ready-made column, set kind = "variance" or "volatility".'
        )
    elif options.overnight != "include" and frequency != "intraday":
        raise InputError(f'overnight is for intraday prices, and these are {frequency}. Remove "overnight".')


def _check_unit(source: Variable, series: Variable, options: RealizedOptions) -> None:
    names = [series.transform]
    if series.transform == "auto":
        names = ["log_return"] * bool((series.whole > 0).all()) + ["difference", "none"]
    ratios = []
    for name in names:
        realized, modelled = realized_variance(source, series, name, options), series.transformed(name).whole
        realized = realized[realized.index >= series.whole.index[max(series.split - KEPT_PERIODS, 0)]]
        if name == "none":  # a persistent level has shocks far smaller than its deviations
            modelled = min(modelled - modelled.mean(), modelled.diff() / np.sqrt(2), key=pd.Series.var)
        squares = modelled[modelled.index >= realized.index[0]].iloc[: max(len(realized), 20)] ** 2
        squares = squares if len(squares) >= 20 else modelled.iloc[-20:] ** 2
        # Upper quartiles withstand both outliers and the zeros of stale prices.
        variance = squares[squares > 0].quantile(0.75) / _UPPER_QUARTILE_OF_A_SQUARED_NORMAL
        ratios.append(realized.quantile(0.75) / variance)
    if not any(1 / IMPLAUSIBLE_RATIO < ratio < IMPLAUSIBLE_RATIO for ratio in ratios):
        raise InputError(
            f"the realised variance is typically {ratios[0]:.3g} times the variance of the modelled series, "
            f'so their units differ. Check "column" and "kind", or set "factor": returns are in percent, so '
            f"squared decimal returns need factor = 10000, and an annualised figure must be divided down."
        )


def _period_keys(index: pd.Index, frequency: str) -> pd.Index:
    return periods(index, frequency) if frequency in PERIOD_CODES else index


def _changes(source: Variable, series: Variable, transform: Transform) -> np.ndarray:
    """The move into each fine price, in the unit of the modelled series."""
    prices = source.whole.to_numpy()
    if transform.name == "none" and prices.min() > 0 and series.sample.min() < 0:
        transform = Transform.named("log_return")  # the series already holds the returns of these prices
    scaled = 100 * np.log(prices) if transform.needs_positive else prices
    return np.diff(scaled, prepend=scaled[0])


def _owners(source: Variable, series: Variable) -> np.ndarray:
    """For each fine price, the position of the first observation of the series that is not before it."""
    index, moments = series.whole.index, known_at(source.whole.index, source.frequency).as_unit("us")
    owner = known_at(index, series.frequency).as_unit("us").searchsorted(moments)
    if series.frequency != "weekly":
        return owner
    # Some publishers date a week's closing price by its Monday. The prices themselves tell which is meant.
    by_week = periods(index, "weekly").end_time.as_unit("us").searchsorted(moments)

    def mismatch(positions: np.ndarray) -> float:
        closes = source.whole.groupby(positions).last()
        closes = closes[closes.index < len(index)]
        return float(np.abs(closes.to_numpy() - series.whole.to_numpy()[closes.index]).mean())

    return by_week if mismatch(by_week) < mismatch(owner) / 2 else owner


def _complete(owner: np.ndarray, periods_in_series: int) -> np.ndarray:
    """The positions whose period has prices, as has the one before, in which the first return begins."""
    held, counts = np.unique(owner, return_counts=True)
    whole = np.isin(held - 1, held) & (held < periods_in_series)
    whole[-1] &= counts[-1] >= np.median(counts) / 2  # the file may stop part-way through a period
    return held[whole]
