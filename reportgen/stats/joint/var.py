"""A vector autoregression, whose tests and responses allow for ARCH and ignore the order of the series."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import stdtrit
from statsmodels.tsa.vector_ar.var_model import VAR

from reportgen.stats.omitted import omitted_test
from reportgen.stats.result import TestResult
from reportgen.stats.samples import check_lags

_BLOCKS = 60
_STEP = 1e-4


def choose_lags(y: np.ndarray, most: int, *, exog: np.ndarray | None = None) -> dict[str, int]:
    """The order from 1 to `most` that each of "aic", "bic" and "hq" prefers, on a common sample."""
    check_lags(most)
    found = VAR(y / y.std(axis=0), exog=exog).select_order(most).ics
    return {
        key[:2] if key == "hqic" else key: 1 + int(np.argmin(found[key][1:]))
        for key in ("aic", "bic", "hqic")
    }


@dataclass(frozen=True, eq=False)
class Var:
    """y[t] = c + A[1] y[t-1] + ... + A[p] y[t-p] + alpha relations' x[t-1] + u[t], by least squares.

    Without `relations` it is a plain VAR. With them it is an error-correction model: y is the difference of
    the levels x, and each column of `relations` is a cointegrating vector, which is taken as known.
    """

    y: np.ndarray
    design: np.ndarray
    """The lags, the first one first; then the relations; then the constant and any other regressors."""
    lags: int
    relations: np.ndarray
    coefficients: np.ndarray
    """A row for each column of `design`, and a column for each series."""

    @classmethod
    def fit(
        cls, y: np.ndarray, lags: int, *, exog: np.ndarray | None = None,
        correction: tuple[np.ndarray, np.ndarray] | None = None,
    ) -> "Var":  # fmt: skip
        """`y` has a row a date. `correction` holds the relations, and the levels one date before each row."""
        check_lags(lags)
        n, k = y.shape
        relations, levels = correction or (np.zeros((k, 0)), y)
        columns = [y[lags - lag : n - lag] for lag in range(1, lags + 1)]
        columns += [((levels - levels.mean(axis=0)) @ relations)[lags:], np.ones((n - lags, 1))]
        design = np.hstack(columns if exog is None else [*columns, exog[lags:]])
        if len(design) < design.shape[1] + k + 1:
            raise ValueError(f"A VAR of {k} series with {lags} lags needs more than {n} observations.")
        sizes = np.linalg.norm(design, axis=0).clip(min=1e-300)
        return cls(
            y[lags:], design, lags, relations, np.linalg.lstsq(design / sizes, y[lags:])[0] / sizes[:, None]
        )

    @cached_property
    def residuals(self) -> np.ndarray:
        return self.y - self.design @ self.coefficients

    @cached_property
    def covariance(self) -> np.ndarray:
        return self.residuals.T @ self.residuals / (len(self.y) - self.design.shape[1])

    @property
    def _corrections(self) -> np.ndarray:
        return self.lags * self.y.shape[1] + np.arange(self.relations.shape[1])

    @property
    def loadings(self) -> np.ndarray:
        """alpha: a row a series, and a column a relation."""
        return self.coefficients[self._corrections].T

    def _without(self, name: str, target: int, columns: np.ndarray) -> TestResult:
        return omitted_test(
            name, self.y[:, target], np.delete(self.design, columns, axis=1), self.design[:, columns]
        )

    def granger(self, source: int, target: int) -> TestResult:
        """That the lags of the series `source` do not help to predict `target` (Granger, 1969)."""
        columns = source + self.y.shape[1] * np.arange(self.lags)
        return replace(self._without("Granger", target, columns), lags=self.lags)

    def adjustment(self, target: int) -> TestResult:
        """That the series `target` does not respond to the cointegrating relations."""
        return self._without("Adjustment", target, self._corrections)

    def _responses(self, coefficients: np.ndarray, covariance: np.ndarray, horizon: int) -> np.ndarray:
        k = self.y.shape[1]
        slopes = coefficients[: self.lags * k].reshape(self.lags, k, k).transpose(0, 2, 1)
        pull = coefficients[self._corrections].T @ self.relations.T
        moves = [covariance / np.sqrt(covariance.diagonal())]
        for _ in range(horizon):
            moves.append(pull @ sum(moves) + sum(map(np.matmul, slopes, reversed(moves))))
        return np.array(moves)

    def responses(self, horizon: int) -> np.ndarray:
        """Generalised impulse responses (Pesaran and Shin, 1998), by horizon from 0, series and shock.

        A shock is one standard deviation in one series, with the other errors at their expected values.
        """
        return self._responses(self.coefficients, self.covariance, horizon)

    def bands(self, horizon: int, level: float = 0.95) -> np.ndarray:
        """Half the width of each response's interval, by the delta method.

        Its variance sums the squared influence of consecutive blocks of dates on the coefficients and the
        covariance together, which allows for clustered volatility.
        """
        n, u = len(self.y), self.residuals
        sizes = np.linalg.norm(self.design, axis=0).clip(min=1e-300)
        weights = np.linalg.pinv(self.design / sizes) / sizes[:, None]
        blocks = np.array_split(np.arange(n), min(_BLOCKS, round(n**0.5)))
        centre, total = self.responses(horizon), 0.0
        for rows in blocks:
            coefficients = self.coefficients + _STEP * weights[:, rows] @ u[rows]
            covariance = self.covariance + _STEP * (u[rows].T @ u[rows] - len(rows) * (u.T @ u) / n) / n
            total += ((self._responses(coefficients, covariance, horizon) - centre) / _STEP) ** 2
        return stdtrit(len(blocks) - 1, (1 + level) / 2) * np.sqrt(total * len(blocks) / (len(blocks) - 1))

    def variance_shares(self, horizon: int) -> np.ndarray:
        """The share of each series' (row) forecast error variance that is due to each shock (column).

        The shocks are correlated, so each row is scaled to sum to 1 (Diebold and Yilmaz, 2012).
        """
        parts = (self.responses(horizon - 1) ** 2).sum(axis=0)
        return parts / parts.sum(axis=1, keepdims=True)
