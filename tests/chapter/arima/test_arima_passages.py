"""The notebook on series that need a remedy or a seasonal difference, and each wording of its verdicts."""

from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from scipy.signal import lfilter

from reportgen.analysis.arima import remedies
from reportgen.analysis.arima.readings import Coefficient, Reading, Roots
from reportgen.passages import passages
from reportgen.stats.clustering import ArchEvidence
from reportgen.stats.result import TestResult
from reportgen.study.data import Variable
from reportgen.study.options.arima import ArimaOptions

HERE = Path(__file__).parent
NOISE = np.random.default_rng(5).standard_normal(600)
say = passages("arima").plain
YES, NO = (TestResult("T", 9.0, p, lags=10) for p in (0.001, 0.5))
COCOA = Variable("Cocoa", pd.Series(NOISE), "undated", 0, 600)


@pytest.fixture
def run(run_notebooks, tmp_path):
    def build(data, options="", *, keys=("unit_roots", "arima"), freq="B", skipped=()):
        if not isinstance(data, Path):
            pd.Series(data, pd.date_range("1960-01-01", periods=len(data), freq=freq)).to_csv(
                data := tmp_path / "x.csv", header=["x"], index_label="date"
            )
        study = tmp_path / "study.toml"
        study.write_text(f'[series]\nfile = "{data.as_posix()}"\n{options}', encoding="utf-8")
        return run_notebooks(study, (*keys, *skipped), skipped=skipped)

    return build


def test_the_airline_model_is_found_and_forecast(run):
    done = run(HERE / "seasonal_walk.csv", keys=("unit_roots", "arima", "garch", "forecast"))
    assert done["unit_roots"].results["seasonal_order"] == 1
    assert done["arima"].results["mean_equation"]["seasonal"] == [0, 1, 12]
    assert ")(0,1,1)[12] model of the logarithm" in done["arima"].text
    models = done["forecast"].results["level"][0]["models"]
    fitted = [scores["u2"] for name, scores in models.items() if "ARIMA" in name or "ARCH" in name]
    assert len(fitted) > 2
    assert max(fitted) < 0.2  # a fifth of the random walk's error


def test_an_outlier_does_not_hide_clustering(run):
    done = run(HERE / "outlier_hides_arch.csv")["arima"]
    assert done.results["arch_effects"]
    assert "The test on ranks does reject" in done.text


def test_a_remedy_is_found_beyond_the_grid_and_its_advice_works(run):
    series, grid = lfilter([1], [1, 0, 0, 0, 0, -0.5], NOISE), "[arima]\nmax_p = 1\nmax_q = 1\n"
    done = run(series, grid, keys=("unit_roots", "arima", "forecast"), skipped=("garch", "midas"))
    first = done["arima"]
    assert "ARMA(5,0)" in done["forecast"].results["level"][0]["models"]
    assert [(each["rule"], each["resolved_by"]) for each in first.results["remedies"]] == [
        ("residual_autocorrelation", "ARMA(5,0)")
    ]
    assert "weakens that test" in first.text
    assert any('criterion = "adequate"' in note["remedy"] for note in first.record["notes"])
    second = run(series, grid + 'criterion = "adequate"')["arima"]
    assert second.results["mean_equation"]["arma"] == [5, 0]
    assert "residual_autocorrelation" not in second.rules
    assert "It is the model that is used" in second.text
    assert "Among the models that pass" in second.record["conclusion"]["abstract"]


def test_where_no_remedy_passes_none_is_advised(run):
    done = run(lfilter([1], [1, *[0] * 7, 0.6], NOISE), "[arima]\nmax_p = 0\nmax_q = 0")["arima"]
    assert done.results["remedies"][0]["resolved_by"] is None
    assert "None passes. No step in the mean improves the fit enough" in done.text
    assert any("as a limitation" in note["remedy"] for note in done.record["notes"])


def test_a_mean_that_shifts_is_dated_and_forecast(run):
    fixed = "transform = 'none'\n[sample]\nholdout = 40\n[arima]\nmax_p = 0\nmax_q = 0\nseasonal = false\n"
    series = NOISE[:240] + 1.5 * (np.arange(240) >= 120)
    with (
        mock.patch.object(remedies, "_HIGHER_ORDERS", ()),
        mock.patch.object(remedies, "_HIGHER_SEASONAL", ()),
    ):
        done = run(
            series, fixed, freq="MS", keys=("unit_roots", "arima", "forecast"), skipped=("garch", "midas")
        )
        also_lagged = run(lfilter([1], [1, *[0] * 7, -0.6], NOISE) + 3 * (np.arange(600) >= 300), fixed)
    label = done["arima"].results["remedies"][0]["resolved_by"]
    assert label == "ARMA(0,0) with breaks"
    assert "a new mean from about January 1970" in done["arima"].text
    assert any("what changed around January 1970" in note["remedy"] for note in done["arima"].record["notes"])
    forecasts = done["forecast"].results["one_step"]["models"][label]
    assert forecasts["level"][0] == pytest.approx(series[120:200].mean(), abs=1e-4)
    assert "variance" not in forecasts
    assert "It fails too" in also_lagged["arima"].text


