"""Fitting, evaluating and simulating a model of conditional correlation."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from reportgen.models.dcc.likelihood import FEWEST_DEGREES, MOST_DEGREES, NAMES, Likelihood, targets_of
from reportgen.models.dcc.result import DccFit
from reportgen.models.garch import GarchFit, fit_garch
from reportgen.models.inputs import as_values, check_choice, whole_number
from reportgen.models.newton import finish
from reportgen.models.optimiser import Optimum, maximise

MODELS = {"ccc": (), "dcc": ("a", "b"), "adcc": ("a", "b", "g")}
DISTS = {"normal": (), "t": ("nu",)}
Margins = Mapping[str, Any] | Sequence[GarchFit | Mapping[str, Any]] | None

# Pairs of a and b. Unless the first leads to a clear peak, the others are tried too.
_STARTS = ((0.02, 0.95), (0.004, 0.993), (0.05, 0.7), (0.05, 0.1))
_CLEAR_GAIN = 15.0


def fit_dcc(returns: Any, dist: str = "normal", *, model: str = "dcc", margins: Margins = None) -> DccFit:
    """Two-step estimates of the conditional correlation of several series (Engle, 2002).

    Each series gets its own GARCH model, whose standardised residuals z then have the correlation matrix of

        Q[t] = (1 - a - b) S - g N + a z[t-1] z[t-1]' + g n[t-1] n[t-1]' + b Q[t-1],    n = min(z, 0).

    S is the covariance of z and N the mean of n n'. The recursion starts from Q[0] = S and z[0] = 0.

    Args:
        returns: A DataFrame with a column for each series, and no gaps.
        dist: "normal" or "t", for the second step.
        model: "dcc" (g = 0), "adcc" (Cappiello, Engle and Sheppard, 2006) or "ccc" (a = b = g = 0).
        margins: Arguments of `fit_garch`, in one dict or a list with an entry for each series. An entry may
            also be a fit to that series. Default: a normal GARCH(1,1), started from the sample variance.

    Returns:
        A `DccFit`. Its `params` are a, b, g and nu, as far as the model has them. `correlation` is a Series
        for two series, and otherwise has a column for each pair. `covariances(returns)` gives forecasts.
    """
    names = _names(model, dist)
    fits = _margins(returns, margins)
    likelihood = _likelihood(fits)
    return _result(fits, likelihood, _search(likelihood, names), model, dist)


def evaluate_dcc(
    returns: Any, params: Mapping[str, float] | pd.Series, dist: str = "normal", *, model: str = "dcc",
    margins: Margins = None,
) -> DccFit:  # fmt: skip
    """The model of `fit_dcc` at the given parameters of the second step."""
    names, fits = _names(model, dist), _margins(returns, margins)
    likelihood = _likelihood(fits)
    x, (lower, upper) = _coordinates(params, names, likelihood.persistence), _box(names)
    status, bound = "evaluated at given parameters", (x <= lower) | (x >= upper)
    return _result(
        fits, likelihood, Optimum(x, likelihood(x, False)[0], np.eye(4), True, status, 1, bound), model, dist
    )


def simulate_dcc(params: Mapping[str, float], correlation: Any, n: int, *, seed: int = 1) -> np.ndarray:
    """`n` rows of errors with unit variance, from a DCC with `params` a, b and perhaps nu, and the target
    `correlation`. Multiply each column by a standard deviation to get returns."""
    names = _names("dcc", "t" if "nu" in params else "normal")
    a, b, _, tail = _coordinates(params, names, np.array([1.0, 1.0, 0.0, 0.0]))
    target, rng = np.asarray(correlation, dtype=float), np.random.default_rng(seed)
    z, q = rng.standard_normal((whole_number(n, "n", 1), len(target))), target
    if tail:
        z *= np.sqrt((1 / tail - 2) / rng.chisquare(1 / tail, (n, 1)))
    for t in range(n):
        z[t] = np.linalg.cholesky(q) @ z[t] / np.sqrt(q.diagonal())
        q = (1 - a - b) * target + a * np.outer(z[t], z[t]) + b * q
    return z


def warm_up() -> None:
    """Compiles, or loads, the kernel."""
    z = np.sin(np.arange(40.0) ** 2).reshape(20, 2)
    Likelihood(z, targets_of(z))(np.zeros(4), False)


def _names(model: str, dist: str) -> tuple[str, ...]:
    check_choice(model, MODELS, "model")
    check_choice(dist, DISTS, "dist")
    return MODELS[model] + DISTS[dist]


def _coordinates(
    params: Mapping[str, float] | pd.Series, names: Sequence[str], persistence: np.ndarray
) -> np.ndarray:
    if not isinstance(params, Mapping | pd.Series) or set(params.keys()) != set(names):
        raise ValueError(f"give the parameters by name, exactly these: {', '.join(names) or 'none'}")
    x = np.array([params.get(name, 0.0) for name in NAMES], dtype=float)
    if not ((x >= 0).all() and persistence @ x < 1 and params.get("nu", 3) > 2):
        raise ValueError("a, b and g must not be negative, the persistence must be below 1, and nu above 2")
    x[3] = 1 / x[3] if x[3] else 0.0
    return x


def _margins(returns: Any, margins: Margins) -> dict[str, GarchFit]:
    if np.ndim(returns) != 2 or np.shape(returns)[1] < 2:
        raise ValueError(
            f"returns needs a column for each of at least two series, and has shape {np.shape(returns)}"
        )
    table = pd.DataFrame(returns).rename(columns=str)
    if not table.columns.is_unique:
        raise ValueError("two columns of returns have the same name")
    shared = {} if margins is None else margins
    each = [shared] * table.shape[1] if isinstance(shared, Mapping) else list(shared)
    if len(each) != table.shape[1]:
        raise ValueError(f"margins needs an entry for each of the {table.shape[1]} series, not {len(each)}")
    fits = {}
    for (name, y), margin in zip(table.items(), each, strict=True):
        values = as_values(y, name=f"the series {name!r}", at_least=10 * table.shape[1])[0]
        fit = margin if isinstance(margin, GarchFit) else fit_garch(y, **{"presample": "sample", **margin})
        if fit is margin and not np.array_equal(fit.data.to_numpy(), values):
            raise ValueError(f"the margin of {name!r} was fitted to other data: use its refit() or apply()")
        fits[str(name)] = fit
    return fits


def _likelihood(fits: Mapping[str, GarchFit]) -> Likelihood:
    n = min(fit.nobs for fit in fits.values())
    z = np.column_stack([fit.standardised.to_numpy()[-n:] for fit in fits.values()])
    if not np.isfinite(z).all():
        raise ValueError("a margin has no finite standardised residuals: choose a simpler model for it")
    if np.linalg.eigvalsh(np.corrcoef(z.T))[0] < 1e-8:
        raise ValueError("one series is a multiple of another, or a combination of others: remove it")
    return Likelihood(z, targets_of(z))


def _box(names: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    present = np.array([name in names for name in NAMES])
    return present * np.array([0, 0, 0, 1 / MOST_DEGREES]), present * np.array([1, 1, 1, 1 / FEWEST_DEGREES])


def _search(likelihood: Likelihood, names: Sequence[str]) -> Optimum:
    """Each model starts from the one nested in it, so that its likelihood cannot be lower."""

    def climb(start: Sequence[float], free: Sequence[str]) -> Optimum:
        return maximise(likelihood, start, *_box(free), limits=likelihood.limits)

    def higher(best: Optimum, other: Optimum) -> Optimum:
        return other if other.value > best.value + 1e-6 else best

    shape = [name for name in names if name == "nu"]
    best = constant = climb([0.0, 0.0, 0.0, 1 / 8], shape)
    tail = constant.params[3]
    for a, b in _STARTS if "a" in names else ():
        best = higher(best, climb([a, b, 0.0, tail], ["a", "b", *shape]))
        if best.value > constant.value + _CLEAR_GAIN:
            break
    if "g" in names:
        unclear = best.value <= constant.value + _CLEAR_GAIN
        for start in [best.params.tolist(), *([a / 2, b, a, tail] for a, b in _STARTS if unclear)]:
            best = higher(best, climb(start, names))
    # Without news, b has no effect. The constant model stands for that whole edge, with b at zero.
    lower, upper = _box(shape if best is constant else names)
    best = finish(likelihood, best, lower, upper, limits=likelihood.limits)
    return replace(best, on_bound=(best.params <= lower) | (best.params >= upper))


def _result(
    fits: dict[str, GarchFit], likelihood: Likelihood, optimum: Optimum, model: str, dist: str
) -> DccFit:
    n, x, names = len(likelihood.z), optimum.params, _names(model, dist)
    jacobian = -0.5 * sum(np.log(fit.variance.to_numpy()[-n:]).sum() for fit in fits.values())
    failed = [f"the margin of {name} failed: {fit.status}" for name, fit in fits.items() if not fit.converged]
    fit = DccFit(
        label=model.upper() + (f"-{dist}" if DISTS[dist] else ""),
        names=names,
        values=tuple(float(1 / x[3] if name == "nu" else x[NAMES.index(name)]) for name in names),
        loglik=float(optimum.value + jacobian),
        nobs=n,
        converged=optimum.converged and not failed,
        status="; ".join(failed) or optimum.status,
        on_bound=tuple(name for name in names if optimum.on_bound[NAMES.index(name)]),
        correlation_model=model,
        dist=dist,
        margins=fits,
        index=next(iter(fits.values())).residuals.index[-n:],
        likelihood=likelihood,
        coordinates=x,
    )
    return replace(fit, status=f"{fit.status}, with persistence on its bound") if fit.integrated else fit
