"""The text of a study file as people save it: in any encoding, or pasted from a web page."""

import locale
import re
import sys
import tomllib
from typing import Any

from reportgen.errors import InputError

_NOT_TEXT = {
    b"{\\rtf": "rich text (in TextEdit, choose Format, Make Plain Text)",
    b"PK\3\4": "a Word document",
}
# The letters and signs of Western European text. Any other shows a code page that cannot be told.
_WESTERN = re.compile("[\0-\x7f\xa0À-ÏÑ-ÖØ-Üß-ïñ-öø-ü‘’“”„–—…€£°ºª«»©§]*")
_FENCED = re.compile(r"^[ \t]*(```+|~~~+)[^\n]*\n(.*?)(?:^[ \t]*\1|\Z)", re.MULTILINE | re.DOTALL)
_PIECE = re.compile(
    r'''(?P<kept>"""(?:\\.|[^\\])*?"""|\'\'\'.*?\'\'\'|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|\#[^\n]*)
    |["“”„«](?P<double>[^\n]*?)["“”»](?=[^\S\n]*(?:[,\]}#=\n]|\Z))
    |['‘’‚](?P<single>[^\n]*?)['‘’](?=[^\S\n]*(?:[,\]}#=\n]|\Z))
    |(?P<space>[^\S\n])|(?P<minus>[−–](?=\d))|[\u200b-\u200f\u2060\ufeff]''',
    re.VERBOSE | re.DOTALL,
)


def _decode(raw: bytes) -> str:
    from reportgen.readers.decoding import marked_encoding

    for beginning, kind in _NOT_TEXT.items():
        if raw.startswith(beginning):
            raise InputError(f"the study file was saved as {kind}. Save it as plain text.")
    marked = marked_encoding(raw)
    try:
        return raw.decode(marked or "utf-8").removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
    if not marked:
        # Notepad's "ANSI" is the code page of the computer.
        page = locale.getencoding() if sys.platform == "win32" else "cp1252"
        text = raw.decode(page, "replace")
        western = _WESTERN.fullmatch(text) and not re.search("[À-ü]{3}|Ã[\xa0-¿]", text)
        if "\ufffd" not in text and (western or page != "cp1252"):
            return text
    raise InputError(
        f"line {line} has letters in an encoding that cannot be told. Save the study file as UTF-8 "
        "(in Notepad: Save As, Encoding)."
    )


def _as_typed(piece: re.Match[str]) -> str:
    if piece.lastgroup in ("double", "single"):
        return '"' + re.sub(r'(?<!\\)"', r"\"", piece[piece.lastgroup]) + '"'
    return {"kept": piece[0], "space": " ", "minus": "-", None: ""}[piece.lastgroup]


def _without_typography(text: str) -> str:
    """Plain quotation marks and spaces, and no code fence. Lines keep their numbers, and text its letters."""
    text = re.sub("\r+\n?|\u2028", "\n", text).rstrip("\x1a")
    if fenced := _FENCED.search(text):
        outside = text[: fenced.start()] + text[fenced.end() :]
        # Words around the fence are dropped, but never options.
        if not re.search(r"(?m)^\s*(\[|[\w.]+\s*=)", outside):
            text = "\n" * text.count("\n", 0, fenced.start(2)) + fenced[2]
    return _PIECE.sub(_as_typed, text)


def parse(raw: bytes) -> dict[str, Any]:
    """The TOML document. Only a file that is not valid as it stands is tidied."""
    text = _decode(raw)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        text = _without_typography(text)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        number = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(number[1]) - 1 if number else -1].strip()
        raise InputError(f"not valid TOML: {error}. {_advice(line, str(error))}") from None


def _advice(line: str, error: str) -> str:
    shown = f"The line is: {line[:100]}. " if line else ""
    if "\\" in line:
        return shown + "Write a Windows path with forward slashes."
    if line.startswith(("```", "~~~")):
        return shown + "Delete the lines of the code fence."
    if "twice" in error or "overwrite" in error:
        return shown + "Give each table and each key once; for several series, write [[series]] above each."
    return shown + 'Write each option as key = value, with text in quotes, as in file = "prices.csv".'
