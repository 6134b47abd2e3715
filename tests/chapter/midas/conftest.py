"""Runs the code of the real notebook in this process, on variables that a test makes."""

import json
from contextlib import suppress
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from reportgen.chapter.context import Chapter, as_json
from reportgen.locations import NOTEBOOKS
from reportgen.models.midas import Driver, simulate_garch_midas
from reportgen.passages import passages
from reportgen.study.data import Variable
from reportgen.study.options.midas import MidasOptions

DAYS = pd.bdate_range("2003-01-01", "2010-12-31")
MONTHS = pd.date_range("1998-01-01", "2010-12-01", freq="MS")
SPEC = {
    "family": "garch",
    "p": 1,
    "o": 0,
    "q": 1,
    "arma": [0, 0],
    "seasonal": [0, 0, 0],
    "dist": "normal",
    "in_mean": None,
}


class Recorder:
    """Takes the place of `Chapter`, and keeps what a report would print."""

    seed, text = 1, passages("midas")

    def __init__(self, series, drivers, garch, options):
        self.modelled, self.modelled_drivers, self.garch = series, drivers, garch
        self.hypotheses = {}
        self.options = SimpleNamespace(midas=options)
        self.said, self.notes, self.tables, self.figures, self.skipped = "", {}, {}, {}, None

    def needs(self, key):
        return self.garch

    def say(self, *paragraphs):
        self.said += "\n\n".join(filter(None, paragraphs)) + "\n\n"

    def table(self, name, table):
        if table is not None:
            self.tables[name] = table.payload(name)

    def figure(self, name, figure, **words):
        self.figures[name] = figure

    def note(self, *notes):
        self.notes |= {note.rule: note for note in notes if note}

    def record(self, **results):
        self.results = json.loads(json.dumps(as_json(results)))

    def conclude(self, **conclusion):
        self.conclusion = conclusion

    def enter(self, role, *fits):
        self.entered = fits

    def hypothesis(self, key, outcome, **words):
        self.hypotheses[key] = outcome

    def skip(self, reason):
        self.skipped = reason
        raise SystemExit(0)


def variable(values, name="Price", frequency="daily", *, held_out=0, **more):
    return Variable(name, values, frequency, 0, len(values) - held_out, **more)


def driver(values, name, frequency="monthly", **more):
    return variable(values, name, frequency, role="midas", **more)


def monthly(seed, index=MONTHS):
    return pd.Series(
        lfilter([0.6], [1, -0.8], np.random.default_rng([seed, 1]).standard_normal(len(index))), index
    )


def returns(x, theta, seed=1, **changed):
    params = {"mu": 0, "alpha1": 0.07, "beta1": 0.8, "m": 0, "theta": theta, "w2": 4} | changed
    return simulate_garch_midas(DAYS, [Driver(x, lags=12)], params, seed=seed)


def run(series, *drivers, spec=None, params=None, garch=True, clustering=True, **options):
    chosen = {"label": "GARCH(1,1)-normal", "spec": SPEC | (spec or {}), "params": params or {"mu": 0.0}}
    chapter = Recorder(
        series,
        drivers,
        {"chosen": chosen, "clustering": clustering} if garch else None,
        MidasOptions(**options),
    )
    cells = json.loads((NOTEBOOKS / "05_garch_midas.ipynb").read_text(encoding="utf-8"))["cells"]
    names = {}
    with pytest.MonkeyPatch.context() as patch, suppress(SystemExit):
        patch.setattr(Chapter, "open", lambda *args, **kwargs: chapter)
        exec("\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"), names)
    chapter.found = names.get("found")
    return chapter


@pytest.fixture(scope="session")
def make():
    return SimpleNamespace(
        variable=variable, driver=driver, monthly=monthly, returns=returns, run=run, days=DAYS
    )


@pytest.fixture(scope="session")
def relevant():
    """Output matters, and rainfall does not."""
    x = monthly(1)
    drivers = driver(x, "Output", lags=(12, 24), unit="percent"), driver(monthly(2), "Rainfall", lags=(12,))
    return run(variable(returns(x, -0.8)), *drivers, realized=[])


@pytest.fixture(scope="session")
def irrelevant():
    return run(
        variable(returns(monthly(1), 0.0)), driver(monthly(2), "Rainfall", lags=(12,)), realized_lags=6
    )
