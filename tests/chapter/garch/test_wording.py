"""Each sentence that judges follows its number."""

import math
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from reportgen.analysis.garch.design import described, range_of_delta
from reportgen.analysis.garch.drivers import fit_drivers
from reportgen.analysis.garch.hypotheses import driver_outcome, outcomes
from reportgen.analysis.garch.outliers import without_outlier
from reportgen.analysis.garch.readings import Effect, read
from reportgen.chapter.garch import notes, tables
from reportgen.models.garch import evaluate_garch, fit_garch
from reportgen.stats.result import TestResult
from reportgen.study import Variable
from reportgen.study.options.garch import GarchOptions

text = notes.text.plain
AWKWARD = Path(__file__).parents[1] / "arima" / "outlier_hides_arch.csv"


def altered(finding, **values):
    """A finding as a passage sees it, with some values replaced."""

    class Altered(SimpleNamespace):
        def __getattr__(self, name):
            return getattr(finding, name)

    return Altered(**values)


@pytest.fixture(scope="module")
def plain(selection_of, simulated):
    return selection_of(simulated(), dists=["normal", "ged"])


def concluded(selection, reading=None, drivers=None, found=None, remedies=None):
    words = text.conclusion(
        selection, reading or read(selection.chosen), found or selection.found, drivers, remedies
    )
    return " ".join(words.values())


def test_an_outlier_does_not_hide_clustering(selection_of, simulated):
    y = simulated().copy()
    y[900] = -140
    selection = selection_of(y, arch_effects=False, dists=["t"])
    assert selection.clustering_evidence == "clear"
    assert notes.no_clustering(selection) is None
    assert "in a way that the test missed" in text.choice(selection)
    assert "does not reject" in text.hypothesis("clustering", selection, None, None)["evidence"]


