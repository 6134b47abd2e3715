"""Breaks in variance by three methods, and the persistence that is left once they are allowed for."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

import numpy as np
import pandas as pd

from reportgen.analysis.stability.setting import Setting, identified
from reportgen.models.garch import GarchFit
from reportgen.stats.breaks import FEWEST_OBSERVATIONS, MOST_BREAKS, VarianceBreaks
from reportgen.stats.clustering import rank_arch
from reportgen.stats.result import TestResult

MOST_DUMMIES = 10
LOOSEST = 0.25
"""A persistence with a larger standard error could be almost anything."""
Effect = Literal["none", "ambiguous", "unknown", "explains_clustering", "stays_high", "lowers", "small"]


@dataclass(frozen=True)
class Regime:
    first: Any
    last: Any
    nobs: int
    sd: float
    size: float
    """The median absolute residual."""


@dataclass(frozen=True)
class Dating:
    """What one method found."""

    test: TestResult
    regimes: tuple[Regime, ...]

    @property
    def dates(self) -> list[Any]:
        return [regime.first for regime in self.regimes[1:]]


@dataclass(frozen=True, eq=False)
class Persistence:
    fit: GarchFit
    value: float
    """NaN where the fit has no clustering."""
    error: float
    half_life: float | None


@dataclass(frozen=True, eq=False)
class Breaks:
    datings: Mapping[str, Dating]
    """By method: "garch", which decides, then "kappa2" and "icss"."""
    persistence: Mapping[str, Persistence]
    """Without dummies ("none"), and with those of a method, wherever that fit exists."""
    shortest: int
    clustered: bool
    """Whether the GARCH chapter found clustering."""
    clustering_left: TestResult | None
    """The rank test of ARCH once each regime is scaled to one variance. The regimes are those of kappa-2
    if the deciding test finds no break, and it is None if neither does."""

    @property
    def decided(self) -> Dating:
        return self.datings["garch"]

    @property
    def dates(self) -> list[Any]:
        return self.decided.dates

    @property
    def at_limit(self) -> bool:
        return len(self.dates) == MOST_BREAKS

    @property
    def effect(self) -> Effect:
        """What the breaks do to the persistence. A fall within two standard errors is small."""
        if self.clustered and self.clustering_left and not self.clustering_left.rejects:
            return "explains_clustering" if self.dates else "ambiguous"
        if not self.dates:
            return "none"
        if not {"none", "garch"} <= self.persistence.keys():
            return "unknown"
        plain, shifted = self.persistence["none"], self.persistence["garch"]
        if math.isnan(plain.value) or not shifted.error < LOOSEST:
            return "unknown"
        if min(plain.value, shifted.value) >= 1:
            return "stays_high"
        return "lowers" if plain.value - shifted.value > 2 * shifted.error else "small"

    @property
    def outcome(self) -> Literal["supported", "inconclusive", "not_supported"]:
        """Of the hypothesis that the variance has breaks."""
        if self.dates:
            return "supported"
        return "inconclusive" if self.effect == "ambiguous" else "not_supported"

    def to_dict(self) -> dict[str, Any]:
        return {
            "variance_breaks": self.dates,
            "break_tests": {
                method: {"statistic": each.test.statistic, "p_value": each.test.p_value, "dates": each.dates}
                for method, each in self.datings.items()
            },
            "persistence": {key: each.value for key, each in self.persistence.items()},
            "breaks_explain_clustering": self.effect == "explains_clustering",
        }


def dating(shocks: pd.Series, test: TestResult, positions: Sequence[int]) -> Dating:
    parts = [shocks.iloc[start:stop] for start, stop in pairwise([0, *positions, len(shocks)])]
    regimes = (
        Regime(e.index[0], e.index[-1], len(e), math.sqrt((e**2).mean()), e.abs().median()) for e in parts
    )
    return Dating(test, tuple(regimes))


def assess(setting: Setting, found: VarianceBreaks, customary: Mapping[str, Dating]) -> Breaks:
    """The persistence is estimated under each method whose regimes are few and long enough for dummies."""
    datings = {"garch": dating(setting.shocks, found.test, found.positions), **customary}
    fits = {"none": setting.reference} if setting.clustering else {}
    for method, each in datings.items():
        long_enough = min(regime.nobs for regime in each.regimes) >= FEWEST_OBSERVATIONS // 2
        if fits.get("none") is not None and long_enough and 0 < len(each.dates) <= MOST_DUMMIES:
            index = setting.chosen.data.index
            steps = pd.DataFrame({f"break{i}": index >= date for i, date in enumerate(each.dates, 1)}, index)
            fits[method] = setting.with_dummies(steps.astype(float))
    regimes = datings["garch" if found.positions else "kappa2"].regimes
    spread = np.repeat([regime.sd or 1.0 for regime in regimes], [regime.nobs for regime in regimes])
    left = rank_arch(setting.shocks / spread, 10) if len(regimes) > 1 else None
    persistence = {key: _persistence(fit, setting.errors) for key, fit in fits.items() if fit is not None}
    return Breaks(datings, persistence, found.shortest, setting.clustering, left)


def _persistence(fit: GarchFit, errors: str) -> Persistence:
    if not identified(fit):
        return Persistence(fit, math.nan, math.nan, None)
    return Persistence(fit, fit.persistence, fit.persistence_error(errors), fit.half_life)
