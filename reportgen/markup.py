"""What chapters and the renderer agree on: the escaping of user text, and the display types."""

import re

TABLE = "application/vnd.reportgen.table+json"
FIGURE = "application/vnd.reportgen.figure+json"
TEXT = "application/vnd.reportgen.text+json"
NOTE = "application/vnd.reportgen.note+json"

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
_SPACE_OR_CONTROL = re.compile(r"[\s\x00-\x1f\x7f]+")


def escape(text: object) -> str:
    """Markdown that prints `text` literally, on one line."""
    return _PUNCTUATION.sub(r"\\\g<0>", _SPACE_OR_CONTROL.sub(" ", str(text)))


def unescape(markdown: str) -> str:
    """The inverse of `escape`."""
    return re.sub(rf"\\({_PUNCTUATION.pattern})", r"\1", markdown)
