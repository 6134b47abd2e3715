"""Which notebooks a study has, what each needs, and the runs that follow from that."""

import difflib
import json
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from reportgen import locations
from reportgen.errors import InputError
from reportgen.spelling import suggestion

_KEY = re.compile(r"[a-z][a-z0-9_]*")
_RESERVED = ("format", "notes", "common")  # two entries of results.json, and the text that chapters share
_CONTENDER = re.compile(r"^[^#\n]*\.contender\(", re.MULTILINE)
TEXT_ENDING = ".md.j2"
_CONDITIONS = (None, "several_series", "published")


@dataclass(frozen=True)
class Notebook:
    """A chapter's notebook as it was when the build began. `options` of None means every section."""

    path: Path
    content: bytes
    code: str
    key: str
    title: str
    needs: tuple[str, ...]
    optional_needs: tuple[str, ...]
    options: tuple[str, ...] | None
    when: str | None
    own: bool


@dataclass(frozen=True)
class Run:
    """One execution of a notebook. `upstream` names every run before it, however indirectly."""

    notebook: Notebook
    series: int
    upstream: tuple[str, ...]
    printed: bool

    @property
    def id(self) -> str:
        return run_id(self.notebook.key, self.series)

    @property
    def file_stem(self) -> str:
        return run_id(self.notebook.path.stem, self.series)

    @property
    def label(self) -> str:
        return self.notebook.title + (f" (series {self.series})" if self.series > 1 else "")


def run_id(key: str, series: int) -> str:
    return key if series == 1 else f"{key}-{series}"


def is_valid_key(key: str) -> bool:
    return bool(_KEY.fullmatch(key)) and key not in _RESERVED


def cell_text(cell: dict[str, Any]) -> str:
    return "".join(cell["source"])


def read_notebook(path: Path, *, own: bool) -> Notebook:
    """Read a notebook's declaration. What a student's notebook leaves out comes from its name and cells."""
    try:
        content = path.read_bytes()
        document = json.loads(content)
        declared = dict(document["metadata"].get("reportgen", {}))
        cells = document["cells"]
        code = "\n".join(cell_text(cell) for cell in cells if cell["cell_type"] == "code")
        prose = "\n".join(cell_text(cell) for cell in cells if cell["cell_type"] == "markdown")
        has_parameters = any("parameters" in cell["metadata"].get("tags", ()) for cell in cells)
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(
            f"{path} cannot be read as a Jupyter notebook ({error}). Save it again from JupyterLab, "
            "or move it out of the folder."
        ) from None

    def names(field: str) -> tuple[str, ...]:
        value = declared.get(field, [])
        if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
            raise InputError(
                f'{path}: metadata.reportgen.{field} must be a list of names, such as ["garch"].'
            )
        return tuple(value)

    known = ("key", "title", "needs", "optional_needs", "options", "when")
    for field in declared.keys() - set(known):
        raise InputError(f"{path}: metadata.reportgen has no field {field!r}. {suggestion(field, known)}")
    opened = re.search(r"""Chapter\.open\(\s*["'](\w+)["']""", code)
    from_name = re.sub(r"[^a-z0-9]+", "_", path.stem.lower()).lstrip("0123456789_").rstrip("_")
    key = str(declared.get("key") or (opened[1] if opened else from_name or "chapter"))
    if not is_valid_key(key):
        raise InputError(
            f"{path}: {key!r} cannot be a chapter's key. Use small letters, digits and underscores, and "
            'not "format", "notes" or "common": rename the file, or set metadata.reportgen.key.'
        )
    if declared.get("when") not in _CONDITIONS:
        raise InputError(f'{path}: metadata.reportgen.when must be null, "several_series" or "published".')
    if opened and not has_parameters:
        raise InputError(
            f"{path} opens a Chapter but has no cell tagged 'parameters'. Tag the cell that sets "
            "study, workspace and series."
        )
    needs, optional, options = names("needs"), names("optional_needs"), names("options")
    if own:  # a student should not have to edit metadata to use one more result or option
        asked = re.findall(r"""^[^#\n]*\.(?:needs|requires)\(\s*["'](\w+)["']""", code, re.MULTILINE)
        if key != "unit_roots" and re.search(
            r"chapter\.(modelled|regressors|each_series)|\.contender\(", code
        ):
            asked.append("unit_roots")
        needs = tuple(dict.fromkeys([*needs, *(name for name in asked if name not in (key, *optional))]))
        options = tuple(dict.fromkeys([*options, *re.findall(r"chapter\.options\.(\w+)", code)]))
        if ".settings(" in code:
            options = (*options, "chapters")
        if re.search(r"^[^#\n]*\.each_series\(", code, re.MULTILINE):
            declared["when"] = declared.get("when") or "several_series"
        if _CONTENDER.search(code):  # the forecaster is given the study's horizons
            options = tuple(dict.fromkeys([*options, "forecast"]))
    heading = re.search(r"^# +(.+?)\s*$", prose, re.MULTILINE)
    title = str(declared.get("title") or (heading[1] if heading else key.replace("_", " ").capitalize()))
    return Notebook(
        path, content, code, key, title, needs, optional, options if "options" in declared else None,
        declared.get("when"), own,
    )  # fmt: skip


