"""How later chapters get this chapter's fits back."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd

from reportgen.models.garch import GarchFit
from reportgen.study.data import Variable

Regressors = Callable[[str], pd.DataFrame | None]
"""From a role, "mean" or "variance", to its regressors on the dates of the whole modelled series."""


_BREAK = "break:"


def break_dummies(dates: Iterable[Any], index: pd.Index) -> pd.DataFrame:
    """A step from each date on. Its name holds the date, from which `whole_inputs` makes it again."""
    steps = {f"{_BREAK}{when}".removesuffix(" 00:00:00"): index >= when for when in dates}
    return pd.DataFrame(steps, index=index, dtype=float)


def store(fit: GarchFit, modelled: Variable) -> dict[str, Any]:
    """The fit for results.json, with the place of its data in the modelled series."""
    data = fit.data
    first = modelled.sample.index.get_loc(data.index[0])
    dynamics = {key: getattr(fit, key) for key in ("persistence", "half_life")}
    return fit.to_dict() | dynamics | {"first": first, "length": len(data)}


def whole_inputs(
    stored: Mapping[str, Any], modelled: Variable, regressors: Regressors
) -> tuple[pd.Series, dict[str, pd.DataFrame]]:
    """The series from the fit's first date through the hold-out, and the fit's regressors on those dates."""
    inputs = {}
    for role in ("mean", "variance"):
        columns = [name.partition(":")[2] for name in stored["params"] if name.startswith(f"{role}:")]
        x = regressors(role) if columns else None
        if steps := [name for name in columns if name.startswith(_BREAK) and (x is None or name not in x)]:
            parse = pd.Timestamp if modelled.dated else int
            dates = [parse(name.removeprefix(_BREAK)) for name in steps]
            x = pd.concat([x, break_dummies(dates, modelled.whole.index)], axis=1)
        if x is not None:
            inputs[f"{role}_x"] = x[columns].iloc[stored["first"] :]
    return modelled.whole.iloc[stored["first"] :], inputs


def restore(stored: Mapping[str, Any], modelled: Variable, regressors: Regressors) -> GarchFit:
    """The fit that `store` described, on its own data."""
    y, inputs = whole_inputs(stored, modelled, regressors)
    length = stored["length"]
    return GarchFit.from_dict(stored, y.iloc[:length], **{key: x.iloc[:length] for key, x in inputs.items()})
