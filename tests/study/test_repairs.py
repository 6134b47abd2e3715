from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from reportgen.errors import InputError
from reportgen.render.data_section import describe
from reportgen.study import Dataset, StudyData, Variable, load_data, load_study
from reportgen.study.options.forecast import RealizedOptions
from reportgen.study.realized import realized_variance
from reportgen.study.repairs import as_toml

DAYS = pd.bdate_range("2015-01-01", periods=400, name="date")
PRICE = pd.Series(50 * np.exp(np.random.default_rng(1).standard_t(6, 400).cumsum() / 100), DAYS, name="price")
LATER = DAYS >= "2015-09-16"
SPIKE = DAYS == "2015-09-16"


@pytest.fixture
def load(tmp_path, data_of):
    def read(values, more=""):
        values.rename_axis("date").rename("price").to_csv(tmp_path / "prices.csv")
        return data_of(more).series[0]

    return read


@pytest.mark.parametrize(
    ("values", "line", "truth"),
    [
        (PRICE / np.where(LATER, 4, 1), "{ date = 2015-09-16, split = 4 }", PRICE / 4),
        (PRICE * np.where(LATER, 10, 1), "{ date = 2015-09-16, split = 0.1 }", PRICE * 10),
        (PRICE * np.where(LATER, 100, 1), "{ date = 2015-09-16, factor = 100 }", PRICE * 100),
        (PRICE.round(2) * np.where(SPIKE, 10, 1), "value = ", PRICE.round(2)),
        (PRICE * np.where(SPIKE, 3, 1), "{ date = 2015-09-16, drop = true }", PRICE[~SPIKE]),
        (PRICE * ~SPIKE, "{ date = 2015-09-16, drop = true }", PRICE[~SPIKE]),
    ],
)
def test_the_proposed_line_and_auto_both_restore_the_truth(load, values, line, truth):
    faulty = load(values, 'kind = "price"\n')
    assert faulty.whole.to_numpy() == pytest.approx(values.to_numpy()) and not faulty.repairs
    (fault,) = faulty.faults
    assert line in as_toml(fault.repair)
    for repairs in (f"[{as_toml(fault.repair)}]", '"auto"'):
        mended = load(values, f'kind = "price"\nrepairs = {repairs}\n')
        assert mended.whole.to_numpy() == pytest.approx(truth.to_numpy())
        assert mended.faults == () and "16 September 2015" in " ".join(mended.notices)
        assert describe(StudyData((Dataset(mended),)))["repairs"] == {"The series": mended.notices[-1:]}


def test_auto_leaves_what_may_be_news(load):
    returns = np.log(PRICE).diff().fillna(0) * np.where(LATER, 3, 1) - np.log(2) * SPIKE
    crashed = load(50 * np.exp(returns.cumsum()), 'repairs = "auto"\n')
    assert [fault.cause for fault in crashed.faults] == ["split"] and not crashed.repairs
    devalued = load(PRICE * np.where(LATER, 2, 1), 'kind = "exchange_rate"\nrepairs = "auto"\n')
    assert [fault.cause for fault in devalued.faults] == ["break"] and not devalued.repairs


def test_a_spike_in_an_index_is_no_split(write_series, data_of):
    values = 60 * np.exp(np.random.default_rng(2).normal(0, 0.05, 200))
    values[100:108] = values[99] * 8 ** (0.85 ** np.arange(8))
    write_series(values=values, freq="B")
    assert [fault.cause for fault in data_of('kind = "price"\n').series[0].faults] == ["split"]
    assert data_of('name = "geopolitical risk index"\n').series[0].faults == ()


def test_a_date_with_day_and_month_swapped(load):
    rising = PRICE**0.2 * np.exp(np.arange(400) / 1500)
    swapped = rising.rename({pd.Timestamp("2015-12-04"): pd.Timestamp("2015-04-12")}).sort_index()
    (fault,) = load(swapped).faults
    assert (fault.cause, fault.when, fault.belongs_on) == ("swapped_date", "2015-04-12", "2015-12-04")
    assert load(swapped, 'repairs = "auto"\n').whole.to_numpy() == pytest.approx(
        rising.drop("2015-12-04").to_numpy()
    )


