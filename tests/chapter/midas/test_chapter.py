import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reportgen.analysis.midas import stored as handover
from reportgen.analysis.midas.plan import plan_models
from reportgen.chapter.figures import to_svg
from reportgen.markup import escape
from reportgen.models.midas import evaluate_garch_midas
from reportgen.study.options.midas import MidasOptions


def assert_complete(chapter):
    """Every reference has its target, and nothing of Python shows."""
    printed = " ".join(
        [
            chapter.said,
            *(str(part) for part in chapter.conclusion.values()),
            *(note.evidence for note in chapter.notes.values()),
            *(table["note"] for table in chapter.tables.values()),
            *(
                cell
                for table in chapter.tables.values()
                for row in table["rows"]
                for cell in row["cells"][1:]
            ),
        ]
    )
    assert set(re.findall(r"@tbl:([a-z-]+)", printed)) == set(chapter.tables)
    assert set(re.findall(r"@fig:([a-z-]+)", printed)) == set(chapter.figures)
    assert not re.search(r"\b(nan|inf|None)\b", printed)


def test_a_real_driver_is_found_with_its_sign_and_an_idle_one_is_not(relevant):
    assert relevant.results["significant"][0] == "Output"
    assert "Rainfall" not in relevant.results["significant"]
    assert "rejects a constant long-run component at 5% for Output" in relevant.said
    assert "high values of Output are followed by lower long-run variance" in relevant.said
    assert (
        "lower after high values of Output; nothing is established for Rainfall"
        in relevant.conclusion["abstract"]
    )
    assert "does not repay" in relevant.said
    assert relevant.results["beats_plain"]
    assert relevant.hypotheses == {"driver:Output": "supported", "driver:Rainfall": "not_supported"}
    assert {model["nobs"] for model in relevant.results["models"]} == {relevant.results["plain"]["nobs"]}
    assert_complete(relevant)


def test_an_irrelevant_driver_is_plainly_nothing(irrelevant):
    assert irrelevant.results["significant"] == []
    assert irrelevant.results["featured"] == "Rainfall"
    assert "a constant long-run component is not rejected" in irrelevant.said
    assert "No driver improves on the constant long run" in irrelevant.said
    assert "followed by" not in irrelevant.said
    assert (
        "do not establish that the long-run variance moves with Rainfall" in irrelevant.conclusion["abstract"]
    )
    assert irrelevant.conclusion["headline"] == {"Long-run drivers": "none found"}
    assert_complete(irrelevant)


@pytest.mark.parametrize(
    ("frequency", "index"),
    [
        ("intraday", pd.date_range("2020-01-01", periods=1500, freq="h")),
        ("daily", pd.bdate_range("2020-01-01", periods=300)),
        ("weekly", pd.date_range("2000-01-07", periods=400, freq="W-FRI")),
        ("monthly", pd.date_range("2000-01-01", periods=150, freq="MS")),
        ("quarterly", pd.date_range("1950-01-01", periods=200, freq="QS")),
        ("undated", pd.RangeIndex(1, 901)),
    ],
)
def test_white_noise_of_any_frequency_uses_realised_variance_and_finds_nothing(make, frequency, index):
    noise = pd.Series(np.random.default_rng(1).standard_normal(len(index)), index=index)
    chapter = make.run(make.variable(noise, frequency=frequency))
    assert set(chapter.results["drivers"]) == {"Realised variance", "Rolling realised variance"}
    assert chapter.hypotheses["long_run"] != "supported"
    assert "prefers a constant variance to every model" in chapter.conclusion["abstract"]
    assert [row["cells"][0] for row in chapter.tables["midas-ranking"]["rows"] if row["marked"]] == [
        "Constant variance"
    ]
    assert_complete(chapter)


