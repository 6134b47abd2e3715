"""Pairs each stored value with the one that the rerun has in its place."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reportgen.pipeline.comparison import ABSENT, Difference, as_number, leaves, read_rows, read_table
from reportgen.pipeline.digests import files_under
from reportgen.pipeline.manifest import RESULTS

_SERIES = re.compile(r"-\d+$")
_WORDS_IN_A_SENTENCE = 6


@dataclass(frozen=True)
class Pair:
    values: Difference
    run: str
    """The chapter run that it belongs to, if that is known."""
    names: tuple[str, ...]
    """Its place as a correction would name it. A row of a table goes by each of its labels."""
    rearranged: bool = False
    """Whether another release may have reworded or moved it, so that a difference proves nothing."""


def _key(run: str) -> str:
    return _SERIES.sub("", run)


def _by_rule(notes: Any) -> Any:
    """The notes under their chapter and rule, so that one more or less does not put the rest out of step."""
    if not _are(notes, dict):
        return notes
    grouped: dict[str, list[Any]] = {}
    for note in notes:
        grouped.setdefault(f"{note.get('chapter')}.{note.get('rule')}", []).append(note)
    return grouped


def _are(items: Any, kind: type) -> bool:
    return isinstance(items, list) and all(isinstance(item, kind) for item in items)


def _is_table(value: Any) -> bool:
    return isinstance(value, dict) and isinstance(value.get("header"), list) and _are(value.get("rows"), list)


class Pairing:
    """With `exact`, the two sides must have one shape. Otherwise the rerun may have more, in any order."""

    def __init__(self, stored: dict[str, Any], rerun: dict[str, Any], *, exact: bool) -> None:
        self.stored, self.rerun, self.exact = stored, rerun, exact

    def results(self) -> Iterator[Pair]:
        for run in self.stored | self.rerun:
            old, new = self.stored.get(run, ABSENT), self.rerun.get(run, ABSENT)
            if run != "notes":
                yield from self._walk(old, new, f"{RESULTS}: {run}", run, (_key(run),))
            elif self.exact:
                for values in leaves(_by_rule(old), _by_rule(new), f"{RESULTS}: notes"):
                    chapter = [*values.place.split(".")[2:3], ""][0]
                    yield Pair(values, chapter, (f"notes.{_key(chapter)}",))

    def tables(self, stored: Path, rerun: Path, written: Collection[str]) -> Iterator[Pair]:
        """The CSV files of two `tables` folders. One that the build did not write is the user's own."""
        old, new = ({n: p for n, p in files_under(f).items() if n.endswith(".csv")} for f in (stored, rerun))
        homes = {
            f"{name}{run.removeprefix(_key(run))}.csv": (run, (f"{_key(run)}.tables.{name}",))
            for run, results in self.rerun.items()
            if isinstance(results, dict)
            for name in results.get("tables", ())
        }
        for name in old | new:
            place = f"tables/{name}"
            run, names = homes.get(name, ("", (f"tables.{_key(name.removesuffix('.csv'))}",)))
            if name in old and name in new:
                yield from self._file(old[name], new[name], place, run, names)
            elif self.exact if name in new else place in written:
                sides = ("a table" if name in side else ABSENT for side in (old, new))
                yield Pair(Difference(place, *sides), run, names, not self.exact)

    def _file(self, old: Path, new: Path, place: str, run: str, names: tuple[str, ...]) -> Iterator[Pair]:
        if self.exact:
            for values in leaves(read_table(old), read_table(new), place):
                yield Pair(values, run, (f"{names[0]}.{values.place.partition(' (')[2][:-1]}",))
            return
        sides = [read_rows(path) or [[]] for path in (old, new)]
        first, second = ({"header": rows[0], "rows": rows[1:]} for rows in sides)
        yield from self._table(first, second, place, run, names)

    def _walk(self, old: Any, new: Any, place: str, run: str, names: tuple[str, ...]) -> Iterator[Pair]:
        if _is_table(old) and _is_table(new) and not self.exact:
            yield from self._table(old, new, place, run, names)
        elif isinstance(old, dict) and isinstance(new, dict):
            for key in old | new if self.exact else old:
                first, second = old.get(key, ABSENT), new.get(key, ABSENT)
                if key == "rows" and _is_table(old) and _is_table(new):
                    yield from _cells(first, second, new["header"], f"{place}.rows", run, names)
                else:
                    yield from self._walk(first, second, f"{place}.{key}", run, _below(names, key))
        elif isinstance(old, list) and isinstance(new, list):
            if _are(old, dict) and _are(new, dict) and not self.exact:
                new = _records_in_order(old, new)
            for n in range(max(len(old), len(new))):
                first, second = (side[n] if n < len(side) else ABSENT for side in (old, new))
                yield from self._walk(first, second, f"{place}[{n}]", run, _below(names, n))
        else:
            sentences = all(isinstance(x, str) and len(x.split()) >= _WORDS_IN_A_SENTENCE for x in (old, new))
            moved = sentences or (_is_table(old) and new is ABSENT)
            yield Pair(Difference(place, old, new), run, names, moved and not self.exact)

    def _table(self, old: Any, new: Any, place: str, run: str, names: tuple[str, ...]) -> Iterator[Pair]:
        """Rows are found by their labels and columns by their headings."""
        old, new = (
            side | {"rows": [list(map(_unmarked, row)) for row in side["rows"]]} for side in (old, new)
        )
        columns = _matched(*([(str(heading),) for heading in side["header"]] for side in (old, new)))
        rows = _matched(_row_labels(old["rows"]), _row_labels(new["rows"]))
        words = {
            y: {row[y] for row in new["rows"] if y < len(row) and isinstance(row[y], str)}
            for y in columns.values()
        }
        for r, (row, labels) in enumerate(zip(old["rows"], _row_labels(old["rows"]), strict=True)):
            other = new["rows"][rows[r]] if r in rows else []
            for x, cell in enumerate(row):
                heading = old["header"][x] if x < len(old["header"]) else x + 1
                found = columns.get(x, len(other)) < len(other)
                value = other[columns[x]] if found else ABSENT
                # A word that its column still uses was not reworded: it is another verdict.
                reworded = (
                    found
                    and isinstance(cell, str)
                    and isinstance(value, str)
                    and cell not in words[columns[x]]
                )
                values = Difference(f"{place}.{' / '.join(labels)}.{heading}", cell, value)
                aliases = tuple(f"{names[0]}.{label}.{heading}" for label in labels or ("",))
                yield Pair(values, run, aliases, reworded or not found)


