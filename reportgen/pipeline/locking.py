"""A lock between processes that the operating system releases when its holder dies."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

from reportgen.locations import user_cache
from reportgen.pipeline.digests import digest_of

if sys.platform == "win32":
    import msvcrt

    def _acquire(descriptor: int) -> bool:
        try:
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        except PermissionError:
            return False
        return True
else:
    import fcntl

    def _acquire(descriptor: int) -> bool:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        return True


def _wait_for(file: IO[bytes], on_wait: Callable[[], None]) -> None:
    if not _acquire(file.fileno()):
        on_wait()
        while not _acquire(file.fileno()):
            time.sleep(0.1)


@contextmanager
def locked(path: Path, on_wait: Callable[[], None]) -> Iterator[None]:
    """Hold the lock at `path`. If another has it, call `on_wait` once and wait.

    Some network shares have no locks. One in the user's cache then keeps out this user's other builds.
    """
    with ExitStack() as held:
        file = held.enter_context(path.open("ab"))
        try:
            _wait_for(file, on_wait)
        except OSError:
            substitute = user_cache() / f"{digest_of(str(path.resolve()))[:16]}.lock"
            with suppress(OSError):
                _wait_for(held.enter_context(substitute.open("ab")), on_wait)
        yield
