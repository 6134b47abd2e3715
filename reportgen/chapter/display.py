"""Puts a chapter's output into the notebook, in a form for the renderer and a form for JupyterLab."""

from dataclasses import asdict
from typing import Any

import pandas as pd
from IPython.core.getipython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure

from reportgen.chapter import preview
from reportgen.chapter.figures import to_svg
from reportgen.chapter.notes import Note
from reportgen.chapter.tables import Table, bundle
from reportgen.markup import FIGURE, NOTE, TEXT, escape
from reportgen.passages import COMMON, passages

_common = passages(COMMON)
LONGEST_PLAIN_TABLE = 400


def show(data: dict[str, Any]) -> None:
    if markdown := data.get("text/markdown"):
        data = {**data, TEXT: {"markdown": markdown}, "text/markdown": preview.readable(markdown)}
    display(data, raw=True)
    if (about := data.get(FIGURE)) and about["caption"]:  # the renderer passes over HTML that is no table
        display(
            {"text/html": f"<p>{preview.caption_html('fig', about)}</p>{preview.note_html(about)}"}, raw=True
        )


def figure_bundle(
    figure: Figure, *, name: str | None = None, caption: str | None = None, note: str | None = None,
    appendix: bool = False,
) -> dict[str, Any]:  # fmt: skip
    about = {"name": name, "caption": caption, "note": note, "appendix": appendix}
    return {FIGURE: about, "image/svg+xml": to_svg(figure)}


def note_bundle(note: Note) -> dict[str, Any]:
    heading = f"Examiner's note ({note.severity}): {escape(note.title)}."
    text = f"> **{heading}** {note.evidence} *Remedy:* {note.remedy}"
    return {NOTE: asdict(note), "text/markdown": text}


def _frame_bundle(data: pd.DataFrame | pd.Series) -> dict[str, Any]:
    frame = (
        data.to_frame(_common.table_words["value"] if data.name is None else data.name)
        if isinstance(data, pd.Series)
        else data
    )
    if len(frame) <= LONGEST_PLAIN_TABLE:
        return bundle(Table(frame).payload())
    note = _common.shortened_note(len(frame))
    return bundle(Table(pd.concat([frame.head(10), frame.tail(10)]), note=note).payload())


def spell_out_markdown_cells() -> None:
    if get_ipython():  # anywhere else the script would only be printed
        show({"application/javascript": preview.markdown_cells_script(), "text/plain": ""})


def show_plain_objects_as_reported() -> None:
    """Makes a bare DataFrame, Series or figure at the end of a cell into a table or figure of the report."""
    if (shell := get_ipython()) and shell.display_formatter:
        formatter = shell.display_formatter.mimebundle_formatter
        formatter.for_type(pd.DataFrame, _frame_bundle)
        formatter.for_type(pd.Series, _frame_bundle)
        formatter.for_type(Figure, figure_bundle)
