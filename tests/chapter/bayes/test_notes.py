from dataclasses import replace

import pytest

from reportgen.chapter.bayes import notes
from reportgen.stats import mcmc


def severity(note):
    return note and note.severity


@pytest.mark.parametrize(
    ("name", "expected", "words"),
    [
        ("clustered", None, ""),
        ("noise", None, ""),
        ("nu from 250", "serious", r"The prior holds $\nu$ between 25"),
        ("tight beta", "serious", r"The prior holds $\beta_{1}$"),
        ("thin tails", "caution", "the data add little"),
    ],
)
def test_prior_dominates(case, name, expected, words):
    found = case(name)
    note = notes.prior_dominates(found.posterior, found.influence, found.fit.params)
    assert severity(note) == expected
    assert note is None or words in note.evidence


def test_chains_not_mixed(case):
    assert notes.chains_not_mixed(case("clustered").checks) is None
    assert notes.chains_not_mixed(case("few draws").checks).rule == "chains_not_mixed"
    apart = case("clustered").posterior.draws.copy()
    apart.loc[1, "nu"] = apart.loc[1, "nu"].to_numpy() + 3
    note = notes.chains_not_mixed(mcmc.convergence(apart))
    assert note.severity == "serious"
    assert r"fail for $\nu$." in note.evidence


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("clustered", None),
        ("noise", None),
        ("held stationary", None),
        ("integrated", "caution"),
        ("explosive", "serious"),
    ],
)
def test_persistence_not_below_one(case, name, expected):
    assert severity(notes.not_stationary(case(name).posterior)) == expected


def test_collapse_onto_two_degrees_of_freedom(case):
    collapsed, raised = case("short").posterior, case("short, nu from 3").posterior
    assert notes.collapse_onto_two(case("clustered").posterior, None) is None
    assert notes.collapse_onto_two(raised, None) is None
    assert notes.collapse_onto_two(replace(collapsed, stationary=True), None) is None
    assert notes.collapse_onto_two(collapsed, None).severity == "serious"
    assert r"restriction $\nu > 3$" in notes.collapse_onto_two(raised, collapsed).evidence


def test_a_vague_prior_calls_for_more_data(case):
    found = case("clustered")
    influence = found.influence.assign(uninformed=found.influence.index == "beta1")
    assert "Use a longer sample" in notes.prior_dominates(found.posterior, influence, None).remedy
