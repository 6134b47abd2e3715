import numpy as np
import pandas as pd
import pytest

from reportgen.study import Variable
from reportgen.study.ranges import range_variances

N = 500
RNG = np.random.default_rng(1)
SD = np.exp(np.sin(np.arange(N) / 30))
STEPS = RNG.normal(size=(N, 100)) * SD[:, None] / 10
STEPS[:, 0] *= 5  # the move overnight
PATH = 50 * np.exp(STEPS.cumsum().reshape(N, -1) / 100)
BARS = pd.DataFrame(
    {"Open": PATH[:, 0], "High": PATH.max(axis=1), "Low": PATH.min(axis=1), "Close": PATH[:, -1]},
    pd.bdate_range("2015-01-01", periods=N, name="Date"),
)
TRUTH = pd.Series(1.24 * SD**2, BARS.index)


@pytest.fixture
def load(tmp_path, data_of):
    def read(bars, more="[sample]\nholdout = 50\n"):
        bars.to_csv(tmp_path / "prices.csv")
        return Variable.from_dict(data_of(more).series[0].to_dict())

    return read


def test_ranges_are_unbiased_and_less_noisy_than_squared_returns(load):
    series = load(BARS)
    found = range_variances(series, "log_return")
    ratios = [series.transformed("log_return").whole ** 2 / TRUTH, *(each / TRUTH for each in found.values())]
    assert list(found) == ["parkinson", "garman_klass"]
    assert [each.mean() for each in ratios] == pytest.approx([1, 1, 1], abs=0.15)
    assert ratios[0].var() > 3 * ratios[1].var() > 3 * ratios[2].var()


def test_the_holdout_does_not_enter_the_scale(load):
    wider = BARS.assign(High=BARS["High"] * np.where(np.arange(N) >= N - 50, 1.05, 1))
    before, after = (range_variances(load(bars), "log_return")["parkinson"] for bars in (BARS, wider))
    assert after.iloc[:-50].equals(before.iloc[:-50]) and (after.iloc[-50:] > before.iloc[-50:]).all()


def test_neither_a_split_nor_an_adjusted_close_distorts_them(load):
    true = range_variances(load(BARS), "log_return")["garman_klass"].to_numpy()
    split = BARS.mul(np.where(np.arange(N) < 200, 4, 1), axis=0)
    adjusted = load(
        split.assign(**{"Adj Close": BARS["Close"]}), 'column = "Adj Close"\n[sample]\nholdout = 50\n'
    )
    for series in (load(split), adjusted):
        assert range_variances(series, "log_return")["garman_klass"].to_numpy() == pytest.approx(
            true, rel=0.02
        )


def test_a_week_has_the_sum_of_its_days(load):
    weekly = range_variances(load(BARS, 'frequency = "weekly"\n'), "log_return")["parkinson"]
    days = (np.log(BARS["High"] / BARS["Low"]) ** 2).resample("W-FRI").sum()
    assert (weekly / days).dropna().iloc[:-1].std() == pytest.approx(0, abs=1e-6)


def test_unusable_columns_are_passed_over(load):
    assert list(range_variances(load(BARS.drop(columns="Open")), "difference")) == ["parkinson"]
    assert range_variances(load(BARS, 'column = "High"\n'), "log_return") == {}
    assert range_variances(load(BARS[["Close"]]), "log_return") == range_variances(load(BARS), "none") == {}
    flat = BARS.mask(pd.Series(np.arange(N) % 3 == 0, BARS.index), BARS["Close"], axis=0)
    assert load(flat).ranges is None and "too often missing or equal" in load(flat).notices[-1]
