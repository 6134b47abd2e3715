import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.models import fit_garch_midas
from reportgen.models.midas.drivers import Driver, RealisedVariance, Returns

DAYS = pd.bdate_range("2020-01-01", "2021-12-31")


def counting(start, periods, freq):
    return pd.Series(np.arange(periods, dtype=float), index=pd.date_range(start, periods=periods, freq=freq))


def in_use(driver, index=DAYS, *, ahead=False):
    """The date of the latest driver value that each return uses."""
    history = driver.history(Returns(np.ones(len(index)), index))
    return pd.Series(
        driver.series.index[history.ahead(np.arange(len(index))) if ahead else history.latest], index=index
    )


@pytest.mark.parametrize(
    ("freq", "frequency"),
    [("B", "daily"), ("D", "daily"), ("W-FRI", "weekly"), ("MS", "monthly"), ("ME", "monthly"),
     ("QS", "quarterly"), ("QE", "quarterly"), ("YS", "annual")],
)  # fmt: skip
def test_frequency_comes_from_the_dates(freq, frequency):
    assert Driver(counting("2000-01-01", 20, freq)).frequency == frequency


@pytest.mark.parametrize(
    ("freq", "delay", "day", "expected"),
    [
        ("MS", 0, "2021-03-31", "2021-02-01"),
        ("MS", 0, "2021-04-01", "2021-03-01"),
        ("ME", 0, "2021-03-31", "2021-02-28"),
        ("MS", 2, "2021-04-01", "2021-01-01"),
        ("QS", 0, "2021-06-30", "2021-01-01"),
        ("QS", 1, "2021-07-01", "2021-01-01"),
        ("YS", 0, "2021-12-31", "2020-01-01"),
        ("W-SUN", 0, "2021-03-12", "2021-02-28"),
        ("W-SUN", 0, "2021-03-15", "2021-03-07"),
        ("W-MON", 0, "2021-03-15", "2021-03-08"),
        ("W-FRI", 0, "2021-03-12", "2021-03-05"),
        ("W-FRI", 0, "2021-03-15", "2021-03-12"),
        ("W-FRI", 1, "2021-03-15", "2021-03-05"),
        ("B", 0, "2021-03-15", "2021-03-12"),
        ("B", 1, "2021-03-15", "2021-03-11"),
    ],
)
def test_a_value_is_used_once_its_period_and_delay_have_passed(freq, delay, day, expected):
    index = pd.date_range("2015-01-01", "2022-12-31", freq=freq)
    driver = Driver(pd.Series(np.arange(len(index)), index=index), lags=2, delay=delay)
    assert in_use(driver)[day] == pd.Timestamp(expected)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.sampled_from(["B", "D", "MS", "ME", "QE", *(f"W-{d}" for d in ("SUN", "MON", "WED", "FRI", "SAT"))]),
    st.sampled_from(["B", "D", "W-FRI", "W-SUN"]),
    st.integers(0, 1000),
)
def test_no_value_is_used_before_its_date(freq, returns_freq, seed):
    dates = pd.date_range("2018-01-01", "2022-12-31", freq=freq)
    index = pd.date_range("2020-01-01", "2021-12-31", freq=returns_freq)
    index = index[np.random.default_rng(seed).random(len(index)) > 0.05]
    driver = Driver(pd.Series(np.arange(len(dates)), index=dates), lags=2)
    used, ahead = in_use(driver, index), in_use(driver, index, ahead=True)
    assert (used < index).all()
    assert (ahead <= index).all()
    assert (ahead.to_numpy()[:-1] <= used.to_numpy()[1:]).all()


def test_a_week_that_straddles_two_months_does_not_use_the_first():
    used = in_use(
        Driver(counting("2019-01-01", 36, "MS")), pd.date_range("2021-01-01", periods=30, freq="W-FRI")
    )
    assert used["2021-04-02"] == pd.Timestamp("2021-02-01")
    assert used["2021-04-09"] == pd.Timestamp("2021-03-01")


def test_a_holiday_is_no_gap_in_a_weekly_driver():
    dates = pd.date_range("2019-01-04", periods=160, freq="W-FRI").to_series()
    dates.iloc[70] -= pd.Timedelta(days=4)
    history = Driver(pd.Series(1.0, index=pd.DatetimeIndex(dates))).history(Returns(np.ones(len(DAYS)), DAYS))
    assert history.runs[-1] == 160
    assert history.current.all()


def test_an_interpolated_value_waits_for_the_next_real_one():
    used = in_use(Driver(counting("2019-01-01", 36, "MS"), interpolated=["2021-03-01", "2021-04-01"]))
    assert set(used["2021-03":"2021-05"]) == {pd.Timestamp("2021-02-01")}
    assert used["2021-06-01"] == pd.Timestamp("2021-05-01")


