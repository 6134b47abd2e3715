"""With `--passages KEY` or `--passages all`, fails a run in which a passage's branch was not rendered."""

from pathlib import Path

import pytest
from jinja2 import nodes

from reportgen import locations
from reportgen.passages import book, language

FOLDER = locations.TEMPLATES / "chapters"
rendered = set()


def arms(macro):
    """The nodes of a passage that choose, in a fixed order, with the outcomes that print something."""
    for node in macro.find_all((nodes.If, nodes.CondExpr)):
        if isinstance(node, nodes.CondExpr):
            yield node, node.test.lineno, [True, False] if node.expr2 else [True]
        else:
            yield node, node.test.lineno, [True]


def watch(compiled):
    def mark(value, *place):
        rendered.add((*place, bool(value)))
        return value

    def marked(test, *place):
        return nodes.Filter(test, "mark", [*map(nodes.Const, place)], [], None, None, lineno=test.lineno)

    def compile_with_marks(macro, file):
        if Path(file).parent != FOLDER:
            return compiled(macro, file)
        key, macro = Path(file).name.split(".")[0], language.copied(macro)
        rendered.add((key, macro.name, -1, True))
        for number, (node, _, _) in enumerate(list(arms(macro))):
            node.test = marked(node.test, key, macro.name, number)
        return compiled(macro, file)

    language.ENVIRONMENT.filters["mark"] = mark
    return compile_with_marks


def missed(key):
    for name, macro in book.bundled(key).passages.items():
        if (key, name, -1, True) not in rendered:
            yield f"{key}.md.j2:{macro.lineno} {name}: never rendered"
            continue
        found = list(arms(macro))
        # An else belongs to the last test of its chain.
        with_else = {id([node, *node.elif_][-1]) for node in macro.find_all(nodes.If) if node.else_}
        for number, (node, line, outcomes) in enumerate(found):
            for outcome in [*outcomes, False] if id(node) in with_else else outcomes:
                if (key, name, number, outcome) not in rendered:
                    yield f"{key}.md.j2:{line} {name}: the test is never {outcome}"


def pytest_addoption(parser):
    parser.addoption("--passages", metavar="KEY", help=__doc__)


def pytest_configure(config):
    if config.getoption("--passages"):
        language.compiled = watch(language.compiled)


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    rendered.update(map(tuple, getattr(node, "workeroutput", {}).get("rendered", ())))


def pytest_sessionfinish(session):
    config = session.config
    if hasattr(config, "workeroutput"):
        config.workeroutput["rendered"] = [(str(key), str(name), *rest) for key, name, *rest in rendered]
    elif wanted := config.getoption("--passages"):
        keys = [path.name.split(".")[0] for path in sorted(FOLDER.iterdir())] if wanted == "all" else [wanted]
        if lines := [line for key in keys for line in missed(key)]:
            print("\n\nBranches of passages that no test rendered:", *lines, sep="\n")
            session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED
