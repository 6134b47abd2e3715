"""Hashes of files, folders and the installed libraries."""

import hashlib
import json
import os
import re
import sys
from pathlib import Path

# What Windows, macOS and Office leave in a folder. Names that begin with a point are left out as well.
_LITTER = re.compile(r"(?i)desktop\.ini|(eh)?thumbs\.db|icon\r|~\$.*|.*:zone\.identifier")


def digest_bytes(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def digest_of(value: object) -> str:
    """The hash of anything that JSON can hold."""
    return digest_bytes(json.dumps(value, sort_keys=True).encode())


def digest_file(path: Path) -> str | None:
    """The SHA-256 of a file, or None if there is none to read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def files_under(folder: Path) -> dict[str, Path]:
    """The files below a folder by relative name, without hidden ones, bytecode and reports built there."""
    found: dict[str, Path] = {}
    for parent, folders, names in os.walk(folder):
        here = Path(parent)
        folders[:] = [
            name
            for name in folders
            if not name.startswith(".")
            and name != "__pycache__"
            and not (here / name / ".reportgen").is_dir()
        ]
        paths = (here / name for name in names if not name.startswith(".") and not _LITTER.fullmatch(name))
        found |= {path.relative_to(folder).as_posix(): path for path in paths}
    return dict(sorted(found.items()))


def digest_path(path: Path) -> str | None:
    """The hash of a file or of a whole folder, or None if nothing is there."""
    if path.is_dir():
        return digest_of({name: digest_file(file) for name, file in files_under(path).items()})
    return digest_file(path)


def installed_versions() -> list[str]:
    """`name-version` of every installed distribution. A student's chapter may import any of them."""
    found: set[str] = set()
    for entry in map(Path, sys.path):
        # setuptools puts its vendored packages on the path of whichever process happens to import it.
        if entry.name != "_vendor" and entry.is_dir():
            found.update(path.stem.lower() for path in entry.glob("*.dist-info"))
    return sorted(found)
