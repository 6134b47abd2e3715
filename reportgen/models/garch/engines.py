"""The two variance recursions, behind one interface: the likelihood, the filter, forecasts and paths.

Both keep a state with the rows a, b and v of `recursion`, which begin with LAGS pre-sample values.
"""

import threading
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar

import numpy as np
from scipy import fft

from reportgen.models.densities import log_density
from reportgen.models.garch import distributed, likelihood, mean, recursion
from reportgen.models.garch.derivatives import ALPHA, AR, BASE, IN_MEAN, MA, POWER
from reportgen.models.garch.recursion import LAGS, LOG

if TYPE_CHECKING:
    from reportgen.models.garch.filtering import Filter
    from reportgen.models.garch.model import Model

Evaluation = tuple[float, np.ndarray, np.ndarray]
_NO_SCORES = np.empty((0, 0, 0))
_MOST_ROUNDS = 200
_this_thread = threading.local()


def _scratch(size: int) -> np.ndarray:
    """Memory that a thread keeps between passes: on a long series, fresh pages cost more than the sums."""
    memory = getattr(_this_thread, "memory", None)
    if memory is None or not size <= len(memory) <= 16 * size:
        memory = _this_thread.memory = np.empty(2 * size)
    return memory[:size]


class Engine(ABC):
    feeds_back: ClassVar[bool]
    """Whether a variance depends on earlier ones, so that it might never forget its start-up value."""

    @abstractmethod
    def log_likelihood(self, theta: np.ndarray, layers: int) -> Evaluation:
        """The value, the score, and at least `layers` of: each observation's score, and the derivatives of
        each log h. These have a row a parameter, and last only until the next call."""

    @abstractmethod
    def weights(self, theta: np.ndarray) -> np.ndarray:
        """The rows alpha, gamma and beta, with a column a lag."""

    @abstractmethod
    def filter(self, at: "Filter", base: np.ndarray, e: np.ndarray) -> np.ndarray:
        """The state. Any in-mean term is taken out of `e`."""

    @abstractmethod
    def expected(
        self, at: "Filter", state: np.ndarray, used: np.ndarray, base: np.ndarray, news: tuple[float, float]
    ) -> np.ndarray:
        """v after each count of observations in `used`, along its row of `base`, if a and b are `news` v."""

    @abstractmethod
    def simulate(
        self, at: "Filter", state: np.ndarray, used: int, base: np.ndarray, z: np.ndarray
    ) -> np.ndarray:
        """The standard deviations along each row of errors `z`, after `used` observations."""


