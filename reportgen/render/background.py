"""What the introduction can say of a series before any model is fitted."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reportgen.study import StudyData, Variable
from reportgen.study.kinds import PROPORTIONAL
from reportgen.study.periods import date_text, span_text

_MOST_STRETCHES, _SHORTEST_STRETCH = 10, 24


@dataclass(frozen=True)
class Point:
    value: float
    when: str
    suspect: bool = False
    """Whether it may be a fault in the data."""


@dataclass(frozen=True)
class Background:
    """Over the whole sample, except the stretches, which divide the estimation sample."""

    variable: Variable
    on: str
    """The preposition that its dates take: "on" a day, "in" a month, "at" an observation."""
    first: Point
    last: Point
    lowest: Point
    highest: Point
    moves: str
    """How its movements are measured: in "percent", as a "difference", or by its own "values"."""
    rise: Point
    fall: Point
    stretches: int
    calmest: Point | None
    """The least standard deviation of the movements in any of the `stretches`, if there are several."""
    wildest: Point | None


def preposition(variable: Variable) -> str:
    return {"undated": "at", "intraday": "on", "daily": "on", "weekly": "on"}.get(variable.frequency, "in")


def backgrounds(data: StudyData) -> list[Background]:
    return [_background(variable) for variable in data.series]


def _background(variable: Variable) -> Background:
    level = variable.whole.iloc[variable.first :]
    if variable.kind == "return" or variable.transform == "none":
        moves, changes = "values", level
    elif variable.kind in PROPORTIONAL and level.min() > 0:
        moves, changes = "percent", 100 * level.pct_change().iloc[1:]
    else:
        moves, changes = "difference", level.diff().iloc[1:]

    def point(values: pd.Series, position: int) -> Point:
        when = values.index[position]
        suspect = (
            when in variable.whole.index[[n for n in variable.suspect_positions if n < len(variable.whole)]]
        )
        return Point(float(values.iloc[position]), date_text(when, variable.frequency), suspect)

    sample = changes.iloc[: len(changes) - len(variable.holdout)]
    count = min(len(sample) // _SHORTEST_STRETCH, _MOST_STRETCHES)
    stretches = (
        [sample.iloc[rows] for rows in np.array_split(np.arange(len(sample)), count)] if count > 1 else []
    )
    spreads = [Point(float(each.std()), span_text(each.index, variable.frequency)) for each in stretches]
    spreads.sort(key=lambda spread: spread.value)
    first, last, lowest, highest = (point(level, n) for n in (0, -1, level.argmin(), level.argmax()))
    return Background(
        variable,
        preposition(variable),
        first,
        last,
        lowest,
        highest,
        moves=moves,
        rise=point(changes, changes.argmax()),
        fall=point(changes, changes.argmin()),
        stretches=len(spreads),
        calmest=spreads[0] if spreads else None,
        wildest=spreads[-1] if spreads else None,
    )
