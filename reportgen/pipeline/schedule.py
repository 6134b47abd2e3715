"""Runs a study's chapters in order of need, several at once, and takes unchanged ones from the cache."""

import re
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

from reportgen.errors import ChapterError
from reportgen.pipeline import library
from reportgen.pipeline.cache import ChapterCache, Finished
from reportgen.pipeline.digests import digest_bytes, digest_file, digest_of, files_under
from reportgen.pipeline.folder import OutputFolder
from reportgen.pipeline.graph import (
    TEXT_ENDING,
    Notebook,
    Run,
    check_keys,
    find_notebooks,
    find_texts,
    plan_runs,
)
from reportgen.pipeline.held import retried
from reportgen.pipeline.inputs import own_chapters
from reportgen.pipeline.kernels.compilation import compile_models
from reportgen.pipeline.kernels.pool import BuildContext, Kernel
from reportgen.study import Study, StudyData, Workspace
from reportgen.study.schema import Options


def plan_study(study: Study, only: Sequence[str] | None) -> tuple[list[Run], list[str]]:
    """The study's runs, and warnings about them."""
    notebooks = find_notebooks(own_chapters(study))
    find_texts(own_chapters(study), notebooks)
    order = study.report.chapters
    check_keys(order or (), notebooks, f"{study.path}: report.chapters")
    check_keys(study.chapters, [key for key in notebooks if notebooks[key].own], f"{study.path}: [chapters]")
    check_keys(only or (), notebooks, "--only")
    runs = plan_runs(
        notebooks, series=len(study.series), published=study.applies("published"), order=order, only=only
    )
    planned = {run.notebook.key for run in runs}
    warnings = [
        f"{notebook.path.name} is left out, because [report] chapters does not list {key!r}."
        for key, notebook in notebooks.items()
        if notebook.own and order is not None and key not in order and key not in planned
    ]
    return runs, warnings


def _own_texts(study: Study) -> dict[str, str]:
    folder = own_chapters(study)
    return find_texts(folder, find_notebooks(folder)) if folder and folder.is_dir() else {}


def _handed_on(record: dict[str, Any], *, tables: bool) -> dict[str, Any]:
    """A record without its words, so that rewording a chapter does not run the later ones again."""
    results = {name: value for name, value in record["results"].items() if tables or name != "tables"}
    kept = {
        name: value for name, value in record.items() if name not in ("notes", "conclusion", "hypotheses")
    }
    return kept | ({"results": {}, "skipped": True} if record["skipped"] else {"results": results})


def _may_read_tables(notebook: Notebook) -> bool:
    beside = notebook.own and any(notebook.path.parent.rglob("*.py"))
    return beside or bool(re.search(r"""["']tables["']""", notebook.code))


def fill_workspace(
    folder: Path,
    run: Run,
    study: Study,
    data: StudyData,
    done: dict[str, Finished],
    *,
    by_hand: bool = False,
    texts: Mapping[str, str] | None = None,
) -> Workspace:
    """`by_hand`: the student may be about to read an option or a table that the saved notebook does not.

    `texts` are the student's text files, where they have been read already.
    """
    tables = by_hand or _may_read_tables(run.notebook)
    texts = _own_texts(study) if texts is None else texts
    declared = None if by_hand and run.notebook.own else run.notebook.options
    return Workspace.create(
        folder,
        study,
        data,
        series=None if run.notebook.when == "several_series" else run.series,
        sections=None if declared is None else [name for name in declared if name in Options.model_fields],
        needs={
            name: _handed_on(done[name].record, tables=tables) if name in done else None
            for name in run.upstream
        },
        texts={key: texts[key] for key in ("common", run.notebook.key) if key in texts},
    )


def _longest_first(runs: Sequence[Run]) -> list[Run]:
    """The runs with the longest chain of others waiting on them first."""
    chain: dict[str, int] = {}
    for run in sorted(runs, key=lambda run: -len(run.upstream)):
        chain[run.id] = 1 + max((chain[other.id] for other in runs if run.id in other.upstream), default=0)
    return sorted(runs, key=lambda run: -chain[run.id])


def _modules(run: Run) -> list[str]:
    return [*library.imports_of(run.notebook.code), *library.model_packages(run.notebook.code)]


