"""A figure as SVG, the same picture that `savefig` gives, in about half the time.

Drawing is most of a chapter's time. `savefig` draws a figure with a layout engine twice, and in each pass
matplotlib works out the same ticks, and measures the same labels, many times over. Remembering them
needs two private methods, so it is done only with the releases of matplotlib that it was tested on.
"""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import matplotlib
from matplotlib.axis import Axis
from matplotlib.backends.backend_svg import FigureCanvasSVG, RendererSVG
from matplotlib.figure import Figure
from matplotlib.text import Text

_TESTED = ("3.10.", "3.11.")
_METADATA = {"Date": None, "Creator": None}
_layouts: dict[tuple[Any, ...], Any] = {}


@cache
def _measurer() -> RendererSVG:
    return RendererSVG(1, 1, io.StringIO())


class _Canvas(FigureCanvasSVG):
    def get_renderer(self) -> RendererSVG:
        # matplotlib keeps the sizes of text for each renderer, so one serves to lay out every figure.
        return _measurer()


def _remembered_ticks(axis: Axis, compute: Callable[[], Any]) -> Callable[[], Any]:
    """The ticks stay as they are until the axis shows another span or has room for another number."""
    last: dict[str, Any] = {}

    def ticks() -> Any:
        span, place = tuple(axis.get_view_interval()), axis.axes.bbox.bounds
        if place != last.get("place"):
            last.update(place=place, room=axis.get_tick_space())
        if (span, last["room"]) != last.get("state"):
            last.update(state=(span, last["room"]), ticks=compute())
        return last["ticks"]

    return ticks


def _remembered_layout(text: Text, compute: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """The shape of a text about its anchor does not depend on where the anchor is."""

    def layout(renderer: Any) -> Any:
        key = (
            text.get_text(), hash(text.get_fontproperties()), text.get_rotation(), text.get_rotation_mode(),
            text.get_horizontalalignment(), text.get_verticalalignment(), text.get_parse_math(),
            getattr(text, "_linespacing", None),
        )  # fmt: skip
        if text.get_wrap() or text.get_usetex() or "\n" in key[0] or "$" in key[0]:
            return compute(renderer)
        if key not in _layouts:
            _layouts[key] = compute(_measurer())
        return _layouts[key]

    return layout


@contextmanager
def _remembering(figure: Figure) -> Iterator[None]:
    """Shadows two of matplotlib's methods on this figure's own artists, where it has them."""
    shadowed = []
    artists: list[Any] = figure.findobj(lambda artist: isinstance(artist, Axis | Text))
    for artist in artists:
        name, remembered = (
            ("_update_ticks", _remembered_ticks)
            if isinstance(artist, Axis)
            else ("_get_layout", _remembered_layout)
        )
        if hasattr(artist, name) and name not in vars(artist):
            setattr(artist, name, remembered(artist, getattr(artist, name)))
            shadowed.append((artist, name))
    try:
        yield
    finally:
        for artist, name in shadowed:
            delattr(artist, name)


def _draw_remembering(figure: Figure) -> str:
    buffer = io.StringIO()
    canvas, dpi = figure.canvas, figure.dpi
    try:
        with _remembering(figure):
            _Canvas(figure).print_svg(buffer, metadata=_METADATA)
    finally:
        figure.set_canvas(canvas)
        figure.set_dpi(dpi)
    return buffer.getvalue()


def draw_svg(figure: Figure) -> str:
    """Without a date or a creator, so that the same figure gives the same text."""
    if matplotlib.__version__.startswith(_TESTED):
        with suppress(AttributeError, TypeError):
            return _draw_remembering(figure)
    buffer = io.StringIO()
    figure.savefig(buffer, format="svg", metadata=_METADATA)
    return buffer.getvalue()
