from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reportgen.analysis.descriptives import Summary, long_memory, seasons, summarise, trend
from reportgen.chapter.descriptives import figures, notes, tables
from reportgen.chapter.figures import to_svg
from reportgen.locations import examples
from reportgen.markup import unescape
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
    level, shape, found = modelled.original or modelled, summaries[-1].shape, summaries[-1].dependence
    parts = [words.history(level, *trend(level)), words.kind(level), words.transform(level, modelled)]
    parts += [words.moments(shape, summaries[0]), words.tails(shape), words.autocorrelation(found)]
    parts += [words.clustering(found), words.seasonality(modelled, seasons(modelled))]
    return unescape(" ".join([*parts, words.drivers([summaries]), *words.conclusion(shape, found).values()]))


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
        "and so are their ranks",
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
    assert [len(group) for *_, group in figures.in_groups([forms] * 7)] == [4, 3]


def test_deviations_of_one_size_have_no_correlogram_of_squares():
    modelled = variable(np.random.default_rng(1).permutation([1.0, -1.0] * 40), "annual").transformed("none")
    assert "squares have no correlogram" in text(modelled)


def clustered(n=1500, seed=1):
    h, returns = 1.0, np.random.default_rng(seed).normal(size=n)
    for t in range(n):
        returns[t] *= np.sqrt(h)
        h = 0.02 + 0.12 * returns[t] ** 2 + 0.86 * h
    return returns


def test_an_outlier_neither_hides_clustering_nor_passes_for_it():
    returns = clustered()
    returns[700] = -80
    said = text(variable(returns, "daily"))
    for finding in (
        "very large values can hide it",
        "mark of volatility clustering",
        "A single value accounts",
    ):
        assert finding in said
    assert "inflate the standard deviation" in text(variable(np.r_[np.tile(NOISE, 3), 80]))
    assert "skewed to the left and heavy-tailed" in said and "without its most extreme value" in said
    said = text(variable(np.r_[NOISE[:200], 30, 30, NOISE[200:]]))
    assert "weak evidence of volatility clustering" in said and "show no significant autocorrelation." in said


def test_one_of_several_extreme_values_is_not_blamed_for_the_kurtosis():
    assert Summary(variable(np.r_[NOISE, 90, -70])).shape.without_largest is None


def test_a_dominant_value_is_noted_unless_it_is_a_suspect_jump_already():
    def note(size):
        returns = NOISE + size * (np.arange(360) == 200)
        level = variable(50 * np.exp(returns.cumsum() / 100))
        return notes.dominant_value(Summary(level.transformed("log_return")).shape)

    assert "in September 1916" in note(15).evidence
    assert note(0) is note(60) is None


def test_a_marginal_rejection_by_the_ranks_alone_is_called_weak():
    said = text(variable(np.random.default_rng(2).standard_t(6, 860)[1:], "daily"))
    assert "not at the 1% level" in said and "only weak signs" in said and "mark of" not in said


def test_a_persistent_series_is_not_said_to_cluster():
    said = text(variable(NOISE.cumsum(), transform="none"))
    assert "so would the autocorrelation of the series" in said and "mark of volatility" not in said
    assert "far from independent" in said and "light-tailed" in text(variable(np.tanh(3 * NOISE)))


def test_the_two_tests_of_autocorrelation_are_reconciled():
    found, words = (
        Summary(variable(np.random.default_rng(1).normal(size=2000), "daily")).dependence,
        passages("descriptives"),
    )
    yes, no = (replace(found.plain, p_value=p) for p in (0.01, 0.5))
    for plain, robust, said in [
        (yes, yes, "only slightly"),
        (yes, no, "may reflect"),
        (no, yes, "does find some"),
    ]:
        assert said in words.autocorrelation(replace(found, plain=plain, robust=robust))


def test_close_numbers_are_told_apart():
    said = text(variable(110 + NOISE / 100 + np.resize([0, 0.05], 360)))
    assert "runs from 109.99" in said and "from 110 to 110" not in said


@pytest.mark.parametrize(
    ("values", "more", "transform", "said"),
    [
        (PRICE, {"kind": "index"}, "log_return", "modelled is the log growth"),
        (PRICE, {"kind": "price"}, "log_return", "as a price, as the study specifies"),
        (NOISE, {}, "none", "since a return is not differenced"),
        (PRICE, {"unit": "percent"}, "difference", "a rate, because it is measured in percent"),
        (PRICE, {"name": "Price", "file": "10y_yield.csv"}, "difference", "the name of its file (“10y”)"),
        (1.0 * LATER, {}, "none", "not zero in 160 of 360"),
    ],
)
def test_the_kind_is_printed_with_its_reason_and_sets_the_words(values, more, transform, said):
    level = replace(variable(values), **{"kind": "auto", "kind_reason": "stated"} | more)
    assert said in text(level.transformed(transform))


def test_a_seasonal_difference_has_its_equation():
    said = passages("descriptives").formula(variable(PRICE).transformed("difference:12"))
    assert said == "$y_t = z_t - z_{t-12}$, where $z_t = x_t - x_{t-1}$"


def test_seasons_are_compared_before_a_seasonal_difference(tmp_path, run_notebooks):
    values = PRICE * np.resize(1 + np.sin(np.arange(12)) / 10, 360)
    variable(values).whole.rename("CPI").rename_axis("date").to_csv(tmp_path / "y.csv")
    (tmp_path / "study.toml").write_text('[series]\nfile = "y.csv"\n', encoding="utf-8")
    said = run_notebooks(tmp_path / "study.toml", ["descriptives"])["descriptives"].text
    assert "z_{t-12}" in said and "rejects equal means" in said


def test_seven_day_data_have_a_year_of_365_days():
    prices = pd.Series(50 * np.exp(clustered().cumsum() / 100), pd.date_range("2015", periods=1500))
    assert "over 365 days" in text(Variable("Bitcoin", prices, "daily", 0, 1500).transformed("log_return"))


def test_a_level_that_spans_orders_of_magnitude_gets_a_log_axis():
    for growth, scale in ((0, "linear"), (0.02, "log")):
        modelled = variable(PRICE * np.exp(growth * np.arange(360))).transformed("log_return")
        assert [axes.get_yscale() for axes in figures.history_figure(summarise(modelled)).axes] == [
            scale,
            "linear",
        ]


def test_long_memory_is_claimed_only_where_every_bandwidth_finds_it():
    words = passages("descriptives")
    shifting = long_memory(pd.Series(np.r_[NOISE, 8 * NOISE]))
    assert "shifts in the level" in words.long_memory(shifting) and "outside the range" in words.long_memory(
        shifting
    )
    assert len(tables.memory_table(variable(NOISE), shifting).frame) == 3
    quiet = long_memory(pd.Series(NOISE))
    assert "no evidence of long memory" in words.long_memory(quiet)
    assert "no firm evidence" in words.long_memory(replace(quiet, sizes=quiet.sizes | {0.7: shifting.quoted}))
    assert long_memory(pd.Series(NOISE[:100])) is None


def test_the_notebook_records_what_it_finds(run_notebooks):
    done = run_notebooks(examples()["coffee"], ["descriptives"])["descriptives"]
    assert (done.results["kind"], done.results["drivers"]["US core CPI"]["kind"]) == ("price", "index")
    assert {"descriptives-seasons", "descriptives-drivers"} <= set(done.figures) and not done.rules
