"""Tests of autocorrelation, ARCH effects and normality, for a series or a model's residuals."""

from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy.special import chdtrc, fdtrc

from reportgen.stats.descriptives import acf, acf_errors, moments
from reportgen.stats.result import TestResult
from reportgen.stats.samples import as_sample, check_lags

Form = Literal["nr2", "f"]


def ljung_box(x: ArrayLike, lags: int, *, fitted: int = 0, robust: bool = False) -> TestResult:
    """Q = n (n + 2) sum r[k]^2 / (n - k), on `lags - fitted` degrees of freedom (Ljung and Box, 1978).

    Args:
        x: A series, or a fit's standardised residuals.
        lags: The number of autocorrelations.
        fitted: The number of ARMA coefficients behind the residuals.
        robust: Whether to allow for ARCH, under which the plain test rejects too often.

    Returns:
        A `TestResult`. It rejects the absence of autocorrelation.
    """
    check_lags(lags)
    if not 0 <= fitted < lags:
        raise ValueError(f"The Ljung-Box test needs more lags ({lags}) than fitted coefficients ({fitted}).")
    r, n = acf(x, lags), np.size(x)
    if robust:
        errors = acf_errors(x, lags)
        statistic = float(np.sum(np.divide(r, errors, out=np.zeros(lags), where=errors > 0) ** 2))
    else:
        statistic = float(n * (n + 2) * np.sum(r**2 / (n - np.arange(1, lags + 1))))
    name, df = "Robust Ljung-Box" if robust else "Ljung-Box", lags - fitted
    return TestResult(name, statistic, float(chdtrc(df, statistic)), df=df, lags=lags)


def arch_lm(x: ArrayLike, lags: int, *, form: Form = "nr2") -> TestResult:
    """Engle's (1982) test: x[t]^2 regressed on a constant and its own lags. `x` is not demeaned.

    Args:
        x: A series, or a fit's standardised residuals.
        lags: The number of lagged squares.
        form: "nr2" for n R^2, or "f" for the F form.

    Returns:
        A `TestResult`. It rejects a constant variance.
    """
    check_lags(lags)
    values = as_sample(x, at_least=2 * lags + 2, purpose=f"The ARCH-LM test with {lags} lags")
    squares = (values / np.abs(values).max()) ** 2
    windows = sliding_window_view(squares, lags + 1)
    centred = windows - windows.mean(axis=0)
    products = centred.T @ centred
    n = len(centred)
    # Squares that never vary, as of a series of plus and minus ones, leave nothing to explain.
    share = _explained(products) / products[-1, -1] if np.ptp(squares[lags:]) > 1e-12 else 0.0
    return _lagrange_multiplier("ARCH-LM", share, n, lags, n - lags - 1, form)


def breusch_godfrey(
    x: ArrayLike, lags: int, *, regressors: ArrayLike | None = None, form: Form = "nr2"
) -> TestResult:
    """Residuals regressed on a constant, the model's `regressors` and their own lags (0 before the sample).

    For an ARMA model the regressors are the derivatives of the residuals by the parameters
    (Godfrey, 1978). Regressors that repeat one another, or the constant, count once.

    Args:
        x: A fit's standardised residuals.
        lags: The number of lagged residuals.
        regressors: A row for each residual, such as an ARIMA fit's `residual_gradient`.
        form: "nr2" for n R^2, or "f" for the F form.

    Returns:
        A `TestResult`. It rejects the absence of autocorrelation.
    """
    check_lags(lags)
    e = as_sample(x, at_least=lags + 3, purpose=f"The Breusch-Godfrey test with {lags} lags")
    e, n = e / np.abs(e).max(), len(e)
    design = np.ones((n, 1))
    if regressors is not None:
        given = np.asarray(regressors, dtype=float)
        if len(given) != n or not np.isfinite(given).all():
            raise ValueError(f"The regressors must be finite and have one row for each of the {n} residuals.")
        design = np.column_stack([design, given])
    norms = np.linalg.norm(design, axis=0)
    basis, singular, _ = np.linalg.svd(design[:, norms > 0] / norms[norms > 0], full_matrices=False)
    basis = basis[:, singular > 1e-8]
    spare = n - lags - basis.shape[1]
    if spare < 1:
        raise ValueError(f"The Breusch-Godfrey test with {lags} lags needs more than {n} observations.")
    windows = np.ascontiguousarray(sliding_window_view(np.concatenate([np.zeros(lags), e]), lags + 1))
    remainder = windows - basis @ (basis.T @ windows)
    products = remainder.T @ remainder
    return _lagrange_multiplier(
        "Breusch-Godfrey", _explained(products) / products[-1, -1], n, lags, spare, form
    )


def jarque_bera(x: ArrayLike) -> TestResult:
    """JB = n (S^2 + (K - 3)^2 / 4) / 6, on two degrees of freedom (Jarque and Bera, 1987).

    Args:
        x: A series, or a fit's standardised residuals.

    Returns:
        A `TestResult`. It rejects normality.
    """
    m = moments(x)
    statistic = m.nobs * (m.skewness**2 + (m.kurtosis - 3) ** 2 / 4) / 6
    return TestResult("Jarque-Bera", statistic, float(chdtrc(2, statistic)), df=2)


def _explained(products: np.ndarray) -> float:
    """The sum of squares of the last variable that the others explain, from their cross-products."""
    cross = products[:-1, -1]
    return float(cross @ np.linalg.lstsq(products[:-1, :-1], cross, rcond=None)[0])


def _lagrange_multiplier(name: str, share: float, n: int, lags: int, spare: int, form: Form) -> TestResult:
    share = float(min(max(share, 0.0), 1 - 1e-15))
    if form == "nr2":
        return TestResult(name, n * share, float(chdtrc(lags, n * share)), df=lags, lags=lags)
    if form == "f":
        statistic = share / lags / ((1 - share) / spare)
        return TestResult(name, statistic, float(fdtrc(lags, spare, statistic)), df=(lags, spare), lags=lags)
    raise ValueError(f"form must be 'nr2' or 'f', not {form!r}.")
