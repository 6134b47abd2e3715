"""The commented study file that `reportgen new` writes from a data file."""

import shutil
import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from reportgen.errors import InputError
from reportgen.study.file import sections, validate
from reportgen.study.load import load_data
from reportgen.study.options.series import DriverOptions, SeriesOptions
from reportgen.study.schema import Study, toml_value

_WIDTH = 108
_FIRST = ("", "series", "sample", "drivers")
_HEADING = """\
# A study for reportgen. Build it with: reportgen build study.toml
# A line such as "# seed = 1" shows an option with its default or an example. Remove the "# " to set it.
"""
_OWN_PARTS = {
    "background": (
        "What is this series, and who is affected when it moves?",
        "Why does its volatility matter now? Cite a source for each fact.",
        "The report adds the course of the series from the data.",
    ),
    "literature": (
        "Which theories explain why this series moves?",
        "What did earlier studies find: with what data, what models and what results?",
        "What did they leave open that your study takes up?",
        "List their estimates under [[report.earlier]] in study.toml to have them set beside yours.",
    ),
    "discussion": (
        "Read the computed discussion first: your text follows it.",
        "What happened during the turbulent episodes that it dates? Name events under [[events]].",
        "Why might the drivers matter, or fail to? Where do you agree with earlier studies?",
        "What should someone exposed to this series do differently?",
    ),
}
_HOW_TO_WRITE = (
    "Write your {} below, in Markdown. Comments such as this one are never printed.",
    'Start a section with "## Heading". Cite as [@key], with bibliography = "references.bib" under [report].',
)
_EXAMPLES: dict[str, dict[str, Any]] = {
    "": {"author": "Your name", "institution": "Your university", "degree": "MSc in Economics"},
    "series": {"name": "coffee price", "unit": "US dollars", "source": "The publisher"},
    "drivers": {"file": "driver.csv", "column": "Value", "name": "Exchange rate", "lags": [12, 24, 36]},
    "events": {"name": "COVID-19 pandemic", "start": "2020-03-11", "end": "2021-06-30"},
}


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent="## ", subsequent_indent="## ", break_on_hyphens=False)


def _entries(model: type[BaseModel], chosen: Mapping[str, Any], examples: Mapping[str, Any]) -> Iterator[str]:
    """Each option with its description: set if it is chosen, and otherwise commented out."""
    tables = {name for name, _ in sections(model)}
    rare = []
    for key, field in model.model_fields.items():
        inherited = model is DriverOptions and key in SeriesOptions.model_fields and key != "transform"
        if (model is Study and key in tables) or (inherited and key not in examples):
            continue
        default = None if field.is_required() else field.get_default(call_default_factory=True)
        value = chosen.get(key, examples.get(key, default))
        if value in (None, [], {}) or key in tables:
            rare += _comment(f"{key}: {field.description or ''}")
        else:
            yield from _comment(field.description or "")
            yield f"{'' if key in chosen else '# '}{key} = {toml_value(value)}"
    if rare:
        yield from ("## Further options:", *rare)


def _text(chosen: Mapping[str, Mapping[str, Any]], examples: Mapping[str, Mapping[str, Any]]) -> str:
    blocks = []
    for name, model in sorted(sections(Study), key=lambda item: item[0] not in _FIRST):
        if "." in name or name == "replication":
            continue
        header = {"": _HEADING, "drivers": "# [[drivers]]", "events": "# [[events]]"}.get(name, f"[{name}]")
        about = _comment(" ".join((model.__doc__ or "").split())) if name else []
        blocks.append(
            "\n".join([*about, header, *_entries(model, chosen.get(name, {}), examples.get(name, {}))])
        )
    return "\n\n".join(blocks) + "\n"


def start_study(folder: Path, data: Path, **reading: Any) -> Path:
    """Write `folder/study.toml` with a copy of the data beside it, once the data prove fit for a study.

    Markdown files for the student's own parts go there too, unless there are files of those names.
    `reading` holds options of `read_series`.
    """
    path = folder / "study.toml"
    if path.exists():
        raise InputError(f"{path} exists already. Edit it, or choose another folder.")
    given = {"file": data.name, **reading}
    series: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    try:
        (variable,) = load_data(validate({"series": series}, data)).series
    except InputError as error:
        if 'gaps = "interpolate"' not in str(error):
            raise
        series["gaps"] = "interpolate"
        (variable,) = load_data(validate({"series": series}, data)).series

    inside = data.resolve().is_relative_to(folder.resolve())
    copy = folder / (data.resolve().relative_to(folder.resolve()) if inside else data.name)
    if copy.exists() and not (copy.is_file() and copy.read_bytes() == data.read_bytes()):
        raise InputError(f"{copy} exists already, and is not the same as {data}. Choose another folder.")
    series |= {"file": copy.relative_to(folder), "name": variable.name}
    if not variable.named:
        del series["name"]
    index = variable.whole.index
    ends = [day.date() for day in index[[0, -1]]] if variable.dated else index[[0, -1]].tolist()
    sample = {"start": ends[0], "end": ends[1], "holdout": len(variable.holdout)}
    shown = _EXAMPLES["series"] | {"column": variable.column or None}
    title = {"title": f"The volatility of {variable.phrase}"}
    report = {"notes": "separate"} | {part: f"{part}.md" for part in _OWN_PARTS}
    text = _text(
        {"": title, "series": series, "report": report}, _EXAMPLES | {"sample": sample, "series": shown}
    )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if not copy.exists():
            shutil.copyfile(data, copy)
        for part, prompts in _OWN_PARTS.items():
            if not (file := folder / report[part]).exists():
                lines = ["<!--", "\n".join(_HOW_TO_WRITE).format(part), "", *prompts, "-->", "", ""]
                file.write_text("\n".join(lines), encoding="utf-8", newline="\n")
        path.write_text(text, encoding="utf-8", newline="\n")
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}. Choose another folder.") from None
    return path
