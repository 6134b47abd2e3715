"""The defaults of the contest, and the contenders that the chapter adds, on data with a known truth."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reportgen.analysis.forecast import standing
from reportgen.analysis.forecast.contests import level_contests
from reportgen.analysis.forecast.design import Design
from reportgen.analysis.forecast.field import Contender, Field
from reportgen.analysis.forecast.realized import realized_models
from reportgen.analysis.forecast.risk import bounds
from reportgen.analysis.forecast.rivals import baseline_runs, combination_runs, simulation_runs
from reportgen.analysis.forecast.runs import Run, model_run
from reportgen.models import fit_garch
from reportgen.stats.evaluation import Backtest
from reportgen.study.data import Variable
from reportgen.study.options.forecast import ForecastOptions


def returns_design(prices, held, **options):
    series = Variable("Price", prices, "daily", 0, len(prices) - held)
    return Design(series.transformed("log_return"), ForecastOptions(**options))


def test_models_are_estimated_again_only_over_a_long_holdout(design_of):
    assert [design_of(held).scheme for held in (12, 13)] == ["fixed", "expanding"]
    assert design_of(12, schemes="expanding").scheme == design_of(12, refit_every=3).scheme == "expanding"
    assert design_of(100, schemes="fixed").to_dict()["refit_every"] is None


def test_a_week_and_a_month_follow_the_calendar(design_of):
    found = [design_of(freq=freq, frequency="daily") for freq in ("B", "D")]
    assert [(each.horizons, each.ahead) for each in found] == [((1, 5, 22), 22), ((1, 7, 30), 30)]


def test_the_risky_tail_follows_the_kind_of_series(design_of):
    sides = {kind: design_of(kind=kind).sides for kind in ("price", "inflation", "exchange_rate")}
    assert sides == {"price": ("lower",), "inflation": ("upper",), "exchange_rate": ("lower", "upper")}
    assert design_of(kind="inflation", tail="lower").sides == ("lower",)
    assert design_of(kind="inflation", transform="none").tails == [0.01, 0.05]


def test_the_upper_tail_of_a_skewed_distribution(clustered_prices):
    y = -(np.random.default_rng(1).gamma(4, size=600) * np.log(clustered_prices(600)))
    fit = fit_garch(y, dist="skewt")
    found = Backtest(np.zeros(1), np.full((1, 1), 3.0), np.full((1, 1), 4.0), ((fit, 1),))
    draws = np.sort(3 + 2 * fit.distribution.sample(400_000, np.random.default_rng(1)))[-20_000:]
    assert np.ravel(found.risk(0.05, upper=True)) == pytest.approx([draws[0], draws.mean()], rel=0.005)


def test_simulated_values_at_risk_have_their_coverage_in_both_tails(clustered_prices):
    design = returns_design(clustered_prices(4000), 1500, tail="both", schemes="fixed", horizons=1)
    model = Contender("A", "chosen", fit_garch(design.modelled.sample, family="gjr"), design.modelled.whole)
    run = model_run(model, design)
    found = [b for b in bounds([run, *simulation_runs(model, run, design)], design) if b.kind != "interval"]
    assert len(found) == 12
    for bound in found:
        assert abs(bound.violations - bound.expected) < 3 * bound.expected**0.5
        assert bound.loss == pytest.approx(bound.shortfall, rel=0.15)


def test_a_steady_slide_and_a_season_are_caught_by_a_baseline(design_of):
    design = design_of()
    months = np.arange(300)
    for added, best in (
        (5.0 * months, "Random walk with drift"),
        (20 * np.sin(months * np.pi / 6), "Seasonal naive"),
    ):
        series = replace(design.series, whole=design.series.whole + added)
        moved = replace(design, modelled=series.transformed("difference"))
        scores = level_contests(baseline_runs(moved.modelled.whole, moved), moved)[0].scores
        assert max(scores[best], scores["Exponential smoothing"]) < scores["Random walk"] / 2
    plain = design_of(rivals=[])
    assert [run.name for run in baseline_runs(plain.modelled.whole, plain)] == [
        "Random walk",
        "Historical variance",
        "EWMA",
    ]


def test_combinations_need_three_models(design_of):
    runs = [Run(str(v), "family", variance=np.full((2, 1), v)) for v in (1.0, 2.0, 9.0)]
    assert [run.variance[0, 0] for run in combination_runs(runs, design_of())] == [4, 2]
    assert combination_runs(runs[:2], design_of()) == combination_runs(runs, design_of(rivals=[])) == []


def test_models_of_a_realised_measure_forecast_the_variance_of_the_shocks(clustered_prices):
    design = returns_design(clustered_prices(1500), 300, horizons=1)
    shocks = design.modelled.whole
    truth = fit_garch(shocks, family="gjr").variance
    measure = (truth * np.random.default_rng(1).gamma(20, 1 / 20, len(truth))).drop(truth.index[5::50])

    def forecasts(proxy):
        models = realized_models(shocks, {"Squared returns": shocks**2, "Realised variance": proxy}, design)
        return np.array([model_run(model, design).variance[:, 0] for model in models])

    found = forecasts(measure)
    assert found.mean(axis=1) == pytest.approx([truth.iloc[-300:].mean()] * 2, rel=0.15)
    assert forecasts(measure / 1e4) == pytest.approx(found, rel=1e-4)
    assert not forecasts(measure.iloc[-350:]).size


@pytest.mark.parametrize("fault", ["split", "split in the measure too", "wild first years"])
def test_outliers_do_not_lift_the_forecasts_from_a_realised_measure(clustered_prices, fault):
    design = returns_design(clustered_prices(1500), 100, horizons=1)
    shocks = design.modelled.whole.copy()
    truth = fit_garch(shocks, family="gjr").variance
    measure = truth * np.random.default_rng(1).gamma(20, 1 / 20, len(truth))
    if fault == "wild first years":
        shocks.iloc[:300:3] *= 15
        measure.iloc[1:300:3] *= 225
    else:
        shocks.iloc[900] = -139
        measure.iloc[900] += 139**2 * (fault != "split")
    models = realized_models(shocks, {"Squared returns": shocks**2, "Realised variance": measure}, design)
    means = [model_run(model, design).variance[:, 0].mean() for model in models]
    assert means == pytest.approx([truth.iloc[-100:].mean()] * 2, rel=0.15)


@pytest.mark.parametrize(
    ("noise", "verdict"),
    [
        ((0, 0.5, 1, 1), "better"),
        ((0.5, 0, 1, 1), "worse"),
        ((0.5, 0.5, 0, 1), "behind_constant"),
        ((0.5, 0.5, 1, 0), "excluded"),
    ],
)
def test_a_contrary_result_for_the_chosen_model_is_found(variance_contest, noise, verdict):
    contest = variance_contest(**dict(zip(("A", "B", "Historical variance", "EWMA"), noise, strict=True)))
    model = Contender("A", "chosen", None, pd.Series())
    found = standing.chosen(Field((model,), model), [contest])
    assert (found.verdict, found.contrary) == (verdict, verdict != "better")


def test_a_baseline_that_any_test_rejects_is_beaten(variance_contest):
    contest = variance_contest(A=0, B=0, EWMA=0.6)
    vars(contest).update(confidence=dict.fromkeys(contest.names, 1.0), outscored=[])
    assert contest.worse == ["EWMA"] and contest.outcome == "supported"
