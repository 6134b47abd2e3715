"""Citations and the list of references, by pandoc's citeproc."""

import json
import re
import tempfile
from pathlib import Path

from reportgen.errors import InputError
from reportgen.render import pandoc, tree
from reportgen.render.directives import directive, printable
from reportgen.render.document import Document
from reportgen.render.files import read_text
from reportgen.render.memory import Memory
from reportgen.render.numbering import slug
from reportgen.render.sanitise import sanitise
from reportgen.render.templates import Templates
from reportgen.render.tree import Node, Nodes, node, text

_ENTRY = re.compile(r"^[ \t]*@(?!string|comment|preamble)\w+\s*[{(]\s*([^\s,]+)\s*,", re.I | re.M)


def cite(
    document: Document,
    templates: Templates,
    own: Path | None,
    warnings: list[str],
    memory: Memory | None = None,
) -> Nodes:
    """Replaces each citation by its words. Returns a paragraph for each work cited, led by its anchor."""
    own_entries = _own_entries(own) if own else {}
    bundled = _bundled_entries(templates)

    def known_only(item: Node) -> Nodes | None:
        if item["t"] != "Cite":
            return None
        unknown = [c["citationId"] for c in item["c"][0] if c["citationId"] not in {*own_entries, *bundled}]
        warnings.extend(
            f"@{key} is cited but is in no bibliography, and is printed as typed." for key in unknown
        )
        return (item["c"][1] or text("; ".join(f"@{key}" for key in unknown))) if unknown else None

    document.change(known_only)
    citations = document.find("Cite")
    if not citations:
        return []
    keys = {cited["citationId"] for item in citations for cited in item["c"][0]}
    files = {
        "bundled.bib": "\n".join(bundled[key] for key in sorted(keys - set(own_entries))),
        "own.json": json.dumps([own_entries[key] for key in sorted(keys & set(own_entries))]),
        "style.csl": templates.text("references.csl"),
    }
    paragraphs = [node("Plain", [_without_nested(item)]) for item in citations]
    question, memory = directive("citations", files=files, paragraphs=paragraphs), memory or Memory()
    blocks = memory.get(question) or _processed(paragraphs, files)
    memory.keep({question: blocks})

    entries = [entry["c"] for block in blocks[len(citations) :] for entry in block["c"][1]]
    anchors = {f"#{name}": f"{slug(name)}-{n}" for n, ((name, _, _), _) in enumerate(entries, 1)}

    def relinked(item: Node) -> Nodes | None:
        if item["t"] == "Link" and (target := item["c"][2][0]).startswith("#"):
            return [tree.link(item["c"][1], f"#{anchors[target]}")] if target in anchors else item["c"][1]
        return item["c"][1] if item["t"] in ("Cite", "Image") else None

    words = (sanitise(tree.transform(block["c"], relinked)) for block in blocks)
    document.change(lambda item: next(words) if item["t"] == "Cite" else None)
    return [
        node("Reference", [anchors[f"#{name}"], tree.on_one_line(sanitise(tree.transform(body, relinked)))])
        for (name, _, _), body in entries
    ]


def _processed(paragraphs: Nodes, files: dict[str, str]) -> Nodes:
    """The paragraphs with their citations in words, and then the list of references."""
    with tempfile.TemporaryDirectory(prefix="reportgen-") as scratch:
        options = ["--to=json", "--citeproc", "--metadata=link-citations", "--metadata=lang:en-GB"]
        for name, content in files.items():
            Path(scratch, name).write_text(content, encoding="utf-8")
            options.append(f"--{'csl' if name.endswith('csl') else 'bibliography'}={Path(scratch, name)}")
        try:
            return list(json.loads(pandoc.write(paragraphs, *options))["blocks"])
        except pandoc.PandocError as error:
            reason = str(error).replace(scratch, "")
            raise InputError(
                f"The citations cannot be set. Check references.csl and the bibliography: {reason}"
            ) from error


def _without_nested(citation: Node) -> Node:
    """Citeproc knows only pandoc's own nodes, so a reference within a citation's brackets becomes words."""
    return node("Cite", tree.without_links([citation["c"][0], []]))


def _bundled_entries(templates: Templates) -> dict[str, str]:
    """BibTeX source by key. Only the entries that are cited need then be parsed."""
    entries: dict[str, str] = {}
    for path in templates.files("bibliography", "*.bib"):
        source = read_text(path)
        starts = list(_ENTRY.finditer(source))
        for start, end in zip(starts, [*(match.start() for match in starts[1:]), None], strict=False):
            entries.setdefault(start[1], source[start.start() : end])
    return entries


def _own_entries(path: Path) -> dict[str, dict[str, object]]:
    try:
        listed = pandoc.run(
            ["--from=biblatex", "--to=csljson", "--sandbox", "-Mlang=en-GB"], printable(read_text(path))
        )
    except pandoc.PandocError as error:
        raise InputError(f"{path} is not valid BibTeX. {' '.join(str(error).split())}") from error
    return {entry["id"]: entry for entry in json.loads(listed)}
