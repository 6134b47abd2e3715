"""The forecasting chapter's side of `Chapter.contender` and `Chapter.enter`: entries back to models."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from reportgen.analysis.forecast.entries import SUPPLIED, Entry
from reportgen.analysis.forecast.field import Contender, Field, Stale, Supplied, assemble
from reportgen.analysis.forecast.names import CONSTANT_VARIANCE
from reportgen.analysis.garch import handover as garch
from reportgen.analysis.midas import stored as midas
from reportgen.chapter.context import Chapter
from reportgen.errors import ReportgenError
from reportgen.models.arima import ArimaFit
from reportgen.models.garch import GarchFit
from reportgen.study.regressors import common_sample
from reportgen.study.transform import Transform

_SHORT = {"Realised variance": "RV", "Rolling realised variance": "rolling RV"}


def gather(chapter: Chapter, *, clustering: bool = True) -> Field:
    """Every model that this chapter or an earlier one entered."""
    entries = list(_entries(chapter))
    if not {"constant", "arima"} <= {entry.role for entry in entries}:
        raise ReportgenError("no earlier chapter entered a mean equation and a model of the level")
    models = [_RESTORERS[entry.model](chapter, entry) for entry in entries]
    chosen = next((model.fit.spec for model in models if model.role == "chosen"), None)
    models = [_with_mean_in_name(model, chosen) for model in models]
    return assemble(models, chapter.drivers, clustering=clustering)


def _entries(chapter: Chapter) -> Iterator[Entry]:
    for key, results, entries in chapter.entered():
        if results and all(entry.role == "own" for entry in entries):
            yield from _recorded(key, results)
        yield from entries


def _recorded(key: str, results: Mapping[str, Any]) -> Iterator[Entry]:
    """The models of a notebook adapted from the first release, which records them but enters none."""
    if key == "arima":
        yield Entry("constant", "ArimaFit", results["mean_fit"])
        yield Entry("arima", "ArimaFit", results["level_fit"])
    if key == "garch":
        yield Entry("chosen", "GarchFit", results["chosen"])
        yield Entry("benchmark", "GarchFit", results["benchmark"])
        yield from (Entry("family", "GarchFit", s) for s in results["family_best"].values() if s["converged"])
        yield from (Entry("extra", "GarchFit", stored) for stored in results["extra"])
        if results["with_drivers"]:
            yield Entry("drivers", "GarchFit", results["with_drivers"])
    if key == "midas":
        yield from (Entry("midas", "MidasFit", stored) for stored in results["models"])


def _arima(chapter: Chapter, entry: Entry) -> Contender:
    if entry.role == "shifted":
        y, inputs = garch.whole_inputs(entry.stored, chapter.modelled, chapter.regressors)
        known = entry.stored["length"]
        fit = ArimaFit.from_dict(entry.stored, y.iloc[:known], mean_x=inputs["mean_x"].iloc[:known])
        return _with_regressors(Contender(entry.stored["label"], entry.role, fit, y), inputs, chapter)
    if entry.role != "constant":
        scaled = Transform.named(chapter.modelled.transform).scale(chapter.series.whole)
        level = ArimaFit.from_dict(entry.stored, scaled.iloc[: chapter.series.split])
        return Contender(level.label, entry.role, level, scaled)
    regressors = chapter.regressors("mean")
    y, x = common_sample(chapter.modelled, regressors)
    fit, whole = ArimaFit.from_dict(entry.stored, y, mean_x=x), chapter.modelled.whole.loc[y.index[0] :]
    inputs = {} if regressors is None else {"mean_x": regressors.loc[y.index[0] :]}
    return _with_regressors(Contender(CONSTANT_VARIANCE, entry.role, fit, whole), inputs, chapter)


def _garch(chapter: Chapter, entry: Entry) -> Contender:
    y, inputs = garch.whole_inputs(entry.stored, chapter.modelled, chapter.regressors)
    fit = garch.restore(entry.stored, chapter.modelled, chapter.regressors)
    name = entry.name or entry.stored["label"] + (" with drivers" if entry.role == "drivers" else "")
    return _with_regressors(Contender(name, entry.role, fit, y), inputs, chapter)


def _midas(chapter: Chapter, entry: Entry) -> Contender:
    series, drivers = chapter.modelled, chapter.modelled_drivers
    fit = midas.restore(series, drivers, entry.stored)
    names = [_SHORT.get(driver.name, driver.name) for driver in fit.drivers]
    return Contender(
        f"MIDAS ({names[0] if len(names) == 1 else 'joint'})",
        entry.role,
        fit,
        series.whole,
        drivers=midas.whole_drivers(drivers, entry.stored),
        stale=tuple(
            Stale(each.variable, each.count, each.since) for each in midas.stale(series, drivers, fit)
        ),
    )


def _supplied(chapter: Chapter, entry: Entry) -> Contender:
    return Contender(str(entry.name), entry.role, Supplied(**entry.stored), chapter.modelled.whole)


_RESTORERS: dict[str, Callable[[Chapter, Entry], Contender]] = {
    "ArimaFit": _arima,
    "GarchFit": _garch,
    "MidasFit": _midas,
    SUPPLIED: _supplied,
}


def _with_regressors(model: Contender, inputs: Mapping[str, pd.DataFrame], chapter: Chapter) -> Contender:
    """Where a driver has ended, its last value stands in."""
    held = len(chapter.modelled.holdout)
    lacking = {name: int(x[name].iloc[len(x) - held :].isna().sum()) for x in inputs.values() for name in x}
    stale = tuple(
        Stale(driver, lacking[driver.name]) for driver in chapter.drivers if lacking.get(driver.name)
    )
    return replace(model, regressors={key: x.ffill() for key, x in inputs.items()}, stale=stale)


def _with_mean_in_name(model: Contender, chosen: Any) -> Contender:
    """A model whose mean equation differs from that of the chosen one says so in its name."""
    if chosen is None or model.role == "own" or not isinstance(model.fit, GarchFit):
        return model
    spec = model.fit.spec
    if (spec.arma, spec.seasonal) == (chosen.arma, chosen.seasonal):
        return model
    return replace(model, name="ARMA({},{})-".format(*spec.arma) + model.name.replace("-normal", ""))
