"""The family in which no shock to the variance dies away."""

from typing import Self

import numpy as np

from reportgen.models.families.garch import LEAST_OMEGA, Bounds, Garch


class Igarch(Garch):
    """GARCH whose alphas and betas sum to 1 (Engle and Bollerslev, 1986).

    Each coordinate is the share that its lag takes of what the earlier lags left.
    """

    name, label, described_by, holds = "igarch", "IGARCH", "igarch", ()
    integrated, keeps_bounds, linear = True, True, False

    def checked(self) -> Self:
        if not self.q:
            raise ValueError("IGARCH needs a lagged variance: q must be at least 1")
        return self

    def bounds(self, constrained: bool) -> Bounds:
        return [(LEAST_OMEGA, np.inf)] + [(0.0, 1.0)] * (self.p + self.q - 1)

    def coefficients(self, x: np.ndarray) -> np.ndarray:
        out, left = [x[0]], 1 + 0 * x[0]
        for share in x[1:]:
            out.append(left * share)
            left = left * (1 - share)
        return np.array([*out, left])

    def nearest(self, omega: float, weights: np.ndarray, power: float) -> np.ndarray:
        lags = super().nearest(omega, weights, power)[1:]
        return np.r_[omega, (lags / np.cumsum(lags[::-1])[::-1].clip(min=1e-300))[:-1]]

    def from_reported(self, values: np.ndarray) -> np.ndarray:
        if abs(values[1:].sum() - 1) > 1e-5:
            raise ValueError(f"the alphas and betas of IGARCH must sum to 1, not {values[1:].sum():.6g}")
        return super().from_reported(values)

    def at_bounds(self, bound: np.ndarray, x: np.ndarray) -> np.ndarray:
        return np.r_[bound[0], np.isin(self.coefficients(x)[1:], (0, 1))]
