"""Bayesian estimation of the variance models."""

from reportgen.models.bayes.posterior import Posterior
from reportgen.models.bayes.priors import Normal, Priors
from reportgen.models.bayes.sample import can_sample, sample_garch, warm_up

__all__ = ["Normal", "Posterior", "Priors", "can_sample", "sample_garch", "warm_up"]
