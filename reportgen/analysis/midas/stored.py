"""Gives later chapters the GARCH-MIDAS fits that this one recorded, and their drivers.

`series` and `drivers` are always the modelled series and the modelled drivers of the study.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from reportgen.analysis.midas.plan import as_driver, past_of
from reportgen.models.midas import Driver, MidasFit, RealisedVariance
from reportgen.models.midas.drivers import AnyDriver, Returns
from reportgen.study.data import Variable


@dataclass(frozen=True, eq=False)
class Stale:
    """A driver that has no current value for `count` held-out observations, the first dated `since`."""

    variable: Variable
    count: int
    since: Any


def restore(series: Variable, drivers: Sequence[Variable], stored: Mapping[str, Any]) -> MidasFit:
    """One of the recorded `models`, on the estimation sample and the drivers known at its end."""
    given: list[AnyDriver] = [*_drivers(drivers, stored, whole=False), RealisedVariance(past=past_of(series))]
    return MidasFit.from_dict(stored, series.sample, drivers=given)


def whole_drivers(drivers: Sequence[Variable], stored: Mapping[str, Any]) -> list[Driver]:
    """That model's drivers with their held-out values, for the `drivers` of `forecasts` and `refit`."""
    return _drivers(drivers, stored, whole=True)


def stale(series: Variable, drivers: Sequence[Variable], fit: MidasFit) -> list[Stale]:
    """The drivers of the fit that cannot supply all their lags somewhere in the hold-out."""
    variables = {driver.name: driver for driver in drivers}
    returns, found = Returns(series.whole.to_numpy(), series.whole.index), []
    for driver in whole_drivers(drivers, fit.to_dict()):
        lacking = np.flatnonzero(driver.history(returns).depth[series.split :] < driver.lags)
        if len(lacking):
            found.append(Stale(variables[driver.name], len(lacking), series.holdout.index[lacking[0]]))
    return found


def _drivers(drivers: Sequence[Variable], stored: Mapping[str, Any], *, whole: bool) -> list[Driver]:
    variables, found = {driver.name: driver for driver in drivers}, []
    for entry in stored["spec"]["drivers"]:
        if entry["kind"] == "series":
            variable = variables[entry["name"]]
            values = variable.whole if whole else variable.history
            found.append(as_driver(variable, values, lags=entry["lags"], weights=entry["weights"]))
    return found
