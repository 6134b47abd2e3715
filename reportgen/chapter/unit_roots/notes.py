"""Examiner's notes on the order of integration."""

from collections.abc import Sequence

from reportgen.analysis.unit_roots.battery import Battery
from reportgen.analysis.unit_roots.decision import Decision
from reportgen.chapter.notes import Note, Severity
from reportgen.passages import passages
from reportgen.stats.integration import FLEETING, Stage

text = passages("unit_roots")

# With fewer observations ADF finds an autoregressive root of 0.8 less than half of the time.
WANTED_OBSERVATIONS = 50


def conflicting_tests(decisions: Sequence[Decision]) -> Note | None:
    """The first decision is that of the modelled series, for which a conflict weighs more."""
    alike: dict[tuple[Decision, tuple[str, ...]], list[Stage]] = {}
    for decision in decisions:
        for stage in decision.conflicts:
            alike.setdefault((decision, stage.for_stationarity), []).append(stage)
    if not alike:
        return None
    # KPSS alone rejects one stationary series in twenty, and more under volatility clustering.
    close = any(not (s.adf.rejects and s.autocorrelation < FLEETING) for s in decisions[0].conflicts)
    cases = [{"decision": decision, "stages": stages} for (decision, _), stages in alike.items()]
    return Note.worded("unit_root_conflict", "caution" if close else "remark", text.conflict_note(cases))


def structural_break(batteries: Sequence[Battery]) -> Note | None:
    if not (found := [battery for battery in batteries if battery.break_explains_root]):
        return None
    severity: Severity = "caution" if found[0] is batteries[0] else "remark"
    return Note.worded("structural_break", severity, text.break_note(found))


def transform_contradicted(decision: Decision) -> Note | None:
    """The study fixes a transform with fewer or more differences than the tests call for."""
    if not decision.contradicted:
        return None
    used = decision.transform.differences
    weighty = not decision.stages[min(used, decision.order)].conflict and decision.variable.role is None
    severities: tuple[Severity, ...] = ("remark", "caution", "serious")
    too_few = used < decision.order
    return Note.worded(
        "transform_contradicted", severities[too_few + weighty], text.contradicted_note(decision, too_few)
    )


def not_stationary(decision: Decision) -> Note | None:
    if not decision.unsettled:
        return None
    severity: Severity = "caution" if decision.variable.role else "serious"
    return Note.worded("not_stationary", severity, text.not_stationary_note(decision.variable))


def seasonal_root(decision: Decision) -> Note | None:
    if not decision.season_ignored:
        return None
    return Note.worded("seasonal_root", "caution", text.seasonal_note(decision))


def _short(decision: Decision) -> bool:
    return decision.nobs < WANTED_OBSERVATIONS and decision.variable.kind != "dummy"


def short_sample(decisions: Sequence[Decision]) -> Note | None:
    if not (short := [decision for decision in decisions if _short(decision)]):
        return None
    return Note.worded("too_few_observations", "caution", text.short_sample_note(short, WANTED_OBSERVATIONS))
