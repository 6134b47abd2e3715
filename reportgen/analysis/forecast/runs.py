"""Each contender's forecasts from every origin of the hold-out, on the scales on which they are judged."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from reportgen.analysis.forecast.design import Design
from reportgen.analysis.forecast.field import Contender
from reportgen.stats.evaluation import Backtest, backtest


@dataclass(frozen=True, eq=False)
class Run:
    """Arrays have a row for each origin and, if two-dimensional, a column for each step ahead."""

    name: str
    role: str
    level: np.ndarray | None = None
    variance: np.ndarray | None = None
    lower: np.ndarray | None = None
    """With `upper`, the one-step interval for the level."""
    upper: np.ndarray | None = None
    tails: dict[float, tuple[np.ndarray, np.ndarray]] = field(default_factory=dict)
    """By probability, the one-step value at risk and expected shortfall of the modelled series."""
    refits: int = 0
    failed: int = 0
    upper_tails: dict[float, tuple[np.ndarray, np.ndarray]] = field(default_factory=dict)
    """As `tails`, for a rise."""
    mean: np.ndarray | None = None
    """The one-step forecast of the model's own series."""

    def tail(self, side: str) -> dict[float, tuple[np.ndarray, np.ndarray]]:
        return self.upper_tails if side == "upper" else self.tails

    @property
    def is_model(self) -> bool:
        return self.role not in ("baseline", "combination", "simulation")

    @property
    def competes_on_level(self) -> bool:
        """GARCH-MIDAS borrows the mean of the chosen model, and a constant variance that of ARIMA."""
        return self.level is not None and self.role not in ("midas", "constant")

    def to_dict(self) -> dict[str, np.ndarray]:
        """The one-step forecasts."""
        first = {k: v[:, 0] for k, v in (("level", self.level), ("variance", self.variance)) if v is not None}
        bounds = {k: v for k, v in (("lower", self.lower), ("upper", self.upper)) if v is not None}
        at_risk = {f"{side} {p}": v for side in ("lower", "upper") for p, (v, _) in self.tail(side).items()}
        return first | bounds or at_risk


@np.errstate(over="ignore", invalid="ignore")
def model_run(model: Contender, design: Design, *, scheme: str | None = None) -> Run:
    """Under a `scheme` other than the main one, only one-step forecasts are made."""
    horizon, scheme = (1, scheme) if scheme else (max(design.horizons), design.scheme)
    found = _backtest(model, design, horizon, scheme)
    if model.measure:  # a model of the shocks, whose mean is that of the mean equation
        found = replace(
            found, mean=(design.modelled.holdout - model.y.iloc[-design.held :]).to_numpy()[:, None]
        )
    past, tail = design.past_levels(design.series.split - 1, design.held), (1 - design.options.level) / 2

    def to_level(values: np.ndarray) -> np.ndarray:
        return design.transform.unscale(values) if model.of_level else design.transform.undo(past, values)

    lower, upper = (to_level(found.quantile(p)[:, None])[:, 0] for p in (tail, 1 - tail))
    probabilities = design.tails if model.of_variance else []
    return Run(
        model.name,
        model.role,
        level=to_level(found.mean) if model.has_mean else None,
        variance=found.variance if model.of_variance else None,
        lower=lower,
        upper=upper,
        tails={p: found.risk(p) for p in probabilities},
        upper_tails={p: found.risk(p, upper=True) for p in probabilities if "upper" in design.sides},
        mean=found.mean[:, 0],
        refits=len(found.stretches) - 1,
        failed=found.failed,
    )


def _backtest(model: Contender, design: Design, horizon: int, scheme: str) -> Backtest:
    if model.supplied:  # the forecaster has done its own estimation, so every scheme gives the same
        mean, variance = (np.array(rows[:-1])[:, :horizon] for rows in (model.fit.mean, model.fit.variance))
        return Backtest(
            np.arange(-design.held, 0) + len(model.y) - 1, mean, variance, ((model.fit, design.held),)
        )
    return backtest(
        model.fit, model.y, horizon, holdout=design.held, scheme=scheme, seed=design.seed,
        every=1 if scheme == "fixed" else design.every,
        window=design.options.window if scheme == "rolling" else None, **model.inputs,
    )  # fmt: skip


def common_shocks(mean: Contender, design: Design) -> pd.Series:
    """The one-step errors of the mean equation, with its parameters from the estimation sample."""
    forecast = backtest(mean.fit, mean.y, 1, holdout=design.held, **mean.inputs).mean[:, 0]
    return pd.concat([mean.fit.residuals, design.modelled.holdout - forecast])
