import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from benchmarks.stability import garch
from reportgen.analysis.stability.breaks import Breaks, Dating, Persistence, assess, dating
from reportgen.analysis.stability.events import Coefficient, Events, measure_events
from reportgen.analysis.stability.rolling import moving_windows
from reportgen.analysis.stability.setting import Setting
from reportgen.chapter.events import shade_events
from reportgen.chapter.figures import new_figure, to_svg
from reportgen.chapter.stability import notes, tables
from reportgen.errors import InputError
from reportgen.models import fit_garch
from reportgen.passages import passages
from reportgen.stats.breaks import variance_breaks
from reportgen.stats.icss import cusum_of_squares, icss
from reportgen.stats.periods import compare_periods
from reportgen.stats.result import TestResult
from reportgen.study import load_data, load_study
from reportgen.study.data import Variable
from reportgen.study.events import Event

text = passages("stability")
DATES = pd.bdate_range("2010-01-04", periods=1100, name="date")
KEYS = ("unit_roots", "arima", "garch", "stability")
STUDY = """
[series]
file = "y.csv"
transform = "none"
unit = "percent"
[sample]
holdout = {holdout}
[arima]
max_p = 0
max_q = 0
[garch]
families = ["garch"]
dists = ["t"]
max_p = 1
max_q = 1
[forecast]
schemes = "fixed"
"""


def event(name, first, last):
    return f'[[events]]\nname = "{name}"\nstart = {DATES[first].date()}\nend = {DATES[last].date()}\n'


def study(folder, y, more="", holdout=100):
    pd.Series(y, DATES[: len(y)], name="y").to_csv(folder / "y.csv")
    (folder / "study.toml").write_text(STUDY.format(holdout=holdout) + more, encoding="utf-8")
    return folder / "study.toml"


def setting_of(y, *events, **options):
    y = pd.Series(y, pd.RangeIndex(1, len(y) + 1))
    return Setting(Variable("y", y, "undated", 0, len(y), events=events), fit_garch(y, dist="t", **options))


def breaks_of(setting):
    e = setting.shocks
    forms = {"kappa2": True, "icss": False}
    customary = {
        k: dating(e, cusum_of_squares(e, kappa2=v).test, icss(e, kappa2=v)) for k, v in forms.items()
    }
    return assess(setting, variance_breaks(e), customary)


@pytest.fixture(scope="module")
def crisis():
    y = garch(0.1, 0.7)(1100, 2).copy()
    y[400:550] = 3 * y[400:550] - 1
    return y


EVENTS = (
    event("The *crisis*", 400, 549) + event("Aftermath", 540, 700) + event("One day", 410, 410)
    + event("Late", 950, 1050) + event("Held out", 1020, 1060) + event("Nearly all", 0, 990)
    + '[[events]]\nname = "Long ago"\nstart = 1929\nend = 1933\n'
)  # fmt: skip


@pytest.fixture(scope="module")
def with_events(run_notebooks, tmp_path_factory, crisis):
    return run_notebooks(study(tmp_path_factory.mktemp("events"), crisis, EVENTS), KEYS)["stability"]


def test_an_event_is_measured_and_its_edges_are_breaks(with_events, crisis):
    found, inside = with_events.results["events"]["The *crisis*"], np.arange(1000) // 50
    inside = (inside >= 8) & (inside < 11)
    plain = np.mean(crisis[:1000][inside] ** 2) / np.mean(crisis[:1000][~inside] ** 2)
    assert found["variance_ratio"] == pytest.approx(plain, rel=0.05)
    assert found["interval"][0] < 10 < found["interval"][1]
    assert (found["p_value"], found["p_holm"]) == pytest.approx((0.002, 0.006))
    assert DATES.get_indexer(with_events.results["variance_breaks"]) == pytest.approx([400, 550], abs=10)
    assert "higher than chance" in with_events.text and "The mean was lower" in with_events.text
    assert with_events.figures == ["stability-breaks", "stability-rolling"]


def test_an_event_that_cannot_be_tested_says_why(with_events):
    found = with_events.results["events"]
    untested = {name: each["status"] for name, each in found.items() if each["p_value"] is None}
    assert untested == {
        "Long ago": "outside",
        "Nearly all": "too_long",
        "One day": "too_short",
        "Held out": "held_out",
    }
    assert found["Late"]["nobs"] == 50 and "the hold-out has 51 more" in with_events.text
    assert "the start of “Late”" in with_events.record["conclusion"]["answer"]
    assert "the start of “The" not in with_events.record["conclusion"]["answer"]
    assert {"event_not_tested", "events_overlap", "variance_breaks"} == with_events.rules


