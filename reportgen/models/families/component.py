"""The family with a permanent and a transitory part."""

from typing import Any

import numpy as np

from reportgen.models.families.garch import LEAST_OMEGA, Bounds, Garch, Params, Terms, Tex

_JUST_OVER_ONE = 1 + 1e-9


class Component(Garch):
    """h = c + alpha (e^2 - c) + beta (h - c), about c = omega + rho (c - omega) + phi (e^2 - h).

    This is the model of Engle and Lee (1999).
    It runs as the GARCH(2,2) model that it reduces to. The box holds omega (1 - rho), the transitory
    persistence alpha + beta as a share of rho, alpha's share of that, rho, and phi as a share of
    rho beta / (alpha + beta). Beyond that phi, some past shock would have a negative weight.
    """

    name, label, described_by, holds = "component", "Component GARCH", "component", ("arch", "garch")
    keeps_bounds, stationary_by_bounds, positive_by_bounds, linear = True, True, False, False
    most_shocks = most_variances = 1

    @property
    def title(self) -> str:
        return self.label

    @property
    def orders(self) -> tuple[int, int, int]:
        return 2, 0, 2

    @property
    def names(self) -> list[str]:
        return ["omega", "alpha1", "beta1", "rho", "phi"]

    def bounds(self, constrained: bool) -> Bounds:
        return [(LEAST_OMEGA, np.inf), (0.0, 1.0), (0.0, 1.0), (0.0, 1 - 1e-7), (0.0, 1.0)]

    def reported(self, x: np.ndarray) -> np.ndarray:
        level, transitory, shock, rho, permanent = x
        alpha = rho * transitory * shock
        phi = rho * (_JUST_OVER_ONE - shock) * permanent
        return np.array([level / (1 - rho), alpha, rho * transitory - alpha, rho, phi])

    def coefficients(self, x: np.ndarray) -> np.ndarray:
        _, alpha, beta, rho, phi = self.reported(x)
        both = alpha + beta
        shocks, memory = [alpha + phi, -phi * both - alpha * rho], [rho + beta - phi, phi * both - rho * beta]
        return np.array([x[0] * (1 - both), *shocks, *memory])

    def nearest(self, omega: float, weights: np.ndarray, power: float) -> np.ndarray:
        rho = weights[:, 0].sum()
        return np.array([omega, 0.0, 0.0, rho, weights[0, 0] / (rho or 1)])

    def guess(self, weights: np.ndarray, variance: float) -> np.ndarray:
        return np.array([0.01 * variance, weights.sum() - 0.05, weights[0].sum() / weights.sum(), 0.99, 0.03])

    def from_reported(self, values: np.ndarray) -> np.ndarray:
        omega, alpha, beta, rho, phi = values
        both = alpha + beta
        shock = alpha / (both or 1)
        permanent = phi / (rho or 1) / (_JUST_OVER_ONE - shock)
        return np.array([omega * (1 - rho), both / (rho or 1), shock, rho, permanent])

    def at_bounds(self, bound: np.ndarray, x: np.ndarray) -> np.ndarray:
        return np.array(
            [bound[0], bound[1] or x[2] == 0, bound[1] or x[2] == 1, bound[3], bound[4] or x[2] == 1]
        )

    def check_reported(self, values: np.ndarray) -> None:
        if not (0 <= values[3] < 1 and values[1] + values[2] < 1):
            raise ValueError("rho must be at least 0 and below 1, and alpha1 + beta1 must be below 1")

    def omega_per_constant(self, values: np.ndarray) -> Any:
        return 1 / ((1 - values[3]) * (1 - values[1] - values[2]))

    def persistence(self, x: np.ndarray) -> float:
        return float(x[3])

    def usual_level(self, omega: float, alpha: float, beta: float) -> float:
        return omega

    def equation(self, params: Params, regressors: Terms, tex: Tex) -> list[str]:
        transitory: Terms = [
            (None, "c_t"),
            (params["alpha1"], r"(\varepsilon_{t-1}^2 - c_{t-1})"),
            (params["beta1"], "(h_{t-1} - c_{t-1})"),
        ]
        permanent: Terms = [
            (params["omega"], ""),
            (params["rho"], f"(c_{{t-1}} - {tex.number(params['omega'])})"),
            (params["phi"], r"(\varepsilon_{t-1}^2 - h_{t-1})"),
        ]
        return [f"h_t &= {tex.sum([*transitory, *regressors])}", f"c_t &= {tex.sum(permanent)}"]
