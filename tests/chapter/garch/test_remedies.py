from dataclasses import replace
from unittest import mock

import numpy as np
import pytest

from reportgen import locations
from reportgen.analysis.garch import handover, remedies
from reportgen.analysis.garch.diagnostics import diagnose
from reportgen.chapter.garch import notes, tables
from reportgen.stats.breaks import variance_breaks
from reportgen.study.options.garch import GarchOptions

text = notes.text.plain


def notes_of(selection):
    return {note.rule: note for note in notes.diagnostic_notes(selection.found, selection)}


def said(selection):
    return text.remedy_search(selection.remedies, selection)


def test_a_model_that_passes_needs_no_remedy(selection_of, simulated):
    assert selection_of(simulated()).remedies is None
    adequate = selection_of(simulated(), criterion="adequate")
    assert adequate.chosen is adequate.lowest_bic
    assert "which has the lowest BIC of the grid" in text.choice(adequate)


@pytest.mark.parametrize(
    ("rule", "step", "options"),
    [
        ("remaining_arch", "families", {"families": ["arch"]}),
        ("standardised_autocorrelation", "mean", {"families": ["garch"]}),
        ("seasonal_spike", "mean", {"families": ["garch"], "frequency": "monthly"}),
    ],
)
def test_the_advice_of_a_note_works(selection_of, simulated, rule, step, options):
    y = simulated()
    y = y + {
        "standardised_autocorrelation": 0.4 * np.roll(y, 1),
        "seasonal_spike": -0.4 * np.roll(y, 12),
    }.get(rule, 0)
    before = selection_of(y, **options)
    best = before.remedies.best
    assert before.chosen is before.lowest_bic
    assert (best.step, best.found.failed) == (step, [])
    assert {each["rule"]: each["resolved_by"] for each in before.remedies.results()}[rule] == best.label
    assert 'criterion = "adequate"' in notes_of(before)[rule].remedy
    assert "passes every deciding test" in said(before)
    assert "weakens that test" in said(before)
    rows = tables.remedies_table(before.remedies).payload()
    assert [raw[1] for raw, row in zip(rows["csv"]["rows"], rows["rows"], strict=True) if row["marked"]] == [
        best.label
    ]

    after = selection_of(y, criterion="adequate", **options)
    assert after.chosen.loglik == best.fit.loglik
    assert notes_of(after) == {}
    assert {(fit.nobs, fit.spec.arma) for fit in after.grid.fits} == {(best.fit.nobs, best.fit.spec.arma)}
    assert "The rule therefore takes" in said(after)
    assert "does not pass, so other models were tried" in text.choice(after)
    assert ("that the search for a remedy led to" in text.setting(after)) == (step == "mean")


def test_a_fixed_model_is_kept_and_the_one_that_passes_is_named(selection_of, simulated):
    selection = selection_of(simulated(), model={"family": "arch"})
    assert selection.remedies.best.label == "GARCH(1,1)-normal"
    assert notes_of(selection)["remaining_arch"].remedy.startswith("Report GARCH")


def test_no_advice_is_given_when_nothing_passes(selection_of, simulated):
    y = simulated()
    selection = selection_of(y + 0.5 * np.roll(y, 9) + 0.4 * np.roll(y, 10), families=["garch"])
    found = {each["rule"]: each for each in selection.remedies.results()}
    rule = "standardised_autocorrelation"
    assert found[rule]["resolved_by"] is None
    assert len(found[rule]["tried"]) > 10
    assert "of the variation in the standardised residuals" in notes_of(selection)[rule].evidence
    assert "adequate" not in notes_of(selection)[rule].remedy


def test_break_dummies_are_a_remedy_that_can_be_forecast_but_not_chosen(selection_of, simulated):
    y = simulated(3000, seed=3, omega=0.3, alpha1=0.2, beta1=0.5) * np.where(np.arange(3000) < 1500, 1, 1.4)
    with mock.patch.object(remedies, "FURTHER", ()):  # long memory can stand in for a break
        selection = selection_of(y, families=["garch"])
        assert selection.remedies
    trial, variable = selection.remedies.steps["breaks"][0], selection.design.variable
    assert "unstable_parameters" in selection.found.failed
    assert trial.found.failed == []
    assert trial is selection.remedies.best is not selection.remedies.promotable
    again = handover.restore(handover.store(trial.fit, variable), variable, lambda role: None)
    assert again.variance.to_numpy() == pytest.approx(trial.fit.variance.to_numpy())
    assert (
        trial.fit.names[-1] == f"variance:break:{variance_breaks(selection.chosen.residuals).dates[0].date()}"
    )


