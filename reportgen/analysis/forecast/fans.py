"""Forecasts from one origin for every step up to a horizon, with intervals."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy.special import ndtri

from reportgen.analysis.forecast.design import LONGEST_PATH, Design
from reportgen.analysis.forecast.field import Contender
from reportgen.stats.evaluation.backtest import Backtest, refitted
from reportgen.study.data import Variable

INNER_LEVEL = 0.5
# The 2.5% quantile of so many normal draws has a standard error of 1%, or 3%, of its value.
MOST_PATHS, FEWEST_PATHS = 20_000, 2_000
_MOST_DRAWS = 750_000


@dataclass(frozen=True, eq=False)
class Fan:
    model: str
    origin: Any
    frame: pd.DataFrame
    """By steps ahead: the `mean` and shock `variance` of the modelled series, and the `level` with its bounds
    `lower`, `upper`, `inner_lower` and `inner_upper`."""
    tails: dict[float, tuple[float, float]]
    """By probability, the next value at risk and expected shortfall."""
    refitted: bool = False
    upper_tails: dict[float, tuple[float, float]] = field(default_factory=dict)
    geometric: bool = False
    """Whether the variance beyond one step is a geometric mean."""
    explosive: bool = False
    """Whether the model's persistence is above one, and the variance more than doubles over the horizon."""

    @property
    def last(self) -> dict[str, float]:
        """The furthest step."""
        return dict(self.frame.iloc[-1])

    @property
    def spread(self) -> list[float]:
        """The standard deviation of the shock at each step."""
        return list(np.sqrt(self.frame["variance"]))

    @property
    def course(self) -> Literal["steady", "rise", "fall"]:
        change = self.spread[-1] / self.spread[0] - 1
        return "steady" if abs(change) < 0.02 else "rise" if change > 0 else "fall"

    def below_zero(self, series: Variable) -> Literal["forecast", "interval"] | None:
        """What falls below zero at some step, for a series that had never been there by the origin."""
        if (series.whole.loc[: self.origin] < 0).any():
            return None
        negative = (self.frame[["level", "lower"]] < 0).any()
        return "forecast" if negative["level"] else "interval" if negative["lower"] else None

    def to_dict(self) -> dict[str, Any]:
        columns = {key: self.frame[key].to_numpy() for key in ("mean", "variance", "level", "lower", "upper")}
        risk = {
            key: {p: {"value_at_risk": v, "expected_shortfall": s} for p, (v, s) in tails.items()}
            for key, tails in (("risk", self.tails), ("upper_risk", self.upper_tails))
        }
        return {"origin": self.origin, "refitted": self.refitted, **columns, **risk}


def over_the_holdout(model: Contender, design: Design) -> Fan:
    """From the end of the estimation sample, with no later data."""
    return _fan(model, model.fit, design, unseen=design.held, horizon=min(design.held, LONGEST_PATH))


def beyond_the_data(model: Contender, design: Design, *, precise: bool = True) -> Fan:
    """From the last observation, after estimating the model again if there are held-out data to add.

    Unless `precise`, the bounds beyond one step rest on few paths.
    """
    if model.supplied:
        return _supplied_fan(model, design)
    new = refitted(model.fit, model.y, **model.inputs) if design.held else None
    fan = _fan(model, new or model.fit, design, unseen=0, horizon=design.ahead, precise=precise)
    return replace(fan, refitted=new is not None)


def _supplied_fan(model: Contender, design: Design) -> Fan:
    """A forecaster gives no paths, so it has bounds for one step only."""
    mean, variance = np.array(model.fit.mean[-1:]), np.array(model.fit.variance[-1:])
    origin = len(design.series.whole) - 1
    step, past = (
        Backtest(np.array([origin]), mean, variance, ((model.fit, 1),)),
        design.past_levels(origin, 1),
    )
    frame = pd.DataFrame(
        {"mean": mean[0], "variance": variance[0], "level": design.transform.undo(past, mean)[0]},
        index=pd.RangeIndex(1, design.ahead + 1),
    )
    for key, p in _chances(design).items():
        frame.loc[1, key] = design.transform.undo(past, step.quantile(p)[:, None])[0, 0]
    return Fan(model.name, design.series.whole.index[-1], frame, **_tails(step, design.tails))


def _chances(design: Design) -> dict[str, float]:
    outer = (1 - design.options.level) / 2
    inner = (1 - INNER_LEVEL) / 2
    return {"lower": outer, "upper": 1 - outer, "inner_lower": inner, "inner_upper": 1 - inner}


def _tails(step: Backtest, probabilities: list[float]) -> dict[str, Any]:
    return {
        key: {p: tuple(float(each[0]) for each in step.risk(p, upper=upper)) for p in probabilities}
        for key, upper in (("tails", False), ("upper_tails", True))
    }


@np.errstate(over="ignore", invalid="ignore")  # an explosive path still has its rank
def _fan(
    model: Contender, fit: Any, design: Design, *, unseen: int, horizon: int, precise: bool = True
) -> Fan:
    """The forecasts from `unseen` observations before the end of the data."""
    y, origin = model.y.iloc[: len(model.y) - unseen], len(design.series.whole) - 1 - unseen
    count = int(np.clip(_MOST_DRAWS // horizon * precise, FEWEST_PATHS, MOST_PATHS))
    transform, past = design.transform, design.past_levels(origin, 1)
    # Of a regressor's rows after the origin, only the first was known at the time.
    model = replace(model, regressors={key: x.iloc[: len(y) + 1] for key, x in model.regressors.items()})
    if len(fit.data) < len(y):  # paths start where the fit's own data end
        fit = fit.apply(y, **model.inputs)
    found = fit.forecasts(y, horizon, seed=design.seed, **model.inputs)
    step = Backtest(found.origins, found.mean, found.variance, ((fit, 1),))
    chances, variance = _chances(design), found.variance[0]
    if model.of_level:
        level = transform.unscale(found.mean[0])
        mean = transform.apply(pd.Series(np.r_[past[0], level])).to_numpy()[-horizon:]
        if transform.simple:  # the shocks are in the unit of the level, and the modelled series in percent
            variance = variance * (100 / np.r_[past[0, -1], level[:-1]]) ** 2
        spread = np.sqrt(found.error_variance[0])
        bounds = [transform.unscale(found.mean[0] + ndtri(p) * spread) for p in chances.values()]
    else:
        mean = found.mean[0]
        level = transform.undo(past, found.mean)[0]
        paths = transform.undo(past, fit.paths(horizon, count, seed=design.seed, **model.regressors))
        ordered = np.sort(np.ascontiguousarray(paths.T), axis=1)
        bounds = [ordered[:, round(p * (count - 1))] for p in chances.values()]
        for bound, p in zip(bounds, chances.values(), strict=True):
            bound[0] = transform.undo(past, step.quantile(p)[:, None])[0, 0]
    frame = pd.DataFrame(
        {
            "mean": mean,
            "variance": variance,
            "level": level,
            **dict(zip(chances, bounds, strict=True)),
        },
        index=pd.RangeIndex(1, horizon + 1),
    )
    tails = _tails(step, design.tails if model.of_variance else [])
    explosive = bool(
        model.of_variance and getattr(fit, "persistence", 0) > 1 + 1e-5 and not variance[-1] < 2 * variance[0]
    )
    geometric = horizon > 1 and replace(model, fit=fit).unbounded
    return Fan(
        model.name,
        design.series.whole.index[origin],
        frame,
        **tails,
        geometric=geometric,
        explosive=explosive,
    )
