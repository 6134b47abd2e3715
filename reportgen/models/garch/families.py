"""The variance families, each a way from the optimiser's box to the coefficients of the one recursion.

A family has three views of its parameters, all for data of unit variance: the coordinates of the box, the
coefficients of the recursion (omega, alphas, gammas, betas and any free power), and what is reported. The
maps take a column of values or several side by side, and complex numbers, by which they are differentiated.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from reportgen.models.garch.recursion import LOG

LEAST_OMEGA = 1e-10
LEAST_DELTA, HIGHEST_DELTA = 0.05, 5.0
REGULAR_DELTA = 0.5
"""Below it |z|^(2 delta - 2) has no mean, so the information about the mean equation is infinite."""
Bounds = list[tuple[float, float]]
_JUST_OVER_ONE = 1 + 1e-9
_FREE, _POSITIVE = (-np.inf, np.inf), (0.0, np.inf)


def _numbered(stem: str, count: int) -> list[str]:
    return [f"{stem}{i + 1}" for i in range(count)]


@dataclass(frozen=True)
class Garch:
    """h = omega + sum(alpha e^2) + sum(beta h) (Bollerslev, 1986). With q = 0 it is ARCH."""

    p: int
    o: int
    q: int

    label: ClassVar[str] = "GARCH"
    power: ClassVar[float] = 2.0
    free_power: ClassVar[bool] = False
    asymmetric: ClassVar[bool] = False
    linear: ClassVar[bool] = True
    """Whether `coefficients` is a linear map."""

    @property
    def orders(self) -> tuple[int, int, int]:
        """How many alphas, gammas and betas the recursion has."""
        return self.p, self.o, self.q

    @property
    def names(self) -> list[str]:
        lags = _numbered("alpha", self.p) + _numbered("gamma", self.o) + _numbered("beta", self.q)
        return ["omega", *lags] + ["delta"] * self.free_power

    def bounds(self, constrained: bool) -> Bounds:
        if not constrained:
            return [_FREE] * (1 + self.p + self.o + self.q)
        # With a beta above 1, the start-up value would grow instead of fading.
        return [(LEAST_OMEGA, np.inf)] + [_POSITIVE] * (self.p + self.o) + [(0.0, 1.0)] * self.q

    def coefficients(self, x: np.ndarray) -> np.ndarray:
        return x

    def reported(self, x: np.ndarray) -> np.ndarray:
        return self.coefficients(x)

    def nearest(self, omega: float, weights: np.ndarray, power: float) -> np.ndarray:
        """The coordinates of a recursion, which are exact where the family holds it."""
        return np.concatenate([[omega], weights[0, : self.p], weights[1, : self.o], weights[2, : self.q]])

    def from_reported(self, values: np.ndarray) -> np.ndarray:
        weights, first = np.zeros((3, 3)), 1
        for row, count in enumerate(self.orders):
            weights[row, :count] = values[first : first + count]
            first += count
        return self.nearest(values[0], weights, values[-1] if self.free_power else self.power)

    def guess(self, weights: np.ndarray, variance: float) -> np.ndarray:
        """Coordinates like those of a GARCH model with these weights and this unconditional variance."""
        return self.nearest(variance ** (self.power / 2) * (1 - weights.sum()), weights, self.power)

    def lost(self, x: np.ndarray) -> list[int]:
        """The positions of the coordinates that rounding would lose from the reported parameters."""
        return []

    def at_bounds(self, bound: np.ndarray, x: np.ndarray) -> np.ndarray:
        """Which reported parameters are on a bound, given which coordinates are."""
        return bound


class Gjr(Garch):
    """Adds gamma e^2 [e < 0] (Glosten, Jagannathan and Runkle, 1993).

    The box holds alpha and alpha + gamma.
    """

    label, asymmetric = "GJR", True

    def coefficients(self, x: np.ndarray) -> np.ndarray:
        out = x.copy()
        out[1 + self.p : 1 + self.p + self.o] -= x[1 : 1 + self.o]
        return out

    def nearest(self, omega: float, weights: np.ndarray, power: float) -> np.ndarray:
        falls = weights[0, : self.o] + weights[1, : self.o]
        return np.concatenate(
            [[omega], weights[0, : self.p], falls, weights[2, : self.q], [power] * self.free_power]
        )


class Egarch(Garch):
    """log h = omega + sum(alpha |z|) + sum(gamma z) + sum(beta log h) (Nelson, 1991), |z| not centred."""

    label, power, asymmetric = "EGARCH", LOG, True

    def bounds(self, constrained: bool) -> Bounds:
        return super().bounds(constrained=False)  # any coefficients give a positive variance

    def guess(self, weights: np.ndarray, variance: float) -> np.ndarray:
        alpha, beta = weights[0].sum(), weights[2].sum()
        size, memory = min(2 * alpha, 0.6), (alpha + beta) * (beta > 0)
        logs = weights * np.array([[size / alpha], [0.0], [memory / (beta or 1)]])
        return self.nearest((1 - memory) * np.log(variance) - size * np.sqrt(2 / np.pi), logs, LOG)


class Aparch(Gjr):
    """sd^delta = omega + sum(alpha (|e| - gamma e)^delta) + sum(beta sd^delta) (Ding et al., 1993).

    The box holds the weights of a rise and of a fall, alpha (1 - gamma)^delta and alpha (1 + gamma)^delta.
    """

    label, power, free_power = "APARCH", 1.5, True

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


class Tgarch(Aparch):
    """APARCH with delta = 1 (Zakoian, 1994)."""

    label, power, free_power = "TGARCH", 1.0, False


class Igarch(Garch):
    """GARCH whose alphas and betas sum to 1 (Engle and Bollerslev, 1986).

    Each coordinate is the share that its lag takes of what the earlier lags left.
    """

    label, linear = "IGARCH", False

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


class Component(Garch):
    """h = c + alpha (e^2 - c) + beta (h - c), about c = omega + rho (c - omega) + phi (e^2 - h).

    This is the model of Engle and Lee (1999).
    It runs as the GARCH(2,2) model that it reduces to. The box holds omega (1 - rho), the transitory
    persistence alpha + beta as a share of rho, alpha's share of that, rho, and phi as a share of
    rho beta / (alpha + beta). Beyond that phi, some past shock would have a negative weight.
    """

    label, linear = "Component GARCH", False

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


FAMILIES: dict[str, type[Garch]] = {
    "arch": Garch, "garch": Garch, "gjr": Gjr, "egarch": Egarch, "aparch": Aparch, "tgarch": Tgarch,
    "igarch": Igarch, "component": Component,
}  # fmt: skip
