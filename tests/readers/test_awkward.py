"""Made-up files, each with a trait by which a real file was once misread or refused."""

import json
from pathlib import Path

import pandas as pd
import pytest

from reportgen.readers import inspect_file, read_series

FOLDER = Path(__file__).parent / "samples" / "awkward"
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))
DAYS = pd.bdate_range("2021-03-01", periods=12)
VALUES = [i + 0.5 for i in range(12)]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_gives_its_answer(case):
    series = read_series(FOLDER / case["file"], case["column"], sheet=case["sheet"], where=case["where"])
    assert (series.attrs["frequency"], len(series)) == (case["frequency"], case["n"])
    for position, (date, value) in ((0, case["first"]), (-1, case["last"])):
        assert (series.index[position], series.iloc[position]) == (pd.Timestamp(date), value)
    assert series.sum() == pytest.approx(case["sum"])


@pytest.mark.parametrize(
    "text",
    [
        'u,2019,2020,2021\nA,2.848,1.692,2.619\nB,"6,4","8,3","7,4"',
        'u,year,Q1,Q2,Q3,Q4\nA,2020,2.848,1.692,2.619,\nB,2020,"6,4","8,3","7,4",',
        'u,d,p,r\nA,2019,2.848,1\nA,2020,1.692,1\nA,2021,2.619,1\nB,2021,7,"6,4"',
    ],
)
def test_rows_that_where_leaves_out_show_the_decimal_mark(read, text):
    series = read(text, "p" if ",p," in text else None, where={"u": "A"})
    assert series.tolist() == [2848, 1692, 2619]


def test_a_mark_with_no_evidence_gets_a_notice(read):
    notices = read("d,p\n2021-03-15,183.105\n2021-03-16,184.200\n", "p").attrs["notices"]
    assert len(notices) == 1 and '"183.105" was taken to mark decimals' in notices[0]


def lines(usual, odd, rows):
    body = [
        (odd if i in rows else usual).join([f"{d:%Y-%m-%d}", "7.25", str(VALUES[i])])
        for i, d in enumerate(DAYS)
    ]
    return "\n".join([usual.join(["date", "a", "p"]), *body])


@pytest.mark.parametrize("rows", [(0,), (5,), (10, 11)])
@pytest.mark.parametrize(
    ("usual", "odd"), [("\t", " "), ("\t", "\t\t"), (",", ";"), (";", "\t"), ("  ", " "), (" ", ",")]
)
def test_rows_with_other_separators_are_read(read, usual, odd, rows):
    assert read(lines(usual, odd, rows), "p").tolist() == VALUES


@pytest.mark.parametrize(
    "row", ["2021-03-17 12.5", "2021-03-17;1;2;3", "2021-03-17 1 2 x", "17 Foo 2021,1,2"]
)
def test_a_last_row_with_a_date_and_a_number_is_not_a_footnote(refusal, row):
    text = lines(",", ",", ()) + "\n" + row
    assert "line 14" in refusal(text, "p")


@pytest.mark.parametrize(
    "note", ["Note: on 2021-03-15 it was 3.5", "Base 2015-01 = 100", "15 March 2021", "1 Revised"]
)
def test_a_footnote_may_mention_dates_and_numbers(read, note):
    assert read(f"{lines(',', ',', ())}\n{note}", "p").tolist() == VALUES


def test_one_of_several_tables_must_be_named(read, refusal):
    text = (FOLDER / "titled_tables.csv").read_text(encoding="utf-8")
    for rule in (None, "mean"):
        message = refusal(text, "Small", duplicates=rule)
        assert 'sheet to one of "Monthly returns" and "Number of firms"' in message
        assert "duplicates" not in message
    assert "Number of firms" in str(inspect_file(FOLDER / "titled_tables.csv"))
    assert read(text, "Small", sheet="firms").iloc[0] == 2848
    assert read(text, "Small", duplicates="first").iloc[0] == 6.38
    assert read(text.replace("firms\n,Small", "firms\n,Few"), "Few").iloc[0] == 2848
    assert read(text.replace(",", "  "), "Small", sheet="Number of firms").iloc[0] == 2848


def test_titled_tables_in_a_workbook_or_an_archive(read, make_xlsx, make_zip):
    text = (FOLDER / "titled_tables.csv").read_text(encoding="utf-8")
    book = make_xlsx({"Data": [line.split(",") if line else [] for line in text.splitlines()]})
    for content in (book, make_zip({"a.csv": text})):
        assert read(content, "Small", sheet="Number of firms").iloc[0] == 2848


def test_sections_under_one_heading_are_tables(read):
    def section(name, shift):
        return f"{name}\n" + "".join(f"{year},{year - 2000 + shift}.5\n" for year in range(2001, 2013))

    assert read(f"year,p\n{section('Chad', 0)}{section('Mali', 50)}", "p", sheet="Mali").iloc[0] == 51.5


def test_titled_pages_of_one_series_are_joined(read):
    rows = [f"{day:%Y-%m-%d},{value}\n" for day, value in zip(DAYS, VALUES, strict=True)]
    assert read("".join(["Page one\nd,p\n", *rows[:6], "\nPage two\nd,p\n", *rows[6:]])).tolist() == VALUES


@pytest.mark.parametrize("label", ["{},", ""])
def test_duplicates_is_not_offered_for_several_series(refusal, label):
    rows = [f"{label.format(name)}{day:%Y-%m-%d},{i}.5" for i, name in enumerate("AB") for day in DAYS]
    message = refusal("\n".join([f"{label.format('c')}date,p", *rows]))
    assert "several series" in message and "duplicates" not in message


def test_a_partial_match_says_which_column_it_took(refusal):
    path = FOLDER / "code_in_heading.csv"
    notices = read_series(path, "xrate02").attrs["notices"]
    assert 'The column "Term rate XRATE02" was taken for "xrate02".' in notices
    assert "fits several" in refusal(path.read_bytes(), "rate")
    assert "no column" in refusal(path.read_bytes(), "XRATE0")


@pytest.mark.parametrize("row", ["Frequency,Month,Month", "Frequency,Daily,Weekly", "Period,Day,Day"])
def test_a_frequency_row_is_not_a_name(read, row):
    text = f",Wages,Prices\nUnit,Index,Index\n{row}\nSeries ID,A1,A2\n2021-01,1.5,7.5\n2021-02,2.5,8.5\n"
    assert read(text, "A2").name == "Prices"
