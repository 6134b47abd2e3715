import json

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from reportgen.pipeline.checking.outcome import Verification
from reportgen.pipeline.checking.values import ValueCheck
from reportgen.pipeline.verification import OTHER_SETTING, OTHER_SETTING_SIMULATED
from reportgen.releases import Correction
from reportgen.stats import mcmc


@pytest.fixture
def compare(tmp_path):
    def run(stored, rerun, *, release=None, corrections=(), upstream=None):
        for name, results in (("stored", stored), ("rerun", rerun)):
            (tmp_path / name).mkdir(exist_ok=True)
            (tmp_path / name / "results.json").write_text(json.dumps({"notes": [], **results}))
        found = Verification(release=release)
        check = ValueCheck(found, OTHER_SETTING, OTHER_SETTING_SIMULATED, list(corrections), upstream or {})
        check.compare(tmp_path / "stored", tmp_path / "rerun", {})
        return found

    return run


def posterior(seed):
    """Autocorrelated chains: one quantity near zero, one skewed, and one narrow."""
    z = lfilter([0.8], [1, -0.6], np.random.default_rng(seed).normal(size=(3, 6000)))
    draws = pd.DataFrame(
        {"gamma1": 0.02 + 0.01 * z[0], "nu": 4 + np.exp(0.7 * z[1]), "persistence": 0.99 + 0.003 * z[2]},
        pd.MultiIndex.from_product([[1, 2], range(3000)]),
    )
    found = {"posterior": mcmc.summarise(draws), "convergence": mcmc.convergence(draws).table}
    results = {key: frame.to_dict("index") for key, frame in found.items()}
    return {"bayes": results | {"nobs": 500, "maximum_likelihood": {"nu": 5.5}}}


def test_posterior_figures_are_judged_by_their_monte_carlo_error(compare):
    rerun = posterior(0)
    assert all(compare(posterior(seed), rerun).passed for seed in range(1, 25))
    forged = posterior(1)
    forged["bayes"]["posterior"]["persistence"]["mean"] -= 0.002
    forged["bayes"] |= {"nobs": 505, "maximum_likelihood": {"nu": 5.55}}
    found = compare(forged, rerun)
    assert [difference.place.rpartition(".")[2] for difference in found.differences] == ["mean", "nobs", "nu"]
    assert "the diagnostics of Markov chains that took another path" in str(found)


def test_an_old_table_may_be_reworded_and_added_to_but_keeps_its_verdicts(compare):
    def results(header, *rows):
        return {"a": {"tables": {"t": {"header": header, "rows": rows}}}}

    rerun = results(
        ["Test", "n", "p", "At 5%"], ["Z", 1, 0.7, "Keeps"], ["Y", 1, 0.5, "Keeps"], ["X", 1, 0.01, "Rejects"]
    )
    stored = results(["Test", "p", "At 5%"], ["X", 0.01, "Rejects"], ["Y", 0.5, "Does not reject"])
    found = compare(stored, rerun, release="0.1.0")
    assert found.passed and "Does not reject" in found.text(full=True)
    assert not compare(stored, rerun).passed
    stored["a"]["tables"]["t"]["rows"][0][1:] = [0.2, "Keeps"]
    assert [d.stored for d in compare(stored, rerun, release="0.1.0").differences] == [0.2, "Keeps"]


def test_a_corrected_choice_sets_apart_what_builds_on_it_and_nothing_else(compare):
    correction = Correction(release="2", what="Mended.", decides=["a.order"])
    options = {"release": "1", "corrections": [correction], "upstream": {"b": ["a"]}}
    stored = {"a": {"order": 1}, "b": {"x": 1.0}, "c": {"x": 1.0}}
    found = compare(stored, {"a": {"order": 2}, "b": {"x": 2.0}, "c": {"x": 2.0}}, **options)
    assert [difference.place for difference in found.differences] == ["results.json: c.x"]
    assert not compare(stored, stored | {"b": {"x": 2.0}}, **options).passed


def test_many_differences_are_summed_up_by_table(compare):
    found = compare(*({"a": {"path": [scale * n for n in range(1, 41)], "x": scale}} for scale in (1, 2)))
    assert "results.json: a.path: 40 values, such as [0]: stored 1, recomputed 2" in str(found)
    assert "--all" in str(found) and len(str(found).splitlines()) < 8
    assert len(found.text(full=True).splitlines()) > 41


@pytest.mark.parametrize(("stored", "passes"), [(-9000.05, True), (-8999.95, False), (-9005.0, False)])
def test_only_a_small_rise_in_likelihood_explains_other_estimates(compare, stored, passes):
    correction = Correction(release="2", what="Settled.", raises=["a.loglik"])
    sides = ({"a": {"loglik": loglik, "w": w}} for loglik, w in ((stored, 5.0), (-9000.0, 9.0)))
    assert compare(*sides, release="1", corrections=[correction]).passed == passes
