"""`0.1.0/names.txt` has a line for each public name of that release: its module, itself and its arguments."""

import inspect
from importlib import import_module
from pathlib import Path

LINES = (Path(__file__).parent / "0.1.0/names.txt").read_text(encoding="utf-8").splitlines()


def accepts(function, arguments):
    now = {name: each for name, each in inspect.signature(function).parameters.items() if name != "self"}
    if any(each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD) for each in now.values()):
        return True
    positional = arguments[: arguments.index("*")] if "*" in arguments else arguments
    required = {name for name, each in now.items() if each.default is each.empty}
    return list(now)[: len(positional)] == positional and required <= {*arguments} <= {*now, "*"}


def is_kept(module, name, *arguments):
    owner, (*outer, last) = import_module(module), name.split(".")
    for part in outer:
        owner = getattr(owner, part)
    if not hasattr(owner, last):  # a field without a default is only an annotation
        return any(last in inspect.get_annotations(kind) for kind in getattr(owner, "__mro__", ()))
    found = getattr(owner, last)
    # A jitted kernel's arguments are the work arrays of its one caller.
    return not arguments or hasattr(found, "py_func") or accepts(found, list(arguments))


def test_every_released_name_is_there_and_takes_its_arguments():
    assert len(LINES) > 2000
    assert [line for line in LINES if not is_kept(*line.split())] == []
