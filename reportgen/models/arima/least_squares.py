"""ARIMA by least squares with backcast MA terms, the estimator behind tables from EViews before version 9."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from reportgen.models.arima.algebra import divide
from reportgen.models.arima.polynomials import multiply
from reportgen.models.arima.problem import LIMIT, Problem, differenced, split
from reportgen.models.arima.result import ordered
from reportgen.models.arima.spec import ArimaSpec
from reportgen.models.arima.starts import Regressions
from reportgen.models.optimiser import maximise


@dataclass(frozen=True, eq=False)
class LeastSquaresFit:
    """The first observations, as many as the AR order, are dropped."""

    label: str
    params: pd.Series
    residuals: pd.Series
    converged: bool
    status: str

    @property
    def nobs(self) -> int:
        return len(self.residuals)

    @property
    def sum_of_squares(self) -> float:
        return float((self.residuals**2).sum())

    @property
    def loglik(self) -> float:
        """The Gaussian log-likelihood, conditional on the dropped and the backcast values."""
        return float(-self.nobs / 2 * (np.log(2 * np.pi * self.sum_of_squares / self.nobs) + 1))


def least_squares_arima(
    y: Any,
    *,
    order: Sequence[int],
    seasonal: Sequence[int] | None = None,
    constant: bool = True,
    at: Mapping[str, float] | pd.Series | None = None,
) -> LeastSquaresFit:
    """Minimises the sum of squares or, with `at`, only evaluates it.

    Like the programs whose tables it reproduces, it searches locally, from an autoregression. The sum of
    squares often falls further towards a non-invertible MA, where the backcast no longer holds.

    Args:
        y, order, seasonal, constant: As for `fit_arima`.
        at: Parameters by name, such as published ones.

    Returns:
        A `LeastSquaresFit`, with its `params` and `sum_of_squares`.
    """
    spec = ArimaSpec.of(order, seasonal, constant)
    problem = Problem.of(y, None, spec)
    w = differenced(problem.series.to_numpy(), spec)
    if len(w) - spec.p - spec.seasonal_p * spec.period <= len(spec.names):
        raise ValueError(f"y is too short for {spec.label} once its autoregressive lags are dropped")

    def scaled(theta: np.ndarray) -> np.ndarray:
        return _residuals(w, problem.reported(theta, spec), spec) / problem.scale

    def objective(theta: np.ndarray, outer: bool) -> tuple[float, np.ndarray, np.ndarray]:
        e = scaled(theta)
        slopes = [(scaled(theta + step) - scaled(theta - step)) / 2e-6 for step in 1e-6 * np.eye(len(theta))]
        jacobian, variance = np.reshape(slopes, (len(theta), len(e))), e @ e / len(e)
        return -len(e) / 2 * np.log(variance), -jacobian @ e / variance, jacobian @ jacobian.T / variance

    if at is None:
        upper = np.r_[np.full(len(problem.x), np.inf), np.full(spec.coefficients, LIMIT)]
        autoregression = Regressions(problem, spec).start(replace(spec, q=0, seasonal_q=0))
        start = np.append(autoregression, np.zeros(spec.q + spec.seasonal_q))
        best = maximise(objective, start, -upper, upper)
        values, converged, status = problem.reported(best.params, spec), best.converged, best.status
    else:
        values, converged, status = ordered(at, spec), True, "evaluated at given parameters"
    e = _residuals(w, values, spec)
    residuals = pd.Series(e, index=problem.series.index[-len(e) :], name="residual")
    params = pd.Series(values, index=spec.names[:-1], name="estimate")
    return LeastSquaresFit(spec.label, params, residuals, converged, status)


def _residuals(w: np.ndarray, values: np.ndarray, spec: ArimaSpec) -> np.ndarray:
    """The backcast of Box and Jenkins (1970): filter backwards, forecast the past, filter forwards."""
    parts = split(values[spec.constant :], spec)
    ar, ma = (
        multiply(-parts["ar"], -parts["sar"], spec.period),
        multiply(parts["ma"], parts["sma"], spec.period),
    )
    filtered = np.convolve(w - (values[0] if spec.constant else 0.0), np.append(1.0, ar), mode="valid")
    backwards, n, q = filtered.copy(), len(filtered), len(ma)
    divide(backwards, ma, n - 1, -1, n)
    backwards = np.append(backwards, np.zeros(q))
    e = np.concatenate([[ma[k:] @ backwards[: q - k] for k in reversed(range(q))], filtered])
    divide(e, ma, 0, 1, len(e))
    return e[q:]
