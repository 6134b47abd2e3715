"""The diagram of a study's steps, drawn from what each chapter builds on."""

import base64
import textwrap
from collections.abc import Sequence
from functools import cache
from html import escape

from reportgen.render.chapters import ChapterOutput
from reportgen.render.directives import Markdown, directive, printable
from reportgen.render.document import TEXT_WIDTH
from reportgen.render.templates import as_markdown

_SIZE, _LINE, _PAD, _GAP, _ARROW = 9.5, 11.5, 5.0, 8.0, 13.0
_WIDEST, _ACROSS = 200.0, 4
_INK = "#17365d"


def steps_diagram(
    outputs: Sequence[ChapterOutput], *, name: str, caption: str, note: str, first: str, last: str
) -> Markdown:
    """A figure with a row for each stage, between the boxes `first` and `last`. One stage has none."""
    applied = {output.key: output for output in outputs if not (output.record or {}).get("skipped")}

    @cache
    def stage(key: str) -> int:
        return 1 + max((stage(earlier) for earlier in applied[key].needs if earlier in applied), default=0)

    stages = [
        [o.title for key, o in applied.items() if stage(key) == n] for n in sorted(set(map(stage, applied)))
    ]
    if len(stages) < 2:
        return Markdown()
    rows = [titles[n : n + _ACROSS] for titles in stages for n in range(0, len(titles), _ACROSS)]
    svg = base64.b64encode(_svg([[first], *rows, [last]]).encode()).decode()
    words = {"caption": as_markdown(caption), "note": as_markdown(note)}
    return directive("figure", name=name, image=f"data:image/svg+xml;base64,{svg}", **words)


def _svg(rows: list[list[str]]) -> str:
    shapes, top, middle = [], 1.0, TEXT_WIDTH / 2
    above: list[float] = []
    for r, titles in enumerate(rows):
        width = min((TEXT_WIDTH - 2 - _GAP * (len(titles) - 1)) / len(titles), _WIDEST)
        lines = [
            textwrap.wrap(printable(title), int((width - 2 * _PAD) / (0.52 * _SIZE))) for title in titles
        ]
        height = max(map(len, lines)) * _LINE + 2 * _PAD
        centres = [middle + (n - (len(titles) - 1) / 2) * (width + _GAP) for n in range(len(titles))]
        if above:
            shapes.append(_links(above, centres, top))
            top += _ARROW + 3
        fill = "#fff" if r in (0, len(rows) - 1) else "#eef2f7"
        for x, words in zip(centres, lines, strict=True):
            box = f'x="{x - width / 2:.1f}" y="{top:.1f}" width="{width:.1f}" height="{height:.1f}"'
            shapes.append(f'<rect {box} rx="3" fill="{fill}" stroke="{_INK}" stroke-width="0.7"/>')
            start = top + (height - len(words) * _LINE) / 2 + 0.75 * _LINE
            shapes += [
                f'<text x="{x:.1f}" y="{start + n * _LINE:.1f}">{escape(line)}</text>'
                for n, line in enumerate(words)
            ]
        above, top = centres, top + height
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{TEXT_WIDTH}pt" height="{top + 1:.1f}pt" '
        f'viewBox="0 0 {TEXT_WIDTH} {top + 1:.1f}" font-size="{_SIZE}" text-anchor="middle" '
        f'font-family="New Computer Modern, Cambria, Times New Roman, serif">{"".join(shapes)}</svg>'
    )


def _links(above: list[float], below: list[float], top: float) -> str:
    """Lines from one row to a common bar, and arrows from the bar to the next row."""
    bar, end = top + _ARROW / 2, top + _ARROW + 3
    path = [f"M{x:.1f} {top:.1f}V{bar:.1f}" for x in above] + [
        f"M{x:.1f} {bar:.1f}V{end - 3:.1f}" for x in below
    ]
    path.append(f"M{min(above + below):.1f} {bar:.1f}H{max(above + below):.1f}")
    heads = "".join(f"M{x:.1f} {end:.1f}l-2.4 -4.5h4.8z" for x in below)
    lines = f'<path d="{"".join(path)}" fill="none" stroke="{_INK}" stroke-width="0.7"/>'
    return f'{lines}<path d="{heads}" fill="{_INK}"/>'
