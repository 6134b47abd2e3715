"""The runs of a chapter on several series, woven into one chapter.

What every run says is printed once. What differs is printed for each series in turn, under its name.
"""

import re
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import dropwhile

from reportgen.markup import escape
from reportgen.render import directives
from reportgen.render.chapter_text import ChapterText, Items
from reportgen.render.directives import Directive, directive
from reportgen.render.joined_tables import Owned, joined, sentences, union, unnamed
from reportgen.render.templates import capital, listed

_HEADING = re.compile(r"#+ ")
_TOGETHER = re.compile(r"#+ .*\{[^{}]*\.together\b")
_SPANS_PARAGRAPHS = re.compile(r"```|~~~|:::|<!--|\[\^|^ *\[.*\]:", re.MULTILINE)
_PROSE = re.compile(r"[^\W\d]|@|\$(?!\$)|\*\S")
_LABEL = re.compile(r"\{#(eq:[^\s{}]+)")
_REFERENCE = re.compile(r"@\{?((?:tbl|fig|eq):[\w-]+)")
_PREFIXES = {"table": "tbl", "figure": "fig"}
_LEANS_BACK = re.compile(r"(?:Its?|They|Their|This|That|These|All|Both|So)\b")
_SHORTEST_ENDING = 16  # words. To set a shorter one apart would take more room than to repeat it.
_MOVED_FIGURE = 0.78  # of its size

Item = str | Directive
Run = tuple[ChapterText, Items]


def side_by_side(
    chapters: Sequence[ChapterText],
    main: Collection[str],
    captions: Mapping[str, str],
    *,
    together: str,
    each: str,
) -> list[ChapterText]:
    """One chapter for each key.

    Of the exhibits of our own chapters, those whose labels are in `main` stay in the text, and the others
    go to the appendix. `captions` serve for tables whose runs have different ones. `together`
    heads what holds for every series, and `each` stands for a series' name in what they share.
    """
    groups: dict[str, list[ChapterText]] = {}
    for chapter in chapters:
        groups.setdefault(chapter.key, []).append(chapter)
    several = {key: runs for key, runs in groups.items() if len(runs) > 1}
    tables = {key: _joined_tables(runs, captions, each) for key, runs in several.items()}
    varying = {label for key, runs in several.items() for label in _varying(runs, tables[key])}
    return [
        _Weave(runs, tables[key], varying, together, each).chapter(None if runs[0].own else main)
        if key in several
        else runs[0]
        for key, runs in groups.items()
    ]


def _items(run: ChapterText) -> Items:
    return list(directives.split(run.body + run.appendix))


def _joined_tables(
    runs: Sequence[ChapterText], captions: Mapping[str, str], each: str
) -> dict[str, Directive]:
    found: dict[str, list[Owned]] = {}
    for run in runs:
        for item in _items(run):
            if isinstance(item, dict) and item["kind"] == "table" and item.get("name"):
                owned = Owned(item, run.series, run.series_name, run.series_phrase)
                found.setdefault(item["name"], []).append(owned)
    return {
        name: table
        for name, tables in found.items()
        if len(tables) == len({own.series for own in tables}) > 1
        and (table := joined(tables, captions.get(name), each))
    }


def _varying(runs: Sequence[ChapterText], tables: Collection[str]) -> Iterator[str]:
    """The labels that stand for something else in each series. A sentence that cites one cannot be shared."""
    equations: dict[str, set[str]] = {}
    for item in (item for run in runs for item in _items(run)):
        if isinstance(item, str):
            for paragraph in item.split("\n\n"):
                for label in _LABEL.findall(paragraph):
                    equations.setdefault(label, set()).add(paragraph)
        elif item["kind"] in _PREFIXES and not (item["kind"] == "table" and item.get("name") in tables):
            yield f"{_PREFIXES[item['kind']]}:{item.get('name')}"
    yield from (label for label, forms in equations.items() if len(forms) > 1)


def _passages(text: str) -> list[str]:
    """Headings and paragraphs. An equation, list or table stays with the words around it."""
    heading, rest = re.match(r"\s*(#+ .*)?\n*((?s:.*))", text).groups("")  # type: ignore[union-attr]
    if _SPANS_PARAGRAPHS.search(rest):
        return list(filter(None, [heading, rest]))
    found = [heading] if heading else []
    for block in filter(str.strip, re.split(r"\n[ \t]*\n|(?<=\n)(?=#+ )", rest.rstrip())):
        block = block.strip("\n")
        if _HEADING.match(block):
            found += _passages(block)
        elif found and not _HEADING.match(found[-1]) and not _starts_anew(found[-1], block):
            found[-1] += f"\n\n{block}"
        else:
            found.append(block)
    return found


