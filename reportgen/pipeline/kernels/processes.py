"""Child processes that import this reportgen, and that end when their parent does."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import threading
import time
from pathlib import Path
from typing import Any

import psutil

from reportgen.locations import PACKAGE, user_cache

_BLAS_THREADS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def _environment() -> dict[str, str]:
    # Sums come out the same on any number of cores only if BLAS keeps to one thread.
    variables = os.environ | dict.fromkeys(_BLAS_THREADS, "1")
    variables |= {
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "PYTHONHASHSEED": "0",
        "PYTHONUTF8": "1",
        "REPORTGEN_CACHE": str(user_cache().resolve()),
        "REPORTGEN_PARENT": str(os.getpid()),
    }
    for name in ("JPY_PARENT_PID", "MATPLOTLIBRC"):
        variables.pop(name, None)
    given = [
        str(Path(entry).resolve()) for entry in variables.get("PYTHONPATH", "").split(os.pathsep) if entry
    ]
    installed = PACKAGE.parent == Path(sysconfig.get_path("purelib")).resolve()
    variables["PYTHONPATH"] = os.pathsep.join(
        dict.fromkeys(given if installed else [str(PACKAGE.parent), *given])
    )
    return variables


def start(module: str, *arguments: str, **streams: Any) -> subprocess.Popen[bytes]:
    """Run `module` on this Python, out of reach of the terminal's Ctrl-C, which is the parent's to handle."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        env=_environment(),
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        **streams,
    )


def grow_heap_in_large_steps() -> None:
    """Does nothing. The first release had this name."""


def alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def kill(process: psutil.Process) -> None:
    """End a process that leads its own group, with everything it started."""
    if sys.platform == "win32":
        with contextlib.suppress(psutil.Error):
            for member in [*process.children(recursive=True), process]:
                with contextlib.suppress(psutil.Error):
                    member.kill()
    elif process.is_running():
        with contextlib.suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)


def stop(child: subprocess.Popen[bytes]) -> None:
    """End a child from `start`, and release its pipes."""
    if child.poll() is None:
        with contextlib.suppress(psutil.Error):
            kill(psutil.Process(child.pid))
    child.wait()
    for pipe in filter(None, (child.stdin, child.stdout)):
        with contextlib.suppress(OSError):
            pipe.close()


def end_with_parent(parent: int | None = None, *, scratch: str | None = None) -> None:
    """Watch the parent from a thread: one that is killed cannot stop its children or remove `scratch`."""

    def watch() -> None:
        with contextlib.suppress(psutil.Error):
            watched = psutil.Process(parent or int(os.environ["REPORTGEN_PARENT"]))
            while alive(watched):
                time.sleep(0.25)
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)
        kill(psutil.Process())
        os._exit(1)

    threading.Thread(target=watch, name="parent-watch", daemon=True).start()


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
