import dataclasses

import numpy as np
import pytest

from benchmarks.garch_optima import compare, simulated
from reportgen import read_series
from reportgen.locations import EXAMPLES
from reportgen.models.garch import GarchGrid, GarchSpec, evaluate_garch, fit_garch, garch_grid

EVERY_FAMILY = ["arch", "garch", "gjr", "egarch", "aparch", "tgarch", "igarch", "component"]
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.fixture(scope="module")
def grid(dem_gbp):
    return garch_grid(dem_gbp)


def shortfall(grid):
    return max(b.loglik - a.loglik for a in grid.fits for b in grid.fits if a.spec.holds(b.spec))


def test_the_default_grid_has_42_models_on_one_sample(grid):
    table = grid.table()
    assert len(table) == table.index.nunique() == 42
    assert table["converged"].all()
    assert {fit.nobs for fit in grid.fits} == {1974}


def test_each_criterion_picks_its_minimum(grid):
    table = grid.table()
    penalties = {"aic": 2, "bic": np.log(1974), "hq": 2 * np.log(np.log(1974))}
    for criterion, penalty in penalties.items():
        values = penalty * table["parameters"] - 2 * table["loglik"]
        assert grid.best(criterion).label == values.idxmin()
        assert grid.best(criterion, "garch").label == values[table["family"] == "garch"].idxmin()
    ranks = table["aic"].rank() + table["bic"].rank()
    assert ranks[grid.best("rank_sum").label] == ranks.min()


def test_a_failed_fit_cannot_win(grid):
    first, second = grid.ranked("bic")[:2]
    failed = dataclasses.replace(first, converged=False, loglik=0.0)
    for criterion in ("aic", "bic", "hq", "rank_sum"):
        assert GarchGrid((failed, second)).best(criterion) is second
    with pytest.raises(ValueError, match="converged"):
        GarchGrid((failed,)).best()


def test_a_filter_that_is_not_invertible_says_so():
    fits = garch_grid(simulated(53), families=["egarch"]).fits
    failed = [fit for fit in fits if not fit.usable]
    assert failed
    assert all("not invertible" in fit.status for fit in failed)


@pytest.mark.parametrize("constraints", ["positive", "stationary", "none"])
def test_no_model_lies_below_one_nested_in_it(dem_gbp, constraints):
    families = [name for name in EVERY_FAMILY if (name, constraints) != ("igarch", "stationary")]
    grid = garch_grid(
        dem_gbp.iloc[:1000], families=families, dists=["normal", "skewt"], constraints=constraints
    )
    assert shortfall(grid) < 1e-3


def test_a_fit_whose_variance_collapses_is_not_below_a_nested_one_either():
    grid = garch_grid(simulated(9), families=["garch", "gjr"], dists="t")
    assert not any(fit.converged for fit in grid.fits)
    assert shortfall(grid) < 1e-3


def test_threads_and_units_do_not_change_the_grid(ghana):
    options = {"arma": (2, 1), "seasonal": (0, 1, 12), "dists": ["normal", "t"]}
    one, three = (garch_grid(ghana, workers=workers, **options) for workers in (1, 3))
    assert [fit.values for fit in one.fits] == [fit.values for fit in three.fits]
    assert shortfall(one) < 1e-3
    for factor in (1e-4, 1e4):
        scaled = garch_grid(factor * ghana, **options)
        assert [fit.label for fit in scaled.ranked()] == [fit.label for fit in one.ranked()]
        for fit, plain in zip(scaled.ranked(), one.ranked(), strict=True):
            assert fit.loglik + fit.nobs * np.log(factor) == pytest.approx(plain.loglik, abs=0.01)


@pytest.mark.parametrize("seed", [1, 4, 8, 11])
def test_units_do_not_decide_between_rival_peaks(seed):
    y = simulated(seed, longest=600)
    plain, *others = (garch_grid(factor * y, arma=(1, 1)).fits for factor in (1, 1e-4, 3.7))
    for scaled in others:
        assert [fit.status for fit in scaled] == [fit.status for fit in plain]
        assert [fit.params["ma1"] for fit in scaled] == [fit.params["ma1"] for fit in plain]


@pytest.mark.parametrize(
    ("seed", "spec", "archs"),
    [
        (344, {"family": "egarch"}, [0.0809, -0.345, 0.566, -0.118, 0.917]),
        (477, {"family": "tgarch", "arma": (1, 0)}, [0.0396, -0.055, 0.413, 0.332, 0.227, 0.366]),
        (267, {"family": "arch", "p": 2, "dist": "ged"}, [0.0491, 0.65, 0, 0.182, 1.01]),
    ],
)
def test_outliers_do_not_hide_the_higher_peak(seed, spec, archs):
    y = simulated(seed)
    fit = fit_garch(y, **spec)
    assert fit.loglik > evaluate_garch(y, dict(zip(fit.names, archs, strict=True)), **spec).loglik - 0.01


def test_a_named_model_shares_the_sample(dem_gbp):
    named = GarchSpec.of("gjr", arma=(2, 0))
    grid = garch_grid(dem_gbp, families="garch", max_p=1, max_q=1, dists="normal", also=[named])
    assert [fit.nobs for fit in grid.fits] == [1972, 1972]
    assert grid.fits[0].loglik == pytest.approx(fit_garch(dem_gbp, skip=2).loglik, abs=1e-5)


@pytest.mark.parametrize("seed", range(7))
def test_awkward_series_reach_archs_optimum(seed):
    findings = compare(simulated(seed, longest=2000), seed)
    assert sum("with arch" in finding.verdict or "above arch" in finding.verdict for finding in findings) >= 6
    assert [finding for finding in findings if finding.failed] == []


def test_a_variance_that_collapses_on_stale_prices_cannot_win():
    """Brent's posted price stood still for years before 1974."""
    y = 100 * np.log(read_series(EXAMPLES / "commodities_monthly.csv", "oil_brent")).diff().dropna()
    grid = garch_grid(y, families=["garch", "gjr"], max_p=1)
    assert all("collapses" in fit.status for fit in grid.fits if fit.spec.dist == "t")
    assert all(fit.converged for fit in grid.fits if fit.spec.dist != "t")
    assert grid.best().persistence < 2
