import numpy as np
import pytest
from scipy import stats

from benchmarks.stability import PERSISTENT, garch
from reportgen.models.garch import fit_garch
from reportgen.stats.periods import compare_periods, shift_p_value


def test_on_independent_normal_data_it_agrees_with_the_f_test():
    e = np.random.default_rng(1).normal(size=900)
    e[300:500] *= 1.5
    found, outside = compare_periods(e, 300, 500), np.r_[e[:300], e[500:]]
    assert found.ratio == pytest.approx(np.mean(e[300:500] ** 2) / np.mean(outside**2))
    assert (found.lower, found.upper) == pytest.approx(
        found.ratio / stats.f.ppf([0.975, 0.025], 200, 700), rel=0.08
    )
    assert found.alike.statistic == pytest.approx(
        stats.bartlett(e[:300], e[300:500], e[500:]).statistic, rel=0.05
    )
    assert found.p_value == 0.002 and found.alike.rejects


def test_a_spell_of_persistent_garch_is_seldom_an_effect_and_the_interval_agrees():
    results = [compare_periods(PERSISTENT(500, seed), 250, 350) for seed in range(30)]
    assert sum(found.p_value < 0.05 for found in results) <= 3
    assert all((found.p_value < 0.05) != (found.lower <= 1 <= found.upper) for found in results)


def test_the_unit_does_not_matter_and_a_period_may_end_the_sample():
    e = garch(0.1, 0.8)(300, 1)
    one, other = compare_periods(e, 200, 300), compare_periods(1e-8 * e, 200, 300)
    assert (one.lower, one.p_value) == pytest.approx((other.lower, other.p_value), rel=1e-4)


@pytest.mark.parametrize(("start", "stop"), [(0, 9), (10, 90), (95, 120), (40, 60)])
def test_a_period_that_cannot_be_compared_is_refused(start, stop):
    e = np.where(np.arange(100) // 20 == 2, 0.0, garch(0, 0)(100, 1))
    with pytest.raises(ValueError, match="A comparison of periods needs"):
        compare_periods(e, start, stop)


def test_a_shift_in_the_mean_is_students_test():
    z = np.random.default_rng(2).standard_t(5, 12) + 0.5
    assert shift_p_value(z) == pytest.approx(stats.ttest_1samp(z, 0).pvalue)
    assert np.isnan(shift_p_value(np.zeros(12)))


@pytest.mark.parametrize(
    ("length", "ratio", "shift", "least", "most"), [(10, 6, 0, 0, 0.08), (25, 1, 0.5, 0.7, 1)]
)
def test_a_short_turbulent_event_is_not_taken_for_a_shift(length, ratio, shift, least, most):
    found = []
    for seed in range(200):
        y, event = PERSISTENT(1000, seed).copy(), slice(500, 500 + length)
        y[event] = y[event] * ratio**0.5 + shift
        found.append(shift_p_value(fit_garch(y, dist="t").standardised[event]) < 0.05)
    assert least <= np.mean(found) <= most
