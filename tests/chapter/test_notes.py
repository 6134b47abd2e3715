import pytest

from reportgen.chapter import notes
from reportgen.stats.result import TestResult


@pytest.mark.parametrize(("p", "severity"), [(0.3, None), (0.03, "caution"), (1e-5, "serious")])
def test_a_failed_diagnostic_is_as_serious_as_its_evidence(p, severity):
    tests = {"the first test": TestResult("a", 1.0, 0.9), "the second test": TestResult("b", 9.0, p)}
    note = notes.failed_diagnostic("rule", "Title", tests, model="the model", remedy="")
    assert (note and note.severity) == severity
    assert note is None or ("second" in note.evidence and "first" not in note.evidence)


def test_a_failed_fit_is_serious_only_if_it_is_used():
    assert notes.not_converged({}) is None
    assert notes.not_converged({"A": "stalled"}, chosen="B").severity == "remark"
    assert notes.not_converged({"A": "stalled"}, chosen="A").severity == "serious"


@pytest.mark.parametrize(("nobs", "severity"), [(500, None), (300, "caution"), (60, "serious")])
def test_too_few_observations(nobs, severity):
    note = notes.too_few_observations(nobs, 4, model="GARCH", wanted=500)
    assert (note and note.severity) == severity


def test_disagreeing_criteria():
    assert notes.criteria_disagree({"AIC": "A", "BIC": "A"}, rule="BIC") is None
    assert "AIC prefers B" in notes.criteria_disagree({"AIC": "B", "BIC": "A"}, rule="BIC").evidence


def test_only_the_first_few_failed_fits_are_named():
    note = notes.not_converged({f"Model {number}": "stalled" for number in range(6)})
    assert "Six fits did not reach a usable maximum, among them" in note.evidence
    assert "Model 4" not in note.evidence
