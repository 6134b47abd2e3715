"""GARCH, which states what a family must answer, and its nearest relatives ARCH and GJR."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from reportgen.models.inputs import whole_number

MOST_LAGS = 3
LEAST_OMEGA = 1e-10
FREE, POSITIVE = (-np.inf, np.inf), (0.0, np.inf)
Bounds = list[tuple[float, float]]
Params = Mapping[str, float]
Terms = list[tuple[float | None, str]]
"""Coefficients, or None for no coefficient, each with the TeX that it multiplies."""


class Tex(NamedTuple):
    """How the caller writes a number (with optional significant digits) and a sum of terms."""

    number: Callable[..., str]
    sum: Callable[[Terms], str]


def _numbered(stem: str, count: int) -> list[str]:
    return [f"{stem}{i + 1}" for i in range(count)]


def _lagged(params: Params, stem: str, count: int, template: str) -> Terms:
    """In `template`, # stands for the time."""
    return [(params[f"{stem}{lag}"], template.replace("#", f"t-{lag}")) for lag in range(1, count + 1)]


@dataclass(frozen=True)
class Garch:
    """h = omega + sum(alpha e^2) + sum(beta h) (Bollerslev, 1986). Every family changes some of this."""

    p: int
    o: int
    q: int

    name: ClassVar[str] = "garch"
    label: ClassVar[str] = "GARCH"
    described_by: ClassVar[str] = "garch"
    """The family whose general equation also covers this one, in a chapter's account of its method."""
    holds: ClassVar[tuple[str, ...]] = ("arch", "igarch")
    """The other families that are special cases of this one."""
    power: ClassVar[float] = 2.0
    """The power of the standard deviation that the equation models, or its starting value if that is free."""
    free_power: ClassVar[bool] = False
    logarithmic: ClassVar[bool] = False
    models_variance: ClassVar[bool] = True
    """Whether the equation, and so the persistence, is that of h itself, not of its log or a power."""
    asymmetric: ClassVar[bool] = False
    sign_of_leverage: ClassVar[int] = 1
    """The sign that gamma has when a fall raises the variance more than a rise does."""
    integrated: ClassVar[bool] = False
    """Whether the persistence is 1 by construction."""
    long_memory: ClassVar[bool] = False
    """Whether a shock's effect may fade as a power of the lag: slowly, but not never."""
    lagged_variances: ClassVar[bool] = True
    most_shocks: ClassVar[int] = MOST_LAGS
    most_variances: ClassVar[int] = MOST_LAGS
    keeps_bounds: ClassVar[bool] = False
    """Whether its bounds stay in force under `constraints="none"`."""
    stationary_by_bounds: ClassVar[bool] = False
    positive_by_bounds: ClassVar[bool] = True
    """Whether the bounds keep the variance positive after any shocks, and not only those of the sample."""
    linear: ClassVar[bool] = True
    """Whether `coefficients` is a linear map."""

    @classmethod
    def of(cls, p: int = 1, o: int | None = None, q: int | None = None) -> "Garch":
        """The family at these orders, with its usual ones for None. Raises ValueError if it has no such."""
        if cls.most_shocks == cls.most_variances == 1 and (p != 1 or q not in (None, 1)):
            raise ValueError(f"{cls.label} exists only with p=1 and q=1")
        p = whole_number(p, "p", 1, Arch.most_shocks if cls is Garch and q == 0 else cls.most_shocks)
        q = int(cls.lagged_variances) if q is None else whole_number(q, "q", 0, MOST_LAGS)
        most_signs = MOST_LAGS if cls.logarithmic else p
        o = int(cls.asymmetric) if o is None else whole_number(o, "o", 0, most_signs)
        if q and not cls.lagged_variances:
            raise ValueError(f'{cls.label} has no lagged variances: leave out q, or use family="garch"')
        if o and not cls.asymmetric:
            raise ValueError(f'{cls.name} has no asymmetry terms: leave out o, or use family="gjr"')
        return (Arch if cls is Garch and not q else cls)(p, o, q).checked()

    def checked(self) -> Self:
        """Raises ValueError if the family does not exist at these orders."""
        return self

    @classmethod
    def grid_orders(cls, max_p: int, max_q: int) -> list[tuple[int, int]]:
        """The p and q at which a grid fits the family."""
        shocks = range(1, min(max_p, cls.most_shocks) + 1)
        variances = range(1, min(max_q, cls.most_variances) + 1) if cls.lagged_variances else [0]
        return list(product(shocks, variances))

    @property
    def title(self) -> str:
        """The label with the orders: "GJR(1,1)"."""
        terms = f";{self.o}" if self.o != self.asymmetric else ""
        return f"{self.label}({self.p},{self.q}{terms})"

    @property
    def one_lag_of_squares(self) -> bool:
        """Whether this is GARCH(1,1) or GJR(1,1), the short-run equation of GARCH-MIDAS."""
        return (self.p, self.q) == (1, 1) and bool(self.positive_names)

    @property
    def positive_names(self) -> list[str]:
        """The parameters that `constraints="none"` lets fall below zero, at the risk of a negative h."""
        if self.keeps_bounds or self.logarithmic:
            return []
        return [name for name in self.names if not name.startswith("gamma")]

    @property
    def orders(self) -> tuple[int, int, int]:
        """How many alphas, gammas and betas the recursion has."""
        return self.p, self.o, self.q

    @property
    def distributed(self) -> bool:
        """Whether it runs as h = constant + sum(weight e^2) over many lags, with `lag_weights`."""
        return self.p > MOST_LAGS

    def lag_weights(self, coefficients: np.ndarray) -> np.ndarray:
        """For a distributed lag: the weights, above their derivative by each of `coefficients`."""
        return np.vstack([coefficients, np.eye(len(coefficients))])

    def degenerate(self, x: np.ndarray) -> bool:
        """Whether at these coordinates it is another family, with none of the behaviour that it is for."""
        return False

    def margins(self, x: np.ndarray) -> list[float]:
        """Values that may not be negative, for constraints that a box cannot hold."""
        return []

    @property
    def names(self) -> list[str]:
        lags = _numbered("alpha", self.p) + _numbered("gamma", self.o) + _numbered("beta", self.q)
        return ["omega", *lags] + ["delta"] * self.free_power

    def bounds(self, constrained: bool) -> Bounds:
        if not constrained:
            return [FREE] * (1 + self.p + self.o + self.q)
        # With a beta above 1, the start-up value would grow instead of fading.
        return [(LEAST_OMEGA, np.inf)] + [POSITIVE] * (self.p + self.o) + [(0.0, 1.0)] * self.q

    def coefficients(self, x: np.ndarray) -> np.ndarray:
        return x

    def reported(self, x: np.ndarray) -> np.ndarray:
        return self.coefficients(x)

    def nearest(self, omega: float, weights: np.ndarray, power: float) -> np.ndarray:
        """The coordinates of a recursion, which are exact where the family holds it."""
        return np.concatenate([[omega], weights[0, : self.p], weights[1, : self.o], weights[2, : self.q]])

    def from_reported(self, values: np.ndarray) -> np.ndarray:
        weights, first = np.zeros((3, max(self.orders))), 1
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

    def check_reported(self, values: np.ndarray) -> None:
        """Raises ValueError if these parameters have no coordinates."""

    def omega_per_constant(self, values: np.ndarray) -> Any:
        """How far the reported omega moves with the constant of the recursion."""
        return 1.0

    def persistence(self, x: np.ndarray) -> float | None:
        """None where it is the sum of the recursion's autoregressive coefficients."""
        return 1.0 if self.integrated else None

    def usual_level(self, omega: float, alpha: float, beta: float) -> float:
        """Roughly, the mean of what the equation models, from omega and the sums of the alphas and betas."""
        return omega / max(1 - alpha - beta, 0.01)

    def equation(self, params: Params, regressors: Terms, tex: Tex) -> list[str]:
        """The fitted equation, as lines of TeX that align at their &."""
        news = self._news(params, r"\varepsilon_{#}^2", r"\varepsilon_{#}^2\,I_{#}")
        return self._line("h_{#}", news, params, regressors, tex)

    def _news(self, params: Params, size: str, sign: str) -> Terms:
        return _lagged(params, "alpha", self.p, size) + _lagged(params, "gamma", self.o, sign)

    def _line(self, state: str, news: Terms, params: Params, regressors: Terms, tex: Tex) -> list[str]:
        terms = [(params["omega"], ""), *news, *_lagged(params, "beta", self.q, state), *regressors]
        return [f"{state.replace('#', 't')} &= {tex.sum(terms)}"]


