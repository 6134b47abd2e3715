"""An output folder from someone else: nothing in it is followed out of it, and its code is shown, not run."""

import difflib
import json
import os
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from reportgen import locations
from reportgen.errors import InputError
from reportgen.pipeline.digests import files_under
from reportgen.pipeline.folder import MANIFEST, is_confined
from reportgen.pipeline.graph import cell_text, find_notebooks
from reportgen.pipeline.inputs import CHAPTERS, named_files
from reportgen.study import Study

_LARGEST_ARCHIVE = 2 * 2**30  # bytes when unpacked
_CLUTTER = ("desktop.ini", "thumbs.db", "ehthumbs.db", "icon\r", "__macosx")


def is_clutter(name: str) -> bool:
    """Whether a file manager, and not the author, put this file in the folder."""
    return any(part.lower() in _CLUTTER for part in PurePosixPath(name).parts)


def copy_received(source: Path, target: Path) -> None:
    """Copy an output folder, or unpack its zip archive, without hidden files and so without its cache."""
    if source.is_dir():
        _copy_folder(source, target)
    elif zipfile.is_zipfile(source):
        try:
            _unpack(source, target)
        except (
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            RuntimeError,
            NotADirectoryError,
            FileExistsError,
        ) as error:
            raise InputError(f"{source} cannot be unpacked: {error}. Ask for another copy.") from None
    else:
        what = "is neither a folder nor a zip archive" if source.exists() else "does not exist"
        raise InputError(f"{source} {what}. Give the output folder of a build, or its zip archive.")


def _not_a_report(source: Path) -> InputError:
    return InputError(f"{source} has no {MANIFEST}, so it is not the output folder of one build.")


def _copy_folder(source: Path, target: Path) -> None:
    if not (source / MANIFEST).exists():
        raise _not_a_report(source)
    for name in (MANIFEST, "results.json", "inputs", "tables"):
        below = [] if (source / name).is_symlink() else os.walk(source / name)
        for path in [source / name, *(Path(top, n) for top, *groups in below for g in groups for n in g)]:
            if path.resolve() != source.resolve() / path.relative_to(source):
                raise InputError(
                    f"{path} is a link, which could lead outside the folder. Ask for a plain copy."
                )
    for name, path in files_under(source).items():
        if path.is_file() and not path.is_symlink() and not is_clutter(name):
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target / name)


def _unpack(source: Path, target: Path) -> None:
    with zipfile.ZipFile(source) as archive:
        members = {
            PurePosixPath(written): member
            for member in archive.infolist()
            if not (member.is_dir() or is_clutter(written := member.filename.replace("\\", "/")))
        }
        for name in members:
            if not is_confined(str(name)):
                raise InputError(f"{source} holds {str(name)!r}, which lies outside the folder.")
        if sum(member.file_size for member in members.values()) > _LARGEST_ARCHIVE:
            raise InputError(f"{source} unpacks to more than 2 GB. Unpack it yourself if you trust it.")
        roots = sorted((name.parent for name in members if name.name == MANIFEST), key=lambda p: len(p.parts))
        if not roots or not all(root.is_relative_to(roots[0]) for root in roots):
            raise _not_a_report(source)
        for name, member in members.items():
            parts = name.parts[len(roots[0].parts) :]
            if name.is_relative_to(roots[0]) and not any(part.startswith(".") for part in parts):
                path = target.joinpath(*_as_named(parts, member))
                if not path.is_relative_to(target):  # on Windows, a part such as "C:" starts afresh
                    raise InputError(f"{source} holds {str(name)!r}, which lies outside the folder.")
                path.parent.mkdir(parents=True, exist_ok=True)
                with archive.open(member) as packed, path.open("wb") as file:
                    shutil.copyfileobj(packed, file)


def _as_named(parts: tuple[str, ...], member: zipfile.ZipInfo) -> list[str]:
    """Some archivers write UTF-8 names without saying so, and zipfile then reads them as code page 437."""
    try:
        return [part if member.flag_bits & 0x800 else part.encode("cp437").decode() for part in parts]
    except UnicodeError:
        return list(parts)


def check_confined(study: Study, inputs: Path) -> None:
    # The study's own paths come first: listing the images means reading the Markdown that it names.
    for listing in (Study.files, named_files):
        for path in listing(study):
            if not Path(os.path.normpath(path)).is_relative_to(inputs):
                shown = path.relative_to(inputs) if path.is_relative_to(inputs) else path
                raise InputError(
                    f"inputs/study.toml names {shown}, which lies outside the folder. It was not read."
                )


def _lines(path: Path | None) -> list[str]:
    if path is None or not path.is_file():
        return []
    content = path.read_bytes()
    if path.suffix == ".ipynb":
        try:
            cells = json.loads(content)["cells"]
            return [
                line for c in cells for line in (f"# [{c['cell_type']} cell]", *cell_text(c).splitlines())
            ]
        except (ValueError, KeyError, TypeError):
            pass
    return (
        [f"({len(content):,} bytes, not text)"]
        if b"\0" in content
        else content.decode(errors="replace").splitlines()
    )


def foreign_code(study: Study, inputs: Path) -> Iterator[str]:
    """For each chapter, template or file beside one that came with the study: its name and its changes."""
    ours = find_notebooks()
    theirs = {
        n.path: ours[key].path
        for key, n in find_notebooks(inputs / CHAPTERS).items()
        if n.own and key in ours
    }
    pairs = {
        path: locations.TEMPLATES / CHAPTERS / name if name.endswith(".md.j2") else theirs.get(path)
        for name, path in files_under(inputs / CHAPTERS).items()
    }
    if templates := study.report.templates:
        pairs |= {path: locations.TEMPLATES / name for name, path in files_under(templates).items()}
    for path, original in pairs.items():
        name = f"inputs/{path.relative_to(inputs).as_posix()}"
        changes = list(difflib.unified_diff(_lines(original), _lines(path), "ours", name, n=2, lineterm=""))
        if original is None or not original.is_file():
            yield "\n".join([f"{name} is not one of ours:", *changes[3:]])
        else:
            yield "\n".join(
                [f"{name} " + ("differs from ours:" if changes else "has the text of ours."), *changes]
            )
