import numpy as np
import pandas as pd
import pytest

from reportgen.analysis.forecast.contests import Contest
from reportgen.analysis.forecast.design import Design
from reportgen.study.data import Variable
from reportgen.study.options.forecast import ForecastOptions


@pytest.fixture(scope="session")
def design_of():
    def make(
        held=100,
        *,
        shift=50.0,
        freq="MS",
        frequency="monthly",
        transform="difference",
        kind="price",
        **options,
    ):
        dates = pd.date_range("1990-01-05", periods=300, freq=freq)
        values = pd.Series(shift + np.random.default_rng(1).normal(size=300), dates)
        series = Variable("Price", values, frequency, 0, 300 - held, kind=kind)
        return Design(series.transformed(transform), ForecastOptions(**options))

    return make


@pytest.fixture(scope="session")
def variance_contest():
    def make(n=400, **noise):
        """Each forecast is the true variance times log-normal noise of the given size. B is the benchmark."""
        rng = np.random.default_rng(1)
        truth = np.exp(rng.normal(0, 0.7, n))
        forecasts = pd.DataFrame(
            {name: truth * np.exp(rng.normal(0, size, n)) for name, size in noise.items()}
        )
        return Contest("Squared returns", 1, pd.Series(truth * rng.chisquare(8, n) / 8), forecasts, "B")

    return make
