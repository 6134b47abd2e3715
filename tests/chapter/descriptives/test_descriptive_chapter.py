import numpy as np
import pandas as pd
import pytest

from reportgen.analysis.descriptives import Summary, seasons, summarise, trend
from reportgen.analysis.faults import suspect_jumps
from reportgen.chapter.descriptives import figures, notes, tables
from reportgen.chapter.figures import to_svg
from reportgen.locations import examples
from reportgen.passages import passages
from reportgen.study.data import Variable
from reportgen.study.file import load_study
from reportgen.study.load import load_data

NOISE = np.random.default_rng(3).standard_normal(360)
PRICE = 50 * np.exp(NOISE.cumsum() / 100)
LATER = np.arange(360) >= 200
STEPS = {"monthly": "MS", "daily": "B", "weekly": "W-FRI", "quarterly": "QS", "annual": "YS", "intraday": "h"}


def variable(values, frequency="monthly", *, held=0, **more):
    n = len(values)
    dated = frequency != "undated"
    index = (
        pd.date_range("1900-01-01", periods=n, freq=STEPS[frequency]) if dated else pd.RangeIndex(1, n + 1)
    )
    return Variable("Cocoa", pd.Series(values, index), frequency, 0, n - held, **more)


def text(modelled):
    words, summaries = passages("descriptives"), summarise(modelled)
    level, shape, found = summaries[0].variable, summaries[-1].shape, summaries[-1].dependence
    parts = [words.history(level, *trend(level)), words.transform(level, modelled)]
    parts += [words.moments(shape, summaries[0]), words.tails(shape), words.autocorrelation(found)]
    parts += [words.clustering(found), words.seasonality(modelled, seasons(modelled))]
    return " ".join([*parts, words.drivers([summaries]), words.conclusion(shape, found)["answer"]])


def test_white_noise_is_reported_as_nothing():
    said = text(variable(NOISE).transformed("none"))
    for finding in (
        "not reject normality",
        "finds no autocorrelation",
        "no sign of volatility",
        "not reject equal",
    ):
        assert finding in said


def test_dependence_and_heavy_tails_are_reported():
    said = text(load_data(load_study(examples()["ghana"])).series[0].transformed("difference"))
    for finding in (
        "rejects normality",
        "heavy-tailed",
        "finds autocorrelation",
        "mark of volatility clustering",
    ):
        assert finding in said


def test_a_seasonal_pattern_is_found_and_left_out_of_the_trend():
    wave = np.resize(np.sin(np.arange(12) * np.pi / 6), 360)
    assert "rejects equal means" in text(variable(NOISE + wave).transformed("none"))
    assert seasons(variable(NOISE / 10 + wave)).table["mean"].idxmax() == 4
    smooth, window = trend(variable(np.arange(360) + wave))
    assert window == 12
    assert smooth.to_numpy() == pytest.approx(np.arange(6, 354))


@pytest.mark.parametrize("frequency", [*STEPS, "undated"])
def test_every_frequency_is_described(frequency):
    modelled = variable(PRICE[:60], frequency, held=1).transformed("log_return")
    assert "nan" not in text(modelled).split()
    assert (seasons(modelled) is None) == (frequency in ("annual", "undated", "intraday"))


def test_statistics_leave_out_the_holdout():
    assert Summary(variable(NOISE, held=60)).moments == Summary(variable(NOISE[:300])).moments


def test_tables_and_figures_are_made():
    modelled = variable(PRICE, held=12, unit="US$ a_b$").transformed("log_return")
    forms, untransformed = summarise(modelled), summarise(variable(NOISE[:8]).transformed("none"))
    assert tables.moments_table(forms).payload()["csv"]["rows"][0] == ["Observations", 348, 347]
    assert len(tables.correlogram_table(forms[1], every_lag=True).payload()["rows"]) == 36
    assert len(tables.driver_moments_table([forms, untransformed]).payload()["rows"]) == 3
    assert len(tables.dependence_table(forms + untransformed).payload()["rows"]) == 3
    drawn = [
        figures.history_figure(forms),
        figures.distribution_figure(forms),
        figures.correlogram_figure(forms[1]),
        figures.seasons_figure(modelled, seasons(modelled)),
        figures.drivers_figure([forms, untransformed]),
        figures.driver_shapes_figure(untransformed),
    ]
    assert all("<svg" in to_svg(figure) for figure in drawn)
    assert [len(group) for *_, group in figures.in_groups([forms] * 7)] == [5, 2]


def test_deviations_of_one_size_have_no_correlogram_of_squares():
    modelled = variable(np.random.default_rng(1).permutation([1.0, -1.0] * 40), "annual").transformed("none")
    assert "squares have no correlogram" in text(modelled)


def test_many_zeros_note():
    assert (
        notes.many_zeros(variable(np.repeat(PRICE[:180], 2)).transformed("log_return")).severity == "serious"
    )
    assert notes.many_zeros(variable(PRICE).transformed("log_return")) is None


@pytest.mark.parametrize(
    ("values", "likeness"),
    [
        (PRICE / np.where(LATER, 4, 1), "4-for-1 split"),
        (PRICE * np.where(LATER, 100, 1), "change of unit"),
        (PRICE * np.where(np.arange(360) == 200, 10, 1), "typing error"),
        (NOISE + np.where(np.arange(360) == 200, 999, 0), "typing error"),
        (PRICE * np.where(LATER, 1.6, 1), "change of definition"),
    ],
)
def test_suspect_jump_note(values, likeness):
    note = notes.suspect_jump(variable(values))
    assert likeness in note.evidence
    assert "September 1916" in note.evidence
    assert len(suspect_jumps(variable(values))) == 1


@pytest.mark.parametrize("example", ["oil", "ghana", "coffee"])
def test_real_crashes_are_not_taken_for_faults(example):
    data = load_data(load_study(examples()[example]))
    assert [notes.suspect_jump(each) for each in (*data.series, *data.drivers) if suspect_jumps(each)] == []


def test_gaps_note():
    whole = variable(PRICE)
    holed = Variable("Cocoa", whole.whole.drop(whole.whole.index[5]), "monthly", 0, 359)
    assert "June 1900" in notes.gaps(holed).evidence
    assert "Interpolation" in notes.gaps(variable(PRICE, interpolated=("1900-06-01",))).evidence
    assert notes.gaps(whole) is None
