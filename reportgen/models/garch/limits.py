"""The constraints that are not plain bounds, as values that must not be negative."""

from collections.abc import Callable

import numpy as np

from reportgen.models.families import LEAST_OMEGA
from reportgen.models.garch import dynamics
from reportgen.models.garch.layout import HIGHEST_MA
from reportgen.models.garch.model import Model
from reportgen.models.garch.recursion import LOG
from reportgen.models.optimiser import Limits

HIGHEST_PERSISTENCE = 1 - 1e-6
BINDING = 1e-8
Margins = Callable[[Model, np.ndarray], list[float]]


def _root_margins(coefficients: list[float], most: float) -> list[float]:
    """All positive if 1 + c1 L + c2 L^2 + ... has its roots outside the unit circle (the Schur-Cohn test)."""
    margins = []
    while coefficients:
        *rest, last = coefficients
        margins += [most - last, most + last]
        divisor = max(1 - last * last, 1e-9)
        coefficients = [(c - last * mirror) / divisor for c, mirror in zip(rest, reversed(rest), strict=True)]
    return margins


def stationarity(model: Model, x: np.ndarray) -> list[float]:
    if model.spec.constraints != "stationary" or model.family.stationary_by_bounds:
        return []
    if model.family.power == LOG:
        return _root_margins(
            (-x[model.own.stop - model.spec.q : model.own.stop]).tolist(), HIGHEST_PERSISTENCE
        )
    return [HIGHEST_PERSISTENCE - min(dynamics.persistence(model, x), 1e6)]


def _moving_average(model: Model, x: np.ndarray, stem: str, order: int) -> list[float]:
    if order < 2:
        return []  # one coefficient alone has a bound
    first = model.names.index(f"{stem}1")
    return _root_margins(x[first : first + order].tolist(), HIGHEST_MA)


def invertibility(model: Model, x: np.ndarray) -> list[float]:
    spec = model.spec
    return _moving_average(model, x, "ma", spec.arma[1]) + _moving_average(model, x, "sma", spec.seasonal[1])


def _variance(model: Model, x: np.ndarray) -> list[float]:
    return stationarity(model, x) + model.family.margins(x[model.own])


def _both(model: Model, x: np.ndarray) -> list[float]:
    return _variance(model, x) + invertibility(model, x)


def _with_slopes(margins: Margins, model: Model, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    slack = np.array(margins(model, x))
    moved = np.array([margins(model, point) for point in x + 1e-8 * np.eye(len(x))])
    return slack, np.ascontiguousarray((moved - slack).T * 1e8)


def _intercept_rows(model: Model) -> np.ndarray | None:
    """These rows times the coordinates give omega + c'x at the dates where it could be lowest.

    Held above zero, it keeps every variance positive whatever the signs of x and c. Without that, the
    likelihood has spikes at which one variance falls to zero.
    """
    if not model.limits_intercept:
        return None
    regressors = model.sample.variance_design[1:].T
    if regressors.shape[1] == 1:
        regressors = np.array([regressors.min(axis=0), regressors.max(axis=0)])
    else:  # dummies repeat a few rows many times
        regressors = regressors[np.r_[True, np.diff(regressors, axis=0).any(axis=1)]]
    rows = np.zeros((len(regressors), len(model.lower)))
    rows[:, model.own.start], rows[:, model.drivers] = 1.0, regressors
    return rows


def limits_of(model: Model, x: np.ndarray, *, invertible: bool = False) -> Limits | None:
    """For `maximise`. The MA roots seldom reach the unit circle, so they are held only on request."""
    margins, linear = _both if invertible else _variance, _intercept_rows(model)
    curved = bool(margins(model, x))

    def limits(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        parts = [_with_slopes(margins, model, x)] if curved else []
        parts += [] if linear is None else [(linear @ x - 10 * LEAST_OMEGA, linear)]
        slack, rows = zip(*parts, strict=True)
        return np.concatenate(slack), np.concatenate(rows)

    return limits if curved or linear is not None else None


def binds(margins: list[float]) -> bool:
    return any(abs(margin) < BINDING for margin in margins)


def binding_rows(model: Model, x: np.ndarray) -> np.ndarray | None:
    """The gradients of the constraints that standard errors must respect.

    The intercept's is not among them: it would tie a regressor's error to omega's, and make it look precise.
    """
    if not binds(_both(model, x)):
        return None
    slack, rows = _with_slopes(_both, model, x)
    return rows[np.abs(slack) < BINDING]


def remarks(model: Model, x: np.ndarray) -> str:
    """The constraints that bind, as clauses to follow the word "converged"."""
    rows = _intercept_rows(model)
    found = {
        "persistence on its bound": binds(stationarity(model, x)),
        "the weights of past shocks on a limit that keeps them positive": binds(
            model.family.margins(x[model.own])
        ),
        "a moving-average root on the unit circle": binds(invertibility(model, x)),
        "the variance's intercept held at zero on one date": rows is not None and (rows @ x).min() < BINDING,
    }
    return "".join(f", with {clause}" for clause, applies in found.items() if applies)
