import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reportgen import locations
from reportgen.analysis.robustness.claims import Claim, Estimate, Outcome, Variant
from reportgen.analysis.robustness.integration import integration_claim, other_transform
from reportgen.analysis.robustness.ranking import forecast_claim
from reportgen.analysis.robustness.study import Robustness
from reportgen.chapter.robustness import figures, notes, tables
from reportgen.models.midas import Driver, simulate_garch_midas
from reportgen.study import Variable
from reportgen.study.options.unit_roots import UnitRootOptions

text = tables.text.plain
KEYS = ("unit_roots", "arima", "garch", "midas", "robustness")
SMALL = "[arima]\nmax_p = 1\nmax_q = 0\n"
SMALL += "[garch]\nfamilies = 'gjr'\ndists = 'normal'\nmax_p = 1\nmax_q = 1\nremedies = false\n"


def test_the_example_finds_the_level_effect_and_marks_what_is_fragile(run_notebooks):
    done = run_notebooks(locations.examples()["bill-rate"], ("unit_roots", "arima", "garch", "robustness"))
    chapter, key = done["robustness"], "driver:bill rate"
    claims = chapter.results["claims"]
    assert done["garch"].record["hypotheses"][key]["outcome"] == "supported"
    assert claims[key]["estimate"]["lower"] > 0
    assert claims["driver:US real GDP"]["verdict"] == "absent"
    assert claims["clustering"]["verdict"] == "robust"
    for claim in claims.values():
        assert claim["holds"] <= claim["of"] == len(claim["variants"])
        assert ("caveat" in claim) == (claim["verdict"] == "fragile")
    assert claims["integration"]["verdict"] == "fragile"
    assert "the order of integration" in chapter.record["conclusion"]["abstract"]
    assert chapter.rules == {"fragile_claims"}
    assert len(chapter.figures) >= 3


def test_slow_and_mean_drivers_are_tried_and_the_holdout_is_not_read(run_notebooks, tmp_path):
    rng, days = np.random.default_rng(1), pd.bdate_range("2005-01-01", periods=1700, name="date")
    slow = pd.Series(
        rng.normal(size=120), pd.date_range("2002-01-01", periods=120, freq="MS", name="date"), name="x"
    )
    params = {"mu": 0, "alpha1": 0.08, "beta1": 0.8, "m": 0, "theta": 1.5, "w2": 3}
    fast = pd.Series(rng.normal(size=1700), days, name="w")
    y = simulate_garch_midas(days, [Driver(slow, lags=6)], params) + 0.3 * fast.shift(fill_value=0)
    slow.to_csv(tmp_path / "x.csv")
    fast.to_csv(tmp_path / "w.csv")
    (tmp_path / "study.toml").write_text(
        "[series]\nfile = 'y.csv'\nkind = 'return'\n[sample]\nholdout = 100\n[midas]\nrealized = []\n"
        "[[drivers]]\nfile = 'x.csv'\ntransform = 'none'\nlags = [6]\n"
        "[[drivers]]\nfile = 'w.csv'\ntransform = 'none'\nrole = 'mean'\n" + SMALL
    )
    found = []
    for factor in (1, -3):
        (y * np.where(np.arange(1700) < 1600, 1, factor)).rename("y").to_csv(tmp_path / "y.csv")
        found.append(run_notebooks(tmp_path / "study.toml", KEYS)["robustness"].results["claims"])
    assert found[0] == found[1]
    assert [
        (found[0][f"driver:{name}"]["chapter"], found[0][f"driver:{name}"]["verdict"]) for name in "xw"
    ] == [
        ("midas", "robust"),
        ("arima", "robust"),
    ]


def test_without_a_variance_model_only_the_order_is_tried(run_notebooks, clustered_prices, tmp_path):
    clustered_prices(200).to_csv(tmp_path / "y.csv")
    (tmp_path / "study.toml").write_text("[series]\nfile = 'y.csv'\n" + SMALL)
    keys = ("unit_roots", "arima", "garch", "robustness")
    chapter = run_notebooks(tmp_path / "study.toml", keys, skipped=["garch"])["robustness"]
    assert list(chapter.results["claims"]) == ["integration"]
    assert "no claim about the variance is tried" in chapter.text


@pytest.mark.parametrize(
    ("used", "suggested", "conflict", "other"),
    [
        ("log_return", "log_return", False, None),
        ("log_return", "log_return", True, "none"),
        ("none", "none", True, "log_return"),
        ("log_return", "log_second_difference", False, "log_second_difference"),
        ("log_second_difference", "log_return", False, "log_return"),
    ],
)
def test_the_other_transform_is_tried_only_where_the_tests_were_close(used, suggested, conflict, other):
    results = {
        "transform": used,
        "suggested_transform": suggested,
        "conflict": conflict,
        "tested": True,
        "logs": True,
    }
    assert other_transform(results) == other


