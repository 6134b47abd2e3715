"""The figures of the chapter that chooses a GARCH model."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from reportgen.analysis.lags import correlogram_lags
from reportgen.chapter.correlograms import draw_correlations
from reportgen.chapter.events import shade_events
from reportgen.chapter.figures import BLUE, RED, new_figure, plot_series, time_label
from reportgen.models.garch import GarchFit
from reportgen.passages import passages
from reportgen.stats.descriptives import acf
from reportgen.study.data import Variable

text = passages("garch")
_QUANTILES_DRAWN = 300


def volatility_figure(fit: GarchFit, variable: Variable) -> Figure:
    figure, axes = new_figure(height=2.7)
    plot_series(axes, fit.residuals.abs(), color="#C4C4C4", label=text.labels["shock_size"])
    plot_series(
        axes,
        np.sqrt(fit.variance),
        color=BLUE,
        linewidth=0.8,
        linestyle="-",
        label=text.labels["conditional_sd"],
    )
    shade_events(axes, variable, within=fit.residuals.index, named=True)
    axes.set(xlabel=time_label(variable), ylabel=variable.in_units(text.labels["size"]), ylim=(0, None))
    figure.legend(loc="outside upper right", ncols=2)
    return figure


def news_figure(fits: Sequence[GarchFit], chosen: GarchFit, variable: Variable) -> Figure:
    figure, axes = new_figure(height=2.7)
    shocks = np.linspace(-3, 3, 121) * chosen.residuals.std()
    for fit in fits:
        axes.plot(
            shocks, np.sqrt(fit.news_impact(shocks)), label=fit.label, linewidth=2 if fit is chosen else 1
        )
    axes.set(xlabel=variable.in_units(text.labels["shock"]), ylabel=text.labels["next_sd"])
    figure.legend(loc="outside right upper")
    return figure


def residuals_figure(fit: GarchFit, variable: Variable) -> Figure:
    figure, (left, right) = new_figure(1, 2, height=2.6)
    z = np.sort(fit.standardised.to_numpy())
    # Every point of the tails, and fewer in the middle, where they merge.
    half = np.unique(np.geomspace(1, len(z) / 2, _QUANTILES_DRAWN // 2).astype(int)) - 1
    shown = np.arange(len(z)) if len(z) <= _QUANTILES_DRAWN else np.r_[half, len(z) - 1 - half[::-1]]
    expected = fit.distribution.ppf((shown + 0.5) / len(z))
    left.plot(expected[[0, -1]], expected[[0, -1]], color=RED, linestyle="--")
    left.plot(expected, z[shown], marker="o", linestyle="", color=BLUE, markersize=1.8)
    left.set(
        title=text.labels["quantiles"], xlabel=text.plain.quantile_label(fit), ylabel=text.labels["residual"]
    )
    draw_correlations(
        right, acf(fit.standardised**2, correlogram_lags(variable)), fit.nobs, text.labels["squares"]
    )
    right.set_ylabel(text.labels["autocorrelation"])
    return figure
