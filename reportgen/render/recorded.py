"""Reading the results of chapters that may be absent, or adapted so that they record other things."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

Results = dict[str, dict[str, Any]]
P = ParamSpec("P")
T = TypeVar("T")


def if_recorded(find: Callable[P, T]) -> Callable[P, T | None]:
    """`find`, but None where a result that it needs is missing."""

    @wraps(find)
    def attempt(*arguments: P.args, **named: P.kwargs) -> T | None:
        try:
            return find(*arguments, **named)
        except (LookupError, TypeError):
            return None

    return attempt
