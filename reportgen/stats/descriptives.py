"""Sample moments and correlograms."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc, fdtrc

from reportgen.stats.result import TestResult
from reportgen.stats.samples import as_sample, check_lags, standardise

Z_95 = 1.959964


@dataclass(frozen=True)
class Moments:
    """`sd` divides by n - 1. Skewness and kurtosis divide by n, and a normal kurtosis is 3."""

    nobs: int
    mean: float
    median: float
    minimum: float
    maximum: float
    sd: float
    skewness: float
    kurtosis: float


def moments(x: ArrayLike) -> Moments:
    """The summary statistics of a series. A normal kurtosis is 3.

    Args:
        x: The series, without missing values.

    Returns:
        A `Moments`: `nobs`, `mean`, `median`, `minimum`, `maximum`, `sd`, `skewness` and `kurtosis`.
    """
    values = as_sample(x, at_least=2, purpose="A summary")
    z = standardise(values)
    return Moments(
        nobs=len(values),
        mean=float(values.mean()),
        median=float(np.median(values)),
        minimum=float(values.min()),
        maximum=float(values.max()),
        sd=float(values.std(ddof=1)),
        skewness=float(np.mean(z * z * z)),
        kurtosis=float(np.mean((z * z) ** 2)),
    )


def acf(x: ArrayLike, lags: int) -> np.ndarray:
    """The autocorrelations of a series.

    Args:
        x: The series, without missing values.
        lags: The longest lag.

    Returns:
        An array for lags 1 to `lags`, so element 0 is lag 1.
    """
    check_lags(lags)
    z = standardise(as_sample(x, at_least=lags + 1, purpose=f"A correlogram of {lags} lags"))
    return np.array([z[k:] @ z[:-k] for k in range(1, lags + 1)]) / len(z)


def pacf(x: ArrayLike, lags: int) -> np.ndarray:
    """The partial autocorrelations, by the Durbin-Levinson recursion.

    Args:
        x: The series, without missing values.
        lags: The longest lag.

    Returns:
        An array for lags 1 to `lags`.
    """
    r = acf(x, lags)
    partial, phi = np.empty(lags), np.empty(0)
    for k in range(lags):
        partial[k] = (r[k] - phi @ r[:k][::-1]) / (1 - phi @ r[:k])
        phi = np.append(phi - partial[k] * phi[::-1], partial[k])
    return partial


def acf_errors(x: ArrayLike, lags: int) -> np.ndarray:
    """Standard errors of the autocorrelations of an uncorrelated series whose variance may change.

    The usual 1/sqrt(n) is too small under ARCH (Diebold, 1986).
    """
    check_lags(lags)
    squares = standardise(as_sample(x, at_least=lags + 1, purpose=f"A correlogram of {lags} lags")) ** 2
    return np.sqrt([squares[k:] @ squares[:-k] for k in range(1, lags + 1)]) / len(squares)


def correlogram(x: ArrayLike, lags: int) -> pd.DataFrame:
    """The autocorrelations of a series, with their tests.

    Args:
        x: The series, without missing values.
        lags: The longest lag.

    Returns:
        A DataFrame by lag, with the columns ac, pac, q (Ljung-Box up to that lag) and p_value.
    """
    r, n, lag = acf(x, lags), np.size(x), np.arange(1, lags + 1)
    q = n * (n + 2) * np.cumsum(r**2 / (n - lag))
    columns = {"ac": r, "pac": pacf(x, lags), "q": q, "p_value": chdtrc(lag, q)}
    return pd.DataFrame(columns, index=pd.Index(lag, name="lag"))


def equal_means(x: ArrayLike, groups: ArrayLike) -> TestResult:
    """Welch's (1951) test that the mean is the same in every group, such as each month of the year.

    It lets the variance differ between groups, which a series with seasonal volatility needs.

    Args:
        x: The series, without missing values.
        groups: The group of each value.

    Returns:
        A `TestResult`. It rejects equal means.
    """
    z = pd.Series(standardise(as_sample(x, at_least=4, purpose="A comparison of means")))
    by_group = z.groupby(np.asarray(groups))
    size, mean, variance = (by_group.agg(name).to_numpy() for name in ("size", "mean", "var"))
    k = len(size)
    if k < 2 or not (variance > 1e-20).all():
        raise ValueError("A comparison of means needs two or more groups, each with values that vary.")
    weight = size / variance
    share = weight / weight.sum()
    spread = np.sum((1 - share) ** 2 / (size - 1)) / (k * k - 1)
    statistic = float(weight @ (mean - share @ mean) ** 2 / (k - 1) / (1 + 2 * (k - 2) * spread))
    df = (k - 1, float(1 / (3 * spread)))
    return TestResult("Welch", statistic, float(fdtrc(*df, statistic)), df=df)
