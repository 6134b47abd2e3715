"""The chapter's figures: the components of the variance, and the lag weights."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from reportgen.analysis.midas.findings import Findings
from reportgen.analysis.midas.outcome import Outcome
from reportgen.chapter.events import shade_events
from reportgen.chapter.figures import BLACK, BLUE, GREEN, GREY, RED, new_figure, plot_series, time_label
from reportgen.passages import passages

text = passages("midas")

_STYLES = ((BLUE, "-"), (RED, "--"), (GREEN, "-."))
_LONGEST_NAME = 30


def _short(outcome: Outcome) -> str:
    name = text.plain.title(outcome.candidate)
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1].rstrip() + "…"


def _set_margins(figure: Figure, **margins: float) -> None:
    # Automatic layout would draw the figure a second time.
    figure.set_layout_engine(None)
    figure.subplots_adjust(**margins)


def components(found: Findings) -> Figure:
    """Total, long-run and short-run volatility of the featured model, with its rivals' long runs."""
    series, fit, labels = found.plan.series, found.main.fit, text.labels
    figure, (total, long_run, short_run) = new_figure(3, height=5.0, sharex=True)
    _set_margins(figure, left=0.1, right=0.985, bottom=0.085, top=0.955, hspace=0.27)
    label = text.plain.volatility_axis(series)
    plot_series(total, np.sqrt(fit.variance), color=BLACK)
    total.set(title=labels["total_panel"], ylabel=label)
    total.set_ylim(bottom=0)
    for outcome, (colour, dashes) in zip(found.shown, _STYLES, strict=False):
        width = 1.3 if outcome is found.main else 0.8
        level = np.sqrt(outcome.fit.long_run)
        # Both ends of each step are enough to draw it.
        moves = np.diff(level.to_numpy()) != 0
        level = level[np.append(True, moves) | np.append(moves, True)]
        plot_series(long_run, level, color=colour, linestyle=dashes, linewidth=width)
    low, high = long_run.get_ylim()
    long_run.set(title=labels["long_panel"], ylabel=label, ylim=(low, high + 0.22 * (high - low)))
    names = [_short(outcome) for outcome in found.shown]
    long_run.legend(long_run.lines, names, loc="upper left", ncols=3, borderaxespad=0.1, columnspacing=1.2)
    plot_series(short_run, np.sqrt(fit.short_run), color=BLACK)
    short_run.axhline(1, color=GREY, linewidth=0.6, linestyle="--")
    short_run.set(title=labels["short_panel"], ylabel=labels["short_axis"], xlabel=time_label(series))
    short_run.set_ylim(bottom=0)
    for axes in figure.axes:
        shade_events(axes, series, within=found.plan.index, named=axes is total)
        axes.yaxis.set_major_locator(MaxNLocator(4))
        axes.yaxis.set_major_formatter("{x:.4g}")
        axes.yaxis.set_label_coords(-0.085, 0.5)
    return figure


def weights(found: Findings) -> Figure:
    figure, panels = new_figure(1, len(found.shown), height=2.1, squeeze=False)
    _set_margins(figure, left=0.1, right=0.985, bottom=0.2, top=0.89, wspace=0.27)
    for axes, outcome, (colour, _) in zip(panels[0], found.shown, _STYLES, strict=False):
        phi = outcome.weights
        axes.plot(
            phi.index.to_numpy(),
            phi.to_numpy(),
            color=colour,
            marker="o" if len(phi) <= 40 else "",
            markersize=2.2,
        )
        axes.set(title=_short(outcome), xlabel=text.plain.lag_axis(outcome.candidate))
        axes.set(ylim=(0, 1.12 * phi.max()), xlim=(0, len(phi) * 1.03))
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
        axes.yaxis.set_major_locator(MaxNLocator(4))
    panels[0, 0].set_ylabel(text.labels["weight"])
    return figure