def test_neither_the_holdout_nor_the_events_reach_where_they_must_not(
    run_notebooks, tmp_path, crisis, with_events
):
    keys = (*KEYS, "forecast")
    changed = run_notebooks(study(tmp_path, np.r_[crisis[:1000], 5 * crisis[1000:]], EVENTS), keys)
    assert changed["stability"].results == with_events.results
    without = run_notebooks(study(tmp_path, np.r_[crisis[:1000], 5 * crisis[1000:]]), keys)
    assert without["forecast"].results == changed["forecast"].results
    assert without["stability"].results["events"] == {} and "Events" not in without["stability"].text


def test_noise_with_a_break_is_not_left_to_pass_for_clustering(run_notebooks, tmp_path):
    y = garch(0, 0)(800, 1) * np.repeat([1, 2.5], 400)
    done = run_notebooks(study(tmp_path, y, holdout=0), KEYS)["stability"]
    assert done.results["breaks_explain_clustering"] and len(done.results["variance_breaks"]) == 1
    assert [note["severity"] for note in done.record["notes"]] == ["serious"]
    assert "can account for the clustering" in done.record["conclusion"]["abstract"]


def test_plain_noise_has_nothing_to_find(run_notebooks, tmp_path):
    y = np.random.default_rng(1).normal(size=300)
    done = run_notebooks(study(tmp_path, y, event("Nothing", 250, 299), holdout=0), KEYS)["stability"]
    assert done.results["variance_breaks"] == [] and not done.rules
    assert "no persistence to examine" in done.text and "could produce such a ratio" in done.text


def test_a_short_sample_or_no_model_is_skipped(run_notebooks, tmp_path):
    path = study(tmp_path, garch(0, 0)(55, 1), holdout=0)
    assert "too few" in run_notebooks(path, KEYS)["stability"].record["skipped"]
    assert (
        "No volatility model" in run_notebooks(path, KEYS, skipped=["garch"])["stability"].record["skipped"]
    )


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (event("A", 9, 5), "comes before start"),
        (event("A", 1, 5) * 2, 'two events are called "A"'),
        ('[[events]]\nname = "A"\nstart = "March"', "is not a date"),
        ('[[events]]\nname = " "\nstart = 2011', "name"),
    ],
)
def test_a_mistaken_event_stops_the_build_early(tmp_path, crisis, more, message):
    with pytest.raises(InputError, match=message):
        load_data(load_study(study(tmp_path, crisis, more)))


def test_an_event_covers_the_periods_that_it_touches():
    months = pd.date_range("2020-01-01", periods=12, freq="MS")
    assert Event("", "2020-03-11", "2020-05-01").observations(months, "monthly").equals(months[2:5])
    assert Event("", "2020-11-30", None).observations(months, "monthly").equals(months[10:])
    assert Event("", "2010-01-10", "2010-01-10T23:59:59").observations(DATES, "daily").equals(DATES[5:6])
    assert Event("", "2031-01-01", None).observations(DATES, "daily").empty


def test_only_the_events_in_view_are_shaded_and_a_name_stays_text():
    events = (
        Event("$1 and $2 " + "long " * 9, "2010-03-01", "2010-04-01"),
        Event("Later", "2013-01-01", None),
    )
    variable = Variable("y", pd.Series(garch(0, 0)(1100, 1), DATES), "daily", 0, 1100, events=events)
    figure, axes = new_figure()
    axes.plot(variable.whole[:200])
    shade_events(axes, variable, within=DATES[:200])
    assert len(axes.patches) == 1 and axes.texts[0].get_text() == "$1 and $2 long long…"
    assert to_svg(figure) and Variable.from_dict(variable.to_dict()).events == events


@pytest.mark.parametrize(("slope", "alignment"), [(1, "bottom"), (-1, "top")])
def test_the_name_of_an_event_keeps_clear_of_the_line(slope, alignment):
    level = pd.Series(slope * np.arange(1100.0), DATES)
    events = (Event("Late", str(DATES[900].date()), None),)
    _, axes = new_figure()
    axes.plot(level)
    shade_events(axes, Variable("y", level, "daily", 0, 1100, events=events))
    assert axes.texts[0].get_verticalalignment() == alignment


def test_a_simple_model_stands_in_for_one_with_a_fixed_persistence(crisis):
    setting = setting_of(crisis, family="igarch")
    breaks = breaks_of(setting)
    assert breaks.effect == "lowers" and breaks.persistence["garch"].value < 0.9
    assert "GARCH(1,1)-t, which stands in" in text.plain.persistence(breaks, setting)
    assert tables.regimes_table(breaks, setting.variable).payload()["rows"][0]["cells"][:2] == ["1", "1"]
    assert "The model is GARCH(1,1)-t" in text.plain.dummies_table(setting)["note"]
    assert "start = 5" in notes.variance_breaks(breaks, setting.variable).remedy


