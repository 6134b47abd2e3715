"""Lead and lag in the means: the order of the VAR, cointegration and error correction."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from reportgen.analysis.joint.links import Links
from reportgen.analysis.joint.panel import Panel
from reportgen.stats.joint.cointegration import Johansen
from reportgen.stats.joint.var import Var
from reportgen.stats.result import TestResult
from reportgen.study.data import Variable
from reportgen.study.options.joint import JointOptions

_MOST_LAGS = {"monthly": 12, "quarterly": 4, "annual": 4}


def most_lags(panel: Panel, options: JointOptions) -> int:
    """The longest lag to try. It leaves eight observations for each lagged value in an equation."""
    wanted = options.max_lags or _MOST_LAGS.get(panel.frequency, 10)
    return max(min(wanted, panel.nobs // (8 * len(panel.members))), 1)


def integrated(panel: Panel) -> list[int]:
    """The positions of the series that could be cointegrated, if there are at least two."""
    positions = [i for i, member in enumerate(panel.members) if member.integrated]
    return positions if len(positions) > 1 else []


def levels_of(panel: Panel) -> np.ndarray:
    return panel.earlier_levels.to_numpy()[: panel.nobs, integrated(panel)]


@dataclass(frozen=True, eq=False)
class LongRun:
    panel: Panel
    johansen: Johansen
    engle_granger: TestResult | None

    @property
    def variables(self) -> list[Variable]:
        return [self.panel.variables[i] for i in integrated(self.panel)]

    @property
    def stationary(self) -> bool:
        """Whether the rank is full, which denies the unit roots that the tests started from."""
        return self.johansen.rank == len(self.variables)

    @property
    def rank(self) -> int:
        return 0 if self.stationary else self.johansen.rank

    @property
    def disputed(self) -> bool:
        return self.engle_granger is not None and self.engle_granger.rejects != self.johansen.tests[0].rejects

    @property
    def outcome(self) -> str:
        """Of the hypothesis that the levels are cointegrated."""
        doubtful = self.disputed or self.stationary
        return "inconclusive" if doubtful else "supported" if self.rank else "not_supported"

    @property
    def relations(self) -> np.ndarray:
        """A row for every series of the panel. Each relation gives one series a weight of 1, and the series
        that lead the other relations a weight of 0."""
        vectors = self.johansen.vectors[:, : self.rank]
        remaining, leaders = vectors * levels_of(self.panel).std(axis=0)[:, None], []
        for _ in range(self.rank):
            # The first series that has a clear part in what is left, so that no weight is near infinity.
            sizes = np.linalg.norm(remaining, axis=1)
            leaders.append(leader := int(np.argmax(sizes > 0.3 * sizes.max())))
            remaining = (
                remaining - np.outer(remaining @ remaining[leader], remaining[leader]) / sizes[leader] ** 2
            )
        relations = np.zeros((len(self.panel.members), self.rank))
        relations[integrated(self.panel)] = (vectors @ np.linalg.inv(vectors[leaders])).round(12)
        return relations

    def to_dict(self) -> dict[str, Any]:
        return {
            "series": [variable.name for variable in self.variables],
            "rank": self.rank,
            "johansen": self.johansen.tests,
            "engle_granger": self.engle_granger,
            "relations": self.relations.T,
        }


def fit_var(panel: Panel, lags: int, long_run: LongRun | None) -> Var:
    """The VAR of the modelled series, with an error-correction term for each cointegrating relation."""
    levels = np.nan_to_num(panel.earlier_levels.to_numpy()[: panel.nobs])
    correction = (long_run.relations, levels) if long_run and long_run.rank else None
    return Var.fit(panel.sample.to_numpy(), lags, exog=panel.seasons, correction=correction)


@dataclass(frozen=True, eq=False)
class Means:
    panel: Panel
    orders: dict[str, int]
    """The lags that each criterion prefers."""
    options: JointOptions
    long_run: LongRun | None
    var: Var
    leads: Links
    adjustments: Links
    """Whether each series responds to the cointegrating relations. Source and target are the same."""

    @property
    def most_lags(self) -> int:
        return most_lags(self.panel, self.options)

    @property
    def cointegrated(self) -> bool:
        return bool(self.long_run and self.long_run.rank)

    def first_response(self, source: int, target: int) -> tuple[float, float]:
        """The response on impact and one period later."""
        now, later = self.var.responses(1)[:, target, source].tolist()
        return now, later


def adjustments(panel: Panel, var: Var) -> Links:
    pairs = [(i, i) for i in range(len(panel.members)) if var.relations.size]
    return Links.tested(panel.variables, lambda _, target: var.adjustment(target), pairs)
