"""The forecasting notebook, run after the real notebooks that it needs."""

import re

import numpy as np
import pandas as pd
import pytest

from reportgen.locations import examples

SMALL = """
arima = { max_p = 1, max_q = 1 }
garch = { families = ["garch", "gjr"], max_p = 1, max_q = 1, dists = "normal" }
"""
THESIS_2012 = [8.7, 8.8, 8.7, 8.9, 9.3, 9.5, 9.5, 9.6, 9.6, 9.4, 9.2, 9.4]
WITHOUT_MIDAS = ("unit_roots", "arima", "garch", "forecast")


def check_readable(chapter):
    """No stray values, and exactly the tables and figures that the prose introduces."""
    cells = [row["cells"] for table in chapter.tables.values() for row in table["rows"]]
    everything = chapter.text + str([cells, chapter.record["notes"]])
    assert not re.search(r"\b(nan|inf|None|True|False)\b|∞", everything + str(chapter.record["conclusion"]))
    notes = " ".join(table["note"] or "" for table in chapter.tables.values())
    assert set(re.findall(r"@tbl:([\w-]*\w)", chapter.text + notes)) == set(chapter.tables)
    assert set(re.findall(r"@fig:([\w-]*\w)", chapter.text)) == set(chapter.figures)


@pytest.fixture
def forecast_of(tmp_path, run_notebooks):
    def run(values, text, **options):
        values.to_csv(tmp_path / "y.csv", index=isinstance(values.index, pd.DatetimeIndex))
        (tmp_path / "study.toml").write_text(f'{SMALL}[series]\nfile = "y.csv"\n{text}', encoding="utf-8")
        chapter = run_notebooks(tmp_path / "study.toml", WITHOUT_MIDAS, **options)["forecast"]
        check_readable(chapter)
        return chapter

    return run


def test_ghana_matches_the_2012_table_of_the_thesis(run_notebooks):
    chapter = run_notebooks(examples()["ghana"], WITHOUT_MIDAS)["forecast"]
    check_readable(chapter)
    table = chapter.tables["forecast-holdout-2"]
    assert r"ARMA\(2\,1\)\-EGARCH\(2\,1\)" in table["caption"]
    printed = pd.DataFrame(table["csv"]["rows"], columns=table["csv"]["header"])
    np.testing.assert_allclose(printed["One step ahead: Forecast"], THESIS_2012, atol=0.1)
    assert list(printed.loc[0, ["Origin", "Target", "Actual"]]) == ["2011-12", "2012-01", 8.7]
    assert (printed["One step ahead: Lower"] < printed["One step ahead: Forecast"]).all()
    assert printed.loc[0, "From 2011-12: Upper"] == pytest.approx(printed.loc[0, "One step ahead: Upper"])
    assert "holdout_too_short" in chapter.rules
    assert all(row["diebold_mariano"] is None for row in chapter.results["level"][0]["models"].values())


def test_oil_weekly_is_judged_against_realised_variance_from_daily_prices(run_notebooks):
    path = examples()["oil-weekly"]
    chapter = run_notebooks(path, WITHOUT_MIDAS)["forecast"]
    check_readable(chapter)
    daily = pd.read_csv(path.parent / "wti_daily.csv", index_col=0, parse_dates=True)["price"].dropna()
    week = (100 * np.log(daily).diff())["2014-01-06":"2014-01-10"]
    assert chapter.results["one_step"]["proxies"]["Realised variance"][1] == pytest.approx((week**2).sum())
    model = chapter.results["variance_model"]
    fits = {
        c["target"]: c["models"][model]["mincer_zarnowitz"]["r_squared"]
        for c in chapter.results["variance"]
        if c["horizon"] == 1
    }
    assert fits["Realised variance"] > 2 * fits["Squared returns"]
    assert len({scores["Realised variance"][model] for scores in chapter.results["schemes"].values()}) == 3
    table = chapter.tables["forecast-holdout"]
    assert (len(table["rows"]), len(table["csv"]["rows"])) == (12, 261)


def test_apple_is_judged_against_realised_variance_from_intraday_bars(run_notebooks, shared_data, tmp_path):
    bars = (shared_data / "outside" / "apple_15min.csv").as_posix()
    (tmp_path / "apple.toml").write_text(
        f'{SMALL}[series]\nfile = "{bars}"\nfrequency = "daily"\ntransform = "log_return"\n'
        f'[sample]\nstart = 2020-09-01\n[forecast.realized]\nfile = "{bars}"',
        encoding="utf-8",
    )
    chapter = run_notebooks(tmp_path / "apple.toml", WITHOUT_MIDAS)["forecast"]
    check_readable(chapter)
    proxies = pd.DataFrame(chapter.results["one_step"]["proxies"])
    assert proxies.notna().all(axis=None)
    assert 0.5 < proxies["Realised variance"].mean() / proxies["Squared returns"].mean() < 2
    assert "next session's first is included" in chapter.text


def test_without_a_holdout_it_only_looks_beyond_the_data(forecast_of, clustered_prices):
    prices = clustered_prices()
    chapter = forecast_of(prices, 'transform = "simple_return"\n[sample]\nholdout = 0')
    assert chapter.results["level"] == chapter.results["variance"] == []
    ahead = pd.DataFrame(chapter.tables["forecast-outlook"]["csv"]["rows"]).set_index(1)
    assert list(ahead.index) == [
        f"{day:%Y-%m-%d}" for day in pd.bdate_range(prices.index[-1], periods=23)[1:]
    ]
    fan = chapter.results["beyond_the_data"][chapter.results["principal"]]
    assert fan["level"][0] == pytest.approx(prices.iloc[-1] * (1 + fan["mean"][0] / 100))
    assert fan["upper"][-1] - fan["lower"][-1] > 3 * (fan["upper"][0] - fan["lower"][0])


def test_without_a_variance_model_arima_forecasts_the_level(forecast_of, clustered_prices):
    prices = clustered_prices(90, freq="QS")
    chapter = forecast_of(prices, 'transform = "simple_return"\n[sample]\nholdout = 1', skipped=["garch"])
    (fan,) = chapter.results["beyond_the_data"].values()
    assert fan["upper"][0] - fan["level"][0] == pytest.approx(
        1.959964 * prices.iloc[-1] * fan["variance"][0] ** 0.5 / 100
    )
    assert chapter.results["principal"].startswith("ARIMA")
    assert chapter.results["variance_model"] == "Constant variance"
    assert "No model of the variance was estimated" in chapter.text


def test_for_undated_white_noise_nothing_wins(forecast_of):
    # A sample in which the test of clustering does not make its one mistake in twenty.
    noise = pd.Series(np.random.default_rng(4).normal(size=600), name="noise")
    chapter = forecast_of(noise, "[sample]\nholdout = 100")
    assert chapter.results["principal"] == "ARMA(0,0)"
    assert not any(c["winner"] for c in chapter.results["level"] + chapter.results["variance"])
    assert {"baseline_not_beaten", "percentage_errors_withheld"} <= chapter.rules
    assert "Theil: U2" in chapter.tables["forecast-level"]["csv"]["header"]
    assert "MAPE" not in chapter.tables["forecast-level"]["csv"]["header"]


def test_intraday_forecasts_have_steps_but_no_dates(forecast_of, clustered_prices):
    chapter = forecast_of(clustered_prices(freq="15min"), "[forecast]\nhorizons = [3, 500]\nahead = 40")
    assert "Target" not in chapter.tables["forecast-outlook"]["csv"]["header"]
    assert "too short for forecasts 500 steps ahead" in chapter.text
