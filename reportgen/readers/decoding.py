"""From the bytes of a text file to its characters."""

import codecs
import contextlib
import re

from reportgen.errors import InputError
from reportgen.readers.eras import ERA_NAMES
from reportgen.readers.grid import plain
from reportgen.readers.months import is_month_name
from reportgen.readers.notices import Notices
from reportgen.readers.options import Options
from reportgen.readers.vocabulary import CLOSING_HEADINGS, is_date_heading, squeeze

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1254", "cp1251", "cp1253", "cp1257"),
    *("mac_roman", "cp850", "cp932", "gbk", "cp949", "cp950", "cp874", "cp1256", "cp1255", "latin-1"),
)
_HEAD = 65_536
_ESCAPED = re.compile("[\udc80-\udcff]")


def marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _familiarity(text: str, names: list[str]) -> tuple[int, int]:
    """How many of the user's names, and how many known words and signs, a decoding brings out."""
    squeezed = squeeze(text)
    foreign = {word for word in re.findall(r"[^\s\d!-,/:-@-]+", text) if not word.isascii() and len(word) > 1}
    known = sum(
        word in ERA_NAMES
        or is_date_heading(word)
        or any(squeeze(word) in tier for tier in CLOSING_HEADINGS)
        or (len(word) > 3 and word in (word.lower(), word.upper(), word.capitalize()) and is_month_name(word))
        for word in foreign
    )
    return sum((name in text) + (squeeze(name) in squeezed) for name in names), known


def _decode_declared(data: bytes) -> tuple[str, str] | None:
    """A web page or an XML file that states its code page."""
    if match := re.search(rb"""<(?:meta|\?xml)[^>]*(?:charset|encoding)=["']?([\w-]+)""", data[:4000], re.I):
        with contextlib.suppress(LookupError, ValueError):
            text = data.decode(match[1].decode())
            return text.encode().decode(), match[1].decode()
    return None


def _decode_mostly_utf8(data: bytes) -> tuple[str, str] | None:
    """A UTF-8 file into which a few letters were pasted from a Windows program."""
    text = data.decode("utf-8", "surrogateescape")
    valid, everything = data.decode("utf-8", "ignore"), len(text)
    if len(valid) - len(valid.encode("ascii", "ignore")) <= 2 * (everything - len(valid)):
        return None
    return _ESCAPED.sub(
        lambda match: bytes([ord(match[0]) - 0xDC00]).decode("cp1252", "replace"), text
    ), "cp1252"


def decode_code_page(data: bytes, names: list[str]) -> tuple[str, str]:
    """Digits are the same in all code pages, so a wrong choice can spoil a name but not a number."""
    foreign = [line for line in data[: 16 * _HEAD].splitlines() if not line.isascii()]
    sample = b"\n".join(foreign[:300])
    ranked = sorted(
        _CODE_PAGES,
        key=lambda page: _familiarity(sample[:_HEAD].decode(page, "replace"), names),
        reverse=True,
    )
    for page in ranked:
        try:
            return data.decode(page), page
        except UnicodeError:
            continue
    return data.decode("latin-1"), "latin-1"


def decode(data: bytes, options: Options, notices: Notices) -> str:
    encoding = options.encoding or marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
        if options.encoding:
            text.encode()  # Some codecs give halves of surrogate pairs.
    except UnicodeError as error:
        if encoding:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(
                f"line {line} is not valid {encoding} text. Set encoding to the right one, such as "
                '"cp1252", or save the file again as CSV UTF-8.'
            ) from None
        text, page = (
            _decode_declared(data)
            or _decode_mostly_utf8(data)
            or decode_code_page(data, [*options.names, *filter(None, [options.sheet])])
        )
        notices.add(f"Text that is not in UTF-8 was read in the code page {page}.")
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(
            "this is not a text table, a workbook or any other format that can be read. "
            "Export it as CSV from the program that made it."
        )
    if text.isascii():
        return text
    return re.sub("[\x85\u2028\u2029]", " ", plain(text))
