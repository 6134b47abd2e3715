import numpy as np
import pytest
from scipy.stats import halfnorm, rankdata
from statsmodels.stats.diagnostic import acorr_ljungbox

from reportgen.stats.clustering import arch_evidence, rank_arch


def garch(n, rng, alpha=0.1, beta=0.85):
    h, y = 1.0, np.empty(n)
    for t, z in enumerate(rng.standard_t(6, n) / np.sqrt(1.5)):
        y[t] = np.sqrt(h) * z
        h = 1 - alpha - beta + alpha * y[t] ** 2 + beta * h
    return y


def test_it_is_the_ljung_box_test_of_the_squared_normal_scores():
    y = garch(501, np.random.default_rng(1))
    expected = acorr_ljungbox(halfnorm.ppf(rankdata(np.abs(y - np.median(y))) / 502) ** 2, [5])
    found = rank_arch(y, 5)
    assert (found.statistic, found.p_value) == pytest.approx(tuple(expected.iloc[0]))


def test_the_unit_does_not_matter():
    y = garch(500, np.random.default_rng(2)).round(1)
    assert rank_arch(y * 0.037 + 3, 5).statistic == pytest.approx(rank_arch(y, 5).statistic)


def test_one_outlier_masks_the_squares_and_not_the_ranks():
    rng, verdicts = np.random.default_rng(3), []
    for _ in range(40):
        y = garch(1500, rng)
        y[700] = -140
        verdicts.append(arch_evidence(y - y.mean(), 10).verdict)
    assert verdicts.count("ranks") >= 38


@pytest.mark.parametrize("n", [100, 1500])
@pytest.mark.parametrize("kind", ["normal", "t3", "zeros"])
def test_independent_data_seldom_pass_for_clustered(n, kind):
    rng = np.random.default_rng(4)
    draws = rng.normal(size=(400, n)) if kind == "normal" else rng.standard_t(3, (400, n))
    draws *= rng.random((400, n)) > 0.4 * (kind == "zeros")
    assert 0.02 <= np.mean([arch_evidence(y, 10).found for y in draws]) <= 0.08


def test_a_spike_and_its_reversal_are_not_clustering():
    y = np.random.default_rng(5).normal(size=1000)
    y[500:502] = 40, -40
    assert arch_evidence(y, 10).verdict == "squares"


def test_sizes_that_never_vary_show_no_clustering():
    assert rank_arch([1.0, -1.0] * 50, 3).p_value == 1