def test_a_gap_or_an_early_end_leaves_returns_uncovered():
    series = counting("2019-01-01", 33, "MS")
    series["2020-06-01"] = np.nan
    depth = pd.Series(Driver(series).history(Returns(np.ones(len(DAYS)), DAYS)).depth, index=DAYS)
    assert list(depth[["2020-06-30", "2020-07-01", "2020-08-03", "2021-10-29", "2021-11-01"]]) == [
        17,
        0,
        1,
        15,
        0,
    ]


def test_periods_time_zones_and_order_do_not_matter():
    series = counting("2019-01-01", 36, "MS")
    for other in (series.to_period("M"), series.tz_localize("Asia/Tokyo"), series.iloc[::-1]):
        assert in_use(Driver(other)).equals(in_use(Driver(series)))


@pytest.mark.parametrize(
    ("series", "options", "message"),
    [
        (np.ones(9), {}, "pandas Series"),
        (pd.Series(np.ones(9)), {}, "DatetimeIndex"),
        (counting("2020-01-01", 9, "15D"), {}, "15 days apart"),
        (counting("2020-01-01", 1, "MS"), {}, "too few values"),
        (counting("2020-01-01", 9, "MS").repeat(2), {}, "several values"),
        (counting("2020-01-01", 9, "MS").replace(3.0, np.inf), {}, "infinite on 2020-04-01"),
        (counting("2020-01-01", 9, "MS").map("a{}".format), {}, "must hold numbers"),
        (counting("2020-01-01", 9, "MS"), {"lags": 1}, "at least 2"),
        (counting("2020-01-01", 9, "MS"), {"lags": 2, "weights": "almon"}, "at least 3"),
        (counting("2020-01-01", 9, "MS"), {"weights": "flat"}, "beta, beta2, almon"),
        (counting("2020-01-01", 9, "MS"), {"delay": -1}, "delay"),
    ],
)
def test_bad_drivers_are_refused(series, options, message):
    with pytest.raises(ValueError, match=message):
        Driver(series, **options)


def test_realised_variance_matches_pandas():
    y = pd.Series(np.random.default_rng(1).standard_normal(len(DAYS)), index=DAYS)
    returns, t = Returns(y.to_numpy(), DAYS), DAYS.get_loc("2021-03-10")
    fixed = RealisedVariance(lags=3, log=False).history(returns)
    monthly = (y**2).resample("MS").mean()
    np.testing.assert_allclose(fixed.lag_matrix(fixed.latest[[t]], 3)[0], monthly[:"2021-02"].iloc[:-4:-1])
    rolling = RealisedVariance(lags=3, period=22, rolling=True).history(returns)
    expected = np.log((y**2).rolling(22).mean()).iloc[[t - 1, t - 23, t - 45]]
    np.testing.assert_allclose(rolling.lag_matrix(rolling.latest[[t]], 3)[0], expected)
    assert list(rolling.depth[65:67]) == [2, 3]


def test_stale_prices_have_a_finite_log_variance():
    values = np.r_[np.zeros(30), np.ones(60), np.zeros(60), np.ones(30)]
    history = RealisedVariance(period=10).history(Returns(values, pd.RangeIndex(180)))
    assert np.isfinite(history.values).all()
    assert list(history.depth[39:41]) == [0, 1]


@pytest.mark.parametrize(("code", "frequency"), [("M", "monthly"), ("Q", "quarterly"), ("W", "weekly")])
def test_a_slow_value_repeated_on_daily_rows_counts_once_and_is_not_used_early(code, frequency):
    days, rng = pd.bdate_range("2001-01-01", "2008-12-31"), np.random.default_rng(1)
    period = days.to_period(code)
    rows = pd.Series(rng.standard_normal(len(days)), days).groupby(period).transform("first")
    y = pd.Series(rng.standard_normal(len(days)), days)
    once = fit_garch_midas(y, [Driver(rows[~period.duplicated(keep="last")], lags=4)])
    repeated = fit_garch_midas(y, [Driver(rows, lags=4)])
    assert (repeated.loglik, repeated.nobs) == (once.loglik, once.nobs)
    assert f"is taken as {frequency}" in repr(repeated)
    assert Driver(rows, frequency=frequency).series.equals(once.drivers[0].series)
    assert Driver(rows, frequency="daily").frequency == "daily"


def test_a_step_or_a_rate_that_changes_on_any_day_stays_daily():
    days = pd.bdate_range("2001-01-01", "2008-12-31")
    for values in (days >= "2005-01-01", np.arange(len(days)) // 33):
        assert Driver(pd.Series(values, days, dtype=float)).frequency == "daily"
