import numpy as np
import pytest

from benchmarks.garch_optima import simulated as awkward
from reportgen.analysis.garch.design import described, range_of_delta
from reportgen.analysis.garch.diagnostics import diagnose
from reportgen.analysis.garch.readings import read
from reportgen.chapter.garch import notes, tables
from reportgen.chapter.garch.tables import fitted_equation, text
from reportgen.errors import InputError
from reportgen.models.garch import evaluate_garch, fit_garch, garch_grid


def interpretation(selection):
    return text.interpretation(selection, read(selection.chosen))


def dynamics(selection):
    return text.dynamics(selection, read(selection.chosen))


def conclusion(selection):
    found = diagnose(selection.chosen, selection.design.variable)
    return text.conclusion(selection, read(selection.chosen), found, None)


def further_families(options):
    return text.plain.further_families(described(options), range_of_delta(options))


@pytest.mark.parametrize("criterion", ["aic", "bic", "hq"])
def test_the_chosen_model_is_the_minimum_of_its_table(selection_of, simulated, criterion):
    selection = selection_of(simulated(), criterion=criterion, max_p=2, dists=["normal", "t"])
    table = tables.grid_table(selection).payload()
    column = table["csv"]["header"].index(f"Total: {criterion.upper()}")
    lowest = min(table["csv"]["rows"], key=lambda row: row[column])
    assert [row["marked"] for row in table["rows"]] == [row is lowest for row in table["csv"]["rows"]]
    assert notes.not_the_minimum(selection) is None


def test_choice_by_forecasts_scores_only_unseen_observations(selection_of, simulated):
    y = simulated(family="gjr", alpha1=0.02, gamma1=0.2)
    selection = selection_of(y, criterion="forecast", validation=500)
    assert selection.chosen.label == selection.validation["QLIKE"].idxmin() == "GJR(1,1)-normal"
    ahead = fit_garch(y[:1500], family="gjr").forecasts(y, 1, last=1998)
    h, target = ahead.variance[:, 0], (y[1500:] - ahead.mean[:, 0]) ** 2
    assert selection.validation["QLIKE"].min() == pytest.approx(np.mean(np.log(h) + target / h), abs=1e-4)
    with pytest.raises(InputError, match=r"garch\.validation"):
        selection_of(y, criterion="forecast", validation=1990)


def test_a_fixed_model_is_used_and_the_better_one_named(selection_of, simulated):
    selection = selection_of(simulated(), model={"family": "arch", "p": 3})
    assert selection.chosen.label == "ARCH(3)-normal"
    assert "although GARCH" in text.choice(selection)
    assert notes.not_the_minimum(selection).severity == "caution"


def test_white_noise_is_said_to_have_no_clustering(selection_of, simulated):
    noise = selection_of(np.random.default_rng(1).normal(size=1000), arch_effects=False)
    clustered = selection_of(simulated(), arch_effects=False)
    for selection, nothing in ((noise, True), (clustered, False)):
        said = conclusion(selection)
        assert ("No volatility clustering is found" in said["abstract"]) == nothing
        assert ("should not be interpreted" in text.choice(selection)) == nothing
    assert not interpretation(noise)


@pytest.mark.parametrize("family", ["gjr", "egarch", "aparch"])
@pytest.mark.parametrize(
    ("alpha", "gamma", "said"),
    [
        (0.02, 0.18, "A negative shock"),
        (0.2, -0.18, "A positive shock"),
        (0.1, 0.0, "no significant difference"),
    ],
)
def test_asymmetry_is_read_with_each_familys_own_sign(selection_of, simulated, family, alpha, gamma, said):
    y = simulated(family="gjr", alpha1=alpha, gamma1=gamma, n=3000)
    assert said in interpretation(selection_of(y, families=[family]))


def test_no_half_life_is_quoted_at_a_persistence_above_one(selection_of, simulated):
    explosive = selection_of(simulated(alpha1=0.5, beta1=0.6))
    assert "no half-life" in dynamics(explosive)
    assert notes.persistence_of_one(explosive.chosen).severity == "serious"
    assert "95% interval" in dynamics(selection_of(simulated()))
    assert notes.persistence_of_one(selection_of(simulated()).chosen) is None


def test_bounds_and_negative_coefficients_are_noted(simulated):
    y = simulated(seed=2)
    fits = [fit_garch(y, p=2, q=2, constraints=constraints) for constraints in ("positive", "none")]
    assert [bool(notes.on_bound(fit)) for fit in fits] == [True, False]
    assert [bool(notes.negative_coefficients(fit)) for fit in fits] == [False, True]


@pytest.mark.parametrize("family", ["garch", "gjr", "egarch", "aparch", "tgarch", "igarch", "component"])
def test_the_fitted_equation_prints_every_coefficient(simulated, family):
    from reportgen.chapter.numbers import tex_number

    fit = fit_garch(simulated(), family=family, arma=(1, 1), seasonal=(0, 1, 5), in_mean="sd")
    written = fitted_equation(fit, "name")
    assert all(
        tex_number(abs(value), 3 if name == "delta" else 4) in written for name, value in fit.params.items()
    )
    assert written.count("{") == written.count("}")


def test_a_t_without_a_variance_cannot_be_chosen(selection_of):
    selection = selection_of(np.random.default_rng(1).standard_t(1.5, 800), dists=["t", "ged"])
    assert selection.chosen.spec.dist == "ged"
    assert "GARCH(1,1)-t" in selection.failures
    grid = garch_grid(selection.design.y, families=["garch", "gjr"], max_p=1, max_q=1, dists=["t", "ged"])
    assert grid.best().label == selection.chosen.label


def test_a_high_power_without_its_moment_is_not_said_to_have_no_variance(simulated):
    params = {"mu": 0, "omega": 0.04, "alpha1": 0.135, "gamma1": 0.17, "beta1": 0.7, "delta": 3.9}
    fit = evaluate_garch(simulated(), params, family="aparch")
    assert fit.persistence > 1
    assert "no finite moment of order 3.90" in text.lasting(read(fit), "day")
    assert "may yet be finite" in notes.persistence_of_one(fit).evidence


def test_an_aparch_fit_among_spikes_is_set_aside_and_its_remedy_works(selection_of):
    y, options = awkward(91), {"families": ["gjr", "aparch"], "extra": [{"family": "garch"}]}
    spiked = selection_of(y, **options)
    assert list(spiked.failures) == ["APARCH(1,1)-normal"]
    assert spiked.chosen.label == "GJR(1,1)-normal"
    assert "least_delta = 0.5" in notes.not_converged(spiked).remedy
    assert "set aside" in further_families(spiked.design.options)

    bounded = selection_of(y, least_delta=0.5, model={"family": "aparch"}, **options)
    assert notes.not_converged(bounded) is None
    assert len(bounded.grid.fits) == 2
    assert bounded.chosen.params["delta"] >= 0.5
    assert bounded.design.fit_all(bounded.design.options.extra)[0].converged
    assert further_families(bounded.design.options).endswith("from 0.5 to 5.")


@pytest.mark.parametrize("options", [{"families": ["aparch"]}, {"model": {"family": "aparch"}}])
def test_a_failed_fit_is_never_presented_as_a_finding(selection_of, options):
    selection = selection_of(awkward(91), **options)
    said = conclusion(selection)
    assert "reliable estimate" in said["abstract"]
    assert tables.headline(selection) == {"Variance model": "No reliable estimate"}
    assert "should not be interpreted" in interpretation(selection)
    assert "persistence" not in said["abstract"] + dynamics(selection)
    assert notes.not_converged(selection).severity == "serious"
