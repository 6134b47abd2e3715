"""The figure of the ARIMA chapter."""

from matplotlib.figure import Figure

from reportgen.analysis.arima.diagnostics import Diagnostics
from reportgen.chapter.correlograms import draw_correlations
from reportgen.chapter.events import shade_events
from reportgen.chapter.figures import new_figure, plot_series, time_label
from reportgen.passages import passages
from reportgen.stats.descriptives import acf

text = passages("arima")


def residuals_figure(diagnostics: Diagnostics) -> Figure:
    """The residuals over time, above their autocorrelations and those of their squares."""
    figure, placeholder = new_figure(height=3.7)
    placeholder.remove()
    axes = figure.subplot_mosaic([["time", "time"], ["plain", "squares"]])
    z, r = diagnostics.residuals, diagnostics.correlations
    plot_series(axes["time"], z)
    shade_events(axes["time"], diagnostics.variable, within=z.index, named=False)
    axes["time"].set(xlabel=time_label(diagnostics.variable), ylabel=text.labels["standardised"])
    draw_correlations(axes["plain"], r, len(z), text.labels["residuals"])
    axes["plain"].set_ylabel(text.labels["autocorrelation"])
    squares = z.to_numpy() ** 2
    if squares.min() < squares.max():
        draw_correlations(axes["squares"], acf(squares, len(r)), len(z), text.labels["squares"])
    else:
        axes["squares"].set_axis_off()
    return figure
