"""The figures of the chapter on breaks and events."""

import numpy as np
from matplotlib.figure import Figure

from reportgen.analysis.stability.breaks import Breaks
from reportgen.analysis.stability.rolling import Rolling
from reportgen.analysis.stability.setting import Setting
from reportgen.chapter.events import shade_events
from reportgen.chapter.figures import BLACK, BLUE, RED, new_figure, plot_series, time_label
from reportgen.passages import passages
from reportgen.stats.descriptives import Z_95

text = passages("stability")


def breaks_figure(breaks: Breaks, setting: Setting) -> Figure:
    figure, (top, strip) = new_figure(2, height=3.5, sharex=True, height_ratios=(4, 1))
    shocks, variable, regimes = setting.shocks, setting.variable, breaks.decided.regimes
    plot_series(top, shocks, color="#B4B4B4")
    ends = np.array([date for regime in regimes for date in (regime.first, regime.last)], shocks.index.dtype)
    for side in (-2, 2):
        top.plot(ends, np.repeat([side * regime.sd for regime in regimes], 2), color=BLUE, linestyle="-")
    shade_events(top, variable, within=shocks.index)
    top.set_ylabel(variable.in_units(text.labels["residual"]))
    for row, each in enumerate(breaks.datings.values()):
        dates, colour = np.array(each.dates, shocks.index.dtype), BLUE if each is breaks.decided else BLACK
        strip.plot(dates, [row] * len(dates), marker="|", markersize=7, linestyle="", color=colour)
    rows = len(breaks.datings)
    strip.set_yticks(range(rows), [text.methods[method] for method in breaks.datings])
    strip.set(xlabel=time_label(variable), ylim=(rows - 0.4, -0.6))
    return figure


def rolling_figure(rolling: Rolling) -> Figure:
    names, dates = rolling.estimates.columns, rolling.estimates.index.to_numpy()
    figure, panels = new_figure(len(names), height=0.6 + 1.25 * len(names), sharex=True)
    for axes, name in zip(panels, names, strict=True):
        values, reach = rolling.estimates[name].to_numpy(), Z_95 * rolling.errors[name].to_numpy()
        axes.plot(dates, values, color=BLUE, marker="o", markersize=2)
        axes.axhline(rolling.whole[name], color=RED, linestyle="--", linewidth=0.8)
        # One loose band must not flatten the estimates, so the limits follow the usual ones.
        low, high = axes.get_ylim()
        room = np.median(reach[np.isfinite(reach)]) if np.isfinite(reach).any() else 0.0
        axes.fill_between(dates, values - reach, values + reach, color=BLUE, alpha=0.15, linewidth=0)
        axes.set(title=text.panels[name], ylim=(low - room, high + room))
    panels[-1].set_xlabel(text.labels["window_end"])
    return figure
