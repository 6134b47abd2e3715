"""What pandoc answered in the last build of a folder. After an edit, most of the questions are the same."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import Any


class Memory:
    """Answers that JSON can hold, each under the text that was asked. A damaged file counts as empty."""

    def __init__(self, file: Path | None = None, version: str = "") -> None:
        """`version` stands for all else that the answers depend on."""
        self._file, self._version = file, version
        self._earlier: dict[str, Any] = {}
        self._used: dict[str, Any] = {}
        with suppress(OSError):
            seal, _, content = (file.read_bytes() if file else b"").partition(b"\n")
            if seal == self._seal(content):
                self._earlier = json.loads(content)

    def _seal(self, content: bytes) -> bytes:
        return hashlib.sha256(self._version.encode() + content).hexdigest().encode()

    def get(self, question: str) -> Any:
        """The earlier answer, or None."""
        return self._earlier.get(question)

    def keep(self, answers: dict[str, Any]) -> None:
        self._used.update(answers)

    def save(self) -> None:
        """Replaces the earlier answers by those that were kept."""
        if self._file:
            content = json.dumps(self._used).encode()
            self._file.write_bytes(self._seal(content) + b"\n" + content)
