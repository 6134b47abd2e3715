import numpy as np
import pandas as pd
import pytest

from reportgen.analysis.garch.diagnostics import diagnose
from reportgen.analysis.garch.drivers import fit_drivers
from reportgen.chapter.garch import notes, tables
from reportgen.study import Variable


@pytest.fixture(scope="module")
def examined(selection_of):
    def run(y, **options):
        selection = selection_of(y, **{"families": ["garch"], **options})
        found = diagnose(selection.chosen, selection.design.variable)
        return notes.text.plain.diagnostics(found), {
            note.rule for note in notes.diagnostic_notes(found) if note
        }

    return run


def test_the_true_model_passes(examined, simulated):
    text, rules = examined(simulated(), frequency="monthly")
    assert rules == set()
    for said in (
        "finds no autocorrelation",
        "Neither the Li-Mak",
        "not found to predict",
        "does not reject constant",
    ):
        assert said in text


def test_each_fault_is_found_and_said(examined, simulated):
    y = simulated()
    cases = [
        (y + 0.4 * np.roll(y, 1), {}, "standardised_autocorrelation", "test finds autocorrelation"),
        (y - 0.4 * np.roll(y, 12), {"frequency": "monthly"}, "seasonal_spike", "test finds autocorrelation"),
        (y, {"families": ["arch"]}, "remaining_arch", "find ARCH that the model has left"),
        (simulated(6000, family="gjr", alpha1=0.0, gamma1=0.4, beta1=0.7), {}, "sign_bias", "still predict"),
        (y + 0.5 * (np.arange(2000) > 1000), {}, "unstable_parameters", "rejects constant parameters"),
    ]
    for values, options, rule, said in cases:
        text, rules = examined(values, **options)
        assert rule in rules
        assert said in text


@pytest.fixture(scope="module")
def with_drivers(selection_of):
    """A variance that follows one driver, beside two that are noise."""
    rng = np.random.default_rng(3)
    x = pd.DataFrame(rng.normal(size=(1500, 3)), columns=["rain", "noise", "other"])
    selection = selection_of(np.exp(0.3 * x["rain"]) * rng.normal(size=1500), families=["egarch"])
    x.index = selection.design.y.index

    def run(columns, x=x):
        found = fit_drivers(selection.chosen, selection.design, x[columns])
        variables = [Variable(name, x[name], "daily", 0, len(x)) for name in columns]
        return found, notes.text.plain.driver_effects(
            found, selection.design, variables
        ) + notes.text.plain.together(found)

    return run, x


def test_a_real_driver_is_found_and_noise_is_not(with_drivers):
    run, _ = with_drivers
    found, text = run(["rain", "noise"])
    assert found.significant == ["rain"]
    assert found.tests.loc["rain", "estimate"] == pytest.approx(0.6, abs=0.1)
    assert "A higher value of rain is followed by a higher variance" in text
    assert found.together.loglik >= max(fit.loglik for fit in found.alone.values())
    assert notes.many_drivers(found) is None
    assert len(tables.drivers_table(found).payload()["rows"]) == 2
    assert "No driver is found" in run(["noise", "other"])[1]


def test_a_driver_that_passes_only_alone_is_noted(with_drivers):
    found, _ = with_drivers[0](["noise", "other"])
    found.tests.loc["noise", ["p", "holm"]] = 0.03, 0.06
    assert "noise" in notes.many_drivers(found).evidence


def test_a_driver_that_starts_late_shortens_the_common_sample_and_says_so(with_drivers):
    run, x = with_drivers
    found, text = run(["rain", "noise"], x.assign(noise=x["noise"].iloc[300:]))
    assert {fit.nobs for fit in (found.base, found.together, *found.alone.values())} == {1200}
    assert "because the drivers cover only" in text


def test_a_driver_capped_by_positivity_is_noted(selection_of, simulated, with_drivers):
    x = np.random.default_rng(5).normal(size=2000)
    selection = selection_of(np.exp(0.3 * x) * simulated(), families=["garch"])
    x[700] = -30
    found = fit_drivers(selection.chosen, selection.design, pd.DataFrame({"x": x}, selection.design.y.index))
    assert notes.intercept_on_bound(found).severity == "caution"
    assert notes.intercept_on_bound(with_drivers[0](["rain"])[0]) is None
