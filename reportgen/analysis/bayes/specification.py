"""What is sampled: the study's options, and the GARCH chapter's model wherever they are silent."""

from dataclasses import dataclass
from typing import Literal, Self

import pandas as pd

from reportgen.analysis.bayes.findings import share_near_two
from reportgen.models.bayes import Normal, Posterior, Priors
from reportgen.models.distributions import distribution_named
from reportgen.models.families import FAMILIES
from reportgen.study.options.bayes import BayesOptions, NormalPrior
from reportgen.study.sample import moment

FEWEST_OBSERVATIONS = 30


@dataclass(frozen=True)
class Specification:
    family: str
    dist: str
    stationary: bool
    presample: str


def specify(
    options: BayesOptions, *, family: str, dist: str, constraints: str, presample: str
) -> Specification:
    """The nearest Bayesian model to one of this `family` and `dist`. A prior for nu asks for t errors."""
    nearest_dist = "normal" if distribution_named(dist).gaussian and not options.sets_nu_prior else "t"
    return Specification(
        ("gjr" if FAMILIES[family].asymmetric else "garch") if options.family == "auto" else options.family,
        nearest_dist if options.dist == "auto" else options.dist,
        constraints == "stationary" if options.stationary is None else options.stationary,
        options.presample or presample,
    )


def priors_of(options: BayesOptions) -> Priors:
    def normal(prior: NormalPrior) -> Normal:
        return Normal(prior.mean, prior.variance)

    return Priors(
        omega=normal(options.omega_prior) if options.omega_prior else None,
        alpha=normal(options.alpha_prior),
        beta=normal(options.beta_prior),
        nu_rate=options.nu_rate or Priors.nu_rate,
        nu_min=options.nu_min or Priors.nu_min,
    )


def subsample(shocks: pd.Series, options: BayesOptions) -> pd.Series:
    """The shocks from `options.start` to `options.end`."""
    dated = isinstance(shocks.index, pd.DatetimeIndex)
    if options.start is not None:
        shocks = shocks[shocks.index >= moment(options.start, "bayes.start", dated=dated)]
    if options.end is not None:
        shocks = shocks[shocks.index <= moment(options.end, "bayes.end", dated=dated, last=True)]
    return shocks


def origin(posterior: Posterior, options: BayesOptions, chosen: str) -> Literal["study", "same", "nearest"]:
    """How the model sampled came about, given the label of the one `chosen` by the GARCH chapter."""
    if options.family != "auto" or options.dist != "auto" or options.sets_nu_prior:
        return "study"
    return "same" if chosen == posterior.label else "nearest"


@dataclass(frozen=True)
class PriorsUsed:
    """How the priors of a posterior differ from the diffuse ones."""

    custom: bool
    rescaled: bool
    """Whether the prior of omega was fitted to the size of the data."""
    nu_min: float
    share_near_two: float | None
    """Where a first run collapsed onto nu = 2 and was set aside, the share of its draws that did."""

    @classmethod
    def of(cls, posterior: Posterior, asked: Priors, first: Posterior | None) -> Self:
        rescaled = asked.omega is None and posterior.priors.omega != asked.for_data(1.0).omega
        return cls(
            asked != Priors(), rescaled, posterior.priors.nu_min, share_near_two(first) if first else None
        )
