"""Checks on what the model functions are given."""

from collections.abc import Collection
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

CONSTANT = 1e-10
"""A series whose range is this share of its size varies by rounding error alone. The growth rate of a smooth
exponential does: each is the difference of two much larger logarithms."""


def as_series(y: Any, *, name: str = "y", at_least: int = 2) -> pd.Series:
    """A private float copy of `y`, which must be one finite, varying series."""
    values, index = as_values(y, name=name, at_least=at_least)
    return pd.Series(values, index=index, name=getattr(y, "name", None), copy=False)


def as_values(y: Any, *, name: str = "y", at_least: int = 2) -> tuple[np.ndarray, pd.Index]:
    """The values and index of `as_series`, without the cost of making a Series."""
    if isinstance(y, pd.DataFrame) and y.shape[1] == 1:
        y = y.iloc[:, 0]
    try:
        values = np.array(y.to_numpy() if isinstance(y, pd.Series) else y, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must hold numbers only") from None
    if values.ndim != 1:
        raise ValueError(f"{name} must be one series, and it has shape {values.shape}")
    index = y.index if isinstance(y, pd.Series) else pd.RangeIndex(len(values))
    if len(values) < at_least:
        raise ValueError(
            f"{name} is too short: it has {len(values)} observations, and this needs at least {at_least}"
        )
    low, high = float(values.min()), float(values.max())
    if not np.isfinite(high - low) and not np.isfinite(values).all():
        bad = np.flatnonzero(~np.isfinite(values))
        kind = "NaN" if np.isnan(values[bad[0]]) else "infinite"
        raise ValueError(
            f"{name} is {kind} at {index[bad[0]]} ({len(bad)} such values): drop or replace them"
        )
    if high - low <= CONSTANT * max(-low, high):
        but = " but for rounding error" if high > low else ""
        raise ValueError(f"{name} is constant{but}, so there is nothing to model")
    if isinstance(index, pd.DatetimeIndex) and not index.is_monotonic_increasing:
        raise ValueError(f"the dates of {name} are not in ascending order: sort them first")
    return values, index


def as_regressors(x: Any, y: pd.Series, *, name: str, to_fit: bool = True) -> pd.DataFrame:
    """`x` as a finite float table on the index of `y`; no columns for None.

    A table whose index covers that of `y` is matched by it, and an array by position. For a fit, the columns
    must also be independent of each other and of a constant.
    """
    if x is None:
        return pd.DataFrame(index=y.index)
    if isinstance(x, pd.Series):
        x = x.to_frame("x1" if x.name is None else x.name)
    if isinstance(x, pd.DataFrame) and not x.index.equals(y.index):
        if x.index.is_unique and y.index.isin(x.index).all():
            x = x.loc[y.index]
        elif not isinstance(x.index, pd.RangeIndex) and not isinstance(y.index, pd.RangeIndex):
            raise ValueError(
                f"{name} has no row for {y.index[~y.index.isin(x.index)][:1].tolist()}, a date of y"
            )
    try:
        values = np.array(x, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must hold numbers only") from None
    values = values[:, None] if values.ndim == 1 else values
    if values.ndim != 2 or len(values) != len(y):
        raise ValueError(
            f"{name} must have a row for each of the {len(y)} observations, and has shape {values.shape}"
        )
    labels = list(map(str, getattr(x, "columns", [f"x{i + 1}" for i in range(values.shape[1])])))
    if len(set(labels)) < len(labels):
        raise ValueError(f"two columns of {name} have the same name")
    for label, column in zip(labels, values.T, strict=True):
        if not np.isfinite(column).all():
            raise ValueError(
                f"{name}: {label} is NaN or infinite at {y.index[np.argmin(np.isfinite(column))]}"
            )
        if to_fit and np.ptp(column) <= 1e-13 * np.abs(column).max():
            raise ValueError(f"{name}: {label} is constant, and the model has a constant already")
    if to_fit and len(labels) > 1 and np.linalg.eigvalsh(np.corrcoef(values.T))[0] < 1e-10:
        raise ValueError(f"the columns of {name} are collinear: remove one")
    return pd.DataFrame(values, index=y.index, columns=labels)


def split_ahead(x: Any, index: pd.Index) -> tuple[Any, Any]:
    """The regressors `x` on the dates in `index`, and their rows for the periods that follow.

    A table with dates is split by them, and anything else by position. Either part is None if it has no rows,
    so `x` may hold later rows only. Those end before the first one with a missing value.
    """
    if x is None:
        return None, None
    table = isinstance(x, pd.Series | pd.DataFrame)
    x = x if table else np.atleast_1d(x)
    rows = x.iloc if table else x
    if table and x.index.dtype.kind == index.dtype.kind and not isinstance(x.index, pd.RangeIndex):
        if not (x.index.is_unique and x.index.is_monotonic_increasing and index.is_monotonic_increasing):
            return x, None
        end = int(x.index.searchsorted(index[-1], side="right"))
    elif table and isinstance(x.index, pd.RangeIndex) and index[-1] in x.index and len(x) >= len(index):
        end = x.index.get_loc(index[-1]) + 1
    else:
        end = len(index) if len(x) >= len(index) else 0
    later = rows[end:]
    missing = np.asarray(pd.isna(later)).reshape(len(later), -1).any(axis=1) if len(later) else np.zeros(0)
    later = rows[end : end + (int(missing.argmax()) if missing.any() else len(later))]
    if not len(later):
        return x if end == 0 else rows[:end], None
    return rows[:end] if end else None, later.reset_index(drop=True) if table else later


def check_choice(value: Any, choices: Collection[Any], name: str) -> None:
    if value not in choices:
        raise ValueError(f"{name} is one of {', '.join(map(str, choices))}, not {value!r}")


def whole_number(value: Any, name: str, low: int = 0, high: int | None = None) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not low <= int(value) <= (int(value) if high is None else high)
    ):
        span = f"from {low} to {high:,}" if high is not None else f"of at least {low}"
        raise ValueError(f"{name} must be a whole number {span}, not {value!r}")
    return int(value)


def without_last_digits(y: np.ndarray, *designs: np.ndarray) -> tuple[np.ndarray, ...]:
    """Standardised data rounded to about ten digits, or more if `y` makes very small moves.

    The last digits depend on the user's units, and a search among rival peaks magnifies them.
    """
    changes = np.abs(np.diff(y))
    stale = np.count_nonzero(changes <= 1e-13)
    rank, changes = stale + (len(changes) - stale) // 100, changes[changes < 0.02]
    small = np.partition(changes, rank)[rank] if rank < len(changes) else 0.02
    step = 2.0 ** np.floor(np.log2(1e-8 * small))
    return np.rint(y / step) * step, *(np.rint(design * 2.0**32) / 2.0**32 for design in designs)
