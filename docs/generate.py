"""Writes the two pages of the manual that come from the source: `python docs/generate.py`."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from reportgen import releases

DOCS = Path(__file__).parent
FIRST_RELEASE = "0.1.0"
EXPORTING = ("", ".pipeline", ".readers", ".models", ".models.arima", ".models.midas", ".models.bayes")
"""The packages whose exported functions are all public. Of their classes, those in `BUILT` are listed."""
BUILT = ("Driver", "RealisedVariance", "Priors", "Normal")
INTERNAL = ("warm_up", "can_sample")
STATS = {
    "descriptives": "moments acf pacf correlogram equal_means",
    "long_memory": "local_whittle",
    "unit_roots": "adf phillips_perron kpss zivot_andrews",
    "integration": "integration_order",
    "seasonality": "seasonality equal_seasons seasonal_strength canova_hansen",
    "residuals": "ljung_box breusch_godfrey arch_lm jarque_bera",
    "clustering": "rank_arch",
    "garch_diagnostics": "li_mak lundbergh_terasvirta sign_bias nyblom",
    "long_run": "conrad_schienle conrad_schienle_regression sup_lm",
    "mcmc": "summarise convergence",
    "breaks": "variance_breaks",
    "icss": "icss cusum_of_squares",
    "periods": "compare_periods",
    "uncertainty": "inflation_uncertainty",
    "evaluation": "",
}


def public() -> Iterator[tuple[str, str, Any]]:
    """Each function once, under the shortest module that offers it."""
    modules = dict.fromkeys(EXPORTING, "") | {f".stats.{key}": names for key, names in STATS.items()}
    seen = set(INTERNAL)
    for path, names in modules.items():
        module = import_module(f"reportgen{path}")
        for name in names.split() or module.__all__:
            if name not in seen and (inspect.isfunction(found := getattr(module, name)) or name in BUILT):
                seen.add(name)
                yield module.__name__, name, found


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
    contents: dict[str, list[str]] = {}
    for module, name, _ in public():
        contents.setdefault(module, []).append(f"[`{name}`](#{name.lower()})")
    rows = [f"| `{module}` | {', '.join(links)} |" for module, links in contents.items()]
    lines.append("\n".join(["| import from | names |", "|---|---|", *rows]))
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
