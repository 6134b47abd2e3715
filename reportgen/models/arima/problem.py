"""A differenced series and its regressors, scaled for the search, and the way back to the user's units.

The search's coordinates are the scaled regression coefficients, then partial autocorrelations.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reportgen.models.arima.kalman import kalman_filter
from reportgen.models.arima.likelihood import exact_loglik, information
from reportgen.models.arima.polynomials import from_partials, multiply, to_partials
from reportgen.models.arima.spec import PARTS, ArimaSpec
from reportgen.models.inputs import as_regressors, as_series, split_ahead
from reportgen.models.optimiser import Objective

LIMIT = 1 - 1e-6
"""The bound on each partial autocorrelation."""
SIGNS = {"ar": 1.0, "sar": 1.0, "ma": -1.0, "sma": -1.0}
"""An MA polynomial is written with plus signs, and `from_partials` with minus signs."""


def differenced(values: np.ndarray, spec: ArimaSpec) -> np.ndarray:
    for lag in [1] * spec.d + [spec.period] * spec.seasonal_d:
        values = values[lag:] - values[:-lag]
    return values


def split(lagged: np.ndarray, spec: ArimaSpec) -> dict[str, np.ndarray]:
    """One value for each ARMA coefficient, sorted into the four polynomials."""
    ends = np.cumsum(spec.sizes)
    return {part: lagged[end - size : end] for part, size, end in zip(PARTS, spec.sizes, ends, strict=True)}


def full_polynomials(parts: dict[str, np.ndarray], period: int) -> tuple[np.ndarray, np.ndarray]:
    """The AR and MA coefficients with the seasonal factors multiplied in, padded to one length."""
    ar, ma = -multiply(-parts["ar"], -parts["sar"], period), multiply(parts["ma"], parts["sma"], period)
    padded = np.zeros((2, max(len(ar), len(ma), 1)))
    padded[0, : len(ar)], padded[1, : len(ma)] = ar, ma
    return padded[0], padded[1]


@dataclass(frozen=True, eq=False)
class Problem:
    """The data, which every model with the same differencing and regressors shares."""

    series: pd.Series
    regressors: pd.DataFrame
    """On the dates of the differenced series."""
    y: np.ndarray
    x: np.ndarray
    """A row for the constant, if there is one, and for each regressor."""
    scale: float
    offset: np.ndarray
    mixing: np.ndarray
    """The user's regression coefficients are offset + mixing @ the scaled ones."""
    later: Any = None
    """Any rows of the regressors that were given for periods after the series."""

    @classmethod
    def of(cls, y: Any, mean_x: Any, spec: ArimaSpec, *, to_fit: bool = True) -> "Problem":
        series = as_series(y, at_least=spec.lost + 3)
        later = None
        if isinstance(mean_x, pd.Series | pd.DataFrame) and mean_x.index.isin(series.index[-1:]).any():
            later = split_ahead(mean_x, series.index)[1]
        regressors = regressors_for(mean_x, series, spec, to_fit=to_fit)
        w = differenced(series.to_numpy(), spec)
        if to_fit and len(w) < (least := 2 * (len(spec.names) + regressors.shape[1])):
            raise ValueError(
                f"y is too short for {spec.label}: it has {len(series)} observations, and needs "
                f"{least + spec.lost}"
            )
        if np.ptp(w) <= 1e-12 * np.abs(series.to_numpy()).max():
            raise ValueError("y is constant once it is differenced, so there is nothing to model")
        columns = np.column_stack([w, regressors.to_numpy()])
        centres = columns.mean(axis=0) * spec.constant
        peaks = np.abs(columns - centres).max(axis=0).clip(min=1e-300)
        scales = peaks * np.sqrt(np.mean(((columns - centres) / peaks) ** 2, axis=0))
        scales[scales == 0] = 1.0
        scaled = np.ascontiguousarray(((columns - centres) / scales).T)
        x, offset = scaled[1:], np.zeros(len(scales) - 1 + spec.constant)
        mixing = np.diag([scales[0]] * spec.constant + list(scales[0] / scales[1:]))
        if spec.constant:
            x = np.vstack([np.ones(len(w)), x])
            offset[0], mixing[0, 1:] = centres[0], -centres[1:] * scales[0] / scales[1:]
        problem = cls(series, regressors, scaled[0], x, float(scales[0]), offset, mixing, later)
        if to_fit and len(x) and np.abs(problem.y - problem.least_squares() @ x).max() < 1e-9:
            raise ValueError("mean_x explains y exactly, so there is nothing to model")
        return problem

    def least_squares(self) -> np.ndarray:
        return np.linalg.lstsq(self.x.T, self.y, rcond=None)[0] if len(self.x) else np.zeros(0)

    def objective(self, spec: ArimaSpec) -> Objective:
        """The likelihood of the scaled data, concentrated on the variance."""
        y, x, orders = self.y, self.x, np.array([*spec.sizes, spec.period], dtype=np.int64)

        def evaluate(theta: np.ndarray, outer: bool) -> tuple[float, np.ndarray, np.ndarray | None]:
            score = np.zeros(len(theta))
            value, squares = exact_loglik(theta, y, x, orders, 0.0, score)
            return value, score, information(theta, x, orders, squares / len(y)) if outer else None

        return evaluate

    def loglik(
        self, theta: np.ndarray, spec: ArimaSpec, variance: float = 0.0
    ) -> tuple[float, np.ndarray, float]:
        """The likelihood, score and sum of squares of the scaled data. A variance of 0 means the best."""
        score, orders = np.zeros(len(theta)), np.array([*spec.sizes, spec.period], dtype=np.int64)
        value, squares = exact_loglik(theta, self.y, self.x, orders, variance, score)
        return value, score, squares

    def coefficients(self, theta: np.ndarray, spec: ArimaSpec) -> dict[str, np.ndarray]:
        partials = split(theta[len(self.x) :], spec)
        return {part: SIGNS[part] * from_partials(values)[0] for part, values in partials.items()}

    def innovations(self, theta: np.ndarray, spec: ArimaSpec) -> tuple[np.ndarray, np.ndarray]:
        """The prediction errors of the scaled data, and their variances relative to the shock's."""
        ar, ma = full_polynomials(self.coefficients(theta, spec), spec.period)
        return kalman_filter(self.y - theta[: len(self.x)] @ self.x, ar, ma)[:2]

    def reported(self, theta: np.ndarray, spec: ArimaSpec) -> np.ndarray:
        """Every parameter but the variance, in the user's units."""
        regression = self.offset + self.mixing @ theta[: len(self.x)]
        return np.concatenate([regression, *self.coefficients(theta, spec).values()])

    def coordinates(self, values: np.ndarray, spec: ArimaSpec) -> np.ndarray:
        """The inverse of `reported`. A root on the unit circle is moved just inside the bound."""
        kx = len(self.x)
        pieces = [np.linalg.solve(self.mixing, values[:kx] - self.offset)]
        for part, coefficients in split(values[kx:], spec).items():
            powers = np.arange(1, len(coefficients) + 1)
            tries = (
                to_partials(SIGNS[part] * coefficients * shrink**powers) for shrink in (1, LIMIT, 1 - 1e-4)
            )
            partials = next((found for found in tries if found is not None), None)
            if partials is None:
                quality = "stationary" if SIGNS[part] > 0 else "invertible"
                raise ValueError(
                    f"the {part} coefficients are not {quality}: a root lies inside the unit circle"
                )
            pieces.append(partials.clip(-LIMIT, LIMIT))
        return np.concatenate(pieces)


