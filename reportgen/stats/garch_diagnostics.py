"""Misspecification tests for a fitted conditional variance.

Three of them ask whether something known at t-1 predicts u[t] = z[t]^2 - 1. Estimation has already removed
from u whatever the gradient x[t] = d log h[t] / d params predicts, so each test uses only the part of its
regressors that x does not explain. At an interior Gaussian maximum this gives the published statistics. It
also stays valid for any other consistent estimate: under t or GED errors, or with a parameter on its bound.

As in the papers, x leaves out the parameters of the mean, whose estimates come almost wholly from the mean
equation. Their gradient resembles a sign effect, and removing it would take most of the power against one.
"""

import math
import re
from collections.abc import Collection
from typing import Any, Protocol

import numpy as np
from scipy.special import chdtrc, stdtr

from reportgen.stats import bridge
from reportgen.stats.omitted import RANK_TOLERANCE, basis_of, lags_of, unit_columns
from reportgen.stats.result import TestResult
from reportgen.stats.samples import as_sample, check_lags

MEAN_PARAMETER = re.compile(r"mu$|s?(ar|ma)\d|mean:|in_mean$")


class VarianceFit(Protocol):
    """What the tests read from a fit. `scores` and `variance_gradient` have a column for each parameter."""

    @property
    def params(self) -> Any: ...
    @property
    def on_bound(self) -> Collection[str]: ...
    @property
    def distribution(self) -> Any: ...
    @property
    def residuals(self) -> Any: ...
    @property
    def standardised(self) -> Any: ...
    @property
    def scores(self) -> Any: ...
    @property
    def variance_gradient(self) -> Any: ...


def known_in_variance(fit: VarianceFit, n: int) -> np.ndarray:
    """A constant and the gradient of the log variance by its own parameters, on the last `n` dates."""
    of_variance = [not MEAN_PARAMETER.match(name) for name in fit.params.index]
    return np.column_stack([np.ones(n), np.asarray(fit.variance_gradient, dtype=float)[-n:, of_variance]])


def _unexplained(
    fit: VarianceFit, u: np.ndarray, regressors: np.ndarray
) -> tuple[np.ndarray, np.ndarray, int]:
    """`u` and `regressors`, on the last observations, less their regression on a constant and the gradient.

    The third value is the degrees of freedom that the regression leaves.
    """
    known = basis_of(unit_columns(known_in_variance(fit, len(u))))
    regressors = unit_columns(regressors)
    return u - known @ (known.T @ u), regressors - known @ (known.T @ regressors), len(u) - known.shape[1]


def _chi_square(name: str, statistic: float, df: int, lags: int | None = None) -> TestResult:
    return TestResult(name, statistic, float(chdtrc(df, statistic)) if df else 1.0, df, lags)


def _explained(
    name: str, u: np.ndarray, regressors: np.ndarray, n: int, lags: int | None = None
) -> TestResult:
    """The test by n R^2."""
    basis = basis_of(regressors)
    return _chi_square(name, float(n * np.sum((basis.T @ u) ** 2) / (u @ u)), basis.shape[1], lags)


def _checked(fit: VarianceFit, lags: int, name: str) -> np.ndarray:
    check_lags(lags)
    return as_sample(fit.standardised, at_least=2 * lags + len(fit.params) + 2, purpose=f"The {name} test")


def _with_lags(values: np.ndarray, lags: int) -> tuple[np.ndarray, np.ndarray]:
    """`values` centred, and their lags with zeros before the sample."""
    return values - values.mean(), lags_of(values, lags)


def _weighted_squares(fit: VarianceFit, z: np.ndarray) -> np.ndarray:
    """-z f'(z) / f(z) under the fitted density f: z^2 if it is normal, (nu+1) z^2 / (nu-2+z^2) if it is t."""
    step = 1e-5
    inner, outer = (fit.distribution.pdf(z * (1 + sign * step)) for sign in (-1, 1))
    # Only a normal density, or one close to it, underflows.
    with np.errstate(all="ignore"):
        return np.where(outer > 1e-250, np.log(inner / outer) / (2 * step), z**2)


def li_mak(fit: VarianceFit, lags: int, *, weighted: bool = True) -> TestResult:
    """Li and Mak (1994): no autocorrelation in the squared standardised residuals up to `lags`.

    Q = n r' V^-1 r, where r holds the autocorrelations and V = I - X G^-1 X' / var(z^2)^2 allows for the
    estimated parameters. The identity and var(z^2), which is 2 for normal errors, are replaced by their
    sample values, which keeps V positive definite.

    Under heavy tails a chance pair of large squares rejects far too often, so each square is `weighted` as
    in the fit's own likelihood equations. For normal errors that changes nothing.

    Args:
        fit: A fit from `fit_garch`.
        lags: The number of autocorrelations.
        weighted: False uses the plain squares, as the paper does.

    Returns:
        A `TestResult`. It rejects if ARCH is left.
    """
    z = _checked(fit, lags, "Li-Mak")
    u, regressors, left = _unexplained(
        fit, *_with_lags(_weighted_squares(fit, z) if weighted else z**2, lags)
    )
    return _explained("Li-Mak", u, regressors, left, lags)


