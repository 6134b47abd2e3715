"""What the earlier chapters found for each series, and how their volatilities move together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, Literal

import numpy as np
import pandas as pd

from reportgen.analysis.garch.handover import Regressors, restore
from reportgen.models.garch import GarchFit
from reportgen.study.data import Variable
from reportgen.study.periods import PERIOD_CODES, periods

FEWEST_SHARED = 30
Outcome = Literal["no_holdout", "too_short", "winner", "baseline_unbeaten", "no_winner"]


@dataclass(frozen=True, eq=False)
class Profile:
    modelled: Variable
    mean_equation: str
    fit: GarchFit | None
    """The chosen model, or None if no variance model was estimated."""
    clustering: bool
    forecast: Mapping[str, Any]
    """The results of the forecasting chapter."""
    maybe_permanent: bool = False
    """Whether the interval of the half-life has no upper end."""

    @property
    def name(self) -> str:
        return self.modelled.name

    @property
    def failed(self) -> bool:
        return self.fit is not None and not self.fit.converged

    @property
    def changing(self) -> GarchFit | None:
        """The chosen model, if it is a reliable estimate of a variance that changes."""
        return self.fit if self.clustering and not self.failed else None

    @property
    def level(self) -> Mapping[str, Any] | None:
        """The one-step contest for the level."""
        return next(iter(self.forecast["level"]), None)

    @property
    def variances(self) -> list[Mapping[str, Any]]:
        """The one-step contest for each target of the variance, the least noisy last."""
        return [contest for contest in self.forecast["variance"] if contest["horizon"] == 1]

    @property
    def outcome(self) -> tuple[Outcome, str | None]:
        """What the tests of the variance forecasts allow to be said, and the winner if there is one."""
        if not self.variances:
            return "no_holdout", None
        contest = self.variances[-1]
        if contest["confidence_set"] is None:
            return "too_short", None
        if contest["winner"]:
            return "winner", contest["winner"]
        return "baseline_unbeaten" if contest["unbeaten_baselines"] else "no_winner", None

    @property
    def u2(self) -> float | None:
        """Theil's U2 of the one-step forecasts of the level."""
        return self.level["models"][self.forecast["principal"]]["u2"] if self.level else None

    def to_dict(self) -> dict[str, Any]:
        return {
            "mean_equation": self.mean_equation,
            "model": self.fit and self.fit.label,
            "persistence": self.fit and self.fit.persistence,
            "half_life": self.fit and self.fit.half_life,
            "winner": self.variances[-1]["winner"] if self.variances else None,
        }


def profile(
    modelled: Variable,
    regressors: Regressors,
    arima: Mapping[str, Any],
    garch: Mapping[str, Any] | None,
    forecast: Mapping[str, Any],
) -> Profile:
    """One series' findings, from the results of its chapters."""
    fit = restore(garch["chosen"], modelled, regressors) if garch else None
    interval = garch["chosen"].get("half_life_interval") if garch else None
    clustering, unbounded = bool(garch and garch["clustering"]), bool(interval and interval[1] is None)
    return Profile(modelled, arima["mean_equation"]["label"], fit, clustering, forecast, unbounded)


@dataclass(frozen=True, eq=False)
class Comparison:
    """The series, grouped by what was found."""

    profiles: Sequence[Profile]

    @property
    def alike(self) -> bool:
        """Whether the modelled series are known to share a unit and a frequency."""
        scales = {(each.modelled.unit, each.modelled.frequency) for each in self.profiles}
        return len(scales) == 1 and bool(self.profiles[0].modelled.unit)

    @property
    def by_spread(self) -> list[Profile]:
        return sorted(self.profiles, key=lambda each: each.modelled.sample.std())

    @property
    def by_model(self) -> dict[str, list[Profile]]:
        groups: dict[str, list[Profile]] = {}
        for each in self.profiles:
            if each.changing:
                groups.setdefault(each.changing.label, []).append(each)
        return groups

    @property
    def by_outcome(self) -> dict[tuple[Outcome, str | None], list[Profile]]:
        groups: dict[tuple[Outcome, str | None], list[Profile]] = {}
        for each in self.profiles:
            groups.setdefault(each.outcome, []).append(each)
        return groups

    @property
    def steady(self) -> list[Profile]:
        return [each for each in self.profiles if not (each.clustering or each.failed)]

    @property
    def failed(self) -> list[Profile]:
        return [each for each in self.profiles if each.failed]

    @property
    def estimated(self) -> list[Profile]:
        return [each for each in self.profiles if each.fit and not each.failed]

    @property
    def fading(self) -> list[Profile]:
        """Those whose shocks to the variance have a half-life."""
        return [each for each in self.profiles if each.changing and each.changing.half_life is not None]

    @property
    def lasting(self) -> list[Profile]:
        """Those with a persistence of one or more."""
        without = [each for each in self.profiles if each.changing and each.changing.half_life is None]
        return [each for each in without if each not in self.long_memory]

    @property
    def long_memory(self) -> list[Profile]:
        return [each for each in self.profiles if each.changing and each.changing.long_memory]

    @property
    def judged(self) -> list[Profile]:
        return [each for each in self.profiles if each.variances]


@dataclass(frozen=True)
class Pair:
    first: str
    second: str
    n: int
    shocks: float
    """The correlation of the standardised residuals."""
    volatilities: float
    """The correlation of the logarithms of the conditional variances."""

    @property
    def closeness(self) -> Literal["close", "loose", "little", "opposed"]:
        if self.volatilities <= -0.3:
            return "opposed"
        return "close" if self.volatilities >= 0.6 else "loose" if self.volatilities >= 0.3 else "little"


def pairs(profiles: Sequence[Profile]) -> list[Pair]:
    """Every two series with a changing variance, one frequency and enough periods in common."""
    paths = {p: _by_period(p.changing, p.modelled) for p in profiles if p.changing and p.modelled.dated}
    found = []
    for a, b in combinations(paths, 2):
        if a.modelled.frequency == b.modelled.frequency:
            left, right = paths[a].align(paths[b], join="inner")
            if len(left) >= FEWEST_SHARED and (r := left.corrwith(right)).notna().all():
                found.append(Pair(a.name, b.name, len(left), float(r["shock"]), float(r["volatility"])))
    return found


def _by_period(fit: GarchFit, variable: Variable) -> pd.DataFrame:
    frame = pd.DataFrame({"shock": fit.standardised, "volatility": np.log(fit.variance)})
    if variable.frequency in PERIOD_CODES:  # two markets may close their weeks on different days
        frame.index = periods(frame.index, variable.frequency)
    return frame[~frame.index.duplicated(keep="last")]
