"""The family that models the logarithm of the variance."""

import numpy as np

from reportgen.models.families.garch import Bounds, Garch, Params, Terms, Tex


class Egarch(Garch):
    """log h = omega + sum(alpha |z|) + sum(gamma z) + sum(beta log h) (Nelson, 1991), |z| not centred."""

    name, label, described_by, holds = "egarch", "EGARCH", "egarch", ()
    power, logarithmic, models_variance = 0.0, True, False
    asymmetric, sign_of_leverage = True, -1

    def bounds(self, constrained: bool) -> Bounds:
        return super().bounds(constrained=False)  # any coefficients give a positive variance

    def guess(self, weights: np.ndarray, variance: float) -> np.ndarray:
        alpha, beta = weights[0].sum(), weights[2].sum()
        size, memory = min(2 * alpha, 0.6), (alpha + beta) * (beta > 0)
        logs = weights * np.array([[size / alpha], [0.0], [memory / (beta or 1)]])
        return self.nearest((1 - memory) * np.log(variance) - size * np.sqrt(2 / np.pi), logs, self.power)

    def usual_level(self, omega: float, alpha: float, beta: float) -> float:
        return (omega + 0.8 * alpha) / max(1 - beta, 1e-3)

    def equation(self, params: Params, regressors: Terms, tex: Tex) -> list[str]:
        return self._line(r"\log h_{#}", self._news(params, "|z_{#}|", "z_{#}"), params, regressors, tex)
