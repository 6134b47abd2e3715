"""The output folder: one build at a time, all of a report or none of it, and no harm to a user's file.

A report is staged in full, then moved in by renames with the manifest last. A journal and a link to every
file that is replaced let a failed or killed move be undone. A ledger holds the hash of each file we wrote.
"""

import contextlib
import itertools
import json
import os
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

from reportgen.errors import InputError
from reportgen.pipeline.digests import digest_bytes, digest_file, files_under
from reportgen.pipeline.held import retried
from reportgen.pipeline.locking import locked
from reportgen.pipeline.progress import Progress

MANIFEST = "manifest.json"


def is_confined(name: str) -> bool:
    """Whether a relative name stays below its folder, on any system."""
    forms = (PurePosixPath(name), PureWindowsPath(name))
    return bool(name) and "\0" not in name and not any(form.anchor or ".." in form.parts for form in forms)


def read_json(path: Path) -> dict[str, Any]:
    """A JSON object that we wrote earlier, or an empty one if it is missing or damaged."""
    try:
        value = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return value if isinstance(value, dict) else {}


def write_json(path: Path, value: object) -> None:
    """Write all of the file or none of it."""
    partial = path.with_name(f".{path.name}.partial")
    text = json.dumps(value, indent=1, ensure_ascii=False, allow_nan=False) + "\n"
    partial.write_bytes(text.encode(errors="backslashreplace"))
    retried(partial.replace, path)


class OutputFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.private = path / ".reportgen"
        self.staging = self.private / "staging"
        self._previous = self.private / "previous"
        self._journal = self.private / "journal.json"
        self._ledger = self.private / "ledger.json"

    @contextlib.contextmanager
    def claimed(self, progress: Progress) -> Iterator[None]:
        """Keep other builds out, and clear up after one that was killed."""
        try:
            self.private.mkdir(parents=True, exist_ok=True)
            (self.private / "lock").touch()
        except OSError as error:
            raise InputError(
                f"Cannot write to the folder {self.path}: {error.strerror}. Choose another with --out."
            ) from None
        with locked(
            self.private / "lock", lambda: progress.say(f"Waiting for another build of {self.path}.")
        ):
            self._undo()
            if self.staging.exists():
                retried(shutil.rmtree, self.staging)
            self.staging.mkdir()
            try:
                yield
            finally:
                shutil.rmtree(self.staging, ignore_errors=True)

    def _inside(self, name: str) -> bool:
        return is_confined(name) and (self.path / name).resolve() == self.path.resolve() / name

    def _written(self) -> dict[str, list[str]]:
        """The hashes that we gave each file. The manifest vouches for a copy made without hidden files."""
        written = {name: list(hashes) for name, hashes in read_json(self._ledger).items()}
        manifest = read_json(self.path / MANIFEST)
        if (
            not written
            and manifest.get("generator") == "reportgen"
            and isinstance(manifest.get("files"), dict)
        ):
            listed = manifest["files"] | {MANIFEST: digest_file(self.path / MANIFEST)}
            written = {name: [digest] for name, digest in listed.items()}
        return {name: hashes for name, hashes in written.items() if self._inside(name)}

    def check_free(self, names: Iterable[str]) -> None:
        """Refuse to go on if a file that we did not write stands where one of ours would."""
        written = self._written()
        for name in names:
            target = self.path / name
            parents = [self.path / parent for parent in PurePosixPath(name).parents[:-1]]
            obstacles = [path for path in parents if path.is_symlink() or path.is_file()]
            if target.is_symlink() or target.is_dir() or (target.exists() and name not in written):
                obstacles.append(target)
            if obstacles:
                raise InputError(
                    f"{obstacles[0]} is in the way, and reportgen did not write it. Move it, or choose "
                    "another folder with --out."
                )

    def keep(self, name: str, content: bytes) -> Path:
        """Leave one file beside the report until the next report is published."""
        self.check_free([name])
        written = self._written()
        target = self.path / name
        if target.exists() and digest_file(target) not in written[name]:
            retried(target.rename, self._spare_name(name))
        written.setdefault(name, []).append(digest_bytes(content))
        write_json(self._ledger, written)
        (self.private / "kept").write_bytes(content)
        target.parent.mkdir(exist_ok=True)
        return retried((self.private / "kept").replace, target)

    def _spare_name(self, name: str) -> Path:
        target = self.path / name
        marks = itertools.chain(["edited"], (f"edited-{number}" for number in itertools.count(2)))
        candidates = (target.with_name(f"{target.stem}.{mark}{target.suffix}") for mark in marks)
        return next(path for path in candidates if not os.path.lexists(path))

    def publish(self) -> tuple[dict[str, str], list[str]]:
        """Replace the last report with the staged one. Returns the hash of each file, and any warnings."""
        new = {name: str(digest_file(path)) for name, path in files_under(self.staging).items()}
        written = self._written()
        present = {name: digest_file(self.path / name) for name in new.keys() | written.keys()}
        changed = sorted(
            (name for name in new if present[name] != new[name]), key=lambda name: name == MANIFEST
        )
        self.check_free(changed)
        obsolete = [name for name in written if name not in new and present[name] in written[name]]
        edited = [name for name in changed if present[name] and present[name] not in written[name]]

        warnings = []
        for name in edited:
            spare = shutil.copy2(self.path / name, self._spare_name(name))
            warnings.append(f"{name} had been changed since it was built. That version is kept as {spare}.")
        for name in (*changed, *obsolete):
            if present[name]:
                _link_or_copy(self.path / name, self._previous / name)
        try:
            write_json(
                self._journal,
                {"moved": {name: new.get(name) for name in (*changed, *obsolete)}, "ledger": written},
            )
            for name in obsolete:
                retried((self.path / name).unlink)
            for name in changed:
                (self.path / name).parent.mkdir(parents=True, exist_ok=True)
                retried((self.staging / name).replace, self.path / name)
            write_json(self._ledger, {name: [digest] for name, digest in new.items()})
            retried(self._journal.unlink)
        finally:
            self._undo()
        self._remove_empty_folders(obsolete)
        return new, warnings

    def _undo(self) -> None:
        """Put back the last report if a move did not finish."""
        if journal := read_json(self._journal):
            moved = {name: digest for name, digest in journal["moved"].items() if self._inside(name)}
            for name, digest in moved.items():
                target, previous = self.path / name, self._previous / name
                if digest_file(target) not in (digest, None):
                    continue  # not reached by the move, or changed by the user since
                if previous.is_file():
                    target.parent.mkdir(parents=True, exist_ok=True)
                    retried(previous.replace, target)
                elif digest:
                    retried(target.unlink, missing_ok=True)
            self._remove_empty_folders(moved)
            if read_json(self._ledger) != journal["ledger"]:
                write_json(self._ledger, journal["ledger"])
            retried(self._journal.unlink)
        shutil.rmtree(self._previous, ignore_errors=True)

    def _remove_empty_folders(self, names: Iterable[str]) -> None:
        for name in names:
            with contextlib.suppress(OSError):
                for parent in PurePosixPath(name).parents[:-1]:
                    (self.path / parent).rmdir()


def _link_or_copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        target.hardlink_to(source)
    except OSError:  # memory sticks and some network drives have no links
        shutil.copy2(source, target)
