import math

import numpy as np
import pytest

from reportgen.chapter.estimates import estimates_table, identified, side_by_side_table
from reportgen.models import evaluate_garch


@pytest.mark.parametrize(
    ("value", "error", "bound", "text"),
    [
        (0.912345, 0.01234, False, "0.9123"),
        (0.00012345, 0.01234, False, "0.00012"),
        (17.3456, 5200.0, False, "17"),
        (173.456, math.nan, False, "200"),
        (0.9999, math.nan, True, "0.9999"),
    ],
)
def test_only_identified_digits_are_printed(value, error, bound, text):
    printed = identified(value, error, None, bound=bound)
    assert (printed.value, printed.text) == (value, text)


def test_the_note_explains_estimates_without_errors():
    y = np.random.default_rng(1).normal(size=400)
    bound = evaluate_garch(y, {"mu": 0, "omega": 0.9, "alpha1": 0}, family="arch")
    flat = evaluate_garch(
        y, {"mu": 0, "omega": 0.5 * np.mean(y**2), "alpha1": 0, "beta1": 0.5}, presample="sample"
    )
    assert "on its bound" in estimates_table(bound, caption="").note
    assert "do not determine" not in estimates_table(bound, caption="").note
    assert "do not determine" in side_by_side_table({"A": bound, "B": flat}, caption="").note
