"""The figure of the comparison between series."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from reportgen.analysis.comparison import Profile
from reportgen.chapter.events import shade_events
from reportgen.chapter.figures import new_figure, plot_series, time_label
from reportgen.passages import passages

text = passages("comparison")


def volatility_figure(profiles: Sequence[Profile]) -> Figure:
    """The conditional standard deviation of each series that has one, on a common time axis."""
    fitted = [(profile, profile.fit) for profile in profiles if profile.fit]
    alike = len({profile.modelled.dated for profile, _ in fitted}) == 1
    figure, panels = new_figure(
        len(fitted), squeeze=False, sharex=alike, height=min(0.7 + 1.2 * len(fitted), 7.5)
    )
    for axes, (profile, fit) in zip(panels[:, 0], fitted, strict=True):
        plot_series(axes, np.sqrt(fit.variance))
        shade_events(axes, profile.modelled, within=fit.variance.index, named=profile is fitted[0][0])
        axes.set(title=profile.name, ylabel=profile.modelled.in_units(text.labels["sd"]), ylim=(0, None))
    panels[-1, 0].set_xlabel(time_label(fitted[-1][0].modelled))
    return figure
