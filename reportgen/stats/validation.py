"""The choice among variance models by their forecasts of the end of the estimation sample."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from reportgen.models.garch import GarchFit
from reportgen.stats.evaluation import qlike


def validation_losses(
    fits: Sequence[GarchFit], length: int, *, mean_x: pd.DataFrame | None = None
) -> pd.DataFrame:
    """RMSE, MAE and QLIKE of one-step variance forecasts of the last `length` observations, a row a fit.

    Each model is estimated again on the earlier observations; its row is NaN if that fails. All are judged
    against one target: the squared one-step errors of the first model's mean equation.
    """
    y = fits[0].data
    split = len(y) - length
    early_x = None if mean_x is None else mean_x.iloc[:split]
    early = [fit.refit(y.iloc[:split], mean_x=early_x) for fit in fits]
    ahead = {fit.label: fit.forecasts(y, 1, last=len(y) - 2, mean_x=mean_x) for fit in early if fit.converged}
    losses = pd.DataFrame(np.nan, index=[fit.label for fit in fits], columns=["RMSE", "MAE", "QLIKE"])
    for label, forecasts in ahead.items():
        target = (y.to_numpy()[split:] - next(iter(ahead.values())).mean[:, 0]) ** 2
        variance = forecasts.variance[:, 0]
        error = target - variance
        losses.loc[label] = np.sqrt(np.mean(error**2)), np.abs(error).mean(), qlike(target, variance).mean()
    return losses


def ranked_by_loss(fits: Sequence[GarchFit], losses: pd.DataFrame) -> list[GarchFit]:
    """The lowest QLIKE first. Ties, and fits without a loss, keep their order."""
    scored = losses["QLIKE"].dropna().round(8).sort_values(kind="stable").index
    order = {label: place for place, label in enumerate(scored)}
    return sorted(fits, key=lambda fit: order.get(fit.label, len(order)))
