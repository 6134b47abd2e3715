"""Bring one output folder up to date with a request, on this machine or through a cluster.

This module imports neither pandas nor Jupyter, so a build that has nothing to do says so at once.
"""

import errno
import re
import time
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING

from reportgen import locations
from reportgen.errors import ReportgenError
from reportgen.pipeline import library
from reportgen.pipeline.digests import digest_file, digest_of, digest_path
from reportgen.pipeline.folder import OutputFolder, read_json, write_json
from reportgen.pipeline.held import is_held, retried
from reportgen.pipeline.kernels.pool import BuildContext
from reportgen.pipeline.request import Build, Request

if TYPE_CHECKING:
    from reportgen.pipeline.production import Job

# No hash covers a font or an image that is missing, so a report that lacked one is typeset again.
_MENDABLE_UNSEEN = re.compile(r"\bfont|is left out:")


def fulfil(
    request: Request,
    out: Path,
    means: BuildContext,
    elsewhere: Callable[["Job", OutputFolder], Build] | None = None,
) -> Build:
    """Bring `out` up to date. `elsewhere` fills the staging folder in place of this machine's kernels."""
    began = time.perf_counter()
    folder = OutputFolder(out.absolute())
    try:
        result = _fulfil(request, folder, means, elsewhere)
    except OSError as error:
        place = f" ({error.filename2 or error.filename})" if error.filename else ""
        raise ReportgenError(
            f"The build of {folder.path} stopped: {error.strerror or error}{place}. Any earlier report there "
            f"is whole. {_cure(error)}"
        ) from error
    return replace(result, folder=folder.path, seconds=time.perf_counter() - began)


def _cure(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "Free some space, and build again."
    if is_held(error):
        return (
            "Close the file if a program has it open, or choose another folder with --out, and build again."
        )
    if error.errno == errno.ENAMETOOLONG or getattr(error, "winerror", None) == 206:
        return "Choose a folder with a shorter path, with --out."
    return "`reportgen doctor` checks this computer."


def _fulfil(
    request: Request,
    folder: OutputFolder,
    context: BuildContext,
    elsewhere: Callable[["Job", OutputFolder], Build] | None,
) -> Build:
    state = folder.private / "state.json"
    key = digest_of(
        [asdict(request), library.analysis_key(), library.rendering_key(), digest_path(locations.NOTEBOOKS)]
    )

    def check() -> "Job":
        if elsewhere is None:
            context.kernels.warm()  # first, so that its imports run beside ours
        from reportgen.pipeline.production import Job

        job = Job.checked(request)
        if elsewhere is None:
            from reportgen.render import pandoc

            pandoc.program()  # so that a pandoc that cannot run is reported before any chapter, not after all
        return job

    # Wrong input must not leave a new folder behind, so the folder is claimed first only if it is there.
    job = None if folder.private.is_dir() else check()
    with folder.claimed(context.progress):
        if not context.force and (unchanged := _unchanged(state, key, folder.path)):
            return unchanged
        job = job or check()
        retried(state.unlink, missing_ok=True)
        from reportgen.pipeline.production import produce

        result = elsewhere(job, folder) if elsewhere else produce(job, folder, context)
        files, warnings = folder.publish()
        if not any(map(_MENDABLE_UNSEEN.search, result.warnings)):
            write_json(state, {"key": key, "sources": job.sources, "files": files, "build": result.to_dict()})
    return replace(result, warnings=[*result.warnings, *warnings])


def _unchanged(state: Path, key: str, out: Path) -> Build | None:
    """The last build, if nothing that it read or wrote has changed since."""
    last = read_json(state)
    if (
        last.get("key") != key
        or any(digest_path(Path(path)) != digest for path, digest in last["sources"].items())
        or any(digest_file(out / name) != digest for name, digest in last["files"].items())
    ):
        return None
    result = Build.from_dict(last["build"])
    return replace(result, ran=[], cached=[*result.cached, *result.ran])
