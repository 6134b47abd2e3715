"""The heterogeneous autoregression (HAR) of realised variance."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import ndtr

from reportgen.models.forecasts import Forecasts, origins_in
from reportgen.models.inputs import as_series, check_choice, whole_number

NAMES = ("const", "day", "week", "month")
NEWEY_WEST_LAGS = 5
_FEWEST_ROWS = 30


def as_realized(realized: Any, *, positive: bool, at_least: int = 2) -> pd.Series:
    """A checked copy of a realised measure, which must be `positive` if its logarithm is to be taken."""
    series = as_series(realized, name="realized", at_least=at_least)
    if len(bad := series[series <= 0 if positive else series < 0]):
        fault = "has no logarithm" if bad.iloc[0] == 0 else "cannot be a variance"
        raise ValueError(
            f"realized is {bad.iloc[0]:g} at {bad.index[0]}, which {fault} ({len(bad)} such values): "
            "drop or replace them"
        )
    return series


def _regressors(past: np.ndarray, windows: tuple[int, int]) -> np.ndarray:
    """A constant, the latest value and the two means, from rows of past values with the latest last."""
    means = [past[:, -length:].mean(axis=1) for length in (1, *windows)]
    return np.column_stack([np.ones(len(past)), *means])


@dataclass(frozen=True, eq=False, repr=False)
class HarFit:
    """A HAR regression. Its dependent variable, v, is realised variance or, if `log`, its logarithm."""

    data: pd.Series
    """The realised variance that was given."""
    log: bool
    windows: tuple[int, int]
    values: tuple[float, ...]

    names = NAMES
    converged, status = True, "estimated by least squares"

    @property
    def label(self) -> str:
        return "Log HAR" if self.log else "HAR"

    @property
    def nobs(self) -> int:
        return len(self.data) - self.windows[1]

    @property
    def params(self) -> pd.Series:
        return pd.Series(self.values, index=NAMES, name="estimate")

    @property
    def persistence(self) -> float:
        return sum(self.values[1:])

    def _dependent(self, realized: pd.Series) -> np.ndarray:
        return np.log(realized.to_numpy()) if self.log else realized.to_numpy()

    @cached_property
    def _design(self) -> np.ndarray:
        return _regressors(
            sliding_window_view(self._dependent(self.data)[:-1], self.windows[1]), self.windows
        )

    @property
    def fitted(self) -> pd.Series:
        return pd.Series(self._design @ self.values, self.data.index[-self.nobs :], name="fitted")

    @property
    def residuals(self) -> pd.Series:
        return (self._dependent(self.data)[-self.nobs :] - self.fitted).rename("residual")

    @property
    def r_squared(self) -> float:
        return float(1 - self.residuals.var(ddof=0) / self._dependent(self.data)[-self.nobs :].var())

    @property
    def covariance(self) -> pd.DataFrame:
        """That of Newey and West (1987), with five lags."""
        sizes = np.linalg.norm(self._design, axis=0)
        influence = np.linalg.pinv(self._design / sizes) / sizes[:, None] * self.residuals.to_numpy()
        matrix = influence @ influence.T
        for lag in range(1, NEWEY_WEST_LAGS + 1):
            product = influence[:, lag:] @ influence[:, :-lag].T
            matrix += (1 - lag / (NEWEY_WEST_LAGS + 1)) * (product + product.T)
        return pd.DataFrame(matrix, index=NAMES, columns=NAMES)

    @property
    def std_errors(self) -> pd.Series:
        return pd.Series(np.sqrt(np.diag(self.covariance)), index=NAMES, name="std_error")

    @property
    def p_values(self) -> pd.Series:
        return (2 * ndtr(-(self.params / self.std_errors).abs())).rename("p_value")

    def _iterated(self, past: np.ndarray, horizon: int, constant: float) -> np.ndarray:
        longest = self.windows[1]
        path = np.hstack([past, np.empty((len(past), horizon))])
        for step in range(horizon):
            terms = _regressors(path[:, step : step + longest], self.windows)[:, 1:] * self.values[1:]
            path[:, longest + step] = constant + terms.sum(axis=1)
        return path[:, longest:]

    def forecasts(
        self, realized: Any, horizon: int, *, first: int | None = None, last: int | None = None
    ) -> Forecasts:
        """Iterated forecasts from each position `first` to `last` of the fit's own data, then later data.

        `mean` is the forecast of v, and `variance` that of realised variance itself. In logarithms the
        latter allows for the spread of the residuals (Duan, 1983). In levels it is `mean`, raised where
        need be to the least positive value of the estimation sample.
        """
        realized, horizon = (
            as_realized(realized, positive=self.log),
            whole_number(horizon, "horizon", 1, 10_000),
        )
        origins, longest = origins_in(realized, self.data, first, last), self.windows[1]
        if origins[0] < longest - 1:
            raise ValueError(
                f"a forecast needs {longest} values, so the first origin is at least {longest - 1}"
            )
        past = sliding_window_view(self._dependent(realized), longest)[origins + 1 - longest]
        mean = self._iterated(past, horizon, self.values[0])
        psi = np.append(1.0, self._iterated(np.eye(1, longest, longest - 1), horizon - 1, 0.0))
        if not self.log:
            return Forecasts(origins, mean, np.maximum(mean, self.data[self.data > 0].min()), psi)
        residuals = self.residuals.to_numpy()
        spread = np.cumsum([np.logaddexp.reduce(weight * residuals) - np.log(self.nobs) for weight in psi])
        return Forecasts(origins, mean, np.exp(np.minimum(mean + spread, 600)), psi)

    def forecast(self, horizon: int = 1) -> pd.DataFrame:
        """The `mean` and `variance` of `forecasts` from the end of the data, at each horizon from 1."""
        ahead = self.forecasts(self.data, horizon)
        index = pd.RangeIndex(1, horizon + 1, name="horizon")
        return pd.DataFrame({"mean": ahead.mean[0], "variance": ahead.variance[0]}, index)

    def refit(self, realized: Any) -> "HarFit":
        return fit_har(realized, log=self.log, windows=self.windows)

    def summary(self) -> pd.DataFrame:
        return pd.concat([self.params, self.std_errors, self.p_values], axis=1)

    def to_dict(self) -> dict[str, Any]:
        about = {key: getattr(self, key) for key in ("label", "nobs", "r_squared", "log")}
        return about | {"params": self.params.to_dict(), "windows": list(self.windows)}

    def __repr__(self) -> str:
        heading = f"{self.label}: {self.nobs} observations, R² {self.r_squared:.3f}, Newey-West errors."
        return f"{heading}\n{self.summary().to_string()}"


def fit_har(realized: Any, log: bool = False, *, windows: tuple[int, int] = (5, 22)) -> HarFit:
    """Estimate the HAR model of Corsi (2009) by least squares:

        v[t] = const + day v[t-1] + week mean(v[t-1], ..., v[t-5]) + month mean(v[t-1], ..., v[t-22]) + u[t]

    Args:
        realized: A realised variance for each period, which is v.
        log: Makes v the logarithm of that variance.
        windows: The lengths of the two means: (7, 30) suits a market that never closes. As many rows as
            the longer one are dropped.

    Returns:
        A `HarFit`, with Newey-West standard errors and iterated forecasts.
    """
    check_choice(log, (True, False), "log")
    if not isinstance(windows, tuple | list) or len(windows) != 2:
        raise ValueError(f"windows must be two lengths, such as (5, 22), not {windows!r}")
    week = whole_number(windows[0], "the first of windows", 2)
    month = whole_number(windows[1], "the second of windows", week + 1)
    series = as_realized(realized, positive=log, at_least=month + _FEWEST_ROWS)
    v = np.log(series.to_numpy()) if log else series.to_numpy()
    centre, scale = v.mean(), v.std()
    v = (v - centre) / scale
    design = _regressors(sliding_window_view(v[:-1], month), (week, month))
    (constant, *slopes), _, rank, _ = np.linalg.lstsq(design, v[month:], rcond=1e-9)
    if rank < len(NAMES):
        raise ValueError("realized follows so regular a pattern that its lagged means cannot be told apart")
    values = (scale * constant + centre * (1 - sum(slopes)), *slopes)
    return HarFit(series, bool(log), (week, month), tuple(map(float, values)))
