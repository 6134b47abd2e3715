"""The margins, the choice of a model of correlation, and correlation in events."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import pandas as pd

from reportgen.analysis.joint.links import Link, Links
from reportgen.analysis.joint.panel import Member, Panel
from reportgen.models.dcc import DccFit
from reportgen.models.garch import GarchFit, fit_garch
from reportgen.stats.joint.correlation import FEWEST_INSIDE, FEWEST_OUTSIDE, Shift, correlation_shift
from reportgen.stats.multiple import holm
from reportgen.stats.result import SIGNIFICANCE, TestResult
from reportgen.study.data import Variable

ENOUGH_FOR_DCC = 500


@dataclass(frozen=True, eq=False)
class Margin:
    variable: Variable
    fit: GarchFit
    changing: bool
    """Whether its variance moves."""
    replaced: bool
    """Whether the chosen model had no usable maximum on the common dates."""


def _margin(member: Member, y: pd.Series) -> Margin:
    mean = {key: member.spec[key] for key in ("arma", "seasonal", "dist") if key in member.spec}
    for attempt, spec in enumerate([member.spec, mean, {"dist": "t"}] if member.clustering else []):
        with suppress(ValueError):  # the common sample may be too short for the mean equation
            if (fit := fit_garch(y, **spec)).converged:
                moves = fit.variance.std() > 0.01 * fit.variance.mean()
                return Margin(member.variable, fit, bool(moves), replaced=attempt > 0)
    with suppress(ValueError):
        if (fit := fit_garch(y, family="arch", **mean).constant_variance()).converged:
            return Margin(member.variable, fit, changing=False, replaced=member.clustering)
    return Margin(
        member.variable, fit_garch(y, family="arch").constant_variance(), changing=False, replaced=True
    )


def fit_margins(panel: Panel) -> list[Margin]:
    """Each series' chosen model on the common dates, or a constant variance if it showed no clustering.

    Where that model fails, a GARCH(1,1) takes its place, and failing that a constant variance.
    """
    return [_margin(member, panel.sample[member.variable.name]) for member in panel.members]


def residuals_of(margins: Sequence[Margin]) -> pd.DataFrame:
    return pd.DataFrame({margin.variable.name: margin.fit.standardised for margin in margins}).dropna()


def unordered_pairs(panel: Panel) -> list[tuple[int, int]]:
    return list(combinations(range(len(panel.members)), 2))


@dataclass(frozen=True, eq=False)
class Pair:
    link: Link
    """The test of no correlation."""
    path: pd.Series
    constant: float


@dataclass(frozen=True, eq=False)
class Correlations:
    panel: Panel
    margins: Sequence[Margin]
    fits: Sequence[DccFit]
    constancy: TestResult
    """The test that decides."""
    engle_sheppard: TestResult
    correlated: Links

    def _best(self, fits: Sequence[DccFit]) -> DccFit:
        return min(fits, key=lambda fit: (not fit.converged, round(fit.bic, 4)))

    @cached_property
    def dynamic(self) -> DccFit:
        """The dynamic model with the lowest BIC, which the figure and the hedges use."""
        return self._best([fit for fit in self.fits if "a" in fit.names])

    @cached_property
    def favourite(self) -> DccFit:
        """The model with the lowest BIC, constant ones too."""
        return self._best(self.fits)

    @property
    def flat(self) -> bool:
        """Whether the dynamic model is estimated to have no dynamics."""
        return not self.dynamic.params.filter(["a", "g"]).any()

    @property
    def varies(self) -> bool:
        return self.constancy.rejects

    @property
    def disputed(self) -> bool:
        """Whether BIC disagrees with the test."""
        return self.varies != ("a" in self.favourite.names)

    @property
    def outcome(self) -> str:
        """Of the hypothesis that the correlation changes."""
        return "inconclusive" if self.disputed else "supported" if self.varies else "not_supported"

    @cached_property
    def pairs(self) -> list[Pair]:
        """The most strongly correlated first."""
        paths, constant = self.dynamic.correlations, self.dynamic.standardised.corr().to_numpy()
        found = [
            Pair(link, paths[link.source.name, link.target.name], float(constant[link.positions]))
            for link in self.correlated.every
        ]
        return sorted(found, key=lambda pair: -abs(pair.constant))

    def to_dict(self) -> dict[str, Any]:
        pairs = [
            pair.link.to_dict()
            | {"constant": pair.constant, "mean": pair.path.mean(), "last": pair.path.iloc[-1]}
            for pair in self.pairs
        ]
        return self.dynamic.to_dict() | {
            "std_errors": self.dynamic.std_errors,
            "persistence": self.dynamic.persistence,
            "constancy": self.constancy,
            "engle_sheppard": self.engle_sheppard,
            "varies": self.varies,
            "pairs": pairs,
        }


@dataclass(frozen=True, eq=False)
class EventShift:
    event: str
    first: Variable
    second: Variable
    nobs: int
    shift: Shift
    adjusted: float

    @property
    def found(self) -> bool:
        return self.adjusted < SIGNIFICANCE

    def to_dict(self) -> dict[str, Any]:
        names = {"event": self.event, "first": self.first.name, "second": self.second.name, "nobs": self.nobs}
        return names | vars(self.shift) | {"holm": self.adjusted}


@dataclass(frozen=True, eq=False)
class Events:
    shifts: tuple[EventShift, ...]
    untested: tuple[str, ...]
    """Those with too few dates of the common sample inside them, or outside."""
    fewest = FEWEST_INSIDE, FEWEST_OUTSIDE

    @property
    def found(self) -> list[EventShift]:
        return sorted((each for each in self.shifts if each.found), key=lambda each: each.shift.test.p_value)


def in_events(panel: Panel, z: pd.DataFrame) -> Events:
    """Each pair's correlation in each of the study's events, against all the other dates."""
    rows, untested, values = [], [], z.to_numpy()
    for event in panel.variables[0].events:
        inside = z.index.isin(event.observations(panel.whole.index, panel.frequency))
        if inside.sum() < FEWEST_INSIDE or (~inside).sum() < FEWEST_OUTSIDE:
            untested.append(event.name)
            continue
        for i, j in unordered_pairs(panel):
            shift = correlation_shift(values[:, i], values[:, j], inside)
            rows.append((event.name, panel.variables[i], panel.variables[j], int(inside.sum()), shift))
    adjusted = holm([row[-1].test.p_value for row in rows]).tolist()
    return Events(tuple(EventShift(*row, p) for row, p in zip(rows, adjusted, strict=True)), tuple(untested))
