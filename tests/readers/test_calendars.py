"""Month names in any language, and years that are counted from another era."""

import datetime

import pandas as pd
import pytest
from babel.dates import format_date

from reportgen.readers import months

MONTHS = pd.date_range("2020-01-01", periods=14, freq="MS")
DAYS = pd.bdate_range("2019-04-26", periods=5)
LANGUAGES = "id ms sw hr cs pl fi hu el uk bg lt lv et sq tr vi th hi bn ar ar_SY he ka hy am de_AT pt ca"


def table(labels, heading="date"):
    return f"{heading}\tp\n" + "".join(f"{label}\t{i}.5\n" for i, label in enumerate(labels))


@pytest.mark.parametrize("language", LANGUAGES.split())
def test_month_names(read, language):
    for form in ("LLLL y", "d MMM y", "EEEE, d MMMM y"):
        labels = [format_date(month, form, language) for month in MONTHS]
        assert list(read(table(labels)).index) == list(MONTHS), labels


def test_the_column_shows_which_month_a_shared_name_is(pairs):
    assert list(pairs(table(["rujan 2020", "listopad 2020", "studeni 2020"])))[1] == "2020-10-01"
    assert list(pairs(table(["říjen 2020", "listopad 2020", "prosinec 2020"])))[1] == "2020-11-01"


@pytest.mark.parametrize(
    "labels", ["Feb 2021|Mrz 2021|Apr 2021|Mai 2021", "Oktober 2020|Nopember 2020|Desember 2020"]
)
def test_other_spellings(read, labels):
    series = read(table(labels.split("|")))
    assert (len(series), series.attrs["gaps"]) == (labels.count("|") + 1, [])


def test_months_in_a_column_or_a_row_of_their_own(read):
    names = [format_date(month, "LLLL", "id") for month in MONTHS[:12]]
    across = f"Tahun,{','.join(names)}\n2020,{','.join(f'{i}.5' for i in range(12))}\n"
    down = "Tahun,Bulan,p\n" + "".join(f"2020,{name},{i}.5\n" for i, name in enumerate(names))
    numbered = "年,月,p\n" + "".join(f"令和2年,{i}月,{i}.5\n" for i in range(1, 13))
    assert list(read(numbered).index) == list(MONTHS[:12])
    assert list(read(across).index) == list(read(down).index) == list(MONTHS[:12])


def test_labels_are_not_taken_for_months(pairs):
    rows = (
        f"{name},{year},{i}.5\n" for year in (2019, 2020) for i, name in enumerate(["MAR", "Mali", "Peru"])
    )
    assert pairs("c,year,p\n" + "".join(rows), where={"c": "Mali"}) == {"2019-01-01": 1.5, "2020-01-01": 1.5}


def era(day, names):
    return f"{names[0]}31" if day < datetime.datetime(2019, 5, 1) else names[1]


@pytest.mark.parametrize(
    ("write", "heading", "encoding"),
    [
        (lambda d: f"{era(d, ('H', 'R1'))}.{d.month}.{d.day}", "基準日", "cp932"),
        (lambda d: f"{era(d, ('平成', '令和元'))}年{d.month}月{d.day}日", "date", "cp932"),
        (lambda d: f"{d:%d/%m}/2562", "date", "utf-8"),
        (lambda d: f"2562{d:%m%d}", "date", "utf-8"),
        (lambda d: f"{format_date(d, 'd MMM', 'th')} 2562", "วันที่", "cp874"),
        (lambda d: f"{format_date(d, 'd MMM', 'th')} 62", "วันที่", "utf-8"),
        (lambda d: f"108/{d:%m/%d}", "日期", "cp950"),
        (lambda d: f"108{d:%m%d}", "日期", "utf-8"),
        (lambda d: f"民國108年{d.month}月{d.day}日", "date", "utf-8"),
    ],
)
def test_days_of_other_eras(read, write, heading, encoding):
    series = read(table(map(write, DAYS), heading).encode(encoding))
    assert list(series.index) == list(DAYS)
    assert any("The dates were read as" in notice for notice in series.attrs["notices"])


@pytest.mark.parametrize(
    ("heading", "labels", "first"),
    [
        ("date", "99年11月|99年12月|100年1月", "2010-11-01"),
        ("年月", "10811|10812|10901", "2019-11-01"),
        ("年度", "106|107|108", "2017-01-01"),
        ("year", "2560|2561|2562", "2017-01-01"),
        ("year", "平成29年|平成30年|令和元年", "2017-01-01"),
    ],
)
def test_months_and_years_of_other_eras(pairs, heading, labels, first):
    assert next(iter(pairs(table(labels.split("|"), heading)))) == first


def test_values_that_look_like_such_years_stay(read):
    assert read("p\n2560\n2561\n2562\n").tolist() == [2560, 2561, 2562]
    assert read("日期,p\n2021-03-15,106\n2021-03-16,107\n2021-03-17,108\n").tolist() == [106, 107, 108]


def test_the_persian_calendar_is_named(refusal):
    assert "Persian" in refusal(table(["1398/01/05", "1398/01/06", "1398/01/07"]))


def test_the_names_are_gathered_without_disturbing_babel():
    assert months._from_babel()["listopad"]["hr"] == 10
    assert format_date(MONTHS[0], "MMMM", "es_MX") == "enero"