class FewLags(Engine):
    """Up to LAGS shocks, signs and variances, in any power or in logs."""

    feeds_back = True

    def __init__(self, model: "Model") -> None:
        spec, sample, power = model.spec, model.sample, model.family.power
        self._fixed = (
            model.cuts, sample.y, sample.mean_design, sample.variance_design, model.ar_lags, model.ma_lags,
            power, model.exponent, spec.errors.kind, spec.presample == "backcast",
            spec.presample == "mean_news" and power != LOG, model.growth,
        )  # fmt: skip
        self._cuts, self._nobs, self._in_mean = model.cuts, sample.nobs, int(bool(spec.in_mean))
        self._space = likelihood.space_needed(int(model.cuts[IN_MEAN]), sample.nobs)

    def log_likelihood(self, theta: np.ndarray, layers: int) -> Evaluation:
        score, layers = np.zeros(len(theta)), layers or self._in_mean
        memory = _scratch(self._space + (layers or 1) * len(theta) * self._nobs)
        each = memory[self._space :].reshape(layers, len(theta), -1) if layers else _NO_SCORES
        return likelihood.log_likelihood(theta, *self._fixed, score, each, memory), score, each

    def weights(self, theta: np.ndarray) -> np.ndarray:
        return likelihood.lag_weights(theta, self._cuts)

    def filter(self, at: "Filter", base: np.ndarray, e: np.ndarray) -> np.ndarray:
        state = np.empty((3, LAGS + len(e)))
        state[:, :LAGS] = at.before
        if self._in_mean:
            recursion.recurse_in_mean(
                at.power, at.weights, base, e, state, at.price, at.model.exponent, at.model.ma_lags, at.ma,
                at.floor, np.empty(len(e)),
            )  # fmt: skip
        else:
            recursion.recurse(at.power, at.weights, base, e, state)
        return state

    def expected(
        self, at: "Filter", state: np.ndarray, used: np.ndarray, base: np.ndarray, news: tuple[float, float]
    ) -> np.ndarray:
        ahead = np.zeros((3, len(used), LAGS + base.shape[1]))
        ahead[..., :LAGS] = state[:, used[:, None] + np.arange(LAGS)]
        for t in range(base.shape[1]):
            v = (ahead[..., t : t + LAGS] * at.weights[:, None, ::-1]).sum(axis=2).sum(axis=0) + base[:, t]
            ahead[..., LAGS + t] = np.outer([*news, 1.0], v)
        return ahead[2, :, LAGS:]

    def simulate(
        self, at: "Filter", state: np.ndarray, used: int, base: np.ndarray, z: np.ndarray
    ) -> np.ndarray:
        return recursion.simulate(
            at.power, at.weights, base, state[:, used : used + LAGS].copy(), z, at.floor
        )


