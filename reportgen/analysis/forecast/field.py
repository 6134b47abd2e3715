"""The models in the contest, each with the data that it forecasts from."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from reportgen.analysis.forecast.entries import ROLES
from reportgen.models.distributions import Normal
from reportgen.models.garch import GarchFit
from reportgen.study.data import Variable


@dataclass(frozen=True, eq=False)
class Supplied:
    """What a student's forecaster gave: a row for each origin, the last being the end of the data."""

    variance: Sequence[Sequence[float]]
    mean: Sequence[Sequence[float]]
    borrowed: bool = False
    """Whether it gave no mean, so that the mean equation's stands in for its intervals and value at risk."""
    distribution = Normal()


@dataclass(frozen=True)
class Stale:
    """Held-out dates on which a driver has no current value."""

    driver: Variable
    count: int
    since: Any = None
    """The first such date, for a driver of GARCH-MIDAS."""


@dataclass(frozen=True, eq=False)
class Contender:
    name: str
    role: str
    """One of `entries.ROLES`."""
    fit: Any
    y: pd.Series
    """The fit's own data and everything after it."""
    regressors: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    drivers: list[Any] = field(default_factory=list)
    named: bool = False
    """Whether the study lists the model under `[[garch.extra]]`."""
    stale: tuple[Stale, ...] = ()
    measure: str | None = None
    """For a model of a realised measure, its name. `y` is then the shocks of the mean equation."""

    @property
    def of_level(self) -> bool:
        """Whether `y` is the level, or 100 times its logarithm, and not the modelled series."""
        return self.role in ("arima", "level")

    @property
    def of_variance(self) -> bool:
        return not self.of_level and self.role != "shifted"

    @property
    def supplied(self) -> bool:
        return isinstance(self.fit, Supplied)

    @property
    def has_mean(self) -> bool:
        return not (self.measure or (self.supplied and self.fit.borrowed))

    @property
    def unbounded(self) -> bool:
        """Whether the mean variance beyond one step is of no use, so that a geometric mean is forecast."""
        return isinstance(self.fit, GarchFit) and self.fit.variance_measure != "mean"

    @property
    def inputs(self) -> dict[str, Any]:
        return {**self.regressors, **({"drivers": self.drivers} if self.drivers else {})}


