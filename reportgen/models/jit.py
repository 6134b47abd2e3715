"""The one decorator for jitted kernels, with a cache that is writable and never stale.

numba's own cache sits beside the source, which may be read-only, and misses a change in a callee from
another file. Ours is in the user's cache, under a hash of the kernel's module and all that it imports.
"""

import hashlib
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import InTreeCacheLocator

from reportgen.locations import PACKAGE, user_cache

Function = TypeVar("Function", bound=Callable[..., Any])

_IMPORT = re.compile(r"^from reportgen\.(models[\w.]*) import", re.MULTILINE)


@cache
def _sources(path: Path) -> frozenset[Path]:
    """`path` and the model modules it imports, directly or not."""
    imported = _IMPORT.findall(path.read_text(encoding="utf-8"))
    files = (PACKAGE.joinpath(*name.split(".")).with_suffix(".py") for name in imported)
    return frozenset({path}).union(*(_sources(file) for file in files if file.is_file()))


@cache
def _fingerprint(path: Path) -> str:
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted(_sources(path)):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


class _Locator(InTreeCacheLocator):
    """Keeps a kernel's code under its fingerprint, wherever its source lies."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        super().__init__(function, file)
        self.folder = user_cache() / "kernels" / _fingerprint(Path(file).resolve())

    def get_cache_path(self) -> str:
        return str(self.folder)

    def get_source_stamp(self) -> str:
        return self.folder.name


def kernel(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit` that releases the GIL, divides as numpy does, and is cached.

    Import a callee as `from reportgen.models.module import name`: that is the form the hash follows.
    """

    options = {"nogil": True, "error_model": "numpy", "cache": True, **options}

    def decorate(function: Function) -> Function:
        # The setting NUMBA_CACHE_LOCATOR_CLASSES, for this function alone.
        config: Any = numba.config
        usual, config.CACHE_LOCATOR_CLASSES = config.CACHE_LOCATOR_CLASSES, f"{__name__}._Locator"
        try:
            return cast(Function, numba.njit(**options)(function))
        finally:
            config.CACHE_LOCATOR_CLASSES = usual

    return decorate
