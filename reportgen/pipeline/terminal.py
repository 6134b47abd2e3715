"""What the command line shows: progress, then the examiner's notes and where the report is."""

import re
import shlex
import shutil
import subprocess
import sys
import textwrap
import threading
import time
from typing import TYPE_CHECKING, Any, Self, TextIO

from reportgen.markup import unescape
from reportgen.pipeline.progress import Progress

if TYPE_CHECKING:
    from reportgen.pipeline.batch import Batch
    from reportgen.pipeline.request import Build

# A user's text must not be able to move the cursor or reorder what is shown.
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_REFERENCE = re.compile(r"(?<!\\)@(tbl|fig|eq|sec):([\w-]*\w)")
_KINDS = {"tbl": "table", "fig": "figure", "eq": "equation", "sec": "chapter"}


def _harmless(text: object) -> str:
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], str(text))


def show(text: object, *, file: TextIO | None = None) -> None:
    print(_harmless(text), file=file, flush=True)


def command(*arguments: object) -> str:
    """A reportgen command as it must be typed in this system's shell."""
    words = ["reportgen", *map(str, arguments)]
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


class Display(Progress):
    """A line on standard error for each finished step. A terminal also shows the steps under way."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._began: dict[str, float] = {}
        self._tasks: dict[str, Any] = {}
        self._live: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._live.stop()

    def start(self, step: str) -> None:
        with self._lock:
            self._began[step] = time.perf_counter()
            if sys.stderr.isatty():
                self._live = self._live or _live_steps()
                self._tasks[step] = self._live.add_task(_harmless(step), total=None)

    def finish(self, step: str, outcome: str = "done") -> None:
        with self._lock:
            began = self._began.pop(step, None)
            if step in self._tasks:
                self._live.remove_task(self._tasks.pop(step))
        self.say(f"  {outcome:<8}{step}" + (f" ({time.perf_counter() - began:.1f} s)" if began else ""))

    def say(self, message: str) -> None:
        with self._lock:
            if self._live:
                self._live.console.out(_harmless(message), highlight=False)
            else:
                show(message, file=sys.stderr)


def _live_steps() -> Any:
    from rich import progress
    from rich.console import Console

    live = progress.Progress(
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=4,
    )
    live.start()
    return live


def plain(markdown: str) -> str:
    """A note's Markdown as a terminal can show it."""
    text = _REFERENCE.sub(lambda match: f"{_KINDS[match[1]]} {match[2]}", markdown)
    text = re.sub(r" ?(?<!\\)\[-?@[^\]]*\]", "", text)
    text = re.sub(r"(?<!\\)\$(.+?)(?<!\\)\$", lambda match: re.sub(r"[\\{}]", "", match[1]), text)
    return unescape(re.sub(r"(?<!\\)[*`]", "", text))


def _indented(text: str) -> str:
    width = min(shutil.get_terminal_size((100, 24)).columns, 110)
    return textwrap.fill(text, max(width, 40), initial_indent="    ", subsequent_indent="    ")


def show_build(build: "Build") -> None:
    if build.notes:
        home = "review" if "review.html" in build.reports else "report"
        show(f"\nExaminer's notes (the {home} gives each with its evidence and remedy):")
    for note in build.notes:
        show(f"  {note['severity']} [{note['chapter']}]: {note['title']}")
        if note["severity"] == "serious":
            show(_indented(f"{plain(note['evidence'])} Remedy: {plain(note['remedy'])}"))
    for warning in build.warnings:
        show(f"Warning: {warning}", file=sys.stderr)
    show(f"\nDone in {build.seconds:.1f} s. Chapters run: {len(build.ran)}; unchanged: {len(build.cached)}.")
    for report in build.reports:
        show(f"  {build.folder / report}")


def show_batch(batch: "Batch") -> None:
    for name, outcome in batch.outcomes.items():
        if isinstance(outcome, Exception):
            show(f"\nError in {name}: {outcome}", file=sys.stderr)
            continue
        for note in outcome.notes:
            if note["severity"] == "serious":
                show(f"{name}: serious [{note['chapter']}]: {note['title']}")
        for warning in outcome.warnings:
            show(f"Warning in {name}: {warning}", file=sys.stderr)
    built = len(batch.outcomes) - len(batch.failures)
    show(f"\nBuilt {built} of {len(batch.outcomes)} studies.\n  {batch.index}")