class Schedule:
    def __init__(self, study: Study, data: StudyData, folder: OutputFolder, context: BuildContext) -> None:
        self._study, self._data, self._folder, self._context = study, data, folder, context
        self._cache = ChapterCache(folder.private / "chapters")
        self._library = library.analysis_key()
        # A student's chapter may import or read what lies beside it.
        beside = files_under(chapters) if (chapters := own_chapters(study)) else {}
        self._texts = _own_texts(study)
        texts = [key + TEXT_ENDING for key in self._texts]
        self._beside = {
            name: digest_file(path)
            for name, path in beside.items()
            if path.suffix != ".ipynb" and name not in texts
        }
        self._kernels: set[Kernel] = set()
        self._stopped = threading.Event()
        self._started = 0

    def run(self, runs: Sequence[Run], on_finish: Callable[[Finished], object] = id) -> dict[str, Finished]:
        """Every run's outcome by id, in the order given. The first failure stops the others."""
        waiting = _longest_first(runs)
        done: dict[str, Finished] = {}
        running: dict[Future[Finished], Run] = {}
        early: dict[Run, tuple[Workspace, Future[str]]] = {}
        with ThreadPoolExecutor(self._context.jobs, "chapter") as threads:
            try:
                while waiting or running:
                    for run in [run for run in early if done.keys() >= set(run.upstream)]:
                        self._catch_up(run, *early[run], done)
                        del early[run]
                    free = len(running) < self._context.jobs
                    if free and (ready := self._next(waiting, done, [*running.values()])):
                        workspace = self._fill(self._folder.staging / ".work" / ready.id, ready, done)
                        key: Future[str] = Future()
                        if done.keys() >= set(ready.upstream):
                            key.set_result(self._key(ready, workspace))
                        else:
                            early[ready] = workspace, key
                        reusable = key.done() and not self._context.force
                        if reusable and (cached := self._cache.load(ready, key.result())):
                            self._context.progress.finish(ready.label, "cached")
                            done[ready.id] = cached
                            on_finish(cached)
                        else:
                            self._prepare(waiting)
                            running[threads.submit(self._execute, ready, key, workspace)] = ready
                        waiting.remove(ready)
                        continue
                    # The time-out lets Ctrl-C through on Windows.
                    for future in wait(running, timeout=0.5, return_when=FIRST_COMPLETED).done:
                        done[running.pop(future).id] = finished = future.result()
                        on_finish(finished)
            finally:
                self._stopped.set()
                for _, key in early.values():
                    key.cancel()
                for kernel in self._kernels.copy():
                    kernel.kill()
        return {run.id: done[run.id] for run in runs}

    def last_notebooks(self, runs: Sequence[Run]) -> list[Path]:
        """What the last build stored of these runs, which may prove out of date."""
        return [path for run in runs if (path := self._cache.last_notebook(run))]

    def _next(self, waiting: Sequence[Run], done: dict[str, Finished], running: Sequence[Run]) -> Run | None:
        """A run that has all it needs. Failing that, one that lacks only optional needs that are under way.

        That one waits in its kernel when it asks for them. It must be certain to run, and be one of ours,
        since a student's may read a file that an earlier chapter writes.
        """
        if ready := next((run for run in waiting if done.keys() >= set(run.upstream)), None):
            return ready
        for run in waiting:
            awaited = {other.id for other in running if other.notebook.key not in run.notebook.needs}
            certain = self._context.force or not self._cache.last_notebook(run)
            if certain and not run.notebook.own and done.keys() | awaited >= set(run.upstream):
                return run
        return None

    def _fill(self, folder: Path, run: Run, done: dict[str, Finished]) -> Workspace:
        return fill_workspace(folder, run, self._study, self._data, done, texts=self._texts)

    def _catch_up(self, run: Run, workspace: Workspace, key: Future[str], done: dict[str, Finished]) -> None:
        """Gives a run that started early the workspace, and so the key, that it would have had by waiting."""
        whole = self._fill(workspace.folder / "partial", run, done)
        digest = self._key(run, whole)
        retried(whole.folder.rename, workspace.sequel)
        key.set_result(digest)

    def _key(self, run: Run, workspace: Workspace) -> str:
        notebook = run.notebook
        parts = [workspace.fingerprint(), digest_bytes(notebook.content), run.series, self._library]
        if notebook.own:
            parts += [self._beside, "reportgen.render" in notebook.code and library.rendering_key()]
        return digest_of(parts)

    def _prepare(self, runs: Sequence[Run]) -> None:
        """Called for each chapter that proves not to be cached."""
        self._started += 1
        context = self._context
        if self._started == 1:
            context.kernels.warm()
            packages = {package for run in runs for package in library.model_packages(run.notebook.code)}
            jobs = context.compilers or context.jobs
            compile_models(sorted(packages), jobs=jobs, progress=context.progress)
        elif self._started == 2:  # not sooner, since after a rewording no other chapter runs
            context.kernels.preload(
                [module for run in runs for module in _modules(run)],
                if_reused=library.deferred_imports("\n".join(run.notebook.code for run in runs)),
            )

    def _execute(self, run: Run, key: Future[str], workspace: Workspace) -> Finished:
        context = self._context
        context.progress.start(run.label)
        # A student's notebook works beside itself, as it does in JupyterLab.
        cwd = run.notebook.path.parent if run.notebook.own else workspace.folder
        kernel = context.kernels.start(cwd, modules=_modules(run), workers=context.jobs)
        self._kernels.add(kernel)
        try:
            from reportgen.pipeline.execution import execute

            if self._stopped.is_set():
                kernel.kill()
            began = time.perf_counter()
            limit = self._study.report.chapter_timeout
            outcome = execute(run, kernel, workspace.folder, timeout=limit, timed_from=key)
        finally:
            self._kernels.discard(kernel)
            kernel.close()
        if outcome.error is None:
            record, seconds = workspace.read_record(), time.perf_counter() - began
            context.progress.finish(run.label, "skipped" if record["skipped"] else "done")
            return self._cache.store(run, key.result(), outcome.notebook, record, seconds)
        context.progress.finish(run.label, "stopped" if self._stopped.is_set() else "failed")
        if isinstance(outcome.error, ChapterError) and not self._stopped.is_set():
            kept = self._folder.keep(f"failed/{run.file_stem}.ipynb", outcome.notebook)
            raise ChapterError(f"{outcome.error}\nThe partly run notebook is {kept}")
        raise outcome.error
