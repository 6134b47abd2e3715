"""A student's own chapters: copying one of ours, starting a new one, and running either in JupyterLab."""

import json
import re
from pathlib import Path
from typing import Any

from reportgen import locations
from reportgen.errors import InputError
from reportgen.pipeline.digests import digest_of
from reportgen.pipeline.folder import OutputFolder
from reportgen.pipeline.graph import (
    TEXT_ENDING,
    cell_text,
    check_keys,
    find_notebooks,
    is_valid_key,
    run_id,
    suggestion,
)
from reportgen.pipeline.kernels.pool import BuildContext, KernelPool
from reportgen.pipeline.progress import Progress
from reportgen.pipeline.request import Request, is_study_file, job_count

_HOW_TO_EDIT = """\
<!-- A passage runs from {% macro name(...) %} to {% endmacro %}, and replaces the one of ours with its name.
Change the words, which are Markdown. Delete a passage to have ours again.

{{ ... }} prints a value, and {% if ... %} chooses a wording. The comment above it says what it can use.
A line break is a space; a blank line starts a paragraph. Keep the [headings] that start a line.
Every passage can call number, fixed, integer, percent, p_text, evidence, count, listing, capital, name_of and
subject, and the passages of common.md.j2. -->

"""
_NEW_CELLS = (
    (
        "markdown",
        "# {title}\n\nWrite the method here. A Markdown cell is printed in the report as it stands.",
    ),
    ("code", 'study = "oil"\nworkspace = None\nseries = 1'),
    (
        "code",
        "from reportgen.chapter import Chapter\n\n"
        'chapter = Chapter.open("{key}", study=study, workspace=workspace, series=series)',
    ),
    (
        "code",
        "# A DataFrame or a figure at the end of a cell is printed too.\nchapter.series.sample.describe()",
    ),
)


def _new_notebook(key: str) -> dict[str, Any]:
    title = key.replace("_", " ").capitalize()
    cells: list[dict[str, Any]] = []
    for number, (kind, text) in enumerate(_NEW_CELLS, 1):
        cell = {
            "cell_type": kind,
            "id": f"cell-{number}",
            "metadata": {},
            "source": text.format(title=title, key=key),
        }
        cells.append(cell | ({"execution_count": None, "outputs": []} if kind == "code" else {}))
    cells[1]["metadata"]["tags"] = ["parameters"]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    metadata = {"kernelspec": kernel, "reportgen": {"key": key, "needs": []}}
    return {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}


def _write(target: Path, text: str) -> Path:
    try:
        target.parent.mkdir(exist_ok=True)
        with target.open("x", encoding="utf-8", newline="\n") as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}.") from None
    return target


def adapt(study_file: Path, key: str, *, new: bool = False, text_only: bool = False) -> Path:
    """Copy a chapter's notebook and text to `chapters/` beside the study, and return the first file written.

    A file that the student has already is left as it is. `new` starts an empty chapter.
    """
    if not is_study_file(study_file):
        raise InputError(f"{study_file} is not a study file (.toml). Make one with `reportgen new`.")
    folder = Request.of(study_file).study().folder / "chapters"
    notebooks = find_notebooks(folder)
    ours, text = locations.TEMPLATES / "chapters" / (key + TEXT_ENDING), folder / (key + TEXT_ENDING)
    lacks_text = ours.is_file() and not text.exists() and not new
    adapted = key in notebooks and notebooks[key].own
    if adapted or (ours.is_file() and not new and (text_only or key not in notebooks)):
        if not lacks_text:
            had = notebooks[key].path if adapted and not text_only else text
            raise InputError(f"{had} is already your copy of {key!r}. Delete it to start again.")
        return _write(text, _HOW_TO_EDIT + ours.read_text(encoding="utf-8"))
    if new and (key in notebooks or not is_valid_key(key)):
        raise InputError(
            f"A new chapter needs an unused key of small letters, digits and underscores, not {key!r}."
        )
    if not new and key not in notebooks:
        raise InputError(
            f"There is no chapter {key!r}. {suggestion(key, notebooks)} Add --new to start your own."
        )
    document = _new_notebook(key) if new else json.loads(notebooks[key].content)
    setting = f"study = {json.dumps(f'../{study_file.name}', ensure_ascii=False)}"
    for cell in document["cells"]:
        if "parameters" in cell["metadata"].get("tags", ()):
            code = re.sub(r"(?m)^study *=.*", lambda _: setting, cell_text(cell))
            cell["source"] = code.splitlines(keepends=True)
    target = folder / (f"{key}.ipynb" if new else notebooks[key].path.name)
    _write(target, json.dumps(document, indent=1, ensure_ascii=False) + "\n")
    if lacks_text:
        _write(text, _HOW_TO_EDIT + ours.read_text(encoding="utf-8"))
    return target


def open_workspace(study_file: Path, key: str, *, series: int, progress: Progress) -> Path:
    """A filled workspace for running a chapter by hand, once the chapters that it needs are up to date.

    The work is kept in the user's cache, so that trying things out never touches a report.
    """
    from reportgen.pipeline.inputs import own_chapters
    from reportgen.pipeline.schedule import Schedule, fill_workspace, plan_study
    from reportgen.study import load_data

    request = Request.of(study_file)
    study = request.study()
    check_keys([key], find_notebooks(own_chapters(study)), str(study_file))
    runs = {run.id: run for run in plan_study(study, [key])[0]}
    if not (run := runs.get(run_id(key, series))):
        raise InputError(f"The chapter {key!r} of {study_file} has no series number {series}.")
    data = load_data(study)
    folder = OutputFolder(
        locations.user_cache().absolute() / "workspaces" / digest_of(str(study_file.resolve()))[:16]
    )
    with KernelPool() as kernels, folder.claimed(progress):
        schedule = Schedule(study, data, folder, BuildContext(kernels, progress, job_count(None)))
        done = schedule.run([runs[name] for name in run.upstream])
        return fill_workspace(folder.path / run.id, run, study, data, done, by_hand=True).folder
