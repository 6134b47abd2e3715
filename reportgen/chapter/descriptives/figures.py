"""The figures of the descriptive chapter."""

import math
import textwrap
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator
from numpy.typing import ArrayLike
from scipy.special import ndtri

from reportgen.analysis.descriptives import Seasons, Summary, needs_log_axis, trend
from reportgen.chapter.correlograms import draw_correlations
from reportgen.chapter.events import shade_events
from reportgen.chapter.figures import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    RED,
    SKY,
    new_figure,
    plot_series,
    shade_holdout,
    time_label,
)
from reportgen.chapter.numbers import number
from reportgen.chapter.prose import capital
from reportgen.passages import passages
from reportgen.stats.samples import standardise
from reportgen.study.data import Variable

text = passages("descriptives")

_QUANTILES_DRAWN = 300
_DRIVER_STYLES = (
    (BLUE, "-", "o"),
    (RED, "--", "s"),
    (BLACK, ":", "^"),
    (GREEN, "-.", "D"),
    (ORANGE, "-", "v"),
)
_DRIVERS_IN_A_FIGURE = len(_DRIVER_STYLES)


def in_groups(drivers: Sequence[Sequence[Summary]]) -> Iterator[tuple[str, str, Sequence[Sequence[Summary]]]]:
    """The drivers in even groups that fit on a page, with the endings of each figure's name and caption."""
    size = math.ceil(len(drivers) / math.ceil(len(drivers) / _DRIVERS_IN_A_FIGURE)) if drivers else 1
    for page, start in enumerate(range(0, len(drivers), size), 1):
        endings = ("", "") if page == 1 else (f"-{page}", f" {text.continued()}")
        yield *endings, drivers[start : start + size]


def _quantity(variable: Variable, width: int = 30) -> str:
    """What an axis measures, folded to fit beside it."""
    return textwrap.fill(variable.in_units(capital(variable.noun)), width, max_lines=3, placeholder="…")


def _title(words: str, width: int) -> str:
    return textwrap.fill(capital(words), width, max_lines=2, placeholder="…")


def draw_histogram(axes: Axes, values: ArrayLike) -> None:
    x = np.asarray(values)
    density, edges = np.histogram(x, bins=int(np.clip(1.5 * np.sqrt(len(x)), 6, 90)), density=True)
    axes.stairs(density, edges, fill=True, color=SKY, linewidth=0)
    grid = np.linspace(edges[0], edges[-1], 200)
    z = (grid - x.mean()) / x.std()
    axes.plot(grid, np.exp(-z * z / 2) / (x.std() * np.sqrt(2 * np.pi)), color=RED, linestyle="--")
    axes.locator_params(nbins=4)