def test_monthly_returns_take_slower_drivers(make):
    index = pd.date_range("1970-01-01", periods=480, freq="MS")
    y = pd.Series(np.random.default_rng(1).standard_t(5, 480), index=index)
    quarterly = make.monthly(1, pd.date_range("1965-01-01", "2009-12-31", freq="QS"))
    annual = make.monthly(2, pd.date_range("1960-01-01", "2009-12-31", freq="YS"))
    drivers = (
        make.driver(quarterly, "GDP", "quarterly"),
        make.driver(annual, "Crop", "annual", weights="almon"),
    )
    chapter = make.run(make.variable(y, frequency="monthly"), *drivers, realized=[], criterion="aic")
    assert chapter.results["sample"]["nobs"] == 480
    assert chapter.found.joint.names[4:] == ("theta:GDP", "w2:GDP", "theta:Crop", "w1:Crop", "w2:Crop")
    assert_complete(chapter)


def test_the_chapter_skips_with_its_reason(make):
    y = make.returns(make.monthly(1), 0)
    assert "No GARCH model" in make.run(make.variable(y), garch=False).skipped
    assert "60 observations" in make.run(make.variable(y[:60])).skipped
    years = pd.Series(y[:150].to_numpy(), index=pd.date_range("1860-01-01", periods=150, freq="YS"))
    assert "Annual data" in make.run(make.variable(years, frequency="annual")).skipped
    stale = y[:600].where(np.random.default_rng(1).random(600) > 0.8, 0.0)
    assert (
        "no usable maximum"
        in make.run(make.variable(stale), dist="t", realized="fixed", realized_lags=3).skipped
    )
    short = make.driver(make.monthly(2)["2009":], "Rainfall", lags=(36,))
    assert "at most 16 lags would fit" in make.run(make.variable(y), short, realized=[]).skipped


def test_the_chosen_garch_model_is_followed(make, irrelevant):
    series = make.variable(make.returns(make.monthly(1), 0))
    spec = {"family": "egarch", "o": 1, "dist": "ged", "arma": [1, 1], "seasonal": [1, 1, 4]}
    params = {"mu": 0.1, "ar1": 0.2, "ma1": -0.1, "sar1": 0.3, "sma1": -0.25}
    chapter = make.run(series, spec=spec, params=params, realized="fixed", realized_lags=6)
    model = chapter.found.best.spec
    assert (model.asymmetric, model.dist) == (True, "ged")
    assert model.mean.ar == pytest.approx([0.2, 0, 0, 0.3, -0.06])
    assert model.mean.ma == pytest.approx([-0.1, 0, 0, -0.25, 0.025])
    assert "is its residual" in chapter.said
    assert "no ARMA terms" in irrelevant.said
    own = make.run(
        series, spec=spec, params=params, realized="fixed", realized_lags=6, asymmetric=False, dist="t"
    )
    assert "The study sets the short run here to be a GARCH(1,1) process with Student's" in own.said


def test_the_hold_out_changes_nothing_and_the_handover_forecasts_it(make):
    x = make.monthly(1)
    y = make.returns(x, 0.6)

    def run(y, x, days, months):
        driver = make.driver(x, "Output", lags=(12,), held_out=months, delay=1, interpolated=("2010-05-01",))
        return make.run(make.variable(y, held_out=days), driver, realized="rolling", realized_lags=6)

    days = len(y["2010":])
    chapter = run(y, x[:"2010-09"], days, 10)
    assert run(y[:"2009"], x[:"2009-11"], 0, 0).results == chapter.results
    for stored in chapter.results["models"]:
        fit = handover.restore(chapter.modelled, chapter.modelled_drivers, stored)
        assert fit.loglik == pytest.approx(stored["loglik"], abs=1e-8)
        ahead = fit.forecasts(y, 5, drivers=handover.whole_drivers(chapter.modelled_drivers, stored))
        assert ahead.variance.shape == (days + 1, 5)
        stale = handover.stale(chapter.modelled, chapter.modelled_drivers, fit)
        assert [each.since for each in stale] == [pd.Timestamp("2010-12-01")] * ("Output" in fit.label)


def test_names_stay_text(make):
    name = "_<b>$x$ @me #1 | {{a}}"
    x = make.monthly(1)
    chapter = make.run(
        make.variable(make.returns(x, 0.8), unit="US$"), make.driver(x, name, lags=(12,)), realized=[]
    )
    assert escape(name) in chapter.said
    assert name not in chapter.said + chapter.conclusion["answer"]
    assert chapter.figures["midas-components"].axes[1].get_legend().get_texts()[0].get_text() == name
    assert "<svg" in to_svg(chapter.figures["midas-weights"])


