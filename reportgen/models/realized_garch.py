"""The log-linear realised GARCH(1,1) model, with a zero mean and normal errors."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from reportgen.models.covariance import Curvature
from reportgen.models.distributions import Distribution, Normal
from reportgen.models.fit import Fit
from reportgen.models.forecasts import Forecasts, origins_in
from reportgen.models.har import as_realized
from reportgen.models.inputs import as_series, whole_number
from reportgen.models.jit import kernel
from reportgen.models.newton import finish
from reportgen.models.optimiser import maximise

NAMES = ("omega", "alpha1", "beta1", "xi", "delta", "eta1", "eta2", "lambda")
FEWEST_OBSERVATIONS = 50
_LOWER = np.array([-np.inf, -np.inf, -0.9999, *[-np.inf] * 4, 1e-6])
_UPPER = np.array([np.inf, np.inf, 0.9999, *[np.inf] * 5])
_STARTS = ((0.4, 0.55), (0.1, 0.85))
"""alpha1 and beta1, for a precise measure and for a noisy one."""


@kernel()
def _log_variance(log_x: np.ndarray, first: float, omega: float, alpha: float, beta: float) -> np.ndarray:
    """Rows of log h and its derivatives by omega, alpha and beta, to one step past the data."""
    out = np.zeros((4, len(log_x) + 1))
    out[0, 0] = first
    for t in range(len(log_x)):
        out[0, t + 1] = omega + alpha * log_x[t] + beta * out[0, t]
        out[1, t + 1] = 1 + beta * out[1, t]
        out[2, t + 1] = log_x[t] + beta * out[2, t]
        out[3, t + 1] = out[0, t] + beta * out[3, t]
    return out


class _Likelihood:
    """The joint likelihood, for returns of mean square 1 and a log measure of mean 0."""

    def __init__(self, y: pd.Series, realized: pd.Series) -> None:
        log_x = np.log(realized.to_numpy())
        self.log_square, self.centre = math.log(np.mean(y.to_numpy() ** 2)), float(log_x.mean())
        self.r, self.log_x = y.to_numpy() * math.exp(-self.log_square / 2), log_x - self.centre

    def _parts(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """log h with its derivatives, z, and the regressors of the measurement equation."""
        rows = _log_variance(self.log_x, 0.0, x[0], x[1], x[2])[:, :-1]
        z = self.r * np.exp(-0.5 * rows[0].clip(-100, 100))
        return rows, z, np.array([np.ones(len(z)), rows[0], z, z * z - 1])

    def start(self, alpha: float, beta: float) -> np.ndarray:
        """These coefficients, with the measurement equation that fits them best."""
        design = self._parts(np.array([0.0, alpha, beta]))[2].T
        measurement = np.linalg.lstsq(design, self.log_x)[0]
        return np.r_[0.0, alpha, beta, measurement, np.std(self.log_x - design @ measurement)]

    def __call__(self, x: np.ndarray, outer: bool) -> tuple[float, np.ndarray, np.ndarray | None]:
        (rows, z, design), (delta, eta1, eta2, spread) = self._parts(x), x[4:]
        if not np.abs(rows[0]).max() < 100:
            return -math.inf, np.zeros(len(x)), np.eye(len(x))
        u = (self.log_x - x[3:7] @ design) / spread
        by_log_h = 0.5 * design[3] + u / spread * (delta - 0.5 * eta1 * z - eta2 * z * z)
        scores = np.vstack([rows[1:] * by_log_h, design * (u / spread), (u * u - 1) / spread])
        constant = math.log(2 * math.pi * spread) + self.log_square / 2
        value = -0.5 * float(np.sum(rows[0] + z * z + u * u)) - len(z) * constant
        return value, scores.sum(axis=1), scores @ scores.T if outer else None

    @cached_property
    def jacobian(self) -> np.ndarray:
        matrix = np.eye(len(NAMES))
        matrix[0, 1:3], matrix[3, 4] = (-self.centre, -self.log_square), -self.log_square
        return matrix

    def reported(self, x: np.ndarray) -> np.ndarray:
        return self.jacobian @ x + np.array([self.log_square, 0, 0, self.centre, 0, 0, 0, 0])


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RealizedGarchFit(Fit):
    """`loglik` is that of the returns and the log measure together, so its criteria rank no GARCH model."""

    _y: pd.Series
    _realized: pd.Series
    _coordinates: np.ndarray

    @property
    def data(self) -> pd.Series:
        return self._y.copy()

    @property
    def realized(self) -> pd.Series:
        return self._realized.copy()

    @property
    def residuals(self) -> pd.Series:
        return self.data.rename("residual")

    def _filtered(self, realized: pd.Series) -> np.ndarray:
        first = math.log(np.mean(self._y.to_numpy() ** 2))
        return _log_variance(np.log(realized.to_numpy()), first, *self.values[:3])[0]

    @property
    def variance(self) -> pd.Series:
        return pd.Series(np.exp(self._filtered(self._realized)[:-1]), self._y.index, name="variance")

    @property
    def distribution(self) -> Distribution:
        return Normal()

    @property
    def returns_loglik(self) -> float:
        """The part of `loglik` that belongs to the returns, which can be set beside a GARCH model's."""
        return -0.5 * float(np.sum(np.log(2 * math.pi * self.variance) + self.standardised**2))

    @property
    def persistence(self) -> float:
        """The autoregressive coefficient of log h: beta1 + alpha1 delta."""
        return self.values[2] + self.values[1] * self.values[4]

    @cached_property
    def curvature(self) -> Curvature:
        model, x = _Likelihood(self._y, self._realized), self._coordinates
        return Curvature(model, x, (x > _LOWER) & (x < _UPPER), model.jacobian)

    def forecasts(
        self, y: Any, horizon: int, *, first: int | None = None, last: int | None = None, seed: int = 1,
        realized: Any = None,
    ) -> Forecasts:  # fmt: skip
        """The expected variance from each position `first` to `last` of `y`. Nothing is simulated.

        `y` and `realized` are the fit's own data, then later data.
        """
        y, horizon = as_series(y), whole_number(horizon, "horizon", 1, 10_000)
        origins = origins_in(y, self._y, first, last)
        if realized is None and len(y) > self.nobs:
            raise ValueError("give realized for all of y")
        measure = self._realized if realized is None else _matched(realized, y)
        if not np.array_equal(measure.iloc[: self.nobs], self._realized):
            raise ValueError("realized must begin with the data of the fit")
        omega, alpha, _, xi, _, eta1, eta2, spread = self.values
        decay = self.persistence ** np.arange(horizon)
        # log E exp(c (eta1 z + eta2 (z^2 - 1) + u)) for normal z and u, at each weight c of a future shock.
        c = alpha * decay[:-1]
        if ((room := 1 - 2 * c * eta2) <= 0).any():
            raise ValueError(f"at these parameters the expected variance is infinite within {horizon} steps")
        shocks = 0.5 * (c * c * (spread**2 + eta1**2 / room) - np.log(room)) - c * eta2
        drift = np.append(0.0, np.cumsum((omega + alpha * xi) * decay[:-1] + shocks))
        variance = np.exp(np.minimum(np.outer(self._filtered(measure)[origins + 1], decay) + drift, 600))
        return Forecasts(origins, np.zeros_like(variance), variance, np.eye(1, horizon)[0])

    def paths(self, horizon: int, n: int, *, seed: int = 1) -> np.ndarray:
        horizon, n = whole_number(horizon, "horizon", 1, 10_000), whole_number(n, "n", 1)
        omega, alpha, beta, xi, delta, eta1, eta2, spread = self.values
        rng, log_h, paths = np.random.default_rng(seed), self._filtered(self._realized)[-1], []
        for _ in range(horizon):
            z, u = rng.standard_normal((2, n))
            paths.append(np.exp(log_h / 2) * z)
            log_x = xi + delta * log_h + eta1 * z + eta2 * (z * z - 1) + spread * u
            log_h = np.minimum(omega + alpha * log_x + beta * log_h, 600)
        return np.column_stack(paths)

    def refit(self, y: Any, *, realized: Any) -> "RealizedGarchFit":
        return fit_realized_garch(y, realized)


