import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.garch_optima import MARGIN, models, peer_optimum, simulated
from reportgen.models.garch import GarchFit, evaluate_garch, fit_garch, garch_grid, simulate_garch

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize("seed", [3, 58, 90, 91, 114, 144, 155, 193])
def test_archs_optimum_is_reached_where_its_delta_is_low(seed):
    y, spec = simulated(seed), models(seed)[-1]
    ours, archs = fit_garch(y, **spec).params, peer_optimum(y, spec)
    assert evaluate_garch(y, ours, **spec).loglik > evaluate_garch(y, archs, **spec).loglik - MARGIN


def test_no_single_cusp_is_higher_than_the_fit():
    y = simulated(265)
    fit = fit_garch(y, family="aparch")
    assert fit.params["delta"] < 0.5
    heights = [evaluate_garch(y, dict(fit.params) | {"mu": mu}, family="aparch").loglik for mu in y]
    assert max(heights) < fit.loglik + 1e-3


def test_a_spike_says_so_and_cannot_win():
    grid = garch_grid(simulated(58), families=["gjr", "aparch"], max_p=1, max_q=1, dists="normal")
    smooth, spike = grid.fits
    assert spike.bic < smooth.bic
    assert not spike.converged
    assert "delta fell below 0.5" in spike.status
    assert grid.best() is smooth


def test_least_delta_gives_the_best_fit_clear_of_the_spikes():
    y = simulated(91)
    fit = fit_garch(y, family="aparch", least_delta=0.5)
    assert fit.converged
    assert fit.params["delta"] >= 0.5
    assert fit_garch(y, family="tgarch").loglik < fit.loglik < fit_garch(y, family="aparch").loglik
    assert GarchFit.from_dict(fit.to_dict(), y).refit(y[:-5]).params["delta"] >= 0.5
    assert fit.constant_variance().converged


def test_a_well_determined_delta_is_left_alone():
    true = {"mu": 0, "omega": 0.05, "alpha1": 0.12, "gamma1": 0.4, "beta1": 0.85, "delta": 1.3}
    for seed in range(5):
        fit = fit_garch(simulate_garch(true, 2000, seed=seed, family="aparch")["y"], family="aparch")
        assert fit.converged
        assert abs(fit.params["delta"] - 1.3) < 3.5 * fit.std_errors["delta"]


@pytest.mark.parametrize(
    "options",
    [{"least_delta": 0.5}, *({"family": "aparch", "least_delta": bad} for bad in (0, 2, "1", np.nan))],
)
def test_a_bound_that_is_unused_or_out_of_range_is_refused(options):
    with pytest.raises(ValueError, match="least_delta"):
        fit_garch(simulated(91), **options)
    with pytest.raises(ValueError, match="least_delta"):
        garch_grid(simulated(91), families=options.get("family", "garch"), least_delta=options["least_delta"])


@pytest.mark.parametrize("seed", [1, 2, 4, 6])
def test_a_spike_is_not_below_the_models_nested_in_it(seed):
    fits = garch_grid(simulated(seed, longest=300), families=["tgarch", "aparch"], max_q=1, arma=(1, 0)).fits
    assert any(fit.params.get("delta", 1) < 0.5 for fit in fits)
    assert max(b.loglik - a.loglik for a in fits for b in fits if a.spec.holds(b.spec)) < 1e-3


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    seed=st.integers(0, 1000),
    factor=st.floats(1e-4, 1e4),
    mean=st.sampled_from(
        [{}, {"arma": (1, 1)}, {"seasonal": (1, 0, 4)}, {"in_mean": "sd"}, {"mean_x": True}]
    ),
)
def test_the_fit_is_the_same_in_any_units_and_its_parameters_give_it_back(seed, factor, mean):
    y, spec = simulated(seed, longest=250), {"family": "aparch", **mean}
    if "mean_x" in spec:
        spec["mean_x"] = pd.DataFrame({"x": np.random.default_rng(seed + 1).normal(size=len(y))})
    plain, scaled = fit_garch(y, **spec), fit_garch(factor * y, **spec)
    assert scaled.params["delta"] == plain.params["delta"]
    assert scaled.loglik + scaled.nobs * np.log(factor) == pytest.approx(plain.loglik, abs=1e-6)
    assert evaluate_garch(factor * y, scaled.params, **spec).loglik == pytest.approx(
        scaled.loglik, abs=MARGIN
    )
