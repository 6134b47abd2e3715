"""Starting points for an ARMA search, from the optima of smaller models and from regressions.

The rival peaks of an ARMA likelihood mostly differ in where an AR and an MA root nearly cancel. Giving both
polynomials of a smaller model one more factor leaves its likelihood as it was, and the score there tells,
from the smaller model's residuals alone, which factors lead uphill fastest.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reportgen.models.arima.polynomials import from_partials, to_partials
from reportgen.models.arima.problem import Problem, split
from reportgen.models.arima.spec import ArimaSpec
from reportgen.models.optimiser import Optimum

_REAL_ROOTS = np.tanh(np.linspace(-3, 3, 24))
_MODULI = np.array([0.6, 0.8, 0.92, 0.98])
_LAGS, _ANGLES = 256, 1024
_REAL_TRIED, _COMPLEX_TRIED = 3, 3
_NARROW_TRIED, _DIPS_TRIED = 8, 4
_REAL_WEIGHTS = _REAL_ROOTS[:, None] ** np.arange(_LAGS)
_COMPLEX_WEIGHTS = _MODULI[:, None] ** np.arange(_LAGS)


def _autocovariances(x: np.ndarray, lags: int) -> np.ndarray:
    """Sums of products at lags 0 to `lags`."""
    size = 1 << (len(x) + lags).bit_length()
    return np.fft.irfft(np.abs(np.fft.rfft(x, size)) ** 2, size)[: lags + 1]


def _peaks(gain: np.ndarray, count: int) -> np.ndarray:
    padded = np.r_[-np.inf, gain, -np.inf]
    found = np.flatnonzero((gain > padded[:-2]) & (gain >= padded[2:]))
    return found[np.argsort(-gain[found], kind="stable")][:count]


@dataclass(frozen=True, eq=False)
class Peak:
    """A model's best optimum."""

    problem: Problem
    spec: ArimaSpec
    optimum: Optimum

    @cached_property
    def _partials(self) -> dict[str, np.ndarray]:
        return split(self.optimum.params[len(self.problem.x) :], self.spec)

    def _point(self, partials: dict[str, np.ndarray]) -> np.ndarray:
        return np.concatenate([self.optimum.params[: len(self.problem.x)], *partials.values()])

    def padded(self, spec: ArimaSpec) -> np.ndarray:
        """The same model in the coordinates of a larger one."""
        parts = zip(self._partials.items(), spec.sizes, strict=True)
        return self._point({part: np.append(own, np.zeros(size - len(own))) for (part, own), size in parts})

    @cached_property
    def _correlations(self) -> np.ndarray:
        errors, variances = self.problem.innovations(self.optimum.params, self.spec)
        products = _autocovariances(errors / np.sqrt(variances), _LAGS)
        return products[1:] / products[0]

    @cached_property
    def _real_roots(self) -> np.ndarray:
        gain = (_REAL_WEIGHTS @ self._correlations) ** 2 * (1 - _REAL_ROOTS**2)
        return _REAL_ROOTS[_peaks(gain, _REAL_TRIED)]

    def with_real_factors(self) -> Iterator[np.ndarray]:
        """Starts for the model with one more AR and one more MA term."""
        for root in self._real_roots:
            yield from self._with_factor([1, -root], "ar", "ma")

    def with_quadratic_factors(self, *, thorough: bool) -> Iterator[np.ndarray]:
        """Starts for the model with two more of each.

        The score understates a narrow feature of the spectrum, above all a dip, which MA roots on the unit
        circle can fit. A `thorough` search tries more of those.
        """
        spectra = np.fft.rfft(_COMPLEX_WEIGHTS * self._correlations, _ANGLES)
        gains = np.abs(spectra) ** 2 * (1 - _MODULI[:, None] ** 2)
        places = [(_MODULI[gains[:, i].argmax()], i) for i in _peaks(gains.max(axis=0), _COMPLEX_TRIED)]
        if thorough:
            narrow = (*_peaks(-spectra[-1].real, _DIPS_TRIED), *_peaks(gains[-1], _NARROW_TRIED))
            places += [(_MODULI[-1], i) for i in narrow]
        for modulus, i in dict.fromkeys(places):
            angle = 2 * np.pi * i / _ANGLES
            yield from self._with_factor([1, -2 * modulus * np.cos(angle), modulus**2], "ar", "ma")
        if len(self._real_roots) > 1:
            yield from self._with_factor(np.poly(self._real_roots[:2]).tolist(), "ar", "ma")

    def with_seasonal_factor(self) -> Iterator[np.ndarray]:
        """A start for one more seasonal term of each kind, near a fixed seasonal pattern."""
        return self._with_factor([1, -0.8], "sar", "sma")

    def _with_factor(self, factor: list[float], *parts: str) -> Iterator[np.ndarray]:
        partials = dict(self._partials)
        for part in parts:
            product = np.convolve(
                np.append(1.0, -from_partials(partials[part].clip(-0.999, 0.999))[0]), factor
            )
            if (found := to_partials(-product[1:])) is None:
                return
            partials[part] = found
        yield self._point(partials)


class Regressions:
    """Hannan and Rissanen (1982): the series regressed on its lags and those of a long AR's residuals.

    `long` is that AR's order, which by default grows with the sample.
    """

    def __init__(self, problem: Problem, largest: ArimaSpec, long: int | None = None) -> None:
        self._coefficients = problem.least_squares()
        u = problem.y - self._coefficients @ problem.x
        long = min(long or max(2 * max(largest.p, largest.q), int(np.log(len(u)) ** 1.5)), len(u) // 2)
        products, lag = _autocovariances(u, long), np.arange(long)
        ar = np.linalg.solve(products[np.abs(lag[:, None] - lag)], products[1:])
        shocks = np.convolve(u, np.append(1.0, -ar))[: len(u)]
        rows = np.zeros((1 + largest.p + largest.q, len(u)))
        rows[0] = u
        for first, series, count in ((0, u, largest.p), (largest.p, shocks, largest.q)):
            for i in range(1, count + 1):
                rows[first + i, i:] = series[:-i]
        self._products, self._first_shock = rows @ rows.T, 1 + largest.p

    def start(self, spec: ArimaSpec) -> np.ndarray:
        used = np.r_[1 : 1 + spec.p, self._first_shock : self._first_shock + spec.q]
        solved = np.linalg.lstsq(self._products[np.ix_(used, used)], self._products[used, 0], rcond=1e-10)[0]
        ar, ma = _inside(solved[: spec.p]), _inside(-solved[spec.p :])
        return np.concatenate(
            [self._coefficients, ar, np.zeros(spec.seasonal_p), ma, np.zeros(spec.seasonal_q)]
        )


def _inside(coefficients: np.ndarray) -> np.ndarray:
    """The partial autocorrelations, after pulling the inverse roots into the unit circle if need be."""
    while (partials := to_partials(coefficients)) is None:
        coefficients = coefficients * 0.9 ** np.arange(1, len(coefficients) + 1)
    return partials.clip(-0.999, 0.999)
