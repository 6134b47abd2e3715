"""Nothing that a chapter chooses, and no forecast, depends on later data."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

HOLDOUT = 90
STUDY = f"""
[series]
file = "prices.csv"
[sample]
holdout = {HOLDOUT}
[[drivers]]
file = "monthly.csv"
name = "Output"
lags = 6
delay = 1
[[drivers]]
file = "daily.csv"
column = "volume"
role = "variance"
[[drivers]]
file = "daily.csv"
column = "rate"
role = "mean"
[arima]
order = [1, 1]
max_p = 1
max_q = 1
[garch]
families = ["garch", "egarch", "tgarch"]
max_p = 1
max_q = 1
dists = "t"
[bayes]
draws = 100
[forecast]
schemes = "rolling"
refit_every = 40
tail = "both"
[forecast.realized]
file = "daily.csv"
column = "measure"
kind = "variance"
"""
CHAPTERS = ("unit_roots", "arima", "garch", "midas", "bayes", "forecast")


@pytest.fixture(scope="module")
def study(tmp_path_factory, run_notebooks, clustered_prices):
    """Runs the study, with every datum disturbed that was not known `after` so many held-out days."""
    rng, prices = np.random.default_rng(1), clustered_prices(1300)
    months = pd.date_range("2008-01-01", prices.index[-1], freq="MS", name="date")
    monthly = pd.Series(rng.normal(size=len(months)), months, name="output")
    daily = pd.DataFrame({"volume": rng.gamma(4, size=1300), "rate": rng.normal(size=1300)}, prices.index)
    daily["measure"] = (100 * np.log(prices).diff()).pow(2).ewm(alpha=0.5).mean().bfill() * rng.gamma(
        9, 1 / 9, 1300
    )

    @cache
    def run(after):
        folder = tmp_path_factory.mktemp("study")
        origin = prices.index[-1 if after is None else after - HOLDOUT - 1]
        published = months + pd.offsets.MonthEnd(2)
        for name, values, known in (
            ("prices", prices, prices.index),
            ("daily", daily, daily.index),
            ("monthly", monthly, published),
        ):
            factor = np.where((known > origin) & (after is not None), rng.uniform(1.02, 1.06, len(known)), 1)
            values.mul(factor, axis=0).to_csv(folder / f"{name}.csv")
        (folder / "study.toml").write_text(STUDY, encoding="utf-8")
        return run_notebooks(folder / "study.toml", CHAPTERS)

    return run


def one_step(run):
    models = run["forecast"].results["one_step"]["models"]
    return pd.concat({name: pd.DataFrame(columns) for name, columns in models.items()}, axis=1)


def test_held_out_data_change_nothing_in_the_earlier_chapters(study):
    plain, disturbed = study(None), study(0)
    for key in CHAPTERS[:-1]:
        assert not plain[key].record["skipped"]
        assert plain[key].results == disturbed[key].results, key
    before, after = plain["forecast"].results, disturbed["forecast"].results
    assert before["from_first_origin"] == after["from_first_origin"]
    assert one_step(plain).iloc[0].equals(one_step(disturbed).iloc[0])
    assert before["level"] != after["level"]


def test_later_data_change_no_earlier_forecast(study):
    plain, disturbed = (one_step(study(after)) for after in (None, 47))
    names = plain.columns.unique(0)
    assert "MIDAS (Output)" in names and any(name.endswith("with drivers") for name in names)
    assert {
        "HAR",
        "Realised GARCH",
        "Mean of models",
        "Random walk with drift",
        "Filtered simulation",
    } <= set(names)
    pd.testing.assert_frame_equal(plain.iloc[:48], disturbed.iloc[:48], check_exact=True)
    assert all(
        (plain[name].iloc[48] != disturbed[name].iloc[48]).any()
        for name in names.drop("Historical simulation")
    )
