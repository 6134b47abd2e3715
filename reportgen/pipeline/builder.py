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
    """Write the report of a study file, or of a bare data file.

    Args:
        study: the study file or the data file.
        out: the output folder. Default: `outputs/NAME`.
        formats: any of "html", "pdf", "docx" and "tex". Default: those of the study.
        only: the keys of the chapters to run, with those that they need. Default: all.
        jobs: how many chapters run at once.
        force: whether to run chapters that are already in the cache.
        column: the column of a data file.
        reading: further arguments of `read_series`, for a data file.
        scheduler: the address of a Dask cluster to build on.
        progress: receives the start and end of each step. By default nothing is printed.

    Returns:
        A `Build`, with the `folder`, its `reports`, the `results` and the examiner's `notes`.

    Raises:
        InputError: if the study or the data are wrong.
        ChapterError: if a chapter fails. The last report in the folder stays as it was.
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
