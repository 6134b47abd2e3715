"""What each release changed, so that a folder from an earlier one can be rerun as it was built.

A folder named after a release holds TOML files, each with any number of `[[default]]`, `[[chapter]]` and
`[[correction]]` tables. Their keys are the fields of the classes below.
"""

import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent


@dataclass(frozen=True, kw_only=True)
class ChangedDefault:
    release: str
    option: str
    """Such as "garch.criterion". In `series` and `drivers` it applies to each one."""
    was: Any = None
    why: str


@dataclass(frozen=True, kw_only=True)
class NewChapter:
    release: str
    key: str
    holds: str


@dataclass(frozen=True, kw_only=True)
class Correction:
    """A wrong result that was put right.

    A place is a path in results.json. It covers all below it, and the same place for each further series.
    `*` stands for any text, and a cell of a table is `KEY.tables.NAME.ROW.COLUMN`.
    """

    release: str
    what: str
    changes: list[str] = field(default_factory=list)
    """The places whose values it can change."""
    within: float | None = None
    """The largest relative change that it explains. None is any."""
    absolute: float = 0.0
    """With `within`, the change that it explains in a value near zero."""
    decides: list[str] = field(default_factory=list)
    """Choices that it can change. If one differs, so may its whole chapter and all that builds on it."""
    raises: list[str] = field(default_factory=list)
    """Log-likelihoods that it can raise a little. One that has risen counts as a choice that differs."""


@dataclass(frozen=True)
class Changes:
    """In order of release."""

    defaults: list[ChangedDefault] = field(default_factory=list)
    chapters: list[NewChapter] = field(default_factory=list)
    corrections: list[Correction] = field(default_factory=list)

    def with_old_defaults(self, document: dict[str, Any]) -> dict[str, Any]:
        """The content of a study file, with the earlier default for each option that it leaves out."""
        for default in self.defaults:
            document = _with_default(document, default.option.split("."), default.was)
        return document


def _with_default(table: Any, keys: list[str], value: Any) -> Any:
    if isinstance(table, list):
        return [_with_default(item, keys, value) for item in table]
    key, *rest = keys
    if not rest:
        return {key: value} | table
    if key == "drivers" and key not in table:
        return table
    return table | {key: _with_default(table.get(key, {}), rest, value)}


def _order(version: str) -> tuple[int, ...]:
    return tuple(int(number) for number in re.findall(r"\d+", version)[:3])


def since(version: str) -> Changes:
    """All that the releases after `version` changed."""
    changes = Changes()
    for path in sorted(FOLDER.glob("*/*.toml"), key=lambda path: (_order(path.parent.name), path.name)):
        release = path.parent.name
        if _order(release) > _order(version):
            tables = tomllib.loads(path.read_text(encoding="utf-8"))
            changes.defaults.extend(ChangedDefault(release=release, **t) for t in tables.pop("default", ()))
            changes.chapters.extend(NewChapter(release=release, **t) for t in tables.pop("chapter", ()))
            changes.corrections.extend(Correction(release=release, **t) for t in tables.pop("correction", ()))
            if tables:
                raise ValueError(f"{path} has tables that mean nothing: {', '.join(tables)}")
    return changes


def covers(patterns: Iterable[str], places: Iterable[str]) -> bool:
    """Whether any of the places is one of `patterns`, or lies below one."""
    expression = _expression(tuple(patterns))
    return any(expression.match(place) for place in places)


@cache
def _expression(patterns: tuple[str, ...]) -> re.Pattern[str]:
    choices = "|".join(".*".join(map(re.escape, pattern.split("*"))) for pattern in patterns)
    return re.compile(rf"(?:{choices})(?:\.|$)" if patterns else "(?!)")
