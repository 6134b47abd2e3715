"""A figure as SVG, the same picture that `savefig` gives, in under half the time.

Drawing is most of a chapter's time. `savefig` draws a figure with a layout engine twice, and in each pass
matplotlib works out the same ticks, and measures the same labels, many times over. It also makes five
artists for every tick. Sparing that needs two private methods, so it is done only with the releases of
matplotlib that it was tested on.
"""

import io
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from typing import Any, cast

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axis import Axis, Tick, XAxis, YAxis
from matplotlib.backends.backend_svg import FigureCanvasSVG, RendererSVG
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import NullLocator
from matplotlib.transforms import Bbox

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


def _uniform(axis: Axis) -> bool:
    """Whether every tick would be a copy of the first, with a label on one side at most."""
    if type(axis) not in (XAxis, YAxis) or not isinstance(axis.get_minor_locator(), NullLocator):
        return False
    return len(axis.majorTicks) == 1 and not axis.majorTicks[0].label2.get_visible()


def artists_in(artist: Artist) -> Iterator[Artist]:
    """As `findobj`, but without making the ticks of a uniform axis."""
    yield artist
    if isinstance(artist, Axis) and _uniform(artist) and matplotlib.__version__.startswith(_TESTED):
        children = [artist.label, artist.offsetText, artist.majorTicks[0]]
    else:
        children = artist.get_children()
    for child in children:
        yield from artists_in(child)


class _MovingTick:
    """The first tick of a uniform axis stands for all: it is measured and drawn at each place in turn."""

    def __init__(self, axis: Axis) -> None:
        self._axis, self.tick = axis, axis.majorTicks[0]
        self._marks: list[tuple[float, str]] = []
        self._extents: dict[tuple[float, ...], Bbox] = {}

    def place(self) -> list[Tick]:
        axis, self._extents = self._axis, {}
        places = axis.get_majorticklocs()
        labels = axis.get_major_formatter().format_ticks(list(places))
        *scaled, low, high = axis.get_transform().transform([*places, *sorted(axis.get_view_interval())])
        slack = 1e-10 * (high - low)
        marks = zip(places, labels, scaled, strict=True)
        self._marks = [(place, label) for place, label, x in marks if low - slack <= x <= high + slack]
        return [self.tick] if self._marks else []

    def _visit(self) -> Iterator[Tick]:
        for place, label in self._marks:
            self.tick.update_position(place)
            self.tick.label1.set_text(label)
            yield self.tick

    def extent(self, renderer: Any = None) -> Bbox:
        if (key := self.tick.axes.bbox.bounds) not in self._extents:
            boxes = [Text.get_window_extent(tick.label1, renderer) for tick in self._visit()]
            self._extents[key] = Bbox.union(boxes)
        return self._extents[key]

    def draw(self, renderer: Any) -> None:
        for tick in self._visit():
            type(tick).draw(tick, renderer)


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
    """Shadows some of matplotlib's methods on this figure's own artists."""
    with ExitStack() as restore:

        def shadow(artist: Artist, name: str, method: Callable[..., Any]) -> None:
            setattr(artist, name, method)
            restore.callback(delattr, artist, name)

        for artist in set(artists_in(figure)):
            if isinstance(artist, Text):
                shadow(artist, "_get_layout", _remembered_layout(artist, cast(Any, artist)._get_layout))
            elif isinstance(artist, Axis):
                place = cast(Any, artist)._update_ticks
                if _uniform(artist):
                    moving = _MovingTick(artist)
                    shadow(moving.tick, "draw", moving.draw)
                    shadow(moving.tick.label1, "get_window_extent", moving.extent)
                    place = moving.place
                shadow(artist, "_update_ticks", _remembered_ticks(artist, place))
        yield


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
