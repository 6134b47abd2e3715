"""The families that model a power of the standard deviation."""

from typing import ClassVar

import numpy as np

from reportgen.models.families.garch import Bounds, Gjr, Params, Terms, Tex

LEAST_DELTA, HIGHEST_DELTA = 0.05, 5.0
REGULAR_DELTA = 0.5
"""Below it |z|^(2 delta - 2) has no mean, so the information about the mean equation is infinite."""


class Aparch(Gjr):
    """sd^delta = omega + sum(alpha (|e| - gamma e)^delta) + sum(beta sd^delta) (Ding et al., 1993).

    The box holds the weights of a rise and of a fall, alpha (1 - gamma)^delta and alpha (1 + gamma)^delta.
    """

    name, label, described_by = "aparch", "APARCH", "aparch"
    holds: ClassVar[tuple[str, ...]] = ("arch", "garch", "igarch", "gjr", "tgarch")
    power, free_power, models_variance, keeps_bounds = 1.5, True, False, True

    def bounds(self, constrained: bool) -> Bounds:
        return super().bounds(constrained=True) + [(LEAST_DELTA, HIGHEST_DELTA)] * self.free_power

    def reported(self, x: np.ndarray) -> np.ndarray:
        power, out = x[-1] if self.free_power else self.power, x.copy()
        for i in range(1, 1 + self.o):
            rise, fall = ((x[k] + 1e-100) ** (1 / power) + 1e-150 for k in (i, i + self.p))
            out[i], out[i + self.p] = ((rise + fall) / 2) ** power, (fall - rise) / (fall + rise)
        return out

    def from_reported(self, values: np.ndarray) -> np.ndarray:
        power, x = values[-1] if self.free_power else self.power, values.copy()
        for i in range(1, 1 + self.o):
            alpha, gamma = values[i], values[i + self.p]
            if abs(gamma) > 1 or power <= 0:
                raise ValueError(f"gamma{i} must lie between -1 and 1, and delta must be positive")
            x[i], x[i + self.p] = alpha * (1 - gamma) ** power, alpha * (1 + gamma) ** power
        return x

    def lost(self, x: np.ndarray) -> list[int]:
        """At delta = 0.05, a rise that weighs a fifth of a fall has gamma = 1 - 2e-14."""
        pairs = [(i, i + self.p)[::order] for i in range(1, 1 + self.o) for order in (1, -1)]
        least = 1e-14 ** (x[-1] if self.free_power else self.power)
        return [i for i, other in pairs if 1e-7 < x[i] < least * x[other]]

    def at_bounds(self, bound: np.ndarray, x: np.ndarray) -> np.ndarray:
        out = bound.copy()
        for i in range(1, 1 + self.o):
            out[i], out[i + self.p] = bound[i] and bound[i + self.p], bound[i] or bound[i + self.p]
        return out

    def equation(self, params: Params, regressors: Terms, tex: Tex) -> list[str]:
        delta = tex.number(params["delta"], 3) if self.free_power else f"{self.power:g}"
        news: Terms = []
        for lag in range(1, self.p + 1):
            shock = rf"\varepsilon_{{t-{lag}}}"
            size = f"|{shock}|"
            if lag <= self.o:
                size = f"({tex.sum([(None, size), (-params[f'gamma{lag}'], shock)])})"
            news.append((params[f"alpha{lag}"], f"{size}^{{{delta}}}" if self.free_power else size))
        return self._line(f"h_{{#}}^{{{delta}/2}}", news, params, regressors, tex)


class Tgarch(Aparch):
    """APARCH with delta = 1 (Zakoian, 1994)."""

    name, label, holds, power, free_power = "tgarch", "TGARCH", (), 1.0, False