def _starts_anew(before: str, block: str) -> bool:
    return before.endswith((".", "?", "!")) and bool(_PROSE.match(block)) and not block[0].islower()


def _sentences_of(passage: str) -> list[str]:
    """Whatever follows its first paragraph, such as an equation, stays with the last sentence."""
    first, gap, rest = passage.partition("\n\n")
    *before, last = sentences(first) if _PROSE.match(first) else [first]
    return [*before, last + gap + rest]


def _sections(items: Items) -> dict[tuple[str, int], Items]:
    """What stands under each heading, by the heading and how often it has come before."""
    sections: dict[tuple[str, int], Items] = {}
    seen: Counter[str] = Counter()
    key = ("", 0)
    for item in items:
        parts: Sequence[Item] = _passages(item) if isinstance(item, str) else [item]
        for part in parts:
            if isinstance(part, str) and _HEADING.match(part):
                key = (part, seen[part])
                seen[part] += 1
                sections[key] = []
            else:
                sections.setdefault(key, []).append(part)
    return sections


def _anchors(keys: Sequence[Sequence[Hashable]]) -> list[list[int]]:
    """The positions, in each sequence, of what they all have in the same order."""
    places = [[n] for n in range(len(keys[0]))]
    for other in keys[1:]:
        matcher = SequenceMatcher(None, [keys[0][place[0]] for place in places], other, autojunk=False)
        places = [
            [*places[a + n], b + n] for a, b, size in matcher.get_matching_blocks() for n in range(size)
        ]
    return places


