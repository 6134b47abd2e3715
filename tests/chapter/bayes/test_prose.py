import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from reportgen.analysis.bayes import findings
from reportgen.analysis.bayes.influence import Agreement, Learning, prior_influence
from reportgen.analysis.bayes.specification import PriorsUsed, origin
from reportgen.chapter.bayes import figures, notes, tables
from reportgen.models import sample_garch
from reportgen.models.bayes import Priors
from reportgen.passages import passages
from reportgen.study.options.bayes import BayesOptions

text = passages("bayes")


def chapter_text(case):
    posterior, found, variable, learnt = (
        case.posterior,
        case.found,
        case.variable,
        Learning.of(case.influence),
    )
    closing, chosen = text.conclusion(found, variable, case.checks, learnt), "GARCH(1,1)-t"
    return " ".join(
        [
            text.model(posterior, variable, origin(posterior, BayesOptions(), chosen), chosen, 2000),
            text.mixing(posterior, case.checks),
            text.parameters(found, variable),
            text.learning(learnt),
            text.persistence(found, variable, False),
            text.comparison(posterior, case.fit, Agreement.of(posterior, case.fit)),
            text.volatility(findings.Band(posterior.volatility(draws=100)), found, variable),
            closing["answer"],
            closing["abstract"],
        ]
    )


@pytest.mark.parametrize(
    ("name", "said", "unsaid"),
    [
        (
            "clustered",
            "carry information|Every check is met|heavier tails|half-life of|methods agree",
            "No clear",
        ),
        ("clustered", "the same GARCH|all 2,000 residuals|narrow every prior", "provisional|rests largely"),
        (
            "leverage",
            "a negative shock is followed by more|nearest first-order counterpart",
            "not established",
        ),
        ("inverse leverage", "a positive shock is followed by more", "degrees of freedom"),
        ("symmetric", "asymmetry is not established", "is followed by more"),
        ("thin tails", "practically normal|owes much to the prior|a subsample of 1,000", "heavier tails"),
        (
            "noise",
            "No clear evidence of volatility clustering|no persistence to measure",
            "half-life|peaks at",
        ),
        ("noise as gjr", "No clear evidence of volatility clustering", "carry information|asymmetry"),
        ("explosive", "do not die out in expectation", "half-life of|is gone after"),
        ("integrated", "cannot be told from permanent", "half-life of|is gone after"),
        ("held stationary", "below 1 by assumption", "probability that it is below"),
        ("nu from 250", "keeps the posterior away|do not fully agree|rests largely", "narrow every prior"),
        ("few draws", "have not mixed|provisional", "Every check is met"),
    ],
)
def test_each_verdict_follows_the_numbers(case, name, said, unsaid):
    printed = chapter_text(case(name))
    assert [phrase for phrase in said.split("|") if phrase not in printed] == []
    assert not re.search(unsaid, printed)
    assert not re.search(r"\b(nan|inf|None|alpha1|beta1)\b|Gold \*|per_oz", printed)


def test_white_noise_is_rarely_taken_for_clustering():
    noise = np.random.default_rng(1).standard_normal((40, 300))
    posteriors = (sample_garch(y, dist="normal", presample="backcast", draws=500) for y in noise)
    assert sum(map(findings.finds_clustering, posteriors)) <= 2


def disclosed(posterior, asked, first):
    return text.priors(PriorsUsed.of(posterior, asked, first))


def test_every_change_to_the_priors_is_disclosed(case):
    usual, collapsed, raised = (case(name).posterior for name in ("clustered", "short", "short, nu from 3"))
    assert disclosed(usual, Priors(), None) == "The priors are the diffuse ones of @ardia2010."
    assert disclosed(usual, Priors(nu_min=4), None) == "The priors were set for this study."
    assert "rescaled" in disclosed(replace(usual, priors=Priors().for_data(1e4)), Priors(), None)
    assert r"impose $\nu > 3$" in disclosed(raised, Priors(), collapsed)


def test_a_conflict_with_the_garch_chapter_is_named(case):
    clustered, noise = case("clustered").found, case("noise").found
    assert text.against_selection(clustered, True) == text.against_selection(noise, False) == ""
    assert "does not confirm" in text.against_selection(noise, True)
    assert "found no such clustering" in text.against_selection(clustered, False)


def test_persistence_is_not_compared_with_that_of_a_log_variance(case):
    found = case("clustered")
    texts = [text.persistence(found.found, found.variable, other) for other in (False, True)]
    assert ["need not agree" in each for each in texts] == [False, True]


def test_a_failed_maximum_is_not_compared(case):
    failed = SimpleNamespace(converged=False, status="stopped early")
    assert "did not reach a reliable estimate" in text.comparison(case("clustered").posterior, failed, None)


def test_rounding_never_claims_certainty_or_exactly_one():
    assert [text.probability(share) for share in (0, 0.25, 1)] == ["below 0.001", "0.250", "above 0.999"]
    assert [text.near_one(value) for value in (0.9234, 0.99996, 1.0002)] == ["0.923", "0.99996", "1.0002"]


def test_a_model_set_by_the_study_is_described_as_such(case):
    found = case("held stationary")
    posterior = replace(found.posterior, presample="zero")
    said = text.model(posterior, found.variable, origin(posterior, BayesOptions(dist="normal"), ""), "", 1000)
    assert "a choice made for this chapter" in said
    assert r"starts from its constant, $\omega$" in said
    assert "from a backcast, which" in text.comparison(
        posterior, found.fit, Agreement.of(posterior, found.fit)
    )
    assert "mean squared residual" in text.model(
        replace(posterior, presample="sample"), found.variable, "same", "", 1000
    )
    assert "before the restriction" in text.priors_table(posterior)["note"]


