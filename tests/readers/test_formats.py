"""Web tables, JSON and the files of statistical programs. All the figures are invented."""

import io
import json
import sys

import pandas as pd
import pytest

DAYS = ["2021-03-15", "2021-03-16", "2021-03-17"]
VALUES = [1.5, 2.5, 3.5]
ROWS = list(zip(DAYS, VALUES, strict=True))
DAILY = dict(ROWS)
SECONDS = [int(pd.Timestamp(day).timestamp()) for day in DAYS]
FRAME = pd.DataFrame({"p": VALUES}, pd.DatetimeIndex(DAYS, name="date"))
CELLS = "".join(f"<tr><td>{day}<td><b>{value}</b><sup>1</sup>&nbsp;" for day, value in ROWS)

DOCUMENTS = {
    "records": [{"data": day, "valor": str(value)} for day, value in ROWS],
    "records after a page count": [
        {"page": 1, "pages": 1},
        [{"country": {"id": "A", "value": "Chad"}, "date": d, "value": v, "decimal": 1} for d, v in ROWS],
    ],
    "nested values": {"observations": [{"d": day, "FXA": {"v": str(value)}} for day, value in ROWS]},
    "a list of one series": {"series": [{"id": "A", "data": [{"t": d, "p": v, "n": [{}]} for d, v in ROWS]}]},
    "rows with names beside them": {"column_names": ["Date", "Close"], "data": ROWS},
    "rows under names": [["date", "p"], *ROWS],
    "bare rows": {"prices": [[s * 1000, value] for s, value in zip(SECONDS, VALUES, strict=True)]},
    "parallel lists": {"timestamp": SECONDS, "quote": [{"open": [7, 9, 8], "close": VALUES}]},
    "values by date": {"base": "A", "rates": DAILY},
    "records by date": {"Series": {day: {"1. open": "9", "4. close": str(value)} for day, value in ROWS}},
    "JSON-stat": {
        "id": ["geo", "time"],
        "size": [1, 3],
        "dimension": {
            "geo": {"category": {"label": {"A": "Chad"}}},
            "time": {"category": {"index": {DAYS[2]: 2, DAYS[0]: 0, DAYS[1]: 1}}},
        },
        "value": {str(i): value for i, value in enumerate(VALUES)},
    },
}


@pytest.mark.parametrize("name", DOCUMENTS)
@pytest.mark.parametrize("indent", [None, 2])
def test_json(pairs, name, indent):
    assert pairs(json.dumps(DOCUMENTS[name], indent=indent)) == DAILY


@pytest.mark.parametrize("orient", ["columns", "index", "split", "table", "records"])
def test_json_from_pandas(pairs, orient):
    frame = FRAME.reset_index() if orient == "records" else FRAME
    assert pairs(frame.to_json(orient=orient, date_format="iso", lines=orient == "records"), "p") == DAILY


def test_one_of_several_json_tables_is_named(pairs, refusal):
    text = json.dumps({"prices": ROWS, "volumes": [[day, 9] for day in DAYS]})
    assert 'Set sheet to one of "prices" and "volumes"' in refusal(text)
    assert pairs(text, sheet="prices") == DAILY


@pytest.mark.parametrize(
    "page",
    [
        f"<table><tr><th>Date<th>p{CELLS}</table>",
        f"<html><table><tr><td>Menu<tr><td><table><tr><td>Date<td>p{CELLS}</table></table>",
        f"<table><tr><th rowspan=2>Date<th colspan=1>Rate<tr><th>p{CELLS}",
        '<?xml version="1.0"?><ss:Workbook><ss:Worksheet ss:Name="A"><ss:Table>'
        '<Row><Cell><Data>Date</Data></Cell><Cell ss:Index="3"><Data>p</Data></Cell></Row>'
        + "".join(
            f'<Row><Cell ss:MergeAcross="1"><Data>{day}T00:00:00.000</Data></Cell>'
            f'<Cell><Data ss:Type="Number">{value}</Data></Cell></Row>'
            for day, value in ROWS
        ),
    ],
)
def test_web_tables(pairs, page):
    assert pairs(page, "p") == DAILY


