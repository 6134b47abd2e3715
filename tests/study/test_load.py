import numpy as np
import pandas as pd
import pytest

from reportgen.errors import InputError
from reportgen.locations import EXAMPLES, examples
from reportgen.study import load_data, load_study, study_for_file

DRIVER = '[[drivers]]\nfile = "x.csv"\n'


@pytest.mark.parametrize("name", examples())
def test_every_example_loads(name):
    assert all(len(series.level) > 100 for series in load_data(load_study(examples()[name])).series)


def test_oil_holds_out_its_last_years_and_keeps_the_drivers_earlier_values():
    data = load_data(load_study(examples()["oil"]))
    oil, cpi = data.series[0], data.drivers[0]
    assert oil.span == "2 January 1986 to 31 December 2009"
    assert set(oil.holdout.index.year) == set(range(2010, 2015))
    assert (cpi.role, cpi.history.index[0]) == ("midas", pd.Timestamp("1967-07-01"))
    assert cpi.span == "January 1986 to November 2009"  # December's figure is published in January


@pytest.mark.parametrize(
    ("sample", "estimation", "held"),
    [
        ("", 108, 12),
        ("holdout = 0", 120, 0),
        ("holdout = 5", 115, 5),
        ("holdout = 2008-01-01", 96, 24),
        ('holdout = "2008Q3"', 102, 18),
        ('start = 2001\nend = 2008\nholdout = "2008-07"', 90, 6),
    ],
)
def test_the_sample_is_split_as_asked(write_series, data_of, sample, estimation, held):
    write_series()
    series = data_of("[sample]\n" + sample).series[0]
    assert (len(series.level), len(series.holdout)) == (estimation, held)


@pytest.mark.parametrize(
    ("written", "more", "message"),
    [
        ({"n": 20}, "", "too short: the estimation sample has 18 observations"),
        ({"values": [3.0] * 80}, "", r"constant \(3\)"),
        ({"values": np.arange(80.0)}, "", "first difference of the series is constant"),
        (
            {"values": 1.01 ** np.arange(80)},
            'transform = "log_return"',
            "log return of the series is constant",
        ),
        ({"values": [5.0, 7, -2, 4] * 20}, 'transform = "log_return"', 'March 2000 is -2.*"difference"'),
        ({"drop": ["2003-05-01"]}, "", 'no value for May 2003.*gaps = "interpolate"'),
        ({"drop": ["2008-12-01"]}, 'gaps = "interpolate"', "interpolated from a held-out one"),
        ({}, 'column = "Close"', "Close"),
        ({}, 'frequency = "daily"', "monthly, so they cannot be made daily"),
        ({}, "[sample]\nholdout = 2012", "counts observations, and the sample has 120"),
        ({}, "[sample]\nholdout = 2030-01-01", "outside the sample"),
        ({}, "[sample]\nstart = 2030-01-01", "data run from January 2000 to December 2009"),
        ({}, '[sample]\nend = "03/04/2005"', "is not a date"),
    ],
)
def test_a_bad_series_is_refused_by_name(write_series, data_of, written, more, message):
    write_series(**written)
    with pytest.raises(InputError, match=message) as caught:
        data_of(more)
    assert "prices.csv" in str(caught.value)


def test_a_missing_file_is_named(data_of):
    with pytest.raises(InputError, match=r"prices\.csv: no such file, which study\.toml names"):
        data_of()


def test_a_gap_is_filled_or_closed_only_on_request_and_with_a_notice(write_series, data_of):
    written = write_series(drop=["2003-05-01"])
    filled = data_of('gaps = "interpolate"').series[0]
    assert filled.whole["2003-05-01"] == pytest.approx((written["2003-04-01"] + written["2003-06-01"]) / 2)
    assert any("interpolated" in notice for notice in filled.notices)
    closed = data_of('gaps = "close"').series[0]
    assert len(closed.whole) == 119
    assert any("adjacent" in notice for notice in closed.notices)


def test_thinning_takes_the_last_value_of_each_period(write_series, data_of):
    written = write_series(start="2000-01-03", n=1300, freq="B", drop=["2000-01-14"])
    weekly = data_of('frequency = "weekly"').series[0].whole
    assert list(weekly.index[:2].day) == [7, 13]
    assert weekly.iloc[1] == pytest.approx(written["2000-01-13"])
    monthly = data_of('frequency = "monthly"').series[0].whole
    assert monthly["2000-02-01"] == pytest.approx(written["2000-02-29"])


def test_a_driver_with_a_gap_keeps_its_longest_unbroken_span(write_series, data_of):
    write_series()
    write_series("x.csv", drop=["2001-06-01"])
    driver = data_of(DRIVER).drivers[0]
    assert (driver.role, driver.whole.index[0]) == ("variance", pd.Timestamp("2001-07-01"))
    assert any("June 2001" in notice for notice in driver.notices)


def test_a_drivers_period_counts_only_once_it_is_complete(write_series, data_of):
    write_series(start="2000-01-03", n=600, freq="B")
    write_series("x.csv")
    assert data_of("[sample]\nholdout = 2001-06-15\n" + DRIVER).drivers[0].span == "January 2000 to May 2001"


@pytest.mark.parametrize(
    ("written", "more", "message"),
    [
        ({"freq": "B", "n": 3000}, "", 'faster than the monthly series. Set frequency = "monthly"'),
        ({"freq": "QS"}, 'role = "mean"', "needs a driver as frequent"),
        ({}, 'role = "variance"\nlags = 12', "belong to GARCH-MIDAS"),
        ({"start": "2020-01-01"}, "", "0 values in the estimation sample"),
        ({"values": [1.0] * 120}, "", "constant"),
        ({}, 'name = "prices"', 'two series are called "prices"'),
    ],
)
def test_a_bad_driver_is_refused_by_name(write_series, data_of, written, more, message):
    write_series()
    write_series("x.csv", **written)
    with pytest.raises(InputError, match=message) as caught:
        data_of(DRIVER + more)
    assert "x.csv" in str(caught.value)


def test_undated_observations_are_numbered():
    series = load_data(study_for_file(EXAMPLES / "dem_gbp.csv")).series[0]
    assert (series.frequency, series.span) == ("undated", "observation 1 to observation 1,580")
