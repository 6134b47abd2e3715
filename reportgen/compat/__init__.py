"""What notebooks adapted from release 0.1 import from `reportgen.chapter`. Nothing of ours uses it.

The file `KEY.py` here maps each former module of `reportgen.chapter.KEY` to the names that have left it, in
`MODULES`. `shared.py` does the same for the modules directly under `reportgen.chapter`.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_PREFIX = "reportgen.chapter."


def vars_of(owner: object, names: str) -> dict[str, Any]:
    """The attributes of a module, or passages of a text, that go by the same `names` as before."""
    return {name: getattr(owner, name) for name in names.split()}


def _former_names(module: str) -> dict[str, Any] | None:
    chapter, _, leaf = module.removeprefix(_PREFIX).rpartition(".")
    home = f"{__name__}.{chapter or 'shared'}"
    return import_module(home).MODULES.get(leaf) if "." not in chapter and find_spec(home) else None


class _Loader(SourceFileLoader):
    """Loads a module, if it still has a file, and lets it answer for the names that it has lost."""

    def exec_module(self, module: ModuleType) -> None:
        if self.path:
            super().exec_module(module)
        else:
            vars(module).update(_former_names(self.name) or {})

        def forward(name: str) -> Any:
            if name.startswith("_") or name not in (names := _former_names(self.name) or {}):
                raise AttributeError(f"module {self.name!r} has no attribute {name!r}")
            return names[name]

        if not hasattr(module, "__path__"):
            vars(module).setdefault("__getattr__", forward)


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith(_PREFIX):
            return None
        if spec := PathFinder.find_spec(name, path):
            if isinstance(spec.loader, SourceFileLoader):
                spec.loader = _Loader(name, spec.loader.path)
            return spec
        return None if _former_names(name) is None else ModuleSpec(name, _Loader(name, ""))


def install() -> None:
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())
