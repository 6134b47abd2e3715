"""The verdicts on simulated series whose truth is known. benchmarks/robustness.py has the long runs."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks import robustness as known
from reportgen.analysis.robustness.claims import Estimate, Variant, judge
from reportgen.analysis.robustness.ranking import forecast_claim
from reportgen.analysis.robustness.variance import asymmetry_claim, clustering_claim, tails_claim
from reportgen.analysis.robustness.variants import Refit
from reportgen.models.garch import fit_garch

SMALL = {"families": ["garch", "gjr"], "dists": ["t"]}


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_true_gjr_is_robust(seed):
    claims = known.Study(known.gjr(seed), **SMALL).claims()
    assert {key: claim.verdict for key, claim in claims.items()} == dict.fromkeys(claims, "robust")
    assert claims["asymmetry"].holds == claims["asymmetry"].of >= 10


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("ratio", [1.4, 3])
def test_noise_with_one_break_does_not_pass_for_robust_clustering(seed, ratio):
    claim = known.Study(known.one_break(seed, ratio, n=1200), **SMALL).claims()["clustering"]
    assert claim.verdict != "robust"
    assert ratio < 2 or "breaks" in {variant.group for variant in claim.overturned_by}


@pytest.mark.parametrize(("rule", "verdict"), [("adequate", "robust"), ("aic", "fragile")])
def test_only_a_criterion_overturns_a_claim_by_leaving_its_term_out(rule, verdict):
    refits = known.Study(known.gjr(1), **SMALL).refits
    bare = Refit(Variant("criterion", rule), fit_garch(refits.main.fit.data), None)
    refits = replace(refits, others=(bare, *refits.others))
    clustering = clustering_claim(refits, True)
    assert [claim(refits, clustering).verdict for claim in (asymmetry_claim, tails_claim)] == [verdict] * 2


def test_a_real_driver_is_mostly_robust_and_an_unrelated_one_is_not():
    drivers = {seed: known.persistent(seed, 1500) for seed in (1, 2, 3)}
    verdicts = [
        known.Study(known.gjr(seed, 1500) * np.exp(0.5 * x), **SMALL).in_variance(x)
        for seed, x in drivers.items()
    ]
    assert "absent" not in verdicts
    assert verdicts.count("robust") >= 2
    for seed, x in drivers.items():
        study = known.Study(known.gjr(seed, 1500), **SMALL)
        assert "robust" not in (study.in_mean(x), study.in_variance(x), study.in_long_run(x[:240]))


@pytest.mark.parametrize(
    ("group", "estimate", "status"),
    [
        ("family", (0.5, -0.1, 1.1), "overturned"),
        ("family", (-1.0, -1.5, -0.5), "overturned"),
        ("half", (0.5, -0.1, 1.1), "weaker"),
        ("half", (0.1, -0.2, 0.4), "overturned"),
        ("half", (0.3, 0.1, 0.5), "holds"),
        ("frequency", (0.1, -0.2, 0.4), "weaker"),
        ("frequency", (-1.0, -1.5, -0.5), "overturned"),
    ],
)
def test_a_smaller_sample_that_only_loses_significance_overturns_nothing(group, estimate, status):
    found = Estimate(*estimate)
    assert judge(Variant(group), found, found.excludes(0), Estimate(1.0, 0.6, 1.4)).status == status


def test_another_winner_overturns_the_ranking_unless_by_chance_in_a_half():
    rows = [
        ("loss", "mse", "B", 0.4),
        ("half", "first", "B", 0.4),
        ("half", "second", "B", 0.01),
        ("horizon", 5, "A", None),
    ]
    variants = [dict(zip(("group", "choice", "best", "p_value"), row, strict=True)) for row in rows]
    claim = forecast_claim({"winner": "A", "leader": "A", "variants": variants})
    assert [each.status for each in claim.outcomes] == ["overturned", "weaker", "overturned", "holds"]
    assert (claim.holds, claim.of, claim.verdict) == (2, 4, "fragile")
