"""Hedges and minimum-variance portfolios from the dynamic model, judged on the hold-out."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from reportgen.analysis.joint.panel import Panel
from reportgen.models.dcc import DccFit
from reportgen.stats.evaluation.predictive import diebold_mariano
from reportgen.stats.joint.hedging import hedged, minimum_variance
from reportgen.stats.multiple import holm
from reportgen.stats.result import SIGNIFICANCE, TestResult
from reportgen.study.data import Variable

FEWEST_HELD_OUT = 20


@dataclass(frozen=True, eq=False)
class Position:
    hedge: Variable | None
    """What the first asset is hedged with, or None for the minimum-variance portfolio of all."""
    constant: pd.Series
    dynamic: pd.DataFrame
    """The weights, with a column an asset; the dynamic ones have a row for each held-out date."""
    variances: tuple[float, float, float]
    """In the hold-out: unhedged or equally weighted, with the constant weights, and with the dynamic."""
    test: TestResult
    adjusted: float

    @property
    def outcome(self) -> Literal["better", "worse", "alike"]:
        return "alike" if self.adjusted >= SIGNIFICANCE else "better" if self.test.statistic < 0 else "worse"

    @property
    def change(self) -> float:
        """The variance with dynamic weights relative to that with constant ones, less 1."""
        return self.variances[2] / self.variances[1] - 1

    def to_dict(self) -> dict[str, Any]:
        return {
            "hedge": self.hedge and self.hedge.name,
            "constant_weights": self.constant,
            "mean_dynamic_weights": self.dynamic.mean(),
            "variances": dict(zip(("naive", "constant", "dynamic"), self.variances, strict=True)),
            "test": self.test,
            "holm": self.adjusted,
            "outcome": self.outcome,
        }


@dataclass(frozen=True, eq=False)
class Hedges:
    assets: tuple[Variable, ...]
    nobs: int
    positions: tuple[Position, ...] = ()
    obstacle: Literal["not_assets", "no_holdout", "no_forecast"] | None = None
    fewest = FEWEST_HELD_OUT

    @property
    def best_reduction(self) -> float:
        """The largest share of the first asset's variance that any hedge removes, constant or dynamic."""
        return max(1 - min(each.variances[1:]) / each.variances[0] for each in self.positions if each.hedge)

    def with_outcome(self, outcome: str) -> list[Position]:
        return [position for position in self.positions if position.outcome == outcome]


def assets_in(panel: Panel) -> list[int]:
    """The returns of prices. Files of returns are not mixed with them, since their unit is not known."""
    priced = [
        i for i, each in enumerate(panel.variables)
        if each.kind in ("price", "exchange_rate") and each.transform in ("log_return", "simple_return")
    ]  # fmt: skip
    return (
        priced if len(priced) > 1 else [i for i, each in enumerate(panel.variables) if each.form == "return"]
    )


def judge_hedges(panel: Panel, fit: DccFit) -> Hedges:
    """Every weight is set the date before, from parameters and moments of the estimation sample alone."""
    kept, held_out = assets_in(panel), panel.whole.iloc[panel.first_held_out :]
    assets, n = tuple(panel.variables[i] for i in kept), len(held_out)
    if len(kept) < 2 or n < FEWEST_HELD_OUT:
        return Hedges(assets, n, obstacle="not_assets" if len(kept) < 2 else "no_holdout")
    with np.errstate(all="ignore"):
        forecasts = fit.covariances(panel.whole)[-n:, kept][:, :, kept]
    if not np.isfinite(forecasts).all():
        return Hedges(assets, n, obstacle="no_forecast")
    sample = panel.sample.iloc[:, kept]
    returns, constant = held_out.iloc[:, kept] - sample.mean(), sample.cov().to_numpy()
    rules: list[tuple[Variable | None, np.ndarray, np.ndarray, np.ndarray]] = [
        (assets[j], np.eye(len(kept))[0], hedged(constant, 0, j), hedged(forecasts, 0, j))
        for j in range(1, len(kept))
    ]
    rules.append(
        (None, np.full(len(kept), 1 / len(kept)), minimum_variance(constant), minimum_variance(forecasts))
    )
    losses = [np.array([(returns.to_numpy() * each).sum(axis=1) ** 2 for each in rule[1:]]) for rule in rules]
    tests = [diebold_mariano(dynamic, fixed) for _, fixed, dynamic in losses]
    adjusted = holm([test.p_value for test in tests]).tolist()
    positions = (
        Position(
            hedge, pd.Series(fixed, sample.columns), pd.DataFrame(dynamic, returns.index, sample.columns),
            tuple(loss.mean(axis=1).tolist()), test, p,
        )
        for (hedge, _, fixed, dynamic), loss, test, p in zip(rules, losses, tests, adjusted, strict=True)
    )  # fmt: skip
    return Hedges(assets, n, tuple(positions))
