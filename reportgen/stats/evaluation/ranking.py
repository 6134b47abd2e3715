"""When one forecast may be called the best of several."""

from collections.abc import Sequence

import pandas as pd

from reportgen.stats.evaluation.predictive import diebold_mariano
from reportgen.stats.result import SIGNIFICANCE


def outscored(losses: pd.DataFrame, *, horizon: int = 1) -> list[str]:
    """The columns that the one with the lowest mean loss beats in Diebold-Mariano tests.

    The p-values are multiplied by their number (Bonferroni), because the best was picked from the data.
    """
    best = losses.mean().idxmin()
    others = [name for name in losses if name != best]
    tests = {name: diebold_mariano(losses[best], losses[name], horizon=horizon) for name in others}
    return [str(name) for name, test in tests.items() if test.p_value * len(others) < SIGNIFICANCE]


def winner(names: Sequence[str], confidence_set: Sequence[str], beaten: Sequence[str]) -> str | None:
    """The one of `names` that is alone in the confidence set, if every other is also `beaten` in pairs."""
    left = [name for name in names if name not in beaten]
    return left[0] if len(left) == 1 and left == list(confidence_set) else None
