"""Out-of-sample forecasts from every origin, with fixed parameters or with re-estimation."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

SCHEMES = ("fixed", "expanding", "rolling")


@dataclass(frozen=True, eq=False)
class Backtest:
    """Row i of each array is made at position `origins[i]` of the series. Column 0 is one step ahead."""

    origins: np.ndarray
    mean: np.ndarray
    variance: np.ndarray
    """The expected variance of the shock."""
    stretches: tuple[tuple[Any, int], ...]
    """Each fit in turn, with the number of origins that it served."""
    failed: int = 0
    """Re-estimations that gave no usable fit. The parameters before them were kept."""

    def quantile(self, probability: float) -> np.ndarray:
        """The one-step quantile at each origin, from the distribution fitted at the time."""
        return self._scaled(lambda distribution: distribution.ppf(probability))

    def tail_mean(self, probability: float) -> np.ndarray:
        """The one-step expected value below that quantile."""
        return self._scaled(lambda distribution: -abs(distribution.expected_shortfall(probability)))

    def risk(self, probability: float, *, upper: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """The one-step value at risk and expected shortfall, of a fall or, if `upper`, of a rise."""
        if not upper:
            return -self.quantile(probability), -self.tail_mean(probability)
        rest = 1 - probability  # the two sides of a quantile average to the mean of the errors, zero
        return self.quantile(rest), self._scaled(
            lambda d: abs(d.expected_shortfall(rest)) * rest / probability
        )

    def _scaled(self, standardised: Callable[[Any], float]) -> np.ndarray:
        z = np.concatenate([np.full(n, standardised(fit.distribution)) for fit, n in self.stretches])
        return self.mean[:, 0] + np.sqrt(self.variance[:, 0]) * z


def backtest(
    fit: Any,
    y: pd.Series,
    horizon: int,
    *,
    holdout: int,
    scheme: str = "fixed",
    every: int = 1,
    window: int | None = None,
    seed: int = 1,
    **inputs: Any,
) -> Backtest:
    """Forecasts of the last `holdout` values of `y`, by a fit to all the values before them.

    Args:
        fit: An ARIMA, GARCH or GARCH-MIDAS fit to `y` without its last `holdout` values.
        y: The whole series.
        horizon: How many steps ahead to forecast from each origin.
        holdout: The number of values to forecast.
        scheme: "fixed" keeps the parameters. "expanding" estimates them again on all the data so far, and
            "rolling" on the last `window` values, each time starting from the last estimate.
        every: The observations between two estimations.
        window: The length of the rolling sample. Default: that of the fit's own.
        seed: For forecasts that need simulation.
        inputs: The model's `mean_x`, `variance_x` or `drivers`, over the whole of `y`.

    Returns:
        A `Backtest`, whose `mean` and `variance` have a row for each origin and a column for each step.
    """
    if scheme not in SCHEMES:
        raise ValueError(f"scheme must be one of {', '.join(SCHEMES)}, not {scheme!r}.")
    known = len(y) - holdout
    if holdout < 1 or known < 1 or every < 1:
        raise ValueError(f"holdout must be 1 to {len(y) - 1} and every positive, not {holdout}, {every}.")
    if (window is not None and scheme != "rolling") or (every != 1 and scheme == "fixed"):
        raise ValueError(f"{'window' if window else 'every'} has no use under the {scheme} scheme.")
    step = holdout if scheme == "fixed" else every
    start, failed, stretches, parts = 0, 0, [], []
    for end in range(known, len(y), step):
        wanted = max(end - (window or known), 0) if scheme == "rolling" else 0
        if end > known or wanted:
            if (new := refitted(fit, y.iloc[wanted:end], **inputs)) is None:
                failed += 1
            else:
                fit, start = new, wanted
        count = min(step, len(y) - end)
        seen, first = y.iloc[start : end + count], end - 1 - start
        parts.append(fit.forecasts(seen, horizon, first=first, last=first + count - 1, seed=seed, **inputs))
        stretches.append((fit, count))
    return Backtest(
        origins=np.arange(known - 1, len(y) - 1),
        mean=np.vstack([part.mean for part in parts]),
        variance=np.vstack([part.variance for part in parts]),
        stretches=tuple(stretches),
        failed=failed,
    )


def refitted(fit: Any, y: pd.Series, **inputs: Any) -> Any | None:
    """The model estimated again on `y`, or None if that gives no usable fit."""
    try:
        new = fit.refit(y, **inputs)
    except ValueError:  # a window may be constant, or too short for the model's lags
        return None
    return new if new.converged else None
