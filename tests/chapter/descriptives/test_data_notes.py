import re

import numpy as np
import pandas as pd
import pytest

from reportgen.chapter.descriptives import notes
from reportgen.locations import examples
from reportgen.markup import unescape
from reportgen.study import load_data, load_study

DAYS = pd.bdate_range("2015-01-01", periods=600, name="date")
NOISE = pd.Series(np.random.default_rng(3).standard_normal(600), DAYS)
PRICE = 50 * np.exp(NOISE.cumsum() / 100)
T = np.arange(600)


@pytest.fixture
def load(tmp_path):
    def read(values, more="", *, column="price", file="cocoa.csv"):
        values.rename_axis("date").rename(column).to_csv(tmp_path / file)
        (tmp_path / "study.toml").write_text(f'[series]\nfile = "{file}"\n{more}', encoding="utf-8")
        return load_data(load_study(tmp_path / "study.toml"))

    return read


def pasted(note):
    return "\n".join(re.findall(r"`(\w+ = [^`]*)`", note.remedy)) + "\n"


@pytest.mark.parametrize(
    ("values", "kind", "likeness"),
    [
        (PRICE / np.where(T >= 200, 4, 1), "price", "a 4-for-1 split"),
        (PRICE / np.where(T >= 200, 8, 1), "price", "an 8-for-1 split"),
        (PRICE * np.where(T >= 200, 10, 1), "price", "a change of unit or a 1-for-10 reverse split"),
        (PRICE * np.where(T >= 200, 100, 1), "index", "a change of unit."),
        (PRICE * np.where(T == 200, 10, 1), "price", "typing error"),
        (PRICE * ~np.isin(T, [200, 201]), "auto", "written as zero"),
        (NOISE + np.where(T == 200, 999, 0), "return", "typing error"),
        (PRICE / np.where(T >= 200, 4, 1), "index", "change of definition"),
        (PRICE * np.where(T >= 200, 2, 1), "exchange_rate", "devaluation"),
    ],
)
def test_a_jump_is_described_and_its_line_removes_it(load, values, kind, likeness):
    note = notes.suspect_jump(load(values, f'kind = "{kind}"\n').series[0])
    assert likeness in unescape(note.evidence) and "8 October 2015" in note.evidence
    assert ("split" in note.evidence + note.remedy) == ("split" in likeness)
    assert notes.suspect_jump(load(values, f'kind = "{kind}"\n' + pasted(note)).series[0]) is None


def test_the_line_keeps_earlier_repairs_and_mends_every_sure_fault(load):
    values = PRICE / np.where(T >= 50, 4, 1) * np.where(np.isin(T, [100, 200, 300, 400, 500, 550]), 10, 1)
    note = notes.suspect_jump(load(values, "repairs = [{ date = 2015-03-12, split = 4 }]").series[0])
    assert "in place of" in note.remedy and "and 1 more" in note.evidence
    assert load(values, pasted(note)).series[0].whole.to_numpy() == pytest.approx(PRICE.to_numpy() / 4)


def test_many_zeros_and_a_wrong_last_value_are_left_out(load):
    note = notes.suspect_jump(load(PRICE * (T % 30 != 7)).series[0])
    assert pasted(note) == 'repairs = "auto"\n'
    assert load(PRICE * (T % 30 != 7), pasted(note)).series[0].whole.min() == pytest.approx(
        PRICE[T % 30 != 7].min()
    )
    note = notes.suspect_jump(load(PRICE * np.where(T == 599, 100, 1)).series[0])
    assert pasted(note) == f"repairs = [{{ date = {DAYS[-1].date()}, drop = true }}]\n"


def test_a_break_in_a_rate_has_no_repair_and_a_drivers_is_a_caution(load, tmp_path):
    (NOISE.cumsum() / 100 + 2 * (T >= 200) + 4 * (T >= 400)).rename("yield").to_csv(tmp_path / "x.csv")
    driver = load(PRICE, '[[drivers]]\nfile = "x.csv"\n').drivers[0]
    note = notes.suspect_jump(driver)
    assert note.severity == "caution" and pasted(note) == "start = 2016-07-14\n"
    assert "Another suspect move is at 8 October 2015" in note.evidence


