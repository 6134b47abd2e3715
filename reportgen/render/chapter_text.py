"""A chapter as the templates see it: its text, its notes and what it concluded."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from reportgen.markup import escape
from reportgen.render import directives
from reportgen.render.chapters import ChapterOutput
from reportgen.render.directives import Directive, Markdown, directive, prose
from reportgen.study import Variable

SEVERITIES = ("serious", "caution", "remark")

Items = list[str | Directive]


@dataclass
class ChapterText:
    key: str
    title: str
    series: int
    series_name: str
    """Empty unless the chapter ran on several series."""
    start: Markdown
    """Opens the chapter."""
    scope: Markdown
    """Makes the references in the text that follows mean this chapter's series."""
    reference: Markdown
    skipped: Markdown
    question: Markdown
    answer: Markdown
    abstract: Markdown
    objective: Markdown
    recommendation: Markdown
    results: dict[str, Any]
    own: bool
    """Whether the student wrote or adapted its notebook."""
    body: Markdown = field(default_factory=Markdown)
    appendix: Markdown = field(default_factory=Markdown)
    notes: list[dict[str, Any]] = field(default_factory=list)
    hypotheses: list[dict[str, Any]] = field(default_factory=list)
    caveats: list[Markdown] = field(default_factory=list)
    """A sentence on each of its claims that proved fragile."""
    series_phrase: str = ""
    runs: "list[ChapterText]" = field(default_factory=list)
    """If it sets several series side by side, the chapter of each."""


def chapter_text(
    output: ChapterOutput, text: str, *, variable: Variable | None, folders: list[Path], clean: bool
) -> ChapterText:
    """`text` is the converted notebook, and `variable` its series if the chapter ran on several.

    A `clean` chapter has no code, and in place of each note only a mark that the review can cite.
    """
    record, series = output.record or {}, max(output.series or 1, 1)
    name = variable.name if variable else ""
    conclusion = record.get("conclusion") or {}
    scope = {"series": series, "run": output.run_id, "folders": folders}
    title = {"title": escape(output.title), "suffix": escape(name)}
    chapter = ChapterText(
        key=output.key,
        title=output.title,
        series=series,
        series_name=name,
        series_phrase=variable.phrase if variable else "",
        start=directive("part", matter="chapter", name=output.key, **title, **scope),
        scope=directive("scope", **scope),
        reference=prose(f"@{{sec:{output.key}/{series}}}"),
        skipped=prose(record.get("skipped")),
        results={} if record.get("skipped") else record.get("results") or {},
        own=output.own,
        question=prose(conclusion.get("question")),
        answer=prose(conclusion.get("answer")),
        abstract=prose(conclusion.get("abstract")),
        objective=prose(conclusion.get("objective")),
        recommendation=prose(conclusion.get("recommendation")),
    )
    for key, hypothesis in (record.get("hypotheses") or {}).items():
        words = {part: prose(hypothesis.get(part)) for part in ("statement", "test", "evidence")}
        chapter.hypotheses.append({"key": key, "outcome": hypothesis["outcome"], "chapter": chapter, **words})

    items = list(directives.split(text))
    if chapter.skipped:  # its code remains for the notebook's own page
        items = [chapter.skipped, *({**cell, "in_report": False} for cell in _of_kind(items, "code"))]
    _place_notes(chapter, items, record.get("notes") or [])
    if clean:
        for cell in _of_kind(items, "code"):
            cell["in_report"] = False
        for note in _of_kind(items, "note"):
            note["kind"] = "mark"
    moved = [isinstance(item, dict) and bool(item.get("appendix")) for item in items]
    chapter.body = directives.join([item for item, away in zip(items, moved, strict=True) if not away])
    if any(moved):
        chapter.appendix = directives.join([item for item, away in zip(items, moved, strict=True) if away])
    return chapter


def _of_kind(items: Items, kind: str) -> list[Directive]:
    return [item for item in items if isinstance(item, dict) and item["kind"] == kind]


def _place_notes(chapter: ChapterText, items: Items, recorded: list[dict[str, Any]]) -> None:
    """A note stays where its chapter showed it. One that was only recorded closes the chapter."""
    shown = _of_kind(items, "note")
    seen = {(note["title"], note.get("evidence")) for note in shown}
    unseen = [
        {**note, "kind": "note"} for note in recorded if (note["title"], note.get("evidence")) not in seen
    ]
    text = " ".join(item for item in items if isinstance(item, str))
    items += unseen
    for n, note in enumerate(shown + unseen, 1):
        note["name"] = f"{chapter.key}-{n}"
        chapter.notes.append(
            {
                "severity": note["severity"] if note["severity"] in SEVERITIES else "remark",
                "rule": note.get("rule", ""),
                "title": note["title"].rstrip("."),
                "clause": as_clause(note["title"], f"{text} {note.get('evidence')}"),
                **{part: prose(note.get(part)) for part in ("evidence", "remedy", "question", "research")},
                "place": f"{note['name']}/{chapter.series}",
                "reference": prose(f"@{{note:{note['name']}/{chapter.series}}}"),
                "chapter": chapter,
            }
        )


def as_clause(title: str, text: str) -> str:
    """A note's title for the middle of a sentence. A word that the text has in lower case is not a name."""
    first = title.partition(" ")[0]
    lowered = first[:1].lower() + first[1:]
    common = first in ("The", "A", "An", "No", "Some", "Many", "Too") or f" {lowered} " in text
    return (lowered + title[len(first) :] if common else title).rstrip(".")
