"""Size and power of the tests of the joint chapter: `python -m benchmarks.joint_sizes [REPLICATIONS]`.

Each series has a GARCH(1,1) variance of persistence 0.98.
Errors are t(5), and one in 500 is four times too large.
"""

import sys
from collections.abc import Callable

import numpy as np
import pandas as pd

from benchmarks.joint import with_garch
from reportgen.models import fit_garch
from reportgen.models.dcc import simulate_dcc
from reportgen.stats.joint.cointegration import engle_granger, johansen
from reportgen.stats.joint.correlation import constant_correlation, correlation_shift, engle_sheppard
from reportgen.stats.joint.spillover import causality_in_variance
from reportgen.stats.joint.var import Var, choose_lags
from reportgen.stats.omitted import lags_of
from reportgen.stats.uncertainty import inflation_uncertainty

Found = dict[str, bool]


def errors(rng: np.random.Generator, n: int, rho: float = 0.0, k: int = 2) -> np.ndarray:
    """Correlated series share their fat tails, and independent ones do not."""
    z = rng.multivariate_normal(np.zeros(k), rho + (1 - rho) * np.eye(k), n, method="cholesky")
    shape = (n, 1 if rho else k)
    return z * np.sqrt(3 / rng.chisquare(5, shape)) * np.where(rng.random(shape) < 0.002, 4, 1)


def pair_tests(y: np.ndarray) -> Found:
    """Every test of two series of returns, with the second as the source."""
    n, levels = len(y), np.vstack([np.zeros(2), y.cumsum(axis=0)])
    lags = choose_lags(y, 5)["bic"]
    var, fits = Var.fit(y, lags), [fit_garch(column, dist="t") for column in y.T]
    z, trace = np.column_stack([fit.standardised for fit in fits]), johansen(levels, lags, draws=99).tests[0]
    target = (
        fit_garch(y[:, 0], dist="t", mean_x=lags_of(y[:, 1], lags)) if var.granger(1, 0).rejects else fits[0]
    )
    return {
        "Granger": var.granger(1, 0).rejects,
        "band at lag 1": abs(var.responses(1)[1, 0, 1]) > var.bands(1)[1, 0, 1],
        "Johansen": trace.rejects,
        "tabulated": trace.statistic > trace.critical_values["5%"],
        "Engle-Granger": engle_granger(levels, lags).rejects,
        "constant correlation": constant_correlation(z).rejects,
        "Engle-Sheppard": engle_sheppard(z).rejects,
        "event": correlation_shift(z[:, 0], z[:, 1], np.abs(np.arange(n) - n / 2) < n / 20).test.rejects,
        "in variance": causality_in_variance(fits[1], target, 5).rejects,
    }


def _returns(z: np.ndarray) -> np.ndarray:
    return with_garch(z).to_numpy(copy=True)


def _dynamic(rng: np.random.Generator, n: int) -> np.ndarray:
    seed = int(rng.integers(2**31))
    return _returns(simulate_dcc({"a": 0.03, "b": 0.95, "nu": 5}, [[1, 0.5], [0.5, 1]], n, seed=seed))


def _linked(rng: np.random.Generator, n: int) -> np.ndarray:
    """The first follows the second in mean and variance, and closes 3% of the gap between their levels."""
    z = errors(rng, n)
    z[1:, 0] *= np.sqrt(0.8 + 0.2 * z[:-1, 1] ** 2)
    y, gap = _returns(z), 0.0
    for t in range(1, n):
        y[t, 0] += 0.12 * y[t - 1, 1] - 0.03 * gap
        gap += y[t, 0] - y[t, 1]
    return y


def _mean_only(rng: np.random.Generator, n: int) -> np.ndarray:
    y = _returns(errors(rng, n))
    y[1:, 0] += 0.3 * y[:-1, 1]
    return y


def _shifted(rng: np.random.Generator, n: int) -> np.ndarray:
    return _returns(
        np.where(np.abs(np.arange(n) - n / 2)[:, None] < n / 20, errors(rng, n, 0.5), errors(rng, n))
    )


DESIGNS: dict[str, Callable[[np.random.Generator], np.ndarray]] = {
    "independent, 300": lambda rng: _returns(errors(rng, 300)),
    "independent, 1500": lambda rng: _returns(errors(rng, 1500)),
    "correlation 0.6, 1500": lambda rng: _returns(errors(rng, 1500, 0.6)),
    "DCC, 1500": lambda rng: _dynamic(rng, 1500),
    "0.5 in the event, 1500": lambda rng: _shifted(rng, 1500),
    "lead in the mean, 1500": lambda rng: _mean_only(rng, 1500),
    "linked, 1500": lambda rng: _linked(rng, 1500),
}


def inflation_tests(
    rng: np.random.Generator, friedman: float = 0.0, in_mean: float = 0.0, n: int = 500
) -> Found:
    """An AR(1) of 0.95. Its log variance may rise with its last value, and its mean with its variance."""
    y, h, last = errors(rng, n)[:, 0], 1.0, 0.0
    for t, z in enumerate(y.tolist()):
        deviation = (h * np.exp(friedman * np.tanh(last / 4))) ** 0.5
        y[t] = last = 0.95 * last + in_mean * (deviation - 1) + deviation * z
        h = 0.05 + (0.15 * z * z + 0.8) * h
    inflation = pd.Series(y)
    found = inflation_uncertainty(fit_garch(inflation, arma=(1, 0), dist="t"), inflation)
    return {
        "Friedman-Ball": found.inflation_leads.test.rejects,
        "Cukierman-Meltzer": found.uncertainty_leads.test.rejects,
    }


def main(replications: int = 400) -> None:
    rng = np.random.default_rng(1)

    def show(designs: dict[str, Callable[[], Found]]) -> None:
        rates = {
            name: pd.DataFrame([run() for _ in range(replications)]).mean() for name, run in designs.items()
        }
        table = (100 * pd.DataFrame(rates)).round(1).to_string()
        print(f"Rejections at 5%, percent of {replications}\n{table}\n", flush=True)

    show({
        "neither": lambda: inflation_tests(rng),
        "inflation leads": lambda: inflation_tests(rng, friedman=0.7),
        "uncertainty leads": lambda: inflation_tests(rng, in_mean=0.5),
    })  # fmt: skip
    show(
        {
            "ten series, 500": lambda: {
                "constant correlation": constant_correlation(errors(rng, 500, 0.4, 10)).rejects
            }
        }
    )
    show({name: lambda make=make: pair_tests(make(rng)) for name, make in DESIGNS.items()})  # type: ignore[misc]


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
