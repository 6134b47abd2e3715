import pandas as pd
import pytest

from reportgen.study.sample import estimation_length


@pytest.mark.parametrize(
    ("frequency", "n", "usual", "short"),
    [
        ("daily", 700, 70, 70),
        ("daily", 1200, 200, 120),
        ("daily", 5000, 1000, 252),
        ("daily", 20_000, 1500, 252),
        ("weekly", 1700, 312, 52),
        ("monthly", 180, 12, 12),
        ("monthly", 576, 72, 12),
        ("quarterly", 280, 24, 8),
    ],
)
def test_only_a_long_series_gives_up_a_fifth(frequency, n, usual, short):
    held = [n - estimation_length(pd.RangeIndex(n), holdout, frequency) for holdout in (None, "short")]
    assert held == [usual, short]
