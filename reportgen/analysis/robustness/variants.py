"""The fixed list of variants of the variance model, and their fits."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from reportgen.analysis.garch.design import SMOOTH_DELTA, Design, arma_label
from reportgen.analysis.garch.outliers import set_aside, suspect
from reportgen.analysis.robustness.claims import FEWEST_OBSERVATIONS, MAIN, Variant
from reportgen.models.families import FAMILIES
from reportgen.models.garch import GarchFit, GarchSpec, fit_garch
from reportgen.models.garch.eligibility import screened
from reportgen.stats.breaks import variance_breaks
from reportgen.study.data import Variable
from reportgen.study.transform import Transform

OTHER_FAMILIES = ("garch", "gjr", "egarch", "aparch")
OTHER_DISTS = ("normal", "t", "ged", "skewt")
BLOCK = {"weekly": 4, "monthly": 3, "quarterly": 4}
"""How many observations make one at the coarser frequency. Default: five."""
_SLIGHT_MEAN = 0.02
"""A mean equation that explains less of the variance than this could have been left out."""


@dataclass(frozen=True, eq=False)
class Refit:
    variant: Variant
    fit: GarchFit
    mean_x: pd.DataFrame | None
    step: int = 1
    """How many of the study's periods make one of this fit's."""


@dataclass(frozen=True, eq=False)
class Refits:
    design: Design
    main: Refit
    others: tuple[Refit, ...]
    failed: tuple[Variant, ...]
    """The variants that have no reliable estimate, and so count neither way."""


@dataclass(frozen=True, eq=False)
class Samples:
    """The variants of the data, which every model of the series shares. None reaches the hold-out."""

    fit: GarchFit
    variable: Variable

    @cached_property
    def y(self) -> pd.Series:
        return self.fit.data

    def halves(self) -> dict[Variant, pd.Series]:
        middle = len(self.y) // 2
        parts = {"first": self.y.iloc[:middle], "second": self.y.iloc[middle:]}
        return {Variant("half", name): y for name, y in parts.items() if middle >= FEWEST_OBSERVATIONS}

    @cached_property
    def altered(self) -> dict[Variant, pd.Series]:
        """The series on the same dates, with any breaks in variance removed, and without suspect shocks."""
        y, fit, found = self.y, self.fit, {}
        if fit.nobs >= FEWEST_OBSERVATIONS and (breaks := variance_breaks(fit.residuals)).dates:
            centre = y.median()
            found[Variant("breaks", detail=len(breaks.dates))] = centre + (y - centre) / breaks.scale(y.index)
        if len(dates := suspect(fit, self.variable)):
            found[Variant("suspect", detail=len(dates))] = set_aside(y, dates)
        return found


def refit_variants(
    samples: Samples,
    design: Design,
    *,
    rivals: Mapping[str, GarchFit],
    means: Sequence[Mapping[str, Any]] = (),
    other_transform: str | None = None,
) -> Refits:
    """The chosen model with one choice changed at a time.

    `rivals` are the models that other rules choose, by rule. `means` are the `arma` and `seasonal` orders
    that other criteria choose. `other_transform` is given where the unit-root tests were close.
    """
    main = Refit(MAIN, samples.fit, design.mean_x)
    others, failed, seen = [], [], {main.fit.spec}
    for rule, fit in rivals.items():
        if fit.spec not in seen:
            seen.add(fit.spec)
            others.append(Refit(Variant("criterion", rule, fit.label), fit, design.mean_x))

    def add(variant: Variant, spec: GarchSpec, y: pd.Series, step: int = 1) -> None:
        x = design.mean_x.reindex(y.index).bfill() if design.mean_x is not None and step == 1 else None
        x = None if x is None else x.loc[:, x.nunique() > 1]
        x = None if x is None or x.empty else x
        with suppress(ValueError):
            if (fit := screened(fit_garch(y, mean_x=x, **asdict(spec)))).converged:
                return others.append(Refit(variant, fit, x, step))
        return failed.append(variant)

    for variant, spec in _specifications(main.fit, design, means):
        if spec not in seen:
            seen.add(spec)
            add(variant, spec, samples.y)
    for variant, y in (samples.halves() | samples.altered).items():
        add(variant, main.fit.spec, y)
    for coarser in _coarser(main.fit, design):
        add(*coarser)
    for transformed in _transformed(main.fit, design, other_transform):
        add(*transformed)
    return Refits(design, main, tuple(others), tuple(failed))


def _changed(spec: GarchSpec, **changes: Any) -> Iterator[GarchSpec]:
    """Nothing, if there is no such model."""
    with suppress(ValueError):
        yield GarchSpec.of(**asdict(spec) | changes)


def _specifications(
    fit: GarchFit, design: Design, means: Sequence[Mapping[str, Any]]
) -> Iterator[tuple[Variant, GarchSpec]]:
    spec = fit.spec
    for name in OTHER_FAMILIES:
        delta = SMOOTH_DELTA if FAMILIES[name].free_power else None
        if name != spec.family:
            for other in _changed(spec, family=name, p=1, o=None, q=1, least_delta=delta):
                yield Variant("family", name, other.variance_label), other
    for order in (1, 2):
        for other in _changed(spec, p=order, q=order * bool(spec.q)):
            yield Variant("lags", "variance", other.variance_label), other
    for dist in OTHER_DISTS:
        yield Variant("distribution", dist), replace(spec, dist=dist)
    slight = fit.residuals.var() > (1 - _SLIGHT_MEAN) * fit.data.iloc[-fit.nobs :].var()
    orders = [{"arma": (0, 0), "seasonal": None}] if slight else []
    orders += [{"arma": (spec.arma[0] + 1, spec.arma[1])}]
    orders += [{key: tuple(mean[key]) for key in ("arma", "seasonal")} for mean in means]
    for changes in orders:
        for other in _changed(spec, **changes):
            label = arma_label(other)
            yield Variant("mean", "arma" if label else "constant", label), other
    rule = "sample" if spec.presample == "backcast" else "backcast"
    yield Variant("start", rule), replace(spec, presample=rule)


def block_length(frequency: str) -> int:
    return BLOCK.get(frequency, 5)


def _coarser(fit: GarchFit, design: Design) -> Iterator[tuple[Variant, GarchSpec, pd.Series, int]]:
    """Changes are summed over each block. Of a level, the last value is kept."""
    variable, y = design.variable, fit.data
    step, differences = block_length(variable.frequency), Transform.named(variable.transform).differences
    if len(y) // step >= FEWEST_OBSERVATIONS and differences < 2:
        values = y.rolling(step).sum() if differences or variable.kind == "return" else y
        for spec in _changed(fit.spec, arma=(int(bool(arma_label(fit.spec))), 0), seasonal=None):
            yield Variant("frequency", detail=step), spec, values.iloc[step - 1 :: step], step


def _transformed(
    fit: GarchFit, design: Design, name: str | None
) -> Iterator[tuple[Variant, GarchSpec, pd.Series]]:
    """One difference more or fewer, with the further lag in the mean that makes up for it."""
    if name is None:
        return
    variable, (p, q) = design.variable, fit.spec.arma
    other, level = Transform.named(name), (variable.original or variable).sample
    used = Transform.named(variable.transform)
    fewer = other.differences < used.differences
    y = other.apply(level) if other.differences else used.scale(level)
    for spec in _changed(fit.spec, arma=(p + 1, q) if fewer else (p, q + 1)):
        yield Variant("transform", "fewer" if fewer else "more"), spec, y.loc[fit.data.index[0] :]
