"""The search's short cuts must end where the long way does."""

import numpy as np
import pytest

from reportgen import read_series
from reportgen.locations import EXAMPLES
from reportgen.models.garch import evaluate_garch, fit_garch, garch_grid, simulate_garch
from reportgen.models.garch.climb import climb
from reportgen.models.garch.filtering import UNBOUNDED
from reportgen.models.garch.model import Model, Sample
from reportgen.models.garch.spec import GarchSpec
from reportgen.models.garch.starts import usual_start
from reportgen.models.newton import finish, finish_without_hessian


@pytest.fixture(scope="module")
def oil():
    return 100 * np.log(read_series(EXAMPLES / "wti_daily.csv")[:"2013"]).diff().dropna()


@pytest.mark.parametrize("family", ["gjr", "egarch"])
def test_both_ways_of_finishing_reach_the_same_digits(oil, family):
    model = Model(GarchSpec.of(family, dist="t"), Sample(oil))
    task = model.objective, climb(model, usual_start(model)).optimum, model.lower, model.upper
    assert finish_without_hessian(*task).params == pytest.approx(finish(*task).params, abs=1e-8)


def test_the_grid_reaches_the_peak_of_a_single_fit_with_three_lags(oil):
    grid = garch_grid(oil, families="egarch", max_p=3, max_q=3, dists="t")
    alone = fit_garch(oil, family="egarch", p=3, q=3, dist="t")
    assert grid.fits[-1].loglik == pytest.approx(alone.loglik, abs=1e-3)


def test_a_climb_into_a_collapsing_variance_is_given_up():
    y = simulate_garch({"mu": 0.0, "omega": 0.1, "alpha1": 0.1, "beta1": 0.8}, 1500)["y"].to_numpy(copy=True)
    y[200:500] = 0.0
    model = Model(GarchSpec.of("egarch", arma=(1, 1), dist="t"), Sample(y, skip=1))
    peak = climb(model, usual_start(model))
    assert (peak.fault, peak.optimum.status) == (UNBOUNDED, "abandoned")


def test_scores_on_a_kink_do_not_depend_on_the_side_that_rounding_takes(oil):
    y, params = oil[:300], {"omega": -0.1, "alpha1": 0.2, "gamma1": -0.05, "beta1": 0.95}
    above, below = (
        evaluate_garch(y, params | {"mu": y.iloc[50] + side}, family="egarch") for side in (1e-10, -1e-10)
    )
    assert above.scores.to_numpy() == pytest.approx(below.scores.to_numpy(), abs=1e-5)


def test_a_second_order_mean_finds_the_peak_with_two_nearly_cancelling_pairs(shared_data):
    prices = read_series(shared_data / "outside" / "brent_daily.csv")["2005":"2016"].resample("W").last()
    fit = fit_garch(100 * np.log(prices).diff().dropna(), arma=(2, 2), dist="ged")
    assert fit.loglik == pytest.approx(-1785.880, abs=0.001)
