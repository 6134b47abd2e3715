"""Jinja puts the chapters between the front and back matter. All text enters as a value."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2

from reportgen.errors import InputError
from reportgen.render import directives, notebooks, tools
from reportgen.render.background import backgrounds
from reportgen.render.chapter_text import SEVERITIES, ChapterText, chapter_text
from reportgen.render.chapters import ChapterOutput
from reportgen.render.data_section import describe
from reportgen.render.diagram import steps_diagram
from reportgen.render.directives import Markdown, directive, prose
from reportgen.render.discussion import discussions
from reportgen.render.files import OWN_TEXTS, notebook_folders, read_text
from reportgen.render.sanitise import as_jupyter_reads
from reportgen.render.templates import Templates
from reportgen.study import Study, StudyData

_PREFIXES = {"part": "sec", "table": "tbl", "figure": "fig"}
_LABEL = re.compile(r"\{#((?:sec|tbl|fig|eq):[^\s{}]+)")


class Stitched(str):
    """The text of the whole report."""

    values: dict[str, Any]
    """What the templates were given. The review is written from the same."""


def stitch(
    study: Study,
    data: StudyData,
    outputs: Sequence[ChapterOutput],
    templates: Templates,
    provenance: dict[str, Any],
) -> Stitched:
    clean = study.report.notes == "separate"
    chapters = _chapters(study, data, outputs, templates, clean=clean)
    notes = [note for chapter in chapters for note in chapter.notes]
    labels: set[str] = set()
    values = {
        "study": study,
        "clean": clean,
        "data": describe(data),
        "backgrounds": backgrounds(data),
        "chapters": chapters,
        "notes": {severity: [n for n in notes if n["severity"] == severity] for severity in SEVERITIES},
        "hypotheses": _hypotheses(chapters),
        "discussions": discussions(study, data, chapters),
        "own": {key: _own_text(getattr(study.report, key), study) for key in OWN_TEXTS},
        "reworded": reworded(study),
        "provenance": {"versions": {}, "inputs": {}, "unprinted": [], "seed": study.seed, **provenance},
        "steps_diagram": lambda **words: steps_diagram(outputs, **words),
        "has": labels.__contains__,
        **tools.FUNCTIONS,
    }
    # A first pass finds what the report holds, since any template may be the study's own.
    labels.update(_labels(templates.render("report.md.j2", **values)))
    text = templates.render("report.md.j2", **values)
    if clean:
        text = _with_serious_notes(text, values["notes"]["serious"])
    stitched = Stitched(text + templates.render("summary.md.j2", **values))
    stitched.values = values
    return stitched


def reworded(study: Study) -> list[str]:
    """The keys of the chapters for which the student has a text file."""
    files = sorted((study.folder / "chapters").glob("[!.]*.md.j2")) if study.path else []
    return [path.name.removesuffix(".md.j2") for path in files]


def _chapters(
    study: Study, data: StudyData, outputs: Sequence[ChapterOutput], templates: Templates, *, clean: bool
) -> list[ChapterText]:
    runs = Counter(output.key for output in outputs)
    chapters = []
    for output in outputs:
        variable = data.series[max(output.series or 1, 1) - 1] if runs[output.key] > 1 else None
        text, folders = _converted(output, templates), notebook_folders(study)
        chapters.append(chapter_text(output, text, variable=variable, folders=folders, clean=clean))
    return chapters


def _converted(output: ChapterOutput, templates: Templates) -> str:
    try:
        return notebooks.to_markdown(output.notebook, templates.text(notebooks.TEMPLATE))
    except jinja2.TemplateError as error:
        raise InputError(f"{templates.path(notebooks.TEMPLATE)}: {error}") from error


def _hypotheses(chapters: Sequence[ChapterText]) -> list[dict[str, Any]]:
    """Each test of a hypothesis, with the hypothesis' number and what the checks of robustness made of it."""
    claims = {c.series: c.results.get("claims") or {} for c in chapters if c.key == "robustness"}
    numbers: dict[str, int] = {}
    found = []
    for chapter in chapters:
        made = [
            claim for claim in claims.get(chapter.series, {}).values() if claim.get("chapter") == chapter.key
        ]
        chapter.caveats = [prose(claim["caveat"]) for claim in made if claim.get("caveat")]
        for hypothesis in chapter.hypotheses:
            number = numbers.setdefault(hypothesis["statement"], len(numbers) + 1)
            claim = (chapter.results.get("claims") or claims.get(chapter.series, {})).get(hypothesis["key"])
            claim = (
                claim if isinstance(claim, dict) and claim.get("verdict") in ("robust", "fragile") else None
            )
            if claim and claim["verdict"] == "robust" and hypothesis["outcome"] != "supported":
                claim = None  # what held was then a weaker claim than the hypothesis
            found.append(
                hypothesis
                | {
                    "number": number,
                    "label": f"H{number}",
                    "series_name": chapter.series_name,
                    "claim": claim,
                }
            )
    return sorted(found, key=lambda h: (not h["series_name"], h["chapter"].series, h["number"]))


def _labels(stitched: str) -> set[str]:
    """All that `@` can refer to."""
    found = set()
    for item in directives.split(stitched):
        if isinstance(item, str):
            found.update(_LABEL.findall(item))
        elif item["kind"] in _PREFIXES:
            found.add(f"{_PREFIXES[item['kind']]}:{item.get('name')}")
    return found


def _with_serious_notes(stitched: str, serious: list[dict[str, Any]]) -> str:
    """A serious limitation that the study's templates leave out is told where its note would have stood."""
    told = " ".join(item for item in directives.split(stitched) if isinstance(item, str))
    untold = {note["place"]: note for note in serious if tools.as_markdown(note["title"]) not in told}
    items: list[str | directives.Directive] = []
    series = 1
    for item in directives.split(stitched):
        items.append(item)
        if isinstance(item, dict) and item["kind"] in ("part", "scope"):
            series = item.get("series", 1)
        elif isinstance(item, dict) and (note := untold.get(f"{item.get('name')}/{series}")):
            items.append(f"{tools.as_markdown(note['title'])}. {note['evidence']}")
    return directives.join(items) if untold else stitched


def _own_text(path: Path | None, study: Study) -> Markdown:
    """The student's Markdown. A file that holds only comments counts as none."""
    if path is None:
        return Markdown()
    text = read_text(path)
    if text.startswith("---\n") and ":" in text.split("\n", 2)[1] and "\n---\n" in text:
        text = text.partition("\n---\n")[2]  # the settings that some editors put first
    if not as_jupyter_reads(text).strip():
        return Markdown()
    scope = directive("scope", folders=[path.parent, study.folder])
    return Markdown(scope + prose(text) + directive("scope"))
