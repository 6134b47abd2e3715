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


class Response(NamedTuple):
    """The total weight, in the variance equation, of the last `lags` shocks."""

    lags: int
    side: Literal["rise", "fall", "either"]
    interval: Interval

    @property
    def least_share(self) -> float:
        """The share of its median that the lower limit must exceed. A sum of positive terms needs more."""
        return float(CLEAR_OF_ZERO ** (self.lags**-0.5))

    @property
    def clear(self) -> bool:
        """Whether it stands clear of zero, which a prior cut to positive values would alone exclude."""
        return self.interval.lower > max(self.least_share * self.interval.median, 0.0)


def leading_response(posterior: Posterior) -> Response:
    """The response over the fewest lags that make it clear, or else the first; of two sides, the clearer."""
    rises, falls = (np.cumsum(each, axis=0) for each in posterior.responses())
    sides: dict[Any, np.ndarray] = (
        {"rise": rises, "fall": falls} if posterior.variance.o else {"either": rises}
    )
    found = []
    for lag in range(posterior.variance.orders[0]):
        responses = [Response(lag + 1, side, Interval.of(draws[lag])) for side, draws in sides.items()]
        found.append(max(responses, key=lambda each: (each.clear, each.interval.lower)))
    return next((each for each in found if each.clear), found[0])


def finds_clustering(posterior: Posterior) -> bool:
    """Whether the response to a rise or to a fall stands clear of zero."""
    return leading_response(posterior).clear


def half_life(posterior: Posterior) -> Interval:
    """Periods until half a shock to the variance is gone; infinite where it does not fade."""
    rates = Interval.of(posterior.decay)
    return Interval(
        *(math.log(0.5) / math.log(max(rate, 1e-300)) if rate < 1 else math.inf for rate in rates)
    )


def share_near_two(posterior: Posterior) -> float:
    return float((posterior.draws.nu < NEAR_TWO).mean()) if posterior.errors.power_tails else 0.0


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
    def response(self) -> Response:
        return leading_response(self.posterior)

    @property
    def clustering(self) -> bool:
        return self.response.clear

    @property
    def asymmetry(self) -> Literal["falls", "rises", "unclear"] | None:
        """Which shocks are followed by more volatility. None if the model treats both alike."""
        if (gamma := self.intervals.get("gamma1")) is None:
            return None
        leverage = gamma.median * self.posterior.variance.sign_of_leverage > 0
        return "unclear" if gamma.holds(0) else "falls" if leverage else "rises"

    @property
    def probability_gamma_positive(self) -> float:
        return float((self.posterior.draws.gamma1 > 0).mean())

    @property
    def tails(self) -> Literal["heavy", "thin", "unclear"] | None:
        """How the errors compare with normal ones. None if they are assumed normal."""
        if (nu := self.intervals.get("nu")) is None:
            return None
        if self.posterior.errors.power_tails:
            return "heavy" if nu.upper < PRACTICALLY_NORMAL else "unclear"
        return "unclear" if nu.holds(2) else "heavy" if nu.median < 2 else "thin"

    @property
    def shape_on_limit(self) -> bool:
        """Whether the shape of the GED piles up on the least value that its prior allows."""
        if not self.posterior.errors.kinked:
            return False
        nu, least = self.intervals["nu"], self.posterior.errors.lower[0]
        return nu.upper < least + 0.1 and nu.lower - least < CLEAR_OF_ZERO * (nu.median - least)

    @property
    def stationarity(self) -> Literal["established", "likely", "doubtful", "rejected"]:
        """By the probability that persistence is below 1: from 0.95, from 0.5, from 0.05, or less."""
        below = self.posterior.probability_stationary
        if below >= 0.5:
            return "established" if below >= 0.95 else "likely"
        return "doubtful" if below >= 0.05 else "rejected"

    @property
    def outcome(self) -> str:
        """That of the hypothesis that shocks die out."""
        return {"established": "supported", "rejected": "not_supported"}.get(
            self.stationarity, "inconclusive"
        )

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
