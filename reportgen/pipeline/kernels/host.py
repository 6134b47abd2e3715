"""The child process that imports the scientific libraries and then becomes a kernel, or forks many.

Requests arrive on standard input, one JSON object a line. `{"preload": [...]}` queues modules to import while
there is nothing else to do. `{"kernel": {...}, "preload": [...]}` asks for a kernel that has those loaded.
"""

import contextlib
import faulthandler
import gc
import json
import os
import select
import shutil
import signal
import sys
import traceback
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

from reportgen.pipeline.kernels.processes import end_with_parent

_EVERY_KERNEL = (
    "reportgen.study.workspace",  # first: pydantic looks through all loaded modules for each class's source
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "pandas",
    "reportgen.chapter.context",
    "matplotlib.backends.backend_svg",
)


@cache
def _preload(name: str) -> None:
    # A module that fails here fails again in the notebook, where the error is reported with its cell.
    with contextlib.suppress(Exception):
        module = import_module(name)
        if name.startswith("reportgen.models.") and name.count(".") == 2 and hasattr(module, "warm_up"):
            module.warm_up()
        if name == "reportgen.chapter.context":
            _prepare_chapters()


def _prepare_chapters() -> None:
    """What `Chapter.open` would otherwise do again in every kernel."""
    from reportgen.passages.book import COMMON, bundled
    from reportgen.study.workspace import ChapterOptions

    ChapterOptions.model_validate({})  # pydantic completes each section's schema on first use
    bundled(COMMON)


def _forget_matplotlibrc() -> None:
    """A user's own settings would make the figures differ from one computer to the next."""
    if matplotlib := sys.modules.get("matplotlib"):
        # Reading the key "backend" would load one.
        keys = [key for key in matplotlib.rcParamsDefault if not key.startswith("backend")]
        matplotlib.rcParams.update({key: matplotlib.rcParamsDefault[key] for key in keys})


def _become_kernel(
    folder: str, cwd: str, transport: str, workers: int, parent: int | None = None
) -> NoReturn:
    """Serve one notebook. The kernel picks its own ports, so that two kernels never race for one."""
    try:
        home = Path(folder)
        log = os.open(home / "log.txt", os.O_WRONLY | os.O_CREAT | os.O_APPEND)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(log, 1)
        os.dup2(log, 2)
        if parent:
            end_with_parent(parent)
        os.chdir(cwd)
        sys.path.append(cwd)
        os.environ["IPYTHONDIR"] = folder  # so that nothing is written to the user's own
        os.environ["REPORTGEN_WORKERS"] = str(workers)
        sys.dont_write_bytecode = Path(cwd).name == "chapters"
        gc.freeze()
        gc.set_threshold(100_000)  # a figure is a great many small objects
        gc.enable()

        from ipykernel.kernelapp import IPKernelApp
        from traitlets.config import Config

        class Application(IPKernelApp):
            """Reads no configuration and runs no start-up files: Colab's name a kernel that is not ours."""

            def load_config_file(self, *_: Any, **__: Any) -> None:
                pass

            def init_code(self) -> None:
                pass

        _forget_matplotlibrc()
        config = Config()
        config.HistoryManager.enabled = False
        config.InteractiveShell.colors = "nocolor"
        application = Application.instance(
            config=config,
            connection_file=str(home / "connection.json"),
            transport=transport,
            ip=str(home / "s") if transport == "ipc" else "127.0.0.1",
            capture_fd_output=False,
        )
        application.initialize([])
        faulthandler.enable(log, all_threads=False)
        application.start()
    except BaseException:
        traceback.print_exc(file=sys.__stderr__)
    os._exit(1)


class _Server:
    """Forks kernels. It never starts a thread, which is what makes forking it safe."""

    def __init__(self) -> None:
        self.replies = os.dup(1)
        os.dup2(2, 1)
        self.queue = list(_EVERY_KERNEL)
        self.kernels: set[int] = set()

    def serve(self) -> None:
        pending = b""
        while True:
            if self.queue and not select.select([0], [], [], 0)[0]:
                _preload(self.queue.pop(0))
                continue
            if not (received := os.read(0, 65536)):
                return
            *lines, pending = (pending + received).split(b"\n")
            for request in map(json.loads, lines):
                if "kernel" in request:
                    self.fork(request)
                else:
                    self.queue += request["preload"]

    def fork(self, request: dict[str, Any]) -> None:
        for name in (*_EVERY_KERNEL, *request["preload"]):
            _preload(name)
        self.kernels = {pid for pid in self.kernels if not os.waitpid(pid, os.WNOHANG)[0]}
        server = os.getpid()
        if (pid := os.fork()) == 0:
            os.setpgid(0, 0)
            os.close(self.replies)
            _become_kernel(**request["kernel"], parent=server)
        with contextlib.suppress(OSError):
            os.setpgid(pid, pid)  # on both sides, so that the group exists whichever runs first
        self.kernels.add(pid)
        os.write(self.replies, b"%d\n" % pid)

    def end_kernels(self) -> None:
        for pid in self.kernels:
            with contextlib.suppress(OSError):
                os.killpg(pid, signal.SIGKILL)
            os.waitpid(pid, 0)


def main(mode: str, scratch: str) -> None:
    faulthandler.enable(2, all_threads=False)  # a crash in compiled code leaves its place in the log
    gc.disable()  # imports make many objects and next to no garbage
    sys.modules["debugpy"] = None  # type: ignore[assignment]  # nobody attaches a debugger to these kernels
    if mode == "fork":
        server = _Server()
        try:
            with contextlib.suppress(BrokenPipeError):
                server.serve()
        finally:
            server.end_kernels()
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(0)
    end_with_parent(scratch=scratch)
    for name in _EVERY_KERNEL:
        _preload(name)
    if line := sys.stdin.readline():
        _become_kernel(**json.loads(line)["kernel"])


if __name__ == "__main__":
    main(*sys.argv[1:])
