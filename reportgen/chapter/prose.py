"""The small parts of sentences that every chapter uses. Each function returns Markdown."""

from collections.abc import Iterable, Mapping

from reportgen.chapter.numbers import number, p_text
from reportgen.markup import escape
from reportgen.passages import COMMON, Worded, passages
from reportgen.stats.result import TestResult
from reportgen.study.data import Variable

_common = passages(COMMON)


def name_of(variable: Variable) -> str:
    """The variable's own name in a sentence: "the WTI crude oil price", "Ghanaian inflation"."""
    return Worded(escape(variable.phrase))


def subject(variable: Variable) -> str:
    """The name with any transform: "the log return of the WTI crude oil price"."""
    changed = variable.original is not None and variable.transform != "none"
    return _common.transformed_name(variable) if changed else name_of(variable)


def with_unit(value: float, variable: Variable, digits: int = 3) -> str:
    """A value in the variable's unit: "2.48 percent"."""
    return number(value, digits) + (f" {escape(variable.unit)}" if variable.unit else "")


def capital(sentence: str) -> str:
    """The first letter raised, and the rest untouched."""
    return sentence[:1].upper() + sentence[1:]


def listing(items: Iterable[str], word: str | None = None) -> str:
    """ "a", "a and b", "a, b and c"."""
    *rest, last = list(items) or [""]
    return f"{', '.join(rest)} {word or _common.joining['and']} {last}" if rest else last


def preferences(best: Mapping[str, str]) -> str:
    """From each criterion's best model: "AIC and Hannan-Quinn prefer A, while BIC prefers B"."""
    choices = [
        {"model": label, "criteria": [name for name in best if best[name] == label]}
        for label in dict.fromkeys(best.values())
    ]
    return _common.criteria_preferences(choices)


def evidence(test: TestResult, symbol: str = "statistic") -> str:
    """A test's figures, for brackets after a verdict: "$Q$ = 14.2, *p* = 0.288"."""
    if symbol == "statistic":
        return _common.plain_evidence(test)
    return Worded(f"{symbol}\u00a0=\u00a0{number(test.statistic)}, {p_text(test.p_value)}")


def paragraph(*sentences: str | None) -> str:
    """The sentences that apply, joined."""
    return " ".join(sentence for sentence in sentences if sentence)
