"""Finished chapters, kept in the output folder under a key of everything that went into them."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reportgen.pipeline.digests import digest_bytes, digest_file
from reportgen.pipeline.folder import read_json, write_json
from reportgen.pipeline.graph import Run


@dataclass(frozen=True)
class Finished:
    run: Run
    key: str
    notebook: Path
    record: dict[str, Any]
    seconds: float
    cached: bool


class ChapterCache:
    """One entry a run. An entry counts only once its index, written last, agrees with its files."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def last_notebook(self, run: Run) -> Path | None:
        """The stored notebook, whatever its key."""
        return path if (path := self.folder / run.id / "notebook.ipynb").is_file() else None

    def load(self, run: Run, key: str) -> Finished | None:
        entry = self.folder / run.id
        index = read_json(entry / "index.json")
        files = {name: digest_file(entry / name) for name in ("notebook.ipynb", "record.json")}
        if index.get("key") != key or index.get("files") != files:
            return None
        record = json.loads((entry / "record.json").read_bytes())
        return Finished(run, key, entry / "notebook.ipynb", record, index["seconds"], cached=True)

    def store(self, run: Run, key: str, notebook: bytes, record: dict[str, Any], seconds: float) -> Finished:
        entry = self.folder / run.id
        shutil.rmtree(entry, ignore_errors=True)
        entry.mkdir(parents=True, exist_ok=True)
        files = {"notebook.ipynb": notebook, "record.json": json.dumps(record).encode()}
        for name, content in files.items():
            (entry / name).write_bytes(content)
        digests = {name: digest_bytes(content) for name, content in files.items()}
        write_json(entry / "index.json", {"key": key, "files": digests, "seconds": seconds})
        return Finished(run, key, entry / "notebook.ipynb", record, seconds, cached=False)
