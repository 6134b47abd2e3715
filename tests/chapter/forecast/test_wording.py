"""The sentences for results that the studies in the other tests do not reach."""

from dataclasses import replace
from types import SimpleNamespace as Given
from unittest import mock

import numpy as np
import pandas as pd
import pytest

from reportgen.analysis.forecast import findings, standing
from reportgen.analysis.forecast.contests import Contest
from reportgen.analysis.forecast.fans import Fan
from reportgen.analysis.forecast.field import Contender, Field, Stale
from reportgen.analysis.forecast.realized import OnMeasure
from reportgen.analysis.forecast.risk import TailContest
from reportgen.chapter.forecast import notes, tables
from reportgen.passages import passages
from reportgen.stats.result import TestResult
from reportgen.study.options.forecast import RealizedOptions

text = passages("forecast").plain
REJECTS = TestResult("any", 9.0, 0.001)


def field_of(**roles):
    models = tuple(Contender(name, role, None, pd.Series()) for role, name in roles.items())
    return Field(models, models[0])


def fan_of(design, level=110.2):
    frame = pd.DataFrame({"level": level, "lower": 109.9, "upper": 110.4, "variance": 1.0}, index=[1, 2])
    return Fan("A", design.targets[-1], frame, {0.01: (1, 2)}, upper_tails={0.01: (3, 4)})


def test_the_list_of_contenders(design_of):
    design = design_of(schemes="expanding", refit_every=1)
    field = field_of(chosen="A", remedy="R", posterior="P", realized="HAR", arima="Z", level="L")
    stale = Stale(design.series, 3), Stale(design.series, 2, design.targets[-2])
    har = replace(field.models[3], fit=OnMeasure, measure="Realised variance", stale=stale)
    field = replace(field, models=(*field.models[:3], har, *field.models[4:]), drivers=(design.series,))
    said = text.contenders(field, [Given(role="chosen", refits=12, failed=2)], design)
    for phrase in (
        "as a remedy",
        "posterior predictive",
        "learns from",
        "latest 1,000 observations, each capped at five standard deviations",
        "two did not",
        "stands in",
        "unbroken",
    ):
        assert phrase in said
    assert "again every month on all" in text.sample(design)


@pytest.mark.parametrize(
    ("shift", "level", "said"), [(5, -0.1, "forecast falls"), (5, 0.1, "interval reaches"), (0, -0.1, None)]
)
def test_a_fan_below_zero_is_remarked_on_if_the_series_was_never_there(design_of, shift, level, said):
    design = design_of(shift=shift, kind="rate")
    fan = fan_of(design, level)
    fan.frame["lower"] = -1.0
    outlook = text.outlook([fan], field_of(chosen="A"), design)
    assert f"The {said} below zero" in outlook if said else "below zero" not in outlook
    assert (notes.below_zero(fan, design) is not None) == (said == "forecast falls")


def test_levels_are_printed_to_a_typical_change(design_of):
    design = design_of(shift=11_000, transform="none", kind="inflation")
    said = text.outlook(
        [replace(fan_of(design), explosive=True), fan_of(design, 110.201)], field_of(chosen="A"), design
    )
    assert "from 109.90 to 110.40" in said and "all round to 110.20" in said
    assert "as a new fit failed" in said and "upper-tail value at risk is a value of 3.00" in said
    assert "grows without limit" in said
    assert "high values of" in text.risk_table(False, True, design)["note"]


def test_the_holdout_forecasts(design_of):
    design = design_of()
    path = findings.HoldoutPath(replace(fan_of(design), explosive=True), 90, 1.0, 111.0, "above")
    assert "for B, @tbl:forecast-holdout-3 for C and @tbl" in text.level_forecasts(path, list("BCD"), design)
    assert text.one_step_title(50, design) == "One step ahead, first 50 forecasts"


def test_only_a_significant_bias_is_called_systematic(design_of):
    def said(n, forecast):
        actual = pd.Series(np.resize([-1.0, 1.0], n))
        contest = Contest(
            "Level", 1, actual, pd.DataFrame({"A": forecast, "Random walk": forecast}, actual.index), "A"
        )
        return text.level_accuracy(findings.level_errors(contest, "A"), design_of())

    assert "too high on average" in said(100, 1.0) and "too low on average" in said(100, -1.0)
    assert "systematic" not in said(4, 1.0) + said(100, 0.0)


def test_a_holdout_without_change_is_noted(design_of):
    design = design_of()
    series = replace(design.series, whole=design.series.whole.mask(np.arange(300) > 220).ffill())
    assert notes.still_holdout(design) is None
    assert (
        "79 of the 100"
        in notes.still_holdout(replace(design, modelled=series.transformed("difference"))).evidence
    )


@pytest.mark.parametrize(
    ("options", "frequency", "phrase"),
    [
        ({"kind": "volatility", "factor": 100}, "daily", "the square of a ready-made column"),
        ({}, "intraday", "included, as it is in the modelled series"),
        ({"overnight": "exclude"}, "intraday", "tends to lie below"),
        ({"overnight": "scale"}, "intraday", "scaled to match"),
    ],
)
def test_the_targets(design_of, variance_contest, options, frequency, phrase):
    squared = variance_contest(50, B=0)
    others = [
        replace(squared, target=k, actual=2 * squared.actual)
        for k in ("Parkinson range", "Realised variance")
    ]
    said = text.targets(
        [squared, *others], Given(frequency=frequency), RealizedOptions(file="a.csv", **options), design_of()
    )
    assert phrase in said and "third is realised" in said and "50 of the 100" in said and "are higher" in said


