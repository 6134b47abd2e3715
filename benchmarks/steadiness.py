"""Whether a fit depends on rounding: each model is fitted to y (1 + k 1e-12), for k = 0 to 3.

python -m benchmarks.steadiness [midas] [garch] [arima]

The S&P 500, Brent and coffee series may not be distributed. Without them the bundled oil price is used.
"""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from reportgen import read_series
from reportgen.locations import EXAMPLES
from reportgen.models import Driver, fit_arima, fit_garch, fit_garch_midas
from reportgen.models.fit import Fit

OUTSIDE = Path(__file__).resolve().parents[2] / "shared" / "data" / "outside"
AGREEMENT = 1e-6
Case = tuple[str, pd.Series, Callable[[pd.Series], Fit]]


def _growth(level: pd.Series) -> pd.Series:
    return 100 * np.log(level[level > 0]).diff().dropna()


def returns_and_drivers() -> tuple[dict[str, pd.Series], dict[str, pd.Series]]:
    """Daily returns and monthly drivers."""
    if not OUTSIDE.is_dir():
        columns = ("core_cpi", "consumption", "unemployed")
        drivers = {name: _growth(read_series(EXAMPLES / "us_monthly.csv", name)) for name in columns}
        return {"WTI": _growth(read_series(EXAMPLES / "wti_daily.csv"))}, drivers
    table = pd.read_csv(OUTSIDE / "sp500_macro.csv", parse_dates=["date", "year_month"])
    returns = {"S&P 500": table.set_index("date")["return"]}
    returns |= {name: _growth(read_series(OUTSIDE / f"{name}_daily.csv")) for name in ("brent", "coffee")}
    return returns, {
        name: table.groupby("year_month")[name].first() for name in ("dindpro", "dhousing", "nai")
    }


def midas_cases() -> Iterator[Case]:
    returns, drivers = returns_and_drivers()
    for name, driver, lags, dist in product(returns, drivers, (12, 24, 36), ("normal", "t")):
        given = [Driver(drivers[driver], lags=lags)]
        fit = partial(fit_garch_midas, drivers=given, asymmetric=True, dist=dist)
        yield f"{name}, {lags} lags", returns[name], fit


def garch_cases() -> Iterator[Case]:
    returns = returns_and_drivers()[0]
    for name, family, order, dist in product(
        returns, ("garch", "gjr", "egarch"), (1, 2), ("normal", "t", "ged")
    ):
        yield name, returns[name], partial(fit_garch, family=family, p=order, q=order, dist=dist)


def arima_cases() -> Iterator[Case]:
    returns, drivers = returns_and_drivers()
    for (name, y), p, q in product((returns | drivers).items(), (1, 2, 3), (1, 2, 3)):
        yield name, y, partial(fit_arima, order=(p, 0, q))


CASES = {"midas": midas_cases, "garch": garch_cases, "arima": arima_cases}


def disagreement(y: pd.Series, fit: Callable[[pd.Series], Fit]) -> dict[str, object]:
    """The failures among four fits, and their range in log-likelihood and in standard errors."""
    fits = [fit(y * (1 + k * 1e-12)) for k in range(4)]
    errors = fits[0].std_errors.fillna(1.0)  # an estimate without one is judged in its own unit
    moves = np.ptp([each.values for each in fits], axis=0) / errors
    return {
        "model": fits[0].label,
        "failed": sum(not each.converged for each in fits),
        "loglik": np.ptp([each.loglik for each in fits]),
        "estimates": moves.max(),
    }


def main(kinds: list[str]) -> int:
    unsteady = 0
    for kind in kinds:
        table = pd.DataFrame([{"data": name} | disagreement(y, fit) for name, y, fit in CASES[kind]()])
        print(
            f"{kind}: {table.failed.sum()} of {4 * len(table)} fits failed; a set of four differs by at most "
            f"{table.loglik.max():.1e} in log-likelihood and {table.estimates.max():.1e} standard errors"
        )
        if len(bad := table[(table.failed > 0) | (table.loglik > AGREEMENT)]):
            print(bad.to_string(index=False))
        unsteady += len(bad)
    return int(unsteady > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or list(CASES)))
