"""The model confidence set of Hansen, Lunde and Nason (2011), with their range statistic."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from reportgen.stats.evaluation.accuracy import paired

# Makes identical forecasts tie, where rounding would otherwise decide between them.
_SMALLEST_ERROR = 1e-7


def model_confidence_set(
    losses: pd.DataFrame | ArrayLike,
    *,
    block: int | None = None,
    draws: int = 2000,
    studentise: bool = True,
    seed: int = 1,
) -> pd.Series:
    """A p-value for each column of losses. The 95% set holds the models whose value is at least 0.05.

    The worst model is removed in turn, and each step is judged by a circular block bootstrap.

    With `studentise`, each resample is divided by its own standard errors (Götze and Künsch, 1996). Without
    it, as in the original procedure, ten equally good models over 50 dates lose a member one time in six.

    Args:
        losses: A row for each date and a column for each model. The columns of an array are numbered from 0.
        block: The length of a bootstrap block. Default: the cube root of the number of dates.
        draws: The number of resamples.
        studentise: False gives the procedure of most other programs.
        seed: For the resamples.

    Returns:
        A Series of p-values, by column.
    """
    if not isinstance(losses, pd.DataFrame):
        losses = pd.DataFrame(losses if isinstance(losses, Mapping) else np.asarray(losses, dtype=float))
    if losses.shape[1] < 2 or not losses.columns.is_unique:
        raise ValueError("A model confidence set needs two or more models, each with its own name.")
    values = np.column_stack(paired(*losses.to_numpy().T, purpose="A model confidence set", at_least=8))
    n, k = values.shape
    block = round(n ** (1 / 3)) if block is None else block
    if not 1 <= block <= n // 4 or draws < 1:
        raise ValueError(f"block must be from 1 to {n // 4} and draws positive, not {block} and {draws}.")
    # Measured from the best model and on its scale, so that one wild contender does not blur the others.
    best = values[:, [values.mean(axis=0).argmin()]]
    scale = np.abs(best).max() or np.median(np.abs(values).max(axis=0)) or 1.0
    values = values - best
    values /= np.maximum(scale, np.abs(values).max(axis=0) / 1e50)  # or its square would overflow
    means = values.mean(axis=0)
    resampled, covariances = _resample(values - means, block, draws, np.random.default_rng(seed))
    errors = _pair_errors(resampled.T @ resampled / draws)
    excess = ((means[:, None] - means) / errors).round(5)
    noise = resampled[:, :, None] - resampled[:, None, :]
    noise = (noise / (_pair_errors(covariances) if studentise else errors)).round(5)

    left, worst, order = list(range(k)), [], []
    while left:
        against_the_rest = excess[np.ix_(left, left)].max(axis=1)
        worst.append(against_the_rest.max())
        order.append(left.pop(int(against_the_rest.argmax())))
    # Going back from the last model left, each earlier one adds only its own pairs to a resample's range.
    steps, ranges = np.ones(k), np.zeros(draws)
    for i in reversed(range(k - 1)):
        ranges = np.maximum(ranges, np.abs(noise[:, order[i], order[i + 1 :]]).max(axis=1))
        steps[i] = np.mean(ranges >= worst[i])
    p_values = np.maximum.accumulate(steps)[np.argsort(order)]
    return pd.Series(p_values, index=losses.columns)


def _resample(
    centred: np.ndarray, block: int, draws: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Each resample's means, and their covariance as estimated from its own blocks."""
    n, k = centred.shape
    totals = np.vstack([np.zeros(k), centred, centred[:block]]).cumsum(axis=0)
    lengths = np.minimum(block, n - np.arange(0, n, block))
    whole, last = ((totals[size : size + n] - totals[:n]) / n for size in (block, lengths[-1]))
    means, covariances = np.empty((draws, k)), np.empty((draws, k, k))
    for done in range(0, draws, 100):  # in batches, to bound the memory
        part = slice(done, min(done + 100, draws))
        starts = rng.integers(n, size=(part.stop - done, len(lengths)))
        sums = whole.take(starts, axis=0)
        sums[:, -1] = last[starts[:, -1]]
        means[part] = np.ones(len(lengths)) @ sums
        sums -= means[part, None, :] * (lengths / n)[:, None]
        covariances[part] = sums.transpose(0, 2, 1) @ sums
    return means, covariances


def _pair_errors(covariance: np.ndarray) -> np.ndarray:
    """The standard error of each difference between two means."""
    own = np.diagonal(covariance, axis1=-2, axis2=-1)
    return np.sqrt(np.maximum(own[..., :, None] + own[..., None, :] - 2 * covariance, _SMALLEST_ERROR**2))