def _unmarked(cell: Any) -> Any:
    """A cell without the mark of a footnote, which also turns a number into text."""
    return as_number(cell.rstrip(" †‡§")) if isinstance(cell, str) else cell


def _below(names: tuple[str, ...], key: object) -> tuple[str, ...]:
    return tuple(f"{name}.{key}" for name in names)


def _cells(
    old: Any, new: Any, header: list[Any], place: str, run: str, names: tuple[str, ...]
) -> Iterator[Pair]:
    for values in leaves(old, new, place):
        column = re.search(r"\]\[(\d+)\]$", values.place)
        heading = header[int(column[1])] if column and int(column[1]) < len(header) else ""
        yield Pair(values, run, _below(names, heading))


def _row_labels(rows: list[list[Any]]) -> list[tuple[str, ...]]:
    """The words before a row's first number. A row that has none, as of standard errors, takes the last's."""
    labelled: list[tuple[str, ...]] = []
    for row in rows:
        first = next((n for n, cell in enumerate(row) if isinstance(cell, int | float)), 1)
        labels = tuple(
            f"{cell:g}" if isinstance(cell, float) else str(cell)
            for cell in row[: first or 1]
            if cell not in (None, "")
        )
        labelled.append(labels or (labelled[-1] if labelled else ()))
    return labelled


def _matched(old: Sequence[tuple[str, ...]], new: Sequence[tuple[str, ...]]) -> dict[int, int]:
    """For each old label, the place of its equal. If only the wording changed, the rest keep their places."""

    def counted(labels: Sequence[tuple[str, ...]]) -> Iterator[tuple[tuple[str, ...], int]]:
        seen: Counter[tuple[str, ...]] = Counter()
        for label in labels:
            seen[label] += 1
            yield label, seen[label]

    places = {label: n for n, label in enumerate(counted(new))}
    found = {n: places[label] for n, label in enumerate(counted(old)) if label in places}
    if len(old) == len(new) and all(n == m for n, m in found.items()):
        return {n: n for n in range(len(old))}
    return found


def _records_in_order(old: list[dict[str, Any]], new: list[dict[str, Any]]) -> list[Any]:
    """The rerun's records in the order of the stored ones, known by the short texts that they hold."""
    keys = [key for key, value in (old[0] if old else {}).items() if isinstance(value, str)]
    labels = ([tuple(str(record.get(key)) for key in keys) for record in side] for side in (old, new))
    found = _matched(*labels)
    return [new[found[n]] if n in found else ABSENT for n in range(len(old))]