def regressors_for(mean_x: Any, series: pd.Series, spec: ArimaSpec, *, to_fit: bool) -> pd.DataFrame:
    """`mean_x` on the dates of the differenced series. Rows lost to differencing may be NaN or absent."""
    if mean_x is not None and len(mean_x) == len(series) and spec.lost:
        by_date = isinstance(mean_x, pd.Series | pd.DataFrame) and not isinstance(mean_x.index, pd.RangeIndex)
        if not by_date or isinstance(series.index, pd.RangeIndex):
            mean_x = getattr(mean_x, "iloc", mean_x)[spec.lost :]
    table = as_regressors(mean_x, series.iloc[spec.lost :], name="mean_x", to_fit=to_fit)
    return table if to_fit else in_order(table, mean_x, spec)


def in_order(table: pd.DataFrame, given: Any, spec: ArimaSpec) -> pd.DataFrame:
    """The columns of `table` in the model's order. If it was `given` as a plain array, they are in order."""
    if table.shape[1] == len(spec.regressors) and not isinstance(given, pd.Series | pd.DataFrame):
        return table.set_axis(list(spec.regressors), axis=1)
    if sorted(table.columns) != sorted(spec.regressors):
        wanted = ", ".join(spec.regressors) or "none"
        raise ValueError(f"mean_x must have the model's regressors ({wanted}), and has {list(table.columns)}")
    return table[list(spec.regressors)]
