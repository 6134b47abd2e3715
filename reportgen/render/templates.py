"""The templates: the study's own where it has one, else the bundled one."""

import difflib
import traceback
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from jinja2.sandbox import SandboxedEnvironment

from reportgen import locations, markup
from reportgen.bytecode import bytecode_cache
from reportgen.errors import InputError
from reportgen.render.directives import Markdown, printable
from reportgen.render.files import read_text

WORD_REFERENCE = "reference.docx"
_NUMBER_WORDS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


class Templates:
    def __init__(self, own: Path | None = None) -> None:
        if own is not None and not own.is_dir():
            raise InputError(f"[report] templates must be a folder, and {own} is not one.")
        self.own = own
        self.folders = [own, locations.TEMPLATES] if own else [locations.TEMPLATES]
        self._environments = cache(_environment)

    def path(self, name: str) -> Path | None:
        return next((folder / name for folder in self.folders if (folder / name).is_file()), None)

    def overrides(self, name: str) -> bool:
        return self.own is not None and (self.own / name).is_file()

    def text(self, name: str) -> str:
        return read_text(self.path(name) or locations.TEMPLATES / name)

    def files(self, subfolder: str, pattern: str) -> list[Path]:
        """The matching files, the study's first."""
        return [path for folder in self.folders for path in sorted((folder / subfolder).glob(pattern))]

    def misnamed(self) -> list[str]:
        """A warning for each of the study's files that replaces nothing and that no other file mentions."""
        known = [WORD_REFERENCE, *(path.name for path in locations.TEMPLATES.iterdir())]
        files = (
            [p for p in sorted(self.own.iterdir()) if p.is_file() and p.name[0] != "."] if self.own else []
        )
        warnings = []
        for path in files:
            if path.name not in known and not any(
                path.name.encode() in other.read_bytes() for other in files
            ):
                near = "".join(
                    f' Did you mean "{n}"?' for n in difflib.get_close_matches(path.name, known, 1)
                )
                warnings.append(f'The template "{path.name}" replaces none of ours and is not used.{near}')
        return warnings

    def render(self, name: str, /, **values: Any) -> str:
        """Fills a template. Values are escaped for its language; TeX templates get theirs escaped already."""
        try:
            return self._template(name).render(**values)
        except Exception as error:
            if self.own is None:
                raise
            raise InputError(f"{_place(error, name)}: {getattr(error, 'message', None) or error}") from error

    def compile(self) -> None:
        """Compiles the templates that every build uses."""
        for path in [*self.files("", "*.md.j2"), *self.files("", "*.html.j2")]:
            if path.name != "notebook.md.j2":  # nbconvert's
                self._template(path.name)

    def _template(self, name: str) -> jinja2.Template:
        # A study's own templates may change between two builds of one process.
        build = self._environments if self.own else _lasting_environment
        return build(tuple(self.folders), name.split(".")[-2]).get_template(name)


def _environment(folders: tuple[Path, ...], language: str) -> jinja2.Environment:
    options: dict[str, Any] = {"autoescape": language == "html"}
    if language == "md":
        # Jinja's own comment mark would clash with labels such as {#sec:data}.
        options |= {"finalize": as_markdown, "comment_start_string": "<!--", "comment_end_string": "-->"}
        options["extensions"] = ["jinja2.ext.do"]
    if language == "tex":  # braces, % and # all mean something to TeX
        marks = {"block": ("<%", "%>"), "variable": ("<<", ">>"), "comment": ("<#", "#>")}
        for kind, (start, end) in marks.items():
            options |= {f"{kind}_start_string": start, f"{kind}_end_string": end}
    loader = jinja2.ChoiceLoader(
        [
            jinja2.FileSystemLoader(folders, encoding="utf-8-sig"),
            jinja2.PrefixLoader({"default": jinja2.FileSystemLoader(locations.TEMPLATES)}),
        ]
    )
    environment = SandboxedEnvironment(
        loader=loader,
        bytecode_cache=bytecode_cache(__file__, language),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **options,
    )
    environment.filters |= {"listed": listed, "in_words": in_words, "markdown": Markdown, "capital": capital}
    return environment


_lasting_environment = cache(_environment)


def _place(error: Exception, name: str) -> str:
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename.endswith(".j2")]
    return f"{frames[-1].filename}, line {frames[-1].lineno}" if frames else f"The template {name}"


def as_markdown(value: object) -> str:
    return value if isinstance(value, Markdown) else printable(markup.escape("" if value is None else value))


def capital(text: str) -> str:
    """The first letter raised, and the rest untouched."""
    raised = text[:1].upper() + text[1:]
    return Markdown(raised) if isinstance(text, Markdown) else raised


def listed(items: Any, word: str = "and") -> Markdown:
    """Items as a sentence lists them: "a, b and c"."""
    words = [as_markdown(item) for item in items]
    return Markdown(f" {word} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]])))


def in_words(count: int) -> str:
    return _NUMBER_WORDS[count] if count < len(_NUMBER_WORDS) else f"{count:,}"
