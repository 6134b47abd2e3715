"""Independent priors. The defaults for GARCH with t errors are those of Ardia and Hoogerheide (2010)."""

import math
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtri, ndtri_exp

from reportgen.models.distributions import Distribution, Ged

REFERENCE_VARIANCE = 1000.0
# Mean squares for which the reference prior on omega is flat wherever the likelihood is not.
PERCENT_RANGE = (0.01, 10.0)


def _require(name: str, value: object, condition: str = "", holds: bool = True) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value) or not holds:
        raise ValueError(f"{name} must be a finite number{condition}, not {value!r}")


@dataclass(frozen=True)
class Normal:
    """A normal distribution cut to positive values.

    Args:
        mean, variance: Those before the cut.
    """

    mean: float = 0.0
    variance: float = REFERENCE_VARIANCE

    support, skewed = (0.0, math.inf), False

    def __post_init__(self) -> None:
        _require("a prior's mean", self.mean)
        _require("a prior's variance", self.variance)
        _require("a prior's variance", self.variance, " above 0", self.variance > 0)

    def log_pdf(self, x: ArrayLike) -> np.ndarray:
        values, sd = np.asarray(x, dtype=float), math.sqrt(self.variance)
        constant = math.log(sd * math.sqrt(2 * math.pi)) + log_ndtr(self.mean / sd)
        return np.where(values >= 0, -0.5 * ((values - self.mean) / sd) ** 2 - constant, -np.inf)

    def ppf(self, probability: ArrayLike) -> np.ndarray:
        sd = math.sqrt(self.variance)
        return self.mean - sd * ndtri_exp(np.log1p(-np.asarray(probability)) + log_ndtr(self.mean / sd))


class Uncut(Normal):
    """A whole normal distribution, for a coefficient that may have either sign."""

    support = (-math.inf, math.inf)

    def log_pdf(self, x: ArrayLike) -> np.ndarray:
        return -0.5 * (np.subtract(x, self.mean) ** 2 / self.variance + math.log(2 * math.pi * self.variance))

    def ppf(self, probability: ArrayLike) -> np.ndarray:
        return self.mean + math.sqrt(self.variance) * ndtri(probability)


@dataclass(frozen=True)
class Uniform:
    lower: float
    upper: float

    skewed = False

    @property
    def support(self) -> tuple[float, float]:
        return self.lower, self.upper

    def log_pdf(self, x: ArrayLike) -> np.ndarray:
        inside = np.greater_equal(x, self.lower) & np.less_equal(x, self.upper)
        return np.where(inside, -math.log(self.upper - self.lower), -np.inf)

    def ppf(self, probability: ArrayLike) -> np.ndarray:
        return self.lower + (self.upper - self.lower) * np.asarray(probability)


@dataclass(frozen=True)
class Exponential:
    """`minimum` plus an exponential variable."""

    rate: float
    minimum: float

    skewed = True
    """Its posterior has a long right tail, so it is sampled in logarithms."""

    @property
    def support(self) -> tuple[float, float]:
        return self.minimum, math.inf

    def log_pdf(self, x: ArrayLike) -> np.ndarray:
        excess = np.asarray(x, dtype=float) - self.minimum
        return np.where(excess >= 0, math.log(self.rate) - self.rate * excess, -np.inf)

    def ppf(self, probability: ArrayLike) -> np.ndarray:
        return self.minimum - np.log1p(-np.asarray(probability)) / self.rate


Prior = Normal | Uniform | Exponential
GED_SHAPE = Exponential(0.5, Ged.lower[0])
"""From the lower limit of `fit_garch`, next to the Laplace distribution, through the normal at 2."""


@dataclass(frozen=True, kw_only=True)
class Priors:
    """The priors of `sample_garch`. `omega` is in the squared units of the data.

    In a GJR model `alpha` is the prior of the response to a rise (alpha1) and, independently, to a fall
    (alpha1 + gamma1), so that it favours neither sign of asymmetry. In EGARCH only that of alpha1 is cut, and
    gamma has the variance of `alpha` about a mean of zero.

    Args:
        omega, alpha, beta: Each a `Normal`. By default that of omega is flat in any units.
        nu_rate: The rate of the exponential prior of the degrees of freedom of a t.
        nu_min: Their lowest value.
    """

    omega: Normal | None = None
    alpha: Normal = Normal()
    beta: Normal = Normal()
    nu_rate: float = 0.01
    nu_min: float = 2.0

    def __post_init__(self) -> None:
        for name in ("omega", "alpha", "beta"):
            prior = getattr(self, name)
            if not isinstance(prior, Normal) and not (name == "omega" and prior is None):
                raise ValueError(f"the prior of {name} must be a Normal(mean, variance), not {prior!r}")
        _require("nu_rate", self.nu_rate)
        _require("nu_min", self.nu_min)
        _require("nu_rate", self.nu_rate, " above 0", self.nu_rate > 0)
        _require("nu_min", self.nu_min, " of 2 or more", self.nu_min >= 2)

    @property
    def nu(self) -> Exponential:
        return Exponential(self.nu_rate, self.nu_min)

    def of_shape(self, errors: type[Distribution]) -> dict[str, Prior]:
        """The priors of a distribution's parameters. Any after the first, such as a skew, is uniform."""
        bounded = [Uniform(*ends) for ends in zip(errors.lower[1:], errors.upper[1:], strict=True)]
        first = self.nu if errors.power_tails else GED_SHAPE
        return dict(zip(errors.parameters, [first, *bounded], strict=False))

    def for_data(self, mean_square: float) -> "Priors":
        """These priors with omega's filled in.

        The reference prior is meant for returns in percent. In basis points it would force omega towards
        zero, so data of any other size gets the same prior on its standardised values.
        """
        if self.omega is not None:
            return self
        unit = 1.0 if PERCENT_RANGE[0] <= mean_square <= PERCENT_RANGE[1] else mean_square
        return replace(self, omega=Normal(0.0, REFERENCE_VARIANCE * unit**2))