def test_a_share_is_judged_by_its_size_and_sign(variance_contest):
    contest = variance_contest(A=0, B=1)
    contest.forecasts["C"] = 1 / contest.forecasts["A"]
    said = {name: text.regressions(findings.bias([contest], name)) for name in "ABC"}
    assert "low share" in said["B"] and "low share" not in said["A"]
    assert "no measure of accuracy" in said["C"] and "explain" not in said["C"]
    assert "weak evidence" not in said["B"] + said["C"]
    assert tables.regression_table([contest]).payload()["rows"][2]["cells"][5].startswith("(")
    marginal = replace(findings.bias([contest], "A"), marginal=True)
    assert "weak evidence" in text.regressions(marginal)


def test_distributions_drivers_and_schemes(design_of, variance_contest):
    assert "A is significantly more" in text.distributions([variance_contest(A=0, B=0.5)])
    said = text.distributions([variance_contest(A=0, B=0.5, C=0, D=1)])
    assert "A and C are significantly more" in said and "D is significantly less" in said
    for n, phrase in ((400, "is significant"), (10, "for B.")):
        found = standing.DriverRanking(variance_contest(n, A=0, B=0.5), ["A", "B"], "A", 1, 1, True, True)
        assert phrase in text.drivers(found) and "disadvantage" in text.drivers(found)
    assert "under every scheme" in text.schemes(
        findings.Schemes("fixed", 2, {"rolling": 0}, "A"), design_of()
    )
    assert "changes with" in text.schemes(findings.Schemes("fixed", 2, {"rolling": 1}, None), design_of())


def test_standings(variance_contest):
    contest = variance_contest(A=0.05, B=0.05, EWMA=0.8)
    assert "too short" in text.standing(variance_contest(10, A=0, B=1))
    assert "too few" in text.outcome(variance_contest(10, A=0, B=1))
    vars(contest)["confidence"] = dict.fromkeys(contest.names, 1.0)
    assert "allows for every possible pair" in text.confidence_set(contest)


@pytest.mark.parametrize(
    ("verdict", "phrase"),
    [
        ("worse", "significantly worse than B"),
        ("behind_constant", "historical"),
        ("excluded", "chosen model"),
    ],
)
def test_contrary_results_reach_the_abstract_and_the_conclusions(
    design_of, variance_contest, verdict, phrase
):
    design, contest = design_of(), variance_contest(A=0.05, B=0.05, EWMA=0.8)
    tails = [TailContest("lower", p, {"A": REJECTS}, {"A": REJECTS}, {}, {}) for p in (0.01, 0.05)]
    chosen, held = standing.Chosen("A", contest, verdict, 0.01), findings.bounds_held([], "A")
    bias = findings.bias([replace(contest, actual=contest.actual * np.e)], "A")
    said = text.conclusion(
        contest, contest, held, fan_of(design), design, chosen, bias, findings.tails_held(tails, "A")
    )
    assert phrase in said["abstract"] and phrase in said["answer"] and "are biased" in said["answer"]
    assert "quantile test rejects the 1% value at risk and the 5% value at risk." in said["answer"]


def test_the_further_tests_of_risk():
    tails = [
        TailContest("lower", 0.01, {"A": REJECTS}, {"A": REJECTS}, {"A": 2, "B": 1}, {"A": 0.01, "B": 1}),
        TailContest("upper", 0.01, {"A": REJECTS}, {}, {"A": 1, "B": 2}, {"A": 1, "B": 1}),
    ]
    said = text.tails(findings.tails_held(tails, "A"))
    assert (
        "too small beyond the 1% value at risk (" in said and "excludes A for the 1% value at risk." in said
    )
    assert "of B for the 1% value at risk, and of A for the 1% upper-tail" in said


def test_close_and_lone_contenders(variance_contest):
    contest = variance_contest(A=0.001, B=0.001)
    contest = replace(contest, benchmark=next(name for name in "AB" if name != contest.best))
    assert "to this precision" in text.one_step(contest) and "keeps both" in text.one_step(contest)
    assert "do not differ" in text.chosen_standing(standing.Chosen("A", contest, "level", 0.5))
    one = Given(names=lambda role: ["M"], uses_realized_variance=False)
    assert text.group("midas", one) == "the GARCH-MIDAS model of @sec:midas, marked MIDAS"


def test_a_geometric_mean_is_named_wherever_it_is_printed(design_of):
    design, field = design_of(), field_of(chosen="A", arima="Z")
    fan = replace(fan_of(design), geometric=True)
    assert "geometric mean" in text.outlook([fan], field, design)
    assert "geometric mean" in text.outlook_table(fan, design)["note"]
    assert "geometric mean" in text.outlooks_table([fan], design)["note"]
    assert "geometric mean" in text.unbounded_note("A")["title"]
    for names, phrase in ((["A"], "that model"), (["A", "B"], "those models")):
        with mock.patch.object(Field, "unbounded", names):
            assert phrase in text.contenders(field, [], design)


@pytest.mark.parametrize(
    ("last", "phrase"), [(4.0, "rise to 2.00"), (0.25, "fall to 0.500"), (1.0, "stay near")]
)
def test_the_course_of_volatility(design_of, last, phrase):
    design = design_of()
    fan = fan_of(design)
    fan.frame.loc[2, "variance"] = last
    assert phrase in text.outlook([fan], field_of(chosen="A"), design)
    assert "no changing volatility" in text.outlook(
        [fan], replace(field_of(arima="A"), clustering=False), design
    )
