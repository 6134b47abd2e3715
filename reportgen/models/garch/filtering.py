"""Runs a model over its sample, or over that and later data with the sample's own start-up values."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from reportgen.models.distributions import Distribution
from reportgen.models.garch import mean, recursion
from reportgen.models.garch.derivatives import AR, BASE, IN_MEAN, LEVEL, MA
from reportgen.models.garch.likelihood import presample_mean
from reportgen.models.garch.model import Model
from reportgen.models.garch.recursion import LAGS, LOG

_COLLAPSE = 1e-5
"""As a share of the usual squared change."""
NOT_INVERTIBLE = "the variance filter is not invertible: it never forgets its start-up value"
UNBOUNDED = "the variance collapses to zero on a run of equal values, where the likelihood has no maximum"
EXPLODES = "the variance explodes: its standard deviation reaches over three times the largest shock"
COLLAPSES = "the variance collapses: its standard deviation falls below a twentieth of the shocks around it"
_AROUND = 10


@dataclass(frozen=True, eq=False)
class Run:
    """What the filter found, for scaled data. Column LAGS + t of `state` is the t-th observation used."""

    u: np.ndarray
    """The series less its mean and regressors, with the dropped observations."""
    shocks: np.ndarray
    """With one pre-sample value for each MA lag."""
    state: np.ndarray


class Filter:
    """A model at given coordinates."""

    def __init__(self, model: Model, x: np.ndarray) -> None:
        self.model, theta, cuts, sample = model, model.theta(x)[0], model.cuts, model.sample
        self.coordinates, self.engine = x, model.engine
        self.level, self.base = theta[: cuts[LEVEL]], theta[cuts[IN_MEAN] : cuts[BASE]]
        self.ar, self.ma = theta[cuts[LEVEL] : cuts[AR]], theta[cuts[AR] : cuts[MA]]
        self.price = float(theta[cuts[MA]]) if model.spec.in_mean else 0.0
        self.omega, self.weights, self.power = model.recursion_at(theta)
        self.pad = int(model.ma_lags.max(initial=0))
        backcasting = model.spec.presample == "backcast"
        u, shocks = model.residuals(theta, price=self.price)
        self._early = shocks[0, : self.pad].copy()
        e = shocks[0, self.pad :]
        self.before = np.empty((3, LAGS))
        """The state before the sample."""
        recursion.start(self.power, presample_mean(e, e, backcasting) + 1e-30, self.before)
        if model.spec.presample == "mean_news":
            recursion.start_from_mean_news(self.power, e, self.before)
        self.floor, self._shocks, self._u = -np.inf, shocks[0], u
        base = self.base.dot(sample.variance_design) if model.limits_intercept else None
        self._least_base = -np.inf if base is None else base.min()
        if model.spec.constraints == "none" or base is not None or not model.family.positive_by_bounds:
            # At such parameters the variance is positive in the sample, but need not be beyond it.
            self.floor = float(self.log_variance(self.own.state[2, LAGS:].min())) - np.log(100)

    @cached_property
    def distribution(self) -> Distribution:
        return self.model.distribution(self.coordinates)

    @cached_property
    def own(self) -> Run:
        return self._variances(self._u, self._shocks.copy(), self.model.sample.variance_design)

    def intercepts(self, variance_design: np.ndarray) -> np.ndarray:
        """omega + c'x. Beyond the sample, the regressors may not take it below its lowest within it."""
        if len(self.base) == 1:
            return np.full(variance_design.shape[1], self.base[0])
        return np.maximum((self.base[:, None] * variance_design).sum(axis=0), self._least_base)

    def log_variance(self, v: np.ndarray) -> np.ndarray:
        logged = v if self.power == LOG else 2 / self.power * np.log(np.maximum(v, recursion.TINY))
        return np.maximum(logged, self.floor)

    def run(self, y: np.ndarray, mean_design: np.ndarray, variance_design: np.ndarray) -> Run:
        """Over scaled data that begin with the sample. No value depends on a later one."""
        model, u = self.model, y - self.level @ mean_design
        shocks = np.full(self.pad + variance_design.shape[1], -self.price)
        mean.ar_filter(u, model.ar_lags, self.ar, 1.0, shocks[self.pad :])
        shocks[: self.pad] = self._early
        for lag, ma in zip(model.ma_lags, self.ma, strict=True):  # so that the filter gives `_early` back
            shocks[lag : self.pad] += ma * self._early[: self.pad - lag]
        mean.ma_filter(shocks, model.ma_lags, self.ma, 1)
        return self._variances(u, shocks, variance_design)

    def _variances(self, u: np.ndarray, shocks: np.ndarray, variance_design: np.ndarray) -> Run:
        state = self.engine.filter(self, self.intercepts(variance_design), shocks[self.pad :])
        return Run(u, shocks, state)

    def fault(self) -> str | None:
        """Why forecasts from this point could not be trusted, if they could not."""
        may_drift = self.power == LOG or (self.model.spec.constraints == "none" and self.engine.feeds_back)
        if (
            may_drift
            and not recursion.lyapunov_exponent(self.power, self.weights, self.own.state, -np.inf) < 0
        ):
            return NOT_INVERTIBLE
        if not mean.invertible(self.model.ar_lags, -self.ar):
            return "the mean equation is not stationary"
        return UNBOUNDED if self.collapses() else None

    def absurdity(self) -> str | None:
        """How the variances contradict the data, if they do. The likelihood hardly minds a few such dates."""
        size, v = np.abs(self.own.shocks[self.pad :]), self.own.state[2, LAGS:]
        lowest, highest = np.exp(0.5 * self.log_variance(np.array([v.min(), v.max()])))
        if highest > 3 * size.max():
            return EXPLODES
        large = np.flatnonzero(size > 20 * lowest)
        if len(size) <= 2 * _AROUND or not (large[_AROUND:] - large[:-_AROUND] <= 2 * _AROUND).any():
            return None
        # Most shocks on each side must be that large, since no model foresees the end of a peg.
        sd = np.exp(0.5 * self.log_variance(v[_AROUND:-_AROUND]))
        larger = sliding_window_view(size, 2 * _AROUND + 1) > 20 * sd[:, None]
        fewest = np.minimum(larger[:, :_AROUND].sum(axis=1), larger[:, -_AROUND:].sum(axis=1))
        return COLLAPSES if fewest.max() > _AROUND / 2 else None

    def collapses(self) -> bool:
        """Either outright, or through a t whose nu is as low as it may be, which makes it a spike."""
        v, model = self.own.state[2, LAGS:], self.model
        spike = model.inverted and self.distribution.shape[0] < model.spec.errors.lower[0] + 1e-6
        if not spike and self.log_variance(v.min()) > np.log(_COLLAPSE):
            return False
        changes = np.diff(model.sample.y, prepend=np.inf)[model.sample.skip :]
        stale = changes == 0
        if stale.all() or not stale.any():
            return False
        usual = min(np.median(changes[~stale] ** 2), 1.0)
        return bool(
            (spike and stale.mean() > 0.05) or self.log_variance(v[stale].min()) < np.log(_COLLAPSE * usual)
        )
