"""Simple forecasts of a level. Row t of each is made at origin t, and column 0 is one step ahead."""

from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from reportgen.stats.evaluation.accuracy import paired

DAMPING = 0.95
_LEVEL_GAINS = (0.02, 0.05, *(np.arange(1, 11) / 10))
_SHARES = (0.01, 0.03, 0.1, 0.2, 0.4, 0.7)


def drift(values: ArrayLike, horizon: int) -> np.ndarray:
    """The last value, plus the mean change so far for each step.

    Args:
        values: The series.
        horizon: How many steps to forecast.

    Returns:
        An array with a row for each origin in `values`, and a column for each step ahead.
    """
    (y,) = paired(values, purpose="A random walk with drift")
    slope = (y - y[0]) / np.maximum(np.arange(len(y)), 1)
    return y[:, None] + slope[:, None] * np.arange(1, horizon + 1)


def seasonal_naive(values: ArrayLike, horizon: int, *, season: int) -> np.ndarray:
    """The latest value for the same season; NaN where there is none yet.

    Args:
        values, horizon: As for `drift`.
        season: The observations in a year.

    Returns:
        An array with a row for each origin in `values`, and a column for each step ahead.
    """
    (y,) = paired(values, purpose="The seasonal naive forecast", at_least=season)
    return np.r_[np.full(season - 1, np.nan), y][np.arange(len(y))[:, None] + np.arange(horizon) % season]


def exponential_smoothing(values: ArrayLike, horizon: int, *, known: int, season: int = 0) -> np.ndarray:
    """Additive Holt-Winters forecasts, by the form and gains that suit the first `known` values.

    The damped trend and the season are each kept if they lower AIC (Hyndman and others, 2002). The gains are
    the best of a grid, which is quick and gives the same answer on every machine. Only the rows from
    `known - 1` on are free of later data.

    Args:
        values, horizon: As for `drift`.
        known: The length of the estimation sample.
        season: The observations in a year, or 0 for no season.

    Returns:
        An array with a row for each origin in `values`, and a column for each step ahead.
    """
    (y,) = paired(values, purpose="Exponential smoothing", at_least=max(known, 8))
    season = season if known >= 3 * season else 0
    shares = product(_LEVEL_GAINS, (0, *_SHARES), (0, *_SHARES) if season else (0,))
    gains = np.array([(a, a * b, max(1 - a, 0.01) * g) for a, b, g in shares])
    errors = smoothed(y[:known], gains, season, 1)[:-1, :, 0] - y[1:known, None]
    parameters = 2 * (gains[:, 1] > 0) + season * (gains[:, 2] > 0)
    spread = np.maximum((errors**2).mean(axis=0), 1e-20 * np.mean(y[:known] ** 2) + 1e-300)
    aic = (known - 1) * np.log(spread / spread.min()) + 2 * parameters
    return smoothed(y, gains[[aic.round(6).argmin()]], season, horizon)[:, 0]


def smoothed(y: np.ndarray, gains: np.ndarray, season: int, horizon: int) -> np.ndarray:
    """By origin, row of `gains` (level, trend, season) and step. A gain of zero leaves its component out."""
    alpha, beta, gamma = gains.T
    m = max(season, 1)
    first = y[: max(3 * m, 8) // m * m]  # whole years, from which the states start
    slope = (first[-m:].mean() - first[:m].mean()) / (len(first) - m)
    pattern = (first - slope * np.arange(len(first))).reshape(-1, m).mean(axis=0)
    seasons = np.outer(gamma > 0, pattern - pattern.mean())
    level, trend = y[0] - seasons[:, 0], slope * (beta > 0)
    steps = np.arange(1, horizon + 1)
    reach, forecasts = np.cumsum(DAMPING**steps), np.empty((len(y), len(gains), horizon))
    for t, value in enumerate(y):
        if t:
            error = value - forecasts[t - 1, :, 0]
            level, trend = level + DAMPING * trend + alpha * error, DAMPING * trend + beta * error
            seasons[:, t % m] += gamma * error
        forecasts[t] = level[:, None] + trend[:, None] * reach + seasons[:, (t + steps) % m]
    return forecasts
