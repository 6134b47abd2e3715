"""Which ARMA-GARCH model is meant."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from operator import attrgetter
from typing import Any

from reportgen.models.distributions import Distribution, distribution_named
from reportgen.models.garch.families import FAMILIES, LEAST_DELTA, Garch
from reportgen.models.garch.recursion import LAGS
from reportgen.models.inputs import check_choice, whole_number

# The families that each one holds as special cases, besides itself.
_HOLDS = {
    "garch": ("arch", "igarch"),
    "gjr": ("arch", "garch", "igarch"),
    "aparch": ("arch", "garch", "igarch", "gjr", "tgarch"),
    "component": ("arch", "garch"),
}
# The t holds the normal in the limit of many degrees of freedom.
_DIST_HOLDS = {"t": ("normal",), "ged": ("normal",), "skewt": ("normal", "t")}
_SHARED = attrgetter("arma", "seasonal", "in_mean", "presample", "constraints")


@dataclass(frozen=True, kw_only=True)
class GarchSpec:
    """Build one with `GarchSpec.of`, which checks it and fills in the defaults."""

    family: str
    p: int
    o: int
    q: int
    arma: tuple[int, int]
    seasonal: tuple[int, int, int]
    dist: str
    in_mean: str | None
    presample: str
    constraints: str
    least_delta: float | None = None
    """A lower bound on APARCH's delta, in place of the usual one."""

    @classmethod
    def of(
        cls, family: str = "garch", *, p: int = 1, q: int | None = None, o: int | None = None,
        arma: Any = (0, 0), seasonal: Any = None, dist: str = "normal", in_mean: str | None = None,
        presample: str = "backcast", constraints: str = "positive", least_delta: float | None = None,
    ) -> "GarchSpec":  # fmt: skip
        check_choice(family, FAMILIES, "family")
        distribution_named(dist)
        check_choice(in_mean, (None, "sd", "variance"), "in_mean")
        check_choice(presample, ("backcast", "sample"), "presample")
        check_choice(constraints, ("positive", "stationary", "none"), "constraints")
        asymmetric = FAMILIES[family].asymmetric
        p = whole_number(p, "p", 1, LAGS)
        q = int(family != "arch") if q is None else whole_number(q, "q", 0, LAGS)
        o = int(asymmetric) if o is None else whole_number(o, "o", 0, LAGS if family == "egarch" else p)
        for wrong, message in (
            (family == "arch" and q, 'ARCH has no lagged variances: leave out q, or use family="garch"'),
            (o and not asymmetric, f'{family} has no asymmetry terms: leave out o, or use family="gjr"'),
            (family == "component" and (p, q) != (1, 1), "component GARCH exists only with p=1 and q=1"),
            (family == "igarch" and not q, "IGARCH needs a lagged variance: q must be at least 1"),
            (family == "igarch" and constraints == "stationary", 'IGARCH is never "stationary"'),
            (least_delta is not None and family != "aparch", f"{family} has no delta: leave out least_delta"),
            (
                not (
                    least_delta is None or (isinstance(least_delta, Real) and LEAST_DELTA <= least_delta <= 1)
                ),
                f"least_delta must be a number from {LEAST_DELTA} to 1, not {least_delta!r}",
            ),
        ):
            if wrong:
                raise ValueError(message)
        ar, ma = _orders(arma, "arma", "(p, q)")
        sar, sma, period = _orders(seasonal or (0, 0, 0), "seasonal", "(P, Q, s)")
        if (sar or sma) and period <= max(ar * bool(sar), ma * bool(sma), 1):
            raise ValueError(
                f"the seasonal period, {period}, must exceed 1 and the ordinary orders beside it"
            )
        return cls(
            family="arch" if family == "garch" and not q else family, p=p, o=o, q=q, arma=(ar, ma),
            seasonal=(sar, sma, period if sar or sma else 0), dist=dist, in_mean=in_mean, presample=presample,
            constraints=constraints, least_delta=least_delta,
        )  # fmt: skip

    @cached_property
    def variance(self) -> Garch:
        return FAMILIES[self.family](self.p, self.o, self.q)

    @property
    def errors(self) -> type[Distribution]:
        return distribution_named(self.dist)

    @property
    def ar_order(self) -> int:
        """The longest autoregressive lag: the fewest observations that the likelihood can drop."""
        return self.arma[0] + self.seasonal[0] * self.seasonal[2]

    @property
    def variance_label(self) -> str:
        """The variance equation alone: "GJR(1,1)"."""
        if self.family == "component":
            return self.variance.label
        if self.family == "arch":
            return f"ARCH({self.p})"
        terms = f";{self.o}" if self.o != self.variance.asymmetric else ""
        return f"{self.variance.label}({self.p},{self.q}{terms})"

    @property
    def label(self) -> str:
        """The variance equation and the distribution: "GJR(1,1)-t"."""
        return f"{self.variance_label}{'-M' * bool(self.in_mean)}-{self.errors.label}"

    def holds(self, other: "GarchSpec") -> bool:
        """Whether `other` is a special case of this model."""
        if (
            self.constraints == "none"
            and self.family in ("aparch", "component")
            and other.family in ("arch", "garch", "gjr")
        ):
            return False  # these two keep their bounds, which the others have shed
        return (
            other.family in (self.family, *_HOLDS.get(self.family, ()))
            and other.dist in (self.dist, *_DIST_HOLDS.get(self.dist, ()))
            and other.p <= self.p and other.o <= self.o and other.q <= self.q
            and (other.family != "aparch" or (other.least_delta or 0) >= (self.least_delta or 0))
            and _SHARED(other) == _SHARED(self) and other != self
        )  # fmt: skip


def _orders(value: Any, name: str, form: str) -> list[int]:
    if not isinstance(value, tuple | list) or len(value) != form.count(",") + 1:
        raise ValueError(f"{name} must be {form}, not {value!r}")
    return [whole_number(order, f"each order of {name}", 0, 366) for order in value]
