"""Spillovers between the volatilities of the series."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from reportgen.analysis.joint.correlations import Margin
from reportgen.analysis.joint.links import Links
from reportgen.analysis.joint.panel import Panel
from reportgen.analysis.stability.setting import identified
from reportgen.models.garch import GarchFit, fit_garch
from reportgen.stats.joint.spillover import Spillovers
from reportgen.stats.omitted import lags_of
from reportgen.study.data import Variable
from reportgen.study.options.joint import JointOptions

_LAGS = {"monthly": 3, "quarterly": 2, "annual": 1}


def variance_lags(panel: Panel) -> int:
    """Fixed before the data are seen: a week of daily data, or a quarter of monthly data."""
    return _LAGS.get(panel.frequency, 5)


def net_of_leads(panel: Panel, margins: Sequence[Margin], leads: Links) -> list[GarchFit]:
    """Each series' model, with the lags of the series that precede it added to its mean.

    Left in the residuals, such a lead would pass for a spillover of volatility.
    """
    values, fits = panel.sample.to_numpy(), []
    for target, margin in enumerate(margins):
        fit, links = margin.fit, [link for link in leads.found if link.positions[1] == target]
        if links:
            x = lags_of(values[:, [link.positions[0] for link in links]], links[0].test.lags or 1)
            with suppress(ValueError):  # too few observations for so many regressors
                wider = fit_garch(fit.data, mean_x=x, **asdict(fit.spec))
                fit = wider if wider.converged else fit
        fits.append(fit)
    return fits


def log_variances(margins: Sequence[Margin]) -> pd.DataFrame | None:
    """Of the series whose variance responds to shocks, if there are at least two.

    One that only drifts from its start-up value has no forecast error to share out.
    """
    moved = [margin for margin in margins if margin.changing and identified(margin.fit)]
    columns = {margin.variable.name: np.log(margin.fit.variance) for margin in moved}
    return pd.DataFrame(columns).dropna() if len(columns) > 1 else None


def window_for(volatility: pd.DataFrame, lags: int, options: JointOptions) -> int | None:
    """The length of the rolling window, or None if the sample cannot hold one and a half of them."""
    least = max(60, 5 * lags * volatility.shape[1])
    window = max(options.window or min(250, len(volatility) // 4), least)
    return window if 1.5 * window <= len(volatility) else None


@dataclass(frozen=True, eq=False)
class Connectedness:
    variables: Sequence[Variable]
    """Every series of the panel. The table has only those whose variance responds to shocks."""
    whole: Spillovers
    lags: int
    horizon: int
    window: int | None
    rolling: pd.Series | None

    @property
    def absent(self) -> list[Variable]:
        return [variable for variable in self.variables if variable.name not in self.whole.table.index]

    @property
    def transmitter(self) -> Variable:
        """The series that gives most, net of what it receives."""
        return next(variable for variable in self.variables if variable.name == self.whole.net.idxmax())

    def to_dict(self) -> dict[str, Any]:
        found = {key: getattr(self.whole, key) for key in ("index", "table", "given", "received", "net")}
        return found | {"lags": self.lags, "horizon": self.horizon, "window": self.window}


def spillover_record(links: Links, connectedness: Connectedness | None) -> dict[str, Any]:
    return {"causality": links.to_list(), **(connectedness.to_dict() if connectedness else {"index": None})}
