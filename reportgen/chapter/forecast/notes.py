"""When the forecasting chapter raises an examiner's note, and how grave it is."""

import re
from collections.abc import Sequence

from reportgen.analysis.forecast.contests import FEWEST_FORECASTS, Contest
from reportgen.analysis.forecast.design import Design
from reportgen.analysis.forecast.fans import Fan
from reportgen.analysis.forecast.field import Contender
from reportgen.analysis.forecast.names import BASELINES
from reportgen.analysis.forecast.risk import Bound
from reportgen.analysis.forecast.standing import Chosen
from reportgen.chapter.notes import Note, Severity
from reportgen.passages import passages
from reportgen.stats.result import SIGNIFICANCE
from reportgen.study.data import Variable
from reportgen.study.periods import DATED_BY_FIRST_DAY

text = passages("forecast")

_MARKET_PRICE = re.compile(
    r"(?!.*(consumer|producer|house|export|import)).*"
    r"(price|yield|(exchange|funds|policy|bill|interest) rate)",
    re.I,
)


def percentages_withheld(contest: Contest, design: Design) -> Note | None:
    if contest.accuracy[contest.benchmark].mape is not None:
        return None
    return Note.worded("percentage_errors_withheld", "remark", text.percentages_note(contest, design))


def short_holdout(contests: Sequence[Contest], design: Design) -> Note | None:
    """`contests` are the one-step contests, of which there are none without a hold-out."""
    short = [contest for contest in contests if not contest.testable]
    if design.held and not short:
        return None
    return Note.worded("holdout_too_short", "caution", text.short_holdout_note(short))


def still_holdout(design: Design) -> Note | None:
    unchanged = int((design.series.whole.diff().iloc[design.series.split :] == 0).sum())
    if design.held < FEWEST_FORECASTS or unchanged <= design.held / 2:
        return None
    severity: Severity = "serious" if unchanged > 0.9 * design.held else "caution"
    return Note.worded("holdout_unchanged", severity, text.still_holdout_note(unchanged, design))


def baseline_not_beaten(contest: Contest) -> Note | None:
    """A baseline stays in the model confidence set or, where there is no test, has the lowest loss."""
    leads = contest.best in BASELINES
    if not (leads or (contest.testable and contest.unbeaten_baselines)):
        return None
    # That a price cannot be forecast is the usual finding; a variance model has no such excuse.
    severity: Severity = "remark"
    if leads and contest.testable and not contest.of_level:
        severity = "serious" if contest.winner else "caution"
    return Note.worded(
        "baseline_not_beaten",
        severity,
        text.baseline_note(contest, contest.best_baseline, contest.best_model),
    )


def miscovered(own: Sequence[Bound], every: Sequence[Bound] = ()) -> Note | None:
    """`own` are the principal model's among `every` bound. The severity allows for the number of tests."""
    failed = [bound for bound in own if bound.rejected]
    if not failed:
        return None
    tests = 2 * sum(bound.tests is not None for bound in own)
    adjusted = tests * min(bound.p_value for bound in failed)
    severity: Severity = "serious" if adjusted < 0.01 else "caution" if adjusted < SIGNIFICANCE else "remark"
    sound = [
        name
        for name in dict.fromkeys(bound.model for bound in every)
        if {bound.label for bound in failed} <= {bound.label for bound in every if bound.model == name}
        and not any(bound.rejected for bound in every if bound.model == name)
    ]
    words = text.miscovered_note(failed, tests, adjusted >= SIGNIFICANCE, sound)
    return Note.worded("miscovered", severity, words)


def no_publication_delay(drivers: Sequence[Variable]) -> Note | None:
    """`drivers` are those that enter some forecast."""
    prompt = [d for d in drivers if not d.delay and d.kind != "dummy" and d.frequency in DATED_BY_FIRST_DAY]
    if not prompt:
        return None
    official = [driver for driver in prompt if not _MARKET_PRICE.fullmatch(driver.name)]
    severity: Severity = "caution" if official else "remark"
    return Note.worded("no_publication_delay", severity, text.delay_note(official or prompt))


def unbounded_variance(model: Contender, fan: Fan) -> Note | None:
    if not model.unbounded or len(fan.frame) < 2:
        return None
    return Note.worded("unbounded_variance", "remark", text.unbounded_note(model.name))


def below_zero(fan: Fan, design: Design) -> Note | None:
    if fan.below_zero(design.series) != "forecast":
        return None
    return Note.worded("below_zero", "caution", text.below_zero_note(fan, design))


def chosen_forecasts_badly(found: Chosen | None) -> Note | None:
    if not (found and found.contrary):
        return None
    return Note.worded("chosen_forecasts_badly", "caution", text.chosen_note(found))


def nested_models(contest: Contest, nested: Sequence[str]) -> Note | None:
    """`nested` names the contenders that contain the benchmark, or are contained in it."""
    tested = [name for name in nested if name in contest.diebold_mariano]
    return Note.worded("nested_models", "remark", text.nested_note(contest, tested)) if tested else None
