import numpy as np
import pandas as pd
import pytest

from reportgen.analysis.garch.design import Design
from reportgen.analysis.garch.selection import select
from reportgen.models.garch import garch_grid, simulate_garch
from reportgen.study import Variable
from reportgen.study.options.garch import GarchOptions

GARCH = {"mu": 0.0, "omega": 0.05, "alpha1": 0.1, "beta1": 0.85}


@pytest.fixture(scope="session")
def simulated():
    def simulate(n=2000, seed=1, family="garch", **params):
        return simulate_garch(GARCH | params, n, seed=seed, family=family)["y"].to_numpy()

    return simulate


@pytest.fixture(scope="session")
def selection_of():
    """Runs the chapter's selection on an array, with a small grid."""

    def run(values, *, arch_effects=True, frequency="daily", **options):
        dates = pd.date_range("1900", periods=len(values), freq={"daily": "B", "monthly": "MS"}[frequency])
        y = pd.Series(np.asarray(values), dates)
        options = GarchOptions(
            **{"families": ["garch", "gjr"], "max_p": 1, "max_q": 1, "dists": ["normal"], **options}
        )
        design = Design(
            Variable("gold price", y, frequency, 0, len(y)), y, None, (0, 0), (0, 0, 0), arch_effects, options
        )
        sizes = options.model_dump(include={"families", "max_p", "max_q", "dists"})
        sizes["least_delta"] = design.least_delta(options.families)
        return select(garch_grid(y, also=design.fixed, **sizes, **design.shared), design)

    return run
