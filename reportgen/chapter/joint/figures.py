"""The figures of the joint chapter. Each has a panel for at most `MOST_PANELS` pairs."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from reportgen.analysis.joint.correlations import Correlations
from reportgen.analysis.joint.hedges import Hedges
from reportgen.analysis.joint.means import Means
from reportgen.analysis.joint.volatility import Connectedness
from reportgen.chapter.events import shade_events
from reportgen.chapter.figures import BLUE, GREY, RED, SKY, new_figure, plot_series, time_label
from reportgen.passages import passages

text = passages("joint")
MOST_PANELS = 6


def _stacked(titles: Sequence[str], label: str, time: str) -> tuple[Figure, Any]:
    figure, grid = new_figure(len(titles), height=1.4 + 1.0 * len(titles), sharex=True, squeeze=False)
    for axes, title in zip(grid[:, 0], titles, strict=True):
        axes.set(title=textwrap.fill(title, 95), ylabel=label)
    grid[-1, 0].set_xlabel(time)
    return figure, grid[:, 0]


def _constant(axes: Axes, value: float) -> None:
    axes.axhline(value, color=RED, linestyle="--", linewidth=0.8)


def responses_figure(means: Means) -> Figure:
    horizon, every = means.options.horizon, means.leads.every
    links = every if len(every) <= MOST_PANELS else means.leads.ranked[:MOST_PANELS]
    responses, bands, steps = means.var.responses(horizon), means.var.bands(horizon), np.arange(horizon + 1)
    figure, grid = new_figure(len(links) // 2, 2, height=0.7 + 0.95 * len(links), sharex=True, squeeze=False)
    for axes, link in zip(grid.flat, links, strict=True):
        source, target = link.positions
        line, half = responses[:, target, source], bands[:, target, source]
        axes.fill_between(steps, line - half, line + half, color=SKY, alpha=0.35, linewidth=0)
        axes.axhline(0, color=GREY, linewidth=0.6)
        axes.plot(steps, line, color=BLUE, marker="o" if horizon <= 24 else "")
        axes.set(
            title=textwrap.fill(text.plain.direction(link), 44), ylabel=text.plain.response_label(link.target)
        )
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    for axes in grid[-1]:
        axes.set_xlabel(text.plain.steps_label(links[0].target))
    return figure


def correlations_figure(found: Correlations) -> Figure:
    pairs, variable = found.pairs[:MOST_PANELS], found.panel.variables[0]
    titles = [text.plain.pair_row(pair.link.source, pair.link.target) for pair in pairs]
    figure, column = _stacked(titles, text.labels["correlation"], time_label(variable))
    for axes, pair in zip(column, pairs, strict=True):
        plot_series(axes, pair.path, color=BLUE)
        _constant(axes, pair.constant)
        # The same least range everywhere, so that a nearly constant correlation looks it.
        axes.set_ylim(
            min(pair.path.min() - 0.03, pair.constant - 0.2),
            min(max(pair.path.max() + 0.03, pair.constant + 0.2), 1),
        )
        shade_events(axes, variable, within=pair.path.index, named=axes is column[0])
    return figure


def rolling_figure(found: Connectedness) -> Figure:
    assert found.rolling is not None
    figure, (axes,) = _stacked([""], text.labels["index"], time_label(found.variables[0]))
    plot_series(axes, found.rolling, color=BLUE)
    _constant(axes, found.whole.index)
    axes.set_ylim(bottom=0)
    shade_events(axes, found.variables[0], within=found.rolling.index)
    return figure


def ratios_figure(found: Hedges) -> Figure:
    hedges = [(position, position.hedge.name) for position in found.positions if position.hedge][:MOST_PANELS]
    titles = [text.plain.position_row(position) for position, _ in hedges]
    figure, column = _stacked(titles, text.labels["ratio"], time_label(found.assets[0]))
    for axes, (position, name) in zip(column, hedges, strict=True):
        plot_series(axes, -position.dynamic[name], color=BLUE)
        _constant(axes, -position.constant[name])
        shade_events(axes, found.assets[0], within=position.dynamic.index, named=axes is column[0])
    return figure
