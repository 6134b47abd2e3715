"""The size of the tests that decide a report's verdicts, on true models whose errors are real residuals.

python -m benchmarks.sizes [REPLICATIONS]

A GARCH(1,1) is fitted to each bundled series. New series with a persistence of 0.98 are simulated, with
errors drawn from its standardised residuals, and the true model is fitted and tested.
"""

import sys
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from reportgen import read_series
from reportgen.locations import EXAMPLES
from reportgen.models import fit_arima, fit_garch
from reportgen.stats.clustering import rank_arch
from reportgen.stats.garch_diagnostics import li_mak, lundbergh_terasvirta, nyblom, sign_bias
from reportgen.stats.residuals import arch_lm, breusch_godfrey, ljung_box
from reportgen.stats.result import TestResult

LAGS, WARM_UP = 10, 300
ALPHA, BETA = 0.08, 0.9


def real_residuals() -> Iterator[tuple[str, np.ndarray, int]]:
    """A name, standardised residuals, and the length of the series to simulate."""
    coffee = read_series(EXAMPLES / "commodities_monthly.csv", "coffee_arabica")
    returns = {
        "WTI": (np.log(read_series(EXAMPLES / "wti_daily.csv")).diff().dropna(), 2500),
        "DEM/GBP": (pd.read_csv(EXAMPLES / "dem_gbp.csv").iloc[:, -1], 2000),
        "coffee": (np.log(coffee).diff().dropna(), 500),
    }
    for name, (y, nobs) in returns.items():
        z = fit_garch(y).standardised.to_numpy()
        yield name, (z - z.mean()) / z.std(), nobs


def clustered(errors: np.ndarray) -> np.ndarray:
    h, y = 1.0, errors.tolist()
    for t, z in enumerate(y):
        y[t] = z * h**0.5
        h = 1 - ALPHA - BETA + ALPHA * y[t] ** 2 + BETA * h
    return np.array(y[WARM_UP:])


def variance_tests(errors: np.ndarray, dist: str) -> dict[str, TestResult]:
    fit = fit_garch(clustered(errors), dist=dist)
    return {
        "Ljung-Box": ljung_box(fit.standardised, LAGS),
        "Li-Mak": li_mak(fit, LAGS),
        "Lundbergh-Teräsvirta": lundbergh_terasvirta(fit, LAGS),
        "its robust form": lundbergh_terasvirta(fit, LAGS, weighted=False),
        "its textbook form": lundbergh_terasvirta(fit, LAGS, textbook=True),
        "joint sign bias": sign_bias(fit)["joint"],
        "joint Nyblom": nyblom(fit)["joint"],
    }


def mean_tests(errors: np.ndarray) -> dict[str, TestResult]:
    """A seasonal autoregression on 240 months with independent errors, and an AR(1) with GARCH errors."""
    ar = np.convolve([1, -0.5], [1, *[0] * 11, -0.9])
    seasonal = fit_arima(lfilter([1], ar, errors)[-240:], order=(1, 0, 0), seasonal=(1, 0, 0, 12))
    z, plain = seasonal.standardised, fit_arima(lfilter([1], [1, -0.3], clustered(errors)), order=(1, 0, 0))
    return {
        "Ljung-Box": ljung_box(z, 12, fitted=2),
        "Breusch-Godfrey": breusch_godfrey(z, 12, regressors=seasonal.residual_gradient),
        "ARCH-LM": arch_lm(z, 12),
        "rank ARCH": rank_arch(z, 12),
        "robust Ljung-Box, under GARCH": ljung_box(plain.standardised, LAGS, fitted=1, robust=True),
    }


def main(replications: int = 1000) -> None:
    rng, variance, mean = np.random.default_rng(1), {}, {}

    def rates(tests: list[dict[str, TestResult]]) -> pd.Series:
        return 100 * pd.DataFrame([{key: test.rejects for key, test in row.items()} for row in tests]).mean()

    for name, z, nobs in real_residuals():
        draws = rng.choice(z, (replications, nobs + WARM_UP))
        mean[f"{name}, {nobs}"] = rates([mean_tests(errors) for errors in draws])
        for dist in ("normal", "t"):
            variance[f"{name}, {nobs}, {dist}"] = rates([variance_tests(errors, dist) for errors in draws])
    for table in (variance, mean):
        print(f"Rejections at 5%, percent of {replications}\n{pd.DataFrame(table).T.round(1).to_string()}\n")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
