"""An executed notebook as Markdown with directives, by nbconvert."""

import base64
import json
import re
import sys
import threading
from functools import cache, lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

from reportgen import locations, markup
from reportgen.errors import ChapterError
from reportgen.render.directives import BREAK, directive, printable, prose
from reportgen.render.html_tables import tables_in

TEMPLATE = "notebook.md.j2"
_IMAGES = ("image/svg+xml", "image/png", "image/jpeg")
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*[A-Za-z]")
_LOCK = threading.RLock()  # an exporter keeps state while it works


def load_exporter() -> None:
    with _LOCK:
        _exporter(_bundled_template())


def to_markdown(notebook: Path, template: str | None = None) -> str:
    """The notebook's prose, outputs and code, in the form that `directives.split` reads."""
    content = notebook.read_bytes()
    with _LOCK:
        try:
            return _convert(content, template or _bundled_template())
        except json.JSONDecodeError as error:
            raise ChapterError(f"{notebook} is not a notebook: {error}") from error


def _bundled_template() -> str:
    return (locations.TEMPLATES / TEMPLATE).read_text(encoding="utf-8")


@lru_cache(maxsize=64)
def _convert(content: bytes, template: str) -> str:
    exporter = _exporter(template)
    from nbformat.v4 import to_notebook

    return exporter.from_notebook_node(to_notebook(json.loads(content)))[0]


@cache
def _exporter(template: str) -> Any:
    # jsonschema spends 1.5 s building this optional grammar, which notebook validation never uses.
    hidden = "rfc3987_syntax" not in sys.modules
    if hidden:
        sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    try:
        from nbconvert.exporters import MarkdownExporter
    finally:
        if hidden:
            sys.modules.pop("rfc3987_syntax", None)

    filters = {"cell_text": _cell_text, "cell_code": _cell_code, "cell_output": _cell_output}
    # The stock preprocessors would move the images into files.
    return MarkdownExporter(
        raw_template=template, filters=filters, default_preprocessors=[], extra_template_basedirs=[]
    )


def _cell_text(cell: Any) -> str:
    text = str(prose(cell.source))
    for name, bundle in cell.get("attachments", {}).items():
        for kind in set(bundle) & set(_IMAGES):
            address = f"data:{kind};base64,{''.join(bundle[kind].split())}"
            text = text.replace(f"attachment:{name}", address).replace(f"attachment:{quote(name)}", address)
    return f"{BREAK}{text}{BREAK}"


def _cell_code(cell: Any) -> str:
    from pygments import highlight
    from pygments.formatters.html import HtmlFormatter
    from pygments.lexers.python import PythonLexer

    tags = cell.metadata.get("tags", ())
    if "injected-parameters" in tags or not cell.source.strip():
        return ""
    html = highlight(printable(cell.source), PythonLexer(), HtmlFormatter(nowrap=True)).rstrip()
    return directive("code", html=html, in_report="parameters" not in tags)


def _cell_output(output: Any) -> str:
    if output.output_type == "stream":
        return _console(output.text)
    if output.output_type == "error":
        return "" if output.ename == "SystemExit" else _console("\n".join(output.traceback))
    data = output.data
    if markup.TABLE in data:
        return directive("table", **data[markup.TABLE])
    if markup.NOTE in data:
        return directive("note", **data[markup.NOTE])
    if markup.TEXT in data:
        return f"{BREAK}{prose(data[markup.TEXT]['markdown'])}{BREAK}"
    for kind in _IMAGES:
        if kind in data:
            encoded = base64.b64encode(data[kind].encode()).decode() if "svg" in kind else data[kind]
            return directive("figure", **data.get(markup.FIGURE, {}), image=f"data:{kind};base64,{encoded}")
    for kind in ("text/markdown", "text/latex"):
        if kind in data:
            return f"{BREAK}{prose(data[kind])}{BREAK}"
    tables = tables_in(data.get("text/html", ""))
    return "".join(directive("table", **table) for table in tables) or _console(data.get("text/plain", ""))


def _console(text: str) -> str:
    return directive("console", text=printable(_COLOUR_CODE.sub("", text))) if text.strip() else ""
