"""How much the long-run variance changes with a driver."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from reportgen.models.midas.drivers import Array
from reportgen.models.midas.weights import Weights

_Z_95 = 1.959963984540054


@dataclass(frozen=True)
class Change:
    """A relative change, 0.05 for 5% more, with its 95% interval."""

    estimate: float
    lower: float
    upper: float

    @classmethod
    def from_log(cls, value: float, gradient: Array, covariance: Array) -> Self:
        """The delta method on the log scale, where the estimate is nearer to normal."""
        with np.errstate(invalid="ignore", over="ignore"):
            margin = _Z_95 * np.sqrt(gradient @ covariance @ gradient)
            return cls(*map(float, np.expm1(value + np.array([0, -margin, margin]))))

    @property
    def has_interval(self) -> bool:
        return bool(np.isfinite(self.upper - self.lower))

    @property
    def excludes_zero(self) -> bool:
        return self.lower > 0 or self.upper < 0


@dataclass(frozen=True)
class Effect:
    """The response of next period's tau to one driver."""

    sd: float
    """The driver's standard deviation over the sample, in its own units."""
    first_weight: float
    unit: Change
    """For a unit rise in the latest value: exp(theta phi_1) - 1."""
    latest: Change
    """For a rise of `sd` in the latest value: exp(theta phi_1 sd) - 1."""
    average: Change
    """For a rise in the weighted average of all the lags by that average's own standard deviation."""
    lasting: Change
    """For a unit rise in every lag, as when a dummy has been on for that long: exp(theta) - 1."""


def effect_of(matrix: Array, weights: Weights, params: Array, covariance: Array) -> Effect:
    """The effect of a driver with this lag matrix. `params` and `covariance` are theta's and the weights'."""
    theta, phi = params[0], weights.at(params[1:])
    slopes = weights.derivative(phi)
    first = np.append(phi[0], theta * slopes[0])
    centred = matrix - matrix.mean(axis=0)
    sd, average = float(centred[:, 0].std(ddof=1)), centred @ phi
    swing = average.std(ddof=1)
    swing_slopes = average @ centred @ slopes / ((len(average) - 1) * swing)
    return Effect(
        sd,
        float(phi[0]),
        Change.from_log(theta * phi[0], first, covariance),
        Change.from_log(theta * phi[0] * sd, first * sd, covariance),
        Change.from_log(theta * swing, np.append(swing, theta * swing_slopes), covariance),
        Change.from_log(theta, np.ones(1), covariance[:1, :1]),
    )
