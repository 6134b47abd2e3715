"""What is sampled: the study's options, and the GARCH chapter's model wherever they are silent."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, Self

import pandas as pd

from reportgen.analysis.bayes.findings import share_near_two
from reportgen.models.bayes import Normal, Posterior, Priors, can_sample
from reportgen.models.distributions import distribution_named
from reportgen.models.families import FAMILIES
from reportgen.models.garch import GarchFit, GarchSpec, fit_garch
from reportgen.study.options.bayes import BayesOptions, NormalPrior
from reportgen.study.sample import moment

FEWEST_OBSERVATIONS = 30


@dataclass(frozen=True)
class Specification:
    family: str
    dist: str
    stationary: bool
    presample: str
    p: int = 1
    o: int | None = None
    q: int | None = None


def specify(
    options: BayesOptions, *, family: str, dist: str, constraints: str, presample: str
) -> Specification:
    """The nearest Bayesian model to one of this `family` and `dist`. A prior for nu asks for t errors."""
    nearest_dist = "normal" if distribution_named(dist).gaussian and not options.sets_nu_prior else "t"
    return Specification(
        ("gjr" if FAMILIES[family].asymmetric else "garch") if options.family == "auto" else options.family,
        nearest_dist if options.dist == "auto" else options.dist,
        constraints == "stationary" if options.stationary is None else options.stationary,
        options.presample or ("backcast" if presample == "backcast" else "sample"),
    )


def follow(options: BayesOptions, chosen: GarchSpec) -> Specification:
    """The GARCH chapter's `chosen` model, as far as it can be sampled and the options leave it so."""
    model = specify(
        options,
        family=chosen.family,
        dist=chosen.dist,
        constraints=chosen.constraints,
        presample=chosen.presample,
    )
    if options.model == "nearest":
        return model
    if options.dist == "auto" and (chosen.errors.power_tails or not options.sets_nu_prior):
        model = replace(model, dist=chosen.dist)
    if options.family == "auto" and can_sample(chosen.variance) and not options.sets_variance_prior:
        model = replace(model, family=chosen.family, p=chosen.p, o=chosen.o, q=chosen.q)
    return model


def maximum_likelihood(shocks: pd.Series, model: Specification, chosen: GarchFit) -> GarchFit:
    """The same model on the same residuals. Where it is the chosen one, the search stays on that peak."""
    fit = partial(
        fit_garch, shocks, family=model.family, p=model.p, o=model.o, q=model.q, dist=model.dist,
        presample="sample" if model.presample == "sample" else "backcast",
        constraints="stationary" if model.stationary else "positive",
    )  # fmt: skip
    family, errors = FAMILIES[model.family].of(model.p, model.o, model.q), distribution_named(model.dist)
    if (family, errors, len(shocks)) == (chosen.spec.variance, chosen.spec.errors, chosen.nobs):
        names = [*family.names, *errors.parameters]
        if (
            not family.one_lag_of_squares
            and (near := fit(start={"mu": 0.0, **chosen.params[names]})).converged
        ):
            return near
    return fit()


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
    return "same" if chosen.replace("-M-", "-") == posterior.label else "nearest"


@dataclass(frozen=True, eq=False)
class Scope:
    """What the posterior covers, against the GARCH chapter's `chosen` model and its sample."""

    posterior: Posterior
    chosen: GarchFit

    @property
    def same_equation(self) -> bool:
        return self.posterior.variance == self.chosen.spec.variance

    @property
    def other_scale(self) -> bool:
        """Whether the two persistences are those of different functions of the variance."""
        return self.posterior.variance.power != self.chosen.spec.variance.power

    @property
    def subsample(self) -> bool:
        return self.posterior.nobs < self.chosen.nobs

    @property
    def restricts(self) -> bool:
        """Whether the chosen model has a negative coefficient that the priors rule out."""
        family = self.chosen.spec.variance
        return bool(
            (self.chosen.params[["alpha1"] if family.logarithmic else family.positive_names] < 0).any()
        )


@dataclass(frozen=True)
class PriorsUsed:
    """How the priors of a posterior differ from the diffuse ones."""

    custom: bool
    rescaled: bool
    """Whether the prior of omega was fitted to the size of the data."""
    general: bool
    """Whether the model has more than the parameters for which the usual priors were proposed."""
    nu_min: float
    share_near_two: float | None
    """Where a first run collapsed onto nu = 2 and was set aside, the share of its draws that did."""

    @classmethod
    def of(cls, posterior: Posterior, asked: Priors, first: Posterior | None) -> Self:
        rescaled = asked.omega is None and posterior.priors.omega != asked.for_data(1.0).omega
        return cls(
            asked != Priors(),
            rescaled,
            bool(posterior.standardised),
            posterior.priors.nu_min,
            share_near_two(first) if first else None,
        )