class DistributedLag(Engine):
    """Any number of squared shocks. The likelihood sums them by the fast Fourier transform, which for the
    1,000 lags of FIGARCH takes a small part of the time that the filter's plain sums would."""

    feeds_back = False

    def __init__(self, model: "Model") -> None:
        self._model, self._own = model, slice(model.cuts[BASE], model.cuts[ALPHA])

    def weights(self, theta: np.ndarray) -> np.ndarray:
        return np.outer([1.0, 0.0, 0.0], self._model.family.lag_weights(theta[self._own])[0])

    def log_likelihood(self, theta: np.ndarray, layers: int) -> Evaluation:
        model, cuts, n = self._model, self._model.cuts, self._model.sample.nobs
        outside = -np.inf, np.zeros(len(theta)), _NO_SCORES
        if not mean.invertible(model.ma_lags, theta[cuts[AR] : cuts[MA]]):
            return outside
        price = theta[cuts[MA]] if model.spec.in_mean else 0.0
        e = model.residuals(theta, cuts[IN_MEAN], price)[1][:, -n:]
        backcasting = model.spec.presample == "backcast"
        start = np.array([2 * likelihood.presample_mean(e[0].copy(), row.copy(), backcasting) for row in e])
        start[0] /= 2
        with np.errstate(all="ignore"):  # a trial point may overflow, and is then refused
            h = self._variances(theta, e, start)
            if model.spec.in_mean:
                e, h = self._with_in_mean(theta, e, h, start)
        if not (h[0].min() > 1e-40 and h[0].max() < 1e40):
            return outside

        precision, shape = 1 / np.sqrt(h[0]), model.reshaped(theta[cuts[POWER] :])
        z, slope, each = e[0] * precision, np.empty(n), np.zeros((max(layers, 1), len(theta), n))
        total = log_density(model.spec.errors.kind, shape, z, slope, each[0, cuts[POWER] :])
        by_log_h = h[1:] / h[0]
        each[0, : len(by_log_h)] = -0.5 * (1 + z * slope) * by_log_h
        each[0, : len(e) - 1] += slope * precision * e[1:]
        each[1:, : len(by_log_h)] = by_log_h
        if model.inverted:
            each[0, cuts[POWER]] *= -(shape[0] ** 2)
        return total + float(np.log(precision).sum()), each[0].sum(axis=1), each

    def _variances(self, theta: np.ndarray, e: np.ndarray, start: np.ndarray) -> np.ndarray:
        """h above its derivatives, from the shocks and the pre-sample square, each above its own."""
        model, cuts, n = self._model, self._model.cuts, e.shape[1]
        weights = model.family.lag_weights(theta[self._own])
        size = fft.next_fast_len(n + weights.shape[1], real=True)
        # Less their pre-sample value the squares begin with zeros, as the transform supposes.
        squares = 2 * e[0] * e
        squares[0] /= 2
        squares[: len(start)] -= start[:, None]
        signal, response = fft.rfft(squares, size), fft.rfft(weights, size)
        h = np.zeros((1 + cuts[ALPHA], n))
        h[: len(e), 1:] = fft.irfft(signal * response[0], size)[:, : n - 1]
        h[1 + cuts[BASE] :, 1:] += fft.irfft(signal[0] * response[1:], size)[:, : n - 1]
        h[: len(start)] += start[:, None] * weights[0].sum()
        h[1 + cuts[BASE] :] += start[0] * weights[1:].sum(axis=1, keepdims=True)
        h[0] += theta[cuts[IN_MEAN] : cuts[BASE]] @ model.sample.variance_design
        h[1 + cuts[IN_MEAN] : 1 + cuts[BASE]] += model.sample.variance_design
        return h

    def _with_in_mean(
        self, theta: np.ndarray, plain: np.ndarray, h: np.ndarray, start: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The shocks depend on h, and h on earlier shocks, so the two are found in turn until they agree."""
        model, cuts = self._model, self._model.cuts
        price, ma = theta[cuts[MA]], theta[cuts[AR] : cuts[MA]]
        for _ in range(_MOST_ROUNDS):
            level = h[0] ** model.exponent
            shift = price * model.exponent * level / h[0] * h
            shift[0] = price * (level - 1)
            shift[1 + cuts[MA]] += level - 1
            mean.ma_filter(shift[0], model.ma_lags, ma, mean.FORWARDS)
            for j, lag in enumerate(model.ma_lags):
                shift[1 + cuts[AR] + j, lag:] -= shift[0, :-lag]
            for row in shift[1:]:
                mean.ma_filter(row, model.ma_lags, ma, mean.FORWARDS)
            e = -shift
            e[: len(plain)] += plain
            before, h = h, self._variances(theta, e, start)
            change = np.abs(h - before).max() / np.abs(h).max()
            if not change > 1e-13:
                return e, h
        return e, np.nan * h

    def filter(self, at: "Filter", base: np.ndarray, e: np.ndarray) -> np.ndarray:
        lags, state = at.weights.shape[1], np.zeros((3, LAGS + len(e)))
        squares = np.full(lags + len(e), at.before[0, 0])
        distributed.recurse(
            at.weights[0, ::-1].copy(), base, e, squares, state[2, LAGS:], at.price, at.model.exponent,
            at.model.ma_lags, at.ma,
        )  # fmt: skip
        state[:, :LAGS], state[0, LAGS:] = at.before, squares[lags:]
        return state

    def _ahead(
        self, at: "Filter", state: np.ndarray, used: int, base: np.ndarray, z: np.ndarray
    ) -> np.ndarray:
        before = state[0].take(np.arange(LAGS + used - at.weights.shape[1], LAGS + used), mode="clip")
        return distributed.simulate(at.weights[0, ::-1].copy(), base, before, z)

    def expected(
        self, at: "Filter", state: np.ndarray, used: np.ndarray, base: np.ndarray, news: tuple[float, float]
    ) -> np.ndarray:
        """h is linear in the squares, so its mean is the path on which every z^2 is 1."""
        ones = np.ones((1, base.shape[1]))
        return np.vstack([self._ahead(at, state, *origin, ones) for origin in zip(used, base, strict=True)])

    def simulate(
        self, at: "Filter", state: np.ndarray, used: int, base: np.ndarray, z: np.ndarray
    ) -> np.ndarray:
        return np.sqrt(self._ahead(at, state, used, base, z))
