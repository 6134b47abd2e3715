"""Images: where the report may take them from, and their size."""

import base64
import binascii
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

_POINTS = {"pt": 1.0, "px": 0.75, "": 0.75, "in": 72.0, "cm": 72 / 2.54, "mm": 72 / 25.4}
_LENGTH = re.compile(r"\s*(\d+(?:\.\d+)?)\s*(pt|px|in|cm|mm|%|)\s*")
_OUTSIDE_SVG = re.compile(rb"<(?:\w+:)?(?:script|foreignObject)\b|<!ENTITY|href\s*=\s*[\"'](?!#|data:image/)")
_SCREEN_DPI = 100


class ImageError(ValueError):
    """Why an image cannot be shown, as the end of a sentence."""


@dataclass(frozen=True)
class Image:
    data: bytes
    suffix: str
    """svg, png or jpg."""
    width: float
    height: float
    """The natural size in points."""

    @property
    def address(self) -> str:
        kind = {"svg": "svg+xml", "jpg": "jpeg"}.get(self.suffix, self.suffix)
        return f"data:image/{kind};base64,{base64.b64encode(self.data).decode()}"


def points(length: str, whole: float) -> float | None:
    """A length such as "8cm" or "50%" in points, or None if it is not one."""
    match = _LENGTH.fullmatch(length)
    return float(match[1]) * _POINTS.get(match[2], whole / 100) if match else None


def locate(address: str, bases: Sequence[Path], root: Path | None) -> Path:
    """The file that a Markdown image names, which must lie within `root`."""
    if re.match(r"[A-Za-z][\w+.-]+:|[/\\]{2}", unquote(address)):
        raise ImageError("it is not a local file, and a report fetches nothing. Save it beside the study")
    try:
        paths = [(base / unquote(address)).resolve() for base in bases]
        inside = [path for path in paths if root and path.is_relative_to(root.resolve())]
        found = [path for path in inside if path.is_file()]
    except (OSError, ValueError) as error:
        raise ImageError("that is not a file name") from error
    if not inside:
        raise ImageError("it lies outside the study's folder. Copy it there")
    if not found:
        raise ImageError("there is no such file")
    return found[0]


def load(address: str, bases: Sequence[Path] = (), root: Path | None = None) -> Image:
    """The image in a data address, or in a file that `locate` allows."""
    try:
        if address.startswith("data:"):
            data = base64.b64decode(address.partition(",")[2])
        else:
            data = locate(address, bases, root).read_bytes()
    except (binascii.Error, OSError) as error:
        raise ImageError("it cannot be read") from error
    return read(data)


def read(data: bytes) -> Image:
    return _vector(data) if data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<") else _raster(data)


def _vector(data: bytes) -> Image:
    from xml.parsers import expat

    if _OUTSIDE_SVG.search(data):
        raise ImageError("the SVG holds scripts, embedded HTML or links to other files. Export it as PNG")
    tags: list[tuple[str, dict[str, str]]] = []
    parser = expat.ParserCreate()

    def first_tag(name: str, pairs: dict[str, str]) -> None:
        tags.append((name, pairs))
        parser.StartElementHandler = None

    parser.StartElementHandler = first_tag
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        raise ImageError(f"it is not valid SVG ({error})") from error
    name, pairs = tags[0]
    if name != "svg" or pairs.get("xmlns") != "http://www.w3.org/2000/svg":
        raise ImageError("it is not a PNG, JPEG or SVG image")
    box = [*pairs.get("viewBox", "").replace(",", " ").split(), "", "", "", ""][2:4]
    width, height = (
        points(pairs.get(side, ""), 0) or points(fallback, 0) or 75.0
        for side, fallback in zip(("width", "height"), box, strict=True)
    )
    return Image(data, "svg", width, height)


def _raster(data: bytes) -> Image:
    from PIL import Image as Pillow
    from PIL import ImageOps

    try:
        picture = Pillow.open(io.BytesIO(data), formats=("PNG", "JPEG", "GIF", "WEBP", "BMP", "TIFF"))
        picture.load()
    except (OSError, ValueError, SyntaxError, Pillow.DecompressionBombError) as error:
        raise ImageError("it is not a PNG, JPEG or SVG image") from error
    dpi = max(float(picture.info.get("dpi", (0,))[0]), _SCREEN_DPI)
    suffix = {"PNG": "png", "JPEG": "jpg"}.get(picture.format or "")
    # Word and TeX ignore a photograph's orientation tag, so the pixels themselves are turned.
    upright = ImageOps.exif_transpose(picture)
    if suffix is None or picture.getexif().get(0x0112, 1) != 1:
        suffix, stream = suffix or "png", io.BytesIO()
        upright.convert("RGBA" if suffix == "png" else "RGB").save(
            stream, "PNG" if suffix == "png" else "JPEG"
        )
        data = stream.getvalue()
    return Image(data, suffix, upright.width * 72 / dpi, upright.height * 72 / dpi)
