"""What defines a GARCH-MIDAS model, apart from its returns and its parameter values."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from reportgen.models.distributions import Distribution, distribution_named
from reportgen.models.midas.drivers import AnyDriver, Array, Driver, RealisedVariance
from reportgen.models.midas.mean import MeanEquation
from reportgen.models.midas.weights import Weights, lag_weights


def as_drivers(drivers: AnyDriver | Sequence[AnyDriver]) -> tuple[AnyDriver, ...]:
    given = tuple(drivers) if isinstance(drivers, list | tuple) else (drivers,)
    for driver in given:
        if not isinstance(driver, AnyDriver):
            raise ValueError(
                f"drivers must be a list of Driver(series, lags=...) or RealisedVariance(), "
                f"and one is a {type(driver).__name__}"
            )
    return given


@dataclass(frozen=True, eq=False)
class MidasSpec:
    """The parameters are mu, alpha1, [gamma1], beta1, m, each driver's theta and weights, and the shape."""

    drivers: tuple[AnyDriver, ...]
    asymmetric: bool
    dist: str
    mean: MeanEquation

    def __post_init__(self) -> None:
        distribution_named(self.dist)
        if not isinstance(self.asymmetric, bool | np.bool_):
            raise ValueError(f"asymmetric must be True or False, not {self.asymmetric!r}")
        if not isinstance(self.mean, MeanEquation):
            raise ValueError(f"mean must be a MeanEquation, not {self.mean!r}")

    @property
    def family(self) -> type[Distribution]:
        return distribution_named(self.dist)

    @cached_property
    def driver_names(self) -> tuple[str, ...]:
        """Drivers of one name, such as unnamed ones, are told apart by their place in the list."""
        names = [driver.name for driver in self.drivers]
        return tuple(f"{name} {i}" if names.count(name) > 1 else name for i, name in enumerate(names, 1))

    @cached_property
    def weights(self) -> tuple[Weights, ...]:
        return tuple(lag_weights(driver.weights, int(driver.lags)) for driver in self.drivers)

    @property
    def level(self) -> int:
        """The position of m."""
        return 3 + bool(self.asymmetric)

    @cached_property
    def blocks(self) -> tuple[slice, ...]:
        """The positions of each driver's theta and weight parameters."""
        ends = np.cumsum([self.level + 1, *(1 + len(weights.names) for weights in self.weights)]).tolist()
        return tuple(map(slice, ends[:-1], ends[1:]))

    @cached_property
    def shape(self) -> slice:
        return slice(self.blocks[-1].stop if self.blocks else self.level + 1, None)

    @cached_property
    def names(self) -> tuple[str, ...]:
        long_run = [
            f"{kind}:{name}" if len(self.drivers) > 1 else kind
            for name, weights in zip(self.driver_names, self.weights, strict=True)
            for kind in ("theta", *weights.names)
        ]
        gamma = ["gamma1"] * bool(self.asymmetric)
        return ("mu", "alpha1", *gamma, "beta1", "m", *long_run, *self.family.parameters)

    @property
    def label(self) -> str:
        short = "GJR" if self.asymmetric else "GARCH"
        dist = "" if self.family.gaussian else f"-{self.family.label}"
        if not self.drivers:
            return f"{short}(1,1){dist}"
        drivers = ", ".join(self.driver_names) if len(self.drivers) < 3 else f"{len(self.drivers)} drivers"
        return f"{short}-MIDAS{dist} ({drivers})"

    def short(self, values: Array) -> Array:
        """(mu, alpha, gamma, beta), as the kernels take them."""
        return np.array([values[0], values[1], values[2] * self.asymmetric, values[self.level - 1]])

    def with_series(self, drivers: AnyDriver | Sequence[AnyDriver] | None) -> Self:
        """The same model on other spans of its drivers, given in the same order."""
        if drivers is None:
            return self
        own = [driver for driver in self.drivers if isinstance(driver, RealisedVariance)]
        return self.from_dict(self.to_dict(), [*as_drivers(drivers), *own])

    def to_dict(self) -> dict[str, Any]:
        return {
            "drivers": [driver.to_dict() for driver in self.drivers],
            "asymmetric": bool(self.asymmetric),
            "dist": self.dist,
            "mean": {key: list(v) if isinstance(v, tuple) else v for key, v in asdict(self.mean).items()},
        }

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any], drivers: AnyDriver | Sequence[AnyDriver]) -> Self:
        """`drivers` supplies the dated series. Realised variance may be left out, unless it has a `past`."""
        given = [driver for driver in as_drivers(drivers) if isinstance(driver, Driver)]
        wanted = [entry for entry in stored["drivers"] if entry["kind"] == "series"]
        if [driver.to_dict() for driver in given] != wanted:
            raise ValueError(
                f"the drivers must be the model's own, in order and with the same settings: it has "
                f"{wanted}, and was given {[driver.to_dict() for driver in given]}"
            )
        realised = [driver for driver in as_drivers(drivers) if isinstance(driver, RealisedVariance)]
        restored = tuple(
            given.pop(0) if entry["kind"] == "series" else _realised(entry, realised)
            for entry in stored["drivers"]
        )
        return cls(restored, stored["asymmetric"], stored["dist"], MeanEquation(**stored["mean"]))


def _realised(entry: Mapping[str, Any], given: Sequence[RealisedVariance]) -> RealisedVariance:
    settings = {key: value for key, value in entry.items() if key not in ("kind", "uses_past")}
    past = next((driver.past for driver in given if driver.past is not None), None)
    if entry.get("uses_past") and past is None:
        raise ValueError("the model used earlier returns: give RealisedVariance(past=...) among the drivers")
    return RealisedVariance(**settings, past=past if entry.get("uses_past") else None)
