"""Builds studies of simulated series, and checks the findings against the truth and against one another."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pytest

from reportgen.markup import unescape

KEYS = ("descriptives", "unit_roots", "arima", "garch", "stability", "forecast")
QUICK = """
[sample]
holdout = 40
[arima]
max_p = 1
max_q = 1
[garch]
families = ["garch", "gjr"]
dists = ["normal", "t"]
max_p = 1
max_q = 1
"""
N = 900
T = np.arange(N)
FAULTS = {"suspect_jump", "many_zeros", "stale_stretch", "gaps"}


@dataclass
class Truth:
    """What a case leaves as None, the data cannot settle."""

    values: np.ndarray
    heading: str = "price"
    step: str = "B"
    kind: str = "price"
    transform: str | None = "log_return"
    seasonal_order: int = 0
    clustering: bool | None = None
    breaks: list[int] | None = None
    faults: set[str] = field(default_factory=set)

    @property
    def dates(self):
        return pd.date_range("2001-01-01", periods=len(self.values), freq=self.step, name="date")


def shocks(rng, n=N):
    return rng.standard_t(6, n) / np.sqrt(1.5)


def garch(rng):
    returns, h = shocks(rng), 1.0
    for t in T:
        returns[t] *= np.sqrt(h)
        h = 0.05 + 0.15 * returns[t] ** 2 + 0.8 * h
    return returns


def price(returns):
    return 50 * np.exp(np.cumsum(returns) / 100)


def autoregression(innovations, phi):
    return pd.Series(np.r_[0, innovations]).ewm(alpha=1 - phi, adjust=False).mean().to_numpy()[1:] / (1 - phi)


def airline(rng, years=20):
    e = rng.normal(size=12 * years + 13)
    changes = e[13:] - 0.4 * e[12:-1] - 0.6 * e[1:-12] + 0.24 * e[:-13]
    changes[:12] += 6 * np.sin(np.arange(12))
    return price(changes.reshape(years, 12).cumsum(axis=0).ravel())


CASES = {
    "noise": lambda rng: Truth(price(shocks(rng)), clustering=False, breaks=[]),
    "garch": lambda rng: Truth(price(garch(rng)), step="D", clustering=True, breaks=[]),
    "returns": lambda rng: Truth(garch(rng) / 100, "x", kind="return", transform="none", clustering=True),
    "outlier in noise": lambda rng: Truth(
        price(shocks(rng) + 45 * (T == 400)), clustering=False, faults={"suspect_jump"}
    ),
    "split in garch": lambda rng: Truth(
        price(garch(rng)) / np.where(T >= 400, 4, 1), clustering=True, faults={"suspect_jump"}
    ),
    "break": lambda rng: Truth(price(shocks(rng) * np.where(T >= 450, 3, 1)), breaks=[450]),
    "peg": lambda rng: Truth(
        price(garch(rng) * (T >= 300)), "USD/KES", kind="exchange_rate", transform=None, faults={"many_zeros"}
    ),
    "yield": lambda rng: Truth(
        np.linspace(6, 2, N) + 0.03 * shocks(rng).cumsum(), "10Y", kind="rate", transform="difference",
        clustering=False,
    ),
    "inflation": lambda rng: Truth(
        4 + autoregression(shocks(rng, 300), 0.6), "inflation", "MS", kind="inflation", transform="none",
        clustering=False,
    ),
    "seasonal": lambda rng: Truth(
        airline(rng), "CPI", "MS", kind="index", transform=None, seasonal_order=1, clustering=False
    ),
}  # fmt: skip


def build(truth, folder, run_notebooks, keys=KEYS, options=QUICK):
    pd.Series(truth.values, truth.dates, name=truth.heading).to_csv(folder / "y.csv")
    (folder / "study.toml").write_text(f'[series]\nfile = "y.csv"\n{options}', encoding="utf-8")
    return run_notebooks(folder / "study.toml", keys)


def false_findings(truth, done):
    """Each finding that differs from the truth, as name: (found, true)."""
    results = {key: each.results for key, each in done.items()}
    pairs = {
        "kind": (results["descriptives"]["kind"], truth.kind),
        "faults": (done["descriptives"].rules & FAULTS, truth.faults),
        "transform": (results["unit_roots"]["transform"], truth.transform),
        "seasonal_order": (results["unit_roots"].get("seasonal_order"), truth.seasonal_order),
        "clustering": (bool(results["garch"].get("clustering")), truth.clustering),
    }
    if "stability" in results and truth.breaks is not None:
        found = truth.dates.searchsorted(pd.to_datetime(results["stability"].get("variance_breaks", [])))
        near = [next((true for true in truth.breaks if abs(t - true) < 30), int(t)) for t in found]
        pairs["breaks"] = near, truth.breaks
    return {name: pair for name, pair in pairs.items() if pair[1] is not None and pair[0] != pair[1]}


def contradictions(done):
    """What is wrong with a report whatever the truth."""
    said = {
        key: each.text
        + " "
        + unescape(" ".join(map(str, filter(None, (each.record["conclusion"] or {}).values()))))
        for key, each in done.items()
    }
    rules = set().union(*(each.rules for each in done.values()))
    clustering = bool(done["garch"].results.get("clustering"))
    for key, text in said.items():
        for pattern in (
            r"\b(nan|inf|None(?! [a-z])|True|False)\b",
            r"\b(?:from|between) (−?\d\S*) (?:to|and) \1[ ,.]\D",
        ):
            if found := re.search(pattern, text):
                yield f"{key} prints {text[max(found.start() - 60, 0) : found.end() + 20]!r}"
    shown = {name for each in done.values() for name in (*each.tables, *each.figures)}
    if missing := set(re.findall(r"@(?:tbl|fig):([\w-]*\w)", " ".join(said.values()))) - shown:
        yield f"the text refers to {missing}, which are not there"
    if "no_arch_effects" in rules and (clustering or "remaining_arch" in rules):
        yield "there are said to be no ARCH effects, and yet some"
    if done["descriptives"].results["transform"] != done["unit_roots"].results["transform"]:
        yield "the chapters model different transforms"
    for key, each in done.items():
        for name, hypothesis in each.record.get("hypotheses", {}).items():
            if name == "clustering" and hypothesis["outcome"] == (
                "not_supported" if clustering else "supported"
            ):
                yield f"the hypothesis of clustering in {key} goes against the verdict"


@pytest.mark.parametrize("case", CASES)
def test_the_findings_match_the_truth_and_one_another(case, tmp_path, run_notebooks):
    # The verdicts rest on tests at 5%, so some seeds give a false one: with seed 2, weak clustering in noise.
    # With seed 1, the three unit-root tests all take the walk of "noise" for stationary.
    truth = CASES[case](np.random.default_rng(1 if case == "noise" else 3))
    done = build(truth, tmp_path, run_notebooks)
    assert false_findings(truth, done) == {}
    assert list(contradictions(done)) == []
