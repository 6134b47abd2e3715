"""What the pipeline needs to know of reportgen's own source, learnt without importing it."""

import re
import sys
from functools import cache

from reportgen import models
from reportgen.locations import PACKAGE, TEMPLATES
from reportgen.pipeline.digests import digest_bytes, digest_of, digest_path, files_under, installed_versions

_IMPORT = re.compile(
    r"^[ \t]*(?:import (reportgen[\w.]*)|from (reportgen[\w.]*) import (\([^)]*\)|.*))", re.MULTILINE
)
_DEFERRED = re.compile(r"^ +from (?!reportgen)([\w.]+) import ", re.MULTILINE)


@cache
def source_of(module: str) -> str:
    """The text of one of our modules, or nothing if there is no such module."""
    base = PACKAGE.joinpath(*module.split(".")[1:])
    for path in (base / "__init__.py", base.with_suffix(".py")):
        if path.is_file():
            return path.read_text(encoding="utf-8")
    return ""


@cache
def imports_of(source: str) -> tuple[str, ...]:
    """Our modules that some code imports itself."""
    found = []
    for plain, parent, names in _IMPORT.findall(source):
        found.append(plain or parent)
        for name in re.findall(r"\w+", names):
            home = models._HOMES.get(name, name) if parent == "reportgen.models" else name
            found.append(f"{parent}.{home}")
    return tuple(module for module in dict.fromkeys(found) if module != "reportgen" and source_of(module))


def imported_by(source: str) -> set[str]:
    """Our modules that some code imports, directly or not."""
    found: set[str] = set()
    waiting = list(imports_of(source))
    while waiting:
        if (module := waiting.pop()) not in found:
            found.add(module)
            waiting += imports_of(source_of(module))
    return found


def model_packages(source: str) -> list[str]:
    """The packages of compiled models that some code may reach."""
    packages = {".".join(module.split(".")[:3]) for module in imported_by(source)}
    return sorted(p for p in packages if p.startswith("reportgen.models.") and "warm_up" in source_of(p))


def deferred_imports(source: str) -> list[str]:
    """The other libraries that our modules, as reached by some code, import only inside a function."""
    found = (name for module in imported_by(source) for name in _DEFERRED.findall(source_of(module)))
    return sorted(set(found))


def _code_digest(*, rendering: bool) -> str:
    return digest_of(
        {
            name: digest_bytes(path.read_bytes().replace(b"\r\n", b"\n"))
            for name, path in files_under(PACKAGE).items()
            if name.endswith(".py") and name.startswith("render/") == rendering
        }
    )


def analysis_code() -> str:
    """The hash of all our code and text that can change a chapter."""
    return digest_of([_code_digest(rendering=False), digest_path(TEMPLATES / "chapters")])


def analysis_key() -> str:
    """Changes whenever the same notebook could give another result from the same workspace."""
    return digest_of([analysis_code(), installed_versions(), sys.version])


def rendering_key() -> str:
    """Changes whenever the same chapters could be printed differently."""
    return digest_of([_code_digest(rendering=True), digest_path(TEMPLATES)])
