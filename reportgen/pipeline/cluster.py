"""Builds on a Dask cluster. A study's inputs travel to the worker and its report back: no disk is shared."""

import atexit
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path
from typing import Any

from reportgen import locations
from reportgen.errors import InputError, ReportgenError
from reportgen.pipeline import library
from reportgen.pipeline.digests import digest_path, files_under
from reportgen.pipeline.folder import OutputFolder, is_confined
from reportgen.pipeline.inputs import STUDY_FILE
from reportgen.pipeline.kernels.pool import BuildContext, KernelPool
from reportgen.pipeline.production import Job
from reportgen.pipeline.progress import Progress
from reportgen.pipeline.request import Build, Request, failure_from_dict, failure_to_dict, job_count
from reportgen.pipeline.updating import fulfil

_CONNECT_SECONDS = 10
_MOST_IN_FLIGHT = 128  # each holds an open lock file, and macOS allows a process 256 files
_FIRST_TASK = threading.Lock()


def _pack(folder: Path) -> dict[str, bytes]:
    return {name: path.read_bytes() for name, path in files_under(folder).items()}


def _unpack(files: dict[str, bytes], folder: Path) -> None:
    for name, content in files.items():
        if not is_confined(name):
            raise ReportgenError(f"The cluster sent {name!r}, which lies outside the study's folder.")
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def _edition() -> list[str | None]:
    return [library.analysis_code(), library.rendering_key(), digest_path(locations.NOTEBOOKS)]


@cache
def _kernels_of_worker() -> KernelPool:
    kernels = KernelPool()
    atexit.register(kernels.close)
    return kernels


def build_on_worker(inputs: dict[str, bytes], order: dict[str, Any]) -> dict[str, Any]:
    """The task. It can be run again from the start, which is what Dask does when a worker is lost."""
    if order["edition"] != _edition():
        return failure_to_dict(
            ReportgenError("A worker has another version of reportgen. Install the same on all.")
        )
    with _FIRST_TASK:
        kernels = _kernels_of_worker()
    with tempfile.TemporaryDirectory(prefix="reportgen-", ignore_cleanup_errors=True) as scratch:
        study, out = Path(scratch, "study"), Path(scratch, "out")
        _unpack(inputs, study)
        request = Request(str(study / STUDY_FILE), formats=order["formats"], only=order["only"])
        try:
            answer = fulfil(
                request, out, BuildContext(kernels, jobs=order["jobs"], compilers=job_count(None))
            ).to_dict()
        except Exception as error:
            answer = failure_to_dict(error)
            answer["error"] = (
                answer["error"].replace(str(study), order["home"]).replace(str(out), order["out"])
            )
        return answer | {"files": _pack(out)}


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. Install it with: pip install "reportgen[cluster]"'
        ) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Give the one that `dask scheduler` prints."
        ) from None


def _fetch(client: Any, jobs: int, job: Job, folder: OutputFolder) -> Build:
    job.stage_inputs(folder)
    order = {
        "edition": _edition(),
        "formats": job.request.formats,
        "only": job.request.only,
        "jobs": jobs,
        "home": str(job.study.folder),
        "out": str(folder.path),
    }
    # Bound in a partial, the payload cannot be mistaken for a graph of tasks.
    future = client.submit(partial(build_on_worker, _pack(folder.staging / "inputs"), order), pure=False)
    try:
        answer = future.result()
    except Exception as error:
        raise ReportgenError(
            f"The cluster could not build this study. {type(error).__name__}: {error}"
        ) from error
    finally:
        future.release()
    files = answer.pop("files", {})
    if "error" in answer:
        for name, content in files.items():
            if name.startswith("failed/") and is_confined(name):
                folder.keep(name, content)
        raise failure_from_dict(answer)
    _unpack(files, folder.staging)
    return Build.from_dict(answer)


def build_on_cluster(
    places: dict[Path, Request], address: str, *, jobs: int | None, force: bool, progress: Progress
) -> list[Build | ReportgenError]:
    """The outcome of each request, in order. `jobs` is how many chapters of a study run at once."""
    chapters_at_once = 1 if jobs is None else job_count(jobs)
    client = _connect(address)
    if not client.nthreads():
        progress.say(f"The scheduler at {address} has no workers yet. Waiting for `dask worker {address}`.")
    context = BuildContext(KernelPool(), progress, force=force)

    def one(out: Path) -> Build | ReportgenError:
        progress.start(out.name)
        outcome: Build | ReportgenError
        try:
            outcome = fulfil(places[out], out, context, partial(_fetch, client, chapters_at_once))
        except Exception as error:
            outcome = failure_from_dict(failure_to_dict(error))
        progress.finish(out.name, "done" if isinstance(outcome, Build) else "failed")
        return outcome

    # The client closes first, which cancels the tasks that the threads wait for if the batch is interrupted.
    with ThreadPoolExecutor(min(len(places), _MOST_IN_FLIGHT), "study") as threads, client:
        return list(threads.map(one, places))
