"""The sentences for cases that the simulated studies do not reach."""

from dataclasses import replace

import numpy as np
import pytest

from reportgen.analysis.midas.evidence import Verdicts
from reportgen.analysis.midas.plan import Candidate, plan_models
from reportgen.analysis.midas.short_run import ShortRun
from reportgen.chapter.midas import tables
from reportgen.models.midas.effects import Change
from reportgen.passages import passages
from reportgen.stats.result import TestResult
from reportgen.study.options.midas import MidasOptions

text = passages("midas")


class Like:
    """An object with some of its attributes changed, properties too."""

    def __init__(self, original, **changed):
        vars(self).update(changed, _original=original)

    def __getattr__(self, name):
        return getattr(self._original, name)


def test_drivers_that_cannot_be_used_are_explained(make):
    x, series = make.monthly(1), make.variable(make.returns(make.monthly(1), 0))
    old, new = make.driver(x[:"2004"], "Old", lags=(6,)), make.driver(x["2005":], "New", lags=(6,))
    plan = plan_models(series, [old, new], MidasOptions(realized=[]))
    assert "Old would leave too short a common sample and is set aside" in text.candidates(plan)
    assert "Old and Old would leave too short a common sample and are" in text.candidates(
        replace(plan, apart=plan.apart * 2)
    )
    assert "covers too little" in text.unfit(Candidate((), "month", old))
    assert "more lags than they have parameters" in text.unfit(Candidate((), "month", old, (2,), 9))


def test_realised_variance_is_told_from_a_driver_of_that_name(make):
    x, options = make.monthly(1), MidasOptions(realized="fixed", realized_log=False)
    plan = plan_models(make.variable(make.returns(x, 0)), [make.driver(x, "Realised variance")], options)
    rows = tables.candidates(plan).payload()["csv"]["rows"]
    assert [row[:2] for row in rows] == [
        ["Realised variance", "Level"],
        ["Realised variance of the series", "Level"],
    ]


def test_what_is_dropped_from_the_mean_equation_is_said(make, relevant):
    spec = relevant.garch["chosen"]["spec"] | {"arma": [0, 1], "in_mean": "sd"}
    chosen = {"label": "GARCH", "spec": spec, "params": {"ma1": 2.0}}
    said = text.specification(ShortRun.following(chosen, 3 + relevant.modelled.sample, MidasOptions()))
    for words in ("cannot be inverted", "less its sample mean", "volatility term in the mean is left out"):
        assert words in said


def test_the_two_forms_of_the_test_are_reported_apart(relevant):
    item, plan = relevant.found.evidence["Rainfall"], relevant.found.plan
    changed = replace(item, lm=TestResult("", 1, 0.5, lags=3), regression=TestResult("", 3, 0.01))
    assert "although its regression form does for Rainfall" in text.tests(Verdicts.of([changed]))
    assert "the first 3 lags" in text.tests_table(plan, Verdicts.of([changed]))["note"]


def test_a_joint_model_that_fails_or_turns_a_sign(relevant):
    found = relevant.found
    failed = replace(found, joint=replace(found.joint, converged=False))
    assert "nothing is drawn from it" in text.joint(failed)
    assert "did not converge" in tables.joint_estimates(failed).note
    better = Like(found.together, repaid=True, turned=found.of(["Rainfall"]))
    assert "gain repays the" in text.joint(Like(found, together=better))
    assert "sign changes for Rainfall" in text.joint(Like(found, together=better))
    assert text.model_phrase(found, found.joint) == "the joint model"


@pytest.mark.parametrize(
    ("changed", "words"),
    [({"gain_is_slight": True}, "too small a margin"), ({"conflict": "criterion_only"}, "does not overturn")],
)
def test_ranking_qualifies_a_weak_lead(relevant, changed, words):
    assert words in text.ranking(Like(relevant.found, **changed))
    assert words not in text.ranking(relevant.found)


def test_weights_and_effects_in_words(relevant):
    humped = Like(relevant.found, main=Like(relevant.found.main, shape="humped", peak_lag=4))
    assert "they peak at lag 4" in text.components(humped, TestResult("", 1, 0.5, lags=20))
    assert text.change_text(Change(0.1, np.nan, np.nan)) == "10.0% higher (no interval can be computed)"


def test_the_abstract_keeps_realised_variance_and_the_adjustment_apart(irrelevant):
    found = irrelevant.found

    def finding(name, p, holm):
        changed = replace(found.evidence[name], sup=TestResult("sup-LM", 5.0, p), holm=holm)
        return text.finding(replace(found, evidence={**found.evidence, name: changed}))

    assert "An effect of Rainfall appears in some tests" in finding("Rainfall", 0.03, 0.09)
    assert "does move with past realised variance" in finding("Realised variance", 0.001, 0.003)


def test_whatever_speaks_against_a_finding_is_said_beside_it(relevant, irrelevant):
    def with_plain_winner(found):
        return Like(found, winner=lambda criterion=None: found.plain)

    assert "although BIC prefers a constant long run" in text.finding(with_plain_winner(relevant.found))
    found, name = irrelevant.found, "Realised variance"
    item = replace(found.evidence[name], sup=TestResult("sup-LM", 5.0, 0.02), holm=0.04)
    alone = replace(found, evidence={name: item}, chosen={name: found.chosen[name]}, joint=None)
    alone = replace(alone, plan=replace(found.plan, candidates=(item.candidate,)))
    assert "its own past realised variance, although BIC" in text.finding(with_plain_winner(alone))
    assert "the margin is narrow" in text.tests(Verdicts.of([item]))
    assert "by one standard deviation (0." in text.effects(alone)
    contested = replace(alone, evidence={name: replace(item, holm=0.08)})
    assert "do not establish" in text.finding(contested)
    favoured = Like(found.main, verdict="inconclusive", fits_far_better=True)
    assert "but BIC favours it" in text.hypothesis(found, favoured)["evidence"]
    assert "cannot be chosen" in text.failure_note([replace(found.plain, converged=False)])


def test_rarer_shapes_and_many_drivers(relevant, irrelevant):
    found = relevant.found
    uneven = Like(found, main=Like(found.main, shape="uneven"))
    assert "heaviest at the first lag" in text.components(uneven, TestResult("", 1, 0.5, lags=20))
    at_limit = Like(found, plain=Like(found.plain, persistence=0.9999))
    assert "the limit of 1 that this model imposes" in text.estimates(at_limit, "")
    both = Like(found.main, bound_weights={"w1": 96.0, "w2": 96.0})
    assert "are on their bounds" in text.weights_on_bound_note([both])["evidence"]
    assert text.any_of([found.main] * 3, "other") == "any of three other drivers"
    assert "may exclude zero" not in text.effects(Like(irrelevant.found, outcomes={}))
