import numpy as np
import pandas as pd
import pytest
from reportgen.chapter.unit_roots.battery import run_battery
from reportgen.chapter.unit_roots.decision import decide

from reportgen.chapter.figures import to_svg
from reportgen.chapter.unit_roots import figures, notes, prose, tables
from reportgen.errors import InputError
from reportgen.locations import examples
from reportgen.study.data import Variable
from reportgen.study.file import load_study
from reportgen.study.load import load_data
from reportgen.study.options.unit_roots import UnitRootOptions

NOISE = np.random.default_rng(3).standard_normal(300)
WALK = NOISE.cumsum()
PRICE = 50 * np.exp(WALK / 30)
SHIFTED = NOISE + 10 * (np.arange(300) >= 180)


def variable(values, *, name="Cocoa", held=0, **more):
    index = pd.date_range("1990-01-01", periods=len(values), freq="MS")
    return Variable(name, pd.Series(values, index), "monthly", 0, len(values) - held, **more)


def battery(values, **more):
    return run_battery(decide(variable(values, **more)))


def text(found):
    parts = [
        prose.introduction(found),
        *prose.findings(found),
        prose.decay(found.decision),
        prose.breaks([found]),
    ]
    return " ".join([*parts, *prose.verdicts([found.decision])])


@pytest.mark.parametrize(
    ("values", "more", "transform"),
    [
        (NOISE, {}, "none"),
        (100 + NOISE, {}, "none"),
        (PRICE, {}, "log_return"),
        (PRICE, {"unit": "percent"}, "difference"),
        (PRICE, {"name": "core_inflation"}, "difference"),
        (PRICE, {"name": "Exchange rate"}, "log_return"),
        (WALK - WALK.mean(), {}, "difference"),
        (WALK.cumsum() - 1000, {"role": "midas"}, "second_difference"),
        (np.exp(WALK.cumsum() / 1000), {"role": "midas"}, "log_second_difference"),
        (PRICE, {"transform": "simple_return"}, "simple_return"),
    ],
)
def test_the_transform_follows_the_verdict(values, more, transform):
    assert decide(variable(values, **more)).transform.name == transform


def test_a_price_is_not_left_in_levels_because_the_unit_root_tests_reject():
    walks = np.random.default_rng(1).standard_normal((80, 1000)).cumsum(axis=1)
    decisions = [decide(variable(np.exp(walk / 100))) for walk in walks]
    disputed = [d for d in decisions if (s := d.integration.stages[0]).adf.rejects and s.conflict]
    assert disputed
    assert {d.transform.name for d in disputed} == {"log_return"}


def test_the_examples_get_their_transforms_unprompted():
    for name, transform in (("oil", "log_return"), ("ghana", "difference")):
        series = load_data(load_study(examples()[name])).series[0]
        auto = Variable.from_dict(series.to_dict() | {"transform": "auto"})
        assert decide(auto).transform.name == transform


def test_the_holdout_has_no_say():
    changed = np.r_[PRICE[:-30], np.full(30, 1e6)]
    assert battery(changed, held=30).tests == battery(PRICE, held=30).tests == battery(PRICE[:-30]).tests


def test_a_held_out_value_that_has_no_logarithm_is_an_error():
    with pytest.raises(InputError, match=r'January 2015 is -3\. Set transform = "difference"'):
        decide(variable(np.r_[PRICE, -3], held=12))


def test_max_lags_is_cut_to_what_a_short_series_allows():
    found = decide(variable(WALK[:40]), UnitRootOptions(max_lags=100, criterion="aic"))
    assert found.integration.stages[0].adf.lags <= 10


@pytest.mark.parametrize(
    ("values", "order"), [(np.arange(10.0) ** 2, 1), (np.arange(60.0), 0), (NOISE[:9], 0)]
)
def test_a_driver_that_cannot_be_tested_says_so(values, order):
    found = battery(values, role="midas")
    assert (found.decision.integration, found.decision.order) == (None, order)
    assert "unit-root test" in prose.verdicts([decide(variable(PRICE)), found.decision])[1]
    assert tables.driver_tests_table([found]) is None


def test_each_verdict_is_worded_both_ways():
    integrated, stationary = text(battery(PRICE)), text(battery(NOISE, kind="rate"))
    assert "agree that the log level is not stationary" in integrated
    assert "neither form rejects" in integrated
    assert "therefore model its log return" in integrated
    assert "agree that the level is stationary" in stationary
    assert "therefore model its level" in stationary
    assert "integrated of order one" in prose.conclusion(battery(PRICE))["abstract"]


def test_tables_and_figure_hold_every_form_of_every_test():
    found = battery(PRICE, name="A $b_")
    assert len(tables.tests_table(found).payload()["rows"]) == 16
    assert len(tables.breaks_table([found]).payload()["rows"]) == 4
    assert [row["marked"] for row in tables.verdicts_table([found.decision]).payload()["rows"]] == [
        False,
        True,
    ]
    assert "<svg" in to_svg(figures.decay_figure(found.decision))
    assert r"A \$b\_" in text(found)


def test_conflict_note():
    conflicted = decide(variable(NOISE + np.linspace(0, 1.5, 300)))
    assert "while KPSS points to a unit root" in notes.conflicting_tests([conflicted]).evidence
    assert "The tests conflict" in text(run_battery(conflicted))
    assert notes.conflicting_tests([decide(variable(NOISE))]) is None


def test_structural_break_note():
    assert "January 2005" in notes.structural_break([battery(SHIFTED)]).evidence
    assert notes.structural_break([battery(PRICE), battery(NOISE)]) is None


def test_contradicted_transform_note():
    assert notes.transform_contradicted(decide(variable(PRICE, transform="none"))).severity == "serious"
    assert notes.transform_contradicted(decide(variable(NOISE, transform="difference"))).severity == "caution"
    assert notes.transform_contradicted(decide(variable(PRICE, transform="log_return"))) is None
    driver = decide(variable(PRICE, transform="none", role="variance"))
    assert notes.transform_contradicted(driver).title.startswith("A driver")
    assert "nevertheless specifies" in text(battery(PRICE, transform="none"))


def test_not_stationary_note():
    assert notes.not_stationary(decide(variable(WALK.cumsum().cumsum()))).severity == "serious"
    assert notes.not_stationary(decide(variable(WALK))) is None


def test_short_sample_note():
    assert "45 observations" in notes.short_sample([decide(variable(WALK[:45]))]).evidence
    assert notes.short_sample([decide(variable(WALK))]) is None
