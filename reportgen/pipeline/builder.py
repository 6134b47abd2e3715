"""One build, from the arguments of `build` to the published folder."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reportgen.errors import ReportgenError
from reportgen.pipeline.kernels.pool import BuildContext, KernelPool
from reportgen.pipeline.progress import Progress
from reportgen.pipeline.request import Build, Names, PathLike, Request, job_count
from reportgen.pipeline.updating import fulfil

OUTPUTS = Path("outputs")


def build(
    study: PathLike,
    out: PathLike | None = None,
    *,
    formats: Names = None,
    only: Names = None,
    jobs: int | None = None,
    force: bool = False,
    column: str | None = None,
    reading: Mapping[str, Any] | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Build:
    """Write the report of a study file, or of a bare data file, into `out` (default: `outputs/<name>`).

    `formats` are of html, pdf, docx and tex. `only` keeps to some chapters and those that they need. `jobs`
    is how many chapters run at once, `force` ignores the cache, and `column` picks a data file's column.
    `reading` holds further options of `read_series` for it. `scheduler` is the address of a Dask cluster.
    Raises `InputError` if the input is wrong and `ChapterError` if a chapter fails; the last report stays.
    """
    request = Request.of(study, column=column, formats=formats, only=only, reading=reading)
    folder = OUTPUTS / request.name if out is None else Path(out)
    progress = progress or Progress()
    if scheduler:
        from reportgen.pipeline.cluster import build_on_cluster

        (outcome,) = build_on_cluster({folder: request}, scheduler, jobs=jobs, force=force, progress=progress)
        if isinstance(outcome, ReportgenError):
            raise outcome
        return outcome
    with KernelPool() as kernels:
        return fulfil(request, folder, BuildContext(kernels, progress, job_count(jobs), force))
