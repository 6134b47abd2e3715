"""Examiner's notes: their form, and the rules that apply to any fitted model.

A rule is a function that returns a `Note`, or None when there is nothing to raise.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, Self, get_args

from reportgen.markup import unescape
from reportgen.passages import COMMON, Worded, passages
from reportgen.stats.result import TestResult

Severity = Literal["serious", "caution", "remark"]
_common = passages(COMMON)


@dataclass(frozen=True)
class Note:
    """What a careful examiner would raise. A serious note tempers the abstract."""

    rule: str
    severity: Severity
    title: str
    """Plain text. `evidence` and `remedy` are Markdown."""
    evidence: str
    remedy: str
    question: str = ""
    """What an examiner would ask about it."""
    research: str = ""
    """The further research that it suggests, in the author's voice."""

    def __post_init__(self) -> None:
        if self.severity not in get_args(Severity):
            raise ValueError(
                f"a note's severity is one of {', '.join(get_args(Severity))}, not {self.severity!r}"
            )

    @classmethod
    def worded(cls, rule: str, severity: Severity, parts: Mapping[str, str]) -> Self:
        """A note from a passage with the parts [title], [evidence] and [remedy], and perhaps the others."""
        return cls(rule, severity, **{**parts, "title": unescape(parts["title"])})


def failed_diagnostic(
    rule: str, title: str, tests: Mapping[str, TestResult], *, model: str, remedy: str
) -> Note | None:
    """A note if any of `tests`, which are keyed by their names in a sentence, rejects.

    It is serious when a rejection would stand at 1% even after a Bonferroni correction.
    """
    failures = [{"name": Worded(name), "test": test} for name, test in tests.items() if test.rejects]
    if not failures:
        return None
    strong = min(test.p_value for test in tests.values() if test.rejects) * len(tests) < 0.01
    found = _common.failed_tests(Worded(model), failures)
    return Note(rule, "serious" if strong else "caution", title, found, remedy)


def not_converged(failures: Mapping[str, str], *, chosen: str | None = None) -> Note | None:
    """A note on the fits that failed, given as label: status. It is serious if the report rests on one."""
    if not failures:
        return None
    shown = sorted(failures, key=lambda label: label != chosen)[:4]
    causes = [
        {"status": status, "models": [label for label in shown if failures[label] == status]}
        for status in dict.fromkeys(failures[label] for label in shown)
    ]
    relied_on = chosen in failures
    words = _common.not_converged_note(len(failures), causes, len(failures) > len(shown), relied_on)
    return Note.worded("not_converged", "serious" if relied_on else "remark", words)


def too_few_observations(nobs: int, parameters: int, *, model: str, wanted: int) -> Note | None:
    """A note if a sample is shorter than `wanted`, or has under ten observations a parameter."""
    wanted = max(wanted, 10 * parameters)
    if nobs >= wanted:
        return None
    return Note.worded(
        "too_few_observations",
        "serious" if nobs < max(wanted / 4, 10 * parameters) else "caution",
        _common.too_few_observations_note(Worded(model), parameters, nobs, wanted),
    )
