"""The family with long memory."""

from typing import Any

import numpy as np

from reportgen.models.families.garch import LEAST_OMEGA, Bounds, Garch, Params, Terms, Tex

TRUNCATION = 1000
"""The lags that are kept, as by Baillie, Bollerslev and Mikkelsen (1996)."""
_LAGS = np.arange(1.0, TRUNCATION + 1)
_HIGHEST = 0.9999


def _accumulated(terms: np.ndarray, beta: float) -> np.ndarray:
    """out[i] = terms[i] + beta out[i-1] along the last axis, in place, by doubling the lags that it spans."""
    span = 1
    while span < terms.shape[-1] and beta**span > 1e-18:
        terms[..., span:] += beta**span * terms[..., :-span]
        span *= 2
    return terms


def _delayed(values: np.ndarray, first: float) -> np.ndarray:
    return np.concatenate([[first], values[:-1]])


def _fractional(d: Any) -> np.ndarray:
    """The coefficients of 1 - (1 - L)^d from lag 1."""
    ratios = (_LAGS - 1 - d) / _LAGS
    ratios[0] = d
    return np.cumprod(ratios)


def _weights(phi: float, beta: float, delta: np.ndarray) -> np.ndarray:
    terms = delta - phi * _delayed(delta, -1.0)
    terms[0] -= beta
    return _accumulated(terms, beta)


class Figarch(Garch):
    """h = omega / (1 - beta) + [1 - (1 - phi L) (1 - L)^d / (1 - beta L)] e^2 (Baillie et al., 1996).

    The box holds omega / (1 - beta), phi, d and beta. The `margins` keep every lag's weight from falling
    below zero, and keep phi from 1, where it would nearly cancel beta and leave d without meaning.
    """

    name, label, described_by, holds = "figarch", "FIGARCH", "figarch", ()
    integrated, long_memory, keeps_bounds = True, True, True
    most_shocks = most_variances = 1

    @property
    def title(self) -> str:
        return "FIGARCH(1,d,1)"

    @property
    def orders(self) -> tuple[int, int, int]:
        return 3, 0, 0

    @property
    def distributed(self) -> bool:
        return True

    @property
    def names(self) -> list[str]:
        return ["omega", "phi", "d", "beta1"]

    def bounds(self, constrained: bool) -> Bounds:
        return [(LEAST_OMEGA, np.inf), (0.0, 1.0), (0.0, 1.0), (0.0, _HIGHEST)]

    def lag_weights(self, coefficients: np.ndarray) -> np.ndarray:
        phi, d, beta = coefficients
        stepped = _fractional(d + 1e-30j)
        delta, by_d = stepped.real, stepped.imag * 1e30
        weights = _weights(phi, beta, delta)
        direct = [-_delayed(delta, -1.0), by_d - phi * _delayed(by_d, 0.0), _delayed(weights, -1.0)]
        return np.vstack([weights, _accumulated(np.array(direct), beta)])

    def degenerate(self, x: np.ndarray) -> bool:
        return bool(x[2] == 1)  # IGARCH

    def margins(self, x: np.ndarray) -> list[float]:
        """The conditions of Bollerslev and Mikkelsen (1996): on the first two weights, and on phi."""
        _, phi, d, beta = x.tolist()
        first = phi + d - beta
        return [first, beta * first + d * ((1 - d) / 2 - phi), (2 - d) / 3 - phi]

    def reported(self, x: np.ndarray) -> np.ndarray:
        return np.array([x[0] * (1 - x[3]), *x[1:]])

    def from_reported(self, values: np.ndarray) -> np.ndarray:
        return np.array([values[0] / (1 - values[3]), *values[1:]])

    def check_reported(self, values: np.ndarray) -> None:
        if not (0 <= values[2] <= 1 and 0 <= values[3] < 1):
            raise ValueError("d must lie between 0 and 1, and beta1 must be at least 0 and below 1")

    def omega_per_constant(self, values: np.ndarray) -> Any:
        return 1 - values[3]

    def nearest(self, omega: float, weights: np.ndarray, power: float) -> np.ndarray:
        alpha, beta = weights[0, 0], min(weights[2, 0], _HIGHEST)
        return np.array([omega / (1 - beta), alpha + beta, 0.0, beta])

    def guess(self, weights: np.ndarray, variance: float) -> np.ndarray:
        """The first lag weighs as in GARCH. The more persistent that is, the higher d and beta."""
        alpha, memory = weights[0].sum(), weights[2].sum()
        d, phi = (0.85, 0.05) if memory > 0.95 else (0.5 * memory, 0.2)
        beta = min(max(phi + d - max(alpha, 0.1), 0.0), 0.95)
        left = 1 - _weights(phi, beta, _fractional(d)).sum()
        return np.array([variance * max(left, 0.02), phi, d, beta])

    def persistence(self, x: np.ndarray) -> float:
        return 1.0 if x[2] > 0 else float(x[1])

    def usual_level(self, omega: float, alpha: float, beta: float) -> float:
        return 10 * omega / max(1 - beta, 0.01)

    def equation(self, params: Params, regressors: Terms, tex: Tex) -> list[str]:
        phi, d, beta = (tex.number(params[name]) for name in ("phi", "d", "beta1"))
        lags = rf"\Bigl[1 - \frac{{(1 - {phi}\,L)(1 - L)^{{{d}}}}}{{1 - {beta}\,L}}\Bigr]\,\varepsilon_t^2"
        constant = rf"\frac{{{tex.number(params['omega'])}}}{{1 - {beta}}}"
        return [f"h_t &= {tex.sum([(None, constant), (None, lags), *regressors])}"]
