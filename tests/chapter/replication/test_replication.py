from dataclasses import replace
from types import SimpleNamespace

import pytest

from reportgen.analysis.garch.design import Design
from reportgen.analysis.replication import check_figure, check_models, look_up
from reportgen.chapter import Chapter
from reportgen.chapter.replication import notes, tables
from reportgen.errors import InputError
from reportgen.locations import examples
from reportgen.passages import passages
from reportgen.study import Workspace, load_data, load_study
from reportgen.study.workspace import empty_record

text = passages("replication")


def check(figure, chapter, models):
    return check_figure(figure, chapter.modelled, models, chapter.needs)


@pytest.fixture(scope="module")
def ghana(tmp_path_factory):
    study = load_study(examples()["ghana-replication"])
    results = {
        "unit_roots": {"transform": "difference", "drivers": {}},
        "arima": {"mean_equation": {"arma": [2, 1], "seasonal": [0, 0, 0]}, "arch_effects": True},
    }
    needs = {key: empty_record() | {"results": value} for key, value in results.items()}
    chapter = Chapter(
        "replication", Workspace.create(tmp_path_factory.mktemp("w"), study, load_data(study), needs=needs)
    )
    models = check_models(
        study.replication.models, Design.after(results["arima"], chapter.modelled, None, study.garch)
    )
    return chapter, models, [check(figure, chapter, models) for figure in study.replication.figures]


def test_every_figure_of_the_thesis_is_reproduced(ghana):
    _, models, figures = ghana
    assert (len(models), len(figures)) == (11, 13)
    assert [check.published.label for check in [*models, *figures] if not check.agrees] == []
    assert notes.not_reproduced([*models, *figures]) is None
    assert "every one is reproduced" in text.conclusion(figures, models, "the thesis")["abstract"]


def test_a_wrong_figure_is_reported(ghana):
    chapter, models, figures = ghana
    wrong = check(figures[0].published.model_copy(update={"value": 29.9}), chapter, models)
    assert notes.not_reproduced([wrong]).severity == "serious"
    assert "one is not reproduced" in text.figures([wrong, *figures[1:]], "the thesis")


def test_the_thesiss_mistakes_are_noted_and_sound_models_are_not(ghana):
    chapter, models, _ = ghana
    named = {check.published.label: check for check in models}
    assert named["EGARCH(2,2)"].bettered
    assert not named["ARCH(1)"].bettered
    assert "below EGARCH" in notes.nested_likelihoods(models).evidence
    assert notes.nested_likelihoods([named["ARCH(1)"], named["ARCH(2)"]]) is None
    assert "negative variance coefficients in ARCH" in notes.published_coefficients(models).evidence
    assert notes.published_coefficients([named["EGARCH(1,1)"]]) is None
    assert "At lag 12" in notes.published_seasonal_spike(models, chapter.modelled).evidence
    assert notes.published_seasonal_spike([], chapter.modelled) is None


def test_a_figure_can_be_any_number_in_the_results(ghana):
    chapter, models, figures = ghana
    assert look_up("arima.mean_equation.arma.0", chapter.needs) == 2
    wrong = figures[0].published.model_copy(update={"statistic": None, "result": "arima.mean_equatoin"})
    with pytest.raises(InputError, match='try "mean_equation"'):
        check(wrong, chapter, models)


def test_the_conclusion_counts_what_agrees(ghana):
    _, models, figures = ghana
    wrong = [replace(each, reproduced=-1e9) for each in figures[:2]]
    for checks, said in [
        (wrong, "none is"),
        ([*wrong, figures[2]], "one is"),
        ([*wrong, *figures[2:4]], "two are"),
    ]:
        assert f"the thesis, {said} reproduced" in text.conclusion(checks, [], "the thesis")["answer"]
    assert "two are not reproduced" in text.figures(wrong, "the thesis")
    assert "The figure is reproduced" in text.figures(figures[:1], "the thesis")
    assert text.score([*wrong, *models]) == "11 of 13"
    assert "first series" in text.other_series()


def test_each_fresh_estimate_is_accounted_for(ghana):
    _, models, figures = ghana
    said = text.models(models, "the thesis")
    assert "A higher one is found for" in said and "negative variance coefficients" in said
    first = models[0]
    short = replace(first, estimated=SimpleNamespace(converged=True, loglik=first.evaluated.loglik - 1))
    said = text.models([short], "the thesis")
    assert "No higher maximum" in said and "ends below the published point" in said
    failed = replace(first, estimated=SimpleNamespace(converged=False))
    assert "fresh fit fails" in text.models([failed], "it") and "No higher" not in text.models([failed], "it")
    assert "Dashes" in tables.models_table([failed]).note and "Dashes" not in tables.models_table(models).note
    assert len(tables.figures_table(figures).frame) == 13


def test_a_single_seasonal_spike_names_its_model(ghana):
    chapter, models, _ = ghana
    evidence = notes.published_seasonal_spike(models[:1], chapter.modelled).evidence
    assert "of ARCH" in evidence and "between" not in evidence
