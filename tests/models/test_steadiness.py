"""A fit must not depend on rounding. The whole check is `python -m benchmarks.steadiness`."""

from functools import partial

import numpy as np
import pytest

from benchmarks.steadiness import AGREEMENT, arima_cases, disagreement, garch_cases, midas_cases
from reportgen import read_series
from reportgen.locations import EXAMPLES
from reportgen.models import Driver, fit_arima, fit_garch, fit_garch_midas, garch_grid
from reportgen.models.garch.model import Model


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


def as_another_processor(monkeypatch, seed):
    """Changes the last digits of every score and outer product."""
    objective, rng = Model.objective, np.random.default_rng(seed)

    def rounded_otherwise(self, x, outer):
        value, score, product = objective(self, x, outer)
        noise = 1 + 2e-15 * rng.standard_normal(len(x))
        return value, score * noise, None if product is None else product * np.outer(noise, noise)

    monkeypatch.setattr(Model, "objective", rounded_otherwise)


@pytest.mark.parametrize("column", ["coffee_arabica", "oil_brent"])
def test_rounding_does_not_steer_a_search_among_kinks_and_rival_peaks(monkeypatch, column):
    y = 100 * read_series(EXAMPLES / "commodities_monthly.csv", column)["1998":"2012"].pct_change().dropna()

    def fits():
        found = list(garch_grid(y[:-8], families="egarch", max_p=3, max_q=3).fits)
        found.append(fit_garch(y[:-8], family="egarch", arma=(1, 1), dist="ged"))
        for end in range(-7, 0):
            found.append(found[-1].refit(y[:end]))
        return found

    ours = fits()
    as_another_processor(monkeypatch, 1)
    for first, second in zip(ours, fits(), strict=True):
        assert first.converged == second.converged, first.label
        if first.converged:
            assert first.loglik == pytest.approx(second.loglik, abs=1e-9), first.label
            np.testing.assert_allclose(first.std_errors, second.std_errors, rtol=1e-4, err_msg=first.label)