class _Weave:
    def __init__(
        self,
        runs: Sequence[ChapterText],
        tables: Mapping[str, Directive],
        varying: set[str],
        together: str,
        each: str,
    ) -> None:
        self.runs, self.tables, self.varying = runs, tables, varying
        self.together, self.each = together, each
        self.everyone = [run.series for run in runs]
        self.speaker = self.everyone
        self.main: Collection[str] | None = None
        self.body: Items = []
        self.appendix: dict[Hashable, Items] = {}
        self.shown: set[Hashable] = set()

    def chapter(self, main: Collection[str] | None) -> ChapterText:
        self.main = main
        applied = [run for run in self.runs if not run.skipped]
        self.text([(run, _items(run)) for run in applied or self.runs], applied and self.runs)
        first = (applied or self.runs)[0]
        start = next(item for item in directives.split(first.start) if isinstance(item, dict))
        others = [_scope(run)["run"] for run in self.runs]
        appendix = [item for items in self.appendix.values() for item in items]
        return replace(
            first,
            series_name="",
            runs=list(self.runs),
            start=directive("part", **{**start, "suffix": "", "runs": others}),
            body=directives.join(self.body),
            appendix=directives.join(appendix) if appendix else directives.Markdown(),
        )

    def text(self, runs: Sequence[Run], others: Iterable[ChapterText]) -> None:
        """Section by section. Those of `others` that were skipped say why after the chapter's opening."""
        sections = [(run, _sections(items)) for run, items in runs]
        reasons: list[Run] = [(run, [run.skipped]) for run in others if run.skipped]
        for key in union([list(own) for _, own in sections]):
            present = [(run, own[key]) for run, own in sections if key in own]
            self.speaker = self.everyone
            self.body += [_scope(present[0][0]), key[0]]
            if _TOGETHER.match(key[0]):
                for item in present[0][1]:
                    if isinstance(item, dict) and item.get("appendix"):
                        self.appendix[id(item)] = [_scope(present[0][0]), item]
                    else:
                        self.body.append(item)
            else:
                self.section(present)
            if reasons and key[0].startswith("# "):
                self.section(reasons)
                reasons = []
        if reasons:
            self.section(reasons)

    def section(self, runs: Sequence[Run]) -> None:
        starts = [0] * len(runs)
        anchors = _anchors([[self.key(item) for item in items] for _, items in runs])
        for places in [*anchors, [len(items) for _, items in runs]]:
            pairs = list(zip(runs, starts, places, strict=True))
            self.between([(run, items[start:end]) for (run, items), start, end in pairs])
            self.between([(run, items[end : end + 1]) for (run, items), _, end in pairs])
            starts = [place + 1 for place in places]

    def key(self, item: Item) -> Hashable:
        if isinstance(item, str):
            return item if self.can_share(item) else object()
        if item["kind"] == "code":
            return "code", item["html"]
        return (item["kind"], item["name"]) if item["kind"] in _PREFIXES and item.get("name") else object()

    def can_share(self, text: str) -> bool:
        return self.varying.isdisjoint(_REFERENCE.findall(text))

    def between(self, runs: Sequence[Run]) -> None:
        """What the runs have at one place: paragraphs, paired if they are as many, and then the rest."""
        words = [[item for item in items if isinstance(item, str)] for _, items in runs]
        owners = [run for run, _ in runs]
        if len({len(own) for own in words}) == 1:
            for texts in zip(*words, strict=True):
                self.paragraphs(owners, texts)
        else:
            for run, own in zip(owners, words, strict=True):
                for text in own:
                    self.say([run], text)
        for run, items in runs:
            for item in items:
                if isinstance(item, dict):
                    self.show(run, item)

    def paragraphs(self, runs: Sequence[ChapterText], texts: Sequence[str]) -> None:
        """The sentences with which all begin, each series' own, and those with which all end."""
        if whole := self.common(runs, [[text] for text in texts]):
            self.say(runs, whole[0])
            return
        split = list(map(_sentences_of, texts))
        opening = self.common(runs, split)
        split = [own[len(opening) :] for own in split]
        ending = list(dropwhile(_LEANS_BACK.match, self.common(runs, [own[::-1] for own in split])[::-1]))
        ending = ending if len(" ".join(ending).split()) >= _SHORTEST_ENDING else []
        if len(opening) == 1 and opening[0].startswith("@"):  # it only introduces an exhibit
            self.speaker = [run.series for run in runs]
        self.say(runs, " ".join(opening))
        for run, own in zip(runs, split, strict=True):
            self.say([run], " ".join(own[: len(own) - len(ending)]))
        self.say(runs, " ".join(ending))

    def common(self, runs: Sequence[ChapterText], split: Sequence[Sequence[str]]) -> list[str]:
        """The first pieces, as far as they differ in nothing but the name of the series."""
        found: list[str] = []
        for row in zip(*split, strict=False):
            forms = set(row)
            if len(forms) > 1:
                forms = {unnamed(x, run.series_phrase, self.each) for x, run in zip(row, runs, strict=True)}
            if len(forms) > 1 or not self.can_share(row[0]):
                break
            found += forms
        return found

    def say(self, runs: Sequence[ChapterText], text: str) -> None:
        """A paragraph, which names its series unless the one before was about the same."""
        if not text:
            return
        speaker = [run.series for run in runs]
        if speaker != self.speaker:
            names = listed(run.series_name for run in runs)
            label = capital(escape(self.together) if speaker == self.everyone else names)
            text = f"*{label.strip()}.*" + (" " if _PROSE.match(text) else "\n\n") + text
        self.speaker = speaker
        self.body += [_scope(runs[0]), text]

    def show(self, run: ChapterText, item: Directive) -> None:
        kind, name = item["kind"], item.get("name")
        if kind == "code" or (kind == "table" and name in self.tables):
            if self.key(item) in self.shown:
                return
            self.shown.add(self.key(item))
            if kind == "table":
                item = self.tables[item["name"]]
        elif kind == "note":
            item = {**item, "title": f"{item['title'].rstrip('.')} ({run.series_name})"}
        elif (caption := item.get("caption")) and escape(run.series_name) not in caption:
            item = {**item, "caption": f"{caption.removesuffix('.')}: {escape(run.series_name)}"}
        label = f"{_PREFIXES[kind]}:{name}" if kind in _PREFIXES and name else None
        if item.get("appendix") or (label and self.main is not None and label not in self.main):
            item = {**item, "scale": _MOVED_FIGURE} if kind == "figure" else item
            self.appendix.setdefault((kind, name), []).extend([_scope(run), item])
        else:
            self.body += [_scope(run), item]


def _scope(run: ChapterText) -> Directive:
    return next(item for item in directives.split(run.scope) if isinstance(item, dict))
