"""Each wording of the chapter, from findings whose tests are set to give it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reportgen.analysis.unit_roots.battery import Battery
from reportgen.analysis.unit_roots.decision import Decision, decide
from reportgen.chapter.unit_roots import notes, tables
from reportgen.errors import InputError
from reportgen.passages import passages
from reportgen.stats.integration import Integration, Stage
from reportgen.stats.result import TestResult
from reportgen.stats.unit_roots import BreakTest
from reportgen.study.data import Variable
from reportgen.study.options.unit_roots import UnitRootOptions

say = passages("unit_roots").plain
NOISE = np.random.default_rng(3).standard_normal(240)
PRICE = 50 * np.exp(NOISE.cumsum() / 100)
SEASONAL = PRICE * np.exp(np.tile(np.sin(np.arange(12)), 20) / 5)


def variable(values=PRICE, frequency="monthly", **more):
    index = pd.date_range("1990-01-01", periods=len(values), freq="MS")
    return Variable("Cocoa", pd.Series(values, index), frequency, 0, len(values), **more)


def result(name, rejects, kind=TestResult):
    return kind(name, -2.0, 0.01 if rejects else 0.5, lags=1, critical_values={"5%": -2.86})


def stage(adf, pp, kpss, autocorrelation=0.7, differences=0):
    tests = map(result, ("ADF", "Phillips-Perron", "KPSS"), (adf, pp, kpss))
    return Stage(differences, *tests, autocorrelation)


ROOT, SETTLED = stage(0, 0, 1), stage(1, 1, 0, differences=1)


def battery(*stages, trend=(), breaks=(), **more):
    integration = Integration(stages) if stages else None
    decision = Decision(variable(**more), True, integration, integration.order if stages else 0)
    names = ("ADF", "Phillips-Perron", "KPSS")
    tests = {(0, name, "ct"): result(name, each) for name, each in zip(names, trend, strict=False)}
    broken = {(0, form): result("ZA", x, BreakTest) for form, x in zip(("c", "ct"), breaks, strict=False)}
    return Battery(decision, tests, broken)


@pytest.mark.parametrize(
    ("tested", "trend", "said"),
    [
        (
            stage(1, 0, 1),
            (),
            "ADF points to stationarity, while Phillips-Perron and KPSS point to a unit root",
        ),
        (stage(1, 0, 1), (), "whereas the Phillips-Perron test does not reject it"),
        (stage(1, 1, 1, 0.95), (), "is too persistent to be accepted on a majority"),
        (stage(1, 0, 1, 0.1, 1), (), "too little persistence to be differenced again"),
        (ROOT, (1, 1, 0), "may move around a fixed trend"),
        (ROOT, (1, 0, 1), "ADF rejects a unit root, but"),
        (ROOT, (1, 1, 1), "ADF and Phillips-Perron reject a unit root, but"),
    ],
)
def test_a_stage(tested, trend, said):
    assert said in say.stage_findings(tested, battery(ROOT, SETTLED, trend=trend))


def test_breaks():
    one, both, neither = (battery(ROOT, SETTLED, breaks=forms) for forms in ((1, 0), (1, 1), (0, 0)))
    assert "one of the two forms rejects" in say.breaks([one])
    assert "both forms reject" in say.breaks([both])
    assert "The form with the stronger evidence puts the break at" in say.breaks([both])
    assert "broken trend for Cocoa (January 1990)" in say.breaks([neither, both])
    assert "does not overturn" in say.breaks([both, neither])
    assert say.breaks([battery()]) == "No series here allows the test to be run."
    assert "open to doubt" in say.conclusion(one)["answer"]
    assert "of order one unless a break is allowed for, and" in say.conclusion(one)["abstract"]


def test_verdicts():
    supported, against = (battery(ROOT, SETTLED, transform=name) for name in ("log_return", "none"))
    drivers = [battery(ROOT, SETTLED, role="midas"), against, battery(stage(1, 1, 0))]
    said = say.verdicts([each.decision for each in (supported, *drivers)])
    for sentence in (
        "supports the study's choice",
        "as its log growth",
        "level all the same",
        "as it stands",
    ):
        assert sentence in said
    assert "against that evidence" in say.conclusion(against)["answer"]
    assert ", but the study models its level" in say.conclusion(against)["abstract"]
    assert "could not be tested" in say.conclusion(battery())["abstract"]
    assert "that the study specifies" in say.introduction(battery(transform="none"))


def test_conflicts_are_hedged_and_marked():
    found = battery(stage(1, 0, 1), SETTLED)
    assert say.conclusion(found)["abstract"].startswith("On balance")
    assert "† The tests conflict" in tables.verdicts_table([found.decision]).note
    assert found.outcome == "inconclusive"
    assert battery(ROOT, SETTLED).outcome == "supported"
    for doubt, word in (({"breaks": (1, 0)}, "break"), ({"trend": (1, 1, 0)}, "trend")):
        doubted = battery(ROOT, SETTLED, **doubt)
        assert doubted.outcome == "inconclusive"
        assert f"0.010; rejected with a {word}" in say.hypothesis(ROOT, doubted)["evidence"]
    assert "before and after" in say.decay_figure(variable())["caption"]


def test_a_series_that_never_settles_is_not_called_integrated_of_order_two():
    found = battery(ROOT, stage(0, 0, 1, differences=1), stage(0, 0, 1, differences=2))
    for part in ("answer", "abstract"):
        assert "even after two differences" in say.conclusion(found)[part]


@pytest.mark.parametrize(
    ("values", "more", "transform"),
    [
        (1.0 * (np.arange(240) > 150), {"role": "variance"}, "none"),
        (PRICE / 20, {"kind": "rate"}, "difference"),
        (NOISE.cumsum(), {"kind": "return"}, "none"),
    ],
)
def test_the_kind_limits_the_transform(values, more, transform):
    assert decide(variable(values, **more)).transform.name == transform


def test_a_file_of_returns_is_not_called_a_level():
    assert "model the returns as they stand" in say.verdicts([decide(variable(NOISE))])


def test_a_dummy_is_not_tested():
    decision = decide(variable(1.0 * (np.arange(40) > 15), role="variance"))
    assert "only marks periods" in say.untested(decision)
    assert notes.short_sample([decision]) is None


def test_a_strongly_seasonal_series_is_differenced_by_season():
    decision = decide(variable(SEASONAL))
    assert (decision.to_dict()["seasonal_order"], decision.modelled.transform) == (1, "log_return:12")
    expected = (100 * np.log(variable(SEASONAL).whole)).diff().diff(12).dropna()
    pd.testing.assert_series_equal(decision.modelled.sample, expected, check_freq=False)
    assert "One seasonal difference is therefore taken" in say.seasons(decision, 0.64)
    assert "model its seasonally differenced log change" in say.verdicts([decision])
    drifting = replace(decision, seasonality=replace(decision.seasonality, drift=result("CH", True)))
    assert "rejects a fixed pattern" in say.seasons(drifting, 0.64)
    assert notes.seasonal_root(decision) is None


def test_the_study_may_overrule_the_seasonal_rule():
    plain, forced = decide(variable()), decide(variable(), UnitRootOptions(seasonal_order=1))
    assert (plain.season, forced.season) == (0, 12)
    assert "no clear seasonal pattern" in say.seasons(plain, 0.64)
    assert "although the rule does not call for one" in say.seasons(forced, 0.64)
    fixed = decide(variable(SEASONAL, transform="log_return"))
    assert "but none is taken" in say.seasons(fixed, 0.64)
    assert "seasonal_order = 1" in notes.seasonal_root(fixed).remedy
    assert "supports" not in say.verdicts([fixed])


@pytest.mark.parametrize("series", [variable(PRICE[:50]), variable(transform="simple_return")])
def test_a_seasonal_difference_that_cannot_be_taken_is_an_error(series):
    with pytest.raises(InputError, match="seasonal_order = 1"):
        decide(series, UnitRootOptions(seasonal_order=1))


@pytest.mark.parametrize("name", ["none:4", "difference:12", "log_return:12"])
def test_a_seasonal_difference_is_undone(name):
    from reportgen.study.transform import Transform

    transform = Transform.named(name)
    future = transform.apply(pd.Series(SEASONAL)).to_numpy()[-30:]
    assert transform.undo(SEASONAL[:-30], future) == pytest.approx(SEASONAL[-30:])
    assert transform.undo(SEASONAL[:-30], np.stack([future, future]))[1] == pytest.approx(SEASONAL[-30:])


def test_a_break_at_a_fault_in_the_data_is_not_put_down_to_an_event(monkeypatch):
    monkeypatch.setattr(Variable, "suspect_positions", [1])
    found = battery(ROOT, SETTLED, breaks=(1, 1))
    assert "may not be real" in say.breaks([found])
    assert "unless a suspected fault in the data is" in say.conclusion(found)["abstract"]
    assert notes.structural_break([found]).remedy.startswith("Check the data")


def test_a_short_random_walk_is_seldom_left_in_levels():
    walks = np.exp(np.random.default_rng(1).standard_t(5, (150, 40)).cumsum(axis=1) / 10)
    decisions = [decide(variable(walk, kind="price")) for walk in walks]
    assert np.mean([d.order == 0 for d in decisions]) > 0.04
    assert np.mean([d.transform.name == "none" for d in decisions]) <= 0.02
    weak = next(d for d in decisions if d.doubtful)
    assert weak.transform.name == "log_return" and not weak.contradicted
    battery = Battery.of(weak, [], [])
    assert battery.outcome == "inconclusive"
    assert "too weak to leave the series" in say.verdicts([weak])
    assert "though only weakly" in say.conclusion(battery)["abstract"]
    assert decide(weak.variable, UnitRootOptions(cautious=False)).transform.name == "none"


@pytest.mark.parametrize(("years", "warned"), [(10, True), (20, False)])
def test_the_power_of_canova_hansen_is_doubted_only_in_a_short_series(years, warned):
    decision = decide(variable(NOISE[: 12 * years]))
    assert ("little power" in say.seasons(decision, 0.64)) == warned