def damped_squares(z: np.ndarray) -> np.ndarray:
    """The weighted squares of the t distribution that has the kurtosis of `z`: z^2 if that is 3 or less."""
    squares = z**2 / np.mean(z**2)
    excess = max(np.mean(squares**2) - 3, 0.0)
    inverse = excess / (4 * excess + 6)  # 1 / nu, since the excess kurtosis of a t is 6 / (nu - 4)
    return (1 + inverse) * squares / (1 + inverse * (squares - 2))


def lundbergh_terasvirta(
    fit: VarianceFit, lags: int, *, weighted: bool = True, textbook: bool = False
) -> TestResult:
    """Lundbergh and Teräsvirta (2002): no ARCH of order `lags` left in the standardised errors.

    The statistic is n R^2 from regressing u[t] on the gradient and the lagged squares. In the `textbook`
    form u[t] is z[t]^2. Ours is `weighted` as in `li_mak`; a normal fit, whose errors are seldom normal,
    takes the weights of a t with its residuals' kurtosis. `weighted=False` gives the paper's robust version:
    n - SSR from regressing 1 on u[t] times the residuals of the lagged squares on the gradient. On real
    residuals both of the paper's forms reject a true model too often (docs/methods/diagnostics.md).

    Args:
        fit: A fit from `fit_garch`.
        lags: The order of the ARCH that is looked for.
        weighted: False gives the paper's robust version.
        textbook: True gives the paper's plain n R^2.

    Returns:
        A `TestResult`. It rejects if ARCH is left.
    """
    name = "Lundbergh-Teräsvirta"
    z = _checked(fit, lags, name)
    squares = z**2
    if weighted and not textbook:
        squares = damped_squares(z) if fit.distribution.gaussian else _weighted_squares(fit, z)
    u, regressors, left = _unexplained(fit, squares, lags_of(z**2, lags))
    if textbook:
        return _explained(f"{name}, textbook form", u, regressors, len(z), lags)
    if weighted:
        return _explained(name, u, regressors, left, lags)
    basis = basis_of(unit_columns(u[:, None] * basis_of(regressors)))
    return _chi_square(name, float(np.sum(basis.sum(axis=0) ** 2)), basis.shape[1], lags)


def sign_bias(fit: VarianceFit) -> dict[str, TestResult]:
    """Engle and Ng (1993): the last shock's sign, and its size given its sign, do not predict z^2.

    "sign", "negative_size" and "positive_size" are t ratios from a regression each; "joint" is n R^2.

    Args:
        fit: A fit from `fit_garch`.

    Returns:
        A `TestResult` under each of those four keys.
    """
    z = as_sample(fit.standardised, at_least=len(fit.params) + 10, purpose="The sign bias test")
    shock = np.asarray(fit.residuals, dtype=float)[:-1]
    falls = z[:-1] < -1e-8  # a peak on a kink makes one shock zero, and rounding would then give it a sign
    news = np.column_stack([falls, np.minimum(shock, 0), np.maximum(shock, 0)])
    u, regressors, left = _unexplained(fit, z[1:] ** 2, news)
    tests = {}
    for key, column in zip(("sign", "negative_size", "positive_size"), regressors.T, strict=True):
        length = float(np.linalg.norm(column))
        slope = float(column @ u) / length if length > RANK_TOLERANCE else 0.0
        t = slope / math.sqrt((u @ u - slope**2) / (left - 1))
        name = f"{key.replace('_', ' ').capitalize()} bias"
        tests[key] = TestResult(name, t, float(2 * stdtr(left - 1, -abs(t))), left - 1)
    return tests | {"joint": _explained("Joint sign and size bias", u, regressors, left)}


def nyblom(fit: VarianceFit) -> dict[str, TestResult]:
    """Nyblom (1989), as in Hansen (1992): constant parameters against a random walk in them.

    The keys are "joint" and the parameters. One on its bound is left out, since its score need not have mean
    zero, and so is one that the likelihood does not depend on.

    Args:
        fit: A fit from `fit_garch`.

    Returns:
        A `TestResult` for each key. It rejects constant parameters.
    """
    as_sample(fit.standardised, at_least=2 * len(fit.params) + 2, purpose="The Nyblom test")
    scores = np.asarray(fit.scores, dtype=float)
    scores = unit_columns(scores - scores.mean(axis=0))
    free = {
        n: s for n, s in zip(fit.params.index, scores.T, strict=True) if n not in fit.on_bound and s.any()
    }
    if not free:
        raise ValueError("The Nyblom test needs a parameter that is not on its bound.")

    def test(basis: np.ndarray) -> TestResult:
        statistic, k = float(np.sum(basis.cumsum(axis=0) ** 2)) / len(basis), basis.shape[1]
        critical = {f"{level:.0%}": bridge.critical_value(level, k) for level in (0.01, 0.05, 0.10)}
        return TestResult("Nyblom", statistic, bridge.tail(statistic, k), k, critical_values=critical)

    joint = test(basis_of(np.column_stack(list(free.values()))))
    return {"joint": joint} | {name: test(score[:, None]) for name, score in free.items()}
