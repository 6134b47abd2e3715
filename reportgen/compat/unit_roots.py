"""The former modules of the unit-root chapter."""

from collections.abc import Sequence
from typing import Any

from reportgen.analysis.unit_roots import decision as rules
from reportgen.analysis.unit_roots.battery import Battery, in_each_form
from reportgen.chapter.unit_roots.tables import headline
from reportgen.compat import vars_of
from reportgen.passages import Worded, passages
from reportgen.stats.unit_roots import adf, kpss, phillips_perron, zivot_andrews
from reportgen.study.data import Variable
from reportgen.study.options.unit_roots import UnitRootOptions

text = passages("unit_roots")


class Decision(rules.Decision):
    def stage_name(self, differences: int) -> str:
        return text.plain.form(self, differences)


def decide(variable: Variable, options: UnitRootOptions | None = None) -> Decision:
    # Such a notebook explains neither a seasonal difference nor the caution about levels.
    plain = (options or UnitRootOptions()).model_copy(update={"seasonal_order": 0, "cautious": False})
    return Decision(**vars(rules.decide(variable, plain)))


def why_not_logs(variable: Variable) -> str | None:
    return text.no_logs.get(rules.why_not_logs(variable))


def run_battery(decision: rules.Decision, options: UnitRootOptions | None = None) -> Battery:
    lags, every = rules.lag_options(options or UnitRootOptions(), decision.nobs), ("n", "c", "ct")
    tests = [
        in_each_form(adf, decision, every, **lags),
        in_each_form(phillips_perron, decision, every),
        in_each_form(kpss, decision, every[1:]),
    ]
    return Battery.of(decision, tests, in_each_form(zivot_andrews, decision, every[1:], **lags))


def verdicts(decisions: Sequence[rules.Decision]) -> list[str]:
    return list(text.verdicts(decisions).partition("\n\n")[::2])


def conclusion(battery: Battery) -> dict[str, Any]:
    return text.conclusion(battery) | {"headline": headline(battery.decision)}


MODULES: dict[str, dict[str, Any]] = {
    "battery": {"Battery": Battery, "run_battery": run_battery},
    "decision": vars_of(rules, "FEWEST_TESTED lag_options")
    | {"Decision": Decision, "decide": decide, "why_not_logs": why_not_logs},
    "prose": vars_of(text, "introduction untested split decay breaks order_text")
    | {
        "findings": lambda battery: [text.stage_findings(s, battery) for s in battery.decision.stages],
        "resolution": lambda stage, form: text.resolution(stage, Worded(form)),
        "verdicts": verdicts,
        "conclusion": conclusion,
    },
}
