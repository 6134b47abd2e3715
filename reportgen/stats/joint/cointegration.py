"""Tests of cointegration among levels that each have a unit root."""

from dataclasses import dataclass

import numpy as np
from statsmodels.tsa.stattools import coint
from statsmodels.tsa.vector_ar.vecm import coint_johansen

from reportgen.stats.result import TestResult
from reportgen.stats.samples import check_lags

DRAWS = 399
MOST_FOR_ENGLE_GRANGER = 6
"""MacKinnon's p-values go no further."""
_BATCH_VALUES = 4_000_000


@dataclass(frozen=True, eq=False)
class Johansen:
    tests: tuple[TestResult, ...]
    """The trace test of a rank of at most 0, 1 and so on, up to the first that does not reject."""
    vectors: np.ndarray
    """The cointegrating vectors as columns, the strongest first."""

    @property
    def rank(self) -> int:
        return sum(test.rejects for test in self.tests)


def johansen(
    levels: np.ndarray, lags: int, *, draws: int = DRAWS, seed: int = 1, ranks: int | None = None
) -> Johansen:
    """Johansen's (1991) trace tests, with a constant and `lags` lagged differences. A row is a date.

    The tabulated critical values reject too often when volatility clusters, and when the levels do not drift.
    So p-values come from the wild bootstrap of Cavaliere, Rahbek and Taylor (2014), without drift: series are
    rebuilt under each rank from its residuals, with random signs. Levels that do drift make it conservative.
    `ranks` limits the number of tests.
    """
    check_lags(lags)
    scales = np.diff(levels, axis=0).std(axis=0)
    x, rng = (levels - levels.mean(axis=0)) / scales, np.random.default_rng(seed)
    found, tests = coint_johansen(x, 0, lags), list[TestResult]()
    vectors, statistics = np.real(found.evec), np.real(found.lr1)
    for rank, statistic in enumerate(statistics.tolist()[:ranks]):
        sizes = np.diff(np.linspace(0, draws, 2 + draws * x.size // _BATCH_VALUES).round()).astype(int)
        beyond = sum(
            trace_statistics(series, lags)[rank] >= statistic
            for size in sizes
            for series in _rebuilt(x, lags, vectors[:, :rank], size, rng)
        )
        critical = dict(zip(("10%", "5%", "1%"), found.cvt[rank].tolist(), strict=True))
        p_value = float((1 + beyond) / (1 + draws))
        tests.append(TestResult("Johansen trace", statistic, p_value, lags=lags, critical_values=critical))
        if not tests[-1].rejects:
            break
    return Johansen(tuple(tests), vectors / scales[:, None])


def _columns(x: np.ndarray, lags: int) -> np.ndarray:
    """The differences, the levels before them and the lagged differences, each less its mean."""
    changes = np.diff(x, axis=0)
    earlier = [changes[lags - lag : len(changes) - lag] for lag in range(1, lags + 1)]
    columns = np.hstack([changes[lags:], x[lags:-1], *earlier])
    return columns - np.ones(len(columns)) @ columns / len(columns)


def trace_statistics(x: np.ndarray, lags: int) -> np.ndarray:
    """Those of statsmodels, from one matrix of moments: a bootstrap needs hundreds."""
    k, columns = x.shape[1], _columns(x, lags)
    moments = columns.T @ columns
    own, cross, short_run = moments[: 2 * k, : 2 * k], moments[2 * k :, : 2 * k], moments[2 * k :, 2 * k :]
    s = own - cross.T @ np.linalg.solve(short_run, cross)
    product = np.linalg.solve(s[k:, k:], s[k:, :k] @ np.linalg.solve(s[:k, :k], s[:k, k:]))
    return -len(columns) * np.log1p(-np.sort(np.linalg.eigvals(product).real)).cumsum()[::-1]


def _rebuilt(
    x: np.ndarray, lags: int, relations: np.ndarray, draws: int, rng: np.random.Generator
) -> np.ndarray:
    """Series from the error-correction model with these relations, by draw, date and series."""
    (n, k), rank, columns = x.shape, relations.shape[1], _columns(x, lags)
    design = np.hstack([columns[:, k : 2 * k] @ relations, columns[:, 2 * k :]])
    coefficients = np.linalg.lstsq(design, columns[:, :k])[0]
    residuals = columns[:, :k] - design @ coefficients
    # The same model in levels: a matrix for each of the last lags + 1 dates, the oldest first.
    slopes = -np.diff(coefficients[rank:].reshape(lags, k, k)[::-1], axis=0, prepend=0.0, append=0.0)
    slopes[-1] += np.eye(k) + relations @ coefficients[:rank]
    paths, slopes = np.zeros((n, k, draws)), slopes.reshape(-1, k).T.copy()
    paths[lags + 1 :] = residuals[:, :, None] * rng.choice([-1.0, 1.0], (len(residuals), 1, draws))
    for t in range(lags + 1, n):
        paths[t] += slopes @ paths[t - lags - 1 : t].reshape(-1, draws)
    return np.ascontiguousarray(paths.transpose(2, 0, 1))


def engle_granger(levels: np.ndarray, lags: int) -> TestResult:
    """Engle and Granger (1987): the ADF test of the residuals of the first level on the others."""
    check_lags(lags)
    if levels.shape[1] > MOST_FOR_ENGLE_GRANGER:
        raise ValueError(f"The Engle-Granger test has p-values for at most {MOST_FOR_ENGLE_GRANGER} series.")
    x = (levels - levels.mean(axis=0)) / levels.std(axis=0)
    statistic, p_value, critical = coint(x[:, 0], x[:, 1:], maxlag=lags, autolag=None)
    values = dict(zip(("1%", "5%", "10%"), critical.tolist(), strict=True))
    return TestResult("Engle-Granger", float(statistic), float(p_value), lags=lags, critical_values=values)