def test_an_order_that_the_chapter_doubts_is_never_robust():
    walk = pd.Series(100 * np.exp(np.random.default_rng(1).normal(size=300).cumsum() / 100))
    price = Variable("price", walk, "undated", 0, 300, kind="price")
    results = {"order": 1, "tested": True, "logs": True, "conflict": False}
    results |= dict.fromkeys(["transform", "suggested_transform"], "log_return")
    broken = integration_claim(price, results | {"stationary_about_a_break": True}, UnitRootOptions())
    assert Variant("breaks", "level") in broken.overturned_by
    assert integration_claim(price, results | {"order": 0}, UnitRootOptions()).verdict == "absent"
    assert other_transform(results | {"order": 0}) == "none"


@pytest.mark.parametrize(
    ("forecast", "other"), [("", "expanding"), ("schemes = 'rolling'\nrefit_every = 20", "fixed")]
)
def test_the_scheme_is_varied_although_the_study_has_one(
    run_notebooks, clustered_prices, tmp_path, forecast, other
):
    clustered_prices(300).to_csv(tmp_path / "y.csv")
    (tmp_path / "study.toml").write_text(
        f"[series]\nfile = 'y.csv'\n[sample]\nholdout = 40\n[forecast]\n{forecast}\n" + SMALL
    )
    done = run_notebooks(tmp_path / "study.toml", ("unit_roots", "arima", "garch", "forecast"))
    claim = forecast_claim(done["forecast"].results["ranking"])
    assert [each.variant.choice for each in claim.outcomes if each.variant.group == "scheme"] == [other]


VARIABLE = Variable(
    "gold price", pd.Series([1.0, 2.0], pd.date_range("2000", periods=2)), "daily", 0, 2, kind="price"
)


def claim(kind, *statuses, value=1.0, made=True, **more):
    estimate = Estimate(value, value - 0.5 if value < math.inf else 30.0, value + 0.5)
    outcomes = tuple(Outcome(Variant("lags", "ranks", i), each, estimate) for i, each in enumerate(statuses))
    return Claim(kind, "garch", made, outcomes, estimate, **more)


def test_a_claim_that_could_hardly_be_tried_is_not_called_robust():
    thin = claim("clustering", "holds", "weaker", "weaker")
    assert (thin.holds, thin.of, thin.verdict) == (3, 3, "fragile")
    assert "too few variants" in text.caveat(thin)
    assert notes.fragile_claims(Robustness([thin])).title.startswith("A finding depends")
    assert "the clustering is fragile" in text.conclusion(Robustness([thin]), VARIABLE)["abstract"]


def test_each_verdict_is_worded():
    robust = claim("clustering", *["holds"] * 3)
    many = claim("forecast", *["overturned"] * 6, detail="GJR")
    missed = claim("asymmetry", *["holds"] * 3, made=False)
    unmade = [claim(kind, made=False) for kind in ("persistence", "forecast")]
    found = Robustness(
        [robust, many, missed, claim("asymmetry", detail="falls"), *unmade], [Variant("start", "sample")]
    )
    assert "and three more" in text.verdict(found)
    assert "absence should not be claimed" in text.verdict(found)
    assert "which counts neither way" in text.tried(found)
    assert "which count neither way" in text.tried(replace(found, failed=[Variant("trend")] * 2))
    rows = tables.claims_table(found).payload()["csv"]["rows"]
    assert rows[1][:3] == ["(2) GJR forecasts the variance best", "0 of 6", "Fragile"]
    assert rows[3][0] == "(4) Negative shocks raise the variance more"
    assert "The clustering holds" in text.conclusion(Robustness([robust]), VARIABLE)["abstract"]
    assert "clustering hold under" in text.conclusion(Robustness([robust] * 2), VARIABLE)["abstract"]
    assert "no claim that could be tried" in text.conclusion(Robustness(unmade), VARIABLE)["answer"]
    assert tables.variants_table(Robustness(unmade)) is None


@pytest.mark.parametrize(
    ("kind", "value", "said"),
    [
        ("persistence", math.inf, "No variant has a finite"),
        ("persistence", 20.0, "to 20 days"),
        ("asymmetry", 2.0, "Every variant"),
    ],
)
def test_a_curve_shows_every_variant_within_its_axes(kind, value, said):
    found = claim(kind, "holds", "weaker", "overturned", value=value, detail="day")
    assert said in text.curve_range(found, "name", VARIABLE)
    axes = figures.specification_curve(found, VARIABLE).axes[0]
    points = np.concatenate([line.get_xdata() for line in axes.lines if line.get_linestyle() == "None"])
    assert len(points) == len(axes.get_yticklabels()) == 4
    assert np.all((axes.get_xlim()[0] <= points) & (points <= axes.get_xlim()[1]))


def test_a_link_that_is_not_claimed_names_no_series():
    said = [text.statement(Claim(kind, "joint", False, ())) for kind in ("lead_lag", "variance_spillover")]
    assert said == ["One series precedes another", "The volatility of one series precedes that of another"]
