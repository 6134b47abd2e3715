import numpy as np
import pandas as pd
import pytest

from reportgen.errors import InputError
from reportgen.study import load_data
from reportgen.study.realized import realized_variance, with_realized

DAILY = '[series]\nfile = "bars.csv"\nfrequency = "daily"\ntransform = "log_return"\n[sample]\nholdout = 20\n'


@pytest.fixture
def bars(tmp_path):
    """Hourly prices, six a day for 300 weekdays."""
    days = pd.bdate_range("2020-01-06", periods=300)
    index = (days.to_numpy()[:, None] + np.arange(10, 16) * np.timedelta64(1, "h")).ravel()
    steps = np.random.default_rng(1).normal(0, 0.004, len(index))
    prices = pd.Series(80 * np.exp(steps.cumsum()), pd.Index(index, name="time"), name="price")
    prices.to_csv(tmp_path / "bars.csv")
    return prices


@pytest.fixture
def realized(study_of):
    def compute(text, transform="log_return", number=1):
        study = study_of(text)
        plain = study.model_copy(update={"forecast": type(study.forecast)()})
        dataset = with_realized(load_data(plain).datasets, study.forecast)[number - 1]
        options = study.forecast.realized_for(number, dataset.series.name)
        return realized_variance(dataset.realized, dataset.series, transform, options)

    return compute


def table(file="bars.csv", **more):
    return f'[forecast.realized]\nfile = "{file}"\n' + "".join(f"{k} = {v!r}\n" for k, v in more.items())


def test_overnight_moves_are_included_excluded_or_scaled_for(bars, realized):
    squares = (100 * np.log(bars).diff()) ** 2
    last_day, day = squares.iloc[-6:], bars.index[-1].normalize()
    assert realized(DAILY + table())[day] == pytest.approx(last_day.sum())
    session = realized(DAILY + table(overnight="exclude"))
    assert session[day] == pytest.approx(last_day.iloc[1:].sum())
    scaled = realized(DAILY + table(overnight="scale"))
    returns = 100 * np.log(bars.resample("D").last().dropna()).diff()
    assert scaled.iloc[-270:-20].mean() == pytest.approx(returns[scaled.index[-270:-20]].var(ddof=0))
    assert (scaled / session).std() < 1e-12


def test_the_unit_follows_the_transform(bars, realized):
    text = DAILY.replace("log_return", "auto") + table()
    assert realized(text, "difference").iloc[-1] == pytest.approx((bars.diff().iloc[-6:] ** 2).sum())


@pytest.mark.parametrize("dated", ["friday", "monday", "wednesday"])
def test_weeks_end_where_the_weekly_price_was_taken(bars, realized, tmp_path, dated):
    daily = bars.resample("D").last().dropna()
    daily.to_csv(tmp_path / "daily.csv")
    weekly = daily[daily.index.day_of_week == (2 if dated == "wednesday" else 4)]
    end = weekly.index[-1]
    weekly.shift(-4 * (dated == "monday"), freq="D").to_csv(tmp_path / "weekly.csv")
    found = realized('[series]\nfile = "weekly.csv"\n[sample]\nholdout = 8\n' + table("daily.csv"))
    assert found.iloc[-1] == pytest.approx(((100 * np.log(daily[:end]).diff().iloc[-5:]) ** 2).sum())


def test_periods_that_the_file_does_not_cover_are_left_out(bars, realized, tmp_path):
    days = bars.index.normalize().unique()
    bars[bars.index.normalize() != days[-10]].iloc[:-4].to_csv(tmp_path / "part.csv")
    found = realized(DAILY + table("part.csv"))
    assert list(days[-20:].difference(found.index)) == [days[-10], days[-9], days[-1]]


def test_a_ready_made_column_and_a_slip_of_unit(bars, realized, tmp_path):
    own = realized(DAILY + table())
    (np.sqrt(own) / 100).rename("rv").rename_axis("date").to_csv(tmp_path / "rv.csv")
    found = realized(DAILY + table("rv.csv", kind="volatility", factor=10000))
    np.testing.assert_allclose(found, own)
    with pytest.raises(InputError, match=r"rv\.csv.*units differ.*factor = 10000"):
        realized(DAILY + table("rv.csv", kind="volatility"))


def test_several_series_each_name_their_own(bars, realized):
    two = "".join(f'[[series]]\nfile = "bars.csv"\nfrequency = "daily"\nname = "{n}"\n' for n in "AB")
    assert realized(two + table(series="B"), number=2).equals(realized(two + table(series=1)))
    with pytest.raises(InputError, match=r'set "series".*"A", "B"'):
        realized(two + table())
    twice = table(series=1).replace("[forecast.realized]", "[[forecast.realized]]") * 2
    with pytest.raises(InputError, match="already has"):
        realized(two + twice)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DAILY.replace("20", "0") + table(), "no hold-out"),
        (DAILY + table("early.csv"), "covers no whole period of the hold-out"),
        (DAILY + table("late.csv", overnight="scale"), "20 periods before"),
        (DAILY + table("zero.csv"), "cannot be a price"),
        (DAILY + table("daily.csv"), "no finer"),
        (DAILY + table(kind="variance"), "must be daily"),
        (DAILY + table(kind="variance", overnight="scale"), "overnight is used only"),
        (DAILY + '[forecast]\nschemes = "fixed"\nrefit_every = 5', "refit_every is used only"),
        (DAILY + "[forecast]\nschemes = 'rolling'\nwindow = 900", "longer than the estimation sample"),
    ],
)
def test_mistakes_are_named(bars, realized, tmp_path, text, message):
    bars.iloc[:900].to_csv(tmp_path / "early.csv")
    bars.iloc[-150:].to_csv(tmp_path / "late.csv")
    bars.mask(bars == bars.iloc[-9], 0).to_csv(tmp_path / "zero.csv")
    bars.resample("D").last().dropna().to_csv(tmp_path / "daily.csv")
    with pytest.raises(InputError, match=message):
        realized(text)
