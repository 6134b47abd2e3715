"""What a variance recursion implies: persistence, half-life, long-run variance and the impact of news."""

import math
from functools import lru_cache

import numpy as np

from reportgen.models.distributions import Distribution
from reportgen.models.forecasts import Measure
from reportgen.models.garch.filtering import Filter
from reportgen.models.garch.model import Model
from reportgen.models.garch.recursion import LAGS, LOG, simulate

STRATA = 10_000
"""An error beyond the last of this many equally likely stretches is one that a sample has hardly shown."""
_NO_MOMENT = 1e12
"""Stands for an infinite moment, so that a weight of zero still cancels it."""
_SIMULATED_STEPS = 1_000_000


@lru_cache(maxsize=64)
def news_moments(power: float, errors: Distribution) -> tuple[float, float]:
    """The means of the two news terms: per unit of v, or outright under LOG."""
    if power == LOG:
        return errors.mean_absolute, 0.0
    if power == 2:
        return 1.0, errors.negative_share
    if power >= errors.degrees_of_freedom:
        return _NO_MOMENT, _NO_MOMENT / 2
    size = errors.absolute_moment(power)
    return size, size / 2 if errors.symmetric else errors.expect(lambda z: np.abs(z) ** power * (z < 0))


def memory(weights: np.ndarray, power: float, errors: Distribution) -> np.ndarray:
    """The autoregressive coefficients of v."""
    return weights[2] if power == LOG else np.array([*news_moments(power, errors), 1.0]) @ weights


def persistence(model: Model, x: np.ndarray) -> float:
    if (own := model.family.persistence(x[model.own])) is not None:
        return own
    _, weights, power = model.recursion(x)
    return float(memory(weights, power, model.distribution(x)).sum())


def decay_rate(at: Filter) -> float:
    return largest_root(at.model, at.coordinates)


def largest_root(model: Model, x: np.ndarray) -> float:
    """The largest root of the recursion, at which a shock finally fades. At order 1, the persistence."""
    if model.family.long_memory:
        return persistence(model, x)
    _, weights, power = model.recursion(x)
    return float(np.abs(np.roots([1, *-memory(weights, power, model.distribution(x))])).max(initial=0))


def half_life(rate: float) -> float:
    """Infinite at a rate of 1 or more, which takes in a persistence held at its bound."""
    if rate > 1 - 2e-6:
        return math.inf
    return math.log(0.5) / math.log(rate) if rate > 0 else 0.0


def _impacts(at: Filter, steps: int) -> np.ndarray:
    """Under LOG, the weights of a shock's |z| and z in log h after 1, 2, ... `steps` periods."""
    impact = np.zeros((2, LAGS + steps + LAGS))
    impact[:, LAGS : 2 * LAGS] = at.weights[:2]
    for t in range(LAGS, LAGS + steps):
        impact[:, t] += impact[:, t - LAGS : t] @ at.weights[2, ::-1]
    return impact[:, LAGS : LAGS + steps, None]


def _factors(at: Filter, steps: int, within: tuple[float, float] = (-np.inf, np.inf)) -> np.ndarray:
    """E exp of what a shock adds to log h at each step, counting only the errors `within` a range."""
    (size, sign), (z, weights) = _impacts(at, steps), at.distribution.quadrature
    kept = (weights > 1e-15) & (z > within[0]) & (z < within[1])
    return np.exp(np.minimum(size * np.abs(z[kept]) + sign * z[kept], 600)) @ weights[kept]


def variance_measure(at: Filter) -> Measure:
    """Under LOG and a t, the mean of h is infinite beyond one step (Nelson, 1991, theorem 2.2). With other
    errors it is of no more use if a tenth of it comes from shocks too rare to be seen."""
    if at.power != LOG:
        return "mean"
    if at.distribution.power_tails:
        return "geometric_mean"
    low, high = at.distribution.ppf([1 / STRATA, 1 - 1 / STRATA])
    seen = _factors(at, LAGS, (low, high)) / _factors(at, LAGS)
    return "mean" if seen.min() > 0.9 else "geometric_mean"


def log_news_factors(at: Filter, steps: int) -> np.ndarray:
    """Under LOG, what a shock adds to the log of the `variance_measure` after 1, 2, ... `steps` periods."""
    if variance_measure(at) == "mean":
        return np.log(_factors(at, steps))
    return _impacts(at, steps)[0, :, 0] * at.distribution.mean_absolute


def long_run_variance(at: Filter) -> float | None:
    """The unconditional variance of the scaled shocks, with regressors at their mean, if it exists."""
    rate, left = decay_rate(at), 1 - memory(at.weights, at.power, at.distribution).sum()
    if rate >= 1 - 1e-9:
        return None
    if at.power == 2:
        return at.omega / left if at.omega > 0 else None
    if at.power == LOG:
        if variance_measure(at) != "mean":
            return None
        steps = min(LAGS + math.ceil(-9 / math.log(max(rate, 0.1))), 4000)
        factors, mean_news = log_news_factors(at, steps), at.distribution.mean_absolute
        # Beyond `steps` the impacts are so small that only their mean counts.
        tail = mean_news * (at.weights[0].sum() / left - _impacts(at, steps)[0].sum())
        return math.exp(min(at.omega / left + factors.sum() + tail, 600))
    z = at.distribution.sample((1, _SIMULATED_STEPS), np.random.default_rng(1))
    before = (
        np.full((3, LAGS), at.omega / left) * np.array([[*news_moments(at.power, at.distribution), 1.0]]).T
    )
    return float(np.mean(simulate(at.power, at.weights, np.full(z.size, at.omega), before, z, at.floor) ** 2))


def news_impact(at: Filter, shocks: np.ndarray) -> np.ndarray:
    """The next variance after each scaled shock, when earlier variances are the mean square shock."""
    variance = float(np.mean(at.own.shocks[at.pad :] ** 2))
    if at.power == LOG:
        v, z = math.log(variance), shocks / math.sqrt(variance)
        usual, a, b = np.array([*news_moments(LOG, at.distribution), v]), np.abs(z), z
    else:
        v, a = variance ** (at.power / 2), np.abs(shocks) ** at.power
        usual, b = v * np.array([*news_moments(at.power, at.distribution), 1.0]), a * (shocks < 0)
    rest = at.omega + (usual @ at.weights).sum()
    return np.exp(
        at.log_variance(rest + at.weights[0, 0] * (a - usual[0]) + at.weights[1, 0] * (b - usual[1]))
    )
