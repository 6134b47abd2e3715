"""What `verify` found, and how it is told."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from reportgen.pipeline.comparison import Difference

_SHOWN = 5


@dataclass(frozen=True)
class Passage:
    """A place where a stored report does not read as it should."""

    file: str
    stored: str
    recomputed: str | None = None

    def __str__(self) -> str:
        rerun = "" if self.recomputed is None else f"\n    the rerun has: {self.recomputed}"
        return f"{self.file}: {self.stored}{rerun}"


@dataclass
class Verification:
    """What a rerun found. Only `inputs`, `differences`, `passages` and `failure` fail it."""

    tolerance: str = ""
    compared: int = 0
    inputs: list[str] = field(default_factory=list)
    differences: list[Difference] = field(default_factory=list)
    setting: list[str] = field(default_factory=list)
    changed_files: list[str] = field(default_factory=list)
    """Files that are missing, or do not match their hashes."""
    failure: str | None = None
    release: str | None = None
    """The release that built the folder, if it is not this one."""
    restored: list[str] = field(default_factory=list)
    """How the rerun was made to follow that release."""
    corrected: dict[str, list[Difference]] = field(default_factory=dict)
    """Values that differ because a later release corrected them, by correction."""
    reports: list[str] = field(default_factory=list)
    """The reports that were compared."""
    passages: list[Passage] = field(default_factory=list)
    not_compared: dict[str, list[str]] = field(default_factory=dict)
    """What was left unchecked, each with its instances if it has any."""

    @property
    def passed(self) -> bool:
        return not (self.inputs or self.differences or self.passages or self.failure)

    def leave(self, what: str, *instances: object) -> None:
        self.not_compared.setdefault(what, []).extend(map(str, instances))

    def __str__(self) -> str:
        return self.text()

    def text(self, *, full: bool = False) -> str:
        """A summary by table, or with `full` every difference."""
        sections = {
            "The versions or the machine differ:": self.setting,
            f"The study was rerun as reportgen {self.release} ran it:": self.restored,
            "Missing, or changed since the build:": self.changed_files,
            f"Corrected since reportgen {self.release}, which reproduces the stored values. These do not "
            "fail the folder, and this rerun does not confirm them:": [
                line
                for what, values in self.corrected.items()
                for line in (what, *(f"  {line}" for line in _by_table(values, full)))
            ],
            "Not compared:": list(self._left(full)),
            "The inputs do not match their hashes:": self.inputs,
            f"{len(self.differences):,} of the values differ:": list(_by_table(self.differences, full)),
            "The report is not what these inputs give:": list(self._passages(full)),
        }
        lines = [
            line for title, items in sections.items() if items for line in (title, *(f"  {i}" for i in items))
        ]
        if self.failure:
            return "\n".join([*lines, f"Not verified: the rerun failed. {self.failure}"])
        if not full and self.text(full=True).splitlines()[:-2] != "\n".join(lines).splitlines():
            lines.append("Add --all to list every instance.")
        lines.append(f"Compared {self.compared:,} numbers, to {self.tolerance}{self._read()}.")
        return "\n".join([*lines, self._verdict()])

    def _read(self) -> str:
        what = "decimal numbers" if self.release else "text and numbers"
        return f", and the {what} of {', '.join(self.reports)}" if self.reports else ""

    def _verdict(self) -> str:
        if not self.passed:
            return "Not verified."
        apart = sum(map(len, self.corrected.values()))
        rest = f", apart from the {apart:,} corrected values above" if apart else ""
        return f"Verified: the inputs match their hashes, and all that was compared agrees{rest}."

    def _left(self, full: bool) -> Iterator[str]:
        for what, instances in self.not_compared.items():
            if not instances:
                yield what
            elif full:
                yield from (f"{what}:", *(f"  {instance}" for instance in instances))
            else:
                yield f"{what} ({len(instances):,})"

    def _passages(self, full: bool) -> Iterator[str]:
        for file in dict.fromkeys(passage.file for passage in self.passages):
            passages = [passage for passage in self.passages if passage.file == file]
            yield from map(str, passages if full else passages[:_SHOWN])
            if not full and len(passages) > _SHOWN:
                yield f"{file}: {len(passages) - _SHOWN:,} more passages"


def _by_table(differences: Sequence[Difference], full: bool) -> Iterator[str]:
    if full or len(differences) <= _SHOWN:
        yield from map(str, differences)
        return
    groups: dict[str, list[Difference]] = {}
    for difference in differences:
        groups.setdefault(difference.group, []).append(difference)
    for group, (first, *others) in groups.items():
        example = str(first).removeprefix(group).lstrip(".: ")
        yield f"{group}: {len(others) + 1:,} values, such as {example}" if others else str(first)
