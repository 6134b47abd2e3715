"""The specification curves of the robustness chapter."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from reportgen.analysis.robustness.claims import MAIN, Claim
from reportgen.chapter.figures import BLUE, GREY, LIGHT, RED, new_figure
from reportgen.passages import passages
from reportgen.study.data import Variable

text = passages("robustness")
_STYLES = {"holds": (BLUE, "o", BLUE), "weaker": (BLUE, "o", "white"), "overturned": (RED, "X", RED)}


def specification_curve(claim: Claim, variable: Variable) -> Figure:
    """Each variant's estimate with its interval, from the lowest to the highest."""
    curve = claim.curve
    figure, axes = new_figure(height=0.7 + 0.135 * len(curve))
    numbers = np.array(
        [(each.estimate.value, each.estimate.lower, each.estimate.upper) for each in curve if each.estimate]
    )
    least, most = _limits(numbers, logarithmic=claim.kind == "persistence")
    values, lower, upper = numbers.clip(least, most).T
    statuses, rows = np.array([each.status for each in curve]), np.arange(len(curve))
    main = [each.variant for each in curve].index(MAIN)
    axes.axhspan(main - 0.5, main + 0.5, color=LIGHT, linewidth=0)
    axes.axvline(values[main], color=GREY, linewidth=0.6, linestyle=":")
    for status, (colour, marker, fill) in _STYLES.items():
        these = statuses == status
        axes.hlines(rows[these], lower[these], upper[these], color=colour, linewidth=0.8)
        axes.plot(
            values[these], rows[these], linestyle="", marker=marker, markersize=4.5, color=colour,
            markerfacecolor=fill, markeredgewidth=0.7, clip_on=False,
        )  # fmt: skip
    if claim.kind == "persistence":
        axes.set_xscale("log")
        axes.xaxis.set(
            major_locator=LogLocator(subs=(1, 2, 5) if most < 300 * least else (1,)),
            minor_locator=NullLocator(),
        )
        axes.xaxis.set_major_formatter("{x:,g}")
    else:
        axes.axvline(0, color=GREY, linewidth=0.6, linestyle="-")
    axes.set_yticks(rows, [text.plain.variant_label(each.variant) for each in curve], fontsize=8)
    axes.tick_params(axis="y", length=0)
    axes.set(xlabel=text.plain.axis_label(claim, variable), xlim=(least, most), ylim=(-0.7, len(curve) - 0.3))
    return figure


def _limits(numbers: np.ndarray, *, logarithmic: bool) -> tuple[float, float]:
    """Wide enough for every finite estimate. A far longer interval runs off the edge."""
    with np.errstate(divide="ignore"):
        scaled = np.log(numbers) if logarithmic else np.vstack([numbers, np.zeros(3)])
    ends, values = (part[np.isfinite(part)] for part in (scaled, scaled[:, 0]))
    ends = ends if len(ends) else np.array([0.0, 5.0])
    values = values if len(values) else ends
    reach = max(np.ptp(values), 1.5 * logarithmic)
    least, most = max(ends.min(), values.min() - reach), min(ends.max(), values.max() + reach)
    margin = 0.05 * (most - least) or 1.0
    limits = least - margin, most + margin + 0.7 * (logarithmic and np.isposinf(scaled).any())
    return tuple(np.exp(limits) if logarithmic else limits)
