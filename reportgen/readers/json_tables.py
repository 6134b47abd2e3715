"""The tables in a JSON document: lists of records or of rows, parallel lists, and values keyed by date."""

import itertools
import json
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from reportgen.errors import InputError
from reportgen.readers import limits
from reportgen.readers.grid import TEXT, Grid, cell_text
from reportgen.readers.headings import distinct_names
from reportgen.readers.kinds import DATE, NUMBER, kinds_of

Keys = tuple[str, ...]
Columns = dict[str, list[Any]]


def _parse(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
    return [json.loads(line) for line in text.split("\n") if line.strip()]  # one record a line


def _is_plain(value: Any) -> bool:
    return not isinstance(value, dict | list)


def _flat(record: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            fields |= _flat(value, f"{prefix}{key}.")
        elif _is_plain(value):
            fields[prefix + key] = value
    return fields


def _of_records(records: list[dict[str, Any]]) -> Columns:
    rows = list(map(_flat, records))
    names = dict.fromkeys(name for row in rows for name in row)
    limits.check_table(len(rows), len(names))
    return {name: [row.get(name) for row in rows] for name in names}


def _of_rows(rows: list[list[Any]], beside: dict[str, Any]) -> Columns:
    """Rows are named by a list of as many strings beside them, and dated by an index of their number."""
    width = max(map(len, rows))
    limits.check_table(len(rows), width)
    lists = [each for key, each in beside.items() if isinstance(each, list) and key != "index"]
    names = next(
        (each for each in lists if len(each) == width and all(isinstance(name, str) for name in each)), None
    )
    if names is None and all(isinstance(name, str) for name in rows[0]) and not _label_rows(rows[0][:1]):
        names, rows = [*rows[0], *[""] * (width - len(rows[0]))], rows[1:]
    names = distinct_names(names or [""] * width, "column", list(range(1, width + 1)))
    columns = dict(zip(names, map(list, itertools.zip_longest(*rows)), strict=False))
    index = beside.get("index")
    return ({"index": index} if isinstance(index, list) and len(index) == len(rows) else {}) | columns


def _label_rows(keys: list[str]) -> bool:
    """Whether these keys are dates or numbers, and so stand for rows."""
    return bool(np.isin(kinds_of([_text(key) for key in keys[:50]]), (DATE, NUMBER)).all())


def _is_keyed_by_row(value: Any) -> bool:
    return isinstance(value, dict) and len(value) > 1 and _label_rows(list(value))


def _of_json_stat(dataset: dict[str, Any]) -> Columns:
    """JSON-stat 2.0 lists the cells of a cube in row-major order."""
    categories = []
    for name in dataset["id"]:
        category = dataset["dimension"][name]["category"]
        index = category.get("index") or list(category["label"])
        categories.append(index if isinstance(index, list) else sorted(index, key=index.get))
    limits.check_table(math.prod(map(len, categories)), len(categories) + 1)
    labels = list(itertools.product(*categories))
    values = dataset["value"]
    values = values if isinstance(values, list) else [values.get(str(i)) for i in range(len(labels))]
    return dict(zip(dataset["id"], map(list, zip(*labels, strict=True)), strict=True)) | {"value": values}


def _holds_records(value: Any) -> bool:
    return isinstance(value, list) and len(value) > 2 and not any(map(_is_plain, value))


def _tables(value: Any, path: Keys, beside: dict[str, Any], loose: dict[Keys, list[Any]]) -> Iterator[Any]:
    """Each table with its path. Lists of plain values go into `loose`, to be paired by their length."""
    if isinstance(value, list) and len(value) > 1:
        if all(map(_is_plain, value)):
            loose[path] = value
            return
        if all(isinstance(row, list) and row and all(map(_is_plain, row)) for row in value):
            yield path, _of_rows(value, beside)
            return
        if all(isinstance(row, dict) for row in value) and not any(map(_holds_records, value[0].values())):
            yield path, _of_records(value)
            return
    if isinstance(value, list):
        for number, item in enumerate(value, 1):
            yield from _tables(item, (*path, str(number)) if len(value) > 1 else path, {}, loose)
    elif _is_keyed_by_row(value):
        fields = ({"key": key} | (v if isinstance(v, dict) else {"value": v}) for key, v in value.items())
        yield path, _dated_by_key(_of_records(list(fields)))
    elif isinstance(value, dict):
        if {"id", "size", "dimension", "value"} <= value.keys():
            yield path, _of_json_stat(value)
        elif value and all(_is_keyed_by_row(v) and all(map(_is_plain, v.values())) for v in value.values()):
            keys = list(dict.fromkeys(key for column in value.values() for key in column))
            columns = {name: list(map(column.get, keys)) for name, column in value.items()}
            yield path, _dated_by_key({"key": keys} | columns)
        else:
            for key, item in value.items():
                yield from _tables(item, (*path, key), value, loose)


def _dated_by_key(columns: Columns) -> Columns:
    keys = columns.pop("key")
    return columns if keys[:2] == ["0", "1"] else {"date" if "date" not in columns else "key": keys} | columns


def _text(value: Any) -> str:
    return "" if value is None else cell_text(value).encode(errors="replace").decode()


def _grid(columns: Columns) -> Grid:
    length = max(map(len, columns.values()))
    cells = np.zeros((length + 1, len(columns)), dtype=TEXT)
    stored = np.zeros(cells.shape, dtype=bool)
    for position, (name, values) in enumerate(columns.items()):
        cells[:, position] = [_text(name), *map(_text, values)]
        stored[1:, position] = [type(value) in (int, float) for value in values]
    if all(name == f"column {number}" for number, name in enumerate(columns, 1)):
        cells[0] = ""
    return Grid(cells, np.arange(length + 1), "record", stored).take((cells != "").any(axis=1))


def read_tables(text: str) -> dict[str, Grid]:
    """Each table, by the keys that lead to it."""
    if '"dataSets"' in text and '"structure' in text:
        raise InputError("this is SDMX-JSON, which cannot be read. Ask the service for CSV instead.")
    try:
        loose: dict[Keys, list[Any]] = {}
        tables = dict(_tables(_parse(text), (), {}, loose))
        by_length = defaultdict(list)
        for path, values in loose.items():
            by_length[len(values)].append(path)
        for paths in by_length.values():
            if len(paths) > 1 or paths == [()]:
                last = [path[-1] if path else "value" for path in paths]
                names = last if len(set(last)) == len(last) else [".".join(path) for path in paths]
                tables[paths[0]] = {name: loose[path] for name, path in zip(names, paths, strict=True)}
        return {
            _text(".".join(path)) or "table": _grid(columns) for path, columns in tables.items() if columns
        }
    except json.JSONDecodeError as error:
        raise InputError(
            f"this JSON is incomplete or wrong at line {error.lineno} ({error.msg}). Download it again."
        ) from None
    except InputError:
        raise
    except (RecursionError, LookupError, TypeError, AttributeError, ValueError):
        raise InputError("this JSON has a layout that cannot be read. Export the data as CSV.") from None
