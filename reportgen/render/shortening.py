"""After its first use in a section, a series goes by a short name: "the log return", "the price"."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from reportgen.passages import COMMON, passages
from reportgen.render import tree
from reportgen.render.document import Captioned, Document
from reportgen.render.templates import capital
from reportgen.render.tree import Node, Nodes, node
from reportgen.study import StudyData, Variable

_HEAD_NOUN = re.compile(r".* ((?:exchange )?rate|price|index|yield|spread)")


def shorten_names(document: Document, data: StudyData, runs: Collection[str]) -> None:
    """In the paragraphs and captions of these chapter runs, each of which is about one series.

    Where a chapter sets several side by side, a caption keeps the name, since it may float far from its text.
    """
    for part in document.parts:
        if part.run in runs:
            series = data.series if part.runs else [data.series[part.series - 1]]
            names = _Names(series, [*data.series, *data.drivers])
            part.blocks = [names.in_block(block) for block in part.blocks]


class _Names:
    def __init__(self, series: Sequence[Variable], everything: list[Variable]) -> None:
        self.series, self.last = {each.name for each in series}, ""
        self.names = {form: each.name for each in everything for form in (capital(each.name), each.name)}
        self.taken = {"", *(_head(each.name) for each in everything if each.name not in self.series)}
        nouns = "|".join(noun for form, noun in passages(COMMON).form_nouns.items() if form != "level")
        names = "|".join(map(re.escape, sorted(self.names, key=len, reverse=True)))
        self.mention = re.compile(
            rf"(?P<noun>\b(?:{nouns}) of )?(?P<article>\b[Tt]he )?(?<!\w)(?P<name>{names})(?!\w)"
        )

    def in_block(self, block: Node) -> Node:
        if block["t"] == "Header":
            self.last = self.last if block["c"][0] > 2 else ""
        elif block["t"] == "Para":
            return node("Para", tree.transform(block["c"], self._in_words))
        elif isinstance(exhibit := block.get("c"), Captioned) and len(self.series) == 1:
            # The list of tables or figures is read as one, so a caption need not repeat the section's series.
            named = self.mention.findall(tree.plain(exhibit.caption))
            before = self.last
            if all(noun and self.names[name] in self.series for noun, _, name in named):
                self.last = before or next(iter(self.series))
            caption = tree.transform(exhibit.caption, self._in_words)
            self.last = before
            return node("Exhibit", replace(exhibit, caption=caption))
        return block

    def _in_words(self, item: Node) -> Nodes | None:
        return tree.text(self.mention.sub(self._short, item["c"])) if item["t"] == "Str" else None

    def _short(self, mention: re.Match[str]) -> str:
        # Once another series has been named, the short name could mean either.
        previous, self.last = self.last, self.names[mention["name"]]
        if previous != self.last or previous not in self.series:
            return mention[0]
        if mention["noun"]:
            return mention["noun"].removesuffix(" of ")
        head = _head(self.last)
        return mention["article"] + head if mention["article"] and head not in self.taken else mention[0]


def _head(name: str) -> str:
    return found[1] if (found := _HEAD_NOUN.fullmatch(name)) else ""
