"""Fits one ARIMA model or a grid of them, or evaluates one at given parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from reportgen.models.arima.eligibility import objection
from reportgen.models.arima.problem import Problem
from reportgen.models.arima.result import ArimaFit, ordered
from reportgen.models.arima.search import climb, leading_to, nested_in, search
from reportgen.models.arima.spec import ArimaSpec
from reportgen.models.inputs import check_choice, whole_number

Parameters: TypeAlias = Mapping[str, float] | pd.Series
CRITERIA = ("aic", "bic", "hq")


def fit_arima(
    y: Any,
    *,
    order: Sequence[int] = (0, 0, 0),
    seasonal: Sequence[int] | None = None,
    mean_x: Any = None,
    constant: bool = True,
    start: Parameters | None = None,
) -> ArimaFit:
    """Exact maximum likelihood for `order` = (p, d, q) and `seasonal` = (P, D, Q, s):

        (1 - L)^d (1 - L^s)^D y[t] = mu + x[t]'b + u[t],    phi(L) Phi(L^s) u[t] = theta(L) Theta(L^s) e[t].

    So `mu` is the mean of the differenced series, and `mean_x` enters that series as it is given. The search
    fits the smaller models first and starts from them, so it never ends below one of them.

    Args:
        y: The series, undifferenced and without missing values.
        order: (p, d, q).
        seasonal: (P, D, Q, s), where s is the length of the season.
        mean_x: Regressors, with a row for each value of `y`. Later rows of a table are kept for forecasts.
        constant: Whether the differenced series has a mean.
        start: Parameters by name, from which to search locally.

    Returns:
        An `ArimaFit`.
    """
    problem, spec = _posed(y, mean_x, ArimaSpec.of(order, seasonal, constant))
    if start is None:
        return ArimaFit.at_optimum(problem, spec, search(problem, leading_to(spec))[-1])
    return ArimaFit.at_optimum(
        problem, spec, climb(problem, spec, [problem.coordinates(ordered(start, spec), spec)])
    )


def evaluate_arima(
    y: Any,
    params: Parameters,
    *,
    order: Sequence[int] = (0, 0, 0),
    seasonal: Sequence[int] | None = None,
    mean_x: Any = None,
    constant: bool = True,
) -> ArimaFit:
    """The model of `fit_arima` at given parameters. If `sigma2` is not among them, the best one is used.

    Args:
        y, order, seasonal, mean_x, constant: As for `fit_arima`.
        params: The parameters by name.

    Returns:
        An `ArimaFit`.
    """
    return ArimaFit.at_parameters(*_posed(y, mean_x, ArimaSpec.of(order, seasonal, constant)), params)


@dataclass(frozen=True, eq=False)
class ArimaGrid:
    """Fits on one sample, from the smallest model to the largest. None is below a model nested in it."""

    fits: tuple[ArimaFit, ...]

    def table(self) -> pd.DataFrame:
        columns = ("nparams", "loglik", *CRITERIA, "usable", "status")
        rows = [[getattr(fit, column) for column in columns] for fit in self.fits]
        return pd.DataFrame(
            rows, columns=columns, index=pd.Index([fit.label for fit in self.fits], name="model")
        )

    def best(self, criterion: str = "bic") -> ArimaFit:
        """The fit with the lowest criterion, among those that `eligibility.objection` allows."""
        check_choice(criterion, CRITERIA, "criterion")
        eligible = (fit for fit in self.fits if objection(fit, self) is None)
        return min(eligible, key=lambda fit: getattr(fit, criterion))

    def _repr_html_(self) -> str:
        return self.table().to_html()


def arima_grid(
    y: Any,
    *,
    max_p: int = 3,
    max_q: int = 3,
    d: int = 0,
    seasonal: Sequence[int] | None = None,
    mean_x: Any = None,
    constant: bool = True,
    workers: int = 1,
) -> ArimaGrid:
    """Every model up to the given orders. In `seasonal` = (P, D, Q, s), P and Q are the highest tried.

    Args:
        y, mean_x, constant: As for `fit_arima`.
        max_p, max_q: The highest AR and MA orders.
        d: The number of differences.
        seasonal: (P, D, Q, s). Criteria cannot be compared between grids that differ in d or D.
        workers: Threads for a very long series. They do not alter the result.

    Returns:
        An `ArimaGrid`, with `fits`, `table()` and `best(criterion)`.
    """
    order = (whole_number(max_p, "max_p", 0, 24), d, whole_number(max_q, "max_q", 0, 24))
    problem, largest = _posed(y, mean_x, ArimaSpec.of(order, seasonal, constant))
    specs = nested_in(largest)
    optima = search(problem, specs, workers=whole_number(workers, "workers", 1))
    return ArimaGrid(tuple(ArimaFit.at_optimum(problem, *pair) for pair in zip(specs, optima, strict=True)))


def warm_up() -> None:
    """Compiles or loads every kernel."""
    fit_arima(np.sin(np.arange(16.0) ** 2), order=(1, 0, 1)).forecast(1)


def _posed(y: Any, mean_x: Any, spec: ArimaSpec) -> tuple[Problem, ArimaSpec]:
    problem = Problem.of(y, mean_x, spec)
    return problem, replace(spec, regressors=tuple(problem.regressors.columns))
