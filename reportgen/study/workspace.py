"""The folder through which the pipeline and one run of a chapter speak.

It holds all that the chapter may depend on, so a hash of its inputs tells whether the chapter must run again.
"""

import hashlib
import json
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from reportgen.study.schema import Options, Study, replace_paths

if TYPE_CHECKING:
    from reportgen.study.data import Dataset, StudyData

_INPUTS = ("options.json", "data.json", "needs.json", "texts.json")
_RECORD, _CHANGES = "record.json", "changes.jsonl"


class ChapterOptions(Options):
    """Options that refuse to give a section that the notebook did not declare, since it could be stale."""

    def __getattr__(self, name: str) -> Any:
        if name in Options.model_fields:
            raise AttributeError(
                f'to read [{name}], add "{name}" to reportgen.options in the notebook\'s metadata'
            )
        raise AttributeError(f"the study has no section {name!r}")


@dataclass(frozen=True)
class Workspace:
    folder: Path

    @classmethod
    def create(
        cls,
        folder: Path,
        study: Study,
        data: "StudyData",
        *,
        series: int | None = 1,
        sections: Sequence[str] | None = None,
        needs: Mapping[str, Mapping[str, Any] | None] | None = None,
        texts: Mapping[str, str] | None = None,
    ) -> Self:
        """Fills `folder` for a chapter about the `series`th series (from 1), or about all of them for None.

        `sections` are the tables of the study that the chapter reads (None for all), and `needs` the records
        of every chapter upstream of it, by run id, with None for one that is still running. `texts` are the
        student's text files that it uses, by key.
        """
        folder.mkdir(parents=True, exist_ok=True)
        names = list(Options.model_fields) if sections is None else ["seed", *sections]
        options: dict[str, Any] = {name: {} for name in names}
        options |= study.model_dump(include=set(names), exclude_unset=True)
        options["seed"] = study.seed
        datasets = data.datasets if series is None else data.datasets[series - 1 : series]
        workspace = cls(folder)
        workspace._write("options.json", replace_paths(options, lambda path: path.name))
        workspace._write("data.json", [dataset.to_dict() for dataset in datasets])
        workspace._write("needs.json", dict(sorted((needs or {}).items())))
        workspace._write("texts.json", dict(texts or {}))
        workspace.write_record(empty_record())
        return workspace

    @property
    def sequel(self) -> Path:
        """Where a chapter that started early finds a whole workspace, once every run upstream has ended."""
        return self.folder / "sequel"

    def fingerprint(self) -> str:
        """A hash of the options, the data, the upstream records and the student's text."""
        return hashlib.sha256(b"\0".join((self.folder / name).read_bytes() for name in _INPUTS)).hexdigest()

    def options(self) -> Options:
        stored = self._read("options.json")
        options = ChapterOptions.model_validate(stored)
        for name in Options.model_fields.keys() - stored.keys():
            del options.__dict__[name]
        return options

    def datasets(self) -> "tuple[Dataset, ...]":
        from reportgen.study.data import Dataset

        return tuple(map(Dataset.from_dict, self._read("data.json")))

    def needs(self) -> dict[str, Any]:
        return self._read("needs.json")

    def awaited_needs(self) -> dict[str, Any]:
        """The records of every run upstream, as soon as the last has ended."""
        while not self.sequel.is_dir():
            time.sleep(0.02)
        return Workspace(self.sequel).needs()

    def texts(self) -> dict[str, str]:
        return self._read("texts.json")

    def read_record(self) -> dict[str, Any]:
        """What the chapter handed on; an empty record if it wrote none."""
        if not (self.folder / _RECORD).exists():
            return empty_record()
        record = self._read(_RECORD)
        for line in (self.folder / _CHANGES).read_bytes().splitlines():
            put(record, *json.loads(line))
        return record

    def write_record(self, record: Mapping[str, Any]) -> None:
        self._write(_RECORD, record)
        (self.folder / _CHANGES).write_bytes(b"")

    def amend_record(self, place: Sequence[str], value: Any) -> None:
        """Stores one entry. A record can hold megabytes, too much to write again for each."""
        with (self.folder / _CHANGES).open("a", encoding="utf-8") as changes:
            changes.write(_encoded([place, value]) + "\n")

    def _read(self, name: str) -> Any:
        return json.loads((self.folder / name).read_text(encoding="utf-8"))

    def _write(self, name: str, value: Any) -> None:
        (self.folder / name).write_text(_encoded(value), encoding="utf-8")


def _encoded(value: Any) -> str:
    return json.dumps(value, default=str, allow_nan=False)


def put(record: dict[str, Any], place: Sequence[str], value: Any) -> None:
    """Sets the entry that a path of keys leads to."""
    for name in place[:-1]:
        record = record.setdefault(name, {})
    record[place[-1]] = value


def empty_record() -> dict[str, Any]:
    return {"results": {}, "notes": [], "conclusion": None, "skipped": None}


def run_id(key: str, series: int) -> str:
    """The name of a chapter's run for one series, which is also its key in results.json."""
    return key if series == 1 else f"{key}-{series}"
