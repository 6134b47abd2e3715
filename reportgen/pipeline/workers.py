"""A batch on this machine: a few processes, each building one study after another with its own kernels.

A request goes to a worker as one line of JSON, and its answer comes back as one.
"""

import gc
import json
import os
import queue
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path
from typing import IO, Any

import psutil

from reportgen.errors import ReportgenError
from reportgen.pipeline.kernels import processes
from reportgen.pipeline.kernels.pool import BuildContext, KernelPool
from reportgen.pipeline.progress import Progress
from reportgen.pipeline.request import Build, Request, failure_from_dict, failure_to_dict
from reportgen.pipeline.updating import fulfil

LARGEST_WORKER = 800 * 2**20
"""Bytes beyond which a worker is replaced. Typst keeps over 100 MB for each report that it has set."""


def _send(pipe: IO[bytes], message: dict[str, Any]) -> None:
    pipe.write(json.dumps(message).encode() + b"\n")
    pipe.flush()


class _Worker:
    """Started when first needed, and again if a study kills it or it has grown too large."""

    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None

    def ask(self, order: dict[str, Any], progress: Progress) -> Build | ReportgenError:
        child = self._child = self._child or processes.start(
            __name__, stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        assert child.stdin and child.stdout
        try:
            _send(child.stdin, order)
            while "say" in (answer := json.loads(child.stdout.readline())):
                progress.say(answer["say"])
            grown = answer.pop("memory") > LARGEST_WORKER
        except (OSError, ValueError):
            processes.stop(child)
            self._child = None
            return ReportgenError(
                "The process that was building this study died, perhaps for lack of memory."
            )
        if grown:
            self.close(patience=5)
            self._child = None
        return failure_from_dict(answer) if "error" in answer else Build.from_dict(answer)

    def close(self, *, patience: float) -> None:
        if (child := self._child) and child.stdin:
            try:
                child.stdin.close()
                child.wait(patience)
            except (OSError, subprocess.TimeoutExpired):
                pass
            processes.stop(child)


def build_here(
    places: dict[Path, Request], *, jobs: int, force: bool, progress: Progress
) -> list[Build | ReportgenError]:
    """The outcome of each request, in order."""
    workers = [_Worker() for _ in range(min(jobs, len(places)))]
    idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
    for worker in workers:
        idle.put(worker)
    settings = {"jobs": jobs // len(workers), "force": force, "compilers": jobs}
    stopped = threading.Event()

    def one(out: Path) -> Build | ReportgenError:
        if stopped.is_set():
            return ReportgenError("The batch was stopped.")
        worker = idle.get()
        progress.start(out.name)
        outcome = worker.ask({"request": asdict(places[out]), "out": str(out), "context": settings}, progress)
        idle.put(worker)
        unfinished = "stopped" if stopped.is_set() else "failed"
        progress.finish(out.name, "done" if isinstance(outcome, Build) else unfinished)
        return outcome

    outcomes = None
    with ThreadPoolExecutor(len(workers), "study") as threads:
        try:
            outcomes = list(threads.map(one, places))
        finally:
            stopped.set()
            for worker in workers:
                worker.close(patience=5 if outcomes else 0)
    return outcomes


class _Relay(Progress):
    def __init__(self, answers: IO[bytes]) -> None:
        self._answers = answers

    def say(self, message: str) -> None:
        _send(self._answers, {"say": message})


def _serve() -> None:
    processes.end_with_parent()
    gc.set_threshold(100_000)  # imports and documents make many objects and little garbage
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # nothing that a library prints may pass for an answer
    with KernelPool() as kernels:
        for order in map(json.loads, sys.stdin.buffer):
            context = BuildContext(kernels, _Relay(answers), **order["context"])
            try:
                answer = fulfil(Request(**order["request"]), Path(order["out"]), context).to_dict()
            except Exception as error:
                answer = failure_to_dict(error)
            # Measured here, because on Windows the process that was started is only a launcher for this one.
            _send(answers, answer | {"memory": psutil.Process().memory_info().rss})
    os._exit(0)


if __name__ == "__main__":
    _serve()