def test_a_half_life_that_an_outlier_shortens_is_disputed(selection_of):
    prices = pd.read_csv(AWKWARD, index_col=0).iloc[:, 0]
    y = 100 * np.log(prices).diff().dropna()
    selection = selection_of(y[: -len(y) // 10], families=["arch", "gjr", "egarch"], dists=["t"])
    reading = read(selection.chosen)
    assert (reading.decay, selection.dissenter.half_life > 4) == ("at_once", True)
    assert outcomes(selection, reading, None)["persistence"] == "inconclusive"
    words = text.conclusion(selection, reading, selection.found, None, selection.remedies)
    assert "but without one outlier (" in words["abstract"]
    dropped = selection.outlier.fit.refit(selection.design.y.drop(selection.outlier.date))
    assert selection.outlier.fit.persistence == pytest.approx(dropped.persistence, abs=0.005)
    assert dropped.persistence > 0.9
    assert notes.decisive_outlier(selection).severity == "serious"
    assert "ARCH" not in words["recommendation"]  # only the hold-out can recommend a model
    several = altered(selection, outlier=altered(selection.outlier, count=3))
    assert "three outliers (the largest: " in text.the_outlier(several)
    assert "With them set aside" in text.without_it(several)
    selection.__dict__["outlier"] = None
    words = text.conclusion(selection, reading, selection.found, None, selection.remedies)
    assert f"but {selection.dissenter.label} gives a half-life" in words["abstract"]


def test_an_outlier_that_changes_nothing_gets_no_note(selection_of, simulated):
    y = simulated(1500).copy()
    y[-1] = 25
    selection = selection_of(y, dists=["t"])
    assert (
        without_outlier(selection.chosen, selection.finalists, selection.design).date
        == selection.design.y.index[-1]
    )
    assert notes.decisive_outlier(selection) is None


@pytest.mark.parametrize(("statistic", "severity"), [(14, "caution"), (60, "serious")])
def test_autocorrelation_is_serious_only_if_it_explains_something(
    selection_of, simulated, statistic, severity
):
    found = selection_of(simulated(2000)).found
    found = replace(found, tests=found.tests | {"ljung_box": TestResult("Q", statistic, 1e-6, 2)})
    assert notes.failed_test(found, "standardised_autocorrelation").severity == severity


def test_weak_clustering_is_called_weak_everywhere(selection_of, plain):
    weak = selection_of(np.random.default_rng(1).normal(size=1000), arch_effects=True)
    assert outcomes(weak, read(weak.chosen), None)["clustering"] == "inconclusive"
    assert "and is weak" in text.choice(weak)
    assert "only weak evidence" in concluded(weak)
    assert "higher" in text.hypothesis("clustering", weak, None, None)["evidence"]
    assert notes.no_clustering(weak).rule == "weak_clustering"
    slight = altered(plain, clustering_evidence="weak", gain=1.0)
    assert "by only 1.0" in text.weak_clustering_note(slight)["evidence"]
    assert "it is weak" in text.against_constant(slight)
    assert "which is little" in text.against_constant(altered(plain, gain_is_slight=True))


@pytest.mark.parametrize(
    ("family", "params", "long", "brief"),
    [
        ("garch", {"alpha1": 3.4, "beta1": 0.7}, "too far above one", "cannot be estimated"),
        ("garch", {"alpha1": 0.12, "beta1": 0.9}, "do not die away", "cannot be told from permanent"),
        ("garch", {"omega": 0.6, "alpha1": 0.2, "beta1": 0.1}, "within one day", "within one day"),
        ("garch", {"alpha1": 0.1, "beta1": 0.1, "beta2": 0.75}, "in the end at the rate 0.97", ""),
        ("igarch", {"alpha1": 0.1, "beta1": 0.9}, "the model imposes", "by assumption"),
        ("figarch", {"phi": 0.2, "d": 0.4, "beta1": 0.5}, "as a power of the lag", "long memory"),
    ],
)
def test_a_persistence_is_read_for_what_it_is(plain, family, params, long, brief):
    fit = evaluate_garch(
        plain.design.y, {"mu": 0, "omega": 0.05} | params, family=family, q=1 + ("beta2" in params)
    )
    reading = read(fit)
    assert long in text.dynamics(plain, reading)
    assert brief in concluded(plain, reading)
    if reading.decay == "implausible":
        assert "too far above one" in notes.persistence_of_one(fit).evidence
        assert "too far above one" in tables.dynamics_table(altered(plain, finalists=[fit])).note
        assert tables.headline(altered(plain, chosen=fit))["Persistence"] == "Far above one"
        assert "4.1" not in text.conclusion(plain, reading, plain.found, None)["abstract"]


def test_a_shock_that_is_mostly_undone_is_not_called_lasting(plain):
    params = {"mu": 0, "omega": -0.06, "alpha1": 0.4, "alpha2": -0.32, "gamma1": 0, "beta1": 0.98}
    reading = read(evaluate_garch(plain.design.y, params, family="egarch", p=2))
    assert reading.fleeting == pytest.approx(1 - (0.98 * 0.4 - 0.32) / 0.4)
    assert reading.lasting is None
    assert "82% of the effect of its size is gone after one day." in text.dynamics(plain, reading)


def test_a_shock_that_is_more_than_undone_has_no_share_quoted(plain):
    params = {"mu": 0, "omega": 0.02, "alpha1": 0.3, "alpha2": -0.32, "gamma1": 0, "beta1": 0.9}
    reading = read(evaluate_garch(plain.design.y, params, family="egarch", p=2))
    said = f"{text.dynamics(plain, reading)} {text.in_brief(reading, 'day')}"
    assert "100%" not in said
    assert "the second lag undoes" in said and "a shock's effect is undone after one day" in said


def test_a_half_life_has_an_interval_that_holds_the_truth(plain):
    reading = read(plain.chosen)
    assert reading.interval[0] < math.log(0.5) / math.log(0.95) < reading.interval[1]
    assert outcomes(plain, reading, read(plain.asymmetric)) == {
        "clustering": "supported", "persistence": "supported", "asymmetry": "not_supported",
    }  # fmt: skip
    assert (
        "not the chosen model"
        in text.hypothesis("asymmetry", plain, reading, read(plain.asymmetric))["evidence"]
    )
    for changes, said in (
        ({"interval": (9.0, math.inf), "may_be_permanent": True}, "if there is one at all"),
        ({"may_be_permanent": True, "imprecise": True}, "too imprecise to say"),
        ({"long_run_strays": True}, "should not be relied on"),
        ({"decay": "never", "may_fade": True}, "do not rule out a half-life"),
    ):
        assert said in text.dynamics(plain, altered(reading, **changes))
    assert "too imprecisely estimated" in concluded(plain, altered(reading, imprecise=True))
    loose = altered(reading, imprecise=True, lasting=True, interval=(2.5, math.inf))
    assert "at least 2.5 days" in text.hypothesis("persistence", plain, loose, None)["evidence"]


@pytest.mark.parametrize(
    ("dist", "draw", "said"),
    [
        ("ged", lambda rng: rng.normal(size=1500), "not clearly different"),
        ("ged", lambda rng: rng.laplace(size=1500), "heavier tails"),
        ("ged", lambda rng: rng.uniform(-1, 1, 1500) + rng.uniform(-1, 1, 1500), "lighter tails"),
        ("t", lambda rng: rng.standard_t(14, 8000), "somewhat heavier"),
        ("t", lambda rng: rng.standard_t(3, 1500), "kurtosis is infinite"),
    ],
)
def test_tails_are_called_heavy_only_if_they_are(dist, draw, said):
    assert said in text.tails(read(fit_garch(draw(np.random.default_rng(1)), family="arch", dist=dist)))


def test_coefficients_are_read_one_by_one(plain):
    for changes, said in (
        ({"firm": ["beta1"], "weak": ["beta2"]}, "differs from zero at the 5% level, while"),
        ({"weak": ["alpha2", "beta2"]}, "do not"),
        ({"firm": [], "weak": ["beta1"]}, "No single lag"),
        ({"undetermined": ["mu"]}, "do not determine"),
        ({"in_mean": Effect(0.1, 0.01)}, "mean is higher"),
        ({"in_mean": Effect(-0.1, 0.01)}, "mean is lower"),
        ({"in_mean": Effect(0.1, 0.5)}, "does not move"),
    ):
        assert said in text.interpretation(plain, replace(read(plain.chosen), **changes))
    noise = altered(plain, clustering=False)
    assert "not identified" in text.dynamics(noise, read(plain.chosen))
    assert "No GARCH model is needed" in concluded(noise)
    flat = SimpleNamespace(news={"shock": 2.0, "fall": 1.0, "calm": 1.0, "rise": 1.0})
    assert "no visible effect" in text.news(flat, plain.design.variable)
    assert "either direction" in text.news(read(plain.chosen), plain.design.variable)
    assert "negative shocks raise" in concluded(plain, replace(read(plain.chosen), side="falls"))
    held = altered(plain.chosen, on_bound=("alpha1",), status="persistence on its bound")
    assert "and the persistence lie on" in notes.on_bound(held).evidence


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"constant": False}, "zero mean with the lags of @sec:arima and no constant"),
        ({"in_mean": "sd", "constraints": "stationary"}, "standard deviation also enters"),
        ({"in_mean": "variance", "constraints": "none"}, "coefficients are free"),
        ({"model": {"arma": (0, 0)}}, "which is also the model"),
        ({"families": ["arch"], "max_p": 6}, "up to 6"),
        ({"families": ["figarch", "igarch", "component"]}, "no half-life describes"),
        ({"families": ["component"], "max_p": 2}, "Component GARCH"),
        ({"presample": "sample"}, "The variance starts from"),
        ({"presample": "mean_news"}, "Each term of the variance"),
        ({"criterion": "forecast"}, "has the lowest QLIKE loss"),
    ],
)
def test_each_option_is_followed_and_said(selection_of, simulated, options, said):
    selection = selection_of(simulated(600), remedies=False, **options)
    settings, fit = selection.design.options, selection.chosen
    parts = [text.further_families(described(settings), range_of_delta(settings)), text.setting(selection)]
    parts += [
        text.choice(selection),
        tables.estimates_table(fit, selection.design).note,
        concluded(selection),
    ]
    assert said in " ".join(parts)
    assert ("mu" in fit.names) == settings.constant
    assert tables.fitted_equation(fit, "name").count("=") >= 2
    assert (tables.validation_table(selection) is None) == (settings.criterion != "forecast")