def test_the_wording_follows_the_findings_on_breaks():
    setting = setting_of(garch(0.1, 0.88)(250, 3))
    variable, none, found = setting.variable, Events([]), breaks_of(setting)
    assert "too short" in text.moving_windows(moving_windows(setting), setting)

    def breaks(ours, kappa, left, *, p=0.01, error=0.05, clustered=True):
        def at(positions) -> Dating:
            return dating(setting.shocks, TestResult("", 9.0, p), positions)

        fits = {key: Persistence(setting.chosen, 0.9, error, 6.6) for key in ("none", "garch")}
        datings = {"garch": at(ours), "kappa2": at(kappa), "icss": at([])}
        return Breaks(datings, fits if ours else {}, found.shortest, clustered, TestResult("", 1.0, left))

    def words(each):
        parts = (
            text.breaks_found(each, variable),
            text.customary(each, variable),
            text.persistence(each, setting),
        )
        return " ".join([*parts, *text.conclusion(each, none, variable).values()])

    one = breaks([100], [], 0.001, error=0.01)
    lowered = replace(
        one, persistence={**one.persistence, "garch": Persistence(setting.chosen, 0.5, 0.01, 1)}
    )
    assert "Allowing for it lowers" in words(lowered)
    assert "no clear fall" in words(breaks([40, 80, 120, 160, 200], [], 0.001))
    assert "could not be estimated well" in words(breaks([100], [], 0.001, error=math.nan))
    assert "no ground" in words(breaks([], [50, 90, 130, 170], 0.001, p=0.07))
    assert "sees smaller shifts" in words(breaks([], [100], 0.5, p=0.5, clustered=False))
    ambiguous = breaks([], [100], 0.5, p=0.2)
    assert "cannot tell them apart" in words(ambiguous) and ambiguous.outcome == "inconclusive"
    assert notes.variance_breaks(ambiguous, variable).rule == "break_or_clustering"
    assert "would also account" in text.breaks_hypothesis(ambiguous)["evidence"]
    high = {
        key: Persistence(setting.chosen, value, 0.01, None) for key, value in (("none", 1.6), ("garch", 1.3))
    }
    explosive = words(replace(one, persistence=high))
    assert "Both are one or more" in explosive and "lasting shocks" not in explosive
    remedy = notes.variance_breaks(one, variable).remedy
    assert "too short" in remedy and "start =" not in remedy

    rolling = moving_windows(setting, window=120, count=4)
    wild = replace(rolling, estimates=rolling.estimates.assign(persistence=[np.nan, 0.9, 1.0, 3.0]))
    assert "far above" not in text.moving_windows(
        replace(wild, estimates=wild.estimates.clip(upper=1)), setting
    )
    assert "in none of them" in text.moving_windows(replace(rolling, errors=100 * rolling.errors), setting)
    assert "in none" not in text.moving_windows(replace(rolling, errors=rolling.estimates * 0), setting)
    assert "far above one" in text.moving_windows(wild, setting)
    assert "In one window the fit failed" in text.moving_windows(wild, setting)


def test_the_wording_follows_the_findings_on_events():
    y = garch(0.1, 0.8)(300, 1).copy()
    y[100:200] *= 0.2
    setting = setting_of(y, Event("Calm", 101, 200))
    (calm,), variable = measure_events(setting, compare_periods).each, setting.variable
    assert "lower than chance" in text.event_result(calm, variable)
    for changes, expected in [
        ({"adjusted": {"ratio": 0.2, "periods": 0.2}}, "not after the adjustment"),
        ({"adjusted": {"ratio": 0.01, "periods": 0.2}}, "less power"),
        (
            {"adjusted": calm.adjusted | {"mean": 0.01}, "dummies": {"mean": Coefficient(1, 0.1)}},
            "was higher",
        ),
        ({"status": "constant", "comparison": None}, "do not vary"),
    ]:
        assert expected in text.event_result(replace(calm, **changes), variable)
    assert "3 of 3 events" in text.conclusion(breaks_of(setting), Events([calm] * 3), variable)["abstract"]
    cut_short = Events([replace(calm, adjusted={"ratio": 0.2}, held_out=5)])
    said = text.conclusion(breaks_of(setting), cut_short, variable)["abstract"]
    assert "during any event, as far as the estimation sample covers it." in said
