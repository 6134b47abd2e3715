"""A notebook's link to its study: data and options come in, prose, tables, figures and results go out."""

import copy
import math
import os
import subprocess
import sys
from collections.abc import Iterator, Mapping
from dataclasses import asdict, is_dataclass
from datetime import date
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NoReturn, Self

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from reportgen.analysis.forecast import entries
from reportgen.analysis.forecast.design import Design
from reportgen.chapter import display, figures, preview
from reportgen.chapter.notes import Note
from reportgen.chapter.tables import Table, bundle
from reportgen.errors import InputError, ReportgenError
from reportgen.locations import examples
from reportgen.passages import passages, use_own
from reportgen.spelling import suggestion
from reportgen.study.data import Variable
from reportgen.study.regressors import lagged
from reportgen.study.workspace import Workspace, empty_record, put, run_id

OUTCOMES = ("supported", "not_supported", "inconclusive")


class Chapter:
    """One run of one chapter."""

    def __init__(self, key: str, workspace: Workspace, series: int = 1) -> None:
        self.key = key
        use_own(workspace.texts())
        self.text = passages(key)
        """The passages of the chapter's text file."""
        self.options = workspace.options()
        self.seed = self.options.seed
        self.workers = int(os.environ.get("REPORTGEN_WORKERS") or os.cpu_count() or 1)
        self.datasets = workspace.datasets()
        """The chapter's own dataset, or every one for a chapter that compares several series."""
        self.series = self.datasets[0].series
        self.drivers = self.datasets[0].drivers
        self.realized = self.datasets[0].realized
        self._number = series
        self._workspace = workspace
        self._upstream = workspace.needs()
        self._record = empty_record()
        workspace.write_record(self._record)

    @classmethod
    def open(cls, key: str, *, study: str = "oil", workspace: str | None = None, series: int = 1) -> Self:
        """The chapter `key` of a study file or a bundled example.

        A build passes the `workspace` that it filled. Without one, as in JupyterLab, the chapters that this
        one needs are first brought up to date.
        """
        figures.use_style()
        preview.start_numbering()
        display.show_plain_objects_as_reported()
        if not workspace:
            display.spell_out_markdown_cells()
        return cls(key, Workspace(Path(workspace) if workspace else _prepare(study, key, series)), series)

    def for_series(self, number: int) -> Self:
        """Where a chapter compares several series: the chapter as the `number`th (from 1) sees it."""
        view = copy.copy(self)
        for cached in ("modelled", "modelled_drivers"):
            view.__dict__.pop(cached, None)
        dataset, view._number = self.datasets[number - 1], number
        view.series, view.drivers, view.realized = dataset.series, dataset.drivers, dataset.realized
        return view

    def each_series(self) -> list[Self]:
        """`for_series` of every series. A notebook that calls this runs once for the whole study."""
        return [self.for_series(number) for number in range(1, len(self.datasets) + 1)]

    def settings(self, **defaults: Any) -> SimpleNamespace:
        """The options of a student's chapter: `defaults`, under what the study's `[chapters.KEY]` sets."""
        given = self.options.chapters.get(self.key, {})
        for name, value in given.items():
            place = f"[chapters.{self.key}]"
            if name not in defaults:
                raise InputError(f"{place} has no key {name!r}. {suggestion(name, defaults)}")
            default = defaults[name]
            kinds = {float: (int, float), tuple: (list,)}.get(type(default), (type(default),))
            if isinstance(default, int | float | str | list | tuple) and type(value) not in kinds:
                raise InputError(f"{place} {name} must be of the same kind as {default!r}, not {value!r}.")
        return SimpleNamespace(**defaults | given)

    def needs(self, key: str, *, series: int | None = None) -> dict[str, Any] | None:
        """The results of an earlier chapter, or None if it was skipped or is not among this one's needs."""
        record = self._earlier(run_id(key, series or self._number))
        return None if record is None or record["skipped"] else record["results"]

    def _earlier(self, run: str) -> dict[str, Any] | None:
        """The record of a run upstream. If the chapter was started before that run ended, this waits."""
        if run in self._upstream and self._upstream[run] is None:
            self._upstream.update(self._workspace.awaited_needs())
        return self._upstream.get(run)

    def requires(self, key: str, *, series: int | None = None) -> dict[str, Any]:
        """The results of an earlier chapter that this one cannot do without."""
        results = self.needs(key, series=series)
        if results is None:
            raise ReportgenError(
                f'this chapter uses the results of "{key}", which was skipped or is not listed under '
                f"reportgen.needs in the notebook's metadata"
            )
        return results

    @cached_property
    def modelled(self) -> Variable:
        """The series under the transform that the unit-root chapter settled."""
        settled = self.requires("unit_roots")
        return self.series.transformed(settled.get("modelled_transform", settled["transform"]))

    @cached_property
    def modelled_drivers(self) -> tuple[Variable, ...]:
        settled = self.requires("unit_roots")["drivers"]
        return tuple(driver.transformed(settled[driver.name]["transform"]) for driver in self.drivers)

    def regressors(self, role: str) -> pd.DataFrame | None:
        """The drivers of the "mean" or "variance" equation, or None if there are none.

        There is a row for each date of `modelled.whole`, holding what was published by the date before, and
        NaN where a driver has no such value.
        """
        columns = {d.name: lagged(d, self.modelled) for d in self.modelled_drivers if d.role == role}
        return pd.DataFrame(columns) if columns else None

    def say(self, *paragraphs: str | None) -> None:
        """Prints Markdown paragraphs, passing over any that is empty."""
        if text := "\n\n".join(filter(None, paragraphs)):
            display.show({"text/markdown": text})

    def table(self, name: str, table: Table | pd.DataFrame | None) -> None:
        """Prints a table that `@tbl:name` refers to, and records its numbers."""
        if table is None:
            return
        payload = (table if isinstance(table, Table) else Table(table)).payload(name)
        self._save(("results", "tables", name), payload["csv"])
        display.show(bundle(payload))

    def figure(
        self, name: str, figure: Figure, *, caption: str, note: str | None = None, appendix: bool = False
    ) -> None:
        """Prints a figure that `@fig:name` refers to."""
        display.show(display.figure_bundle(figure, name=name, caption=caption, note=note, appendix=appendix))
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            pyplot.close(figure)  # or the inline backend would show it again

    def note(self, *notes: Note | None) -> None:
        """Prints and records the examiner's notes that were raised."""
        for note in filter(None, notes):
            others = [old for old in self._record["notes"] if old != asdict(note)]  # a cell may run twice
            self._save(("notes",), [*others, asdict(note)])
            display.show(display.note_bundle(note))

    def record(self, **results: Any) -> None:
        """Adds results to results.json, where later chapters find them. NaN and infinity become null."""
        for name, value in as_json(results).items():
            self._save(("results", name), value)

    def conclude(
        self,
        *,
        question: str,
        answer: str,
        abstract: str,
        headline: Mapping[str, str] | None = None,
        objective: str = "",
        recommendation: str = "",
    ) -> None:
        """Gives the introduction its question, the conclusions their answer and the abstract its line."""
        words = {"question": question, "answer": answer, "abstract": abstract}
        words |= {"objective": objective, "recommendation": recommendation}
        self._save(("conclusion",), as_json({**words, "headline": headline or {}}))

    def hypothesis(self, key: str, outcome: str, *, statement: str, test: str, evidence: str) -> None:
        """States a hypothesis in the introduction, and its outcome in the conclusions."""
        if outcome not in OUTCOMES:
            raise ValueError(f"a hypothesis' outcome is one of {', '.join(OUTCOMES)}, not {outcome!r}")
        found = {"outcome": outcome, "statement": statement, "test": test, "evidence": evidence}
        self._save(("hypotheses", key), found)

    def contender(
        self, name: str, forecaster: entries.Forecaster | Any, *, role: entries.Role = "own"
    ) -> None:
        """Enters a model in the forecast contest, as docs/your-model.md describes.

        `forecaster(history, horizon)` returns {"variance": [...]}, and perhaps a "mean". It is called here,
        at each origin, with the modelled series up to that origin only. A fit by `fit_garch` will also do.
        """
        entry = entries.own_entry(name, forecaster, Design(self.modelled, self.options.forecast), role)
        self._enter(f"own {entry.name}", [entry])

    def enter(self, role: entries.Role, *fits: Any) -> None:
        """Enters the chapter's own fits in the forecast contest, passing over any that is None."""
        self._enter(role, [entries.fit_entry(role, fit, self.modelled) for fit in fits if fit is not None])

    def entered(self) -> Iterator[tuple[str, dict[str, Any] | None, list[entries.Entry]]]:
        """For this series, the key, results and contenders of each earlier chapter, and then of this one."""
        earlier: list[tuple[str, Any]] = [(run, self._earlier(run)) for run in list(self._upstream)]
        for run, record in (*earlier, (self.key, self._record)):
            key, places = run.partition("-")[0], record.get("contenders", {}).get(str(self._number), {})
            if not record["skipped"]:
                results = self.needs(key) if run == run_id(key, self._number) else None
                yield key, results, [entries.Entry(**each) for place in places.values() for each in place]

    def _enter(self, place: str, entered: list[entries.Entry]) -> None:
        """A cell that is run again replaces what it entered before."""
        self._save(("contenders", str(self._number), place), as_json([vars(entry) for entry in entered]))

    def skip(self, reason: str) -> NoReturn:
        """Ends a chapter that does not apply. The report prints only `reason`."""
        self._save(("skipped",), reason)
        self._save(("results",), {"skipped": reason})
        self.say(reason)
        raise SystemExit(0)

    def _save(self, place: tuple[str, ...], value: Any) -> None:
        self._workspace.amend_record(place, value)
        put(self._record, place, value)


def _prepare(study: str, key: str, series: int) -> Path:
    # Another process, because the pipeline starts kernels and may not be imported by one.
    path = examples().get(study, study)
    command = [sys.executable, "-m", "reportgen", "workspace", str(path), key, "--series", str(series)]
    environment = {**os.environ, "PYTHONUTF8": "1"}
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=environment, check=False)
    if done.returncode:
        raise ReportgenError(done.stderr.strip() or done.stdout.strip())
    return Path(done.stdout.splitlines()[-1])


def as_json(value: Any) -> Any:
    """`value` in the types that JSON has."""
    if isinstance(value, np.ndarray) and value.dtype.kind == "f" and np.isfinite(value).all():
        return value.tolist()
    if is_dataclass(value) and not isinstance(value, type):
        value = asdict(value)
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("index")
    if isinstance(value, Mapping | pd.Series):
        return {str(as_json(key)): as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray | pd.Index):
        return [as_json(item) for item in value]
    if isinstance(value, date):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    raise TypeError(f"a result must be made of numbers, text, lists and dicts, not {type(value).__name__}")
