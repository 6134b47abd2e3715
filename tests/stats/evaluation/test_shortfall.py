import numpy as np
import pytest
from scipy import stats

from reportgen.stats.evaluation import dynamic_quantile, historical_simulation, joint_loss, shortfall_test


def garch_t(n, runs, seed=1):
    """Losses and their true standard deviations, with the 5% value at risk and shortfall of the errors."""
    errors = stats.t(6, scale=(4 / 6) ** 0.5)
    z, h = errors.rvs((n, runs), random_state=seed), np.ones((n + 1, runs))
    for t in range(n):
        h[t + 1] = 0.02 + (0.1 * z[t] ** 2 + 0.88) * h[t]
    sd, at_risk = np.sqrt(h[:-1]).T, errors.ppf(0.95)
    return z.T * sd, sd, at_risk, errors.expect(lb=at_risk, conditional=True)


def test_historical_simulation_takes_the_largest_losses_of_each_window():
    losses = np.random.default_rng(1).normal(size=120)
    at_risk, shortfall = historical_simulation(losses, 0.05, window=99)
    worst = np.sort(losses[-99:])[-5:]
    assert len(at_risk) == 22 and (at_risk[-1], shortfall[-1]) == pytest.approx((worst[0], worst.mean()))
    with pytest.raises(ValueError, match="too few losses"):
        historical_simulation(losses, 0.01, window=99)


def test_the_true_pair_has_the_lowest_joint_loss_in_any_unit():
    loss, sd, v, e = (np.ravel(each) for each in garch_t(500, 200))

    def mean(a, b, unit=1):
        return joint_loss(unit * loss, unit * a * v * sd, unit * b * e * sd, 0.05).mean()

    assert all(mean(1, 1) < mean(a, b) for a, b in ((0.9, 1), (1.1, 1), (1, 0.9), (1, 1.1), (1.1, 1.1)))
    assert mean(1, 1, 100) - mean(0.9, 1, 100) == pytest.approx(mean(1, 1) - mean(0.9, 1))
    with pytest.raises(ValueError, match="positive expected shortfall"):
        joint_loss([1.0], [-2.0], [-1.0], 0.05)


def test_the_dynamic_quantile_statistic_is_that_of_the_regression():
    (loss,), (sd,), v, _ = garch_t(600, 1)
    hit = (loss > v * sd) - 0.05
    x = np.column_stack([np.ones(596), *(hit[4 - k : -k] for k in range(1, 5)), sd[4:]])
    fitted = x @ np.linalg.lstsq(x, hit[4:])[0]
    found = dynamic_quantile(loss, v * sd, 0.05)
    assert (found.statistic, found.df) == (pytest.approx(fitted @ fitted / (0.05 * 0.95)), 6)
    assert dynamic_quantile(loss, np.full(600, 99.0), 0.05).statistic == pytest.approx(596 * 0.05 / 0.95)


def test_size_and_power_on_persistent_heavy_tailed_losses():
    losses, sds, v, e = garch_t(1000, 100)

    def rate(test):
        return np.mean([test(loss, sd).rejects for loss, sd in zip(losses, sds, strict=True)])

    assert rate(lambda loss, sd: dynamic_quantile(loss, v * sd, 0.05)) <= 0.1
    assert rate(lambda loss, sd: dynamic_quantile(loss, np.full(1000, np.quantile(loss, 0.95)), 0.05)) > 0.6
    assert rate(lambda loss, sd: shortfall_test(loss, v * sd, e * sd)) <= 0.1
    assert rate(lambda loss, sd: shortfall_test(loss, v * sd, 0.85 * e * sd)) > 0.8


def test_the_shortfall_test_needs_violations():
    with pytest.raises(ValueError, match="needs 5 violations, not 0"):
        shortfall_test(np.zeros(50), np.ones(50), np.full(50, 2))