def test_a_close_or_forced_choice_is_said_to_be_so(plain):
    design = replace(plain.design, mean_x=pd.DataFrame({"rain": plain.design.y}))
    assert "with its regressors" in text.setting(altered(plain, design=design))
    assert "for rain" in text.fitted(design)
    assert "too little to tell" in text.choice(altered(plain, close=True))
    assert "too little to tell" in concluded(altered(plain, close=True))
    assert "by less than 0.01" in text.choice(altered(plain, lead=0.001))
    assert "too close" in text.distributions(altered(plain, distributions_close=True))
    assert "No fit converged" in text.choice(altered(plain, ranked=[]))
    assert "though GARCH" in concluded(altered(plain, overruled=True))
    assert "A search for a model" in concluded(altered(plain, promoted_by=True))
    failed = replace(plain, validation=pd.DataFrame({"QLIKE": [math.nan]}, ["x"]))
    assert "No short-listed model" in text.choice(failed)
    assert "A dash marks" in tables.validation_table(failed).note


def test_tests_that_disagree_are_both_reported(plain):
    def rejecting(*keys):
        return replace(
            plain.found, tests=plain.found.tests | dict.fromkeys(keys, TestResult("", 30.0, 0.001))
        )

    assert "though the Lundbergh" in text.diagnostics(rejecting("li_mak"))
    assert "ARCH-LM test of the squares does reject" in text.diagnostics(rejecting("arch_lm"))
    assert "tests of the squares do reject" in text.diagnostics(rejecting("arch_lm", "ljung_box_squares"))
    assert "passes all" in text.rivals([plain.found], rejecting())
    assert "pass all" in text.rivals([plain.found] * 2, rejecting())
    assert "did not detect" in text.setting(altered(plain, design=replace(plain.design, arch_effects=False)))
    assert "Its tests find remaining ARCH" in concluded(plain, found=rejecting("li_mak"))


