"""A student's models, entered by the recipes of the manual."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

from reportgen.analysis.forecast.design import Design
from reportgen.analysis.forecast.entries import own_entry
from reportgen.errors import InputError
from reportgen.models import fit_garch
from reportgen.pipeline.graph import find_notebooks, plan_runs
from reportgen.study.data import Variable
from reportgen.study.options.forecast import ForecastOptions

PAGE = Path(__file__).resolve().parents[3] / "docs" / "your-model.md"
RECIPES = re.findall(r"(?ms)^```python\n(.*?)^```", PAGE.read_text(encoding="utf-8"))
CHEAT = """
def cheat(history, horizon):
    future = np.resize(np.r_[chapter.modelled.whole.iloc[len(history) :], 0], horizon)
    return {"mean": 0.9 * future, "variance": future**2 + 0.01}
chapter.contender("A *cheat*", cheat)
"""
STUDY = """
arima = { max_p = 0, max_q = 0 }
garch = { families = ["garch"], max_p = 1, max_q = 1, dists = "normal" }
series = { file = "y.csv" }
sample = { holdout = 60 }
"""


def test_the_recipes_enter_the_tables_the_tests_and_the_text(tmp_path, run_notebooks, clustered_prices):
    clustered_prices().to_csv(tmp_path / "y.csv")
    (tmp_path / "study.toml").write_text(STUDY, encoding="utf-8")
    keys = ("unit_roots", "arima", "garch", "forecast")
    chapter = run_notebooks(tmp_path / "study.toml", keys, before={"forecast": "\n".join([*RECIPES, CHEAT])})[
        "forecast"
    ]
    own = {"HARCH-t", "Regression", "GARCH in mean"}
    variance, level = chapter.results["variance"], chapter.results["level"][0]["models"]
    assert all(own <= contest["models"].keys() for contest in variance)
    assert all(variance[0]["models"][name]["mcs_p_value"] is not None for name in own)
    assert own - level.keys() == {"Regression"}
    assert own <= {row[0] for row in chapter.tables["forecast-variance"]["csv"]["rows"]}
    assert own <= chapter.results["beyond_the_data"].keys() & {
        b["model"] for b in chapter.results["coverage"]
    }
    assert "HARCH-t, Regression, GARCH in mean and A *cheat*, added for this study" in chapter.text
    assert variance[0]["winner"] == "A *cheat*"
    assert r"A \*cheat\* forecasts the variance best" in chapter.record["conclusion"]["abstract"]


def test_forecasting_runs_after_a_chapter_that_enters_a_model(tmp_path):
    cell = {"cell_type": "code", "metadata": {}, "source": RECIPES[0]}
    notebook = {"cells": [cell], "metadata": {"reportgen": {"options": []}}}
    (tmp_path / "mine.ipynb").write_text(json.dumps(notebook), encoding="utf-8")
    runs = {run.id: run for run in plan_runs(find_notebooks(tmp_path), series=2, only=["forecast"])}
    assert "mine" in runs["forecast"].upstream and "mine-2" in runs["forecast-2"].upstream
    assert runs["mine"].upstream == ("unit_roots",) and runs["mine"].notebook.options == ("forecast",)


@pytest.fixture
def design(clustered_prices):
    series = Variable("Price", clustered_prices(300), "daily", 0, 290)
    return Design(series.transformed("log_return"), ForecastOptions(horizons=[2], ahead=3))


def test_a_forecaster_sees_its_own_copy_of_the_data_up_to_each_origin(design):
    calls, before = [], design.modelled.whole.copy()

    def forecaster(history, horizon):
        calls.append((history.index[-1], horizon))
        history[:] = 0
        return {"variance": np.ones(horizon)}

    own_entry("Mine", forecaster, design)
    assert calls == [*((origin, 2) for origin in design.origins), (design.targets[-1], 3)]
    assert design.modelled.whole.equals(before)


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ({"variance": [1.0]}, "variance of length 1. It needs 2 values"),
        ({"variance": [1, np.nan]}, "NaN or infinite at step 2"),
        ({"variance": [1, -1]}, "negative variance at step 2"),
        ({"variance": [0, 1]}, "zero variance at step 1"),
        ({"variance": [1, 1], "mean": [0, 0, 0]}, "mean of length 3"),
        ({"variance": ["a", "b"]}, "not a list of numbers"),
        ({"variance": [1, 1], "means": [0, 0]}, "the keys"),
        ([1, 1], "but gave list"),
    ],
)
def test_a_wrong_answer_names_the_model_the_origin_and_the_fault(design, answer, message):
    with pytest.raises(InputError, match=f'"Mine", forecasting from 10 February 2011,.*{message}'):
        own_entry("Mine", lambda history, horizon: answer, design)


def test_what_cannot_be_entered(design):
    with pytest.raises(InputError, match="built-in contender"):
        own_entry("EWMA", print, design)
    with pytest.raises(InputError, match="must be a function"):
        own_entry("Mine", [1.0], design)
    with pytest.raises(InputError, match="could include the hold-out"):
        own_entry("Mine", fit_garch(design.modelled.whole), design)
