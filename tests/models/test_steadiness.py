"""A fit must not depend on rounding. The whole check is `python -m benchmarks.steadiness`."""

from functools import partial

import numpy as np
import pytest

from benchmarks.steadiness import AGREEMENT, arima_cases, disagreement, garch_cases, midas_cases
from reportgen import read_series
from reportgen.locations import EXAMPLES
from reportgen.models import Driver, fit_arima, fit_garch, fit_garch_midas


@pytest.mark.parametrize(("cases", "step"), [(midas_cases, 5), (garch_cases, 7), (arima_cases, 13)])
def test_a_change_in_the_twelfth_digit_changes_no_fit(cases, step):
    for name, y, fit in list(cases())[::step]:
        found = disagreement(y, fit)
        assert found["failed"] == 0, name
        assert found["loglik"] < AGREEMENT, name
        assert found["estimates"] < 1e-5, name


def midas(y, **options):
    driver = np.log(read_series(EXAMPLES / "us_monthly.csv", "unemployed")).diff().dropna()
    return fit_garch_midas(y, [Driver(driver, lags=24)], asymmetric=True, **options)


@pytest.mark.parametrize(
    "fit",
    [
        partial(fit_arima, order=(2, 0, 1)),
        partial(fit_garch, family="gjr", dist="t"),
        partial(fit_garch, dist="ged"),
        partial(fit_garch, family="egarch", dist="t"),
        partial(fit_garch, family="tgarch", arma=(1, 0)),
        partial(fit_garch, p=2, constraints="stationary"),
        partial(midas, dist="t"),
        partial(midas, dist="ged"),
    ],
)
def test_searches_from_different_starts_end_at_the_same_digits(fit):
    y = 100 * np.log(read_series(EXAMPLES / "wti_daily.csv")[:"2000"]).diff().dropna()
    first = fit(y)
    errors = first.std_errors.fillna(0)
    second = fit(y, start=first.params - 0.02 * errors)
    assert ((second.params - first.params).abs() / first.std_errors).max() < 1e-6
