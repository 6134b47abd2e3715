"""The study's events in a time plot."""

import textwrap
from typing import Any

import numpy as np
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
            below = _more_room_below(axes, first)
            axes.text(
                first, 0.02 if below else 0.99, textwrap.fill(event.name, 24, max_lines=1, placeholder="…"),
                rotation=90, transform=axes.get_xaxis_transform(), ha="right",
                va="bottom" if below else "top", fontsize=7, color=BLACK, clip_on=True, zorder=1.5,
            )  # fmt: skip


def _more_room_below(axes: Axes, date: Any) -> bool:
    """Whether the lines drawn just before `date` keep to the upper half of the plot."""
    (left, right), _ = axes.get_xlim(), axes.get_ylim()  # asking for the limits also settles them
    end, heights = axes.convert_xunits(date), [np.empty(0)]
    for line in axes.lines:
        points = np.asarray(line.get_xydata())
        near = points[(points[:, 0] <= end) & (points[:, 0] > end - 0.02 * (right - left))]
        heights.append((axes.transData - axes.transAxes).transform(near)[:, 1])
    drawn = np.concatenate(heights)
    return bool(np.isfinite(drawn).any() and np.nanmin(drawn) > 0.5)
