"""Every test in every form, for the level of a series and its differences."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self, TypeVar

from reportgen.analysis.unit_roots.decision import Decision
from reportgen.stats.result import TestResult
from reportgen.stats.unit_roots import BreakTest
from reportgen.study.periods import date_text

Result = TypeVar("Result", bound=TestResult)


def in_each_form(
    test: Callable[..., Result], decision: Decision, trends: Sequence[str], **arguments: Any
) -> dict[tuple[int, str], Result]:
    """A test of the level and of each difference, by differences and deterministic terms."""
    results: dict[tuple[int, str], Result] = {}
    highest = max(1, decision.order, decision.transform.differences)
    for differences in range(highest + 1) if decision.integration else ():
        values = decision.tested(differences).to_numpy()
        for trend in trends:
            with suppress(ValueError):  # this form fits the series exactly
                results[differences, trend] = test(values, trend=trend, **arguments)
    return results


@dataclass(frozen=True, eq=False)
class Battery:
    """Results by number of differences and deterministic terms. A form that cannot be run is left out."""

    decision: Decision
    tests: dict[tuple[int, str, str], TestResult]
    """By differences, the test's name and its terms."""
    breaks: dict[tuple[int, str], BreakTest]

    @classmethod
    def of(
        cls,
        decision: Decision,
        tests: Sequence[dict[tuple[int, str], TestResult]],
        breaks: dict[tuple[int, str], BreakTest],
    ) -> Self:
        """From results of `in_each_form`."""
        found = {(d, test.name, trend): test for forms in tests for (d, trend), test in forms.items()}
        return cls(decision, dict(sorted(found.items(), key=lambda item: item[0][0])), breaks)

    def break_date(self, differences: int, trend: str) -> str:
        """The first observation after the break, as a report writes it."""
        variable = self.decision.variable
        when = variable.sample.index[differences + self.breaks[differences, trend].position]
        return date_text(when, variable.frequency)

    @property
    def strongest_break(self) -> str | None:
        """The form of the Zivot-Andrews test of the level that has the lower p-value."""
        forms = [trend for differences, trend in self.breaks if differences == 0]
        return min(forms, key=lambda trend: self.breaks[0, trend].p_value, default=None)

    @property
    def level_break(self) -> BreakTest | None:
        """The test in that form."""
        return None if self.strongest_break is None else self.breaks[0, self.strongest_break]

    @property
    def break_is_suspect(self) -> bool:
        """Whether that break falls, to within an observation, on a suspected fault in the data."""
        variable, found = self.decision.variable, self.level_break
        faults = variable.suspect_positions
        return found is not None and any(abs(variable.first + found.position - at) <= 1 for at in faults)

    @property
    def every_form_breaks(self) -> bool:
        return all(test.rejects for (differences, _), test in self.breaks.items() if differences == 0)

    @property
    def break_explains_root(self) -> bool:
        """Whether a level that the joint verdict calls integrated is stationary around a broken trend."""
        return self.decision.order > 0 and self.level_break is not None and self.level_break.rejects

    @property
    def with_trend(self) -> list[TestResult]:
        """The two unit-root tests of the level, with a linear trend."""
        return [test for name in ("ADF", "Phillips-Perron") if (test := self.tests.get((0, name, "ct")))]

    @property
    def trend_stationary(self) -> bool:
        """Whether all three tests find an integrated level stationary once a linear trend is allowed."""
        found = [self.tests.get((0, name, "ct")) for name in ("ADF", "Phillips-Perron", "KPSS")]
        return self.decision.order > 0 and [test and test.rejects for test in found] == [True, True, False]

    @property
    def outcome(self) -> str:
        """Of the hypothesis that the level has a unit root."""
        stages = self.decision.stages
        split = not stages or stages[0].conflict or self.decision.doubtful
        if split or self.break_explains_root or self.trend_stationary:
            return "inconclusive"
        return "supported" if self.decision.order else "not_supported"
