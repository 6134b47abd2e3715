"""The files of statistical programs, each through a library that gives a data frame."""

import io
import re
import tempfile
import warnings
from collections.abc import Callable, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from reportgen.errors import InputError
from reportgen.locations import install_command
from reportgen.readers import limits
from reportgen.readers.grid import Grid
from reportgen.readers.workbooks import frame_grid, reading

Frames = dict[str, pd.DataFrame]


def _parquet(data: bytes) -> Frames:
    file = import_module("pyarrow.parquet").ParquetFile(io.BytesIO(data))
    limits.check_table(file.metadata.num_rows, file.metadata.num_columns)
    return {"": file.read().to_pandas()}


def _feather(data: bytes) -> Frames:
    return {"": pd.read_feather(io.BytesIO(data))}


def _spss(data: bytes) -> Frames:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "data.sav")).write_bytes(data)
        return {"": import_module("pyreadstat").read_sav(str(path), apply_value_formats=True)[0]}


def _r_columns(values: Any, attributes: Mapping[str, Any]) -> pd.DataFrame:
    frame = pd.DataFrame(np.asarray(values))
    names = (attributes.get("dimnames") or [None, None])[1]
    frame.columns = ["value"] if names is None and frame.shape[1] == 1 else names
    return frame


def _r_ts(values: Any, attributes: Mapping[str, Any]) -> pd.DataFrame:
    start, _, per_year = attributes["tsp"]
    frame = _r_columns(values, attributes)
    if start > 1000 and per_year in (1, 4, 12):
        year, part = np.divmod(round(start * per_year) + np.arange(len(frame)), int(per_year))
        mark = {1: "", 4: "Q", 12: "M"}[per_year]
        frame.insert(
            0, "date", [f"{y}{mark}{p + 1 if mark else ''}" for y, p in zip(year, part, strict=True)]
        )
    return frame


def _r_zoo(values: Any, attributes: Mapping[str, Any]) -> pd.DataFrame:
    """An xts index is in seconds. A zoo index has a class of its own, which is converted already."""
    frame, index = _r_columns(values, attributes), attributes["index"]
    if "xts" in attributes["class"] and not isinstance(index, pd.DatetimeIndex):
        index = pd.to_datetime(np.asarray(index), unit="s")
    frame.insert(0, "date", index)
    return frame


def _r_times(values: Any, attributes: Mapping[str, Any]) -> pd.DatetimeIndex:
    times = pd.to_datetime(np.ma.filled(np.ma.asarray(values, float), np.nan), unit="s", utc=True)
    return times.tz_convert(str(next(iter(attributes.get("tzone", ())), "")) or "UTC").tz_localize(None)


def _r_days(values: Any, _: Mapping[str, Any]) -> pd.DatetimeIndex:
    return pd.to_datetime(np.ma.filled(np.ma.asarray(values, float), np.nan), unit="D")


def _r(data: bytes) -> Frames:
    rdata = import_module("rdata")
    own = {"ts": _r_ts, "mts": _r_ts, "zoo": _r_zoo, "xts": _r_zoo, "Date": _r_days, "POSIXct": _r_times}
    workspace = data.startswith(b"RD")
    found = rdata.conversion.convert(
        rdata.parser.parse_data(data, extension=".rda" if workspace else ".rds"),
        constructor_dict={**rdata.conversion.DEFAULT_CLASS_MAP, **own},
    )
    frames = {}
    for name, value in (found if workspace else {"": found}).items():
        if isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind in "fi":
            value = pd.DataFrame({name or "value": value})
        if isinstance(value, pd.DataFrame):
            frames[str(name)] = value
    if not frames:
        raise InputError("this R file holds no data frame, time series or vector of numbers.")
    return frames


# How each kind of file begins, and the library that it needs.
_KINDS: tuple[tuple[bytes, str, str, Callable[[bytes], Frames]], ...] = (
    (rb"PAR1", "Parquet file", "pyarrow", _parquet),
    (rb"ARROW1", "Feather file", "pyarrow", _feather),
    (rb"\$FL[23]", "SPSS file", "pyreadstat", _spss),
    (rb"RD[XA][23]\n|X\n\0\0\0[\2\3]", "R data file", "rdata", _r),
)


def read_frames(data: bytes) -> dict[str, Grid] | None:
    """The tables of a Parquet, Feather, SPSS or R file, by name. None for any other file."""
    for beginning, kind, library, read in _KINDS:
        if re.match(beginning, data):
            try:
                import_module(library)
            except ImportError:
                raise InputError(
                    f"reading this {kind} needs the package {library}. Save the data as CSV, or install it "
                    f"with: {install_command('formats')}"
                ) from None
            with reading(kind), warnings.catch_warnings():
                warnings.simplefilter("ignore")
                return {name: frame_grid(_with_index(frame)) for name, frame in read(data).items()}
    return None


def _with_index(frame: pd.DataFrame) -> pd.DataFrame:
    """An index becomes a column, unless it only numbers the rows."""
    if frame.index.name is None and pd.api.types.is_integer_dtype(frame.index):
        return frame
    return frame.reset_index()
