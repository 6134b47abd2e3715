"""Tests of a unit root (ADF, Phillips-Perron, Zivot-Andrews) and of stationarity (KPSS).

The statistics equal those of the arch package, which takes two seconds to import and fits a regression
for every candidate break. Here one factorisation serves every lag length, and one every break.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from reportgen.stats.result import TestResult
from reportgen.stats.samples import as_sample, check_lags, standardise
from reportgen.stats.unit_root_tables import dickey_fuller, tabulated

Trend = Literal["n", "c", "ct"]
Criterion = Literal["aic", "bic"]

_TERMS = {"n": 0, "c": 1, "ct": 2}
_FEWEST = 12
# A column is taken to repeat the earlier ones when they leave less than this share of its length.
_COLLINEAR = 1e-7


class DeterministicSeries(ValueError):
    """The test regression fits exactly, as for a straight line, so there is nothing random to test."""


@dataclass(frozen=True)
class BreakTest(TestResult):
    """`position` is that of the first observation after the break."""

    position: int = 0


def adf(
    x: ArrayLike,
    *,
    trend: Trend = "c",
    lags: int | None = None,
    max_lags: int | None = None,
    criterion: Criterion = "bic",
) -> TestResult:
    """The t ratio of g in dx[t] = trend + g x[t-1] + sum d_i dx[t-i] + e[t] (Dickey and Fuller, 1979).

    Without `lags`, the criterion chooses them on one common sample, up to `max_lags` or Schwert's
    12 (n/100)^(1/4).

    Args:
        x: The series, without missing values.
        trend: "n" for no deterministic term, "c" for a constant, "ct" for a constant and a trend.
        lags: The number of lagged differences. Default: the criterion chooses it.
        max_lags: The most that it may choose.
        criterion: "aic" or "bic".

    Returns:
        A `TestResult`, with the lags and critical values. It rejects a unit root.
    """
    y = _prepare(x, trend, tuple(_TERMS), "The ADF test")
    lags = _lag_length(y, trend, lags, max_lags, criterion)
    design = _dickey_fuller_design(y, trend, lags)
    statistic = _t_ratio(design, _TERMS[trend])[0]
    p_value, critical = dickey_fuller(statistic, trend, len(design))
    return TestResult("ADF", statistic, p_value, lags=lags, critical_values=critical)


def phillips_perron(x: ArrayLike, *, trend: Trend = "c", lags: int | None = None) -> TestResult:
    """The Z-tau statistic of Phillips and Perron (1988), with a Bartlett window of Schwert's length.

    Args:
        x: The series, without missing values.
        trend: "n" for no deterministic term, "c" for a constant, "ct" for a constant and a trend.
        lags: The length of the Bartlett window.

    Returns:
        A `TestResult`, with the lags and critical values. It rejects a unit root.
    """
    y = _prepare(x, trend, tuple(_TERMS), "The Phillips-Perron test")
    lags = _window(lags, min(_schwert(len(y)), len(y) - 2), len(y) - 1)
    design = _dickey_fuller_design(y, trend, 0)
    ratio, length = _t_ratio(design, _TERMS[trend])
    e = _residuals(design[:, -1], design[:, :-1])
    n = len(e)
    short_run, long_run = e @ e / n, _long_run_variance(e, lags)
    correction = (long_run - short_run) * n / (2 * np.sqrt(long_run) * length)
    statistic = float(np.sqrt(short_run / long_run) * ratio - correction)
    p_value, critical = dickey_fuller(statistic, trend, n)
    return TestResult("Phillips-Perron", statistic, p_value, lags=lags, critical_values=critical)


def kpss(x: ArrayLike, *, trend: Trend = "c", lags: int | None = None) -> TestResult:
    """The test of Kwiatkowski et al. (1992), whose null is stationarity. Large values reject.

    The window's length is chosen from the data as in Hobijn, Franses and Ooms (2004).

    Args:
        x: The series, without missing values.
        trend: "c" for stationarity around a constant, "ct" around a trend.
        lags: The length of the Bartlett window.

    Returns:
        A `TestResult`, with the lags and critical values. It rejects stationarity.
    """
    y = _prepare(x, trend, ("c", "ct"), "The KPSS test")
    n = len(y)
    e = _residuals(y, _deterministic(n, trend))
    if np.abs(e).max() < _COLLINEAR:
        raise DeterministicSeries("The series is a straight line, so it cannot be tested.")
    pilot = np.arange(1, int(n ** (2 / 9)) + 1)
    products = np.array([2 * e[k:] @ e[:-k] for k in pilot])
    ratio = pilot @ products / max(abs(e @ e + products.sum()), 1e-12)
    lags = _window(lags, min(int(1.1447 * (ratio**2 * n) ** (1 / 3)), n - 1), n)
    statistic = float(np.sum(np.cumsum(e) ** 2) / n**2 / _long_run_variance(e, lags))
    p_value, critical = tabulated("kpss", statistic, trend)
    return TestResult("KPSS", statistic, p_value, lags=lags, critical_values=critical)


def zivot_andrews(
    x: ArrayLike,
    *,
    trend: Trend = "c",
    lags: int | None = None,
    max_lags: int | None = None,
    criterion: Criterion = "bic",
) -> BreakTest:
    """The least ADF statistic over all breaks in the middle 70% of the sample (Zivot and Andrews, 1992).

    The regression has a constant and a trend. The break is in the constant ("c") or in both ("ct").
    The lag length is chosen once, without a break.

    Args:
        x: The series, without missing values.
        trend: What breaks: "c" or "ct".
        lags: The number of lagged differences. Default: the criterion chooses it.
        max_lags: The most that it may choose.
        criterion: "aic" or "bic".

    Returns:
        A `BreakTest`: a `TestResult` with the `position` of the first observation after the break.
    """
    y = _prepare(x, trend, ("c", "ct"), "The Zivot-Andrews test")
    lags = _lag_length(y, "ct", lags, max_lags, criterion)
    design = _dickey_fuller_design(y, "ct", lags)
    n, trimmed = len(design), int(0.15 * len(y))
    _t_ratio(design, 2)
    basis = np.linalg.qr(np.delete(design, [2, design.shape[1] - 1], axis=1))[0]
    pair = design[:, [2, -1]] - basis @ (basis.T @ design[:, [2, -1]])
    rows = np.arange(max(trimmed - lags, 2), min(len(y) - trimmed - lags, n - 2))
    spare = n - design.shape[1] + 1 - _TERMS[trend]
    if len(rows) == 0 or spare < 1:
        raise ValueError(f"The Zivot-Andrews test with {lags} lags needs more than {len(y)} observations.")

    # A step's product with a column is the column's sum from the break on, and a ramp's is the sum of those.
    step = np.cumsum(np.column_stack([basis, pair])[::-1], axis=0)
    dummies = [step[::-1][rows]]
    m = (n - rows).astype(float)
    own = [[m, m * (m + 1) / 2], [m * (m + 1) / 2, m * (m + 1) * (2 * m + 1) / 6]]
    if trend == "ct":
        dummies.append(np.cumsum(step, axis=0)[::-1][rows])
    k = len(dummies)
    products = np.empty((len(rows), k + 2, k + 2))
    products[:, k:, k:] = pair.T @ pair
    for i, one in enumerate(dummies):
        products[:, i, k:] = products[:, k:, i] = one[:, -2:]
        for j, other in enumerate(dummies):
            products[:, i, j] = own[i][j] - np.einsum("ij,ij->i", one[:, :-2], other[:, :-2])
    with np.errstate(divide="ignore", invalid="ignore"):
        for i in range(k):
            products -= products[:, :, i, None] * products[:, None, i, :] / products[:, i, i, None, None]
        xx, xy, yy = products[:, k, k], products[:, k, k + 1], products[:, k + 1, k + 1]
        ratios = xy / np.sqrt((xx * yy - xy**2) / spare)
        exact = (yy - xy**2 / xx < 1e-10 * (pair[:, 1] @ pair[:, 1])).any()
    if exact or not np.isfinite(ratios).any():
        raise DeterministicSeries("A broken line fits the series exactly, so it cannot be tested.")
    best = int(np.argmin(np.where(np.isfinite(ratios), ratios, np.inf)))
    statistic, position = float(ratios[best]), int(rows[best]) + lags + 1
    p_value, critical = tabulated("zivot_andrews", statistic, trend)
    return BreakTest(
        "Zivot-Andrews", statistic, p_value, lags=lags, critical_values=critical, position=position
    )


def affordable_lags(nobs: int) -> int:
    """The most lags that leave a test regression about twice as many rows as columns."""
    return max(nobs // 3 - 3, 0)


def _prepare(x: ArrayLike, trend: str, allowed: tuple[str, ...], purpose: str) -> np.ndarray:
    if trend not in allowed:
        raise ValueError(f"trend must be one of {', '.join(map(repr, allowed))}, not {trend!r}.")
    values = as_sample(x, at_least=_FEWEST, purpose=purpose)
    return values / np.abs(values).max() if trend == "n" else standardise(values)


def _schwert(n: int) -> int:
    return int(np.ceil(12 * (n / 100) ** 0.25))


def _window(lags: int | None, default: int, n: int) -> int:
    if lags is None:
        return default
    check_lags(lags, least=0)
    if lags >= n:
        raise ValueError(f"A window of {lags} lags needs more than {n} observations.")
    return lags


def _lag_length(y: np.ndarray, trend: str, lags: int | None, max_lags: int | None, criterion: str) -> int:
    if criterion not in ("aic", "bic"):
        raise ValueError(f"criterion must be 'aic' or 'bic', not {criterion!r}.")
    if lags is not None and max_lags is not None:
        raise ValueError("Give lags or max_lags, not both.")
    default = min(int(12 * (len(y) / 100) ** 0.25), affordable_lags(len(y)))
    longest = next(given for given in (lags, max_lags, default) if given is not None)
    check_lags(longest, least=0)
    if len(y) < 2 * longest + _TERMS[trend] + 3:
        raise ValueError(f"A test regression with {longest} lags needs more than {len(y)} observations.")
    if lags is not None:
        return lags
    design = _dickey_fuller_design(y, trend, longest)
    r, n = np.asarray(np.linalg.qr(design, mode="r")), len(design)
    squares = np.cumsum(r[::-1, -1] ** 2)[::-1][_TERMS[trend] + 1 :]
    independent = np.abs(np.diag(r)) > _COLLINEAR * np.linalg.norm(r, axis=0)
    usable = np.logical_and.accumulate(independent)[_TERMS[trend] : -1] & (
        squares > _COLLINEAR**2 * squares[0]
    )
    scores = n * np.log(np.maximum(squares, 1e-300)) + np.arange(longest + 1) * (
        2 if criterion == "aic" else np.log(n)
    )
    return int(np.argmin(np.where(usable, scores, np.inf)))


def _deterministic(n: int, trend: str) -> np.ndarray:
    return np.column_stack([np.ones(n), np.linspace(-1, 1, n)])[:, : _TERMS[trend]]


def _dickey_fuller_design(y: np.ndarray, trend: str, lags: int) -> np.ndarray:
    """Columns: the deterministic terms, y[t-1], dy[t-1] ... dy[t-lags], and last dy[t]."""
    changes = sliding_window_view(np.diff(y), lags + 1)[:, ::-1]
    return np.column_stack([_deterministic(len(changes), trend), y[lags:-1], changes[:, 1:], changes[:, 0]])


def _t_ratio(design: np.ndarray, column: int) -> tuple[float, float]:
    """The t ratio of `column` in the regression of the last, and its length net of the other regressors."""
    n, width = design.shape
    order = [*(i for i in range(width - 1) if i != column), column, width - 1]
    r = np.asarray(np.linalg.qr(design[:, order], mode="r"))
    if (np.abs(np.diag(r)) <= _COLLINEAR * np.linalg.norm(r, axis=0)).any():
        raise DeterministicSeries("The test regression fits the series exactly, so it cannot be tested.")
    ratio = np.sign(r[-2, -2]) * r[-2, -1] / abs(r[-1, -1]) * np.sqrt(n - width + 1)
    return float(ratio), float(abs(r[-2, -2]))


def _residuals(y: np.ndarray, design: np.ndarray) -> np.ndarray:
    return y - design @ np.linalg.lstsq(design, y, rcond=None)[0]


def _long_run_variance(e: np.ndarray, lags: int) -> float:
    """The Bartlett estimate of Newey and West (1987), as the mean square of moving sums."""
    totals = np.cumsum(np.concatenate([np.zeros(lags + 1), e, np.zeros(lags)]))
    sums = totals[lags + 1 :] - totals[: -lags - 1]
    return float(sums @ sums / (len(e) * (lags + 1)))
