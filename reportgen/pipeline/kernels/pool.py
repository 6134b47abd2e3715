"""A fresh kernel for every chapter, without paying for the imports every time.

On Linux each kernel is forked from one host that has the libraries and the compiled models loaded. Elsewhere,
or with `REPORTGEN_KERNELS=spawn`, it is an ordinary process, started while the chapter before it runs.
"""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import psutil

from reportgen.errors import ChapterError
from reportgen.pipeline.kernels import processes
from reportgen.pipeline.progress import Progress

_HOST_LOG = "host.txt"
_LONGEST_SOCKET_FOLDER = 90  # a socket's whole path must fit in 104 bytes on macOS


@dataclass(frozen=True)
class Kernel:
    process: psutil.Process
    folder: Path
    child: subprocess.Popen[bytes] | None = None

    def alive(self) -> bool:
        return processes.alive(self.process)

    def connection(self) -> dict[str, Any] | None:
        """Where the kernel listens, once it has said so."""
        try:
            return dict(json.loads((self.folder / "connection.json").read_bytes()))
        except (OSError, ValueError):
            return None

    def last_words(self) -> str:
        """The end of what it printed, or of what its host printed before it became this kernel."""
        for path in (self.folder / "log.txt", self.folder.parent / _HOST_LOG):
            with contextlib.suppress(OSError):
                text = path.read_text(encoding="utf-8", errors="replace")
                text = text.partition("\nExtension modules:")[0].strip()
                _, fatal, crash = text.rpartition("Fatal Python error")
                lines = (fatal + crash).splitlines()[:7] if fatal else text.splitlines()[-12:]
                return "\n".join(line[:300] for line in lines)
        return ""

    def kill(self) -> None:
        processes.kill(self.process)

    def close(self) -> None:
        self.kill()
        if self.child:
            processes.stop(self.child)
        shutil.rmtree(self.folder, ignore_errors=True)


def _send(host: subprocess.Popen[bytes], request: dict[str, Any]) -> None:
    assert host.stdin
    host.stdin.write(json.dumps(request).encode() + b"\n")
    host.stdin.flush()


class KernelPool:
    """Costs nothing until it is warmed. Several builds, on several threads, may share one."""

    def __init__(self, *, fork: bool | None = None) -> None:
        if fork is None:
            fork = sys.platform == "linux" and os.environ.get("REPORTGEN_KERNELS") != "spawn"
        self._forks = fork
        self._scratch: str | None = None
        self._lock = threading.Lock()
        self._closed = self._reused = False
        self._server: subprocess.Popen[bytes] | None = None
        self._spare: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _host(self, mode: str) -> subprocess.Popen[bytes]:
        with Path(str(self._scratch), _HOST_LOG).open("ab") as log:
            return processes.start(
                "reportgen.pipeline.kernels.host",
                mode,
                str(self._scratch),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE if mode == "fork" else subprocess.DEVNULL,
                stderr=log,
            )

    def warm(self) -> None:
        """Begin the imports that every kernel needs."""
        with self._lock:
            if self._scratch is None and not self._closed:
                self._scratch = tempfile.mkdtemp(prefix="reportgen-")
                if self._forks:
                    self._server = self._host("fork")
                else:
                    self._spare = self._host("spawn")

    def preload(self, modules: Sequence[str], *, if_reused: Sequence[str] = ()) -> None:
        """Have modules imported, in this order, whenever the host has no kernel to start.

        `if_reused` are modules that one kernel needs, which pay only when the host serves a second build.
        """
        with self._lock, contextlib.suppress(OSError):
            if self._server:
                _send(self._server, {"preload": [*modules, *(if_reused if self._reused else ())]})
            self._reused = True

    def start(self, cwd: Path, *, modules: Sequence[str] = (), workers: int = 1) -> Kernel:
        """A new kernel working in `cwd`, which the caller must close. `workers` is its share of threads."""
        self.warm()
        with self._lock:
            if self._closed:
                raise ChapterError("The build was stopped.")
            folder = Path(tempfile.mkdtemp(prefix="k", dir=self._scratch))
            sockets = sys.platform != "win32" and len(os.fsencode(folder)) <= _LONGEST_SOCKET_FOLDER
            transport = "ipc" if sockets else "tcp"
            kernel = {"folder": str(folder), "cwd": str(cwd), "transport": transport, "workers": workers}
            request = {"kernel": kernel, "preload": list(modules)}
            return self._fork(request, folder) or self._spawn(request, folder)

    def _fork(self, request: dict[str, Any], folder: Path) -> Kernel | None:
        if not (server := self._server):
            return None
        try:
            _send(server, request)
            assert server.stdout
            return Kernel(psutil.Process(int(server.stdout.readline())), folder)
        except (OSError, ValueError, psutil.Error):
            processes.stop(server)  # the host has died; ordinary kernels do the same work, more slowly
            self._server = None
            return None

    def _spawn(self, request: dict[str, Any], folder: Path) -> Kernel:
        host = self._spare if self._spare and self._spare.poll() is None else self._host("spawn")
        self._spare = self._host("spawn")
        with contextlib.suppress(OSError):  # a host that has died is reported when nothing answers
            _send(host, request)
        return Kernel(psutil.Process(host.pid), folder, host)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._server:
                # At the end of its input the host ends its kernels and itself, unless it is in an import.
                with contextlib.suppress(OSError, subprocess.TimeoutExpired):
                    assert self._server.stdin
                    self._server.stdin.close()
                    self._server.wait(0.2)
            for host in filter(None, (self._server, self._spare)):
                processes.stop(host)
            self._server = self._spare = None
            if self._scratch:
                shutil.rmtree(self._scratch, ignore_errors=True)


@dataclass(frozen=True)
class BuildContext:
    """What a build works with. Nothing here can change a number."""

    kernels: KernelPool
    progress: Progress = field(default_factory=Progress)
    jobs: int = 1
    force: bool = False
    compilers: int | None = None
    """How many processes compile the models, if not `jobs`."""


Means = BuildContext  # its name in the first release
