"""Run one notebook with papermill in a kernel of ours, and say where it failed if it did."""

import asyncio
import json
import logging
import re
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from queue import Empty
from typing import Any, cast

from reportgen.errors import ChapterError, InputError, ReportgenError
from reportgen.locations import PACKAGE
from reportgen.pipeline.graph import Run
from reportgen.pipeline.kernels.pool import Kernel

# jsonschema spends over a second building a grammar for a format that notebooks do not use.
_hidden = sys.modules.setdefault("rfc3987_syntax", None) is None  # type: ignore[arg-type]
try:
    import nbformat
    import papermill
    import zmq.asyncio
    from jupyter_client.asynchronous.client import AsyncKernelClient
    from jupyter_core.utils import ensure_event_loop, run_sync
    from nbclient import NotebookClient
    from nbclient.exceptions import CellExecutionError, DeadKernelError
    from papermill.engines import Engine, papermill_engines
finally:
    if _hidden:
        sys.modules.pop("rfc3987_syntax", None)

_START_SECONDS = 300
_REINSTALL = (
    "If that names no other cause, install reportgen in a new environment (with run.py, delete .venv)."
)
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_INJECTED = "injected-parameters"
_LOG = logging.Logger(__name__, logging.CRITICAL)  # every failure is reported once, by us


@dataclass(frozen=True)
class Execution:
    """The notebook as far as it ran, and the failure that stopped it."""

    notebook: bytes
    error: ReportgenError | None


class _Connection(AsyncKernelClient):
    kernel: Kernel

    async def is_alive(self) -> bool:
        return self.kernel.alive()

    async def handshake(self) -> None:
        """Wait until both replies and outputs get through, without the fixed pauses of `wait_for_ready`."""
        deadline = time.monotonic() + _START_SECONDS

        def check() -> None:
            if not self.kernel.alive() or time.monotonic() > deadline:
                raise DeadKernelError("The kernel did not start")

        while not (info := self.kernel.connection()):
            check()
            await asyncio.sleep(0.005)
        self.load_connection_info(cast(Any, info))
        self.start_channels(stdin=False, hb=False, control=False)
        self.allow_stdin = False
        while True:
            check()
            self.kernel_info()
            with suppress(Empty):
                await self.shell_channel.get_msg(timeout=1)
                await self.iopub_channel.get_msg(timeout=0.05)
                return


@dataclass
class _Trace:
    """What papermill does not hand back when it raises: the cells, the last one begun, and its error."""

    cells: list[Any] = field(default_factory=list)
    current: Any = None
    error: Any = None


@contextmanager
def _connected(kernel: Kernel) -> Iterator[_Connection]:
    # pyzmq cannot use the loop that Windows gives by default. Jupyter takes up one that is running.
    loop = asyncio.SelectorEventLoop()

    async def adopt() -> None:
        ensure_event_loop()

    loop.run_until_complete(adopt())
    asyncio.set_event_loop(loop)
    context = zmq.asyncio.Context()
    connection = _Connection(context=context)
    connection.kernel = kernel
    try:
        run_sync(connection.handshake)()
        yield connection
    finally:
        context.destroy(linger=0)
        for task in asyncio.all_tasks(loop):
            task.cancel()
        loop.run_until_complete(asyncio.sleep(0))
        loop.close()
        asyncio.set_event_loop(asyncio.SelectorEventLoop())


def _client(notebook: Any, connection: _Connection) -> NotebookClient:
    client = NotebookClient(
        notebook,
        log=_LOG,
        record_timing=False,
        coalesce_streams=True,
        iopub_timeout=120,
        raise_on_iopub_timeout=True,
    )
    client.kc = connection
    return client


class _Engine(Engine):
    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> None:
        trace: _Trace = options["trace"]
        trace.cells = list(nb_man.nb.cells)
        with _connected(options["kernel"]) as connection:
            client = _client(nb_man.nb, connection)
            for index, cell in enumerate(trace.cells):
                trace.current = cell
                nb_man.cell_start(cell, index)
                try:
                    client.execute_cell(cell, index)
                except CellExecutionError as error:
                    trace.error = error
                    nb_man.cell_exception(cell, cell_index=index, exception=error)
                    break
                finally:
                    nb_man.cell_complete(cell, cell_index=index)
        if not trace.error and not any(
            output.output_type == "error" for cell in trace.cells for output in cell.get("outputs", ())
        ):
            nb_man.nb.cells = []  # or papermill would validate and serialise them, for no file


papermill_engines.register("reportgen", _Engine)


def execute(
    run: Run, kernel: Kernel, workspace: Path, *, timeout: float, timed_from: Future[Any] | None = None
) -> Execution:
    """Run a notebook on the calling thread, which must have no event loop running.

    The time limit counts from when `timed_from` is done, so that a wait for another chapter does not count.
    """
    document = _cleared(run)
    takes_parameters = any("parameters" in cell.metadata.get("tags", ()) for cell in document.cells)
    trace = _Trace()
    expired = threading.Event()

    def expire() -> None:
        expired.set()
        kernel.kill()

    timer = threading.Timer(min(timeout, threading.TIMEOUT_MAX), expire)
    timer.daemon = True
    if timed_from:
        timed_from.add_done_callback(lambda _: timer.start())
    else:
        timer.start()
    error: ReportgenError | None = None
    try:
        papermill.execute_notebook(
            document,
            None,
            parameters={"workspace": str(workspace), "series": run.series} if takes_parameters else None,
            engine_name="reportgen",
            kernel_name="python3",
            language="python",
            progress_bar=False,
            kernel=kernel,
            trace=trace,
        )
    except papermill.PapermillExecutionError:
        error = _failure(run, trace)
    except DeadKernelError:
        place = (
            _place(run, trace.cells, trace.current, [])
            if trace.current
            else f"{run.notebook.path}, before any cell"
        )
        if expired.is_set():
            what = f"reached its time limit of {timeout:g} s"
            remedy = "If it needs longer, raise chapter_timeout under [report] in the study file."
        else:
            what = "lost its kernel"
            remedy = _cause_of_death(kernel, started=trace.current is not None)
        error = ChapterError(f"The chapter {run.id!r} {what} in {place}\n{remedy}".rstrip())
    finally:
        timer.cancel()
    return Execution(_portable(run, document, trace.cells, workspace, failed=error is not None), error)


