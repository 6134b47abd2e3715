"""Computes our counterpart of each published model and figure."""

import difflib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from reportgen.analysis.garch.design import Design
from reportgen.analysis.garch.diagnostics import diagnose
from reportgen.analysis.garch.readings import explosive, negative_coefficients
from reportgen.errors import InputError
from reportgen.models.arima import least_squares_arima
from reportgen.models.garch import GarchFit, evaluate_garch
from reportgen.stats.descriptives import moments
from reportgen.stats.residuals import arch_lm, jarque_bera, ljung_box
from reportgen.stats.unit_roots import adf
from reportgen.study.data import Variable
from reportgen.study.options.replication import PublishedFigure, PublishedModel

BETTER_BY = 0.01
"""The gain in log-likelihood that counts as a better optimum, rather than as rounding."""


@dataclass(frozen=True, eq=False)
class ModelCheck:
    published: PublishedModel
    evaluated: GarchFit
    """At the published estimates."""
    estimated: GarchFit
    """Estimated afresh, under the study's constraints."""

    @property
    def agrees(self) -> bool:
        return abs(self.evaluated.loglik - self.published.loglik) <= self.published.tolerance

    @property
    def gain(self) -> float:
        return self.estimated.loglik - self.evaluated.loglik

    @property
    def bettered(self) -> bool:
        return self.estimated.converged and self.gain > BETTER_BY

    @property
    def lower(self) -> bool:
        return self.estimated.converged and self.gain < -BETTER_BY

    @property
    def matched(self) -> bool:
        """Whether the fresh estimate reaches the published maximum, and no higher one."""
        return self.estimated.converged and abs(self.gain) <= BETTER_BY

    @property
    def negative(self) -> bool:
        """Whether the published variance equation has negative coefficients."""
        return bool(negative_coefficients(self.evaluated))

    @property
    def out_of_bounds(self) -> bool:
        """Whether it has them although the fresh fit may not."""
        return self.negative and self.evaluated.spec.constraints != "none"

    @property
    def explosive(self) -> bool:
        return explosive(self.evaluated)

    def to_dict(self) -> dict[str, Any]:
        return {
            "published": self.published.loglik,
            "reproduced": self.evaluated.loglik,
            "agrees": self.agrees,
            "estimated": self.estimated.to_dict(),
        }


@dataclass(frozen=True)
class FigureCheck:
    published: PublishedFigure
    reproduced: float

    @property
    def agrees(self) -> bool:
        return abs(self.reproduced - self.published.value) <= self.published.tolerance

    def to_dict(self) -> dict[str, Any]:
        found = {"reproduced": self.reproduced, "agrees": self.agrees}
        return {"label": self.published.label, "published": self.published.value, **found}


def check_models(models: Sequence[PublishedModel], design: Design) -> list[ModelCheck]:
    checks = []
    for model in models:
        try:
            evaluated = evaluate_garch(
                design.y, model.params, mean_x=design.mean_x, **design.arguments(model)
            )
        except ValueError as error:
            raise InputError(f'the published model "{model.label}" cannot be evaluated: {error}.') from None
        checks.append(ModelCheck(model, evaluated, design.fit_all([model])[0]))
    return checks


def below_nested(checks: Sequence[ModelCheck]) -> list[tuple[ModelCheck, ModelCheck]]:
    """Each published model whose likelihood is below that of one nested in it, with the highest such."""
    pairs = []
    for check in checks:
        nested = [other for other in checks if check.evaluated.spec.holds(other.evaluated.spec)]
        best = max(nested, key=lambda other: other.published.loglik, default=check)
        if best.published.loglik > check.published.loglik + BETTER_BY:
            pairs.append((check, best))
    return pairs


@dataclass(frozen=True, eq=False)
class SeasonalSpikes:
    """The published models whose standardised residuals keep a significant seasonal autocorrelation."""

    checks: list[ModelCheck]
    in_all: bool
    lag: int
    lowest: float
    highest: float


def seasonal_spikes(checks: Sequence[ModelCheck], modelled: Variable) -> SeasonalSpikes | None:
    found = {check: diagnose(check.evaluated, modelled) for check in checks}
    spikes = {check: each.seasonal for check, each in found.items() if each.seasonal and each.seasonal_spike}
    if not spikes:
        return None
    lags, sizes = zip(*spikes.values(), strict=True)
    return SeasonalSpikes(list(spikes), len(spikes) == len(checks) > 1, lags[0], min(sizes), max(sizes))


def _sum_of_squares(x: pd.Series, figure: PublishedFigure) -> float:
    params = figure.params or {}
    p, q = (sum(name.startswith(stem) for name in params) for stem in ("ar", "ma"))
    return least_squares_arima(x, order=(p, 0, q), at=params).sum_of_squares


_STATISTICS: dict[str, Callable[[pd.Series, Any], float]] = {
    "mean": lambda x, _: x.mean(),
    "median": lambda x, _: x.median(),
    "sd": lambda x, _: x.std(),
    "skewness": lambda x, _: moments(x).skewness,
    "kurtosis": lambda x, _: moments(x).kurtosis,
    "jarque_bera": lambda x, _: jarque_bera(x).statistic,
    "adf": lambda x, figure: adf(x, trend=figure.trend, max_lags=figure.lags).statistic,
    "ljung_box": lambda x, figure: ljung_box(x, figure.lags).statistic,
    "arch_lm": lambda x, figure: arch_lm(x, figure.lags).statistic,
    "arch_lm_f": lambda x, figure: arch_lm(x, figure.lags, form="f").statistic,
    "sum_of_squares": _sum_of_squares,
}


def check_figure(
    figure: PublishedFigure,
    modelled: Variable,
    models: Sequence[ModelCheck],
    results_of: Callable[[str], Any],
) -> FigureCheck:
    """`results_of` gives the results of a chapter by its key."""
    try:
        if figure.statistic is None:
            return FigureCheck(figure, look_up(figure.result or "", results_of))
        subjects = {check.published.label: check.evaluated for check in models}
        if figure.of in subjects:
            x = subjects[figure.of].standardised
        else:
            variable = (modelled.original or modelled) if figure.of == "level" else modelled
            x = variable.whole if figure.sample == "whole" else variable.sample
        return FigureCheck(figure, float(_STATISTICS[figure.statistic](x, figure)))
    except ValueError as error:
        raise InputError(f'the published figure "{figure.label}" cannot be reproduced: {error}.') from None


def look_up(path: str, results_of: Callable[[str], Any]) -> float:
    """The number at a dotted place in results.json, as in "garch.chosen.params.beta1"."""
    key, *steps = path.split(".")
    value = results_of(key)
    if value is None:
        raise ValueError(f'there are no results of a chapter "{key}"')
    for step in steps:
        inside = dict(enumerate(value)) if isinstance(value, list) else value
        options = {str(name): item for name, item in inside.items()} if isinstance(inside, Mapping) else {}
        if step not in options:
            near = difflib.get_close_matches(step, options, n=1)
            raise ValueError(
                f'results.json has no "{step}" on the way to {path}'
                + "".join(f'; try "{name}"' for name in near)
            )
        value = options[step]
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"{path} in results.json is not a number")
    return float(value)