def quantile_pairs(values: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Normal and standardised quantiles. A long series is thinned in the middle, where the points merge."""
    x = np.sort(np.asarray(values))
    normal = ndtri((np.arange(len(x)) + 0.5) / len(x))
    shown = np.unique(np.searchsorted(normal, np.linspace(normal[0], normal[-1], _QUANTILES_DRAWN)))
    shown = np.arange(len(x)) if len(x) <= _QUANTILES_DRAWN else shown
    return normal[shown], (x[shown] - x.mean()) / x.std()


def draw_quantiles(axes: Axes, values: ArrayLike) -> None:
    normal, observed = quantile_pairs(values)
    axes.plot(normal[[0, -1]], normal[[0, -1]], color=RED, linestyle="--")
    axes.plot(normal, observed, "o", color=BLUE, markersize=1.8, linestyle="")
    axes.set_xlabel(text.labels["normal_quantile"])
    axes.locator_params(nbins=4)


def history_figure(summaries: Sequence[Summary]) -> Figure:
    """The level with its trend and, below it, the transformed series."""
    figure, axes = new_figure(len(summaries), sharex=True, squeeze=False, height=0.9 + 1.6 * len(summaries))
    for summary, (panel,) in zip(summaries, axes, strict=True):
        plot_series(panel, summary.variable.whole)
        shade_holdout(panel, summary.variable)
        shade_events(panel, summary.variable, named=summary is summaries[0])
        panel.set_ylabel(_quantity(summary.variable, 24))
        _scale(panel, summary.variable)
    level = summaries[0].variable
    plot_series(
        axes[0, 0], trend(level)[0], color=RED, linestyle="--", linewidth=1.1, label=text.labels["trend"]
    )
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    axes[-1, 0].set_xlabel(time_label(level))
    return figure


def distribution_figure(summaries: Sequence[Summary]) -> Figure:
    figure, axes = new_figure(len(summaries), 2, squeeze=False, height=0.3 + 1.8 * len(summaries))
    for summary, (left, right) in zip(summaries, axes, strict=True):
        draw_histogram(left, summary.variable.sample)
        left.set(xlabel=_quantity(summary.variable, 45), ylabel=text.labels["density"])
        draw_quantiles(right, summary.variable.sample)
        right.set_ylabel(f"{capital(summary.variable.noun)},\n{text.labels['standardised']}")
    return figure


def correlogram_figure(summary: Summary) -> Figure:
    parts = {
        capital(summary.variable.noun): summary.correlogram,
        text.labels["squares"]: summary.squares_correlogram,
    }
    shown = {title: part for title, part in parts.items() if part is not None}
    figure, axes = new_figure(2, len(shown), squeeze=False, sharex=True, sharey="col", height=3.4)
    for (title, part), (upper, lower) in zip(shown.items(), axes.T, strict=True):
        draw_correlations(upper, part["ac"].to_numpy(), summary.moments.nobs, title)
        draw_correlations(lower, part["pac"].to_numpy(), summary.moments.nobs, "")
        upper.set_xlabel("")
    axes[0, 0].set_ylabel(text.labels["autocorrelation"])
    axes[1, 0].set_ylabel(text.labels["partial"])
    return figure


def seasons_figure(variable: Variable, seasons: Seasons) -> Figure:
    figure, axes = new_figure(1, 2, height=2.2)
    table, position = seasons.table, np.arange(len(seasons.table))
    names = dict(enumerate(text.season_ticks[seasons.cycle]))
    labels = [names.get(season, f"{season:0>2}") for season in table.index]
    step = 1 + len(table) // 13
    for panel, column in zip(axes, ("mean", "deviation"), strict=True):
        centre, margin = table[column].to_numpy(), table[f"{column}_margin"].to_numpy()
        panel.axhline(centre.mean(), color=GREY, linewidth=0.6, linestyle="--")
        panel.vlines(position, centre - margin, centre + margin, color=BLUE, linewidth=0.9)
        panel.plot(position, centre, "o", color=BLUE, linestyle="")
        panel.set_xticks(position[::step], labels[::step])
        panel.set(
            title=text.labels[column],
            xlabel=capital(text.cycles[seasons.cycle]),
            xlim=(-0.6, len(table) - 0.4),
        )
        panel.locator_params(axis="y", nbins=4)
    axes[0].set_ylabel(_quantity(variable, 24))
    return figure


def drivers_figure(drivers: Sequence[Sequence[Summary]]) -> Figure:
    """A row for each driver: its level and, beside it, its transform."""
    columns = max(map(len, drivers))
    figure, axes = new_figure(len(drivers), columns, squeeze=False, height=0.4 + 1.4 * len(drivers))
    for forms, row in zip(drivers, axes, strict=True):
        for summary, panel in zip(forms, row, strict=False):
            variable = summary.variable
            plot_series(panel, variable.whole.iloc[variable.first :], linewidth=0.7)
            shade_holdout(panel, variable)
            panel.set_title(_title(variable.noun if variable.is_transformed else variable.name, 40))
            panel.set_ylabel(_title(variable.unit or variable.noun, 18))
            panel.locator_params(axis="y", nbins=4)
            _scale(panel, variable)
            _few_dates(panel, variable)
        for unused in row[len(forms) :]:
            unused.set_axis_off()
    for panel in axes[-1]:
        panel.set_xlabel(time_label(drivers[-1][0].variable))
    return figure


def driver_shapes_figure(summaries: Sequence[Summary]) -> Figure:
    """The drivers as they are used, standardised so that they share each panel."""
    figure, (left, middle, right) = new_figure(1, 3, height=2.3 + 0.2 * -(-len(summaries) // 2))
    for summary, (colour, dashes, marker) in zip(summaries, _DRIVER_STYLES, strict=False):
        z = standardise(summary.variable.sample.to_numpy())
        density, edges = np.histogram(z, bins=int(np.clip(np.sqrt(len(z)), 4, 60)), density=True)
        left.stairs(density, edges, color=colour, linestyle=dashes, linewidth=0.9)
        middle.plot(*quantile_pairs(z), color=colour, marker=marker, markersize=1.6, linestyle="")
        r = summary.correlogram["ac"]
        right.plot(r.index, r.to_numpy(), color=colour, linestyle=dashes, marker=marker, markersize=2)
    middle.axline((0, 0), slope=1, color=GREY, linewidth=0.6, linestyle="-")
    right.axhline(0, color=GREY, linewidth=0.6, linestyle="-")
    left.set(xlabel=text.labels["standardised_value"], ylabel=text.labels["density"])
    middle.set(xlabel=text.labels["normal_quantile"], ylabel=text.labels["standardised_value"])
    right.set(xlabel=text.labels["lag"], ylabel=text.labels["autocorrelation"])
    for panel in (left, middle, right):
        panel.locator_params(nbins=4)
    names = [_title(summary.variable.name, 40) for summary in summaries]
    figure.legend(right.lines[: len(names)], names, loc="outside upper center", ncols=2)
    return figure


def _scale(axes: Axes, variable: Variable) -> None:
    if needs_log_axis(variable):
        axes.set_yscale("log")
        wide = np.log10(variable.whole.max() / variable.whole.iloc[variable.first :].min()) > 2.5
        axes.yaxis.set_major_locator(LogLocator(subs=(1,) if wide else (1, 3), numticks=7))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: number(value, 1)))
        axes.yaxis.set_minor_locator(NullLocator())
        axes.set_ylabel(f"{axes.get_ylabel()},\n{text.labels['log_scale']}")


def _few_dates(axes: Axes, variable: Variable) -> None:
    if variable.dated:
        locator = AutoDateLocator(minticks=2, maxticks=6)
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))