def test_a_driver_given_twice_enters_the_joint_model_once(make):
    x, other = make.monthly(1), make.monthly(2)
    drivers = [make.driver(v, name, lags=(12,)) for name, v in (("A", x), ("Twice A", 2 * x), ("B", other))]
    joint = make.run(make.variable(make.returns(x, 0.5)), *drivers, realized=[]).found.joint
    assert [driver.name.removeprefix("Twice ") for driver in joint.drivers] == ["A", "B"]


def test_without_clustering_the_chapter_is_a_paragraph_unless_a_driver_is_significant(make):
    x = make.monthly(1)
    noise, moved = (make.variable(make.returns(x, theta, seed=2, alpha1=0, beta1=0)) for theta in (0, 0.8))
    drivers = [make.driver(make.monthly(seed), f"X{seed}", lags=(12,)) for seed in (1, 2)]
    assert "no volatility clustering" in make.run(noise, clustering=False).skipped
    assert "moves with X1 (adjusted" in make.run(noise, drivers[0], clustering=False, realized=[]).skipped
    assert "moves with X1 or X2 (least" in make.run(noise, *drivers, clustering=False, realized=[]).skipped
    assert make.run(moved, drivers[0], clustering=False, realized=[]).results["significant"] == ["X1"]


@pytest.mark.parametrize("window", ["fixed", "rolling"])
def test_earlier_returns_supply_the_lags_of_realised_variance(make, window):
    y = make.returns(make.monthly(1), 0.5)
    series = replace(make.variable(y["2005":], held_out=50), earlier=y[:"2004"])
    chapter = make.run(series, realized=window, realized_lags=12)
    assert chapter.results["sample"]["nobs"] == len(series.sample)
    assert "from the returns before the sample" in chapter.said
    stored = chapter.results["best"]
    fit = handover.restore(series, (), stored)
    whole = replace(fit.drivers[0], past=None)
    same = evaluate_garch_midas(y[:-50], [whole], fit.params, within=(len(series.earlier), len(y) - 51))
    assert fit.loglik == pytest.approx(same.loglik, abs=1e-8) == pytest.approx(stored["loglik"], abs=1e-8)
    ahead = fit.forecasts(series.whole, 3, drivers=handover.whole_drivers((), stored)).variance
    assert ahead == pytest.approx(same.forecasts(y, 3).variance, rel=1e-10)
    short = plan_models(series, (), MidasOptions(realized=window, realized_lags=12, realized_earlier=False))
    assert short.lost > 250


def test_default_lags_follow_the_calendar(make):
    days = pd.date_range("2010-01-01", periods=4000)
    y, x = (pd.Series(np.random.default_rng(seed).standard_normal(4000), days) for seed in (1, 2))

    def tried(**options):
        plan = plan_models(make.variable(y), [make.driver(x, "X", "daily")], MidasOptions(**options))
        return plan.candidates[0].lags, plan.candidates[1].lags, plan.candidates[2].realised.period

    assert tried() == ((7, 30, 91), (3, 6, 12), 30)
    assert tried(days_a_week=5, short_lags=False) == ((5, 22, 66), (6, 12), 22)


def test_a_dummy_is_read_as_on_or_off_and_needs_no_delay(make):
    step = (make.monthly(1).index.to_series() >= "2006").astype(float)
    chapter = make.run(
        make.variable(make.returns(step, 1.5)),
        make.driver(step, "Reform", lags=(3,), kind="dummy"),
        realized=[],
    )
    assert "Once Reform has been 1 for three months" in chapter.said
    assert "higher when Reform is 1" in chapter.conclusion["abstract"]
    assert "delay" not in chapter.said
    assert "midas_dummy" in chapter.notes
    lasting = chapter.found.effect("Reform").lasting
    assert lasting.lower < np.expm1(1.5) < lasting.upper