def test_without_clustering_no_arch_is_said_to_be_left(selection_of):
    samples = (np.random.default_rng(seed).normal(size=300) for seed in range(100))
    selections = (selection_of(y, arch_effects=False, families=["garch"]) for y in samples)
    selection = next(s for s in selections if not s.clustering and s.found.tests["li_mak"].rejects)
    assert "remaining_arch" not in notes_of(selection)
    assert "ARCH that the model has left" not in text.diagnostics(selection.found)
    assert notes.no_clustering(selection).rule == "no_arch_effects"


def test_without_clustering_only_the_mean_is_enlarged(selection_of):
    z = np.random.default_rng(2).normal(size=600)
    selection = selection_of(z + 0.3 * np.roll(z, 2), arch_effects=False)
    assert list(selection.remedies.steps) == ["mean"]
    assert "only larger mean equations" in said(selection)


@pytest.mark.parametrize(
    "options",
    [
        {"criterion": "adequate", "remedies": False},
        {"criterion": "adequate", "model": {}},
        {"max_p": 5, "families": ["garch"]},
        {"model": {"family": "gjr", "p": 5}},
        {"presample": "mean_news", "in_mean": "sd"},
        {"families": ["figarch"], "constraints": "stationary"},
    ],
)
def test_options_that_cannot_be_followed_are_refused(options):
    with pytest.raises(ValueError, match=r"adequate|at most|from 1 to 3|in_mean|stationary"):
        GarchOptions(**options)


def test_a_family_of_one_order_takes_the_default_limits():
    assert GarchOptions(families=["component"]).max_p == 2


def test_oil_finds_a_model_without_remaining_arch(run_notebooks, tmp_path):
    study = tmp_path / "study.toml"
    study.write_text(
        f"[series]\nfile = '{locations.EXAMPLES / 'wti_daily.csv'}'\n"
        "[sample]\nend = 2014-12-31\nholdout = 2014-01-01\n"
        "[arima]\nmax_p = 0\nmax_q = 0\n[garch]\nfamilies = 'egarch'\ndists = 't'\nmax_p = 1\nmax_q = 1\n"
    )
    garch = run_notebooks(study, ("unit_roots", "arima", "garch"))["garch"]
    found = {each["rule"]: each["resolved_by"] for each in garch.results["remedies"]}
    assert found.keys() <= garch.rules
    assert found["remaining_arch"].startswith("EGARCH")
    assert [each["stored"]["label"] for each in garch.record["contenders"]["1"]["remedy"]] == [
        found["remaining_arch"]
    ]


def test_the_notebook_runs_the_tests_that_diagnose_does(run_notebooks, selection_of, simulated):
    garch = run_notebooks(locations.examples()["ghana"], ("unit_roots", "arima", "garch"))["garch"]
    selection = selection_of(simulated())
    assert list(garch.results["diagnostics"]) == list(
        diagnose(selection.chosen, selection.design.variable).to_dict()
    )
    assert garch.results["chosen"]["half_life_interval"][1] is None
    assert "cannot be told from permanent" in garch.record["conclusion"]["abstract"]
    assert "198" not in garch.record["conclusion"]["abstract"]
    assert "criteria_disagree" not in garch.rules


def test_a_model_with_a_graver_fault_is_not_advised_for_a_lesser_one(selection_of, simulated):
    selection = selection_of(simulated())

    def trial(label, rejecting):
        tests = {
            key: replace(test, p_value=0.001 if key == rejecting else 0.5)
            for key, test in found.tests.items()
        }
        return remedies.Trial("grid", replace(found, tests=tests), label)

    found = selection.found
    search = remedies.Remedies(trial("Own", "joint_bias"), (trial("Other", "li_mak"),))
    words = text.tried(search, "sign_bias", selection)
    assert "Other, passes" in words["evidence"]
    assert not words["remedy"]
