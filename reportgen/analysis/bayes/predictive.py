"""The posterior predictive variance as a contender in the forecast contest."""

from collections.abc import Callable, Mapping
from functools import cache

import numpy as np
import pandas as pd

from reportgen.analysis.bayes.findings import Findings
from reportgen.models.bayes import Posterior
from reportgen.models.garch import GarchFit


def can_enter(found: Findings, chosen: GarchFit, y: pd.Series) -> bool:
    """Whether the forecasts are cheap and do not explode, and a hold-out in `y` follows the sample."""
    posterior, sound = found.posterior, found.clustering and found.stationarity != "rejected"
    return sound and posterior.can_predict and posterior.y.index[-1] == chosen.data.index[-1] != y.index[-1]


def forecaster(
    posterior: Posterior, chosen: GarchFit, y: pd.Series, inputs: Mapping[str, pd.DataFrame]
) -> Callable[[pd.Series, int], dict[str, np.ndarray]]:
    """`y` and `inputs` run through the hold-out, whose shocks are the chosen model's one-step errors.

    The forecasts from all origins are computed together. Each uses nothing after its own origin.
    """
    held_out = y.iloc[len(chosen.data) :]
    shocks = held_out.to_numpy() - chosen.forecasts(y, 1, **inputs).mean[:-1, 0]
    rows = {date: row for row, date in enumerate(y.index[len(chosen.data) - 1 :])}
    table = cache(lambda horizon: posterior.predictive(horizon, shocks))
    return lambda history, horizon: {"variance": table(horizon)[rows[history.index[-1]]]}
