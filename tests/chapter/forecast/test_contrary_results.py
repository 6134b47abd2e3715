"""A result is not stated without the one that tells against it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from reportgen.analysis.forecast import findings, standing
from reportgen.analysis.forecast.contests import Contest
from reportgen.analysis.forecast.fans import Fan
from reportgen.analysis.forecast.field import Contender, Field
from reportgen.analysis.forecast.risk import Bound
from reportgen.chapter.forecast import notes
from reportgen.passages import passages

text = passages("forecast").plain


def fan_of(design, **changes):
    frame = pd.DataFrame({"level": 50, "lower": 0.4, "upper": 9876.0, "variance": [1, 4e6]}, index=[1, 2])
    return Fan("A", design.targets[-1], frame, {}, **changes)


def conclude(contest, design, fan=None, **found):
    return text.conclusion(
        contest, contest, findings.bounds_held([], "A"), fan or fan_of(design), design, **found
    )


def test_a_proxy_that_tells_another_story_is_reported(design_of, variance_contest):
    squared = variance_contest(A=0.05, B=0.05, EWMA=0.8)
    judged = replace(variance_contest(A=0.6, B=0.6, EWMA=0), target="Realised variance")
    assert standing.dissent([judged, judged]) is None and standing.dissent([]) is None
    said = conclude(judged, design_of(), dissent=standing.dissent([squared, judged]))
    assert "rests on realised variance; against squared returns, models beat" in said["abstract"]
    assert "Against squared returns, however" in said["answer"]
    assert "differs against squared returns" in text.hypothesis(judged, squared)["evidence"]
    assert "depends on the proxy" in said["recommendation"]


def test_no_share_is_explained_by_a_forecast_that_moves_against_the_other_target(variance_contest):
    judged = variance_contest(A=0, B=1)
    inverse = replace(judged, forecasts=1 / judged.forecasts)
    assert "of that in" in text.regressions(findings.bias([judged, judged], "A"))
    assert "of that in" not in text.regressions(findings.bias([inverse, judged], "A"))


def test_an_explosive_forecast_is_not_quoted_as_a_finding(design_of, variance_contest):
    design, model = design_of(), Contender("A", "chosen", None, pd.Series())
    fan = fan_of(design, explosive=True)
    assert "9,876" not in text.level_forecasts(findings.HoldoutPath(fan, 90, 1.0, 51.0, "inside"), [], design)
    assert "2,000" not in text.outlook([fan], Field((model,), model), design)
    assert "not to be relied on" in conclude(variance_contest(A=0, B=1, EWMA=1), design, fan)["answer"]


def test_a_gain_is_not_credited_to_a_driver_if_a_model_without_one_does_better(design_of, variance_contest):
    design, contest = design_of(), variance_contest(RV=0, X=0.2, B=1, EWMA=1)
    models = [
        Contender(k, role, None, pd.Series())
        for k, role in (("B", "chosen"), ("RV", "midas"), ("X", "drivers"))
    ]
    found = standing.driver_ranking(Field(tuple(models), models[0]), contest)
    assert "than B. " in conclude(contest, design, drivers=replace(found, matched_by=None))["answer"]
    assert "since RV, which has none, does better still" in text.drivers(found)
    assert (
        "than B, but RV does better still without one." in conclude(contest, design, drivers=found)["answer"]
    )


def test_a_baseline_that_is_beaten_but_kept_in_the_set_is_explained(variance_contest):
    contest = variance_contest(A=0.05, B=0.05, EWMA=0.8)
    assert "Although" not in text.confidence_set(contest)
    kept = contest.judged(confidence=dict.fromkeys(contest.names, 1.0))
    assert kept.outcome == "supported" and "Although the set keeps the EWMA" in text.confidence_set(kept)


def test_a_small_confidence_set_is_given_by_its_members(variance_contest):
    contest = variance_contest(A=0.05, B=0.05, C=0.8, EWMA=0.8)
    assert "holds A and B, so there is no single winner" in text.confidence_set(contest)


def test_the_remedy_for_a_rejected_bound_is_one_that_passed():
    def bound(model, every):
        return Bound(model, "5% value at risk", 0.05, np.arange(240) % every == 3)

    own = [bound("A", 6)]
    assert (
        "No bound is rejected for B," in notes.miscovered(own, [*own, bound("B", 20), bound("C", 5)]).remedy
    )
    assert "those bounds" in notes.miscovered(own * 2).remedy
    assert "No other contender" in notes.miscovered(own, [*own, bound("C", 5)]).remedy


def test_market_rates_are_not_named_among_the_drivers_that_need_a_delay(design_of):
    drivers = [replace(design_of().series, name=name) for name in ("federal funds rate", "money supply")]
    said = notes.no_publication_delay(drivers).evidence
    assert "money supply" in said and "funds" not in said


def test_a_shock_that_outweighs_the_rest_is_named_unless_it_is_held_out(design_of):
    design, har = design_of(), Contender("HAR", "realized", None, pd.Series())
    shocks = pd.Series(1.0, design.series.whole.index)
    shocks.iloc[-1] = 1000
    assert findings.dominant_shock(shocks, design) is None
    shocks.iloc[0] = (3 * 199) ** 0.5
    found = findings.dominant_shock(shocks, design)
    assert "makes up 75% of" in text.dominant(found, Field((har,), har), design)


def test_a_significant_loss_is_judged_by_its_size(design_of, variance_contest):
    for noise, slight in ((0.01, True), (0.5, False)):
        contest = variance_contest(A=noise, B=0, EWMA=1)
        said = conclude(contest, design_of(), chosen=standing.Chosen("A", contest, "worse", 0.001))
        assert ("slightly but significantly" in said["abstract"]) is slight
        assert ("slightly but significantly" in said["answer"]) is slight
        assert ("not the one to forecast with" in said["recommendation"]) is not slight


def test_a_gain_over_the_random_walk_is_kept_when_another_baseline_is_unbeaten():
    noise = np.random.default_rng(1).normal(size=(400, 3)) * [1, 1.02, 2]
    forecasts = pd.DataFrame(noise, columns=["A", "Exponential smoothing", "Random walk"])
    forecasts["A"] *= 0.99 * forecasts["Exponential smoothing"].std() / forecasts["A"].std()
    contest = Contest("Level", 1, pd.Series(np.zeros(400)), forecasts, "Random walk")
    assert text.standing(contest).endswith("from exponential smoothing, though it does beat the random walk")


def test_a_lead_that_is_not_claimed_cannot_be_contradicted(variance_contest):
    unsure = variance_contest(A=0.3, B=0.3, EWMA=0.3)
    names = [unsure.best, *(name for name in unsure.names if name != unsure.best)]
    model_leads, baseline_leads = (
        replace(unsure, forecasts=unsure.forecasts[names].set_axis(order, axis=1))
        for order in (["A", "B", "EWMA"], ["EWMA", "B", "A"])
    )
    assert standing.dissent([baseline_leads, model_leads]) is None
    assert standing.dissent([model_leads, baseline_leads]) is model_leads


def test_a_slight_loss_to_the_historical_variance_is_called_so(design_of, variance_contest):
    contest = variance_contest(A=0.01, B=1, **{"Historical variance": 0})
    said = conclude(contest, design_of(), chosen=standing.Chosen("A", contest, "behind_constant", None))
    assert "slightly less well" in said["abstract"]
    assert "slightly higher loss against squared returns" in said["answer"]


def test_a_lead_that_rests_on_one_date_is_called_so(design_of, variance_contest):
    design = design_of()
    gains = standing.Gains("A", 1.0, design.targets[0], 2.0, rests_on_one_date=True)
    assert "would be reversed" in text.gains(gains, variance_contest(A=0, B=1), design)