def test_a_swapped_date_is_named(load):
    rising = PRICE**0.2 * np.exp(T / 1500)
    values = rising.rename({pd.Timestamp("2015-12-04"): pd.Timestamp("2015-04-12")}).sort_index()
    note = notes.suspect_jump(load(values).series[0])
    assert "would fit on 4 December 2015" in note.evidence
    assert pasted(note) == "repairs = [{ date = 2015-04-12, drop = true }]\n"


@pytest.mark.parametrize("example", ["oil", "ghana", "coffee", "commodities"])
def test_real_crashes_are_not_taken_for_faults(example):
    data = load_data(load_study(examples()[example]))
    assert [each.name for each in (*data.series, *data.drivers) if each.faults] == []


def zeros(data, transform="log_return"):
    return notes.many_zeros(data.series[0].transformed(transform))


def test_a_stale_opening_gets_a_start_that_avoids_it(load):
    values = PRICE.where(T >= 40, PRICE.iloc[40])
    note = zeros(load(values))
    assert (note.rule, pasted(note)) == ("stale_stretch", "start = 2015-02-27\n")
    assert "longest run of 40 days" in note.evidence
    assert zeros(load(values, "[sample]\n" + pasted(note))) is None
    scattered = zeros(load(PRICE.mask(T % 100 >= 86).ffill()))
    assert "five more such stretches" in scattered.evidence and "Too little lies between" in scattered.remedy


def test_zeros_everywhere_get_a_lower_frequency_or_lose_their_weekends(load):
    for values, line in [
        (PRICE.mask(T % 2 == 1).ffill(), 'frequency = "weekly"\n'),
        (PRICE.asfreq("D").ffill(), 'repairs = [{ drop = "weekends" }]\n'),
    ]:
        note = zeros(load(values))
        assert (note.rule, pasted(note)) == ("many_zeros", line)
        assert zeros(load(values, line)) is None
    assert zeros(load(NOISE * (T % 2)), "none").title == "The series is often exactly zero"
    assert zeros(load(pd.Series(1.0 * (T % 7 == 0), DAYS)), "none") is None


def test_gaps_get_a_sample_without_them(load, tmp_path):
    holed = PRICE[(T < 100) | (T >= 130)]
    note = notes.gaps(load(holed).series[0])
    assert "and 26 more" in note.evidence
    assert notes.gaps(load(holed, "[sample]\n" + pasted(note)).series[0]) is None
    driver = load(holed, '[[drivers]]\nfile = "cocoa.csv"\nname = "x"\ngaps = "interpolate"\n').drivers[0]
    assert "Interpolation" in notes.gaps(driver).evidence and notes.gaps(driver).title == "A driver has gaps"


@pytest.mark.parametrize(
    ("column", "file", "phrase"),
    [
        ("Mean", "cbk_kenya_usd.csv", "the series"),
        ("Price", "investing_en_bitcoin.csv", "the series"),
        ("Close", "data.csv", "the series"),
        (
            "Market yield on Treasury securities at constant maturity, quoted on an investment basis",
            "a.csv",
            "the series",
        ),
        ("Brazil", "exchange rates.csv", "the series"),
        ("Close", "cocoa.csv", "cocoa"),
        ("cocoa price", "a_b.csv", "the cocoa price"),
    ],
)
def test_a_series_without_a_usable_name_is_called_the_series(load, column, file, phrase):
    series = load(PRICE, column=column, file=file).series[0]
    assert series.phrase == phrase
    assert bool(note := notes.unnamed(series)) == (phrase == "the series")
    assert not note or "name = " in pasted(note)


def test_a_driver_keeps_its_default_name_and_a_guessed_kind_is_said_to_be_one(load):
    data = load(PRICE, 'name = "ABC"\n[[drivers]]\nfile = "a_b.csv"\n', column="value", file="a_b.csv")
    assert data.drivers[0].phrase == "a_b" and "[[drivers]]" in notes.unnamed(data.drivers[0]).remedy
    assert pasted(notes.guessed_kind(data.series[0])) == 'kind = "price"\n'
    assert notes.guessed_kind(load(PRICE).series[0]) is None
