"""Sets each stored report beside the one typeset from the rerun."""

import difflib
import json
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from reportgen import markup
from reportgen.pipeline.checking.outcome import Passage, Verification
from reportgen.pipeline.checking.reading import UnreadableError, pages
from reportgen.pipeline.checking.values import Accepted
from reportgen.pipeline.digests import digest_file, files_under
from reportgen.pipeline.production import REPORTS, REVIEWS

_NUMBER = re.compile(r"\d+(?:,\d{3}(?!\d))*(?:\.\d+)?")
_TOKEN = re.compile(rf"{_NUMBER.pattern}|[^\W\d]+|\S")
# The numbers of sections and exhibits, and of versions, which are not results.
_LABEL = re.compile(
    r"\b(?:Table|Figure|Section|Equation|[Nn]ote)\s+\d+\.\d+|^\s*[1-9]\d?\.\d\d?(?=\s+[A-Z])"
    r"|\([1-9]\d?\.\d\d?\)|\d+(?:\.\d+){2,}|The\s+software\s+was\s.*?\.\s*$|\bdoi\S+",
    re.MULTILINE | re.DOTALL,
)
_AROUND = 8


@dataclass(frozen=True)
class Text:
    """A report as words, numbers and marks."""

    pages: list[str]

    @cached_property
    def whole(self) -> str:
        return "\f".join(self.pages)

    @cached_property
    def spans(self) -> list[tuple[int, int]]:
        return [match.span() for match in _TOKEN.finditer(self.whole)]

    @cached_property
    def tokens(self) -> list[str]:
        return [self.whole[start:end] for start, end in self.spans]

    @cached_property
    def shape(self) -> list[str]:
        """The tokens with every number alike."""
        return ["0" if token[0].isdecimal() else token for token in self.tokens]

    def decimals(self) -> Iterator[tuple[int, tuple[str, ...]]]:
        """Where each decimal result stands, and the shape of the text around it."""
        starts = [start for start, _ in self.spans]
        labels = {
            n for m in _LABEL.finditer(self.whole) for n in range(*(bisect_left(starts, x) for x in m.span()))
        }
        for n, token in enumerate(self.tokens):
            if token[0].isdecimal() and "." in token and n not in labels:
                yield n, tuple(self.shape[max(n - _AROUND, 0) : n + _AROUND // 2])

    def quote(self, first: int, last: int) -> str:
        """Tokens `first` to `last` between brackets, with those around them."""

        def between(a: int, b: int) -> str:
            chosen = self.spans[max(a, 0) : b]
            return " ".join(self.whole[chosen[0][0] : chosen[-1][1]].split()) if chosen else ""

        inner = between(first, last)
        inner = inner if len(inner) <= 240 else f"{inner[:160]} ... {inner[-60:]}"
        position = self.spans[min(first, len(self.spans) - 1)][0] if self.spans else 0
        page = f"(sheet {self.whole.count(chr(12), 0, position) + 1}) " if len(self.pages) > 1 else ""
        return f"{page}{between(first - _AROUND, first)} [[{inner}]] {between(last, last + _AROUND)}"


def _value(token: str) -> tuple[float, float]:
    """A printed number, and the unit of its last digit."""
    return float(token.replace(",", "")), 10.0 ** -len(token.partition(".")[2])


def _last_digit_apart(first: str, second: str) -> bool:
    (a, unit), (b, other) = _value(first), _value(second)
    return first == second or (
        max(unit, other) < 1
        and unit / other < 11
        and other / unit < 11
        and abs(a - b) < 1.5 * min(unit, other)
    )


def _prints(token: str, value: float) -> bool:
    number, unit = _value(token)
    return abs(value - number) <= 0.51 * unit


def _printed_by(notebook: Path) -> Counter[str]:
    """The numbers in the prose, tables and notes of an executed notebook."""
    found: Counter[str] = Counter()
    try:
        for cell in json.loads(notebook.read_bytes())["cells"]:
            for output in cell.get("outputs", ()):
                data = output.get("data", {})
                shown = [data.get(kind) for kind in ("text/markdown", markup.NOTE, markup.FIGURE)]
                shown += [value for key, value in data.get(markup.TABLE, {}).items() if key != "csv"]
                found.update(
                    _NUMBER.findall(
                        json.dumps(shown, ensure_ascii=False).replace("\\\\", "").replace("{,}", ",")
                    )
                )
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        pass  # such a notebook vouches for nothing
    return found


@dataclass
class ReportCheck:
    found: Verification
    stored: Path
    rerun: Path
    accepted: Accepted
    notebooks: dict[str, str]
    """The file of each chapter run's notebook, within either folder."""
    other_typesetter: bool

    def compare(self) -> None:
        found = self.found
        for name in self._names():
            old, new = self.stored / name, self.rerun / name
            group = "latex" if name.startswith("latex/") else name
            if group not in found.reports:
                found.reports.append(group)
            if digest_file(old) == digest_file(new):
                continue
            try:
                self._compare(name, *(Text(pages(path) if path.is_file() else []) for path in (old, new)))
            except UnreadableError as error:
                found.passages.append(Passage(name, f"it cannot be read ({error})"))

    def _names(self) -> Iterator[str]:
        yield from (name for name in (*REPORTS.values(), *REVIEWS) if (self.stored / name).is_file())
        sources = [
            [f"latex/{n}" for n in files_under(side / "latex") if n.endswith(".tex")]
            for side in (self.stored, self.rerun)
        ]
        if sources[0]:
            yield from sources[0] if self.found.release else dict.fromkeys([*sources[0], *sources[1]])

    def _compare(self, name: str, old: Text, new: Text) -> None:
        found = self.found
        if found.release and name.startswith("latex/"):
            new = self._all_latex  # the files are numbered by their place in the report
        # Another typesetter, or a number of another length, moves the breaks between lines and pages.
        reflowed = self.other_typesetter or (name.endswith(".pdf") and self.accepted.runs)
        if not found.release and not (passages := list(self._word_by_word(name, old, new))):
            return
        if not (found.release or reflowed):
            found.passages += passages
            return
        found.leave("the words and whole numbers of reports that cannot be typeset here as they were")
        found.passages += [*self._by_number(name, old, new), *_missing_pages(name, old)]
        if name in found.changed_files:
            found.passages.append(Passage(name, "it has been changed since it was built"))

    @cached_property
    def _all_latex(self) -> Text:
        return Text(
            ["".join(text for path in sorted(self.rerun.glob("latex/**/*.tex")) for text in pages(path))]
        )

    def _word_by_word(self, name: str, old: Text, new: Text) -> Iterator[Passage]:
        for tag, a, b, c, d in _alignment(old.shape, new.shape):
            if tag != "equal":
                yield Passage(name, old.quote(a, b), new.quote(c, d))
                continue
            for n, m in zip(range(a, b), range(c, d), strict=True):
                first, second = old.tokens[n], new.tokens[m]
                if first == second or _last_digit_apart(first, second) or self._accepted(first, second):
                    continue
                passage = Passage(name, old.quote(n, n + 1), new.quote(m, m + 1))
                if any(first in self._gone[run] for run in self.accepted.runs & self._gone.keys()):
                    self.found.leave("printed figures of Markov chains that took another path", passage)
                else:
                    yield passage

    def _by_number(self, name: str, old: Text, new: Text) -> Iterator[Passage]:
        """Each decimal must be the rerun's in the same words, or if those have changed, somewhere in it."""
        after: dict[tuple[str, ...], list[int]] = {}
        for m, context in new.decimals():
            after.setdefault(context, []).append(m)
        counts = Counter(context for _, context in old.decimals())
        anywhere = set(new.tokens)
        gone = set().union(*self._gone.values())
        for n, context in old.decimals():
            token, places = old.tokens[n], after.get(context, [])
            # Words that recur mark a place only if they recur as often. In a PDF any page break can cut one.
            words = sum(word.isalpha() and word.islower() and len(word) > 1 for word in context)
            marked = len(places) == counts[context] and (
                len(old.pages) == 1 or (len(places) == 1 and words > 2)
            )
            if any(_last_digit_apart(token, new.tokens[m]) for m in places) or (
                not marked and token in anywhere
            ):
                continue
            if any(self._accepted(token, new.tokens[m]) for m in places):
                continue
            passage = Passage(
                name, old.quote(n, n + 1), new.quote(places[0], places[0] + 1) if len(places) == 1 else None
            )
            if token in gone or self._accepted(token):
                self.found.leave(
                    "printed numbers that the folder's notebooks or results have and the rerun has not",
                    passage,
                )
            else:
                yield passage

    def _accepted(self, first: str, second: str | None = None) -> bool:
        """Whether two printed numbers show a difference in the results that was let pass."""
        (number, unit), moved = _value(first), self._moved
        near = moved[
            bisect_left(moved, (number - 0.51 * unit,)) : bisect_left(moved, (number + 0.51 * unit,))
        ]
        return any(_prints(second, new) if second else not _prints(first, new) for _, new in near)

    @cached_property
    def _moved(self) -> list[tuple[float, ...]]:
        """The accepted differences in order, without their signs, and as percentages too."""
        return sorted((abs(a) * scale, abs(b) * scale) for a, b in self.accepted.values for scale in (1, 100))

    @cached_property
    def _gone(self) -> dict[str, Counter[str]]:
        """For each chapter run, the numbers that its stored notebook prints more often than its rerun."""
        return {
            run: _printed_by(self.stored / name)
            - (Counter() if run in self.accepted.decided else _printed_by(self.rerun / name))
            for run, name in self.notebooks.items()
        }


def _alignment(old: list[str], new: list[str]) -> Iterator[tuple[str, int, int, int, int]]:
    """As `SequenceMatcher.get_opcodes`, but by sentence first, since a whole report would take minutes."""

    def sentences(tokens: list[str]) -> tuple[list[int], list[tuple[str, ...]]]:
        cuts = [0, *(n + 1 for n, token in enumerate(tokens[:-1]) if token == "."), len(tokens)]
        return cuts, [tuple(tokens[a:b]) for a, b in pairwise(cuts)]

    (first, a), (second, b) = sentences(old), sentences(new)
    for tag, i, j, k, m in difflib.SequenceMatcher(None, a, b, autojunk=False).get_opcodes():
        start, end, other_start, other_end = first[i], first[j], second[k], second[m]
        while start < end and other_start < other_end and old[start] == new[other_start]:
            start, other_start = start + 1, other_start + 1
        while start < end and other_start < other_end and old[end - 1] == new[other_end - 1]:
            end, other_end = end - 1, other_end - 1
        yield "equal", first[i], start, second[k], other_start
        if start < end or other_start < other_end:
            yield tag, start, end, other_start, other_end
        yield "equal", end, first[j], other_end, second[m]


def _missing_pages(name: str, text: Text) -> Iterator[Passage]:
    """Gaps in the page numbers at the foot of a PDF's pages."""
    feet = [page.rstrip().rpartition("\n")[2].strip() for page in text.pages]
    for foot, following in pairwise(feet):
        if foot.isdecimal() and following.isdecimal() and int(following) != int(foot) + 1:
            yield Passage(name, f"page {foot} is followed by page {following}")