def test_a_partial_remedy_is_not_called_a_full_one(selection_of, simulated):
    selection = selection_of(simulated(), families=["arch"])
    remedies, fault = selection.remedies, "remaining_arch"
    assert "found by a search, passes them all" in concluded(selection, remedies=remedies)
    assert "on so few observations" in text.remedy_search(replace(remedies, trials=()), selection)
    assert "are forecast" in text.remedy_search(altered(remedies, contenders=[remedies.best] * 2), selection)
    partial = altered(remedies.best, found=altered(remedies.best.found, failed=["sign_bias"]))
    assert "None has fewer faults" in text.remedy_search(altered(remedies, best=None), selection)
    assert "None of the" in concluded(selection, remedies=altered(remedies, best=partial))
    assert "but shows a bias" in text.what_is_left(fault, altered(remedies, resolving=lambda fault: partial))


def test_further_models_on_another_sample_or_without_an_estimate(plain):
    failed = altered(read(plain.chosen), fit=altered(plain.chosen, converged=False, status="stuck", nobs=5))
    assert "failed: stuck. The sample has 5 observations" in text.further_models([failed], plain)


@pytest.fixture(scope="module")
def driven(selection_of):
    """A variance that falls on the dates that a dummy marks, beside a driver that is noise."""
    rng = np.random.default_rng(3)
    x = pd.DataFrame({"strike": 1.0 * (rng.random(1500) < 0.3), "noise": rng.normal(size=1500)})
    selection = selection_of(np.exp(-0.5 * x["strike"]) * rng.normal(size=1500), families=["egarch"])
    x.index = selection.design.y.index
    return selection, x, [Variable(name, x[name], "daily", 0, 1500) for name in x]


def test_a_dummy_is_not_said_to_be_lagged(driven):
    selection, x, variables = driven
    found = fit_drivers(selection.chosen, selection.design, x[["strike"]])
    said = text.driver_effects(found, selection.design, variables)
    assert "variance is lower on the dates that strike marks" in said
    assert "lagged" not in said
    assert "delay" not in said
    assert "w_{1,t}" in tables.fitted_equation(found.together, "name", ["strike"])
    assert "depends significantly on strike (negative)" in concluded(selection, drivers=found)
    assert driver_outcome(found, "strike") == "supported"
    assert (
        "after adjustment"
        in text.driver_hypothesis(variables[0], found.tests.loc["strike"], True)["evidence"]
    )


@pytest.mark.parametrize(
    ("values", "section", "abstract"),
    [
        ((0.03, 0.03, 0.03, 0.06), "significant alone", "No driver of the variance is significant"),
        ((0.01, 0.2, 0.2, 0.4), "two tests disagree", "Two tests disagree on strike and noise"),
        ((math.nan,) * 4, "is not tested", "could not be tested"),
    ],
)
def test_a_doubtful_driver_is_inconclusive(driven, values, section, abstract):
    selection, x, variables = driven
    found = fit_drivers(selection.chosen, selection.design, x)
    found.tests[["wald", "ratio", "p", "holm"]] = values
    assert section in text.driver_effects(found, selection.design, variables)
    assert abstract in text.linked(found)
    assert driver_outcome(found, "noise") == "inconclusive"
    assert ("Dashes" in tables.drivers_table(found).note) == bool(found.untested)


def test_failed_fits_with_drivers_are_said_to_have_failed(driven):
    selection, x, variables = driven
    found = fit_drivers(selection.chosen, selection.design, -x)
    assert "strike (positive)" in text.linked(found, variables)
    assert "all the drivers failed" in text.together(
        replace(found, together=replace(found.together, converged=False))
    )
    assert text.driver_hypothesis(variables[0], None, False)["evidence"] == "The fit failed."


def test_every_family_that_a_study_can_name_has_its_equation():
    for family in GarchOptions.model_json_schema()["properties"]["families"]["items"]["enum"]:
        own = text.further_families(described(GarchOptions(families=[family])), None)
        assert bool(own) == (family not in ("arch", "garch", "gjr", "egarch"))
