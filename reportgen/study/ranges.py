"""Proxies of the variance from each period's high and low, which most downloads of prices include."""

import re
from typing import Any

import numpy as np
import pandas as pd

from reportgen.errors import InputError
from reportgen.readers import read_series
from reportgen.readers.series import numeric_columns
from reportgen.stats.ranges import garman_klass, parkinson
from reportgen.study.data import Variable
from reportgen.study.options.series import SeriesOptions
from reportgen.study.periods import known_at
from reportgen.study.transform import Transform

_HEADINGS = {
    "high": r"high|m[aá]xim[ao]|hoch|plus haut|yüksek|tertinggi",
    "low": r"low|m[ií]nim[ao]|tief|plus bas|düşük|terendah",
    "open": r"open|abertura|apertura|eröffn\w*|ouv\w*|açılış|pembukaan",
    "close": r"close|close/last",
}
# Bars that cover under nine periods in ten, or show no range in more than one, would misstate the variance.
_FEWEST_USABLE, _FEWEST_FOR_SCALING = 0.9, 20
# In median ranges. The crash of October 1987 was about 20.
_MISTYPED = 40


def read_bars(options: SeriesOptions, values: pd.Series, frequency: str) -> tuple[pd.DataFrame | None, str]:
    """For each day or longer period of the file, the high, low and open as multiples of the close.

    A ratio is the same before and after a split or a dividend is adjusted for. The second result is a
    sentence on why bars that the file has cannot be used, or else "".
    """
    reading: dict[str, Any] = {key: value for key, value in options.reading().items() if key != "column"}
    columns = numeric_columns(options.file, **reading)
    found = {
        key: named
        for key, words in _HEADINGS.items()
        if len(named := [name for name in columns if re.fullmatch(rf"\W*(?:{words})\W*", name, re.I)]) == 1
    }
    names = {key: named[0] for key, named in found.items()}
    adjusted = re.match(r"adj", str(values.name), re.I) and "close" in names
    if not {"high", "low"} <= names.keys() or values.name in [
        names.get(key) for key in ("high", "low", "open")
    ]:
        return None, ""
    try:
        wanted = [key for key in names if key != "close" or adjusted]
        bars = pd.DataFrame({key: read_series(options.file, names[key], **reading) for key in wanted})
    except InputError:
        return None, "The high and low columns could not be read, and are not used."
    bars = bars.reindex(values.index)
    if not adjusted:
        bars["close"] = values
    if frequency == "intraday" and options.frequency:
        rules = {"high": "max", "low": "min", "open": "first", "close": "last"}
        bars = bars.groupby(pd.DatetimeIndex(bars.index).normalize()).agg({key: rules[key] for key in bars})
    bars = bars[(bars > 0).all(axis=1)]
    bars = bars.div(bars.pop("close"), axis=0)
    # A settlement price may lie a little outside the day's trades. A column of something else lies far off.
    if bars.empty or not (bars["high"].median() >= 1 >= bars["low"].median() > 0.5):
        return None, ""
    width = np.log(bars["high"] / bars["low"])
    return bars[width.between(0, _MISTYPED * width.median())], ""


def by_period(bars: pd.DataFrame, frequency: str, series: Variable) -> tuple[pd.DataFrame | None, str]:
    """Each proxy for every period of the series, in squared log points, or why there is none."""
    high, low = np.log(bars["high"]), np.log(bars["low"])
    proxies = {"parkinson": parkinson(high, low)}
    if "open" in bars and (bars["open"] != 1).mean() > 0.5:
        proxies["garman_klass"] = garman_klass(high, low, np.log(bars["open"]), 0 * high)
    ends, moments = known_at(series.whole.index, series.frequency), known_at(bars.index, frequency)
    if series.dated:
        ends, moments = ends.as_unit("us"), moments.as_unit("us")
    frame = pd.DataFrame(proxies).set_axis(ends.searchsorted(moments))
    if frequency == series.frequency:
        frame = frame[np.isin(moments, ends)]
    # The first period has no return, and where the series is thinned it would take in every earlier bar.
    frame = frame.groupby(level=0).sum().reindex(range(1, len(ends))).reindex(range(len(ends)))
    if (frame["parkinson"].iloc[1 : series.split] > 0).mean() < _FEWEST_USABLE:
        return (
            None,
            "The high and low columns are too often missing or equal to be of use.",
        )
    return frame.set_axis(series.whole.index).dropna(), ""


def range_variances(series: Variable, transform: str) -> dict[str, pd.Series]:
    """The "parkinson" and "garman_klass" proxies that the file allows, the less noisy last.

    They are in the squared unit of the series under `transform`. A range misses the move between sessions,
    so each is scaled to the variance of the estimation sample (Hansen and Lunde, 2005).
    """
    applied = Transform.named(transform)
    if series.ranges is None or applied.differences != 1:
        return {}
    changes = applied.apply(series.whole).reindex(series.whole.index)
    suspect = np.isin(np.arange(len(changes)), series.suspect_positions)  # a split is no overnight move
    found = {}
    for name in series.ranges:
        proxy = series.ranges[name].reindex(series.whole.index)
        proxy = proxy if applied.needs_positive else proxy * series.whole**2
        known = proxy.mask(suspect).iloc[: series.split].dropna()
        if len(known) >= _FEWEST_FOR_SCALING:
            found[name] = proxy.dropna() * changes[known.index].var(ddof=0) / known.mean()
    return found
