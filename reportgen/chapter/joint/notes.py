"""The examiner's notes of the joint chapter."""

from collections.abc import Sequence

from reportgen.analysis.joint.correlations import ENOUGH_FOR_DCC, Correlations, Margin
from reportgen.analysis.joint.links import Links
from reportgen.analysis.joint.means import LongRun
from reportgen.analysis.joint.panel import Panel
from reportgen.chapter.notes import Note, not_converged, too_few_observations
from reportgen.passages import passages

text = passages("joint")
MUCH_LOST = 0.1


def not_joined(panel: Panel) -> Note | None:
    """Advice on series that had to be left out, or that cannot be joined at all."""
    if not (panel.obstacle or panel.left_out):
        return None
    return Note.worded("series_not_joined", "remark", text.not_joined_note(panel))


def dates_lost(panel: Panel) -> Note | None:
    if panel.share_lost < MUCH_LOST:
        return None
    return Note.worded(
        "dates_lost", "caution" if panel.share_lost > 0.5 else "remark", text.dates_lost_note(panel)
    )


def margins_replaced(margins: Sequence[Margin]) -> Note | None:
    replaced = [margin for margin in margins if margin.replaced]
    return (
        Note.worded("margin_replaced", "caution", text.margins_replaced_note(replaced)) if replaced else None
    )


def cointegration_in_doubt(long_run: LongRun | None) -> Note | None:
    if long_run is None or not (long_run.disputed or long_run.stationary):
        return None
    return Note.worded("cointegration_in_doubt", "caution", text.cointegration_note(long_run))


def timing(panel: Panel, leads: Links, raised: Links | None = None) -> Note | None:
    """A lead may come from when, or how, the values were recorded. One note serves both tables."""
    if raised and raised.found:
        return None
    return Note.worded("timing_of_observations", "caution", text.timing_note(panel)) if leads.found else None


def correlation_notes(found: Correlations) -> list[Note | None]:
    fit = found.dynamic
    failures = {each.label: each.status for each in found.fits if not each.converged}
    drifts = found.varies and fit.persistence > 0.999
    return [
        not_converged(failures, chosen=fit.label),
        too_few_observations(fit.nobs, len(fit.names), model=fit.label, wanted=ENOUGH_FOR_DCC)
        if found.varies
        else None,
        Note.worded("correlation_drifts", "caution", text.drift_note(fit)) if drifts else None,
    ]
