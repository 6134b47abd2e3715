"""How a correlogram is drawn."""

import numpy as np
from matplotlib.axes import Axes

from reportgen.chapter.figures import BLUE, GREY, LIGHT
from reportgen.passages import COMMON, passages
from reportgen.stats.descriptives import Z_95


def draw_correlations(axes: Axes, values: np.ndarray, nobs: int, title: str) -> None:
    """Bars from lag 1, on the band that holds 95% of the correlations of independent data."""
    lags, limit = np.arange(1, len(values) + 1), Z_95 / np.sqrt(nobs)
    axes.axhspan(-limit, limit, color=LIGHT, linewidth=0)
    axes.axhline(0, color=GREY, linewidth=0.5, linestyle="-")
    axes.vlines(lags, 0, values, color=BLUE, linewidth=1.8)
    step = next(step for most, step in ((5, 1), (10, 2), (16, 4), (30, 5), (np.inf, 12)) if len(lags) <= most)
    label = passages(COMMON).figure_words["lag"]
    axes.set(title=title, xlabel=label, xlim=(0, len(lags) + 1), xticks=lags[step - 1 :: step])
    axes.locator_params(axis="y", nbins=4)