def test_a_thinned_series_is_repaired_at_the_files_own_dates(load):
    values = PRICE / np.where(LATER, 2, 1) * np.where(DAYS == "2015-03-03", 10, 1)
    weekly = load(values, 'frequency = "weekly"\n')
    assert [fault.repair for fault in weekly.faults] == [{"date": "2015-09-16", "split": 2}]
    assert list(weekly.whole.index[weekly.suspect_positions]) == [pd.Timestamp("2015-09-18")]
    assert Variable.from_dict(weekly.to_dict()).faults == weekly.faults


def test_filled_weekends_are_dropped(load):
    series = load(PRICE.asfreq("D").ffill(), 'repairs = "auto"\n')
    assert list(series.whole.index) == list(DAYS) and series.per_year == 252


@pytest.mark.parametrize("adjusted", [False, True])
def test_repairs_reach_realised_variance(tmp_path, data_of, adjusted):
    hours = pd.DatetimeIndex(
        [day + pd.Timedelta(hours=h) for day in DAYS for h in range(10, 16)], name="date"
    )
    true = pd.Series(
        50 * np.exp(np.random.default_rng(3).normal(0, 0.004, len(hours)).cumsum()), hours, name="price"
    )
    faulty = true * np.where(hours < "2016-06-15", 4, 1) * np.where(hours == "2016-06-22 15:00", 10, 1)
    more = 'frequency = "daily"\n{}\n[forecast.realized]\nfile = "fine.csv"\n'

    def variances(series, fine, repairs):
        series.to_csv(tmp_path / "prices.csv")
        fine.to_csv(tmp_path / "fine.csv")
        data = data_of(more.format(repairs)).datasets[0]
        return realized_variance(data.realized, data.series, "log_return", RealizedOptions(file="fine.csv"))

    mended = variances(faulty, true if adjusted else faulty, 'repairs = "auto"')
    assert mended.to_numpy() == pytest.approx(variances(true, true, "").to_numpy(), rel=1e-6)


def test_a_driver_is_repaired(tmp_path, write_series, data_of):
    write_series()
    (write_series("x.csv") * np.where(np.arange(120) == 14, 100, 1)).to_csv(tmp_path / "x.csv")
    driver = data_of('[[drivers]]\nfile = "x.csv"\nrepairs = [{ date = "2001-03", value = 48.5 }]\n').drivers[
        0
    ]
    assert driver.whole["2001-03-01"] == 48.5 and "March 2001 was changed" in driver.notices[-1]


@pytest.mark.parametrize(
    ("repairs", "message"),
    [
        ("[{ date = 2015-01-03, drop = true }]", "no value on that date"),
        ("[{ date = 2030-01-01, split = 2 }]", "both before its date"),
        ("[{ date = 2015-06-01, split = 2 }, { date = 2015-06-01, split = 2 }]", "listed twice"),
        ("[{ date = 2015-06-01, split = 2, value = 3 }]", "exactly one of"),
        ("[{ date = 2015-06-01, split = 0 }]", "split = 0"),
        ("[{ split = 2 }]", "needs a date"),
        ("[{ date = 2015-06-01, splt = 2 }]", 'Did you mean "split"'),
        ('[{ date = "soon", drop = true }]', "is not a date"),
        ('"all"', 'must be "auto" or a list'),
    ],
)
def test_a_repair_that_cannot_be_made_is_an_error(load, repairs, message):
    with pytest.raises(InputError, match=message):
        load(PRICE, f"repairs = {repairs}\n")


def test_earlier_values_lead_up_to_the_sample_and_stop_at_a_fault(load):
    start = "[sample]\nstart = 2015-12-01\n"
    returns = Variable.from_dict(load(PRICE, start).to_dict()).transformed("log_return")
    joined = pd.concat([returns.earlier, returns.whole])
    assert joined.to_numpy() == pytest.approx(100 * np.diff(np.log(PRICE)))
    assert load(PRICE / np.where(LATER, 4, 1), start).earlier.index[0] == pd.Timestamp("2015-09-16")
    assert load(PRICE).earlier is None


@pytest.mark.parametrize(
    ("name", "repair"),
    [("apple", {"date": "2020-08-31", "split": 4}), ("shilling", {"date": "2015-04-12", "drop": True})],
)
def test_auto_mends_real_downloads(name, repair):
    path = Path(__file__).resolve().parents[3] / "shared" / "studies" / f"{name}.toml"
    if not path.exists():
        pytest.skip("the shared data are absent")
    study = load_study(path)
    study = study.model_copy(update={"series": [study.series[0].model_copy(update={"repairs": "auto"})]})
    series = load_data(study).series[0]
    assert (series.repairs, series.faults) == ((repair,), ())
