"""The figures of the forecasting chapter."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from reportgen.analysis.forecast.contests import Contest
from reportgen.analysis.forecast.design import Design
from reportgen.analysis.forecast.fans import Fan
from reportgen.analysis.forecast.names import EWMA, SQUARED_RETURNS, SQUARED_SHOCKS
from reportgen.analysis.forecast.runs import Run
from reportgen.analysis.forecast.standing import cumulative_gains
from reportgen.chapter.events import shade_events
from reportgen.chapter.figures import BLACK, BLUE, GREY, LIGHT, RED, new_figure, plot_series
from reportgen.passages import passages

text = passages("forecast")

# More dates than this cannot be told apart in a band.
MOST_DRAWN = 520


def holdout_figure(run: Run, fan: Fan, design: Design) -> Figure:
    """The one-step forecasts with their interval, above the fan chart from the first origin."""
    assert run.level is not None and run.lower is not None and run.upper is not None
    figure, (static, dynamic) = new_figure(2, height=3.7)
    level, split = _on_clock(design.series.whole, design), design.series.split
    held = min(design.held, MOST_DRAWN)
    actual = level.iloc[split : split + held]
    when, lower, upper = actual.index.to_numpy(), run.lower[:held], run.upper[:held]
    outside = actual[(actual < lower) | (actual > upper)]
    mark, words = "o" if held <= 40 else None, text.figure_words
    band = text.plain.interval(design)
    static.fill_between(when, lower, upper, color=BLUE, alpha=0.2, linewidth=0, label=band)
    static.plot(when, run.level[:held, 0], color=BLUE, linestyle="--", marker=mark, label=words["forecast"])
    plot_series(static, actual, color=BLACK, linestyle="-", marker=mark, label=words["actual"])
    if len(outside):
        static.plot(outside.index, outside, "x", color=RED, markersize=4.5, label=words["outside"])
    static.set_title(text.plain.one_step_title(held, design))

    steps = len(fan.frame)
    shown = level.iloc[max(split - max(steps // 2, 12), 0) : split + steps]
    dynamic.axvspan(level.index[split - 1], shown.index[-1], color=LIGHT, alpha=0.5, linewidth=0, zorder=0)
    _draw_fan(dynamic, fan, shown.index[-steps - 1 :], level.iloc[split - 1], design)
    plot_series(dynamic, shown, color=BLACK, linestyle="-")
    dynamic.set_title(text.plain.from_origin(text.day(fan.origin, design)))
    for axes in (static, dynamic):
        axes.set_ylabel(_level_label(design))
    dynamic.set_xlabel(_clock_label(design))
    figure.legend(*static.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure


def variance_figure(contests: Sequence[Contest], model: str, design: Design, *, rival: str = EWMA) -> Figure:
    """The one-step forecasts beside each target, as standard deviations."""
    figure, panels = new_figure(len(contests), squeeze=False, sharex=True, height=0.9 + 1.45 * len(contests))
    for axes, contest in zip(panels[:, 0], contests, strict=True):
        actual = np.sqrt(_on_clock(contest.actual, design))
        style = {
            "color": GREY,
            "alpha": 0.55 if contest.n > MOST_DRAWN else 1,
            "label": text.figure_words["outcome"],
            "linewidth": 0.6,
        }
        if contest.target not in (SQUARED_RETURNS, SQUARED_SHOCKS) or contest.n > 2 * MOST_DRAWN:
            plot_series(axes, actual, linestyle="-", **style)
        else:
            axes.plot(actual.index.to_numpy(), actual.to_numpy(), "o", markersize=2, **style)
        for name, colour, dashes in ((model, BLUE, "-"), (rival, RED, "--")):
            forecast = np.sqrt(_on_clock(contest.forecasts[name], design))
            plot_series(
                axes,
                forecast,
                color=colour,
                linestyle=dashes,
                linewidth=1.0,
                label=text.names.get(name, name),
            )
        axes.set_title(text.plain.variance_title(contest))
        axes.set_ylabel(text.plain.spread_label(design))
        axes.set_ylim(bottom=0)
    panels[-1, 0].set_xlabel(_clock_label(design))
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def gains_figure(contest: Contest, names: Sequence[str], design: Design) -> Figure:
    """The benchmark's loss less that of each contender, summed over the hold-out."""
    figure, axes = new_figure(height=2.9)
    axes.axhline(0, color=GREY, linewidth=0.6)
    gains = cumulative_gains(contest, names)
    for name in names:
        plot_series(axes, _on_clock(gains[name], design), linewidth=1.0, label=text.names.get(name, name))
    lines = axes.lines[1:]
    axes.set(xlabel=_clock_label(design), ylabel=text.figure_words["gain"])
    if design.series.frequency != "intraday":
        shade_events(axes, design.series, within=gains.index)
    figure.legend(handles=lines, loc="outside upper center", ncols=3)
    return figure


def outlook_figure(fan: Fan, design: Design, *, with_variance: bool) -> Figure:
    """The fan chart beyond the data, and beside it the forecast of the standard deviation."""
    ratios = [2, 1][: 1 + with_variance]
    figure, panels = new_figure(1, len(ratios), squeeze=False, height=2.7, width_ratios=ratios)
    axes, steps = panels[0, 0], len(fan.frame)
    recent = _on_clock(design.series.whole, design).iloc[-max(2 * steps, 12) :]
    dates = design.dates_after_end(steps)
    after = recent.index[-1] + fan.frame.index if dates is None else dates
    _draw_fan(axes, fan, recent.index[-1:].append(after), recent.iloc[-1], design)
    plot_series(axes, recent, color=BLACK, linestyle="-")
    axes.set(title=text.figure_words["level"], xlabel=_clock_label(design), ylabel=_level_label(design))
    if with_variance:
        side = panels[0, 1]
        side.plot(
            fan.frame.index, np.sqrt(fan.frame["variance"]), color=BLUE, marker="o" if steps <= 30 else ""
        )
        side.set(title=text.figure_words["volatility"], xlabel=text.plain.ahead_label(design))
        side.set_ylabel(text.plain.spread_label(design))
        side.set_ylim(0, 1.15 * np.sqrt(fan.frame["variance"].max()))
        side.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    return figure


def _draw_fan(axes: Axes, fan: Fan, index: pd.Index, start: float, design: Design) -> None:
    """`index` holds the origin, where the level is `start`, and then the targets."""
    when, path = index.to_numpy(), {key: np.r_[start, values] for key, values in fan.frame.items()}
    for prefix, alpha in (("", 0.2), ("inner_", 0.25)):
        axes.fill_between(when, path[f"{prefix}lower"], path[f"{prefix}upper"], color=BLUE, alpha=alpha, lw=0)
    axes.plot(when, path["level"], color=BLUE, linestyle="--")


def _on_clock(values: pd.Series, design: Design) -> pd.Series:
    """Intraday data are drawn by their number, or nights and weekends would fill the figure."""
    if design.series.frequency != "intraday":
        return values
    return values.set_axis(design.series.whole.index.get_indexer(values.index) + 1)


def _clock_label(design: Design) -> str:
    return text.figure_words["observation" if design.series.frequency in ("intraday", "undated") else "date"]


def _level_label(design: Design) -> str:
    unit = design.series.unit
    return unit[:1].upper() + unit[1:] if unit else text.figure_words["level"]
