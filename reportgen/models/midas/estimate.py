"""Estimating, evaluating and simulating GARCH-MIDAS (Engle, Ghysels and Sohn 2013; Conrad and Kleen 2020).

r[t] = mu + sqrt(tau[t] g[t]) z[t]
g[t] = (1 - alpha - gamma/2 - beta) + (alpha + gamma [r[t-1] < mu]) (r[t-1] - mu)^2 / tau[t-1] + beta g[t-1]
log tau[t] = m + the sum over drivers of theta sum_k phi_k X[k-th latest value published before t]
"""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from reportgen.models.inputs import as_series
from reportgen.models.midas.alignment import FEWEST_RETURNS
from reportgen.models.midas.drivers import Driver, RealisedVariance
from reportgen.models.midas.fit import Drivers, MidasFit
from reportgen.models.midas.mean import MeanEquation
from reportgen.models.midas.sample import Sample
from reportgen.models.midas.search import climb, search
from reportgen.models.midas.spec import MidasSpec, as_drivers

Params: TypeAlias = Mapping[str, float] | pd.Series


def fit_garch_midas(
    y: Any,
    drivers: Drivers,
    *,
    asymmetric: bool = False,
    dist: str = "normal",
    mean: MeanEquation | None = None,
    within: tuple[int, int] | None = None,
    start: Params | None = None,
) -> MidasFit:
    """Maximum likelihood, on the longest stretch of `y` for which every driver has all its lags.

    Args:
        y: Returns with their dates.
        drivers: A list of `Driver` or `RealisedVariance`. With none, the long run is constant.
        asymmetric: Whether the short run is GJR rather than GARCH.
        dist: "normal", "t", "ged" or "skewt".
        mean: A fixed `MeanEquation`, whose residuals are then modelled.
        within: The first and last position of `y` to use, which gives several models one sample.
        start: Parameters by name, from which to search locally.

    Returns:
        A `MidasFit`, with `long_run`, `short_run`, `weights()`, `effect()` and `variance_ratio`.
    """
    spec = MidasSpec(as_drivers(drivers), asymmetric, dist, mean or MeanEquation())
    sample = Sample.covered(spec, as_series(y, at_least=FEWEST_RETURNS), within)
    model = sample.likelihood
    _check_distinct(sample)
    optimum = search(model) if start is None else climb(model, model.coordinates(_ordered(start, spec)))
    return MidasFit.at_optimum(sample, optimum)


def evaluate_garch_midas(
    y: Any,
    drivers: Drivers,
    params: Params,
    *,
    asymmetric: bool = False,
    dist: str = "normal",
    mean: MeanEquation | None = None,
    within: tuple[int, int] | None = None,
) -> MidasFit:
    """The model at given parameters.

    Args:
        y, drivers, asymmetric, dist, mean, within: As for `fit_garch_midas`.
        params: Every parameter by name.

    Returns:
        A `MidasFit`.
    """
    spec = MidasSpec(as_drivers(drivers), asymmetric, dist, mean or MeanEquation())
    sample = Sample.covered(spec, as_series(y, at_least=FEWEST_RETURNS), within)
    return MidasFit.at_values(sample, _ordered(params, spec).tolist())


def simulate_garch_midas(
    index: pd.Index,
    drivers: Drivers,
    params: Params,
    *,
    asymmetric: bool = False,
    dist: str = "normal",
    seed: int = 1,
) -> pd.Series:
    """Returns on the dates of `index`, all of which the drivers must cover.

    Args:
        index: The dates to simulate.
        drivers, asymmetric, dist: As for `fit_garch_midas`, but without `RealisedVariance`.
        params: Every parameter by name.
        seed: Seeds the draws.

    Returns:
        A Series of returns.
    """
    spec = MidasSpec(as_drivers(drivers), asymmetric, dist, MeanEquation())
    if any(isinstance(driver, RealisedVariance) for driver in spec.drivers):
        raise ValueError("only a model whose drivers are given series can be simulated")
    values = _ordered(params, spec)
    z = spec.family(tuple(values[spec.shape])).sample(len(index), np.random.default_rng(seed))
    sample = Sample.covered(spec, pd.Series(z, index=index))
    if sample.notices:
        raise ValueError(f"the drivers do not cover every date. {' '.join(sample.notices)}")
    sample.likelihood.coordinates(values)  # refuses parameters outside their range
    mu, alpha, gamma, beta = spec.short(values).tolist()
    g = [1.0]
    for factor in ((alpha + gamma * (z < 0)) * z * z + beta)[:-1].tolist():
        g.append(1 - alpha - gamma / 2 - beta + factor * g[-1])
    return pd.Series(mu + np.sqrt(sample.components(values)[0] * g) * z, index=index)


def _ordered(params: Params, spec: MidasSpec) -> np.ndarray:
    given = list(params.keys()) if isinstance(params, Mapping | pd.Series) else []
    if set(given) != set(spec.names):
        raise ValueError(
            f"the parameters must be named {', '.join(spec.names)}, not {', '.join(map(str, given))}"
        )
    return np.array([params[name] for name in spec.names], dtype=float)


def _check_distinct(sample: Sample) -> None:
    if len(sample.spec.drivers) < 2:
        return
    latest = np.array([lagged.matrix[lagged.rows, 0] for lagged in sample.alignment.drivers])
    if latest.std(axis=1).all() and np.linalg.eigvalsh(np.corrcoef(latest))[0] < 1e-10:
        raise ValueError(f"the drivers {', '.join(sample.spec.driver_names)} are collinear: remove one")


def warm_up() -> None:
    """Compiles, or loads, every kernel."""
    rng = np.random.default_rng(1)
    y = pd.Series(rng.standard_normal(60), index=pd.date_range("2000-01-10", periods=60))
    x = pd.Series(rng.standard_normal(70), index=pd.date_range("2000-01-01", periods=70))
    params = {"mu": 0, "alpha1": 0.1, "beta1": 0.5, "m": 0, "theta": 0.1, "w2": 2}
    fit_garch_midas(y, [Driver(x, lags=3)], start=params).forecasts(y, 2)
