"""A two-series DCC against arch's two margins, and the cost of ten series."""

import numpy as np
import pandas as pd
from arch import arch_model

from benchmarks.timing import Row, medians_in_turn
from reportgen.models.dcc import fit_dcc, simulate_dcc

DAYS = 7900


def with_garch(z: np.ndarray) -> pd.DataFrame:
    """Returns with these errors and a GARCH(1,1) variance of persistence 0.98."""
    y, h = np.empty_like(z), np.ones(z.shape[1])
    for t, row in enumerate(z):
        y[t] = np.sqrt(h) * row
        h = 0.02 + 0.08 * y[t] ** 2 + 0.9 * h
    return pd.DataFrame(y, index=pd.bdate_range("1990-01-01", periods=len(z))).add_prefix("y")


def measure() -> list[Row]:
    ten = with_garch(simulate_dcc({"a": 0.02, "b": 0.95, "nu": 8}, 0.5 + 0.5 * np.eye(10), DAYS))
    two = ten.iloc[:, :2]
    small, large, peer, small_errors, large_errors = medians_in_turn(
        lambda: fit_dcc(two),
        lambda: fit_dcc(ten),
        lambda: [arch_model(y).fit(disp="off") for _, y in two.items()],
        lambda: fit_dcc(two).std_errors,
        lambda: fit_dcc(ten).std_errors,
        repeats=5,
    )
    return [
        Row(
            f"A two-series DCC on {DAYS:,} days with its margins, against arch's two margins",
            small, peer, must=1, detail=f"with two-step standard errors {small_errors:.3g} s",
        ),
        Row(
            "A DCC of ten series, in multiples of the time for two", large / small, unit="times", must=30,
            detail=f"with standard errors {large_errors / small_errors:.3g} times",
        ),
    ]  # fmt: skip
