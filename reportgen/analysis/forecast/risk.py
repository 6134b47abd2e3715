"""How the one-step intervals, values at risk and expected shortfalls fared in the hold-out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from reportgen.analysis.forecast.contests import FEWEST_FORECASTS
from reportgen.analysis.forecast.design import Design
from reportgen.analysis.forecast.runs import Run
from reportgen.stats import evaluation
from reportgen.stats.evaluation.shortfall import FEWEST_VIOLATIONS, mean_on_violations
from reportgen.stats.result import SIGNIFICANCE, TestResult

FEWEST_EXPECTED = 2
"""With fewer violations expected, a bound that is never crossed cannot be told from a correct one."""


@dataclass(frozen=True, eq=False)
class Bound:
    """One model's interval, or its value at risk at one probability. Losses are positive."""

    model: str
    label: str
    """Its name in results.json."""
    probability: float
    crossed: np.ndarray
    value_at_risk: float | None = None
    """The mean over the hold-out."""
    shortfall: float | None = None
    """The mean expected shortfall on the dates of the violations."""
    loss: float | None = None
    """The mean loss on those dates."""
    kind: Literal["interval", "lower", "upper"] = "lower"
    by_date: tuple[np.ndarray, np.ndarray, np.ndarray] | None = None
    """The loss, the value at risk and the expected shortfall."""

    @property
    def violations(self) -> int:
        return int(self.crossed.sum())

    @property
    def expected(self) -> float:
        return len(self.crossed) * self.probability

    @property
    def needed(self) -> int:
        return max(int(np.ceil(FEWEST_EXPECTED / self.probability - 1e-6)), FEWEST_FORECASTS)

    @cached_property
    def tests(self) -> evaluation.Coverage | None:
        return (
            evaluation.coverage(self.crossed, self.probability) if len(self.crossed) >= self.needed else None
        )

    @property
    def rejected(self) -> bool:
        return self.p_value < SIGNIFICANCE

    @property
    def p_value(self) -> float:
        """The lower of those of the two tests of coverage."""
        return min(self.tests.kupiec.p_value, self.tests.christoffersen.p_value) if self.tests else 1.0

    def to_dict(self) -> dict[str, Any]:
        plain = {
            k: getattr(self, k) for k in ("model", "label", "kind", "probability", "violations", "expected")
        }
        sizes = {"value_at_risk": self.value_at_risk, "expected_shortfall": self.shortfall, "loss": self.loss}
        tests = {k: getattr(self.tests, k, None) for k in ("kupiec", "independence", "christoffersen")}
        return plain | sizes | tests


def bounds(runs: Sequence[Run], design: Design) -> list[Bound]:
    """The intervals of every run that has them, then in each tail the values at risk, the rarest first."""
    level, values = design.series.holdout.to_numpy(), design.modelled.holdout.to_numpy()
    outside, label = round(1 - design.options.level, 12), f"{100 * design.options.level:g}% interval"
    found = [
        Bound(run.name, label, outside, (level < run.lower) | (level > run.upper), kind="interval")
        for run in runs
        if run.lower is not None and run.upper is not None
    ]
    for side in design.sides:
        loss, suffix = (values, ", upper tail") if side == "upper" else (-values, "")
        for p in design.tails:
            for run in (run for run in runs if p in run.tail(side)):
                at_risk, shortfall = run.tail(side)[p]
                crossed, label = loss > at_risk, f"{100 * p:g}% value at risk{suffix}"
                sizes = (
                    float(at_risk.mean()),
                    mean_on_violations(shortfall, crossed),
                    mean_on_violations(loss, crossed),
                )
                found.append(Bound(run.name, label, p, crossed, *sizes, side, (loss, at_risk, shortfall)))
    return found


@dataclass(frozen=True)
class TailContest:
    """The contenders' values at risk and expected shortfalls, in one tail and at one probability."""

    kind: str
    probability: float
    dynamic_quantile: dict[str, TestResult]
    shortfall_test: dict[str, TestResult]
    """For those with enough violations."""
    joint_loss: dict[str, float]
    """For those whose expected shortfall is always a loss."""
    confidence: dict[str, float]

    @property
    def best(self) -> str | None:
        return min(self.joint_loss, key=self.joint_loss.__getitem__, default=None)


def tail_contests(bounds: Sequence[Bound], *, seed: int = 1) -> list[TailContest]:
    """One for each value at risk among `bounds` that the hold-out is long enough to test."""
    groups: dict[tuple[str, float], dict[str, tuple[np.ndarray, np.ndarray, np.ndarray]]] = {}
    for bound in bounds:
        if bound.tests and bound.by_date and np.isfinite(bound.by_date).all():
            groups.setdefault((bound.kind, bound.probability), {})[bound.model] = bound.by_date
    contests = []
    for (kind, p), group in groups.items():
        dynamic, shortfall, losses = {}, {}, {}
        for name, (loss, at_risk, expected) in group.items():
            dynamic[name] = evaluation.dynamic_quantile(loss, at_risk, p, seed=seed)
            if np.sum(loss > at_risk) >= FEWEST_VIOLATIONS and (expected > at_risk).all():
                shortfall[name] = evaluation.shortfall_test(loss, at_risk, expected, seed=seed)
            if expected.min() > 0:
                losses[name] = evaluation.joint_loss(loss, at_risk, expected, p)
        kept = (
            evaluation.model_confidence_set(pd.DataFrame(losses), seed=seed).to_dict()
            if len(losses) > 1
            else {}
        )
        means = {name: float(each.mean()) for name, each in losses.items()}
        contests.append(TailContest(kind, p, dynamic, shortfall, means, kept))
    return contests
