"""The functions that every passage can call."""

from collections.abc import Callable, Iterable
from typing import Any

from reportgen.chapter import numbers, prose
from reportgen.passages import Worded, as_markdown, offer
from reportgen.study.periods import date_text

_NUMBERS = ("fixed", "number", "integer", "percent", "p_value", "p_text", "tex_number")
_PHRASES = ("name_of", "subject", "with_unit", "evidence", "preferences")


def _worded(function: Callable[..., str]) -> Callable[..., Worded]:
    return lambda *positional, **named: Worded(function(*positional, **named))


def _count(n: int, noun: Any = "", plural: Any = None) -> Worded:
    return Worded(numbers.count(n, as_markdown(noun), as_markdown(plural)))


def _listing(items: Iterable[Any], word: Any = None) -> Worded:
    return Worded(prose.listing(map(as_markdown, items), as_markdown(word)))


def _symbol(parameter: str) -> Any:
    from reportgen.chapter.estimates import symbol  # not at the top: the typesetter does without scipy

    return symbol(parameter)


def install() -> None:
    offer(
        **{name: _worded(getattr(numbers, name)) for name in _NUMBERS},
        **{name: _worded(getattr(prose, name)) for name in _PHRASES},
        capital=lambda text: Worded(prose.capital(as_markdown(text))),
        count=_count,
        listing=_listing,
        stars=numbers.stars,
        date_text=date_text,
        symbol=_symbol,
    )
