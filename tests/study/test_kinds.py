import numpy as np
import pandas as pd
import pytest

from reportgen.study.data import Variable
from reportgen.study.kinds import infer_kind, level_elasticity

NOISE = np.random.default_rng(1).standard_t(6, 900)
PRICE = 50 * np.exp(NOISE.cumsum() / 100)
YIELD = np.linspace(5, 0.4, 900) + 0.03 * NOISE
CPI = 100 * np.exp((0.3 + 0.1 * NOISE).cumsum() / 100)


@pytest.mark.parametrize(
    ("values", "name", "more", "kind", "reason"),
    [
        (PRICE, "WTI crude oil price", {}, "price", "name"),
        (np.r_[PRICE, -37], "WTI crude oil price", {}, "price", "name"),
        (PRICE, "S&P 500 index", {}, "price", "name"),
        (PRICE, "FTSE total return", {}, "price", "name"),
        (PRICE, "inflation-adjusted price", {}, "price", "name"),
        (PRICE, "Arabica", {"unit": "US cents per pound"}, "price", "unit"),
        (PRICE, "Close", {"file": "AAPL"}, "price", "name"),
        (PRICE, "AAPL", {}, "price", "positive"),
        (PRICE, "EUR/USD", {}, "exchange_rate", "name"),
        (PRICE, "Kenya", {"unit": "shillings per US dollar"}, "exchange_rate", "unit"),
        (CPI, "consumer price index", {}, "index", "name"),
        (CPI, "value", {"file": "inflation", "frequency": "monthly"}, "index", "proportional_changes"),
        (PRICE, "maize yield", {"unit": "tonnes", "frequency": "annual"}, "index", "positive"),
        (YIELD, "10Y", {}, "rate", "name"),
        (YIELD, "Price", {"file": "Germany 10-Year Bond Yield"}, "rate", "file"),
        (YIELD, "Close", {}, "rate", "absolute_changes"),
        (YIELD, "Bund", {}, "rate", "absolute_changes"),
        (PRICE, "Utilisation", {"unit": "percent"}, "rate", "unit"),
        (PRICE - PRICE.mean(), "gap", {"file": "sp500"}, "rate", "not_positive"),
        (YIELD, "Inflation, consumer prices (annual %)", {}, "inflation", "name"),
        (YIELD, "CPI", {"unit": "%"}, "inflation", "name"),
        (NOISE, "log_return", {}, "return", "name"),
        (NOISE, "DEM/GBP", {}, "return", "both_signs"),
        (1.0 * (np.arange(90) > 40), "oil price reform", {}, "dummy", "two_values"),
    ],
)
def test_the_kind_follows_the_name_where_the_values_bear_it_out(values, name, more, kind, reason):
    found = infer_kind(values, [name], **more)
    assert (found.kind, found.reason) == (kind, reason)


def test_a_turbulent_low_price_is_seldom_taken_for_a_rate():
    rng, wrong = np.random.default_rng(2), 0
    for _ in range(200):
        volatility = np.exp(np.convolve(rng.normal(0, 0.08, 1300), 0.98 ** np.arange(300), "valid"))
        price = 5 * np.exp(np.cumsum(0.03 * volatility * rng.standard_t(5, len(volatility))))
        wrong += infer_kind(price, ["Close"]).kind != "price"
    assert wrong <= 2


def test_the_elasticity_covers_the_truth():
    assert level_elasticity(CPI)[0] < 1 < level_elasticity(CPI)[1]
    assert level_elasticity(YIELD)[0] < 0 < level_elasticity(YIELD)[1]


def test_the_holdout_has_no_say_and_a_transform_keeps_the_kind():
    variable = Variable("Cocoa", pd.Series(np.r_[PRICE, -PRICE]), "undated", 0, 900)
    assert variable.kind == variable.transformed("difference").kind == "price"
    assert Variable.from_dict(variable.to_dict()).kind_reason == variable.kind_reason


@pytest.mark.parametrize(("step", "year", "month"), [("B", 252, 22), ("D", 365, 30)])
def test_the_calendar_follows_the_days_that_are_traded(step, year, month):
    dates = pd.date_range("2020-01-06", periods=899, freq=step).union([pd.Timestamp("2020-01-05")])
    variable = Variable("Cocoa", pd.Series(PRICE, dates), "daily", 0, 900)
    assert (variable.per_year, variable.days_in["month"]) == (year, month)
