"""Finds a passage by name: the student's version, else ours, else one that all chapters share."""

import traceback
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from jinja2 import nodes

from reportgen import locations
from reportgen.errors import InputError, ReportgenError
from reportgen.markup import unescape
from reportgen.passages import language
from reportgen.passages.file import TextFile, check_names, merged, parse, parts, replacing
from reportgen.spelling import suggestion

COMMON = "common"
_functions: dict[str, Callable[..., Any]] = {}
_own: dict[str, str] = {}


def offer(**functions: Callable[..., Any]) -> None:
    """Lets every passage call these functions."""
    _functions.update(functions)


def use_own(sources: Mapping[str, str]) -> None:
    """From now on, prefers these text files, given by chapter key. A mistake in one is raised at once."""
    if sources != _own:
        _own.clear()
        _own.update(sources)
        _scope.cache_clear()
    for key in sources:
        _scope(key)


@cache
def bundled(key: str) -> TextFile:
    path = locations.TEMPLATES / "chapters" / f"{key}.md.j2"
    return parse(str(path), path.read_text(encoding="utf-8") if path.is_file() else "")


class _Passage:
    """One passage, compiled when it is first used."""

    def __init__(self, key: str, file: TextFile, macro: nodes.Macro, ours: "_Passage | None" = None) -> None:
        self._key, self._file, self._macro = key, file, macro
        # A part that the student's version lacks altogether comes from ours.
        self._ours = ours if ours and parts(ours._macro).keys() - parts(macro).keys() else None
        self._render: Callable[..., str] | None = None

    def __call__(self, /, *positional: Any, **named: Any) -> Any:
        path = self._file.path
        try:
            self._render = self._render or language.compiled(self._macro, path)
            text = language.finished(self._render(_scope(self._key), positional, named))
        except ReportgenError:
            raise
        except Exception as error:
            lines = [
                frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == path
            ]
            raise InputError(f"{path}, line {lines[-1] if lines else self._macro.lineno}: {error}") from error
        if self._ours and isinstance(text, dict):
            written = parts(self._macro)
            ours = self._ours(*positional, **named)
            return {name: part for name, part in ours.items() if name not in written} | text
        return text


@cache
def _scope(key: str) -> dict[str, Any]:
    """Every name that the passages of a chapter can use."""
    ours = bundled(key)
    scope: dict[str, Any] = dict(_functions if key == COMMON else _scope(COMMON)) | ours.lists
    scope |= {name: _Passage(key, ours, macro) for name, macro in ours.passages.items()}
    if key not in _own:
        return scope
    own = parse(f"chapters/{key}.md.j2", _own[key])
    used = {name.name for macro in own.passages.values() for name in macro.find_all(nodes.Name)}
    for name, line in own.lines.items():
        same_kind = ours.passages if name in own.passages else ours.lists
        if ours.lines and name not in same_kind and (name in ours.lines or name not in used):
            shared = name in bundled(COMMON).lines
            hint = f"Change it in chapters/{COMMON}.md.j2." if shared else suggestion(name, same_kind)
            own.refuse(line, f"{name!r} replaces nothing of this chapter's, and is not used. {hint}")
    scope |= {
        name: merged(own, name, words, ours.lists.get(name, words)) for name, words in own.lists.items()
    }
    for name, macro in own.passages.items():
        if name in ours.passages:
            macro = replacing(own, macro, ours.passages[name])
        check_names(own, macro, {*scope, *own.passages})
        scope[name] = _Passage(key, own, macro, scope[name] if name in ours.passages else None)
    return scope


class Passages:
    """A chapter's passages, as functions that return Markdown, and its word lists, as plain text."""

    def __init__(self, key: str, *, plain: bool = False) -> None:
        self._key, self._plain = key, plain

    @property
    def plain(self) -> "Passages":
        """The same passages as plain text, for a figure or a cell."""
        return Passages(self._key, plain=True)

    def __dir__(self) -> list[str]:
        return [name for name in _scope(self._key) if name not in _functions]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in _scope(self._key):
            raise AttributeError(f"{self._key}.md.j2 has no passage {name!r}. {suggestion(name, dir(self))}")
        if not callable(found := _scope(self._key)[name]):
            return found

        def render(*positional: Any, **named: Any) -> Any:
            text = _scope(self._key)[name](
                *positional, **named
            )  # found anew: the student's may have come since
            if not self._plain:
                return text
            return (
                {part: unescape(each) for part, each in text.items()}
                if isinstance(text, dict)
                else unescape(text)
            )

        return render


def passages(key: str) -> Passages:
    """The text of the chapter `key`. Read a word list where it is used, not on import."""
    return Passages(key)
