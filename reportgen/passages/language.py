"""The dialect of Jinja in which passages are written.

Text in the file is Markdown, and values from outside are escaped. A line break is a space, so that tags can
stand on lines of their own. Only a blank line in the file starts a paragraph.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from types import CodeType
from typing import Any

from jinja2 import StrictUndefined, Template, Undefined, nodes
from jinja2.sandbox import ImmutableSandboxedEnvironment
from jinja2.visitor import NodeTransformer

from reportgen.bytecode import bytecode_cache
from reportgen.markup import escape
from reportgen.spelling import suggestion

# `escape` removes these characters, so a value cannot start a paragraph, a list item or a part.
_PARAGRAPH, _LINE, _PART = "\x1d", "\x1e", "\x1f"
PART_HEADING = re.compile(r"\n[ \t]*\[([a-z_]+)\](?![(\[{])")


class Worded(str):
    """Text that is Markdown already, and so is not escaped again."""

    __slots__ = ()


def as_markdown(value: Any) -> Worded:
    """A value as a passage prints it."""
    if isinstance(value, Worded):
        return value
    if not isinstance(value, Undefined) and hasattr(value, "__markdown__"):
        return Worded(value.__markdown__())
    return Worded("" if value is None else escape(value))


def tidied(rendered: str) -> Worded:
    """Rendered text with its spaces, paragraphs and list items settled."""
    text = re.sub(r"[ \t\n]*\n[ \t]*(?=[,.;:)])|(?<=\()[ \t]*\n[ \t\n]*", "", rendered)
    paragraphs = (part.strip(f" {_LINE}") for part in re.sub(r"[ \t\n]+", " ", text).split(_PARAGRAPH))
    return Worded(re.sub(f" ?{_LINE}", "\n", "\n\n".join(filter(None, paragraphs))))


def finished(rendered: str) -> Worded | dict[str, Worded]:
    """A passage's text, or its parts by name if it has any."""
    if _PART not in rendered:
        return tidied(rendered)
    pieces = rendered.split(_PART)[1:]
    return {name: tidied(text) for name, text in zip(pieces[::2], pieces[1::2], strict=True)}


def _printed(value: Any) -> str:
    return re.sub(r"\n(?=- |\d+\. )", _LINE, as_markdown(value).replace("\n\n", _PARAGRAPH))


def _joined(items: Iterable[Any], between: Any = "") -> Worded:
    return Worded(as_markdown(between).join(map(as_markdown, items)))


def _keeping_markdown(change: Callable[..., str]) -> Callable[..., str]:
    def apply(text: Any, *arguments: Any) -> str:
        changed = change(str(text), *arguments)
        return Worded(changed) if isinstance(text, Worded) else changed

    return apply


class _Environment(ImmutableSandboxedEnvironment):
    """Names the nearest attribute or key when one is not found."""

    def getattr(self, obj: Any, attribute: str) -> Any:
        return self._explained(super().getattr(obj, attribute), obj, attribute)

    def getitem(self, obj: Any, argument: Any) -> Any:
        return self._explained(super().getitem(obj, argument), obj, argument)

    def _explained(self, found: Any, owner: Any, name: Any) -> Any:
        if not isinstance(found, Undefined):
            return found
        known = owner if isinstance(owner, Mapping) else () if owner is None else dir(owner)
        return self.undefined(hint=f"there is no {name!r} here. {suggestion(name, known)}")


# Jinja's own comment mark would clash with labels such as {#eq:garch}.
ENVIRONMENT = _Environment(
    undefined=StrictUndefined,
    finalize=_printed,
    comment_start_string="<!--",
    comment_end_string="-->",
    optimized=False,
)
ENVIRONMENT.filters |= {
    "markdown": Worded,
    "tidied": tidied,
    "join": _joined,
    "each": lambda items, passage, *arguments: [passage(item, *arguments) for item in items],
    **{name: _keeping_markdown(getattr(str, name)) for name in ("lower", "upper", "replace")},
}


def _filtered(node: nodes.Expr | None, name: str, line: int) -> nodes.Filter:
    return nodes.Filter(node, name, [], [], None, None, lineno=line)


class _Dialect(NodeTransformer):
    def visit_TemplateData(self, node: nodes.TemplateData) -> nodes.Node:
        text = PART_HEADING.sub(rf"{_PART}\1{_PART}", node.data)
        text = re.sub(r"\n[ \t]*\n", f"{_PARAGRAPH}\n", text)
        return nodes.TemplateData(re.sub(r"\n[ \t]*(?=- |\d+\. )", _LINE, text), lineno=node.lineno)

    def visit_Const(self, node: nodes.Const) -> nodes.Node:
        return _filtered(node, "markdown", node.lineno) if isinstance(node.value, str) else node

    def visit_Concat(self, node: nodes.Concat) -> nodes.Node:
        return _filtered(nodes.List([self.visit(each) for each in node.nodes]), "join", node.lineno)

    def visit_AssignBlock(self, node: nodes.AssignBlock) -> nodes.Node:
        self.generic_visit(node)
        node.filter = node.filter or _filtered(None, "tidied", node.lineno)
        return node


def compiled(passage: nodes.Macro, file: str) -> Callable[..., str]:
    """A function of the names in scope, the positional and the named arguments, that renders the passage."""
    stored = bytecode_cache(__file__, "passages")
    lines = [node.lineno for node in passage.find_all(nodes.Node)]  # errors are reported by line
    entry = stored.get_bucket(ENVIRONMENT, passage.name, file, repr((passage, passage.lineno, lines)))
    if entry.code is None:
        entry.code = _code(passage, file)
        stored.set_bucket(entry)
    template = Template.from_code(ENVIRONMENT, entry.code, ENVIRONMENT.globals)
    return lambda scope, positional, named: template.render(scope, _positional=positional, _named=named)


def _code(passage: nodes.Macro, file: str) -> CodeType:
    macro = _Dialect().visit(copied(passage))
    macro.name = "_passage"
    name, positional, named = (nodes.Name(each, "load") for each in ("_passage", "_positional", "_named"))
    # A filter block prints its result as it is, where {{ }} would escape it.
    call = nodes.Filter(nodes.Call(name, [], [], positional, named), "markdown", [], [], None, None)
    tree = nodes.Template([macro, nodes.FilterBlock([], call)])
    tree.set_lineno(macro.lineno).set_environment(ENVIRONMENT)
    return ENVIRONMENT.compile(tree, passage.name, file)


def copied(node: Any) -> Any:
    if isinstance(node, list):
        return [copied(each) for each in node]
    if not isinstance(node, nodes.Node):
        return node
    return type(node)(*(copied(value) for _, value in node.iter_fields()), lineno=node.lineno)
