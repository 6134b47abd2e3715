"""`[bayes]`: the Bayesian GARCH model and its sampler."""

from typing import Literal, Self

from pydantic import Field, model_validator

from reportgen.study.options.section import Section
from reportgen.study.options.series import Bound


def _has_degrees_of_freedom(dist: str) -> bool:
    from reportgen.models.distributions import distribution_named  # loads numba, so only when it is asked

    return distribution_named(dist).power_tails


class NormalPrior(Section):
    """A normal distribution, which is then cut to positive values."""

    mean: float = 0.0
    """The mean before the cut."""
    variance: float = Field(1000.0, gt=0)
    """The variance before the cut."""


class BayesOptions(Section):
    """Chapter 6."""

    model: Literal["chosen", "nearest"] = "chosen"
    """What "auto" samples: the GARCH chapter's model, or the nearest GARCH(1,1) or GJR(1,1), normal or t."""
    family: Literal["auto", "garch", "gjr", "egarch", "tgarch", "aparch"] = "auto"
    """The variance equation, at order (1,1). "auto" follows `model`, or is the nearest if a prior is set."""
    dist: Literal["auto", "normal", "t", "ged", "skewt"] = "auto"
    """The distribution of the errors."""
    needs_clustering: bool = True
    """Reduces the chapter to a paragraph if the GARCH chapter finds no volatility clustering."""
    forecast: bool = True
    """Enters the posterior predictive variance in the forecast contest, for first-order GARCH or GJR."""
    start: Bound | None = None
    """The first date of a subsample of the estimation sample, written as in [sample]."""
    end: Bound | None = None
    """The last date of that subsample."""
    stationary: bool | None = None
    """Cuts the prior to persistence below 1. Default: only if garch.constraints is "stationary"."""
    presample: Literal["zero", "backcast", "sample"] | None = None
    """The start-up rule. "zero" sets the first variance to omega. Default: as in [garch]."""
    omega_prior: NormalPrior | None = None
    """As in { mean = 0, variance = 1000 }, in squared units of the series. Default: flat in any units."""
    alpha_prior: NormalPrior = NormalPrior()
    """The prior of the response to a squared shock; in GJR, to a rise and to a fall alike."""
    beta_prior: NormalPrior = NormalPrior()
    """The prior of the coefficient of the lagged variance."""
    nu_rate: float | None = Field(None, gt=0)
    """The rate of the exponential prior of the degrees of freedom. Default: 0.01."""
    nu_min: float | None = Field(None, ge=2, le=10_000)
    """The least degrees of freedom. Default: 2, or 3 where the posterior would collapse onto 2."""
    draws: int = Field(5000, ge=100, le=200_000)
    """Draws kept from each chain."""
    burn_in: int = Field(250, ge=0, le=200_000)
    """Draws discarded at the start of each chain."""
    chains: int = Field(2, ge=2, le=16)
    """Independent chains."""

    @property
    def sets_nu_prior(self) -> bool:
        return self.nu_rate is not None or self.nu_min is not None

    @property
    def sets_variance_prior(self) -> bool:
        return bool(self.omega_prior) or (self.alpha_prior, self.beta_prior) != (NormalPrior(), NormalPrior())

    @model_validator(mode="after")
    def _nothing_is_ignored(self) -> Self:
        if self.sets_nu_prior and self.dist != "auto" and not _has_degrees_of_freedom(self.dist):
            raise ValueError(f'nu_rate and nu_min are not used with dist = "{self.dist}"')
        return self
