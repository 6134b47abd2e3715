"""The text of a report, read back from each format as its reader would see it."""

import logging
import re
import unicodedata
import zipfile
from html import unescape
from html.parser import HTMLParser
from pathlib import Path

_NEW_LINE = frozenset(
    ("p", "div", "li", "tr", "dt", "br", "pre", "figcaption", "section", "h1", "h2", "h3", "h4", "title")
)
_UNSEEN = frozenset(("style", "script", "annotation"))
_LARGEST_PART = 2**28  # bytes of XML when unpacked
_TEX_LENGTH = re.compile(r"[\d.]+(?:pt|bp)\b|\\(?:decimal|tablestyle|setstretch)\{[\d.]+\}")


class UnreadableError(Exception):
    """A stored file is not of its format."""


def pages(path: Path) -> list[str]:
    """The text of each page of a PDF. Any other file is one page."""
    read = {".html": _html, ".pdf": _pdf, ".docx": _docx}.get(path.suffix, _tex)
    try:
        texts = read(path)
    except Exception as error:  # a damaged file can fail anywhere in its parser
        raise UnreadableError(str(error) or type(error).__name__) from error
    return [unicodedata.normalize("NFKC", text).replace("\u200b", "") for text in texts]


class _Words(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self.unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.unseen = tag in _UNSEEN
        self.pieces.append("\n" if tag in _NEW_LINE else " " if tag in ("td", "th", "dd", "mn") else "")

    def handle_endtag(self, tag: str) -> None:
        self.unseen = False

    def handle_data(self, data: str) -> None:
        if not self.unseen:
            self.pieces.append(data)


def _html(path: Path) -> list[str]:
    words = _Words()
    words.feed(path.read_text(encoding="utf-8"))
    words.close()
    return ["".join(words.pieces)]


def _pdf(path: Path) -> list[str]:
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.ERROR)
    return [
        re.sub(r"(?<=[a-z])[-\xad]\n(?=[a-z])", "", page.extract_text()) for page in PdfReader(path).pages
    ]


def _docx(path: Path) -> list[str]:
    with zipfile.ZipFile(path) as archive:
        parts = [m for m in archive.infolist() if re.fullmatch(r"word/(document|footnotes)\.xml", m.filename)]
        if not parts or any(part.file_size > _LARGEST_PART for part in parts):
            raise ValueError("it holds no document of a likely size")
        xml = "".join(archive.read(part).decode() for part in sorted(parts, key=lambda part: part.filename))
    # Word fills in the page numbers of the contents when the file is opened.
    xml = re.sub(r'PAGEREF .*?w:fldCharType="end"', "", xml, flags=re.DOTALL)
    pieces = re.findall(r"<([wm]):t(?: [^>]*)?>([^<]*)<|(</w:p>|<w:tab ?/>)", xml)
    return ["".join("\n" if end else " " * (kind == "m") + unescape(text) for kind, text, end in pieces)]


def _tex(path: Path) -> list[str]:
    return [_TEX_LENGTH.sub("", path.read_text(encoding="utf-8"))]
