"""Which ARMA-GARCH model is meant."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from operator import attrgetter
from typing import Any

from reportgen.models.distributions import Distribution, distribution_named
from reportgen.models.families import FAMILIES, LEAST_DELTA, Garch
from reportgen.models.inputs import check_choice, whole_number

_SHARED = attrgetter("arma", "seasonal", "in_mean", "presample", "constraints", "constant")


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
    constant: bool = True
    """Whether the mean equation has mu."""

    @classmethod
    def of(
        cls, family: str = "garch", *, p: int = 1, q: int | None = None, o: int | None = None,
        arma: Any = (0, 0), seasonal: Any = None, dist: str = "normal", in_mean: str | None = None,
        presample: str = "backcast", constraints: str = "positive", least_delta: float | None = None,
        constant: bool = True,
    ) -> "GarchSpec":  # fmt: skip
        check_choice(family, FAMILIES, "family")
        distribution_named(dist)
        check_choice(in_mean, (None, "sd", "variance"), "in_mean")
        check_choice(presample, ("backcast", "sample", "mean_news"), "presample")
        check_choice(constant, (True, False), "constant")
        check_choice(constraints, ("positive", "stationary", "none"), "constraints")
        variance = FAMILIES[family].of(p, o, q)
        for wrong, message in (
            (presample == "mean_news" and in_mean, 'presample="mean_news" cannot be used with in_mean'),
            (variance.integrated and constraints == "stationary", f'{variance.label} is never "stationary"'),
            (
                least_delta is not None and not variance.free_power,
                f"{family} has no delta: leave out least_delta",
            ),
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
            family=variance.name, p=variance.p, o=variance.o, q=variance.q, arma=(ar, ma),
            seasonal=(sar, sma, period if sar or sma else 0), dist=dist, in_mean=in_mean, presample=presample,
            constraints=constraints, least_delta=least_delta, constant=bool(constant),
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
        return self.variance.title

    @property
    def finite_forecasts(self) -> bool:
        """Whether the expected variance exists beyond one step (Nelson, 1991, theorem 2.2)."""
        return not (self.variance.logarithmic and self.errors.power_tails)

    @property
    def label(self) -> str:
        """The variance equation and the distribution: "GJR(1,1)-t"."""
        return f"{self.variance_label}{'-M' * bool(self.in_mean)}-{self.errors.label}"

    def holds(self, other: "GarchSpec") -> bool:
        """Whether `other` is a special case of this model."""
        if self.constraints == "none" and self.variance.keeps_bounds and not other.variance.keeps_bounds:
            return False
        return (
            other.family in (self.family, *self.variance.holds)
            and other.dist in (self.dist, *self.errors.holds)
            and other.p <= self.p and other.o <= self.o and other.q <= self.q
            and (not other.variance.free_power or (other.least_delta or 0) >= (self.least_delta or 0))
            and _SHARED(other) == _SHARED(self) and other != self
        )  # fmt: skip


def _orders(value: Any, name: str, form: str) -> list[int]:
    if not isinstance(value, tuple | list) or len(value) != form.count(",") + 1:
        raise ValueError(f"{name} must be {form}, not {value!r}")
    return [whole_number(order, f"each order of {name}", 0, 366) for order in value]
