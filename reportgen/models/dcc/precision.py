"""Standard errors that allow for the first step (Engle and Sheppard, 2001; Newey and McFadden, 1994, s. 6).

An observation moves the second-step score directly, through the targets S and N, and through the estimates of
each margin. The sandwich is built from the sum of the three.
"""

from collections.abc import Sequence

import numpy as np

from reportgen.models.dcc.likelihood import Likelihood
from reportgen.models.garch import GarchFit
from reportgen.models.sensitivity import moved_fits

_STEP = 1e-6


def score_variance(
    model: Likelihood, x: np.ndarray, free: np.ndarray, margins: Sequence[GarchFit]
) -> np.ndarray:
    """The variance of the second-step score at `x`. Only the `free` coordinates have a meaning."""
    z, n = model.z, len(model.z)
    parts = (z - z.mean(axis=0), np.minimum(z, 0.0))
    # The derivatives of the score (last axis) by each residual, and its change through the targets.
    by_z, through_targets = np.zeros((*z.shape, len(x))), np.zeros((n, len(x)))
    for i in np.flatnonzero(free):
        step = _STEP * np.eye(len(x))[i]
        ahead, behind = model.slopes(x + step), model.slopes(x - step)
        by_z[..., i], by_targets = (
            (one - other) / (2 * _STEP) for one, other in zip(ahead, behind, strict=True)
        )
        for part, slope in zip(parts, by_targets / n, strict=True):
            by_z[..., i] += 2 * (pull := part @ slope) * (part != 0)
            through_targets[:, i] += (pull * part).sum(axis=1)
    terms = model.scores(x) + through_targets
    for column, margin in enumerate(margins):
        own = np.nan_to_num(margin.scores.to_numpy()[-n:])
        for direction, step, moved in moved_fits(margin):
            change = (moved.standardised.to_numpy()[-n:] - z[:, column]) / step
            terms += np.outer(own @ direction, change @ by_z[:, column])
    # The targets' terms are autocorrelated, so Bartlett weights sum over lags.
    terms -= terms.mean(axis=0)
    variance, width = terms.T @ terms, round(n ** (1 / 3))
    for lag in range(1, width):
        product = terms[lag:].T @ terms[:-lag]
        variance += (1 - lag / width) * (product + product.T)
    return variance
