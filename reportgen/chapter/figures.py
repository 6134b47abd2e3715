"""The one figure style, and the drawings that several chapters share."""

import io
import warnings
from functools import cache
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from cycler import cycler
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import LogFormatter, LogitFormatter, NullLocator

from reportgen.chapter.drawing import draw_svg
from reportgen.passages import COMMON, passages
from reportgen.study.data import Variable

WIDTH = 6.1
"""Inches: the width of the text block."""

# From the palette of Okabe and Ito. Neighbours in the cycle also differ in lightness and dashes, for grey.
BLUE, ORANGE, GREEN, RED, SKY, PURPLE = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7"
BLACK, GREY, LIGHT = "#1A1A1A", "#8C8C8C", "#E4E4E4"
FONTS = ["STIXGeneral", "DejaVu Serif", "DejaVu Sans"]
"""All come with matplotlib, so a figure is the same on every machine."""

STYLE: dict[str, Any] = {
    "font.family": FONTS,
    "font.size": 9.5,
    "mathtext.fontset": "stix",
    "figure.figsize": (WIDTH, 2.8),
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.labelsize": 9.5,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.xmargin": 0.01,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(color=[BLUE, RED, BLACK, GREEN, ORANGE, PURPLE])
    + cycler(linestyle=["-", "--", ":", "-.", "-", "--"]),
    "lines.linewidth": 1.0,
    "lines.markersize": 3,
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "date.converter": "concise",
    "svg.fonttype": "path",
    "svg.hashsalt": "reportgen",
}


class ReportFigure(Figure):
    """A figure whose text prints literally: a `$` in a unit starts no maths."""


def use_style() -> None:
    matplotlib.rcParams.update(STYLE)  # type: ignore[arg-type]


def new_figure(
    rows: int = 1, columns: int = 1, *, height: float | None = None, **options: Any
) -> tuple[Figure, Any]:
    """A figure as wide as the text, and its axes, as from `pyplot.subplots`."""
    use_style()
    figure = ReportFigure(figsize=(WIDTH, height or min(1.0 + 1.6 * rows, 7.5)), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def thinned(series: pd.Series, buckets: int = 700) -> pd.Series:
    """Few enough points to draw: both ends, and the lowest and highest value of each stretch."""
    if len(series) <= 3 * buckets:
        return series
    size = -(-len(series) // buckets)
    padded = np.pad(series.to_numpy(dtype=float), (0, -len(series) % size), mode="edge").reshape(-1, size)
    starts, absent = size * np.arange(len(padded)), np.isnan(padded)
    lowest = starts + np.where(absent, np.inf, padded).argmin(axis=1)
    highest = starts + np.where(absent, -np.inf, padded).argmax(axis=1)
    return series.iloc[np.unique(np.r_[0, lowest, highest, len(series) - 1].clip(max=len(series) - 1))]


def plot_series(axes: Axes, series: pd.Series, **options: Any) -> None:
    """A time plot, with a line that is finer where the data are dense."""
    shown = thinned(series)
    axes.plot(
        shown.index.to_numpy(),
        shown.to_numpy(),
        **{"linewidth": 0.5 if len(series) > 800 else 0.9, **options},
    )


def shade_holdout(axes: Axes, variable: Variable, label: str | None = "") -> None:
    """Shades the hold-out. `label` is by default that of common.md.j2; None keeps it out of a legend."""
    if len(variable.holdout):
        label = passages(COMMON).figure_words["holdout"] if label == "" else label
        start, end = variable.history.index[-1], variable.holdout.index[-1]
        axes.axvspan(start, end, color=LIGHT, linewidth=0, zorder=0, label=label)


def time_label(variable: Variable) -> str:
    return passages(COMMON).figure_words["date" if variable.dated else "observation"]


def to_svg(figure: Figure) -> str:
    """The figure with its text as outlines, the same for the same data."""
    powers: set[Text] = set()
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if isinstance(axis.get_minor_locator(), NullLocator):
            axis.remove_overlapping_locs = False  # or each look at the ticks places the major ones twice
        if isinstance(axis.get_major_formatter(), LogFormatter | LogitFormatter):
            powers |= set(axis.findobj(Text)) - {axis.label}  # their text is set only when they are drawn
    for text in figure.findobj(Text):
        content = text.get_text()
        if isinstance(figure, ReportFigure) and text not in powers and r"\mathdefault" not in content:
            text.set_parse_math(False)
        if extra := [name for name in map(_system_font, sorted(set(content))) if name]:
            text.set_fontfamily([*FONTS, *dict.fromkeys(extra)])
    buffer = io.StringIO()
    with warnings.catch_warnings():
        # The renderer names each script that no font has.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        if isinstance(figure, ReportFigure):
            return draw_svg(figure)
        figure.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None})
    return buffer.getvalue()


@cache
def _system_font(character: str) -> str | None:
    """An installed font for a character that the bundled ones lack."""
    if character < "\u0370":
        return None
    fonts = sorted(font_manager.fontManager.ttflist, key=lambda font: (font.name not in FONTS, font.name))
    for font in fonts:
        if font.name.startswith("Last Resort") or font.style != "normal":
            continue
        try:
            if font_manager.get_font(font.fname).get_char_index(ord(character)):
                return None if font.name in FONTS else font.name
        except (OSError, RuntimeError):  # a font that was removed, or that FreeType cannot read
            continue
    return None
