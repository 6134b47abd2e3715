"""How a chapter enters a model in the forecast contest: as a fit, or as a function that is run here.

Every chapter imports this module, so it imports no model.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from reportgen.analysis.forecast.design import Design
from reportgen.analysis.forecast.names import RESERVED
from reportgen.errors import InputError
from reportgen.study.data import Variable
from reportgen.study.periods import date_text

Role = Literal[
    "chosen", "benchmark", "family", "extra", "remedy", "drivers", "midas", "posterior", "realized", "own",
    "constant", "arima", "level", "shifted",
]  # fmt: skip
"""Why a model is in the contest, in the order of the tables. `constant` is the mean equation alone,
`arima` the model of the level, `level` any further ARIMA model of it, and `shifted` a mean equation
with dummies for breaks."""
ROLES: tuple[Role, ...] = get_args(Role)

Forecaster = Callable[[pd.Series, int], Mapping[str, Any]]
SUPPLIED = "Supplied"
LONGEST_NAME = 40


@dataclass(frozen=True)
class Entry:
    """A contender in the types that JSON has."""

    role: Role
    model: str
    """The class that `stored` is restored as."""
    stored: Mapping[str, Any]
    name: str | None = None
    """Default: from the fit's own label."""


def fit_entry(role: Role, fit: Any, modelled: Variable, name: str | None = None) -> Entry:
    """A fit of `reportgen.models`, with the place of its data in the modelled series."""
    if role not in ROLES:
        raise InputError(f"a contender's role is one of {', '.join(ROLES)}, not {role!r}.")
    first = int(modelled.sample.index.get_indexer(fit.data.index[:1])[0])
    return Entry(role, type(fit).__name__, fit.to_dict() | {"first": first, "length": len(fit.data)}, name)


def own_entry(name: str, model: Any, design: Design, role: Role = "own") -> Entry:
    """A student's model: a forecaster, or a fit by `fit_garch` to the estimation sample."""
    if not isinstance(name, str) or not 0 < len(name := " ".join(name.split())) <= LONGEST_NAME:
        raise InputError(f"a contender needs a name of 1 to {LONGEST_NAME} characters, not {name!r}.")
    if name in RESERVED:
        raise InputError(f'"{name}" is the name of a built-in contender. Choose another.')
    if callable(model):
        return Entry(role, SUPPLIED, _run(name, model, design), name)
    if type(model).__name__ != "GarchFit":
        raise InputError(
            f'the contender "{name}" must be a function forecaster(history, horizon) or a fit by fit_garch, '
            f"not {type(model).__name__}."
        )
    if not model.data.equals(design.modelled.sample.iloc[-len(model.data) :]):
        raise InputError(
            f'the contender "{name}" must be fitted to chapter.modelled.sample, or to its last part. '
            "Other data could include the hold-out."
        )
    if not model.converged:
        raise InputError(f'the contender "{name}" has no usable estimate: {model.status}.')
    return fit_entry(role, model, design.modelled, name)


def _run(name: str, forecaster: Forecaster, design: Design) -> dict[str, list[list[float]]]:
    """The forecasts from each origin of the hold-out in turn, and then from the last observation."""
    whole, rows = design.modelled.whole, []
    for known in range(design.modelled.split, len(whole) + 1):
        horizon = design.ahead if known == len(whole) else max(design.horizons)
        origin = date_text(whole.index[known - 1], design.series.frequency)
        who = f'the contender "{name}", forecasting from {origin},'
        try:
            answer = forecaster(whole.iloc[:known].copy(), horizon)
        except Exception as error:
            error.add_note(f"This was raised by {who[:-1]}.")
            raise
        rows.append(_checked(answer, horizon, who))
        if rows[-1].keys() != rows[0].keys():
            raise InputError(f'{who} must give "mean" at every origin or at none.')
    return {key: [row[key] for row in rows if key in row] for key in ("variance", "mean")}


def _checked(answer: Any, horizon: int, who: str) -> dict[str, list[float]]:
    if not isinstance(answer, Mapping) or "variance" not in answer or answer.keys() - {"variance", "mean"}:
        got = f"the keys {list(answer)}" if isinstance(answer, Mapping) else type(answer).__name__
        raise InputError(f'{who} must return a dict with "variance" and optionally "mean", but gave {got}.')
    checked = {}
    for key, given in answer.items():
        if key == "mean" and given is None:
            continue
        try:
            values = np.atleast_1d(np.squeeze(np.asarray(given, dtype=float)))
        except (TypeError, ValueError):
            raise InputError(f"{who} gave a {key} that is not a list of numbers.") from None
        if values.shape != (horizon,):
            size = f"length {len(values)}" if values.ndim == 1 else f"shape {values.shape}"
            raise InputError(f"{who} gave a {key} of {size}. It needs {horizon} values, one for each step.")
        if not np.isfinite(values).all():
            step = int(np.argmin(np.isfinite(values))) + 1
            raise InputError(f"{who} gave a {key} that is NaN or infinite at step {step}.")
        if key == "variance" and values.min() <= 0:
            raise InputError(
                f"{who} gave a {'negative' if values.min() else 'zero'} variance at step "
                f"{values.argmin() + 1}. A variance must be positive: forecast its logarithm, or set a floor."
            )
        checked[key] = values.tolist()
    return checked
