"""The one decorator for jitted kernels, with a cache that is writable and never stale.

numba's own cache sits beside the source, which may be read-only, and misses a change in a callee from
another file. Ours is in the user's cache, under a hash of the kernel's module and all that it imports.

That needs private classes of numba. Where they have changed, numba's own cache is pointed at the same
folders. It then also compiles again when a file is only touched or moved.
"""

import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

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


def _folder(function: Callable[..., Any]) -> Path:
    return user_cache() / "kernels" / _fingerprint(Path(function.__code__.co_filename).resolve())


@cache
def _cache_class() -> Any:
    from numba.core import caching

    class Locator(caching.InTreeCacheLocator):
        def __init__(self, function: Any, file: str) -> None:
            super().__init__(function, file)
            self._cache_path = str(_folder(function))

        def get_source_stamp(self) -> str:
            return Path(self._cache_path).name

    class Storage(caching.CompileResultCacheImpl):
        _locator_classes = [Locator]  # noqa: RUF012

    class Cache(caching.FunctionCache):
        _impl_class = Storage

    return Cache


def _with_public_cache(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    config: Any = numba.config
    usual, config.CACHE_DIR = config.CACHE_DIR, str(_folder(function))
    try:
        return numba.njit(**options, cache=True)(function)
    finally:
        config.CACHE_DIR = usual


def kernel(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit` that releases the GIL, divides as numpy does, and is cached.

    Import a callee as `from reportgen.models.module import name`: that is the form the hash follows.
    """

    options = {"nogil": True, "error_model": "numpy", **options}

    def decorate(function: Function) -> Function:
        compiled = numba.njit(**options)(function)
        if compiled is function:  # as it is under NUMBA_DISABLE_JIT
            return function
        with suppress(ImportError, AttributeError, TypeError, RuntimeError):
            compiled._cache = _cache_class()(function)
            if compiled.stats.cache_path == str(_folder(function)):
                return cast(Function, compiled)
        return cast(Function, _with_public_cache(function, options))

    return decorate
