"""GARCH fits and daily re-estimation against arch, the cost of ten times the data, and compilation.

Brent's prices may not be distributed. Without them the separate fits use the bundled oil price.
"""

import math
import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from arch import arch_model

from benchmarks.steadiness import OUTSIDE
from benchmarks.timing import Row, medians_in_turn
from reportgen import read_series
from reportgen.locations import EXAMPLES
from reportgen.models.garch import GarchFit, evaluate_garch, fit_garch, garch_grid, simulate_garch

FAMILIES, DISTS = ("garch", "gjr", "egarch"), ("normal", "t", "ged")
MODELS = tuple(product(FAMILIES, (1, 2), (1, 2), DISTS))
REFITS = 250


def wti_returns() -> pd.Series:
    return 100 * np.log(read_series(EXAMPLES / "wti_daily.csv")).diff().dropna()


def peer_fit(y: Any, family: str, p: int, q: int, dist: str, *, ar: int = 0, **options: Any) -> Any:
    volatility = family.upper() if family in ("egarch", "aparch", "figarch") else "GARCH"
    o, power = int(family in ("gjr", "egarch", "aparch", "tgarch")), 1.0 if family == "tgarch" else 2.0
    mean: dict[str, Any] = {"mean": "AR", "lags": ar} if ar else {}
    model = arch_model(y, vol=volatility, p=p, o=o, q=q, power=power, dist=dist, rescale=False, **mean)  # type: ignore[arg-type]
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        return model.fit(disp="off", show_warning=False, **options)


def peer_params(result: Any, family: str) -> dict[str, float]:
    """arch's estimates in our terms."""
    renamed = {"Const": "mu", "eta": "nu", "lambda": "skew", "beta": "beta1"}
    params = {}
    for name, value in result.params.items():
        stem, _, lag = name.rstrip("]").partition("[")
        params[
            renamed.get(name) or ("ar" if lag and stem not in ("alpha", "gamma", "beta") else stem) + lag
        ] = value

    def total(stem: str) -> float:
        return sum(value for name, value in params.items() if name.startswith(stem))

    params["mu"] /= 1 - total("ar")
    if family == "egarch":
        params["omega"] -= math.sqrt(2 / math.pi) * total("alpha")
    if family == "tgarch":
        rise = max(params["alpha1"], 0.0)
        fall = max(rise + params["gamma1"], 0.0)
        params["alpha1"], params["gamma1"] = (rise + fall) / 2, (fall - rise) / (fall + rise or 1)
    return params


def _our_grid(y: pd.Series) -> tuple[GarchFit, ...]:
    fits = garch_grid(y, families=FAMILIES, dists=DISTS).fits
    for fit in fits:
        fit.errors()
    return fits


def _separate_fits(y: pd.Series) -> tuple[GarchFit, ...]:
    fits = tuple(fit_garch(y, family=family, p=p, q=q, dist=dist) for family, p, q, dist in MODELS)
    for fit in fits:
        fit.errors()
    return fits


def _all_models(
    y: pd.Series, fit_all: Callable[[pd.Series], tuple[GarchFit, ...]], work: str, must: float, aim: float
) -> Row:
    results: list[Any] = []

    def peer() -> None:
        results[:] = [peer_fit(y, *model) for model in MODELS]
        for result in results:
            result.std_err.sum()

    ours, theirs = medians_in_turn(lambda: fit_all(y), peer)
    fits, scored = fit_all(y), []
    for fit, result in zip(fits, results, strict=True):
        spec = {key: getattr(fit.spec, key) for key in ("family", "p", "q", "dist")}
        scored.append(evaluate_garch(y, peer_params(result, fit.spec.family), **spec).loglik)
    logliks = np.array([fit.loglik for fit in fits])
    detail = (
        f"best log-likelihood {logliks.max():.3f}, arch {max(scored):.3f} (under our likelihood); "
        f"our least lead in any model {(logliks - scored).min():+.4f}"
    )
    return Row(f"{work} with robust errors, against arch", ours, theirs, must=must, aim=aim, detail=detail)


