"""A claim, the variants under which it is tried, and the rule by which one of them overturns it."""

import math
from dataclasses import asdict, dataclass
from typing import Any, Literal, get_args

from reportgen.study.data import Variable

Group = Literal[
    "main", "criterion", "family", "distribution", "mean", "start", "lags", "half", "breaks", "suspect",
    "frequency", "transform", "test", "trend", "together", "loss", "scheme", "proxy", "horizon",
]  # fmt: skip
GROUPS = get_args(Group)
Kind = Literal[
    "integration", "clustering", "persistence", "asymmetry", "heavy_tails", "driver", "forecast",
    "cointegration", "lead_lag", "dynamic_correlation", "variance_spillover",
]  # fmt: skip
Status = Literal["holds", "weaker", "overturned"]
Verdict = Literal["robust", "fragile", "absent"]

FEWEST_VARIANTS = 3
"""A claim that could be tried fewer times than this has not been shown to be robust."""
FEWEST_OBSERVATIONS = 60
"""In a half of the sample, or at a coarser frequency."""


@dataclass(frozen=True)
class Variant:
    """One change to the study. `choice` is a code within the group, and `detail` a label or a number."""

    group: Group
    choice: str = ""
    detail: str | int | None = None

    @property
    def smaller(self) -> bool:
        """Whether it has far fewer observations than the study."""
        return self.group in ("half", "frequency")


MAIN = Variant("main")


@dataclass(frozen=True)
class Estimate:
    """With its 95% interval, which is NaN where there is no standard error."""

    value: float
    lower: float = math.nan
    upper: float = math.nan

    def excludes(self, value: float) -> bool:
        return value < self.lower or value > self.upper


@dataclass(frozen=True)
class Outcome:
    variant: Variant
    status: Status
    estimate: Estimate | None = None


@dataclass(frozen=True, eq=False)
class Claim:
    kind: Kind
    chapter: str
    """The key of the chapter that makes it."""
    made: bool
    """Whether that chapter found the effect. If not, `holds` counts the variants that do."""
    outcomes: tuple[Outcome, ...]
    """Only of the variants that can test it."""
    main: Estimate | None = None
    detail: Any = None
    """What is claimed: the order of integration, the side of the asymmetry, the winner's name, or the
    names of the series that leads and of the one that follows."""
    driver: Variable | None = None

    @property
    def key(self) -> str:
        return f"driver:{self.driver.name}" if self.driver else self.kind

    def variants(self, status: Status) -> list[Variant]:
        return [outcome.variant for outcome in self.outcomes if outcome.status == status]

    @property
    def of(self) -> int:
        return len(self.outcomes)

    @property
    def holds(self) -> int:
        return self.of - len(self.overturned_by) if self.made else len(self.variants("holds"))

    @property
    def overturned_by(self) -> list[Variant]:
        return self.variants("overturned") if self.made else []

    @property
    def weakened_by(self) -> list[Variant]:
        return self.variants("weaker") if self.made else []

    @property
    def verdict(self) -> Verdict:
        if not self.made:
            return "absent"
        return "fragile" if self.overturned_by or len(self.variants("holds")) < FEWEST_VARIANTS else "robust"

    @property
    def often_found(self) -> bool:
        """Whether most of the variants would support a claim that the study does not make."""
        return not self.made and self.kind != "forecast" and 2 * self.holds > self.of >= FEWEST_VARIANTS

    @property
    def span(self) -> tuple[float, float]:
        """The lowest and the highest estimate."""
        values = [each.estimate.value for each in self.curve if each.estimate]
        return min(values), max(values)

    @property
    def unbounded(self) -> bool:
        return self.main is not None and math.inf in (self.main.value, self.main.upper)

    @property
    def some_unbounded(self) -> bool:
        return self.span[1] == math.inf

    def to_dict(self) -> dict[str, Any]:
        variants = [
            asdict(each.variant) | {"status": each.status, "estimate": each.estimate}
            for each in self.outcomes
        ]
        counts = {"holds": self.holds, "of": self.of, "verdict": self.verdict}
        return counts | {
            "chapter": self.chapter,
            "estimate": self.main,
            "variants": variants,
            "detail": self.detail,
        }

    @property
    def curve(self) -> list[Outcome]:
        """The estimates from the lowest to the highest, the study's own among them."""
        outcomes = [Outcome(MAIN, "holds", self.main), *self.outcomes]
        values = {each: each.estimate.value for each in outcomes if each.estimate}
        return sorted(values, key=lambda each: float(f"{values[each]:.5g}"))


def judge(variant: Variant, estimate: Estimate, significant: bool, main: Estimate | None) -> Outcome:
    """The rule for a claim that an effect exists, with the sign of `main`.

    It holds where the effect is significant with that sign. A smaller sample that loses significance
    overturns it only if its interval also excludes the main estimate. At a coarser frequency effects are
    diluted, so only a significant one of the opposite sign counts against it.
    """
    if significant:
        agrees = main is None or estimate.value * main.value > 0
        return Outcome(variant, "holds" if agrees else "overturned", estimate)
    contradicts = variant.group == "half" and main is not None and estimate.excludes(main.value)
    return Outcome(variant, "weaker" if variant.smaller and not contradicts else "overturned", estimate)