@dataclass(frozen=True, eq=False)
class Field:
    models: tuple[Contender, ...]
    mean: Contender
    """The mean equation, whose errors are the shocks that every variance forecast is judged on."""
    clustering: bool = True
    """Whether the earlier chapters found a changing variance."""
    drivers: tuple[Variable, ...] = ()
    """Those that enter some model."""

    def _first(self, *roles: str) -> Contender:
        return next(model for role in roles for model in self.models if model.role == role)

    def names(self, role: str) -> list[str]:
        return [model.name for model in self.models if model.role == role]

    @property
    def roles(self) -> list[str]:
        """Those of the models that the text lists."""
        return [role for role in ROLES if role != "constant" and self.names(role)]

    @property
    def supplied(self) -> list[str]:
        """The models that were not fitted with a distribution of their own."""
        return [model.name for model in self.models if model.supplied or model.measure]

    @property
    def unbounded(self) -> list[str]:
        return [model.name for model in self.models if model.unbounded]

    @property
    def measure(self) -> str | None:
        """The realised measure from which some models learn."""
        return next((model.measure for model in self.models if model.measure), None)

    def joined_by(self, models: Sequence[Contender]) -> "Field":
        ordered = sorted([*self.models, *models], key=lambda model: ROLES.index(model.role))
        return replace(self, models=tuple(_distinctly_named(ordered)))

    @property
    def arima(self) -> Contender:
        return self._first("arima")

    @property
    def principal(self) -> Contender:
        """The model whose forecasts of the level are shown."""
        return self._first("chosen", "arima") if self.clustering else self.arima

    @property
    def variance_model(self) -> Contender:
        """The model whose forecasts of the variance are shown."""
        return self._first("chosen", "constant")

    @property
    def benchmark(self) -> Contender:
        return self._first("benchmark", "chosen", "constant")

    @property
    def tabulated(self) -> list[Contender]:
        others = (m for m in self.models if (m.named or m.role == "chosen") and m is not self.principal)
        return [self.principal, *others]

    @property
    def ranked(self) -> list[Contender]:
        """The models that forecast beyond the data, the principal first."""
        others = (
            m for m in self.models if m is not self.principal and m.role not in ("constant", "realized")
        )
        return [self.principal, *others]

    @property
    def main_rivals(self) -> list[str]:
        return (
            [m.name for m in (*self.tabulated, self.variance_model, self.benchmark)]
            + self.names("realized")
            + self.names("own")
        )

    @property
    def nested(self) -> list[str]:
        """The models that hold the benchmark as a special case, or are one of it."""
        if self.benchmark.role == "constant":
            return []
        spec = self.benchmark.fit.spec
        return [
            m.name
            for m in self.models
            if m.role == "midas"
            or (isinstance(m.fit, GarchFit) and (m.fit.spec.holds(spec) or spec.holds(m.fit.spec)))
            or (m.role == "drivers" and m.fit.spec == spec)
        ]

    @property
    def uses_realized_variance(self) -> bool:
        """Whether a GARCH-MIDAS model is named after it."""
        return any(m.role == "midas" and len(m.fit.drivers) == 1 and not m.drivers for m in self.models)

    @property
    def stale(self) -> list[Stale]:
        """Those of GARCH-MIDAS first, and then in the order of the drivers."""
        every = (each for model in (*self.models, self.mean) for each in model.stale)
        found = {(each.driver.name, each.count, each.since): each for each in every}.values()
        regressors = [
            each for d in self.drivers for each in found if each.driver.name == d.name and each.since is None
        ]
        return [each for each in found if each.since is not None] + regressors


def assemble(entered: Sequence[Contender], drivers: Sequence[Variable], *, clustering: bool) -> Field:
    """Each model once, under the first role that it has, and with a name of its own."""
    entered = sorted(entered, key=lambda model: ROLES.index(model.role))
    mean = next(model for model in entered if model.role == "constant")
    entered = [_with_mean(m, mean) if m.supplied and not m.fit.mean else m for m in entered]
    garch = any(model.role == "chosen" for model in entered)
    models: list[Contender] = []
    for model in entered:
        copies = [other for other in entered if _same(other, model)]
        if copies[0] is model and not (model is mean and garch):
            models.append(replace(model, named=any(other.role == "extra" for other in copies)))
    used = {driver.name for model in models for driver in model.drivers}
    used |= {column for model in (mean, *models) for x in model.regressors.values() for column in x.columns}
    return Field(
        tuple(_distinctly_named(models)), mean, clustering, tuple(d for d in drivers if d.name in used)
    )


def _with_mean(model: Contender, mean: Contender) -> Contender:
    lengths = [len(row) for row in model.fit.variance]
    rows = mean.fit.forecasts(mean.y, max(lengths), first=len(mean.y) - len(lengths), **mean.inputs).mean
    borrowed = [row[:length] for row, length in zip(rows, lengths, strict=True)]
    return replace(model, fit=Supplied(model.fit.variance, borrowed, borrowed=True))


def _same(one: Contender, other: Contender) -> bool:
    fits = isinstance(one.fit, GarchFit) and isinstance(other.fit, GarchFit)
    if not fits or "own" in (one.role, other.role):
        return one is other
    return one.fit.spec == other.fit.spec and one.fit.names == other.fit.names


def _distinctly_named(models: list[Contender]) -> Iterator[Contender]:
    for i, model in enumerate(models):
        before = sum(other.name == model.name for other in models[:i])
        yield replace(model, name=f"{model.name} no. {before + 1}") if before else model
