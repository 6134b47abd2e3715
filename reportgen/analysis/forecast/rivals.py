"""Forecasts that the models must beat: simple rules, their own combinations, and historical simulation."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from reportgen.analysis.forecast import names
from reportgen.analysis.forecast.design import Design
from reportgen.analysis.forecast.field import Contender
from reportgen.analysis.forecast.runs import Run
from reportgen.stats import evaluation
from reportgen.stats.evaluation.shortfall import normal_tail
from reportgen.study.periods import SEASON_LENGTH

FEWEST_COMBINED = 3
# Raw losses go stale as volatility moves. Standardised ones do not, so many more of them can be used.
WINDOW, FILTERED_WINDOW = 500, 2000


def baseline_runs(shocks: pd.Series, design: Design) -> list[Run]:
    """The forecasts that need no model. Those of the variance take the shocks as normal."""
    runs = [Run(name, "baseline", level=level) for name, level in _level_baselines(design).items()]
    centre = (design.modelled.holdout - shocks.iloc[-design.held :]).to_numpy()
    past, z = design.past_levels(design.series.split - 1, design.held), ndtri((1 + design.options.level) / 2)
    historical = evaluation.running_mean(shocks**2)
    # After a long run of unchanged prices the EWMA would vanish, and its QLIKE be infinite.
    smoothed = np.maximum(evaluation.ewma_variance(shocks, decay=design.options.decay), 1e-6 * historical)
    for name, history in ((names.HISTORICAL_VARIANCE, historical), (names.EWMA, smoothed)):
        variance = _flat(history, design)
        spread = np.sqrt(variance[:, 0])
        lower, upper = (design.transform.undo(past, (centre + k * spread)[:, None])[:, 0] for k in (-z, z))
        tails = {p: normal_tail(p, centre, spread) for p in design.tails}
        rises = {p: normal_tail(p, -centre, spread) for p in design.tails}
        runs.append(Run(name, "baseline", None, variance, lower, upper, tails, upper_tails=rises))
    return runs


def _flat(values: np.ndarray, design: Design) -> np.ndarray:
    return np.repeat(values[-design.held - 1 : -1, None], max(design.horizons), axis=1)


def _level_baselines(design: Design) -> dict[str, np.ndarray]:
    series, transform, wanted = design.series, design.transform, design.options.rivals
    level, horizon = series.whole.to_numpy(), max(design.horizons)
    found = {names.RANDOM_WALK: _flat(level, design)}
    if not transform.differences:
        found[names.HISTORICAL_MEAN] = _flat(evaluation.running_mean(level), design)
    scaled, season, paths = transform.scale(level), SEASON_LENGTH.get(series.frequency, 0), {}
    if "drift" in wanted and (transform.differences or season):
        paths[names.DRIFT] = evaluation.drift(scaled, horizon)
    if "seasonal_naive" in wanted and 0 < season <= series.split:
        paths[names.SEASONAL_NAIVE] = evaluation.seasonal_naive(scaled, horizon, season=season)
    if "smoothing" in wanted and season:
        paths[names.SMOOTHING] = evaluation.exponential_smoothing(
            scaled, horizon, known=series.split, season=season
        )
    return found | {name: transform.unscale(path[-design.held - 1 : -1]) for name, path in paths.items()}


@np.errstate(over="ignore", invalid="ignore")
def combination_runs(runs: Sequence[Run], design: Design) -> list[Run]:
    """The mean and the median of the models' forecasts. Equal weights need no estimation."""
    models = [run for run in runs if run.is_model and "combinations" in design.options.rivals]
    members: dict[str, list[Any]] = {
        "level": [run.level for run in models if run.competes_on_level],
        "variance": [run.variance for run in models if run.variance is not None and run.role != "constant"],
    }
    stacks: dict[str, Any] = {
        key: np.array(each) for key, each in members.items() if len(each) >= FEWEST_COMBINED
    }
    combinations: dict[str, Any] = {names.MEAN_OF_MODELS: np.mean, names.MEDIAN_OF_MODELS: np.median}
    return [
        Run(name, "combination", **{key: combine(stack, axis=0) for key, stack in stacks.items()})
        for name, combine in combinations.items()
        if stacks
    ]


def simulation_runs(model: Contender, run: Run, design: Design) -> list[Run]:
    """Values at risk from the recent values of the series, and from the standardised errors of `model`."""
    if "simulation" not in design.options.rivals:
        return []
    assert run.mean is not None and run.variance is not None
    whole, spread = design.modelled.whole.to_numpy(), np.sqrt(run.variance[:, 0])
    errors = np.r_[
        model.fit.residuals / np.sqrt(model.fit.variance), (whole[-design.held :] - run.mean) / spread
    ]
    found = [_simulated(names.SIMULATION, whole, WINDOW, 0.0, 1.0, design)]
    if model.role != "constant" and np.isfinite(errors).all():
        found.append(_simulated(names.FILTERED_SIMULATION, errors, FILTERED_WINDOW, run.mean, spread, design))
    return [each for each in found if each.tails or each.upper_tails]


def _simulated(
    name: str,
    values: np.ndarray,
    window: int,
    centre: np.ndarray | float,
    spread: np.ndarray | float,
    design: Design,
) -> Run:
    window = min(window, len(values) - design.held)
    known = values[-design.held - window : -1]

    def tails(side: str, sign: int) -> dict[float, tuple[np.ndarray, np.ndarray]]:
        probabilities = [p for p in design.tails if p * window >= 2 and side in design.sides]
        pairs = {p: evaluation.historical_simulation(sign * known, p, window=window) for p in probabilities}
        return {p: (sign * centre + spread * v, sign * centre + spread * e) for p, (v, e) in pairs.items()}

    return Run(name, "simulation", tails=tails("lower", -1), upper_tails=tails("upper", 1))
