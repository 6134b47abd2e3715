import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.stability import PERSISTENT, garch, with_break, with_outliers
from reportgen import read_series
from reportgen.locations import EXAMPLES
from reportgen.models.garch.regimes import RegimeLikelihood
from reportgen.stats import breaks
from reportgen.stats.breaks import variance_breaks
from reportgen.stats.icss import cusum_of_squares, icss


def assert_reference(e, first, statistics, counts):
    for kappa2, statistic, count in zip((False, True), statistics, counts, strict=True):
        found = cusum_of_squares(e, kappa2=kappa2)
        assert (found.position, len(icss(e, kappa2=kappa2))) == (first, count)
        assert found.test.statistic == pytest.approx(statistic, abs=1e-8)


def test_icss_on_the_examples():
    pound = pd.read_csv(EXAMPLES / "dem_gbp.csv").iloc[:, -1]
    oil = 100 * np.log(read_series(EXAMPLES / "wti_daily.csv")).diff().dropna()
    assert_reference(pound - pound.mean(), 805, (6.28104665, 2.54844681), (15, 6))
    assert_reference(oil - oil.mean(), 1333, (7.70712963, 1.94115022), (55, 1))


def test_the_series_of_inclan_and_tiao(shared_data):
    e = pd.read_csv(shared_data / "outside" / "inclan_tiao.csv").x
    assert_reference(e, 390, (1.83757852, 1.51900045), (2, 2))
    assert icss(e) == [390, 516]  # as R's ICSS
    assert variance_breaks(e).positions == pytest.approx((390, 516), abs=2)


def test_the_score_is_the_derivative():
    objective = RegimeLikelihood(PERSISTENT(300, 1), np.arange(300) // 100)
    x = np.array([0.05, 0.12, 0.85, 0.2, -2.0, -3.0, -1.5])
    steps = 1e-6 * np.eye(len(x))
    numeric = [(objective(x + step, False)[0] - objective(x - step, False)[0]) / 2e-6 for step in steps]
    assert objective(x, False)[1] == pytest.approx(numeric, rel=1e-5)


def test_the_tail_matches_the_table_of_andrews(monkeypatch):
    monkeypatch.setattr(breaks, "TRIMMING", 0.15)
    assert breaks._tail(8.85) == pytest.approx(0.05, abs=0.001)


@pytest.mark.parametrize("process", [PERSISTENT, with_outliers(PERSISTENT)], ids=["plain", "outliers"])
def test_persistent_garch_seldom_shows_a_break(process):
    assert sum(bool(variance_breaks(process(1000, seed)).positions) for seed in range(40)) <= 4


def test_a_break_is_found_dated_and_removed():
    dates = pd.bdate_range("2010-01-01", periods=1000)
    y = pd.Series(with_break(garch(0, 0), 9)(1000, 3), dates)
    found = variance_breaks(y)
    assert found.positions == pytest.approx((500,), abs=10)
    assert found.dates == [dates[found.positions[0]]]
    assert found.dummies().break1.sum() == found.regime.sum() == 1000 - found.positions[0]
    assert not variance_breaks(y / found.scale()).positions
    later = pd.bdate_range("2030-01-01", periods=2)
    assert (found.scale(later) == found.scale().iloc[-1]).all()


def test_prices_that_move_in_coarse_ticks_seldom_show_a_break():
    ticks = [np.round(0.7 * garch(0.1, 0.85)(600, seed)) for seed in range(15)]
    assert sum(bool(variance_breaks(y).positions) for y in ticks) <= 3


def test_a_peg_that_ends_is_a_break():
    y = np.r_[np.zeros(200), garch(0, 0)(300, 1)]
    assert variance_breaks(y).positions == (200,)


@settings(max_examples=8)
@given(st.integers(0, 1000), st.sampled_from([1e-9, 100.0, 1 + 1e-12]))
def test_the_unit_does_not_matter(seed, unit):
    y = with_break(garch(0.1, 0.7), 5)(400, seed)
    one, other = variance_breaks(y), variance_breaks(unit * y)
    assert one.positions == other.positions
    assert one.test.statistic == pytest.approx(other.test.statistic, abs=1e-3)
    assert one.test.rejects == bool(one.positions)


def test_a_short_series_is_refused():
    with pytest.raises(ValueError, match="at least 60 observations"):
        variance_breaks(np.arange(59.0))
