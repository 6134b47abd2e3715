"""The figures of the Bayesian chapter."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from reportgen.analysis.bayes.influence import with_derived
from reportgen.chapter.events import shade_events
from reportgen.chapter.figures import (
    BLACK,
    BLUE,
    GREY,
    ORANGE,
    RED,
    SKY,
    new_figure,
    plot_series,
    thinned,
    time_label,
)
from reportgen.models.bayes import Posterior
from reportgen.passages import passages
from reportgen.study.data import Variable

text = passages("bayes")


_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def axis_label(name: str) -> str:
    """A quantity without maths: "α₁ + γ₁"."""
    stems = [(part, part.rstrip("0123456789")) for part in name.split("+")]
    return " + ".join(
        text.axes[stem] + part.removeprefix(stem).translate(_SUBSCRIPTS) for part, stem in stems
    )


def traces(posterior: Posterior) -> Figure:
    """The chains end to end, so that a difference in level or spread shows in grey as well."""
    draws, chains = posterior.draws, posterior.chains
    each = len(draws) // chains
    figure, axes = new_figure(draws.shape[1], height=0.6 + 0.6 * min(draws.shape[1], 11), sharex=True)
    for panel, name in zip(axes, draws, strict=True):
        for position, values in enumerate(draws[name].to_numpy().reshape(chains, each)):
            shown = thinned(pd.Series(values, index=position * each + np.arange(each)), buckets=500 // chains)
            panel.plot(shown.index, shown.to_numpy(), "-", color=(BLUE, ORANGE)[position % 2], linewidth=0.35)
        panel.set_ylabel(axis_label(name), rotation=0, ha="right", va="center")
        panel.yaxis.set_major_locator(MaxNLocator(3))
    prefix = f"{text.labels['chain']} " if chains <= 8 else ""
    axes[-1].set_xticks((np.arange(chains) + 0.5) * each, [f"{prefix}{n + 1}" for n in range(chains)])
    axes[-1].set_xlabel(text.plain.traces_axis(each))
    for panel in axes:
        panel.tick_params(axis="x", length=0)
    figure.align_ylabels(axes)
    return figure


def _density(axes: Axes, draws: pd.Series, peak: float | None) -> np.ndarray:
    """A histogram of all but the farthest draws. Returns its bin edges."""
    edges = np.linspace(draws.quantile(0.001), draws.quantile(0.997), 41)
    if edges[0] == edges[-1]:  # a chain that never moved
        edges = edges * np.linspace(0.99, 1.01, 41)
    heights = np.histogram(draws, edges)[0] / (len(draws) * np.diff(edges))
    axes.stairs(heights, edges, fill=True, color=SKY, label=text.labels["posterior"])
    # A distant estimate would squeeze the histogram into a line.
    if peak is not None and abs(peak - edges.mean()) < 1.5 * np.ptp(edges):
        axes.axvline(peak, color=BLACK, linestyle=":", label=text.labels["ml"])
    axes.set_xlabel(axis_label(str(draws.name)))
    axes.set_xmargin(0.03)
    axes.set_ylim(-0.06 * heights.max(), 1.08 * heights.max())  # room for a flat prior to clear the axis
    axes.xaxis.set_major_locator(MaxNLocator(3))
    axes.yaxis.set_major_locator(MaxNLocator(3))
    axes.ticklabel_format(scilimits=(-3, 5))
    return edges


def prior_and_posterior(posterior: Posterior, ml: pd.Series | None) -> Figure:
    """A panel for each quantity with a prior, and one for persistence."""
    marginals, peaks = posterior.marginals(), {} if ml is None else with_derived(ml).to_dict()
    columns = 2 if len(marginals) <= 3 else 3 if len(marginals) < 12 else 4
    rows = len(marginals) // columns + 1
    figure, grid = new_figure(rows, columns, height=0.5 + 1.5 * rows, squeeze=False)
    for panel, (name, (prior, draws)) in zip(grid.flat, marginals.items(), strict=False):
        edges = _density(panel, draws.rename(name), peaks.get(name))
        panel.plot(
            edges,
            np.exp(prior.log_pdf(edges)),
            "--",
            color=RED,
            label=text.labels["prior"],
            linewidth=1.3,
            zorder=3,
        )
    last = grid.flat[len(marginals)]
    edges = _density(last, posterior.persistence, peaks.get("persistence"))
    if edges[0] - 0.3 * np.ptp(edges) < 1 < edges[-1] + 0.3 * np.ptp(edges):
        last.axvline(1, color=GREY, label=text.labels["unit_persistence"])
    for unused in grid.flat[len(marginals) + 1 :]:
        unused.remove()
    for panel in grid[:, 0]:
        panel.set_ylabel(text.labels["density"])
    keys = {
        artist.get_label(): artist for panel in figure.axes for artist in panel.get_legend_handles_labels()[0]
    }
    figure.legend(handles=list(keys.values()), loc="outside lower center", ncols=len(keys))
    return figure


def volatility(band: pd.DataFrame, variable: Variable) -> Figure:
    """The band, and beneath it the band relative to the median, where its width can be seen."""
    figure, (top, bottom) = new_figure(2, height=3.4, sharex=True, height_ratios=[2, 1])
    shown = band.loc[thinned(band["median"], buckets=500).index]
    dates, relative = shown.index.to_numpy(), 100 * (shown.div(shown["median"], axis=0) - 1)
    top.fill_between(dates, shown.lower, shown.upper, color=SKY, linewidth=0, label=text.labels["band"])
    plot_series(top, shown["median"], color=BLACK, label=text.labels["posterior_median"])
    unit = textwrap.wrap(f"({variable.unit})", 22) if variable.unit else []
    top.set_ylabel("\n".join([text.labels["volatility"], *unit]))
    top.set_ylim(bottom=0)
    top.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)
    bottom.fill_between(dates, relative.lower, relative.upper, color=SKY, linewidth=0)
    bottom.axhline(0, color=BLACK, linewidth=0.5)
    bottom.set(xlabel=time_label(variable), ylabel=text.labels["relative_band"])
    for axes in (top, bottom):
        shade_events(axes, variable, within=band.index, named=axes is top)
    figure.align_ylabels()
    return figure
