"""Reads a study file, and says in plain words what is wrong with one."""

import difflib
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from reportgen.errors import InputError
from reportgen.study.schema import Study, toml_value
from reportgen.study.text import parse


def load_study(path: str | os.PathLike[str]) -> Study:
    """The validated study in a TOML file. Its data files are not opened."""
    file = Path(path)
    try:
        document = parse(file.read_bytes())
    except OSError as error:
        raise InputError(f"{file}: cannot read the study file ({error.strerror}). Check the path.") from None
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    study = validate(document, file)
    study._path = file.absolute()
    return study


def study_for_file(path: str | os.PathLike[str], column: str | None = None) -> Study:
    """The study of one data file, with every choice by default."""
    file = Path(path)
    return validate({"series": {"file": file.name} | ({"column": column} if column else {})}, file)


def validate(document: dict[str, Any], file: Path) -> Study:
    """The study that `document` describes, with paths taken relative to the folder of `file`."""
    try:
        return Study.model_validate(document, context={"folder": file.absolute().parent})
    except ValidationError as error:
        # A misspelt key also leaves a required one missing: the misspelling is the cause.
        first = min(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
        raise InputError(f"{file}: {_explain(first, document)}") from None


def _explain(problem: ErrorDetails, document: dict[str, Any]) -> str:
    keys, section = _follow(problem["loc"])
    if not isinstance(document.get("series"), list) and keys[:2] == ["series", 0]:
        del keys[1]
    if problem["type"] == "extra_forbidden":
        return _unknown_key(str(problem["loc"][-1]), _place(keys), section)
    place = _place(keys)
    if problem["type"] == "missing" and isinstance(keys[-1], str):
        example = ' Add a [series] table with file = "data.csv".' if keys == ["series"] else ""
        return f"{place} is required.{example}"
    if problem["type"] == "value_error":
        return f"{place}: {problem['msg'].removeprefix('Value error, ')}."
    if problem["type"] == "list_type" and isinstance(problem["input"], dict):
        return f"{place} is a list of tables. Write [[{place}]], with double brackets."
    if problem["type"] == "model_type":
        return f"{place} must be a table of options, written [{place}], with keys such as {_some(section)}."
    if len(keys) == 2 and keys[0] == "sample":
        return f'{place} must be a date such as 2018-01-01, a period such as "2018-01", or a whole number.'
    message = problem["msg"].replace("Input should", "it must").replace("'", '"')
    return f"{place} = {toml_value(problem['input'])} is not allowed: {message[0].lower()}{message[1:]}."


def _unknown_key(key: str, place: str, section: type[BaseModel]) -> str:
    message = f'unknown key "{key}"' + (f" in [{place}]." if place else ".")
    homes = [name for name, model in sections(Study) if key in model.model_fields]
    near = difflib.get_close_matches(key.lower(), section.model_fields, n=1, cutoff=0.6)
    if near and not homes:
        return f'{message} Did you mean "{near[0]}"?'
    if homes:
        # [sample] holds the dates of the whole study, and a chapter's table only those of that chapter.
        homes = ["sample"] if "sample" in homes else [home for home in homes if "." not in home] or homes
        where = " or ".join(
            f"in [{home}]" if home else "at the top of the file, above the first table" for home in homes
        )
        return f"{message} It belongs {where}" + (f', or did you mean "{near[0]}"?' if near else ".")
    return f"{message} The keys there are: {', '.join(section.model_fields)}."


def _some(section: type[BaseModel]) -> str:
    return ", ".join(list(section.model_fields)[:3])


def _section_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_section_in, get_args(annotation))), None)


def sections(model: type[BaseModel], name: str = "") -> Iterator[tuple[str, type[BaseModel]]]:
    """`model` and each table of options within it, by dotted name."""
    yield name, model
    for key, field in model.model_fields.items():
        if inner := _section_in(field.annotation):
            yield from sections(inner, f"{name}.{key}".lstrip("."))


def _follow(location: Sequence[str | int]) -> tuple[list[str | int], type[BaseModel]]:
    """The known keys on the way to an error, and the last table that they lead into."""
    keys: list[str | int] = []
    section: type[BaseModel] = Study
    for step in location:
        if isinstance(step, int):
            keys.append(step)
        elif step in section.model_fields:
            keys.append(step)
            inner = _section_in(section.model_fields[step].annotation)
            if inner is None:
                break
            section = inner
    return keys, section


def _place(keys: Sequence[str | int]) -> str:
    return "".join(f" (number {key + 1})" if isinstance(key, int) else f".{key}" for key in keys).lstrip(".")