def _notebooks_in(folder: Path, *, own: bool) -> dict[str, Notebook]:
    found: dict[str, Notebook] = {}
    for path in sorted(folder.glob("[!.]*.ipynb")):
        notebook = read_notebook(path, own=own)
        if notebook.key in found:
            raise InputError(
                f"{found[notebook.key].path} and {path} are both the chapter {notebook.key!r}. Take one from "
                "the folder, or give it another key in metadata.reportgen.key."
            )
        found[notebook.key] = notebook
    return found


def find_notebooks(own_folder: Path | None = None) -> dict[str, Notebook]:
    """Chapters by key, in order of file name. An adapted chapter takes the place of ours."""
    bundled = _notebooks_in(locations.NOTEBOOKS, own=False)
    own = _notebooks_in(own_folder, own=True) if own_folder else {}
    position = {key: notebook.path.name for key, notebook in (own | bundled).items()}
    notebooks = dict(sorted((bundled | own).items(), key=lambda item: position[item[0]]))
    stems = [notebook.path.stem.lower() for notebook in notebooks.values()]
    for notebook in own.values():
        if stems.count(notebook.path.stem.lower()) > 1:
            raise InputError(f"{notebook.path} has the file name of another chapter. Rename it.")
    entering = [key for key, each in own.items() if key != "forecast" and _CONTENDER.search(each.code)]
    if entering and (contest := notebooks.get("forecast")):
        notebooks["forecast"] = replace(contest, optional_needs=(*contest.optional_needs, *entering))
    return notebooks


def find_texts(own_folder: Path | None, keys: Iterable[str]) -> dict[str, str]:
    """The student's text files, by the key of their chapter."""
    texts, known = {}, [*keys, "common"]
    for path in sorted(own_folder.glob(f"[!.]*{TEXT_ENDING}")) if own_folder else ():
        key = path.name.removesuffix(TEXT_ENDING)
        if key not in known and not difflib.get_close_matches(key, known):
            continue  # a template that a student's notebook reads for itself
        check_keys([key], known, str(path))
        try:
            texts[key] = path.read_text(encoding="utf-8-sig")
        except (OSError, UnicodeError) as error:
            raise InputError(f"{path} cannot be read ({error}). Save it as UTF-8 text.") from None
    return texts


def check_keys(keys: Iterable[str], notebooks: Collection[str], place: str) -> None:
    for key in keys:
        if key not in notebooks:
            raise InputError(f"{place}: there is no chapter {key!r}. {suggestion(key, notebooks)}")


def plan_runs(
    notebooks: dict[str, Notebook],
    *,
    series: int = 1,
    published: bool = False,
    order: Sequence[str] | None = None,
    only: Sequence[str] | None = None,
) -> list[Run]:
    """The runs of a build, in the order of the report.

    `order` is the study's list of chapters. One that it drops and another needs still runs, unprinted.
    `only` narrows the report to some chapters and all that they build on.
    """
    applies = {None: True, "several_series": series > 1, "published": published}
    listed = [
        key for key in dict.fromkeys(notebooks if order is None else order) if applies[notebooks[key].when]
    ]
    for key in only or ():
        if not applies[notebooks[key].when]:
            lacks = "several series" if notebooks[key].when == "several_series" else "published figures"
            raise InputError(f"The chapter {key!r} is written only for a study with {lacks}.")
    listed += [key for key in only or () if key not in listed]
    ancestors: dict[str, list[str]] = {}

    def visit(key: str, trail: tuple[str, ...]) -> list[str]:
        notebook = notebooks[key]
        if key in trail:
            circle = " needs ".join([*trail[trail.index(key) :], key])
            raise InputError(f"{notebook.path}: chapters need each other in a circle: {circle}.")
        if key not in ancestors:
            check_keys(notebook.needs, notebooks, f"{notebook.path} needs another chapter")
            direct = [*notebook.needs, *(name for name in notebook.optional_needs if name in listed)]
            found = [
                a
                for name in direct
                if applies[notebooks[name].when]
                for a in (*visit(name, (*trail, key)), name)
            ]
            ancestors[key] = list(dict.fromkeys(found))
        return ancestors[key]

    for key in only or listed:
        visit(key, ())

    def numbers(key: str) -> range:
        return range(1, 2 if notebooks[key].when == "several_series" else series + 1)

    runs = []
    for key in [key for key in dict.fromkeys([*listed, *ancestors]) if key in ancestors]:
        together = any(notebooks[name].when == "several_series" for name in (key, *ancestors[key]))
        for number in numbers(key):
            upstream = (run_id(a, n) for a in ancestors[key] for n in numbers(a) if together or n == number)
            runs.append(Run(notebooks[key], number, tuple(upstream), key in listed))
    return runs
