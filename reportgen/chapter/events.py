"""The study's events in a time plot."""

import textwrap
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from reportgen.chapter.figures import BLACK, ORANGE
from reportgen.study.data import Variable


def shade_events(
    axes: Axes, variable: Variable, *, within: pd.Index | None = None, named: bool = True
) -> None:
    """Shades each event among the dates plotted: `within`, or else all of the variable's."""
    index = variable.whole.index if within is None else within
    for event in variable.events:
        if (dates := event.observations(index, variable.frequency)).empty:
            continue
        first: Any = dates[0]
        # The edge keeps an event of one date visible.
        axes.axvspan(first, dates[-1], color=ORANGE, alpha=0.22, linewidth=0.8, zorder=0)
        if named:
            axes.text(
                first, 0.99, textwrap.fill(event.name, 24, max_lines=1, placeholder="…"), rotation=90,
                transform=axes.get_xaxis_transform(), ha="right", va="top", fontsize=7, color=BLACK,
                clip_on=True, bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5},
            )  # fmt: skip
