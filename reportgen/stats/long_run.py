"""Tests of a constant long-run variance against one that moves with a driver.

Each needs only the model under the null hypothesis: `fit_garch_midas(y, [])`, on a sample that the
driver covers.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import chdtrc, stdtr

from reportgen.models.midas.drivers import AnyDriver
from reportgen.models.midas.weights import fewest_lags, lag_weights
from reportgen.stats.result import TestResult

if TYPE_CHECKING:
    from reportgen.models.midas.fit import MidasFit

_FEWEST_PERIODS = 12
_FEWEST_RETURNS_A_PERIOD = 2.5


def conrad_schienle(null: "MidasFit", driver: AnyDriver, *, lags: int = 1) -> TestResult:
    """The LM test of Conrad and Schienle (2020) that the driver's first `lags` lags are all irrelevant.

    With normal errors it is the T R^2 that those lags add to a regression of z^2 - 1 on the derivatives of
    log h by the GARCH parameters. Other errors put their own score in place of z^2 - 1.

    Args:
        null: A `fit_garch_midas` fit without the driver, on a sample that the driver covers.
        driver: A `Driver` or `RealisedVariance`.
        lags: How many of its lags are tested.

    Returns:
        A `TestResult`. It rejects a constant long run.
    """
    if lags < 1:
        raise ValueError(f"lags must be at least 1, not {lags}")
    matrix, rows = null.lagged(replace(driver, lags=max(lags, fewest_lags("beta")), weights="beta"))
    score, covariance = null.omitted_scores(matrix[:, :lags], rows)
    solution, _, rank, _ = np.linalg.lstsq(covariance, score, rcond=1e-10)
    statistic = float(score @ solution)
    return TestResult(
        "Conrad-Schienle LM", statistic, float(chdtrc(max(rank, 1), statistic)), int(rank), lags
    )


def conrad_schienle_regression(null: "MidasFit", driver: AnyDriver) -> TestResult | None:
    """The t-test of pi = 0 in log RV[t] = c + rho log RV[t-1] + pi x[t-1] + error.

    RV is the mean squared standardised residual within each period of the driver, and the standard error
    is White's with the HC3 correction. There is no test, and the result is None, if the periods are too
    few or hold too few returns.

    Args:
        null, driver: As for `conrad_schienle`.

    Returns:
        A `TestResult` that rejects a constant long run, or None.
    """
    matrix, rows = null.lagged(replace(driver, lags=fewest_lags("beta"), weights="beta"))
    sizes = np.bincount(rows)
    variance = np.bincount(rows, weights=null.standardised.to_numpy() ** 2) / sizes
    # The sample may begin or end in the middle of a period.
    whole = (2 * sizes >= np.median(sizes)) & (variance > 0)
    usable = np.flatnonzero(whole[1:] & whole[:-1]) + 1
    if len(usable) < _FEWEST_PERIODS or sizes.mean() < _FEWEST_RETURNS_A_PERIOD:
        return None
    x = matrix[usable, 0]
    if np.ptp(x) == 0:
        return None
    design = np.column_stack([(x - x.mean()) / x.std(), np.log(variance[usable - 1]), np.ones(len(x))])
    solver, response = np.linalg.pinv(design), np.log(variance[usable])
    coefficients = solver @ response
    leverage = np.minimum(np.einsum("ij,ji->i", design, solver), 0.999)
    residuals = (response - design @ coefficients) / (1 - leverage)
    t, df = float(coefficients[0] / np.linalg.norm(solver[0] * residuals)), len(x) - 3
    return TestResult("Conrad-Schienle regression", t, float(2 * stdtr(df, -abs(t))), df, 1)


def sup_lm(
    null: "MidasFit", drivers: AnyDriver | Sequence[AnyDriver], *, draws: int = 19_999, seed: int = 1
) -> TestResult:
    """A test of theta = 0 that is valid although the weights are then unidentified (Davies 1987).

    The statistic is the largest LM statistic over a grid of weight shapes and over `drivers`, which are
    usually one driver at each lag length tried. Its p-value is simulated from the joint normal limit of
    the scores (Hansen 1996), so it allows for both searches.

    Args:
        null: As for `conrad_schienle`.
        drivers: One driver, or several variants of it.
        draws: The number of simulations.
        seed: Seeds them.

    Returns:
        A `TestResult`. It rejects a constant long run.
    """
    variants = list(drivers) if isinstance(drivers, Sequence) else [drivers]
    if not variants or draws < 99:
        raise ValueError("the test needs at least one driver and at least 99 draws")
    columns = []
    for driver in variants:
        matrix, rows = null.lagged(driver)
        weights = lag_weights(driver.weights, driver.lags)
        columns.append((matrix @ weights.at(weights.natural(weights.shapes)[0]).T)[rows])
    score, covariance = null.omitted_scores(np.hstack(columns), np.arange(null.nobs))
    spread = np.sqrt(np.diag(covariance))
    informative = spread > 1e-8 * np.sqrt(null.nobs)
    if not informative.any():
        return TestResult("sup-LM", 0.0, 1.0)
    statistic = float(np.max((score[informative] / spread[informative]) ** 2))
    correlation = covariance[np.ix_(informative, informative)] / np.outer(*[spread[informative]] * 2)
    sizes, axes = np.linalg.eigh(correlation)
    # Neighbouring shapes are nearly collinear, so a few components carry all the variation. Fixing
    # their signs keeps the draws the same under any linear algebra library.
    loadings = (axes * np.sqrt(sizes.clip(0)) * np.where(axes[0] < 0, -1, 1))[:, sizes > 1e-3][:, ::-1]
    normal = np.random.default_rng(seed).standard_normal((loadings.shape[1], draws))
    exceeded = int((np.abs(loadings @ normal).max(axis=0) ** 2 >= statistic).sum())
    # Far in the tail the draws run out, and Bonferroni's bound is the sharper statement.
    bound = len(correlation) * float(chdtrc(1, statistic))
    return TestResult("sup-LM", statistic, min((exceeded + 1) / (draws + 1), bound))
