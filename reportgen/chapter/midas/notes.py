"""The examiner's notes on the long-run component."""

from collections.abc import Mapping, Sequence

from reportgen.analysis.midas.evidence import Evidence, Verdicts
from reportgen.analysis.midas.findings import Findings
from reportgen.analysis.midas.plan import Plan, repeating
from reportgen.chapter.notes import Note, failed_diagnostic
from reportgen.passages import passages
from reportgen.stats.result import TestResult
from reportgen.study.data import Variable

text = passages("midas")


def shortened_sample(plan: Plan) -> Note | None:
    """The common sample lost a tenth or more, or ends early."""
    if plan.lost_share < 0.1 and not plan.early:
        return None
    grave = plan.lost_share >= 0.25 or plan.early
    words = text.shortened_sample_note(plan)
    return Note.worded("midas_shortened_sample", "caution" if grave else "remark", words)


def left_out(plan: Plan) -> Note | None:
    """The study asked for a driver or a lag length that could not be used."""
    if not (plan.unfit or any(candidate.variable for candidate in plan.apart)):
        return None
    return Note.worded("midas_left_out", "caution", text.left_out_note(plan))


def many_drivers(evidence: Mapping[str, Evidence]) -> Note | None:
    """A driver is significant alone, but not once the others tried are counted."""
    verdicts = Verdicts.of(evidence.values())
    if not verdicts.only_alone:
        return None
    return Note.worded("midas_many_drivers", "caution", text.many_drivers_note(verdicts))


def tests_and_fit_conflict(found: Findings) -> Note | None:
    cases = found.of(found.disputed)
    return (
        Note.worded("midas_tests_and_fit_conflict", "caution", text.conflict_note(cases)) if cases else None
    )


def unidentified_weights(found: Findings) -> Note | None:
    """The ordinary t-test would claim a driver that the valid test does not."""
    cases = [each for each in found.outcomes.values() if each.t_test_misleads]
    return Note.worded("midas_unidentified_weights", "remark", text.t_test_note(cases)) if cases else None


def weights_on_bound(found: Findings) -> Note | None:
    """The weights of a model that the text relies on are at the edge of what their scheme allows."""
    relied_on = dict.fromkeys([found.main, *found.of(found.significant)])
    if not (cases := [each for each in relied_on if each.bound_weights]):
        return None
    words = text.weights_on_bound_note(cases)
    return Note.worded("midas_weights_on_bound", "caution" if found.significant else "remark", words)


def uncertain_effect(found: Findings) -> Note | None:
    """A significant driver whose one-period effect has an interval that includes zero, or has none."""
    relied_on = (each for each in found.of(found.significant) if not each.offsets)
    cases = [each for each in relied_on if not each.effect.latest.excludes_zero]
    return (
        Note.worded("midas_effect_interval", "caution", text.uncertain_effect_note(cases)) if cases else None
    )


def few_periods(found: Findings) -> Note | None:
    cases = [each for each in found.outcomes.values() if each.few_periods]
    return Note.worded("midas_few_periods", "caution", text.few_periods_note(cases)) if cases else None


def integrated_short_run(found: Findings) -> Note | None:
    if not found.main.integrated:
        return None
    return Note.worded("midas_integrated_short_run", "caution", text.integrated_note(found))


def remaining_arch(test: TestResult) -> Note | None:
    """`test` is on the squared standardised residuals of the model shown."""
    title, words = text.plain.remaining_arch_note()["title"], text.remaining_arch_note()
    return failed_diagnostic(
        "midas_remaining_arch", title, {words["test"]: test}, model=text.model_name(), remedy=words["remedy"]
    )


def repeated_values(drivers: Sequence[Variable]) -> Note | None:
    """A slow driver that is repeated on faster rows has lags of the wrong unit, and may be used too soon."""
    cases = repeating(drivers)
    return (
        Note.worded("midas_repeated_values", "serious", text.repeated_values_note(cases)) if cases else None
    )


def dummy_driver(plan: Plan) -> Note | None:
    cases = [candidate for candidate in plan.external if candidate.dummy]
    return Note.worded("midas_dummy", "remark", text.dummy_note(cases)) if cases else None


def offsetting_components(found: Findings) -> Note | None:
    """The text relies on a model whose variance ratio is above 100%."""
    cases = [
        each for each in found.of(found.ranked) if each.offsets and (each.significant or each is found.main)
    ]
    if not cases:
        return None
    grave = any(each.significant for each in cases)
    return Note.worded("midas_offsetting", "caution" if grave else "remark", text.offsetting_note(cases))


def no_gain_from_garch(found: Findings) -> Note | None:
    if not found.constant_lead:
        return None
    return Note.worded("midas_constant_variance", "caution", text.constant_variance_note(found))
