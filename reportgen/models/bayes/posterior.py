"""The result of `sample_garch`."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import softmax

from reportgen.models.bayes.filtering import Filter, log_densities
from reportgen.models.bayes.priors import Prior, Priors
from reportgen.models.distributions import Distribution, distribution_named
from reportgen.models.families import FAMILIES, Garch
from reportgen.models.inputs import whole_number


@dataclass(frozen=True, eq=False)
class Standardised:
    """A posterior as it was sampled, for data of variance 1 where the user's have variance `unit`."""

    model: Filter
    unit: float
    coefficients: np.ndarray
    """Those of the recursion, a column for each draw."""
    marginals: Mapping[str, tuple[Prior, np.ndarray]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False)
class Posterior:
    """Draws from the posterior of a variance model with a zero mean, in the units of `y`."""

    draws: pd.DataFrame
    """A column for each parameter, indexed by chain and draw, without burn-in."""
    y: pd.Series
    family: str
    dist: str
    priors: Priors
    stationary: bool
    presample: str
    presample_variance: float
    burn_in: int
    starts: pd.DataFrame
    """Where each chain began."""
    acceptance: pd.DataFrame
    """For each chain, the accepted share of its `independence` and `random_walk` proposals."""
    passes: int
    """Passes of the likelihood over the data, from the search for the mode to the last draw."""
    standardised: Standardised | None = None
    """None for GARCH(1,1) and GJR(1,1) with normal or t errors, whose `draws` tell everything."""

    @cached_property
    def sampled(self) -> Standardised:
        if self.standardised:
            return self.standardised
        family, n = FAMILIES[self.family].of(), len(self.draws)
        model = Filter(
            family, self.errors, self.y.to_numpy(copy=True), np.empty((0, 0)), self.presample_variance
        )
        return Standardised(model, 1.0, np.vstack([self.draws[family.names].T, np.full(n, family.power)]))

    @property
    def variance(self) -> Garch:
        """The family, at its orders."""
        return self.sampled.model.family

    @property
    def errors(self) -> type[Distribution]:
        return distribution_named(self.dist)

    @property
    def label(self) -> str:
        return f"{self.variance.title}-{self.errors.label}"

    @property
    def nobs(self) -> int:
        return len(self.y)

    @property
    def chains(self) -> int:
        return len(self.acceptance)

    @property
    def params(self) -> pd.Series:
        """The posterior means."""
        return self.draws.mean()

    @property
    def shape(self) -> np.ndarray:
        """The parameters of the distribution, a column for each draw."""
        return self.draws[list(self.errors.parameters)].to_numpy(dtype=float).T

    @cached_property
    def _memory(self) -> np.ndarray:
        return self.sampled.model.memory(self.sampled.coefficients, self.shape)

    @cached_property
    def decay(self) -> pd.Series:
        """Draws of the rate at which a shock finally fades: the largest root of the recursion."""
        lags, n = self._memory.shape
        companion = np.tile(np.eye(lags, k=-1), (n, 1, 1))
        companion[:, 0] = self._memory.T
        roots = np.linalg.eigvals(companion) if lags > 1 else companion[:, 0]
        return pd.Series(np.abs(roots).max(axis=1), self.draws.index, name="decay")

    @cached_property
    def persistence(self) -> pd.Series:
        """Draws of what `GarchFit.persistence` estimates: alpha1 + gamma1 / 2 + beta1 in GJR(1,1)."""
        values = self.decay if self.variance.stationary_by_bounds else self._memory.sum(axis=0)
        return pd.Series(values, self.draws.index, name="persistence")

    @property
    def probability_stationary(self) -> float:
        """The posterior probability that persistence is below 1."""
        return float((self.persistence < 1).mean())

    def responses(self) -> tuple[np.ndarray, np.ndarray]:
        """The weights of a rise and of a fall in the recursion, each with a row for each lag."""
        alpha, gamma, _ = self.sampled.model.lag_weights(self.sampled.coefficients)
        return (alpha + gamma, alpha - gamma) if self.variance.logarithmic else (alpha, alpha + gamma)

    def marginals(self) -> dict[str, tuple[Prior, pd.Series]]:
        """Each quantity that has a prior of its own, with that prior and its draws."""
        draws, priors = self.draws, self.priors
        if self.standardised:
            named = self.standardised.marginals.items()
            return {
                name: (prior, pd.Series(values, draws.index, name=name)) for name, (prior, values) in named
            }
        assert priors.omega is not None
        found: dict[str, tuple[Prior, pd.Series]] = {
            "omega": (priors.omega, draws.omega),
            "alpha1": (priors.alpha, draws.alpha1),
        }
        if "gamma1" in draws:
            found["alpha1+gamma1"] = (priors.alpha, draws.alpha1 + draws.gamma1)
        found["beta1"] = (priors.beta, draws.beta1)
        return found | {name: (prior, draws[name]) for name, prior in priors.of_shape(self.errors).items()}

    def spaced(self, draws: int) -> np.ndarray:
        """The positions of at most `draws` evenly spaced draws."""
        return np.linspace(0, len(self.draws) - 1, min(draws, len(self.draws))).astype(int)

    def volatility(self, *, level: float = 0.95, draws: int = 1000) -> pd.DataFrame:
        """The `lower` bound, `median` and `upper` bound of the conditional standard deviation at each date.

        The band is pointwise, from at most `draws` evenly spaced draws.
        """
        if not 0 < level < 1:
            raise ValueError(f"level must lie between 0 and 1, not {level!r}")
        if draws < 2:
            raise ValueError(f"a band needs at least 2 draws, not {draws!r}")
        rows, sampled = self.spaced(draws), self.sampled
        ranks = np.round(np.array([1 - level, 1, 1 + level]) / 2 * (len(rows) - 1)).astype(int)
        blocks = [
            np.sort(log_h)[:, ranks] for log_h, _ in sampled.model.blocks(sampled.coefficients[:, rows])
        ]
        band = np.sqrt(sampled.unit) * np.exp(np.vstack(blocks) / 2)
        return pd.DataFrame(band, index=self.y.index, columns=["lower", "median", "upper"])

    @property
    def can_predict(self) -> bool:
        """Whether the expected variance at every horizon has a simple formula, which `predictive` needs."""
        return self.variance.models_variance and len(self._memory) == 1 and not len(self.sampled.model.x)

    def predictive(self, horizon: int, later: ArrayLike = (), *, draws: int = 1000) -> np.ndarray:
        """The posterior predictive variance 1 to `horizon` steps ahead: a row from the end of `y`, and one
        from each of the `later` observations that follow it.

        The posterior takes in each later observation by weighting the draws with their likelihood.
        """
        if not self.can_predict:
            raise ValueError("the predictive variance is computed only for first-order ARCH, GARCH and GJR")
        horizon, rows = (
            whole_number(horizon, "horizon", 1, 10_000),
            self.spaced(whole_number(draws, "draws", 2)),
        )
        sampled, new = self.sampled, np.asarray(later, dtype=float)
        if new.ndim != 1 or not np.isfinite(new).all():
            raise ValueError("later must be one series of finite numbers")
        # The zero at the end only makes the filter give the variance that follows the last observation.
        model = replace(sampled.model, y=np.r_[sampled.model.y, new / np.sqrt(sampled.unit), 0.0])
        coefficients, kept, seen = sampled.coefficients[:, rows], [], 0
        for block in model.blocks(coefficients):
            kept.append(np.array([each[max(self.nobs - seen, 0) :] for each in block]))
            seen += len(block[0])
        log_h, z = np.concatenate(kept, axis=1)
        fits = log_densities(self.errors, self.shape[:, rows], z) - log_h / 2
        weights = softmax(np.cumsum(np.vstack([0 * fits[:1], fits[:-1]]), axis=0), axis=1)
        decay = self._memory[0, rows, None] ** np.arange(horizon)
        drift = coefficients[0, :, None] * (np.cumsum(decay, axis=1) - decay)
        return sampled.unit * ((weights * np.exp(log_h)) @ decay + weights @ drift)

    def summary(self) -> pd.DataFrame:
        """Mean, standard deviation, median and 95% interval of each parameter and of persistence."""
        table = self.draws.join(self.persistence).describe(percentiles=[0.025, 0.5, 0.975]).T
        return table[["mean", "std", "2.5%", "50%", "97.5%"]].rename(columns={"std": "sd"})

    def _heading(self) -> str:
        each = len(self.draws) // self.chains
        return f"Posterior of {self.label}: {self.nobs:,} observations, {self.chains} × {each:,} draws"

    def __repr__(self) -> str:
        return f"{self._heading()}\n{self.summary().to_string(float_format='{:.4g}'.format)}"

    def _repr_html_(self) -> str:
        return f"<p>{self._heading()}</p>{self.summary().to_html(float_format='{:.4g}'.format)}"
