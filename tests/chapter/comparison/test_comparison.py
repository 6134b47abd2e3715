import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from reportgen.analysis.comparison import Comparison, Pair, Profile
from reportgen.passages import passages
from reportgen.study import Variable

KEYS = ("unit_roots", "arima", "garch", "forecast", "comparison")
SMALL = '[arima]\nmax_p = 0\nmax_q = 0\n[garch]\nfamilies = "garch"\nmax_p = 1\nmax_q = 1\ndists = "normal"\n'


@pytest.fixture
def compare(tmp_path, run_notebooks):
    def run(columns, more="", **options):
        pd.DataFrame(columns).to_csv(tmp_path / "y.csv")
        series = "".join(
            f'[[series]]\nfile = "y.csv"\ncolumn = "{name}"\ntransform = "log_return"\n' for name in columns
        )
        (tmp_path / "study.toml").write_text(series + more + SMALL, encoding="utf-8")
        done = run_notebooks(tmp_path / "study.toml", KEYS, **options)
        chapter = done["comparison"]
        assert not re.search(r"\b(nan|None|False)\b", chapter.text + str(chapter.record["conclusion"]))
        assert set(re.findall(r"@(?:tbl|fig):([\w-]*\w)", chapter.text)) == {
            *chapter.tables,
            *chapter.figures,
        }
        return done

    return run


def test_each_series_is_reported_with_its_own_results(compare, clustered_prices):
    cocoa, tea = clustered_prices(900), clustered_prices(900, seed=2)
    done = compare({"Cocoa": cocoa, "Tea": tea, "Butter": cocoa**2})
    found = done["comparison"].results
    assert found["series"]["Tea"]["persistence"] == pytest.approx(
        done["garch-2"].results["chosen"]["persistence"]
    )
    correlations = {pair["second"]: pair["volatilities"] for pair in found["correlations"][:2]}
    assert correlations["Butter"] == pytest.approx(1) and abs(correlations["Tea"]) < 0.3
    assert "Cocoa and Butter move together closely" in done["comparison"].text
    for name, row, ratio in (
        ("comparison-data", "Standard deviation", 2),
        ("comparison-estimates", "omega", 4),
    ):
        cocoa_cell, _, butter_cell = next(
            each[2:] for each in found["tables"][name]["rows"] if each[1] == row
        )
        assert butter_cell == pytest.approx(ratio * cocoa_cell, rel=1e-3)
    table = found["tables"]["comparison-accuracy"]
    rows = pd.DataFrame(table["rows"], columns=table["header"]).set_index("Series")
    assert rows.loc["Butter", "RMSE"] == pytest.approx(4 * rows.loc["Cocoa", "RMSE"], rel=1e-4)
    gains = rows["QLIKE gain over: EWMA"]
    assert gains["Butter"] == pytest.approx(gains["Cocoa"], abs=1e-4) != gains["Tea"]


def test_a_series_without_clustering_is_said_to_have_none(compare, clustered_prices):
    cocoa = clustered_prices(900)
    calm = np.exp(np.random.default_rng(3).normal(0, 0.01, 900).cumsum())
    text = compare({"Cocoa": cocoa, "Salt": calm}, "[sample]\nholdout = 10\n")["comparison"].text
    assert "No changing variance was found in Salt" in text
    assert "too short to test" in text


def test_a_failed_fit_is_not_compared(compare, clustered_prices):
    cocoa = clustered_prices(900)
    returns = np.random.default_rng(3).normal(0, 0.01, 900)
    returns[200:230] = returns[500:530] = 0
    salt = np.exp(returns.cumsum())
    more = '[sample]\nholdout = 10\n[garch.model]\nfamily = "aparch"\n'
    chapter = compare({"Cocoa": cocoa, "Salt": salt}, more)["comparison"]
    assert "no reliable estimate of the variance model for Salt." in chapter.text
    assert "model is APARCH(1,1)-normal for Cocoa." in chapter.text and "days for Salt" not in chapter.text
    assert chapter.results["correlations"] == []


def test_without_variance_models_or_a_holdout(compare, clustered_prices):
    columns = {"Cocoa": clustered_prices(80), "Tea": clustered_prices(80, seed=2)}
    chapter = compare(columns, "[sample]\nholdout = 0\n", skipped=["garch"])["comparison"]
    assert list(chapter.tables) == ["comparison-data", "comparison-models"] and not chapter.figures
    assert "cannot be compared" in chapter.text


def profile(name, label="GARCH", half_life=5.0, long_memory=False, **contest):
    fit = SimpleNamespace(label=label, converged=True, half_life=half_life, long_memory=long_memory)
    contest = {"horizon": 1, "confidence_set": [], "winner": None, "unbeaten_baselines": []} | contest
    variable = Variable(name, pd.Series([1.0, 2, 4]), "undated", 0, 3)
    return Profile(variable, "constant", fit, True, {"level": [], "variance": [contest]})


def test_each_finding_has_its_own_sentence():
    profiles = [
        replace(profile("Cocoa", winner="EWMA"), maybe_permanent=True),
        profile("Tea", "IGARCH", None, unbeaten_baselines=["EWMA"]),
        profile("Salt", "FIGARCH", None, long_memory=True),
    ]
    text, found = passages("comparison").plain, Comparison(profiles)
    said = text.conclusion(found)["answer"]
    assert "died away" not in said
    assert "observations for Rice" in text.persistence(Comparison([profile("Rice")]))
    for finding in (
        "models are GARCH for Cocoa, IGARCH for Tea and FIGARCH for Salt",
        "For Cocoa a shock to the variance cannot be told from a permanent one",
        "For Tea the persistence is one or more",
        "For Salt the model has long memory",
        "For Cocoa, the EWMA gives the best",
        "For Tea, no model forecasts",
        "For Salt, each simple baseline is beaten",
    ):
        assert finding in said
    assert "cannot be compared" in text.data(found)
    pair = Pair("Cocoa", "Tea", 100, 0.1, 0.0)
    for size, words in ((0.4, "loosely"), (0.1, "little tendency"), (-0.5, "opposite directions")):
        assert words in text.comovement(profiles, [replace(pair, volatilities=size)])
