"""How often the one-step intervals and values at risk were crossed in the hold-out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from reportgen.analysis.forecast.contests import FEWEST_FORECASTS
from reportgen.analysis.forecast.design import Design
from reportgen.analysis.forecast.runs import Run
from reportgen.stats.evaluation import Coverage, coverage
from reportgen.stats.evaluation.shortfall import mean_on_violations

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
    kind: Literal["interval", "lower"] = "lower"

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
    def tests(self) -> Coverage | None:
        return coverage(self.crossed, self.probability) if len(self.crossed) >= self.needed else None

    @property
    def rejected(self) -> bool:
        return bool(self.tests and (self.tests.kupiec.rejects or self.tests.christoffersen.rejects))

    @property
    def p_value(self) -> float:
        """The lower of those of the two deciding tests."""
        return min(self.tests.kupiec.p_value, self.tests.christoffersen.p_value) if self.tests else 1.0

    def to_dict(self) -> dict[str, Any]:
        plain = {k: getattr(self, k) for k in ("model", "label", "probability", "violations", "expected")}
        sizes = {"value_at_risk": self.value_at_risk, "expected_shortfall": self.shortfall, "loss": self.loss}
        tests = {k: getattr(self.tests, k, None) for k in ("kupiec", "independence", "christoffersen")}
        return plain | sizes | tests


def bounds(runs: Sequence[Run], design: Design) -> list[Bound]:
    """The intervals of every run that has them, then the values at risk from the lowest probability up."""
    level, loss = design.series.holdout.to_numpy(), -design.modelled.holdout.to_numpy()
    outside, label = round(1 - design.options.level, 12), f"{100 * design.options.level:g}% interval"
    found = [
        Bound(run.name, label, outside, (level < run.lower) | (level > run.upper), kind="interval")
        for run in runs
        if run.lower is not None and run.upper is not None
    ]
    for p in design.tails:
        for run in (run for run in runs if p in run.tails):
            at_risk, shortfall = run.tails[p]
            crossed = loss > at_risk
            beyond = mean_on_violations(shortfall, crossed), mean_on_violations(loss, crossed)
            label = f"{100 * p:g}% value at risk"
            found.append(Bound(run.name, label, p, crossed, float(at_risk.mean()), *beyond))
    return found
