"""What the tests of a constant long run say, of each candidate and of all together."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from reportgen.analysis.midas.plan import Candidate, Plan
from reportgen.models.midas import MidasFit
from reportgen.stats.long_run import sup_lm
from reportgen.stats.multiple import holm
from reportgen.stats.result import SIGNIFICANCE, TestResult

# A driver built from the series itself makes the test reject a little too often.
_NARROW_MARGIN = 0.02


@dataclass(frozen=True, eq=False)
class Evidence:
    """What the tests say of one candidate. None of them needs its model to be estimated."""

    candidate: Candidate
    lm: TestResult
    regression: TestResult | None
    sup: TestResult
    holm: float

    @property
    def name(self) -> str:
        return self.candidate.name

    @property
    def significant(self) -> bool:
        """The chapter's verdict: the valid test rejects, after allowing for the other candidates."""
        return self.holm < SIGNIFICANCE

    @property
    def only_alone(self) -> bool:
        """Whether it is significant only if the other candidates are ignored."""
        return self.sup.rejects and not self.significant

    @property
    def contested(self) -> bool:
        """Whether some unadjusted test rejects, although the verdict is that it is not significant."""
        return not self.significant and any(
            test and test.rejects for test in (self.lm, self.regression, self.sup)
        )


@dataclass(frozen=True, eq=False)
class Verdicts:
    """The candidates by what the tests say. Each group begins with its strongest."""

    every: tuple[Evidence, ...]
    significant: tuple[Evidence, ...]
    only_alone: tuple[Evidence, ...]
    idle: tuple[Evidence, ...]
    by_lm: tuple[Evidence, ...]
    by_regression: tuple[Evidence, ...]

    @classmethod
    def of(cls, evidence: Iterable[Evidence]) -> Self:
        every = tuple(sorted(evidence, key=lambda item: (item.sup.p_value, -item.sup.statistic)))
        return cls(
            every,
            tuple(item for item in every if item.significant),
            tuple(item for item in every if item.only_alone),
            tuple(item for item in every if not item.sup.rejects),
            tuple(item for item in every if item.lm.rejects),
            tuple(item for item in every if item.regression and item.regression.rejects),
        )

    @property
    def regressed(self) -> bool:
        """Whether the regression form could be run for any candidate."""
        return any(item.regression for item in self.every)

    @property
    def lm_lags(self) -> list[int]:
        """Each number of lags that some LM test used."""
        return sorted({item.lm.lags or 1 for item in self.every})

    @property
    def forms_agree(self) -> bool:
        return self.by_lm == self.by_regression

    @property
    def tests_agree(self) -> bool:
        return self.by_lm == self.significant and (self.forms_agree or not self.regressed)

    @property
    def narrow(self) -> bool:
        """Whether realised variance is significant by too little, given that its test is oversized."""
        return any(not item.candidate.variable and item.holm > _NARROW_MARGIN for item in self.significant)


def least_p_value(plain: MidasFit, plan: Plan, seed: int) -> float:
    """The least Holm-adjusted p-value of the sup-LM test among the study's own drivers."""
    adjusted = holm([sup_lm(plain, candidate.variants, seed=seed).p_value for candidate in plan.candidates])
    return min(float(p) for p, candidate in zip(adjusted, plan.candidates, strict=True) if candidate.variable)