class Arch(Garch):
    """h = omega + sum(alpha e^2) (Engle, 1982)."""

    name, label, holds, lagged_variances = "arch", "ARCH", (), False
    most_shocks = 12

    def nearest(self, omega: float, weights: np.ndarray, power: float) -> np.ndarray:
        return np.r_[omega, weights[0], np.zeros(self.p)][: 1 + self.p]

    @property
    def title(self) -> str:
        return f"ARCH({self.p})"


class Gjr(Garch):
    """Adds gamma e^2 [e < 0] (Glosten, Jagannathan and Runkle, 1993).

    The box holds alpha and alpha + gamma.
    """

    name, label, described_by, asymmetric = "gjr", "GJR", "gjr", True
    holds: ClassVar[tuple[str, ...]] = ("arch", "garch", "igarch")

    def coefficients(self, x: np.ndarray) -> np.ndarray:
        out = x.copy()
        out[1 + self.p : 1 + self.p + self.o] -= x[1 : 1 + self.o]
        return out

    def nearest(self, omega: float, weights: np.ndarray, power: float) -> np.ndarray:
        falls = weights[0, : self.o] + weights[1, : self.o]
        return np.concatenate(
            [[omega], weights[0, : self.p], falls, weights[2, : self.q], [power] * self.free_power]
        )
