"""Positions that minimise variance, from covariance matrices that may be stacked by date."""

import numpy as np


def hedged(covariances: np.ndarray, asset: int, hedge: int) -> np.ndarray:
    """Weights of 1 in `asset` and minus the hedge ratio h[asset, hedge] / h[hedge, hedge] in `hedge`
    (Kroner and Sultan, 1993)."""
    weights = np.zeros(covariances.shape[:-1])
    weights[..., asset] = 1.0
    weights[..., hedge] = -covariances[..., asset, hedge] / covariances[..., hedge, hedge]
    return weights


def minimum_variance(covariances: np.ndarray) -> np.ndarray:
    """The weights H^-1 1 / (1' H^-1 1). They sum to 1, and may be negative."""
    raw = np.linalg.solve(covariances, np.ones(covariances.shape[-1]))
    return raw / raw.sum(axis=-1, keepdims=True)