def _separate() -> Row:
    name, y = "WTI", wti_returns()
    if (path := OUTSIDE / "brent_daily.csv").is_file():
        name, y = "Brent", 100 * np.log(read_series(path)).diff().dropna()
    return _all_models(y, _separate_fits, f"36 separate GARCH fits on {name}", must=20, aim=40)


def _grid(y: pd.Series) -> Row:
    return _all_models(y, _our_grid, "36-model GARCH grid on WTI", must=35, aim=50)


def _refits(y: pd.Series) -> Row:
    """Each side starts from its estimates of the day before, and forecasts one step."""
    ends, last = range(len(y) - REFITS + 1, len(y) + 1), dict[str, Any]()

    def ours() -> None:
        fit = fit_garch(y.iloc[: ends[0] - 1], family="gjr", dist="t")
        for end in ends:
            known = y.iloc[:end]
            fit = fit.refit(known)
            fit.forecasts(known, 1)
        last["ours"] = fit

    def peer() -> None:
        result = peer_fit(y.iloc[: ends[0] - 1], "gjr", 1, 1, "t")
        for end in ends:
            result = peer_fit(y.iloc[:end], "gjr", 1, 1, "t", starting_values=result.params.to_numpy())
            result.forecast(horizon=1, reindex=False)
        last["peer"] = result

    seconds = medians_in_turn(ours, peer)
    scored = evaluate_garch(y, peer_params(last["peer"], "gjr"), family="gjr", dist="t").loglik
    detail = (
        f"last log-likelihood {last['ours'].loglik:.3f}, arch {scored:.3f}; both start from the day before"
    )
    work = f"{REFITS} daily re-estimations and forecasts of GJR-t, against arch"
    return Row(work, seconds[0], seconds[1], must=30, aim=100, detail=detail)


def _figarch(y: pd.Series, dist: str) -> Row:
    seconds = medians_in_turn(
        lambda: fit_garch(y, family="figarch", dist=dist).errors(),
        lambda: peer_fit(y, "figarch", 1, 1, dist).std_err,
    )
    theirs = peer_params(peer_fit(y, "figarch", 1, 1, dist), "figarch")
    scored = evaluate_garch(y, theirs, family="figarch", dist=dist).loglik
    ours = fit_garch(y, family="figarch", dist=dist).loglik
    detail = f"log-likelihood {ours:.3f}, arch {scored:.3f} (under our likelihood)"
    work = f"FIGARCH-{dist} on {len(y):,} observations with robust errors, against arch"
    return Row(work, seconds[0], seconds[1], must=5, aim=20, detail=detail)


def _scaling(y: pd.Series) -> Row:
    params = fit_garch(y, family="gjr", dist="t").params
    long = simulate_garch(params, 80_000, family="gjr", dist="t")["y"]
    small, large = medians_in_turn(lambda: _our_grid(long.iloc[:8000]), lambda: _our_grid(long), repeats=5)
    detail = f"{small:.3f} s and {large:.3f} s"
    return Row(
        "GARCH grid on 80,000 observations over 8,000", large / small, unit="x", must=12, detail=detail
    )


def _compilation() -> Row:
    program = (
        "import time; from reportgen.models.garch import warm_up; "
        "start = time.process_time(); warm_up(); print(time.process_time() - start)"
    )
    with tempfile.TemporaryDirectory() as empty:
        environment = os.environ | {"REPORTGEN_CACHE": empty}
        done = subprocess.run(
            [sys.executable, "-c", program], env=environment, capture_output=True, check=True
        )
    return Row("compiling the GARCH kernels and the optimiser", float(done.stdout), must=35)


def measure() -> list[Row]:
    y = wti_returns()
    fits = [_separate(), _grid(y), _refits(y), _figarch(y, "normal"), _figarch(y, "t")]
    return [*fits, _scaling(y), _compilation()]
