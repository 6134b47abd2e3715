"""What the posterior shows: the verdicts that the chapter's sentences and notes share."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from reportgen.models.bayes import Posterior

CREDIBLE = (0.025, 0.5, 0.975)
# A posterior that peaks at zero has its 2.5% quantile at a twentieth of its median; a normal one has it at a
# quarter when its mean is 2.6 standard deviations above zero.
CLEAR_OF_ZERO = 0.25
# Below NEAR_TWO, omega and alpha can grow without harming the fit, and a few such draws swamp their means.
NEAR_TWO, COLLAPSED_SHARE, RAISED_NU_MIN = 2.2, 0.001, 3.0
# Degrees of freedom from which t errors can hardly be told from normal ones.
PRACTICALLY_NORMAL = 30


class Interval(NamedTuple):
    """The median and the equal-tailed 95% credible interval."""

    lower: float
    median: float
    upper: float

    @classmethod
    def of(cls, draws: pd.Series | np.ndarray) -> "Interval":
        return cls(*map(float, np.quantile(draws, CREDIBLE)))

    def holds(self, value: float) -> bool:
        return self.lower <= value <= self.upper

    @property
    def bounded(self) -> bool:
        return math.isfinite(self.upper)


def quantities(posterior: Posterior) -> pd.DataFrame:
    """The draws of the parameters, and of persistence."""
    return posterior.draws.join(posterior.persistence)


def finds_clustering(posterior: Posterior) -> bool:
    """Whether the response to a rise or to a fall stands clear of zero, which the prior alone excludes."""
    responses = (Interval.of(draws) for name, (_, draws) in posterior.marginals().items() if "alpha" in name)
    return any(response.lower > CLEAR_OF_ZERO * response.median for response in responses)


def half_life(posterior: Posterior) -> Interval:
    """Periods until half a shock to the variance is gone; infinite where persistence is 1 or more."""
    persistence = Interval.of(posterior.persistence)
    return Interval(*(math.log(0.5) / math.log(p) if p < 1 else math.inf for p in persistence))


def share_near_two(posterior: Posterior) -> float:
    return float((posterior.draws.nu < NEAR_TWO).mean()) if "nu" in posterior.draws else 0.0


def collapses(posterior: Posterior) -> bool:
    """Whether draws reach the ridge at nu = 2, where only the prior limits omega and alpha."""
    return not posterior.stationary and share_near_two(posterior) >= COLLAPSED_SHARE


@dataclass(frozen=True, eq=False)
class Findings:
    posterior: Posterior

    @cached_property
    def intervals(self) -> dict[str, Interval]:
        """For each parameter, each quantity with a prior of its own, and persistence."""
        draws = dict(quantities(self.posterior).items())
        draws |= {name: each for name, (_, each) in self.posterior.marginals().items()}
        return {str(name): Interval.of(each) for name, each in draws.items()}

    @cached_property
    def clustering(self) -> bool:
        return finds_clustering(self.posterior)

    @property
    def asymmetry(self) -> Literal["falls", "rises", "unclear"] | None:
        """Which shocks are followed by more volatility. None if the model treats both alike."""
        if (gamma := self.intervals.get("gamma1")) is None:
            return None
        return "unclear" if gamma.holds(0) else "falls" if gamma.median > 0 else "rises"

    @property
    def probability_gamma_positive(self) -> float:
        return float((self.posterior.draws.gamma1 > 0).mean())

    @property
    def tails(self) -> Literal["heavy", "unclear"] | None:
        """How the errors compare with normal ones. None if they are assumed normal."""
        if (nu := self.intervals.get("nu")) is None:
            return None
        return "heavy" if nu.upper < PRACTICALLY_NORMAL else "unclear"

    @property
    def stationarity(self) -> Literal["established", "likely", "unlikely"]:
        below = self.posterior.probability_stationary
        return "established" if below >= 0.95 else "likely" if below >= 0.5 else "unlikely"

    @property
    def tests_stationarity(self) -> bool:
        """Whether the probability that persistence is below 1 says anything."""
        return self.clustering and not self.posterior.stationary

    @property
    def half_life(self) -> Interval:
        return half_life(self.posterior)

    def results(self) -> dict[str, Any]:
        fades = self.clustering and self.stationarity == "established"
        return {
            "clustering": self.clustering,
            "probability_stationary": self.posterior.probability_stationary,
            "half_life": self.half_life._asdict() if fades else None,
        }


@dataclass(frozen=True, eq=False)
class Band:
    """The credible band of the conditional standard deviation, as `Posterior.volatility` gives it."""

    frame: pd.DataFrame

    @property
    def typical(self) -> float:
        return float(self.frame["median"].median())

    @property
    def peak_date(self) -> Any:
        return self.frame["median"].idxmax()

    @property
    def peak(self) -> Interval:
        return Interval(*self.frame.loc[self.peak_date, list(Interval._fields)])

    @property
    def width(self) -> float:
        """The typical width, as a share of the median."""
        return float(((self.frame.upper - self.frame.lower) / self.frame["median"]).median())