def _matched(realized: Any, y: pd.Series) -> pd.Series:
    """`realized` on the index of `y`: by date if both have dates, and else by position."""
    if isinstance(realized, pd.Series) and all(isinstance(s.index, pd.DatetimeIndex) for s in (realized, y)):
        if len(absent := y.index.difference(realized.index)):
            raise ValueError(f"realized has no value for {absent[0]}, a date of y ({len(absent)} such dates)")
        realized = realized if realized.index.equals(y.index) else realized.loc[y.index]
    measure = as_realized(realized, positive=True)
    if len(measure) != len(y):
        raise ValueError(
            f"realized must have a value for each of the {len(y)} returns, and has {len(measure)}"
        )
    return measure.set_axis(y.index)


def fit_realized_garch(y: Any, realized: Any) -> RealizedGarchFit:
    """Estimate the realised GARCH model of Hansen, Huang and Shek (2012) by maximum likelihood:

        y[t] = sqrt(h[t]) z[t],    log h[t] = omega + alpha1 log x[t-1] + beta1 log h[t-1],
        log x[t] = xi + delta log h[t] + eta1 z[t] + eta2 (z[t]^2 - 1) + lambda u[t],

    with independent standard normal z and u, and h[1] = mean(y^2).

    Args:
        y: Returns, with a mean of zero.
        realized: x, a positive measure of the variance of each return, in any unit.

    Returns:
        A `RealizedGarchFit`. Its `loglik` is the joint one, and `returns_loglik` the part of the returns.
    """
    y = as_series(y, at_least=FEWEST_OBSERVATIONS)
    measure = _matched(realized, y)
    model = _Likelihood(y, measure)
    peaks = (maximise(model, model.start(*start), _LOWER, _UPPER) for start in _STARTS)
    peak = finish(model, max(peaks, key=lambda each: (each.converged, each.value)), _LOWER, _UPPER)
    fit = RealizedGarchFit(
        label="Realised GARCH(1,1)", names=NAMES, values=tuple(model.reported(peak.params).tolist()),
        loglik=float(peak.value), nobs=len(y), converged=peak.converged, status=peak.status,
        on_bound=tuple(name for name, bound in zip(NAMES, peak.on_bound, strict=True) if bound),
        _y=y, _realized=measure, _coordinates=peak.params,
    )  # fmt: skip
    return replace(fit, converged=False, status=fault) if (fault := _fault(fit)) else fit


def _fault(fit: RealizedGarchFit) -> str | None:
    """Why a maximum cannot be used for forecasts."""
    if "lambda" in fit.on_bound:
        return "the returns determine the realised measure exactly, so the likelihood has no maximum"
    if abs(fit.persistence) > 1.01:
        return f"the variance explodes: its persistence is {fit.persistence:.3f}"
    if 2 * fit.params["alpha1"] * fit.params["eta2"] >= 1:
        return "eta2 is so large that the expected variance is infinite beyond one step"
    return None


def warm_up() -> None:
    _log_variance(np.zeros(2), 0.0, 0.0, 0.0, 0.0)
