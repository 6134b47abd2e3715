"""Models that the forecasting chapter estimates itself."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from reportgen.analysis.forecast.contests import Contest, variance_contests
from reportgen.analysis.forecast.design import Design
from reportgen.analysis.forecast.field import Contender
from reportgen.analysis.forecast.rivals import combination_runs
from reportgen.analysis.forecast.runs import Run, model_run
from reportgen.models.distributions import Normal
from reportgen.models.forecasts import Forecasts
from reportgen.models.garch import fit_garch
from reportgen.models.har import fit_har
from reportgen.models.realized_garch import fit_realized_garch

DISTRIBUTIONS = ("normal", "t", "ged")
FEWEST_REALIZED = 100
LEAST_COVERED = 0.9
_HAR_WINDOWS = {"weekly": (4, 13), "monthly": (3, 12), "quarterly": (2, 4), "annual": (2, 4)}


def under_each_distribution(model: Contender) -> list[Contender]:
    """The chosen equation under each error distribution for which its fit converges."""
    if model.role != "chosen":
        return []
    fit, found = model.fit, []
    for dist in dict.fromkeys([*DISTRIBUTIONS, fit.spec.dist]):
        if dist == fit.spec.dist:
            found.append(model)
            continue
        spec: dict[str, Any] = asdict(fit.spec) | {"dist": dist, "skip": fit.to_dict()["skip"]}
        if (other := fit_garch(fit.data, **spec, **model.regressors)).converged:
            found.append(replace(model, name=other.label, fit=other))
    return found


@dataclass(frozen=True, eq=False)
class OnMeasure:
    """A model of a realised measure, as a fit that `backtest` can use on the shocks."""

    fit: Any
    measure: pd.Series
    ratio: float | None
    """For HAR, which forecasts the measure itself: the mean squared shock over the mean of the measure."""
    distribution = Normal()

    @property
    def converged(self) -> bool:
        return bool(self.fit.converged)

    def refit(self, y: pd.Series) -> "OnMeasure":
        known = self.measure.loc[y.index]
        if self.ratio is None:
            return replace(self, fit=self.fit.refit(y, realized=known))
        return replace(self, fit=self.fit.refit(known), ratio=_ratio(y, known))

    def forecasts(self, y: pd.Series, horizon: int, *, first: int, last: int, seed: int) -> Forecasts:
        known = self.measure.loc[y.index]
        if self.ratio is None:
            return self.fit.forecasts(y, horizon, first=first, last=last, realized=known)
        found = self.fit.forecasts(known, horizon, first=first, last=last)
        return replace(found, mean=np.zeros_like(found.mean), variance=self.ratio * found.variance)


def _ratio(shocks: pd.Series, measure: pd.Series) -> float:
    return float((shocks**2).mean() / measure.mean())


def realized_models(shocks: pd.Series, targets: Mapping[str, pd.Series], design: Design) -> list[Contender]:
    """HAR and realised GARCH on the most precise of `targets` that reaches into the estimation sample.

    The first target, the squared shocks themselves, is no realised measure.
    """
    for name in reversed(list(targets)[1:] if "realized" in design.options.rivals else []):
        if (measure := _unbroken(targets[name], shocks, design.held)) is None:
            continue
        y, series = shocks.loc[measure.index], design.series
        sample, known = y.iloc[: -design.held], measure.iloc[: -design.held]
        windows = _HAR_WINDOWS.get(series.frequency, (series.days_in["week"], series.days_in["month"]))
        fits = []
        with suppress(ValueError):  # a measure that hardly varies
            fits.append(OnMeasure(fit_har(known, windows=windows), measure, _ratio(sample, known)))
            fits.append(OnMeasure(fit_realized_garch(sample, known), measure, None))
        labels = ("HAR", "Realised GARCH")
        return [
            Contender(k, "realized", fit, y, measure=name)
            for k, fit in zip(labels, fits, strict=False)
            if fit.converged
        ]
    return []


def _unbroken(proxy: pd.Series, shocks: pd.Series, held: int) -> pd.Series | None:
    """The proxy from its first date on, with the squared shock standing in where it has no value."""
    measure = proxy.reindex(shocks.index)
    measure = measure.loc[measure.first_valid_index() :]
    known = measure.iloc[:-held].dropna()
    if len(known) < max(FEWEST_REALIZED, LEAST_COVERED * (len(measure) - held)) or not known.median() > 0:
        return None
    if measure.iloc[-held:].notna().mean() < LEAST_COVERED:
        return None
    stand_in = shocks**2 / _ratio(shocks.loc[known.index], known)
    return measure.fillna(stand_in).clip(lower=0.01 * known.median())  # realised GARCH takes logarithms


def distribution_contests(
    model: Contender, targets: Mapping[str, pd.Series], design: Design
) -> list[Contest]:
    """For each target, a one-step contest of the chosen equation under the error distributions."""
    if len(models := under_each_distribution(model)) < 2:
        return []
    runs = [model_run(each, design, scheme=design.scheme) for each in models]
    return [
        variance_contests(runs, name, proxy, design, benchmark=model.name)[0]
        for name, proxy in targets.items()
    ]


def under_another_scheme(
    models: Sequence[Contender], baselines: Sequence[Run], main: Contest, design: Design
) -> dict[str, list[Contest]]:
    """The one-step contest `main` under a second scheme, for a study that asks for only one.

    It is the cheapest that differs: fixed estimates, or else one new estimate halfway through the hold-out.
    """
    if len(design.options.schemes) > 1 or not main.testable:
        return {}
    scheme = "expanding" if design.scheme == "fixed" else "fixed"
    once = replace(design, options=design.options.model_copy(update={"refit_every": -(-design.held // 2)}))
    runs = [model_run(model, once, scheme=scheme) for model in models if model.of_variance]
    runs += [*combination_runs(runs, design), *baselines]
    return {scheme: variance_contests(runs, main.target, main.actual, design, benchmark=main.benchmark)}
