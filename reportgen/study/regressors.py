"""Lines a driver up with a series of the same frequency, using only what had been published."""

import numpy as np
import pandas as pd

from reportgen.errors import InputError
from reportgen.study.data import Variable
from reportgen.study.periods import PERIOD_CODES, periods

# Markets keep different holidays, so the latest value may be a little old. Beyond this, in the units of
# `_clock`, the driver has ended.
_OLDEST = {"intraday": 4 * 86_400 * 10**6, "daily": 14, "weekly": 1}
_FEWEST_WITH_REGRESSORS = 30


def lagged(driver: Variable, series: Variable) -> pd.Series:
    """For each date of `series`, the driver's latest value published by the date before, or else NaN.

    A dummy marks dates that are known beforehand, so without a delay it is taken at the date itself.
    """
    own, wanted = _clock(driver), _clock(series)
    if driver.kind == "dummy" and not driver.delay:
        latest = np.asarray(np.searchsorted(own, wanted, side="right")) - 1
        current = (latest >= 0) & (wanted - own[latest] <= _OLDEST.get(series.frequency, 0))
        marks = np.where(current, driver.whole.to_numpy()[latest], np.nan)
        return pd.Series(marks, index=series.whole.index, name=driver.name)
    previous = np.r_[wanted[0] - 1, wanted[:-1]]
    latest = np.asarray(np.searchsorted(own, previous, side="right")) - 1
    if series.frequency == "weekly":  # a Sunday's value is not known on the Friday of the same week
        latest[1:] -= driver.whole.index[latest[1:]] > series.whole.index[:-1]
    age = previous - own[latest.clip(min=0)]
    beyond = np.where(
        latest == len(own) - 1, age.clip(max=driver.delay), 0
    )  # the last values, still to come out
    latest, age = latest + beyond, age - beyond
    current = (latest >= driver.delay) & (age <= _OLDEST.get(series.frequency, 0))
    # An interpolated value rests on the next real one. Until that is out, the last real value stands in.
    real = ~driver.whole.index.isin(pd.to_datetime(list(driver.interpolated)))
    last_real = np.maximum.accumulate(np.where(real, np.arange(len(own)), -1))
    position = last_real[(latest - driver.delay).clip(min=0)]
    values = np.where(current & (position >= 0), driver.whole.to_numpy()[position], np.nan)
    return pd.Series(values, index=series.whole.index, name=driver.name)


def common_sample(
    modelled: Variable, regressors: pd.DataFrame | None
) -> tuple[pd.Series, pd.DataFrame | None]:
    """The estimation sample, cut to the longest unbroken run in which every regressor is known."""
    y = modelled.sample
    if regressors is None:
        return y, None
    x = regressors.loc[y.index]
    edges = np.flatnonzero(np.diff(np.r_[False, x.notna().all(axis=1), False])).reshape(-1, 2)
    start, end = max(edges, key=lambda run: run[1] - run[0], default=(0, 0))
    if end - start < _FEWEST_WITH_REGRESSORS:
        raise InputError(
            f'the drivers with role = "mean" are all known for only {end - start} successive observations of '
            f'"{modelled.name}", and at least {_FEWEST_WITH_REGRESSORS} are needed. Use longer drivers.'
        )
    return y.iloc[start:end], x.iloc[start:end]


def _clock(variable: Variable) -> np.ndarray:
    """Each observation's time as a whole number: its period, its microsecond or its own number."""
    index = variable.whole.index
    if variable.frequency in PERIOD_CODES:
        return periods(index, variable.frequency).asi8
    return index.as_unit("us").asi8 if variable.dated else index.to_numpy()
