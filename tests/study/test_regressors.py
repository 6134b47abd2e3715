import numpy as np
import pytest

from reportgen.study.regressors import lagged

DRIVER = '[[drivers]]\nfile = "x.csv"\n'


def aligned(data):
    return lagged(data.drivers[0], data.series[0])


@pytest.mark.parametrize("delay", [0, 2])
def test_a_row_holds_what_was_published_by_the_date_before(write_series, data_of, delay):
    write_series()
    driver = write_series("x.csv", n=100)
    found = aligned(data_of(DRIVER + f"delay = {delay}"))
    assert found.iloc[: 1 + delay].isna().all()
    assert found.iloc[1 + delay : 100].to_numpy() == pytest.approx(driver.iloc[: 99 - delay].to_numpy())
    assert found.iloc[101 + delay :].isna().all()
    assert found.iloc[100 + delay] == pytest.approx(driver.iloc[-1])


def test_a_holiday_in_a_daily_driver_takes_the_day_before(write_series, data_of):
    write_series(start="2000-01-03", freq="B")
    driver = write_series("x.csv", start="2000-01-03", freq="B", drop=["2000-02-01"])
    found = aligned(data_of(DRIVER))
    assert found["2000-02-02"] == pytest.approx(driver["2000-01-31"])
    assert found["2000-02-03"] == pytest.approx(driver["2000-02-02"])


def test_a_sundays_value_is_not_known_on_the_friday_before(write_series, data_of):
    write_series(start="2000-01-07", freq="W-FRI")
    driver = write_series("x.csv", start="2000-01-02", freq="W-SUN")
    assert aligned(data_of(DRIVER))["2000-01-21"] == pytest.approx(driver["2000-01-09"])


def test_an_interpolated_value_does_not_leak_the_next_one(write_series, data_of):
    write_series()
    write_series("x.csv", values=np.arange(120.0) ** 2, drop=["2000-11-01"])
    assert aligned(data_of(DRIVER + 'gaps = "interpolate"'))["2000-12-01"] == 9**2


def test_a_dummy_enters_at_its_own_date(write_series, data_of):
    write_series()
    step = write_series("x.csv", values=(np.arange(120) >= 60).astype(float))
    assert aligned(data_of(DRIVER)).to_list() == step.to_list()
