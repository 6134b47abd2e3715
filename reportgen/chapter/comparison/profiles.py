"""What the earlier chapters found for each series, and how their volatilities move together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from reportgen.chapter.context import Chapter
from reportgen.chapter.garch.handover import restore
from reportgen.models.garch import GarchFit
from reportgen.study.data import Variable
from reportgen.study.periods import PERIOD_CODES, periods

FEWEST_SHARED = 30


@dataclass(frozen=True, eq=False)
class Profile:
    modelled: Variable
    mean_equation: str
    fit: GarchFit | None
    """The chosen model, or None if no variance model was estimated."""
    clustering: bool
    forecast: Mapping[str, Any]
    """The results of the forecasting chapter."""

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

    def to_dict(self) -> dict[str, Any]:
        return {
            "mean_equation": self.mean_equation,
            "model": self.fit and self.fit.label,
            "persistence": self.fit and self.fit.persistence,
            "half_life": self.fit and self.fit.half_life,
            "winner": self.variances[-1]["winner"] if self.variances else None,
        }


def profile_of(chapter: Chapter, number: int) -> Profile:
    """The findings for the `number`th series, from 1."""
    own = chapter.for_series(number)
    garch = own.needs("garch")
    return Profile(
        own.modelled,
        own.requires("arima")["mean_equation"]["label"],
        restore(own, garch["chosen"]) if garch else None,
        bool(garch and garch["clustering"]),
        own.requires("forecast"),
    )


@dataclass(frozen=True)
class Pair:
    first: str
    second: str
    n: int
    shocks: float
    """The correlation of the standardised residuals."""
    volatilities: float
    """The correlation of the logarithms of the conditional variances."""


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
