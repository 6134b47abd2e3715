"""Keeps what Jinja compiles in the user's cache, since a report compiles hundreds of passages."""

import hashlib
from contextlib import suppress
from functools import cache
from pathlib import Path

import jinja2
from jinja2.bccache import Bucket

from reportgen.locations import user_cache


class _Cache(jinja2.FileSystemBytecodeCache):
    """An entry that cannot be read or written only costs a compilation."""

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(Exception):  # a damaged pickle can raise almost anything
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            Path(self.directory).mkdir(parents=True, exist_ok=True)
            super().dump_bytecode(bucket)


@cache
def bytecode_cache(module_file: str, language: str) -> jinja2.BytecodeCache:
    """The cache for a language that a module sets up. Jinja notices a new text, but not new settings."""
    settings = hashlib.sha256(Path(module_file).read_bytes() + jinja2.__version__.encode()).hexdigest()
    return _Cache(str(user_cache() / "templates" / f"{language}-{settings[:16]}"), "%s")