def test_needless_seasonal_terms_are_said_to_be_so(run):
    done = run(NOISE[:100], "transform = 'none'\n[arima]\nmax_p = 0\nmax_q = 0\nremedies = false", freq="MS")
    assert "seasonal terms do not improve the model" in done["arima"].text


def test_a_simple_return_gets_its_own_model_of_the_level(run):
    done = run(50 * np.exp(NOISE[:60].cumsum() / 100), 'transform = "simple_return"', freq="YS")
    assert "A simple return is not a difference of the level" in done["arima"].text
    assert "show no significant autocorrelation" in done["arima"].text


def test_adequate_cannot_follow_fixed_orders():
    with pytest.raises(ValidationError, match="no fixed order"):
        ArimaOptions(criterion="adequate", order=(1, 0))


def found(plain=NO, godfrey=NO, squares=NO, f_form=NO, ranks=NO, **more):
    arch = ArchEvidence(squares, ranks)
    fields = {
        "ljung_box": lambda robust=False: NO if robust else plain,
        "breusch_godfrey": lambda: godfrey,
        "arch_lm": lambda form="nr2": f_form if form == "f" else squares,
        "arch": arch, "arch_effects": arch.found, "heteroskedastic": arch.verdict != "none", "lags": 10,
        "portmanteau": 10, "autocorrelated": False, "longer": NO, "longer_plain": NO, "seasonal_spike": None,
        "rejecting_lags": [], "failed": [], "slight": False, "variable": COCOA, "deciding": {"robust": YES},
        "fit": SimpleNamespace(label="ARMA(1,0)", spec=SimpleNamespace(coefficients=1)),
    }  # fmt: skip
    return SimpleNamespace(**(fields | more))


@pytest.mark.parametrize(
    ("passage", "d", "said"),
    [
        ("autocorrelation", found(plain=YES), "whereas the Breusch-Godfrey test does not"),
        ("autocorrelation", found(godfrey=YES), "whereas the Breusch-Godfrey test does ("),
        ("autocorrelation", found(longer=YES), "the Ljung-Box test rejects"),
        ("autocorrelation", found(longer=YES, squares=YES), "the robust test rejects"),
        ("autocorrelation", found(seasonal_spike=(12, 0.3, 0.1)), "can miss a single large"),
        ("autocorrelation", found(longer_plain=YES, ranks=YES), "the robust one does not"),
        ("arch", found(squares=YES), "rests on the largest few residuals"),
        ("arch", found(rejecting_lags=[1, 5]), "lag length of 1 or 5"),
        ("level_residuals", found(autocorrelated=True, squares=YES), "remain autocorrelated"),
        ("no_arch_note", found(rejecting_lags=[1]), "although ARCH-LM does"),
    ],
)
def test_verdicts(passage, d, said):
    assert said in str(getattr(say, passage)(d))


def test_the_conclusion_keeps_the_doubts_of_the_tests():
    d = found(longer=YES, squares=YES)
    selection = SimpleNamespace(chosen=d.fit, fixed=True)
    answer = say.conclusion(selection, d)["answer"]
    assert "at short lags only, and show only weak signs of ARCH" in answer
    assert "if only slightly" in say.conclusion(selection, found(failed=["x"], slight=True))["answer"]
    assert "does not" in say.doubtful_note(d, YES)["title"]


def test_a_coefficient_without_a_test_is_not_called_insignificant():
    fit = SimpleNamespace(spec=SimpleNamespace(regressors=["a", "b", "c"]))
    ar, ma = Coefficient("ar1", 0.5, 0.01, True), Coefficient("ma1", 0.1, 0.4, False)
    untested = replace(ma, name="ma2", p=None)
    said = say.fitted(fit, COCOA, "", Reading(None, (ar, ma, untested), (), 0.1))
    assert "Here $z_{1}$ is a, $z_{2}$ is b and $z_{3}$ is c." in said
    assert r"is significant at the 5% level, while $\theta_{1}$ is not." in said
    assert "is not significant" in say.fitted(fit, COCOA, "", Reading(None, (ma,), (), 0.1))
    assert "on the unit circle" in say.inverse_roots(Roots(1.0, True, None))


def test_fixed_orders_short_samples_and_spikes(run):
    done = run(NOISE[:42], "[arima]\norder = [0, 0]\n[sample]\nholdout = 0", freq="MS")["arima"]
    assert "the sample covers too few years" in done.text
    assert "It is also the model that BIC would choose" in done.text
    assert "remedies = true" in say.seasonal_spike_note(found(), 12, 0.3, 0.1, True, None)["remedy"]
    assert "model of the level" in say.cancelling_note(found().fit, (0.9, 0.95), True)["title"]
