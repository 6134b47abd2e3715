"""Reads a text file into passages and word lists, and finds its mistakes before anything is rendered."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, NoReturn, cast

from jinja2 import TemplateSyntaxError, nodes

from reportgen.errors import InputError
from reportgen.passages.language import ENVIRONMENT, PART_HEADING
from reportgen.spelling import suggestion


@dataclass(frozen=True, eq=False)
class TextFile:
    path: str
    """The file as messages name it."""
    passages: dict[str, nodes.Macro] = field(default_factory=dict)
    lists: dict[str, Any] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)

    def refuse(self, line: int, reason: str) -> NoReturn:
        raise InputError(f"{self.path}, line {line}: {reason}".strip()) from None


def parse(path: str, source: str) -> TextFile:
    file = TextFile(path)
    try:
        body = ENVIRONMENT.parse(source).body
    except TemplateSyntaxError as error:
        file.refuse(error.lineno, str(error.message))
    for node in body:
        if isinstance(node, nodes.Macro):
            name = node.name
            file.passages[name] = node
        elif isinstance(node, nodes.Assign) and isinstance(node.target, nodes.Name):
            name = node.target.name
            try:
                file.lists[name] = cast(nodes.Expr, node.node).as_const()
            except nodes.Impossible:
                file.refuse(node.lineno, f"the word list {name!r} may hold only text in quotation marks.")
        else:
            _refuse_unless_blank(file, node)
            continue
        if name in file.lines:
            file.refuse(node.lineno, f"{name!r} is defined already, on line {file.lines[name]}.")
        file.lines[name] = node.lineno
    return file


def _refuse_unless_blank(file: TextFile, node: nodes.Node) -> None:
    for child in node.nodes if isinstance(node, nodes.Output) else [node]:
        data = child.data if isinstance(child, nodes.TemplateData) else "?"
        if data.strip():
            file.refuse(
                child.lineno + data[: -len(data.lstrip())].count("\n"),
                "this stands outside every passage, and would never be printed. Move it between "
                "{% macro %} and {% endmacro %}, or make it a comment with <!-- and -->.",
            )


def parts(passage: nodes.Macro) -> dict[str, int]:
    """The line of each part of a passage, such as [caption]."""
    return {
        found[1]: data.lineno + data.data[: found.end()].count("\n")
        for data in passage.find_all(nodes.TemplateData)
        for found in PART_HEADING.finditer(data.data)
    }


def check_names(file: TextFile, passage: nodes.Macro, scope: Collection[str]) -> None:
    """Every name and filter that a passage uses must exist, even in a branch that is not taken."""
    names = list(passage.find_all(nodes.Name))
    known = {"loop", *scope, *ENVIRONMENT.globals, *(name.name for name in names if name.ctx != "load")}
    for name in names:
        if name.name not in known:
            file.refuse(name.lineno, f"there is no {name.name!r} here. {suggestion(name.name, known)}")
    for kind, table in ((nodes.Filter, ENVIRONMENT.filters), (nodes.Test, ENVIRONMENT.tests)):
        for used in passage.find_all(kind):
            if used.name not in table:
                what = kind.__name__.lower()
                file.refuse(used.lineno, f"there is no {what} {used.name!r}. {suggestion(used.name, table)}")


def replacing(own: TextFile, passage: nodes.Macro, ours: nodes.Macro) -> nodes.Macro:
    """A student's passage with the arguments of ours, which a later release may have added to."""
    given = [argument.name for argument in ours.args]
    for argument in passage.args:
        if argument.name not in given:
            reason = f"{passage.name!r} is not given {argument.name!r}. {suggestion(argument.name, given)}"
            own.refuse(passage.lineno, reason)
    theirs, wanted = parts(passage), parts(ours)
    for name, line in theirs.items():
        if name not in wanted:
            own.refuse(line, f"{passage.name!r} has no part [{name}]. {suggestion(name, wanted)}")
    if wanted and not theirs:
        headings = ", ".join(f"[{name}]" for name in wanted)
        own.refuse(passage.lineno, f"{passage.name!r} needs its parts, each starting a line: {headings}.")
    return nodes.Macro(ours.name, ours.args, ours.defaults, passage.body, lineno=passage.lineno)


def merged(own: TextFile, name: str, theirs: Any, ours: Any) -> Any:
    """Our word list with the entries that a student's has."""
    if isinstance(ours, Mapping) and isinstance(theirs, Mapping):
        for key in theirs:
            if key not in ours:
                own.refuse(own.lines[name], f"{name!r} has no entry {key!r}. {suggestion(key, ours)}")
        return {key: merged(own, name, theirs.get(key, value), value) for key, value in ours.items()}
    if type(theirs) is not type(ours) or (isinstance(ours, list) and len(theirs) != len(ours)):
        own.refuse(own.lines[name], f"in {name!r}, {theirs!r} must have the same form as {ours!r}.")
    return theirs