def test_a_web_page_states_its_code_page(read):
    page = f'<meta charset="windows-1250"><table><tr><td>Date<td>Złoty{CELLS}'
    assert read(page.encode("cp1250")).name == "Złoty"


@pytest.mark.parametrize("writer", ["to_parquet", "to_feather"])
def test_arrow_files(pairs, writer):
    pytest.importorskip("pyarrow")
    getattr(FRAME, writer)(buffer := io.BytesIO())
    assert pairs(buffer.getvalue()) == DAILY


def test_spss(pairs, tmp_path):
    pytest.importorskip("pyreadstat").write_sav(FRAME.reset_index(), str(tmp_path / "a.sav"))
    assert pairs((tmp_path / "a.sav").read_bytes()) == DAILY


def r_object(values, **attributes):
    """R's serialisation of a vector or a list ("R Internals", section 1.8)."""

    def whole(number):
        return number.to_bytes(4, "big", signed=True)

    def string(text):
        return whole(0x40009) + whole(len(text)) + text.encode()

    kind, write = {
        float: (14, lambda x: pd.Series([x]).to_numpy(">f8").tobytes()),
        int: (13, whole),
        str: (16, string),
        bytes: (19, bytes),
    }[type(values[0])]
    tags = (whole(0x402) + whole(1) + string(name.strip("_")) + value for name, value in attributes.items())
    tail = b"".join(tags) + whole(254) if attributes else b""
    return (
        whole(kind | (0x300 if attributes else 0)) + whole(len(values)) + b"".join(map(write, values)) + tail
    )


def test_r_files(pairs):
    pytest.importorskip("rdata")
    start = b"X\n\0\0\0\2\0\4\0\0\0\2\3\0"
    days = r_object([second / 86_400 for second in SECONDS], class_=r_object(["Date"]))
    frame = r_object(
        [days, r_object(VALUES)],
        names=r_object(["date", "p"]),
        class_=r_object(["data.frame"]),
        **{"row.names": r_object([1, 2, 3])},
    )
    zoo = r_object(VALUES, index=days, class_=r_object(["zoo"]))
    xts = r_object(
        VALUES,
        dim=r_object([3, 1]),
        index=r_object(list(map(float, SECONDS))),
        class_=r_object(["xts", "zoo"]),
    )
    assert pairs(start + frame) == pairs(start + zoo) == pairs(start + xts) == DAILY
    ts = r_object(VALUES, tsp=r_object([2020 + 10 / 12, 2021.0, 12.0]), class_=r_object(["ts"]))
    assert pairs(start + ts) == {"2020-11-01": 1.5, "2020-12-01": 2.5, "2021-01-01": 3.5}


def test_a_missing_extra_is_named(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    assert "SPSS file needs the package pyreadstat" in refusal(b"$FL2@(#)")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"MATLAB 5.0 MAT-file\0", "a MATLAB file"),
        (b"New MicroTSP Workfile\0", "an EViews workfile"),
        (b"SQLite format 3\0", "an SQLite database"),
        (b'<?xml version="1.0"?><Cube/>', "XML"),
        (b'{"dataSets": [], "structure": {}}', "SDMX-JSON"),
        (b'{"error": "Too many requests"}', "Too many requests"),
        (b'[{"date": "2021-03-15", "p": 1', "incomplete"),
    ],
)
def test_a_format_that_is_not_read_is_named(refusal, content, expected):
    message = refusal(content)
    assert expected in message and "damaged" not in message


def test_a_word_document_is_named(refusal, make_zip):
    assert "a Word document" in refusal(make_zip({"word/document.xml": "<w/>", "a.xml": ""}))
