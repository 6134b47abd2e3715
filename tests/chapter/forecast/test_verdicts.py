"""Each verdict and each examiner's note, both ways, on forecasts whose quality is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reportgen.analysis.forecast import findings
from reportgen.analysis.forecast.contests import Contest, level_contests
from reportgen.analysis.forecast.fans import Fan
from reportgen.analysis.forecast.field import Contender
from reportgen.analysis.forecast.names import EWMA, LEVEL, RANDOM_WALK
from reportgen.analysis.forecast.risk import Bound
from reportgen.analysis.forecast.rivals import baseline_runs
from reportgen.chapter.forecast import notes, tables
from reportgen.models import fit_garch
from reportgen.passages import passages

text = passages("forecast").plain


def test_a_clear_winner_is_named_and_shaded(design_of, variance_contest):
    contest = variance_contest(A=0, B=0.6, EWMA=0.6)
    assert contest.winner == "A"
    assert "in favour of A" in text.one_step(contest) and "it is the winner" in text.one_step(contest)
    rows = tables.variance_loss_table([contest], design_of()).payload()["rows"]
    assert [row["marked"] for row in rows] == [True, False, False]
    assert notes.baseline_not_beaten(contest) is None


def test_equal_forecasts_have_no_winner(variance_contest):
    contest = variance_contest(A=0.3, B=0.3, EWMA=0.3)
    assert contest.winner is None
    assert "no contender more accurate" in text.one_step(contest)
    assert "keeps all three contenders" in text.one_step(contest)
    assert notes.baseline_not_beaten(contest).rule == "baseline_not_beaten"


def test_two_good_models_beat_the_baseline_without_a_winner(variance_contest):
    contest = variance_contest(A=0.05, B=0.05, EWMA=0.8)
    assert "the baselines are beaten" in text.standing(contest)
    assert "the EWMA is significantly less accurate" in text.one_step(contest)


def test_the_confidence_set_alone_names_no_winner(variance_contest):
    contest = variance_contest(A=0.3, B=0.3, EWMA=0.3)
    vars(contest)["confidence"] = {name: float(name == contest.best) for name in contest.names}
    assert contest.winner is None
    assert "no winner is named" in text.one_step(contest)


def test_a_baseline_that_wins_the_variance_is_serious(variance_contest):
    assert notes.baseline_not_beaten(variance_contest(A=0.6, B=0.6, EWMA=0)).severity == "serious"


def test_a_short_holdout_gets_a_sentence_and_a_note_but_no_test(design_of, variance_contest):
    short, enough = (variance_contest(n, A=0, B=2, EWMA=2) for n in (19, 20))
    assert short.winner is None and not short.diebold_mariano and not short.mincer_zarnowitz
    assert "needs at least 20 forecasts" in text.one_step(short)
    assert notes.short_holdout([short], design_of(19)).rule == "holdout_too_short"
    assert notes.short_holdout([], design_of(0)).title == "The forecasts were not tested"
    assert notes.short_holdout([enough], design_of(20)) is None
    assert "needs 50 forecasts" in text.regressions(findings.bias([enough], "A"))
    assert enough.to_dict()["models"]["A"]["mincer_zarnowitz"]["joint"] is None


def test_bias_is_reported_only_where_there_is_some():
    h = np.repeat(np.linspace(1, 3, 100), 2)
    proxy = pd.Series(h * np.tile([0.5, 1.5], 100))
    contest = Contest("Squared returns", 1, proxy, pd.DataFrame({"A": h, "B": 2 * h}), "B")
    assert "is not rejected" in text.regressions(findings.bias([contest], "A"))
    assert "one is rejected" in text.regressions(findings.bias([contest], "B"))


@pytest.mark.parametrize(("shift", "withheld"), [(0.0, True), (50.0, False)])
def test_percentage_errors_near_zero(shift, withheld, design_of):
    design = design_of(shift=shift)
    contest = level_contests(baseline_runs(design.modelled.whole, design), design)[0]
    assert bool(notes.percentages_withheld(contest, design)) is withheld


def test_each_forecast_meets_the_outcome_of_its_own_target(design_of):
    design = design_of(horizons=[4])
    contest = level_contests(baseline_runs(design.modelled.whole, design), design)[1]
    assert (contest.target, contest.horizon, contest.n) == (LEVEL, 4, 97)
    np.testing.assert_array_equal(contest.forecasts[RANDOM_WALK], design.series.whole.shift(4).iloc[-97:])


def bound(hits, n=250):
    return Bound("A", "5% value at risk", 0.05, np.isin(np.arange(n), hits))


@pytest.mark.parametrize(
    ("hits", "phrase", "severity"),
    [
        (range(10, 250, 20), "Neither Kupiec's test", None),
        (range(0, 250, 7), "too often", "serious"),
        ([90, 120, 200, 220], "too seldom", "caution"),
        (range(100, 112), "not independent", "serious"),
    ],
)
def test_coverage(hits, phrase, severity, design_of):
    own = [bound(hits)]
    assert phrase in text.coverage(findings.bounds_held(own, "A"), design_of(), appendix=False)
    assert getattr(notes.miscovered(own), "severity", None) == severity


def test_too_few_forecasts_for_coverage(design_of):
    own = [bound(range(9), n=39)]
    assert notes.miscovered(own) is None and tables.risk_table(own, design_of(39)) is None
    assert "40 for the 5% value at risk" in text.coverage(
        findings.bounds_held(own, "A"), design_of(39), appendix=False
    )


def test_publication_delay(design_of):
    driver = design_of().series
    assert notes.no_publication_delay([replace(driver, name="Consumer price")]).severity == "caution"
    assert notes.no_publication_delay([replace(driver, name="Sugar price")]).severity == "remark"
    assert notes.no_publication_delay([replace(driver, delay=1), replace(driver, frequency="daily")]) is None


def test_nested_models(variance_contest):
    contest = variance_contest(A=0.3, B=0.3, EWMA=0.3)
    assert "A is nested with B" in notes.nested_models(contest, ["A"]).evidence
    assert notes.nested_models(contest, []) is None
    assert notes.nested_models(variance_contest(10, A=0.3, B=0.3), ["A"]) is None
    assert EWMA in contest.diebold_mariano


@pytest.mark.parametrize(("dist", "noted"), [("t", True), ("normal", False)])
def test_a_geometric_mean_is_named(clustered_prices, dist, noted):
    y = 100 * np.log(clustered_prices(300)).diff().dropna()
    model = Contender("A", "chosen", fit_garch(y, family="egarch", dist=dist), y)
    fan = Fan("A", y.index[-1], pd.DataFrame({"variance": [1, 2]}), {})
    assert bool(notes.unbounded_variance(model, fan)) is noted


def test_value_at_risk_is_for_series_that_can_fall_below_zero(design_of):
    assert design_of(transform="none").tails == []
    assert design_of(transform="none", shift=0).tails == design_of().tails == [0.01, 0.05]
    assert design_of(transform="none", value_at_risk=0.1).tails == [0.1]


@pytest.mark.parametrize(
    ("freq", "frequency"),
    [("B", "daily"), ("D", "daily"), ("W-FRI", "weekly"), ("MS", "monthly"), ("QS", "quarterly")],
)
def test_target_dates_continue_the_calendar(freq, frequency, design_of):
    design = design_of(freq=freq, frequency=frequency)
    expected = pd.date_range(design.targets[-1], periods=11, freq=freq)[1:]
    assert list(design.dates_after_end(10)) == list(expected)
