"""The facts about the data that the abstract and the introduction give."""

from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

from reportgen.markup import escape
from reportgen.render.directives import Markdown, directive
from reportgen.study import StudyData, Variable
from reportgen.study.periods import date_text, span_text

_PANELS = {"series": "Modelled series", "driver": "Drivers", "realized": "Realised variance"}


@dataclass(frozen=True)
class Described:
    """One variable in plain text."""

    name: str
    phrase: str
    kind: str
    unit: str
    frequency: str
    dated: bool
    first: str
    last: str
    count: int
    span: str
    estimation_count: int
    estimation_span: str
    holdout_count: int
    holdout_span: str
    source: str
    file: str
    column: str
    delay: int
    period: str
    notices: tuple[str, ...]
    dropped: dict[str, str]
    """Where in the file the rows left out are, by the reason."""


def describe(data: StudyData) -> dict[str, Any]:
    series = [_described(variable, "series") for variable in data.series]
    drivers = [_described(variable, "driver") for variable in data.drivers]
    realized = [_realized(d.realized, d.series, data) for d in data.datasets if d.realized]
    read = [*data.series, *data.drivers, *(d.realized for d in data.datasets if d.realized)]
    everything = series + drivers + realized
    # A driver is cut to each series' sample in turn, and each cut may add notices of its own.
    notices = {variable.name: dict.fromkeys(variable.notices) for variable in everything}
    for dataset in data.datasets[1:]:
        for driver in dataset.drivers:
            notices.setdefault(_name(driver), {}).update(dict.fromkeys(driver.notices))
    return {
        "series": series,
        "drivers": drivers,
        "realized": realized,
        "notices": {name: list(said) for name, said in notices.items() if said},
        "repairs": {_name(each): each.repair_notices for each in read if each.repair_notices},
        "dropped": [variable for variable in everything if variable.dropped],
        "table": _table(everything, list(map(_name, read))),
    }


def _name(variable: Variable) -> str:
    return variable.name if variable.named else variable.phrase[:1].upper() + variable.phrase[1:]


def _realized(variable: Variable, series: Variable, data: StudyData) -> Described:
    """With several series it needs a name that tells them apart."""
    found = _described(variable, "realized")
    return replace(found, name=f"{found.name} of {series.phrase}") if len(data.series) > 1 else found


def _described(variable: Variable, kind: str) -> Described:
    index = variable.whole.index[variable.first if kind == "series" else 0 :]
    held, frequency = variable.holdout.index, variable.frequency
    return Described(
        name=_name(variable),
        phrase=variable.phrase,
        kind=kind,
        unit=variable.unit or "",
        frequency=frequency,
        dated=variable.dated,
        first=date_text(index[0], frequency),
        last=date_text(index[-1], frequency),
        count=len(index),
        span=span_text(index, frequency),
        estimation_count=len(variable.sample),
        estimation_span=variable.span if len(variable.sample) else "",
        holdout_count=len(held),
        holdout_span=span_text(held, frequency) if len(held) else "",
        source=variable.source or "",
        file=PurePath(variable.file).name,
        column=variable.column,
        delay=variable.delay,
        period=variable.period,
        notices=tuple(variable.notices),
        dropped=dict(variable.dropped),
    )


def _table(variables: list[Described], own_names: list[str]) -> Markdown:
    """Its CSV file has `own_names`, as the study file gives them, since `verify` compares it."""
    header = ["Series", "Frequency", "Span", "Observations", "Source"]
    panels = len({variable.kind for variable in variables}) > 1
    rows, values, previous = [], [], ""
    for v, own in zip(variables, own_names, strict=True):
        unit = f" ({v.unit})" if v.unit else ""
        name = v.name + unit
        span = " to ".join(escape(date).replace(" ", "\u00a0") for date in (v.first, v.last))
        source = v.source or f"The file {v.file}"
        cells = [
            escape(name[:1].upper() + name[1:]),
            v.frequency.capitalize(),
            span,
            f"{v.count:,}",
            escape(source),
        ]
        rows.append({"cells": cells, "section": _PANELS[v.kind] if panels and v.kind != previous else None})
        values.append([own + unit, v.frequency, v.span, v.count, source])
        previous = v.kind
    return directive(
        "table",
        name="introduction-data",
        caption="The data and their sources",
        columns=[
            {"label": label, "align": "decimal" if label == "Observations" else "left"} for label in header
        ],
        rows=rows,
        csv={"header": header, "rows": values},
    )