def _cause_of_death(kernel: Kernel, *, started: bool) -> str:
    said = kernel.last_words()
    if not started:
        return f"The kernel did not start.\n{said}".strip() + f"\n{_REINSTALL}"
    if "Fatal Python error" in said or "Traceback" in said:
        return f"The kernel crashed:\n{said}"
    return f"The kernel was ended without an error, as happens when a computer runs out of memory.\n{said}"


def try_kernel(kernel: Kernel, code: str) -> None:
    """Run some code in a kernel. Raises `ChapterError` with the cause if that fails."""
    notebook, started = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)]), False
    try:
        with _connected(kernel) as connection:
            started = True
            _client(notebook, connection).execute_cell(notebook.cells[0], 0)
    except DeadKernelError:
        raise ChapterError(_cause_of_death(kernel, started=started)) from None
    except CellExecutionError as error:
        raise ChapterError(f"{error.ename}: {error.evalue}\n{_REINSTALL}") from None


def _cleared(run: Run) -> Any:
    """The notebook without what an earlier run left in it, and valid whichever tool saved it."""
    saved = json.loads(run.notebook.content)
    saved["metadata"].pop("papermill", None)
    cells = [cell for cell in saved["cells"] if _INJECTED not in cell["metadata"].get("tags", ())]
    for number, cell in enumerate(cells):
        cell["id"] = f"cell-{number}"
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
    return nbformat.v4.to_notebook_json(saved | {"cells": cells, "nbformat": 4, "nbformat_minor": 5})


def _failure(run: Run, trace: _Trace) -> ReportgenError | None:
    """The first error that counts. One in showing a table does not stop the kernel, but does count."""
    errors = [
        (cell, output.ename, output.evalue, output.traceback)
        for cell in trace.cells
        if "raises-exception" not in cell.metadata.tags
        for output in cell.get("outputs", ())
        if output.output_type == "error"
    ]
    if trace.error:  # an unknown magic, for one, leaves no error among the outputs
        errors.append((trace.current, trace.error.ename, trace.error.evalue, []))
    for cell, name, value, traceback in errors:
        if name in _names_of(InputError):
            return InputError(value)
        if name != "SystemExit" or value not in ("", "0"):
            cause = re.sub(r"\(\d+\.py, line", "(line", f"{name}: {value}".removesuffix(": "))
            place = _place(run, trace.cells, cell, traceback)
            return ChapterError(f"The chapter {run.id!r} failed in {place}\n{cause}")
    return None


def _names_of(kind: type) -> set[str]:
    """A kernel reports an exception only by its name."""
    return {kind.__name__}.union(*map(_names_of, kind.__subclasses__()))


def _place(run: Run, cells: list[Any], cell: Any, traceback: list[str]) -> str:
    """The notebook, the cell as its author would count it, and the line."""
    written = [other for other in cells if other is cell or _INJECTED not in other.metadata.tags]
    number = next(count for count, other in enumerate(written, 1) if other is cell)
    lines = cell.source.strip().splitlines() or [""]
    arrow = re.search(r"^-+> *(\d+) (.*)", _COLOUR.sub("", "\n".join(traceback)), re.MULTILINE)
    if arrow and arrow[2].strip() in cell.source:
        return f"{run.notebook.path}, cell {number}, line {arrow[1]}:\n    {arrow[2].strip()}"
    return f"{run.notebook.path}, cell {number}, which begins:\n    {lines[0]}"


def _portable(run: Run, document: Any, cells: list[Any], workspace: Path, *, failed: bool) -> bytes:
    """The executed notebook without this machine's paths and times, set to run again from `notebooks/`."""
    private = {str(workspace): "<workspace>", str(PACKAGE): "reportgen", sys.prefix: "<python>"}
    for number, cell in enumerate(cells, 1):
        cell.id = f"cell-{number:02d}"
        cell.metadata.pop("papermill", None)
        cell.metadata.pop("execution", None)
        if _INJECTED in cell.metadata.tags:
            cell.source = (
                f'# Parameters\nstudy = "../inputs/study.toml"\nworkspace = None\nseries = {run.series}'
            )
        if not cell.metadata.tags:
            del cell.metadata["tags"]
        outputs = cell.get("outputs", [])
        if not failed and any(output.get("ename") == "SystemExit" for output in outputs):
            outputs[:] = [o for o in outputs if o.output_type != "error" and o.get("name") != "stderr"]
        for output in outputs:
            if output.output_type == "stream":
                for path, name in private.items():
                    output.text = output.text.replace(path, name)
                output.text = re.sub(r"\S*ipykernel_\d+[/\\]\d+\.py", "<cell>", output.text)
    metadata = dict(document.metadata)
    metadata.setdefault("kernelspec", {"name": "python3", "display_name": "Python 3", "language": "python"})
    metadata.setdefault("language_info", {"name": "python"})
    portable = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return (json.dumps(portable, indent=1, sort_keys=True, ensure_ascii=False) + "\n").encode(
        errors="replace"
    )
