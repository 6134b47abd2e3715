import json
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from reportgen.chapter.arima.diagnostics import Diagnostics
from reportgen.chapter.arima.selection import Selection, common_sample, grid_limits, level_model
from scipy.signal import lfilter

from reportgen.chapter.arima import figures, notes, prose, tables, verdicts
from reportgen.chapter.context import as_json
from reportgen.chapter.figures import to_svg
from reportgen.errors import InputError
from reportgen.locations import examples
from reportgen.markup import escape
from reportgen.models.arima import ArimaFit, ArimaGrid, arima_grid
from reportgen.study.data import Variable
from reportgen.study.file import load_study
from reportgen.study.load import load_data
from reportgen.study.options.arima import ArimaOptions

NOISE = np.random.default_rng(5).standard_normal(500)
AR1 = lfilter([1], [1, -0.6], NOISE)


def variable(values, frequency="daily", *, transform="none", held=0):
    step = {"daily": "B", "monthly": "MS", "quarterly": "QS", "annual": "YS"}[frequency]
    series = pd.Series(values, pd.date_range("1950-01-01", periods=len(values), freq=step))
    return Variable("Cocoa", series, frequency, 0, len(values) - held).transformed(transform)


def analyse(modelled, regressors=None, **options):
    settings = ArimaOptions(**options)
    y, x = common_sample(modelled, regressors)
    selection = Selection(
        arima_grid(y, mean_x=x, **grid_limits(settings, modelled.frequency, len(y))), settings
    )
    return selection, Diagnostics(selection.chosen, modelled)


@cache
def example(name, **options):
    series = load_data(load_study(examples()[name])).series[0]
    return analyse(series.transformed(series.transform), **options)


def text(selection, diagnostics):
    fit, modelled = selection.chosen, diagnostics.variable
    parts = [*prose.search(selection, modelled), *prose.fitted(fit, modelled), prose.roots(fit) or ""]
    parts += [*verdicts.residuals(diagnostics), *prose.level(*level_model(modelled, selection), modelled)]
    return " ".join([*parts, verdicts.conclusion(selection, diagnostics)["answer"]])


def rules(selection):
    return {note.rule: note for note in notes.selection_notes(selection) if note}


def test_white_noise_is_reported_as_nothing():
    said = text(*analyse(variable(NOISE)))
    for finding in ("no ARMA model improves", "finds no autocorrelation", "Neither test finds"):
        assert finding in said


def test_a_homoskedastic_ar1_is_found_and_nothing_more():
    selection, diagnostics = analyse(variable(AR1))
    assert selection.mean_equation() == {"arma": [1, 0], "seasonal": [0, 0, 0], "label": "ARMA(1,0)"}
    said = text(selection, diagnostics)
    for finding in (
        r"$\phi_{1}$ is significant",
        "adequate for the mean",
        "Neither test finds",
        "not reject normality",
    ):
        assert finding in said


def test_ghana_has_a_seasonal_ma_term_and_arch_effects():
    selection, diagnostics = example("ghana")
    assert selection.mean_equation()["seasonal"] == [0, 1, 12]
    said = text(selection, diagnostics)
    for finding in (
        "rejects a constant variance",
        r"\,L^{12})",
        "rejects normality",
        escape("ARIMA(2,1,0)(0,0,1)[12]"),
    ):
        assert finding in said


def test_the_published_ghana_model_is_not_called_adequate():
    selection, diagnostics = example("ghana", order=(2, 1), seasonal=False)
    said = text(selection, diagnostics)
    assert "the study switches them off" in said
    assert "remains at the seasonal lag 12" in said
    assert "is adequate" not in said


def test_the_chosen_model_has_the_lowest_criterion_of_the_eligible_ones():
    for criterion in ("aic", "bic", "hq"):
        selection = Selection(example("ghana")[0].grid, ArimaOptions(criterion=criterion))
        assert selection.score(selection.chosen) == min(getattr(fit, criterion) for fit in selection.eligible)
        rows = tables.short_list_table(selection, "it").payload()["rows"]
        assert [row["marked"] for row in rows].count(True) == 1


def test_fixed_orders_widen_the_grid():
    selection, _ = analyse(variable(AR1[:120], "quarterly"), order=(4, 0), seasonal_order=(0, 2), max_q=0)
    assert selection.chosen.label == "ARMA(4,0)(0,2)[4]"


def test_seasonal_orders_that_cannot_be_used_are_errors():
    with pytest.raises(InputError, match="monthly or quarterly"):
        analyse(variable(AR1), seasonal_order=(0, 1))
    with pytest.raises(ValidationError, match="seasonal = false"):
        ArimaOptions(seasonal=False, seasonal_order=(0, 1))


def test_the_level_model_is_the_mean_equation_unless_returns_are_simple():
    price = 50 * np.exp(AR1.cumsum() / 100)
    for transform, separate in (("log_return", False), ("simple_return", True)):
        modelled = variable(price, transform=transform)
        selection, _ = analyse(modelled)
        fit, own = level_model(modelled, selection)
        assert (fit.label, own is not None) == ("ARIMA(1,1,0)", separate)
        assert (fit.loglik == pytest.approx(selection.chosen.loglik)) != separate


