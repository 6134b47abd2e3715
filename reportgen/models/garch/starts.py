"""Starting values for the search, as coordinates of a model."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from reportgen.models.garch.layout import MOST_DEGREES_OF_FREEDOM
from reportgen.models.garch.model import Model
from reportgen.models.garch.recursion import LAGS, LOG

# Sums of the alphas and of the betas: the usual peak, then those of weak, brief or slowly moving volatility.
_USUAL = (0.08, 0.9)
_UNUSUAL = ((0.3, 0.5), (0.1, 0.01), (0.01, 0.985), (0.6, 0.1))
# ar1 and ma1. Nearly cancelling roots give a peak on each side.
_CANCELLING = ((0.0, 0.0), (0.8, -0.6), (-0.6, 0.7), (0.95, -0.95))


def _no_weights(model: Model) -> np.ndarray:
    return np.zeros((3, max(LAGS, model.spec.p)))


def _usual_shape(model: Model) -> np.ndarray:
    return model.reshaped(np.array(model.spec.errors.start))


def embedded(model: Model, other: Model, x: np.ndarray, *, exact: bool = True) -> np.ndarray:
    """The coordinates in `model` of a point of `other`, which has the same mean equation.

    Unless `exact`, a new distribution starts from its usual shape rather than from the normal.
    """
    own = x[other.own] if other.family == model.family else model.family.nearest(*other.recursion(x))
    normal = model.reshaped(np.minimum(model.spec.errors.normal_shape, MOST_DEGREES_OF_FREEDOM))
    if other.spec.dist in (model.spec.dist, *model.spec.errors.holds) and not other.spec.errors.gaussian:
        shape = np.r_[x[other.shape], normal[len(x[other.shape]) :]]
    else:
        shape = normal if exact else _usual_shape(model)
    return np.concatenate([x[other.mean], own, x[other.drivers], shape])


def _least_squares_mean(model: Model) -> np.ndarray:
    """The regression, and then the ordinary autoregression of its residuals."""
    sample, order, mean = model.sample, model.spec.arma[0], np.zeros(model.mean.stop)
    design, u = sample.mean_design, sample.y
    if not model.spec.constant:
        design, u = design[1:] + sample.zero_mu[1:, None], u - sample.zero_mu[0]
    if len(design) > model.spec.constant:
        mean[: len(design)] = np.linalg.solve(design @ design.T, design @ u)
        u = u - mean[: len(design)] @ design
    if order:
        lagged = np.array([u[order - lag : -lag] for lag in range(1, order + 1)])
        lagged -= lagged.mean(axis=1, keepdims=True)
        ar = np.linalg.lstsq(lagged @ lagged.T, lagged @ u[order:])[0]
        mean[len(design) : len(design) + order], u = ar, u[order:] - ar @ lagged
    if u.std() < 1e-9:
        raise ValueError("the mean equation fits y exactly, so there is no variance to model")
    return mean


def _afresh(
    model: Model, mean: np.ndarray, alpha: float, beta: float, lag: int = 0, variance: float = 1.0
) -> np.ndarray:
    """With the alphas spread over their lags, and the betas all at `lag`."""
    spec, weights, x = model.spec, _no_weights(model), np.zeros(len(model.lower))
    weights[0, : spec.p] = min(alpha * (1 if spec.q else 3), 0.95) / spec.p
    if spec.q:
        weights[2, lag] = beta
    x[model.mean], x[model.own], x[model.shape] = (
        mean,
        model.family.guess(weights, variance),
        _usual_shape(model),
    )
    return x


def usual_start(model: Model) -> np.ndarray:
    return _afresh(model, _least_squares_mean(model), *_USUAL)


def constant_variance_start(model: Model, x: np.ndarray) -> np.ndarray:
    x = x.copy()
    x[model.drivers] = 0
    x[model.own] = model.family.nearest(0.0 if model.family.power == LOG else 1.0, _no_weights(model), 2.0)
    return x


def other_variances(model: Model, x: np.ndarray) -> Iterator[np.ndarray]:
    """With the mean equation of `x`."""
    for alpha, beta in _UNUSUAL:
        yield _afresh(model, x[model.mean], alpha, beta)
    if model.spec.q and model.family.power != LOG:
        yield _afresh(
            model, x[model.mean], 1e-4, 0.999, variance=3.0
        )  # a steady drift from the start-up value
    if model.inverted:
        # Near nu = 2, the variance is many times the square of a usual shock.
        heavy = _afresh(model, x[model.mean], 0.03, 0.88, variance=5.0)
        heavy[model.shape.start] = 1 / 2.2
        yield heavy
    if model.spec.q > 1:
        yield (_afresh(model, x[model.mean], 0.05, 0.75) + _afresh(model, x[model.mean], 0.05, 0.75, 1)) / 2


def later_lags(model: Model, x: np.ndarray) -> Iterator[np.ndarray]:
    for lag in range(1, model.spec.q):
        yield _afresh(model, x[model.mean], 0.1, 0.85, lag)
    if not model.family.lagged_variances:
        for lag in range(1, model.spec.p)[-LAGS:]:
            start = constant_variance_start(model, x)
            start[model.own.start], start[model.own.start + 1 + lag] = 0.7, 0.3
            yield start


def with_common_factor(model: Model, x: np.ndarray) -> Iterator[np.ndarray]:
    """A recursion on first lags, times 1 + cL on both sides, is one on two lags. A peak may lie at either."""
    omega, weights, power = model.recursion(x)
    if weights[0, 1] == 0 and weights[2, 1] > 0:
        return  # the data already use the second variance, and refuse the second shock that this needs
    if power != LOG and model.family.linear:
        (alpha, gamma, beta), moved = weights.sum(axis=1), x.copy()
        c = 0.9 * beta
        weights = np.array([[alpha, c * (alpha + gamma / 2), 0], [gamma, 0, 0], [beta - c, c * beta, 0]])
        moved[model.own], moved[model.drivers] = model.family.nearest(omega * (1 + c), weights, power), 0
        yield moved


twin = with_common_factor  # its name in release 0.1


def other_means(model: Model, x: np.ndarray) -> Iterator[np.ndarray]:
    """With the variance equation and the distribution of `x`."""
    ar, ma = model.names.index("ar1"), model.names.index("ma1")
    factors = [(np.poly([first]), np.poly([-second])) for first, second in _CANCELLING]
    if min(model.spec.arma) > 1:  # two such pairs, on the same side
        factors += [
            (np.poly([0.95 * side, 0.6 * side]), np.poly([0.97 * side, 0.65 * side])) for side in (1, -1)
        ]
    for left, right in factors:
        start = x.copy()
        start[ar : ma + model.spec.arma[1]] = 0.0
        start[ar : ar + len(left) - 1], start[ma : ma + len(right) - 1] = -left[1:], right[1:]
        yield start


def at_power(
    model: Model, x: np.ndarray, power: float, alpha: float, beta: float, falls: float, size: float = 1.0
) -> np.ndarray:
    """For APARCH: `x` with a variance equation on first lags, in which falls take a share of the weight.

    `size` is the mean of |e|^power.
    """
    x, weights, beta = x.copy(), np.zeros((3, LAGS)), beta * bool(model.spec.q)
    falls = falls if model.spec.o else 0.5
    weights[:, 0] = 2 * alpha * (1 - falls), 2 * alpha * (2 * falls - 1), beta
    x[model.own], x[model.drivers] = model.family.nearest(1 - beta - alpha * size, weights, power), 0
    return x


def other_powers(model: Model, x: np.ndarray) -> Iterator[np.ndarray]:
    """For APARCH: a low and a high delta, and news of one sign alone. With the mean equation of `x`."""
    x = _afresh(model, x[model.mean], *_USUAL)
    for power, memory, falls in product((0.7, 3.0), ((0.05, 0.0), (0.05, 0.6), (0.01, 0.95)), (0.0, 1.0)):
        yield at_power(model, x, power, *memory, falls)
