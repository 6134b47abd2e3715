import json
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pytest

from reportgen import markup
from reportgen.chapter import display
from reportgen.chapter.context import Chapter
from reportgen.study import Workspace, load_data, load_study
from reportgen.study.workspace import run_id

NOTEBOOKS = Path(__file__).resolve().parents[2] / "notebooks"


@dataclass
class Executed:
    """What one run of a notebook recorded and showed."""

    record: dict
    outputs: list

    @property
    def results(self):
        return self.record["results"]

    @property
    def rules(self):
        return {note["rule"] for note in self.record["notes"]}

    @property
    def text(self):
        return markup.unescape("\n\n".join(each.get("text/markdown", "") for each in self.outputs))

    @property
    def tables(self):
        return {
            each[markup.TABLE]["name"]: each[markup.TABLE] for each in self.outputs if markup.TABLE in each
        }

    @property
    def figures(self):
        return [each[markup.FIGURE]["name"] for each in self.outputs if markup.FIGURE in each]


@pytest.fixture(scope="session")
def run_notebooks(tmp_path_factory):
    """Runs the code cells of the real notebooks in this process, which costs no kernels and draws no SVG.

    The chapters named in `skipped` are taken to have skipped themselves. `before` has code, by key, to run
    once that chapter is open.
    """

    def run(path, keys=("unit_roots", "arima", "garch", "midas", "forecast"), *, skipped=(), before=None):
        study = load_study(path)
        data, done = load_data(study), {}
        for file in sorted(NOTEBOOKS.glob("*.ipynb")):
            notebook = json.loads(file.read_text(encoding="utf-8"))
            key, together = (notebook["metadata"]["reportgen"][name] for name in ("key", "when"))
            for number in ([None] if together else range(1, len(study.series) + 1)) if key in keys else ():
                needs = {name: each.record for name, each in done.items()}
                sections = notebook["metadata"]["reportgen"]["options"]
                workspace = Workspace.create(
                    tmp_path_factory.mktemp(key), study, data, series=number, sections=sections, needs=needs
                )
                outputs = _execute(
                    notebook, key, workspace, number or 1, key in skipped, (before or {}).get(key, "")
                )
                done[run_id(key, number or 1)] = Executed(workspace.read_record(), outputs)
        return done

    return run


def _execute(notebook, key, workspace, number, skip, extra):
    outputs, names = [], {"study": None, "workspace": str(workspace.folder), "series": number}
    with (
        mock.patch.object(display, "show", outputs.append),
        mock.patch.object(display, "to_svg", lambda figure: ""),
        suppress(SystemExit),
    ):
        if skip:
            Chapter(key, workspace, number).skip("Left out.")
        for cell in notebook["cells"]:
            if cell["cell_type"] == "code" and "parameters" not in cell["metadata"].get("tags", ()):
                code = "".join(cell["source"])
                exec(
                    re.sub(r"(?m)^chapter = Chapter.open.*", lambda line: f"{line[0]}\n{extra}", code), names
                )
    return outputs


@pytest.fixture(scope="session")
def clustered_prices():
    """Makes prices whose returns follow a GJR process."""

    def make(n=700, *, freq="B", seed=1, start="2010-01-01"):
        h, returns = 1.0, np.empty(n)
        for t, z in enumerate(np.random.default_rng(seed).normal(size=n)):
            returns[t] = np.sqrt(h) * z
            h = 0.05 + (0.1 + 0.12 * (z < 0)) * returns[t] ** 2 + 0.8 * h
        dates = pd.date_range(start, periods=n, freq=freq, name="date")
        return pd.Series(50 * np.exp(returns.cumsum() / 100), dates, name="price")

    return make
