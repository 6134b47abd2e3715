"""Asymmetric GARCH-MIDAS fits, with robust errors, against arch's plain GJR on the same returns."""

from itertools import product

import pandas as pd
from arch import arch_model

from benchmarks.steadiness import returns_and_drivers
from benchmarks.timing import Row, medians_in_turn
from reportgen.models.midas import Driver, MidasFit, fit_garch_midas


def _row(name: str, y: pd.Series, driver: Driver) -> Row:
    def ours() -> MidasFit:
        fit = fit_garch_midas(y, [driver], asymmetric=True)
        assert fit.std_errors["theta"] > 0
        return fit

    fit = ours()
    same = y[fit.variance.index]

    def peer() -> float:
        result = arch_model(same, p=1, o=1, q=1).fit(disp="off")
        assert result.std_err.notna().all()
        return result.loglikelihood

    our_time, peer_time = medians_in_turn(ours, peer, repeats=7)
    detail = (
        f"{name}, {driver.name}, K = {driver.lags}, {fit.nobs:,} returns; "
        f"log-likelihood {fit.loglik:.3f} with the driver, arch {peer():.3f} without"
    )
    work = "The slowest of nine GJR-MIDAS fits (three drivers, three lag lengths), against arch's GJR"
    return Row(work, our_time, peer_time, must=2, aim=5, detail=detail)


def measure() -> list[Row]:
    returns, drivers = returns_and_drivers()
    name, y = next(iter(returns.items()))
    rows = [_row(name, y, Driver(x, lags=lags)) for x, lags in product(drivers.values(), (12, 24, 36))]
    return [min(rows, key=lambda row: (row.peer or 0) / row.ours)]
