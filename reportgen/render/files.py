"""The student's own files: reading them, and finding the images that they use."""

import json
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from reportgen.errors import InputError
from reportgen.render import images, pandoc, tree
from reportgen.render.directives import printable

if TYPE_CHECKING:
    from reportgen.study import Study

OWN_TEXTS = (
    "declaration", "dedication", "abstract", "acknowledgements", "introduction", "background", "literature",
    "discussion", "conclusions",
)  # fmt: skip
"""The keys of `[report]` that name a Markdown file."""


def read_text(path: Path) -> str:
    """A text file as editors save one: UTF-8, UTF-16 with its mark, or else Windows-1252."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error
    for encoding in ("utf-16",) if content[:2] in (b"\xff\xfe", b"\xfe\xff") else ("utf-8-sig", "cp1252"):
        with suppress(UnicodeDecodeError):
            text = content.decode(encoding)
            if "\x00" not in text:
                return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{path} is not a text file. Save it as plain text in UTF-8.")


def notebook_folders(study: "Study") -> list[Path]:
    """Where the images in a notebook's Markdown cells are looked for."""
    return [study.folder / "chapters", study.folder]


def report_files(study: "Study") -> list[Path]:
    """The images that the student's Markdown files and notebooks show. `Study.files` cannot know of them."""
    named = [path for key in OWN_TEXTS if (path := getattr(study.report, key))]
    sources = [(read_text(path), [path.parent, study.folder]) for path in named]
    for notebook in sorted((study.folder / "chapters").glob("*.ipynb")):
        with suppress(ValueError, KeyError, TypeError):  # the pipeline explains a broken notebook
            cells = [
                cell for cell in json.loads(notebook.read_bytes())["cells"] if cell["cell_type"] == "markdown"
            ]
            sources += [("".join(cell["source"]), notebook_folders(study)) for cell in cells]
    sources = [(printable(source), bases) for source, bases in sources if "![" in source]
    found = []
    for blocks, (_, bases) in zip(pandoc.read([source for source, _ in sources]), sources, strict=True):
        for image in tree.find(blocks, "Image"):
            with suppress(images.ImageError):  # rendering warns of it
                path = images.locate(image["c"][2][0], bases, study.folder)
                found.append(study.folder / path.relative_to(study.folder.resolve()))
    return list(dict.fromkeys(found))
