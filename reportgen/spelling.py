"""What an error message says of a name that is not known."""

import difflib
from collections.abc import Iterable


def suggestion(name: object, known: Iterable[object]) -> str:
    """A sentence that offers the known name most like `name`, or else lists them."""
    choices = [str(each) for each in known if not str(each).startswith("_")]
    if close := difflib.get_close_matches(str(name), choices, n=1):
        return f"Did you mean {close[0]!r}?"
    return f"The choices are: {', '.join(sorted(choices))}." if choices else ""
