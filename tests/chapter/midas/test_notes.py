import copy
from dataclasses import replace

import numpy as np
import pytest

from reportgen.analysis.midas.evidence import Verdicts
from reportgen.analysis.midas.plan import plan_models
from reportgen.chapter.midas import notes, tables
from reportgen.models.midas import evaluate_garch_midas
from reportgen.passages import passages
from reportgen.stats.result import TestResult
from reportgen.study.options.midas import MidasOptions

text = passages("midas")


def with_test(found, name, p, holm):
    changed = replace(found.evidence[name], sup=TestResult("sup-LM", 5.0, p), holm=holm)
    return replace(found, evidence={**found.evidence, name: changed})


def with_params(found, name, **changed):
    fit = found.chosen[name]
    moved = evaluate_garch_midas(fit.data, fit.drivers, {**fit.params, **changed}, within=fit.within)
    return replace(found, chosen={**found.chosen, name: moved})


@pytest.fixture
def plan(make):
    series = make.variable(make.returns(make.monthly(1), 0))
    return lambda *drivers: plan_models(series, drivers, MidasOptions(realized=[]))


def test_a_sound_study_raises_no_note(relevant):
    assert relevant.notes == {}


def test_many_drivers(relevant):
    evidence = with_test(relevant.found, "Rainfall", 0.03, 0.06).evidence
    assert "Rainfall" in notes.many_drivers(evidence).evidence
    assert "Taken alone, Rainfall would be significant" in text.tests(Verdicts.of(evidence.values()))
    assert notes.many_drivers(with_test(relevant.found, "Rainfall", 0.01, 0.02).evidence) is None


def test_unidentified_weights(relevant):
    found = with_test(relevant.found, "Output", 0.2, 0.6)
    assert notes.unidentified_weights(found) is None  # the conflict with BIC has its own note
    found = replace(found, plain=replace(found.plain, loglik=found.chosen["Output"].loglik - 3))
    assert "Output" in notes.unidentified_weights(found).evidence
    assert notes.unidentified_weights(relevant.found) is None


def test_tests_and_fit_conflict(relevant):
    found = with_test(relevant.found, "Output", 0.2, 0.6)
    assert "with Output" in notes.tests_and_fit_conflict(found).evidence
    assert "For Output the evidence is mixed" in text.ranking(found)
    assert "strongly favours Output" in text.conclusion(found)["abstract"]
    assert notes.tests_and_fit_conflict(relevant.found) is None
    assert "mixed" not in text.ranking(relevant.found)


def test_a_negative_coefficient_on_realised_variance_is_explained(irrelevant):
    name = "Realised variance"
    found = with_test(irrelevant.found, name, 0.001, 0.003)
    assert "a correction to the short run" in text.estimates(with_params(found, name, theta=-0.2), "")
    assert "a correction" not in text.estimates(with_params(found, name, theta=0.2), "")


def test_weights_on_bound(relevant):
    assert (
        "equal at all lags" in notes.weights_on_bound(with_params(relevant.found, "Output", w2=1.0)).evidence
    )
    assert notes.weights_on_bound(with_params(relevant.found, "Rainfall", w2=1.0)) is None


def test_effect_interval(relevant):
    assert (
        "95% interval" in notes.uncertain_effect(with_test(relevant.found, "Rainfall", 0.01, 0.02)).evidence
    )
    assert notes.uncertain_effect(relevant.found) is None


def test_integrated_short_run(relevant):
    found = with_params(relevant.found, "Output", alpha1=0.02, beta1=0.9795)
    assert (
        "0.9995"
        in notes.integrated_short_run(replace(found, chosen={"Output": found.chosen["Output"]})).evidence
    )
    assert notes.integrated_short_run(relevant.found) is None


def test_few_periods(make, relevant):
    x = make.monthly(1)
    chapter = make.run(
        make.variable(make.returns(x, 0)["2009":]), make.driver(x, "Output", lags=(12,)), realized=[]
    )
    assert "24 months of Output" in chapter.notes["midas_few_periods"].evidence
    assert notes.few_periods(relevant.found) is None


def test_shortened_sample(make, plan):
    x = make.monthly(1)
    late = notes.shortened_sample(plan(make.driver(x["2003":], "Late", lags=(12,)), make.driver(x, "Full")))
    assert (late.severity, "start is set by the lags of Late." in late.evidence) == ("remark", True)
    early = notes.shortened_sample(plan(make.driver(x[:"2010-06"], "Early")))
    assert (early.severity, "last unbroken value of Early" in early.evidence) == ("caution", True)
    assert notes.shortened_sample(plan(make.driver(x, "Full"))) is None


def test_left_out(make, plan):
    x = make.monthly(1)
    some = plan(make.driver(x["2008":], "Short", lags=(12, 36)))
    assert some.candidates[0].lags == (12,)
    assert "at 36 lags; at most 28 lags would fit" in notes.left_out(some).evidence
    apart = plan(make.driver(x[:"2004"], "Old", lags=(6,)), make.driver(x["2005":], "New", lags=(6,)))
    assert [candidate.name for candidate in apart.candidates] == ["New"]
    assert "Old shares too few" in notes.left_out(apart).evidence
    assert "Flat does not vary" in notes.left_out(plan(make.driver(x * 0 + np.pi, "Flat"))).evidence
    assert notes.left_out(plan(make.driver(x, "Full"))) is None


def test_repeated_values(make):
    x = make.monthly(1)
    rows = x.reindex(make.days, method="ffill")
    note = notes.repeated_values([make.variable(rows, "Output", role="variance")])
    assert 'frequency = "monthly"' in note.remedy
    assert notes.repeated_values([make.driver(x, "Output")]) is None


def test_a_variance_ratio_above_one_is_never_a_finding(relevant, irrelevant):
    for found, name in ((relevant.found, "Output"), (irrelevant.found, "Realised variance")):
        found = with_test(found, name, 0.001, 0.003)
        fit = copy.copy(found.chosen[name])
        vars(fit)["variance_ratio"] = 12.41
        plan = replace(found.plan, candidates=(found.evidence[name].candidate,))
        found = replace(found, plan=plan, chosen={name: fit}, joint=None)
        words = [
            text.ranking(found),
            text.estimates(found, ""),
            text.effects(found),
            *text.conclusion(found).values(),
        ]
        printed = " ".join(words) + str(tables.ranking(found).payload()["rows"])
        assert "1,241" not in printed
        assert "followed by" not in printed
        assert "do not identify a long-run component" in text.finding(found)
        assert "no usable estimate" in text.hypothesis(found, found.main)["evidence"]
        assert notes.offsetting_components(found).severity == "caution"
    assert notes.offsetting_components(relevant.found) is None