def test_regressors_are_tested_on_the_sample_that_they_cover():
    x = np.random.default_rng(1).standard_normal((500, 2))
    modelled = variable(NOISE + x[:, 0])
    regressors = pd.DataFrame(x, modelled.whole.index, ["rain_$", "tides"])
    regressors.iloc[:20] = np.nan
    selection, diagnostics = analyse(modelled, regressors)
    said = text(selection, diagnostics)
    assert selection.chosen.nobs == 480
    assert r"rain\_\$ differs significantly" in said
    assert "tides does not differ" in said
    regressors.iloc[:480] = np.nan
    with pytest.raises(InputError, match="only 20 successive"):
        common_sample(modelled, regressors)


def test_nothing_recorded_depends_on_the_holdout():
    def recorded(values, held):
        modelled = variable(values, transform="difference", held=held)
        selection, diagnostics = analyse(modelled)
        level = level_model(modelled, selection)[0]
        assert ArimaFit.from_dict(level.to_dict(), modelled.original.level).values == level.values
        return json.dumps(as_json([selection.chosen.to_dict(), level.to_dict(), diagnostics.to_dict()]))

    assert recorded(AR1.cumsum(), 100) == recorded(np.r_[AR1.cumsum()[:400], NOISE[:7]], 7)


@pytest.mark.parametrize("frequency", ["monthly", "quarterly", "annual"])
def test_the_shortest_sample_is_reported(frequency):
    selection, diagnostics = analyse(variable(AR1[:40], frequency), order=(3, 3))
    assert "nan" not in text(selection, diagnostics).lower()
    assert len(tables.diagnostics_table(diagnostics, "it").payload()["rows"]) >= 9
    assert tables.roots_table(selection.chosen).payload()["rows"]
    assert "<svg" in to_svg(figures.residuals_figure(diagnostics))


def test_residual_autocorrelation_note():
    assert notes.residual_autocorrelation(analyse(variable(AR1), order=(0, 0))[1]).severity == "serious"
    assert "small, though" in notes.residual_autocorrelation(example("oil")[1]).evidence
    assert notes.residual_autocorrelation(analyse(variable(AR1))[1]) is None


def test_seasonal_spike_note():
    note = notes.seasonal_spike(example("ghana", order=(2, 1), seasonal=False)[1], tried=False)
    assert (note.severity, "at lag 12" in note.evidence) == ("serious", True)
    assert notes.seasonal_spike(example("ghana")[1], tried=True) is None


def test_cancelling_roots_note():
    selection = Selection(example("oil")[0].grid, ArimaOptions(order=(2, 2)))
    assert "±" in notes.cancelling_roots(selection.chosen).evidence
    assert "so they nearly cancel" in prose.roots(selection.chosen)
    distinct = analyse(variable(lfilter([1, 0.5], [1], AR1)), order=(1, 1))[0].chosen
    assert notes.cancelling_roots(distinct) is None


def test_roots_that_nearly_cancel_are_passed_over_only_if_they_explain_little():
    assert "nearly cancels" in rules(example("oil")[0])["passed_over"].evidence
    assert "is not eligible" in text(*example("oil"))
    slow = lfilter([1, -0.9], [1, -0.98], np.random.default_rng(1).standard_normal(3000))
    selection, _ = analyse(variable(slow))
    assert selection.chosen.label == "ARMA(1,1)"
    assert "passed_over" not in rules(selection)


def test_unit_circle_note():
    assert (
        rules(analyse(variable(NOISE, transform="difference"), order=(0, 1))[0])["unit_circle"].severity
        == "serious"
    )
    assert "unit_circle" not in rules(example("ghana")[0])


def test_notes_on_a_separate_model_of_the_level():
    assert notes.level_notes(analyse(variable(AR1), order=(0, 0))[1])[0].severity == "caution"
    assert notes.level_notes(analyse(variable(AR1))[1]) == [None, None]


def test_the_text_says_when_the_criteria_disagree():
    assert "disagree" in text(*example("ghana"))
    assert "AIC and HQ agree with BIC" in text(*analyse(variable(AR1), max_p=1, max_q=0))


def test_no_arch_effects_note():
    assert notes.no_arch_effects(analyse(variable(AR1))[1]).severity == "serious"
    assert notes.no_arch_effects(example("oil")[1]) is None


def test_too_few_observations_note():
    assert "too_few_observations" in rules(analyse(variable(AR1[:45]))[0])
    assert "too_few_observations" not in rules(example("ghana")[0])


def test_non_convergence_note():
    selection, _ = analyse(variable(AR1), max_p=1, max_q=0)
    assert "not_converged" not in rules(selection)
    small, large = selection.grid.fits
    grid = ArimaGrid((small, replace(large, converged=False, status="stalled")))
    assert Selection(grid, ArimaOptions()).chosen is small
    assert rules(Selection(grid, ArimaOptions()))["not_converged"].severity == "remark"
    assert rules(Selection(grid, ArimaOptions(order=(1, 0))))["not_converged"].severity == "serious"
    unit_root = replace(large, converged=False, values=(large.values[0], 1 - 1e-9, large.values[2]))
    grid = ArimaGrid((small, unit_root))
    assert "not_converged" not in rules(Selection(grid, ArimaOptions()))
    assert "not_converged" in rules(Selection(grid, ArimaOptions(order=(1, 0))))
