"""From executed notebooks to the files of the report."""

import threading
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date
from importlib import import_module
from pathlib import Path
from typing import Any

from reportgen.errors import InputError
from reportgen.markup import escape
from reportgen.render import abbreviations, exports, images, notebooks, numbering
from reportgen.render.assemble import assemble, parse
from reportgen.render.chapters import ChapterOutput
from reportgen.render.citations import cite
from reportgen.render.directives import directive, printable, split
from reportgen.render.document import TEXT_WIDTH, Document, Figure, TitlePage
from reportgen.render.formats import html
from reportgen.render.memory import Memory
from reportgen.render.shortening import shorten_names
from reportgen.render.stitch import reworded, stitch
from reportgen.render.templates import Templates
from reportgen.render.tree import Node, Nodes, node
from reportgen.study import Study, StudyData
from reportgen.study.periods import date_text

_WRITERS = {"pdf": "pdf", "docx": "docx", "tex": "latex"}
_LOGO_HEIGHT = 80.0  # points
REVIEW_SUBTITLE = "Review for the author. Not part of the thesis."


def preload() -> None:
    """Does the slow imports and compiles the templates. Worth calling from a thread while the kernels run."""
    notebooks.load_exporter()
    Templates().compile()


def prepare(notebook: Path, memory: Memory | None = None) -> None:
    """Converts and parses a finished chapter ahead of `render_report`, which finds the result in memory."""
    parse(list(split(notebooks.to_markdown(notebook))), memory)


def render_report(
    study: Study,
    data: StudyData,
    chapters: Sequence[ChapterOutput],
    folder: Path,
    formats: Sequence[str],
    *,
    provenance: dict[str, Any],
    meanwhile: Callable[[], object] = lambda: None,
    memory: Memory | None = None,
) -> list[str]:
    """Writes each format, tables/ and figures/ into `folder`. Returns warnings for the user.

    `meanwhile` is other work, to be done while pandoc and Typst do theirs.
    """
    for name in formats:
        if name != "html" and name not in _WRITERS:
            raise InputError(f'"{name}" is not a format. Choose among html, {", ".join(_WRITERS)}.')
    templates = Templates(study.report.templates)
    warnings = templates.misnamed()
    stitched = stitch(study, data, chapters, templates, provenance)
    parts = assemble(stitched, study.folder, warnings, memory)
    document = Document(_title_page(study), parts, study.report.paper, study.report.line_spacing)
    document.logo = _logo(study.report.logo, warnings)
    shorten_names(document, data, _in_our_words(study, data, chapters))
    targets = _finish(
        document, templates, study.report.bibliography, study.report.abbreviations, warnings, memory=memory
    )

    folder.mkdir(parents=True, exist_ok=True)
    pages = {chapter.run_id: chapter.page for chapter in chapters if chapter.page}
    writers = {n: import_module(f"reportgen.render.formats.{_WRITERS[n]}") for n in _WRITERS if n in formats}
    with ThreadPoolExecutor() as pool:  # pandoc and Typst both work outside the interpreter's lock
        jobs = []
        if pdf := writers.pop("pdf", None):  # it takes longest, so nothing competes until Typst has begun
            begun = threading.Event()
            jobs.append(pool.submit(pdf.write, document, templates, folder, on_typesetting=begun.set))
            jobs[0].add_done_callback(lambda _: begun.set())
            begun.wait()
        jobs += [pool.submit(writer.write, document, templates, folder) for writer in writers.values()]
        if "html" in formats or pages:
            jobs.append(pool.submit(html.write, document, templates, folder, "html" in formats, pages))
        exports.write(document, folder)
        meanwhile()
        for job in jobs:
            warnings += job.result()
    if formats and study.report.notes == "separate":
        text = templates.render("review.md.j2", **stitched.values, pages=document.pages)
        title = replace(document.title_page, subtitle=REVIEW_SUBTITLE)
        review = Document(title, assemble(text, study.folder, warnings, memory), study.report.paper)
        _finish(review, templates, study.report.bibliography, {}, warnings, targets, memory)
        warnings += html.write_review(review, templates, folder)
        warnings += import_module("reportgen.render.formats.pdf").write(
            review, templates, folder, "review.pdf"
        )
    return list(dict.fromkeys(warnings))


def _in_our_words(study: Study, data: StudyData, chapters: Sequence[ChapterOutput]) -> set[str]:
    """The runs that are about one series, and in which the student has no hand."""
    runs, theirs = Counter(chapter.key for chapter in chapters), reworded(study)
    return {
        chapter.run_id
        for chapter in chapters
        if runs[chapter.key] == len(data.series)
        and not chapter.own
        and not {chapter.key, "common"} & {*theirs}
    }


def _logo(path: Path | None, warnings: list[str]) -> Figure | None:
    if path is None:
        return None
    try:
        image = images.read(path.read_bytes())
    except (OSError, images.ImageError) as error:
        warnings.append(f'The logo "{path.name}" is left out: {getattr(error, "strerror", None) or error}.')
        return None
    return Figure(image=image, width=min(_LOGO_HEIGHT * image.width / image.height, TEXT_WIDTH / 2))


def notebook_html(notebook: Path) -> str:
    """One notebook as an offline page with its code, printed output and any traceback."""
    templates = Templates()
    start = directive("part", matter="chapter", name="notebook", title=escape(notebook.stem))
    end = directive("part", matter="back", name="references", title="References")
    stitched = start + notebooks.to_markdown(notebook) + end + directive("listing", name="references")
    document = Document(TitlePage(notebook.stem), assemble(stitched, None, []))
    _finish(document, templates, None, {}, [])
    return html.single_notebook(document, templates)


def _title_page(study: Study) -> TitlePage:
    fields = {key: getattr(study, key) for key in ("title", "author", "institution", "degree", "date")}
    fields |= {"subtitle": study.report.subtitle, "supervisor": study.report.supervisor}
    if isinstance(study.date, date):
        fields["date"] = date_text(study.date, "daily")
    return TitlePage(**{key: printable(" ".join((value or "").split())) for key, value in fields.items()})


def _finish(
    document: Document,
    templates: Templates,
    bibliography: Path | None,
    own: Mapping[str, str],
    warnings: list[str],
    elsewhere: numbering.Targets | None = None,
    memory: Memory | None = None,
) -> numbering.Targets:
    """Numbers, cites, and fills in the lists. A part whose list is empty is dropped."""
    targets = numbering.number(document, warnings, elsewhere)
    short = abbreviations.used(document, templates, own)
    filled = {
        "references": cite(document, templates, bibliography, warnings, memory),
        "abbreviations": [node("Abbreviations", short)] if short else [],
    }
    empty = [name for name, entries in numbering.listings(document).items() if not entries]

    def fill(item: Node) -> Nodes:
        if item["t"] != "Listing":
            return [item]
        return [] if item["c"] in empty else filled.get(item["c"], [item])

    for part in document.parts:
        part.blocks = [block for item in part.blocks for block in fill(item)]
    document.summary = next((part for part in document.parts if part.kind == "summary"), None)
    document.parts = [p for p in document.parts if (p.blocks or p.number) and p is not document.summary]
    document.listings = numbering.listings(document)
    return targets
