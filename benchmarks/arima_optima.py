"""Checks that no ARMA fit raises, ends below a nested model, or ends below statsmodels' optimum.

    python -m benchmarks.arima_optima [--series 200] [--first 0]

We and statsmodels fit the whole ARMA(0..3, 0..3) grid to each series. Its estimates are scored under our
likelihood. Its fits take nearly all the time, about half an hour.
"""

import argparse
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, product

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from statsmodels.tsa.arima.model import ARIMA

from reportgen.locations import EXAMPLES
from reportgen.models.arima import ArimaGrid, arima_grid, evaluate_arima
from reportgen.models.arima.polynomials import from_partials

TOLERANCE = 0.01
KINDS = ("plain", "outliers", "runs of zeros", "near-unit root", "white noise", "ARCH", "over-differenced")
EVERY_ORDER = tuple(product(range(4), range(4)))


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    y: np.ndarray


def examples() -> Iterator[Case]:
    def column(file: str, name: str) -> np.ndarray:
        return pd.read_csv(EXAMPLES / f"{file}.csv")[name].dropna().to_numpy()

    yield Case("Ghana", np.diff(column("ghana_inflation", "inflation")[:564]))
    yield Case("DEM/GBP", column("dem_gbp", "return"))
    for file, name in (
        ("commodities_monthly", "coffee_arabica"),
        ("us_monthly", "core_cpi"),
        ("us_quarterly", "real_gdp"),
        ("wti_daily", "price"),
    ):
        yield Case(f"{file} {name}", 100 * np.diff(np.log(column(file, name))))


def simulated(seed: int, *, longest: int = 10_000) -> Case:
    rng, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    n = round(np.exp(rng.uniform(np.log(100), np.log(longest))))
    p, q = (0, 0) if kind == "white noise" else rng.integers(0, 3, 2)
    ar, ma = (np.append(1.0, -from_partials(rng.uniform(-0.8, 0.8, order))[0]) for order in (p, q))
    shocks = rng.standard_normal(n + 500)
    if kind == "near-unit root":
        ar = np.convolve(ar, [1, -rng.uniform(0.98, 0.999)])
    elif kind == "over-differenced":
        ma = np.convolve(ma, [1, -1])
    elif kind == "ARCH":
        variance = 1.0
        for t in range(1, len(shocks)):
            variance = 0.01 + 0.1 * shocks[t - 1] ** 2 + 0.89 * variance
            shocks[t] *= np.sqrt(variance)
    y = 0.1 + lfilter(ma, ar, shocks)[500:]
    if kind == "outliers":
        y[rng.integers(0, n, 3)] += 15 * y.std() * rng.choice([-1, 1], 3)
    elif kind == "runs of zeros":
        for start in rng.integers(0, n, 5):
            y[start : start + n // 20] = 0
    return Case(f"seed {seed} ({kind}, {n} observations)", y)


def peer_loglik(y: np.ndarray, p: int, q: int) -> float:
    """Our likelihood at statsmodels' estimates, or NaN if it fails or they lie outside the model."""
    names = ["mu", *(f"ar{i + 1}" for i in range(p)), *(f"ma{i + 1}" for i in range(q))]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            params = ARIMA(y, order=(p, 0, q)).fit(return_params=True)
            return evaluate_arima(y, dict(zip(names, params[:-1], strict=True)), order=(p, 0, q)).loglik
        except ValueError:
            return np.nan


def nesting_shortfall(grid: ArimaGrid) -> float:
    """The most by which any model lies below one nested in it."""
    pairs = product(grid.fits, grid.fits)
    return max(a.loglik - b.loglik for a, b in pairs if np.less_equal(a.spec.sizes, b.spec.sizes).all())


def leads(case: Case, grid: ArimaGrid) -> list[float]:
    """Our log-likelihood minus that of statsmodels' estimates, for each order."""
    return [
        fit.loglik - peer_loglik(case.y, *order) for fit, order in zip(grid.fits, EVERY_ORDER, strict=True)
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--series", type=int, default=200, help="how many simulated series")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    options = parser.parse_args()
    found, shortfall, unconverged, fits = [], 0.0, 0, 0
    for case in chain(examples(), map(simulated, range(options.first, options.first + options.series))):
        grid = arima_grid(case.y)
        shortfall, fits = max(shortfall, nesting_shortfall(grid)), fits + len(grid.fits)
        unconverged += sum(not fit.converged for fit in grid.fits)
        for order, lead in zip(EVERY_ORDER, leads(case, grid), strict=True):
            found.append(lead)
            if lead < -TOLERANCE:
                print(f"{case.name}: ARMA{order} is {-lead:.3f} below statsmodels", flush=True)
    margins = np.array(found)
    below, above = int((margins < -TOLERANCE).sum()), int((margins > TOLERANCE).sum())
    print(f"{fits} fits, {unconverged} not converged; the most below a nested model is {shortfall:.1e}")
    print(
        f"{len(margins)} compared: {below} below statsmodels, {above} above, {np.isnan(margins).sum()} that "
        "it failed"
    )
    return int(below > 0 or shortfall > 1e-6)


if __name__ == "__main__":
    raise SystemExit(main())
