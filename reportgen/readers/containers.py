"""Opening a file by what it holds, whatever its extension, as one or more grids of cells."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from reportgen.errors import InputError
from reportgen.readers import frames, json_tables, limits, web_tables, workbooks
from reportgen.readers.decoding import decode
from reportgen.readers.delimited import split_again, split_text
from reportgen.readers.grid import Grid
from reportgen.readers.notices import Notices, quote
from reportgen.readers.options import Options
from reportgen.readers.stray_rows import split_stray_rows

_COMPRESSIONS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    **dict.fromkeys((b"BZh%d1AY" % level for level in range(1, 10)), bz2.open),
    b"\xfd7zXZ": lzma.open,
}
# Formats that are not read, by how a file begins.
_OTHER_FORMATS = {
    rb"%PDF": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*": "a picture",
    rb"Rar!": "a RAR archive",
    rb"7z\xbc\xaf": "a 7-Zip archive",
    rb"\x28\xb5\x2f\xfd": "a Zstandard archive",
    rb"(?s).{257}ustar": "a tar archive",
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB": "a SAS file",
    rb"(New )?MicroTSP Workfile|EViews File": "an EViews workfile",
    rb"MATLAB \d": "a MATLAB file",
    rb"\x89HDF": "an HDF5 file",
    rb"CDF[\1\2\5]": "a NetCDF file",
    rb"\x93NUMPY": "a NumPy array",
    rb"\x80[\2-\5]": "a Python pickle",
    rb"SQLite format 3": "an SQLite database",
    rb"(?s).{4}Standard (Jet|ACE) DB": "an Access database",
    rb"\{\\rtf": "a document in rich text",
    rb"MIME-Version:": "a web archive (MHTML)",
    rb'(\xef\xbb\xbf)?(CHARSET|AXIS-VERSION)="': "a PC-Axis file",
    rb"version https://git-lfs": "a Git LFS pointer to the data",
}
_OTHER_ARCHIVES = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "Index/Document.iwa": "an Apple Numbers or Pages document",
}
_MARKUP = re.compile(r"\s*<(!doctype|!--|\?xml|(html|head|body|table|meta|div|style|link|workbook)\b)", re.I)
_JSON = re.compile(r'\s*(\[\s*)*(\{\s*"|\[\s*[-"0-9][^\]]*(\]\s*[,\]]|,[^\]]*\]?\s*$))')
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_MAX_DEPTH = 2


@dataclass(frozen=True)
class Sheet:
    """A sheet of a workbook, a file in an archive, or (with no name) the whole of a plain file."""

    name: str
    load: Callable[[Notices], Grid]
    hidden: bool = False


def open_sheets(path: Path, options: Options) -> list[Sheet]:
    try:
        if path.is_dir():
            raise InputError("this is a folder. Name the data file in it.")
        limits.check_bytes(path.stat().st_size)
        with path.open("rb") as file:
            data = _read_bounded(file)
    except FileNotFoundError:
        raise InputError("there is no such file. Check its name and folder.") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"the file cannot be opened ({reason}). Close it in other programs.") from None
    return _sheets(data, options, 0)


def _read_bounded(file: Any) -> bytes:
    pieces, size = [], 0
    while piece := file.read(1 << 22):
        pieces.append(piece)
        size += len(piece)
        limits.check_bytes(size)
    return b"".join(pieces)


def _sheets(data: bytes, options: Options, depth: int) -> list[Sheet]:
    if depth > _MAX_DEPTH:
        raise InputError("the file is an archive of archives. Unpack it and name the data file.")
    for mark, opener in _COMPRESSIONS.items():
        if data.startswith(mark):
            with workbooks.reading("compressed file"), opener(io.BytesIO(data)) as file:
                data = _read_bounded(file)
            return _sheets(data, options, depth + 1)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zip_sheets(data, options, depth)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        if "WordDocument".encode("utf-16-le") in data and "Workbook".encode("utf-16-le") not in data:
            raise _not_read("a Word document")
        return _workbook_sheets(data, options)
    if workbooks.is_stata(data):
        _refuse_encoding(options)
        return [Sheet("", lambda _: workbooks.read_stata(data))]
    if (grids := frames.read_frames(data)) is not None:
        _refuse_encoding(options)
        return _as_sheets(grids, options, Notices())
    for beginning, kind in _OTHER_FORMATS.items():
        if re.match(beginning, data):
            raise _not_read(kind)
    return _text_sheets(data, options)


def _not_read(kind: str) -> InputError:
    return InputError(f"this is {kind}, which cannot be read. Export or download the data as CSV or xlsx.")


def _as_sheets(grids: dict[str, Grid], options: Options, said: Notices) -> list[Sheet]:
    def load(name: str, notices: Notices) -> Grid:
        notices.add(*said.sentences)
        return grids[name]

    alone = len(grids) == 1 and options.sheet is None
    return [Sheet("" if alone else name, partial(load, name)) for name in grids]


def _refuse_encoding(options: Options) -> None:
    if options.encoding:
        raise InputError("encoding applies only to text files, and this file states its own. Remove it.")


def _workbook_sheets(data: bytes, options: Options) -> list[Sheet]:
    _refuse_encoding(options)
    loaders, hidden = workbooks.open_workbook(data)

    def load(name: str, notices: Notices) -> Grid:
        return split_again(loaders[name](), options.decimal)

    return [Sheet(name, partial(load, name), name in hidden) for name in loaders]


def _zip_sheets(data: bytes, options: Options, depth: int) -> list[Sheet]:
    with workbooks.reading("zip archive or workbook"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_bytes(sum(member.file_size for member in archive.infolist()))
        if _WORKBOOK_PARTS.intersection(archive.namelist()):
            workbooks.check_extent(archive)
            return _workbook_sheets(data, options)
        for part in _OTHER_ARCHIVES.keys() & archive.namelist():
            raise _not_read(_OTHER_ARCHIVES[part])
        members = [
            member
            for member in archive.infolist()
            if not member.is_dir() and not re.search(r"(^|/)(\.[^/]|__MACOSX)", member.filename)
        ]
        if not 0 < len(members) <= limits.MAX_ARCHIVE_FILES:
            raise InputError(f"the archive holds {len(members):,} files. Unpack it and name the data file.")
        contents = {}
        for member in members:
            with archive.open(member) as file:
                contents[member.filename] = _read_bounded(file)
    if len(contents) == 1:
        name, content = contents.popitem()
        sheets = _sheets(content, options, depth + 1)
        if options.sheet in (name, PurePosixPath(name).name):
            return [Sheet(options.sheet, sheet.load) for sheet in sheets]
        return sheets

    def load(content: bytes, notices: Notices) -> Grid:
        # Opened one at a time, so that archives within the archive cannot add up past the limit.
        sheets = _sheets(content, options, _MAX_DEPTH)
        if len(sheets) != 1:
            raise InputError("this file has several sheets and lies among others. Unpack the archive.")
        return sheets[0].load(notices)

    return [Sheet(name, partial(load, content)) for name, content in contents.items()]


def _text_sheets(data: bytes, options: Options) -> list[Sheet]:
    said = Notices()
    text = decode(data, options, said)
    if fenced := re.fullmatch(r"\s*```(?:json|html)(.*)```\s*", text, re.DOTALL):
        text = fenced[1]
    if _MARKUP.match(text[:1000]):
        if grids := web_tables.read_tables(text):
            return _as_sheets(grids, options, said)
        if re.match(r"\s*<\?xml", text[:1000]) and "<html" not in text[:2000]:
            raise _not_read("XML")
        raise InputError("this is a web page with no table in it. The download probably failed.")
    if _JSON.match(text[:1000]):
        if grids := json_tables.read_tables(text):
            return _as_sheets(grids, options, said)
        raise InputError(f"this JSON holds no table: {quote(' '.join(text[:200].split()))}")

    def load(notices: Notices) -> Grid:
        notices.add(*said.sentences)
        grid = split_again(split_text(text, options.decimal), options.decimal)
        split_stray_rows(grid, notices)
        return grid

    return [Sheet("", load)]
