"""Writes the two pages of the manual that come from the source: `python docs/generate.py`."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from reportgen import models, releases

DOCS = Path(__file__).parent
FIRST_RELEASE = "0.1.0"
PUBLIC = {
    "reportgen": "build read_series",
    "reportgen.pipeline": "verify",
    "reportgen.models": " ".join(models.__all__),
    "reportgen.models.arima": "arima_grid",
    "reportgen.stats.unit_roots": "adf phillips_perron kpss zivot_andrews",
    "reportgen.stats.seasonality": "canova_hansen",
    "reportgen.stats.residuals": "ljung_box breusch_godfrey arch_lm jarque_bera",
    "reportgen.stats.clustering": "rank_arch",
    "reportgen.stats.garch_diagnostics": "li_mak lundbergh_terasvirta nyblom",
    "reportgen.stats.evaluation": "backtest diebold_mariano mincer_zarnowitz model_confidence_set",
}


def public() -> Iterator[tuple[str, str, Any]]:
    for module, names in PUBLIC.items():
        for name in names.split():
            yield module, name, getattr(import_module(module), name)


def undocumented(function: Any) -> list[str]:
    """The parameters that a docstring does not list under "Args:", and "Returns" if it lacks that."""
    text = inspect.getdoc(function) or ""
    entries = re.findall(r"(?m)^    ([\w*, ]+): ", text.partition("Args:")[2])
    listed = {name for entry in entries for name in re.findall(r"\w+", entry)}
    missing = [name for name in inspect.signature(function).parameters if name not in listed]
    return missing if inspect.isclass(function) or "Returns:" in text else [*missing, "Returns"]


def _call(name: str, function: Any) -> str:
    bare = inspect.Parameter.empty
    parameters = [each.replace(annotation=bare) for each in inspect.signature(function).parameters.values()]
    return textwrap.fill(f"{name}{inspect.Signature(parameters)}", 110, subsequent_indent="    ")


def api_reference() -> str:
    lines = [
        "# API reference",
        "This page is written from the docstrings by `python docs/generate.py`. "
        "[The Python API](python-api.md) has examples.",
    ]
    for module, name, function in public():
        if (heading := f"## `{module}`") not in lines:
            lines.append(heading)
        lines += [f"### `{name}`", f"```text\n{_call(name, function)}\n\n{inspect.getdoc(function)}\n```"]
    return "\n\n".join(lines) + "\n"


def _item(text: str) -> str:
    return textwrap.fill(text, 120, initial_indent="- ", subsequent_indent="  ", break_on_hyphens=False)


def upgrading() -> str:
    from reportgen.study.schema import toml_value

    changes = releases.since(FIRST_RELEASE)
    defaults = [
        f"| `{each.option}` | {'unset' if each.was is None else f'`{toml_value(each.was)}`'} | {each.why} |"
        for each in changes.defaults
    ]
    sections = [
        f"# Upgrading from {FIRST_RELEASE}",
        "Your study files, adapted notebooks, templates and programs keep working. A new build may give\n"
        "other results, for the reasons below. `reportgen verify` reruns an old folder under its own\n"
        "defaults and chapters, and lists corrected numbers apart. An adapted notebook keeps its old steps:\n"
        "to have the new ones, move it away and run `reportgen adapt` again. JupyterLab is now an\n"
        "[extra](installing.md).",
        "## Changed defaults",
        "To keep an old behaviour, set the option to the value that it had.",
        "\n".join(["| option | was | change |", "|---|---|---|", *defaults]),
        "## New chapters",
        "To leave one out, list the others under `[report] chapters`.",
        "\n".join(_item(f"`{each.key}`: {each.holds}") for each in changes.chapters),
        "## Corrections",
        "\n".join(_item(each.what) for each in changes.corrections),
        "<!-- Written from reportgen/releases by docs/generate.py. -->",
    ]
    return "\n\n".join(sections) + "\n"


PAGES = {"api-reference.md": api_reference, "upgrading.md": upgrading}

if __name__ == "__main__":
    for page, write in PAGES.items():
        (DOCS / page).write_text(write(), encoding="utf-8", newline="\n")
