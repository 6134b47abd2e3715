import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from reportgen import locations, render
from reportgen.pipeline.builder import fulfil
from reportgen.pipeline.kernels.pool import KernelPool, Means
from reportgen.pipeline.request import Request

OPENING = (
    "from reportgen.chapter import Chapter, Note\n"
    'chapter = Chapter.open("{key}", study=study, workspace=workspace, series=series)'
)


def write_notebook(path, *cells, bare=False, **declared):
    """A notebook of code cells. Unless it is bare, it opens a Chapter, and its first own cell is cell 4."""

    def code(source, **metadata):
        return {
            "cell_type": "code",
            "source": source,
            "metadata": metadata,
            "outputs": [],
            "execution_count": None,
        }

    key = declared.get("key") or path.stem.lstrip("0123456789_")
    listed = [{"cell_type": "markdown", "source": f"# {key.title()}\n\nThe method.", "metadata": {}}]
    if not bare:
        parameters = code('study = "oil"\nworkspace = None\nseries = 1', tags=["parameters"])
        listed += [parameters, code(OPENING.format(key=key))]
    listed += map(code, cells)
    document = {
        "cells": [cell | {"id": f"c{number}"} for number, cell in enumerate(listed)],
        "metadata": {"reportgen": declared} if declared else {},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(document), encoding="utf-8")
    return path


def write_prices(path, seed=0):
    steps = np.random.default_rng(seed).normal(0, 0.02, (120, 2))
    dates = pd.date_range("2001-01-01", periods=120, freq="MS", name="date")
    path.parent.mkdir(parents=True, exist_ok=True)
    pd.DataFrame(100 * np.exp(steps.cumsum(0)), dates, ["cocoa", "tea"]).round(3).to_csv(path)
    return path


class Project:
    """A student's folder, with a study of one small file."""

    def __init__(self, folder, kernels):
        self.folder, self.kernels = folder, kernels
        self.study, self.out = folder / "study.toml", folder.parent / f"{folder.name} out"
        self.data = write_prices(folder / "prices.csv")
        self.describe()

    def describe(self, top="", rest="", file="prices.csv"):
        text = f'# my study\n{top}\n[series]\nfile = {json.dumps(file)}\ncolumn = "cocoa"\n{rest}\n'
        self.study.write_text(text, encoding="utf-8")

    def chapter(self, name, *cells, **declared):
        return write_notebook(self.folder / "chapters" / f"{name}.ipynb", *cells, **declared)

    def alone(self, *cells, rest=""):
        """Make one chapter the whole report, for builds in processes that see the real notebooks."""
        self.describe(rest=f'[report]\nformats = ["html"]\nchapters = ["mine"]\n{rest}')
        return self.chapter("mine", *cells)

    def build(self, *, only=None, formats=None, out=None, **means):
        request = Request.of(self.study, only=only, formats=formats)
        return fulfil(request, out or self.out, Means(self.kernels, **means))

    def published(self, folder=None):
        folder = folder or self.out
        files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}
        return {name: path.read_bytes() for name, path in files.items() if not name.startswith(".reportgen")}


@pytest.fixture(scope="session")
def kernels():
    with KernelPool() as pool:
        yield pool


@pytest.fixture
def notebook():
    return write_notebook


@pytest.fixture
def prices():
    return write_prices


@pytest.fixture
def project(tmp_path, kernels):
    return Project(tmp_path / "thèse de Zoë", kernels)


@pytest.fixture
def bundled(tmp_path, monkeypatch):
    """Two small chapters in place of the real ones: `spread` needs `level`."""
    folder = tmp_path / "bundled"
    write_notebook(
        folder / "01_level.ipynb",
        "chapter.record(mean=chapter.series.level.mean())",
        "chapter.table('level-summary', chapter.series.level.describe().to_frame())",
        key="level",
        options=[],
    )
    write_notebook(
        folder / "02_spread.ipynb",
        "import numpy as np\n"
        "spread = (chapter.series.level - chapter.needs('level')['mean']).abs().mean()\n"
        "chapter.record(spread=spread, draw=np.random.default_rng(chapter.seed).normal())",
        key="spread",
        needs=["level"],
        options=["garch"],
    )
    monkeypatch.setattr(locations, "NOTEBOOKS", folder)
    return folder


@pytest.fixture
def plain_report(monkeypatch):
    """A typesetter that takes no time, for tests of everything else."""

    def render_report(
        study, data, chapters, folder: Path, formats, *, provenance, meanwhile=lambda: None, memory=None
    ):
        meanwhile()
        for name in formats:
            lines = [study.title, *(chapter.run_id for chapter in chapters)]
            (folder / f"report.{name}").write_text("\n".join(lines), encoding="utf-8")
        (folder / "tables").mkdir()
        for chapter in chapters:
            for name, table in chapter.record["results"].get("tables", {}).items():
                pd.DataFrame(table["rows"], columns=table["header"]).to_csv(folder / "tables" / f"{name}.csv")
        return []

    monkeypatch.setattr(render, "render_report", render_report)
    monkeypatch.setattr(render, "preload", lambda: None)
    monkeypatch.setattr(render, "prepare", lambda notebook, memory: None)
