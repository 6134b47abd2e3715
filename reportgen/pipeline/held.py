"""Moving and deleting files that another program may hold for a moment.

On Windows, OneDrive and virus scanners open each new file, and until they close it, it cannot be replaced.
"""

import errno
import time
from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")

PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.5)


def is_held(error: OSError) -> bool:
    return isinstance(error, PermissionError) or error.errno == errno.EBUSY


def retried(action: Callable[..., Result], *arguments: Any, **options: Any) -> Result:
    """The action's result, after waiting up to three seconds for its file to be released."""
    for pause in PAUSES:
        try:
            return action(*arguments, **options)
        except OSError as error:
            if not is_held(error):
                raise
        time.sleep(pause)
    return action(*arguments, **options)
