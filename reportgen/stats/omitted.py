"""Tests of whether some regressors add to others, when the errors' variance changes over time."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtr, ndtri

from reportgen.stats.result import TestResult

# A direction this much shorter than the columns it came from is rounding error.
RANK_TOLERANCE = 1e-7


def unit_columns(columns: np.ndarray) -> np.ndarray:
    if not np.isfinite(columns).all():
        raise ValueError("The fit's derivatives are not finite, so it cannot be tested.")
    columns = np.asfortranarray(columns)  # sums down a column are then several times as fast
    columns = columns / np.maximum(np.abs(columns).max(axis=0), 1e-300)
    return columns / np.maximum(np.linalg.norm(columns, axis=0), 1e-300)


def basis_of(columns: np.ndarray) -> np.ndarray:
    """Orthonormal columns that span the same space as `columns`, which are no longer than 1."""
    squares, directions = np.linalg.eigh(columns.T @ columns)
    if squares.min(initial=1.0) > 1e-4:  # far from collinear, so this quicker way loses no digit that counts
        return columns @ (directions / np.sqrt(squares))
    left, lengths, _ = np.linalg.svd(columns, full_matrices=False)
    return left[:, lengths > RANK_TOLERANCE]


def lags_of(values: np.ndarray, lags: int) -> np.ndarray:
    """The centred `values` at lags 1 to `lags`, side by side, with zeros before the sample."""
    centred = np.reshape(values - values.mean(axis=0), (len(values), -1))
    return np.hstack([np.pad(centred[:-lag], ((lag, 0), (0, 0))) for lag in range(1, lags + 1)])


def normal_scores(values: np.ndarray) -> np.ndarray:
    """Each value replaced by the normal quantile of its rank in its column, which tames an outlier."""
    # Values that differ only by rounding are tied on every machine.
    mantissa, exponent = np.frexp(values)
    ranks = pd.DataFrame(np.ldexp(mantissa.round(9), exponent)).rank().to_numpy().reshape(values.shape)
    return ndtri(ranks / (len(values) + 1))


def omitted_test(name: str, y: np.ndarray, known: np.ndarray, added: np.ndarray) -> TestResult:
    """Wooldridge's (1990) robust LM test that `added` has no place in the regression of `y` on `known`.

    With u the residuals of y on `known`, and r those of `added`, it is n - SSR from regressing 1 on u r. For
    a vector `added` it is given as a z ratio instead, which has the sign of the coefficient.
    """
    basis, columns = basis_of(unit_columns(known)), unit_columns(added.reshape(len(y), -1))
    u, columns = y - basis @ (basis.T @ y), columns - basis @ (basis.T @ columns)
    products = basis_of(unit_columns(u[:, None] * basis_of(columns)))
    statistic, df = float(np.sum(products.sum(axis=0) ** 2)), products.shape[1]
    if added.ndim == 1:
        ratio = float(np.sign(u @ columns[:, 0]) * np.sqrt(statistic))
        return TestResult(name, ratio, float(2 * ndtr(-abs(ratio))))
    return TestResult(name, statistic, float(chdtrc(df, statistic)) if df else 1.0, df)
