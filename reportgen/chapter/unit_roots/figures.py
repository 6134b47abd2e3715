"""The figure of the unit-root chapter."""

from matplotlib.figure import Figure

from reportgen.analysis.lags import correlogram_lags
from reportgen.analysis.unit_roots.decision import Decision
from reportgen.chapter.correlograms import draw_correlations
from reportgen.chapter.figures import new_figure
from reportgen.chapter.prose import capital
from reportgen.passages import passages
from reportgen.stats.descriptives import acf

text = passages("unit_roots")


def decay_figure(decision: Decision) -> Figure:
    """The autocorrelations of the level beside those of its differences, on one scale."""
    figure, axes = new_figure(1, max(decision.order, 1) + 1, height=2.2, sharey=True)
    for differences, panel in enumerate(axes):
        values, title = decision.tested(differences), capital(text.plain.form(decision, differences))
        draw_correlations(panel, acf(values, correlogram_lags(decision.variable)), len(values), title)
    axes[0].set_ylabel(text.labels["autocorrelation"])
    return figure