def test_a_half_life_may_have_no_upper_limit(case):
    usual = case("clustered")
    names = ("posterior", "intervals", "clustering", "stationarity")
    found = SimpleNamespace(**{name: getattr(usual.found, name) for name in names})
    found.half_life = findings.Interval(10, 50, np.inf)
    assert "from 10.0, with no upper limit" in text.persistence(found, usual.variable, False)
    assert text.near_one(1 - 1e-6) == "0.999999"


@pytest.mark.parametrize(("frequency", "words"), [("monthly", " in "), ("intraday", " at ")])
def test_the_peak_is_dated_as_its_frequency_asks(case, frequency, words):
    found = case("clustered")
    band = findings.Band(found.posterior.volatility(draws=20))
    said = text.volatility(band, found.found, replace(found.variable, frequency=frequency))
    assert re.search(rf"peaks at [\d.]+{words}", said)


def like(found, **changed):
    names = [name for name in dir(found) if not name.startswith("_") and name != "probability_gamma_positive"]
    return SimpleNamespace(**{name: getattr(found, name) for name in names} | changed)


def test_each_interval_is_read_by_its_sign(case):
    usual, interval = case("clustered"), findings.Interval

    def said(**changed):
        return text.parameters(like(usual.found, **changed), usual.variable)

    assert "thinner tails" in said(tails="thin")
    assert "two shocks together" in said(response=usual.found.response._replace(lags=2))
    for skew, side in ((interval(0.1, 0.2, 0.3), "right"), (interval(-0.3, -0.2, -0.1), "left")):
        assert f"the {side} tail is the longer" in said(intervals=usual.found.intervals | {"skew": skew})
    assert text.named(["standard_omega", "persistence"]) == r"$\omega^*$ and persistence"


def test_the_answer_gives_the_reason_for_a_conflict_and_the_limits_of_a_half_life(case):
    noise, usual = case("noise"), case("clustered")

    def answer(each, found, **scope):
        about = {"posterior": each.posterior, "chosen": SimpleNamespace(nobs=5000), "same_equation": True}
        scope = SimpleNamespace(**about, **scope)
        return text.conclusion(found, each.variable, each.checks, Learning.of(each.influence), scope, True)[
            "answer"
        ]

    assert "need not conflict" in answer(noise, noise.found, subsample=True)
    assert "clustering is not strong" in answer(noise, noise.found, subsample=False)
    endless = like(usual.found, half_life=findings.Interval(10, 50, np.inf))
    assert "(the interval has no upper limit)" in answer(usual, endless, subsample=False)
    assert "rule out" in text.equation(usual.found, SimpleNamespace(restricts=True))


def test_a_response_shared_between_two_lags_is_found_and_noise_is_not(case):
    assert findings.finds_clustering(sample_garch(case("clustered").posterior.y, p=2, draws=300))
    noise = np.random.default_rng(1).standard_normal((10, 300))
    posteriors = (
        sample_garch(y, family="arch", p=3, dist="normal", presample="backcast", draws=200) for y in noise
    )
    assert sum(map(findings.finds_clustering, posteriors)) <= 1


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (
            {"family": "aparch", "dist": "skewt"},
            "modelled power of the standard deviation|symmetric errors|$U$ is",
        ),
        (
            {"family": "tgarch", "dist": "normal"},
            r"Shocks to the standard deviation|\delta = 1|weights of a rise",
        ),
        ({"family": "component", "dist": "normal"}, "permanent component|have uniform priors"),
        ({"family": "garch", "dist": "ged"}, "@bollerslev1986|which is 2 for normal errors"),
    ],
)
def test_each_family_is_described_as_itself(case, model, words):
    usual = case("clustered")
    posterior = sample_garch(usual.posterior.y[:1200], **model, presample="backcast", draws=200)
    found, table = findings.Findings(posterior), tables.priors(posterior, prior_influence(posterior, None))
    said = text.equation(found, SimpleNamespace(restricts=False)) + text.parameters(found, usual.variable)
    said += text.persistence(found, usual.variable, False) + table.note
    assert [phrase for phrase in words.split("|") if phrase not in said] == []
    assert len(figures.prior_and_posterior(posterior, None).axes) == len(table.frame) + 1


def test_the_finding_names_a_subsample_or_another_model(case):
    usual = case("clustered")
    about = {"posterior": usual.posterior, "chosen": SimpleNamespace(nobs=5000)}
    other, part = (SimpleNamespace(**about, subsample=each, same_equation=each) for each in (False, True))
    assert text.finding(usual.found, usual.checks, other).startswith("A Bayesian GARCH")
    assert text.finding(usual.found, usual.checks, part).startswith(
        "On only 2,000 of the 5,000 observations, the"
    )


def test_a_ged_shape_on_its_limit_is_not_read_as_precise(case):
    usual = case("clustered")
    y = usual.posterior.y[:800]
    for values, expected in ((y, False), (y * y.abs(), True)):
        found = findings.Findings(sample_garch(values, dist="ged", presample="backcast", draws=200))
        assert ("reflects the limit" in text.parameters(found, usual.variable)) == expected
        assert bool(notes.shape_on_limit(found)) == expected
