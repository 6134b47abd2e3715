"""Tests of every pair of series, adjusted for their number."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from itertools import permutations
from typing import Any

from reportgen.stats.multiple import holm
from reportgen.stats.result import SIGNIFICANCE, TestResult
from reportgen.study.data import Variable


@dataclass(frozen=True, eq=False)
class Link:
    source: Variable
    target: Variable
    positions: tuple[int, int]
    test: TestResult
    adjusted: float
    """The p-value after Holm's adjustment."""

    @property
    def found(self) -> bool:
        return self.adjusted < SIGNIFICANCE

    def to_dict(self) -> dict[str, Any]:
        names = {"source": self.source.name, "target": self.target.name}
        return names | asdict(self.test) | {"holm": self.adjusted, "found": self.found}


@dataclass(frozen=True, eq=False)
class Links:
    every: tuple[Link, ...]

    @classmethod
    def tested(
        cls, variables: Sequence[Variable], test: Callable[[int, int], TestResult],
        pairs: Iterable[tuple[int, int]] | None = None,
    ) -> "Links":  # fmt: skip
        """`test(source, target)` for each of `pairs`, which are by default all pairs in both orders."""
        pairs = list(permutations(range(len(variables)), 2) if pairs is None else pairs)
        tests = [test(*pair) for pair in pairs]
        rows = zip(pairs, tests, holm([each.p_value for each in tests]).tolist(), strict=True)
        return cls(tuple(Link(variables[i], variables[j], (i, j), found, p) for (i, j), found, p in rows))

    @property
    def ranked(self) -> list[Link]:
        """The strongest evidence first. The statistic settles a tie between p-values that underflow."""
        return sorted(self.every, key=lambda link: (link.test.p_value, -abs(link.test.statistic)))

    @property
    def found(self) -> list[Link]:
        return [link for link in self.ranked if link.found]

    @property
    def only_unadjusted(self) -> list[Link]:
        return [link for link in self.every if link.test.rejects and not link.found]

    @property
    def outcome(self) -> str:
        """Of the hypothesis that there is some link."""
        return "supported" if self.found else "not_supported"

    def to_list(self) -> list[dict[str, Any]]:
        return [link.to_dict() for link in self.every]
