"""Fitting, evaluating and simulating one ARMA-GARCH model."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from reportgen.models.families import LEAST_DELTA
from reportgen.models.garch import recursion
from reportgen.models.garch.climb import Peak, climb
from reportgen.models.garch.model import Model, Sample
from reportgen.models.garch.regimes import fit_regimes
from reportgen.models.garch.result import GarchFit
from reportgen.models.garch.search import search
from reportgen.models.garch.spec import GarchSpec
from reportgen.models.garch.starts import embedded
from reportgen.models.inputs import as_regressors, whole_number

Params: TypeAlias = Mapping[str, float] | pd.Series


def fit_garch(
    y: Any, *, family: str = "garch", p: int = 1, q: int | None = None, o: int | None = None,
    arma: tuple[int, int] = (0, 0), seasonal: tuple[int, int, int] | None = None, dist: str = "normal",
    mean_x: Any = None, variance_x: Any = None, in_mean: str | None = None, presample: str = "backcast",
    constraints: str = "positive", skip: int | None = None, start: Params | None = None,
    least_delta: float | None = None, constant: bool = True,
) -> GarchFit:  # fmt: skip
    """The maximum-likelihood fit of the mean and the variance together.

        u[t] = y[t] - mu - x[t]'b,    u[t] = sum(ar u[t-i]) + e[t] + sum(ma e[t-j]),    e[t] = sqrt(h[t]) z[t]

    Args:
        y: The series, in any unit, without missing values.
        family: "arch", "garch", "gjr", "egarch", "aparch", "tgarch", "igarch", "component" or "figarch".
        p: Lagged shocks: up to 3, or 12 for ARCH.
        q: Lagged variances, up to 3. Default: 1, or 0 for ARCH.
        o: Asymmetry terms. Default: 1 in a family that has them.
        arma: The orders (p, q) of the mean equation.
        seasonal: Its seasonal orders and period, (P, Q, s).
        dist: "normal", "t", "ged" or "skewt".
        mean_x, variance_x: Regressors on the dates of `y`. Row t enters at t, so lag them first.
        in_mean: "sd" or "variance", to put that in the mean equation.
        presample: The start-up rule: "backcast" (as EViews), "sample" or "mean_news" (Laurent, 2004).
        constraints: "positive", "stationary" or "none". Under "none" the search is local, from the
            constrained maximum.
        skip: Observations that the likelihood drops at the start. Default: the longest AR lag.
        start: Parameters by name, for one local search from them.
        least_delta: The lowest power in APARCH. Default: 0.05. A fit below 0.5 counts as failed.
        constant: False holds mu at 0.

    Returns:
        A `GarchFit`. If `converged` is False, `status` says why.
    """
    spec = GarchSpec.of(
        family, p=p, q=q, o=o, arma=arma, seasonal=seasonal, dist=dist, in_mean=in_mean, presample=presample,
        constraints=constraints, least_delta=least_delta, constant=constant,
    )  # fmt: skip
    model = _model(spec, y, mean_x, variance_x, skip)
    peak = _highest(model) if start is None else climb(model, model.coordinates(start))
    return GarchFit.of(peak)


def _model(spec: GarchSpec, y: Any, mean_x: Any, variance_x: Any, skip: int | None) -> Model:
    return Model(spec, Sample(y, mean_x, variance_x, spec.ar_order if skip is None else skip))


def _highest(model: Model) -> Peak:
    spec, sample = model.spec, model.sample
    if spec.constraints == "none":
        return climb(model, _highest(Model(replace(spec, constraints="positive"), sample)).optimum.params)
    return _through_lower_orders(Model(spec, sample.rounded()), {}).on(sample)


def _through_lower_orders(model: Model, found: dict[GarchSpec, Peak], *, roughly: bool = False) -> Peak:
    """Searches from the maxima of the models with one lag fewer."""
    spec = model.spec
    if spec not in found:
        lower = [replace(spec, p=spec.p - 1, o=min(spec.o, spec.p - 1))] * (spec.p > 1)
        lower += [replace(spec, q=spec.q - 1)] * (spec.q > 1)
        nested = [_through_lower_orders(Model(each, model.sample), found, roughly=True) for each in lower]
        starts = [embedded(model, peak.model, peak.optimum.params) for peak in nested if peak.fault is None]
        found[spec] = search(model, nested, starts, roughly=roughly)
    return found[spec]


def evaluate_garch(
    y: Any,
    params: Params,
    *,
    mean_x: Any = None,
    variance_x: Any = None,
    skip: int | None = None,
    **spec: Any,
) -> GarchFit:
    """A model at given parameters, such as published ones.

    Args:
        y, mean_x, variance_x, skip: As for `fit_garch`.
        params: Every parameter by name, in the units of `y`.
        spec: The model: `family`, `p`, `dist` and the other options of `fit_garch`.

    Returns:
        A `GarchFit`, with its likelihood, variances and forecasts.
    """
    return GarchFit.given(_model(GarchSpec.of(**spec), y, mean_x, variance_x, skip), params)


def simulate_garch(
    params: Params, n: int, *, seed: int = 1, burn: int = 500, mean_x: Any = None, variance_x: Any = None,
    **spec: Any,
) -> pd.DataFrame:  # fmt: skip
    """A series drawn from a model.

    Args:
        params: Every parameter by name.
        n: The length of the series.
        seed: Seeds the draws.
        burn: Earlier values that are drawn and discarded.
        mean_x, variance_x: Regressors, with `n` rows. During the burn-in they stand at their means.
        spec: The model: `family`, `p`, `dist` and the other options of `fit_garch`.

    Returns:
        A DataFrame with the columns `y` and `variance`.
    """
    named, n = GarchSpec.of(**spec), whole_number(n, "n", 1)
    if unused := sorted({"presample", "constraints"} & set(spec)):
        raise ValueError(f"{unused[0]} concerns estimation, and a simulation does not use it")
    if not isinstance(params, Mapping | pd.Series):
        raise ValueError("give the parameters by name, as a dict or a Series")
    rows, level, omega = pd.Series(np.zeros(n)), params.get("mu", 0.0), params.get("omega", 1.0)
    given = {"mean_x": mean_x, "variance_x": variance_x}
    tables = {name: as_regressors(x, rows, name=name) for name, x in given.items() if x is not None}
    length = max(40 + named.ar_order + named.seasonal[1] * named.seasonal[2], n * bool(tables))
    earlier = {name: x.iloc[np.arange(length) % n].reset_index(drop=True) for name, x in tables.items()}
    for column, values in earlier.get("mean_x", {}).items():
        level = level + params.get(f"mean:{column}", 0.0) * values.to_numpy()
    for column, values in earlier.get("variance_x", {}).items():
        omega += params.get(f"variance:{column}", 0.0) * values.mean()
    # The recursion starts from a made-up sample of about the model's size, which the burn-in then forgets.
    before = level + _usual_size(named, dict(params), omega) * np.resize([1.3, -1.3, -0.5, 0.5], length)
    return evaluate_garch(before, params, **earlier, **spec).simulate(n, seed=seed, burn=burn, **tables)


def _usual_size(spec: GarchSpec, params: dict[str, float], omega: float) -> float:
    """Roughly, the standard deviation of the shocks."""
    alpha, beta = (
        sum(params[name] for name in params if name.startswith(stem)) for stem in ("alpha", "beta")
    )
    level = spec.variance.usual_level(omega, alpha, beta)
    if spec.variance.logarithmic:
        return math.exp(min(max(level / 2, -100), 100))
    return (abs(level) or 1.0) ** (1 / max(params.get("delta", spec.variance.power), LEAST_DELTA))


def warm_up() -> None:
    """Compiles, or loads, every kernel of the GARCH models."""
    y = np.sin(np.arange(60.0) ** 2)
    params = {"mu": 0.0, "ar1": 0.1, "ma1": 0.1, "in_mean": 0.0, "omega": 0.4, "alpha1": 0.1, "beta1": 0.1}
    fit = evaluate_garch(y[:50], params, arma=(1, 1), in_mean="sd")
    fit_regimes(y, np.zeros(len(y)))
    params = {"mu": 0.0, "ma1": 0.1, "in_mean": 0.0, "omega": 0.1, "phi": 0.1, "d": 0.4, "beta1": 0.3}
    evaluate_garch(y, params, family="figarch", arma=(0, 1), in_mean="sd").paths(2, 2)
    recursion.start_from_mean_news(2.0, y, np.empty((3, recursion.LAGS)))
    fit.forecasts(y, 1), fit.paths(2, 2), fit._filter.fault()
    fit_garch(y, start={"mu": 0.0, "omega": 0.4, "alpha1": 0.1, "beta1": 0.1}).forecasts(y, 1)
