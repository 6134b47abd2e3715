"""What `reportgen.chapter.forecast` held in release 0.1."""

from dataclasses import dataclass
from typing import Any

from reportgen.analysis.forecast import contests, design, fans, field, findings, names, risk, rivals, runs
from reportgen.chapter import contenders
from reportgen.chapter.forecast import tables
from reportgen.chapter.numbers import count
from reportgen.compat import vars_of
from reportgen.passages import passages
from reportgen.stats.evaluation.shortfall import normal_tail
from reportgen.study.periods import date_text

text = passages("forecast")


class Design(design.Design):
    def date_cell(self, when: Any) -> str:
        return tables.date_cell(self, when)

    @property
    def coverage_text(self) -> str:
        return text.plain.chance(self.options.level)

    def date_text(self, when: Any) -> str:
        return date_text(when, self.series.frequency)


@dataclass(frozen=True, eq=False)
class Field(field.Field):
    notices: tuple[str, ...] = ()


def _gather(chapter: Any) -> Field:
    garch = chapter.needs("garch")
    found = contenders.gather(chapter, clustering=bool(garch and garch["clustering"]))
    plan = Design(chapter.modelled, chapter.options.forecast)
    return Field(**vars(found), notices=tuple(text.stale_driver(each, plan) for each in found.stale))


def _level_forecasts(shown: Any, design: Any) -> str:
    (run, fan), others = shown[0], [each.name for each, _ in shown[1:]]
    return text.level_forecasts(findings.holdout_path(run, fan, design), others, design)


def _conclusion(level: Any, variance: Any, own: Any, fan: Any, design: Any) -> dict[str, Any]:
    first, judged = (level[0], variance[-1][0]) if level else (None, None)
    held = findings.bounds_held(own, own[0].model if own else fan.model)
    return text.conclusion(first, judged, held, fan, design) | {"headline": tables.headline(judged)}


MODULES = {
    "contenders": {
        "Contender": field.Contender,
        "Field": Field,
        "gather": _gather,
        **vars_of(names, "CONSTANT_VARIANCE"),
    },
    "contests": vars_of(names, "LEVEL REALIZED BASELINES")
    | vars_of(contests, "FEWEST_FORECASTS FEWEST_PER_STEP FEWEST_FOR_BIAS_TEST Contest")
    | vars_of(contests, "variance_targets level_contests variance_contests"),
    "design": {"Design": Design, "LONGEST_PATH": design.LONGEST_PATH},
    "fans": vars_of(fans, "INNER_LEVEL MOST_PATHS FEWEST_PATHS Fan over_the_holdout beyond_the_data"),
    "figures": {"fan_note": text.fan_note},
    "prose": vars_of(text, "sample scheme_text contenders holdout_table_name level_comparison")
    | {
        "NO_HOLDOUT": text.no_holdout(),
        "level_forecasts": _level_forecasts,
        "level_accuracy": lambda contest, model, design: text.level_accuracy(
            findings.level_errors(contest, model), design
        ),
        "outlook": lambda fans, field, design: text.outlook(fans, field, design).split("\n\n"),
    },
    "risk": vars_of(risk, "FEWEST_EXPECTED Bound bounds"),
    "runs": vars_of(names, "RANDOM_WALK HISTORICAL_MEAN HISTORICAL_VARIANCE EWMA")
    | vars_of(runs, "Run model_run common_shocks")
    | {"normal_tail": normal_tail, "baseline_runs": rivals.baseline_runs},
    "schedules": vars_of(tables, "MOST_ROWS EXCERPT_ROWS Excerpt holdout_table outlook_table outlooks_table"),
    "variance_prose": vars_of(text, "targets losses")
    | {
        "comparison": lambda panels, design: text.variance_comparison(panels, design).split("\n\n"),
        "regressions": lambda contests, model: text.regressions(findings.bias(contests, model)),
        "schemes": lambda by_scheme, design: text.schemes(findings.schemes(by_scheme), design) or None,
        "coverage": lambda bounds, model, design, *, appendix: text.coverage(
            findings.bounds_held(bounds, model), design, appendix
        ),
    },
    "verdicts": vars_of(text, "one_step standing")
    | {
        "further_ahead": lambda contests, design: text.further_ahead(contests, design) or None,
        "conclusion": _conclusion,
    },
    "wording": vars_of(text, "called all_called target_of score counted")
    | {
        "in_unit": lambda variable: f" {text.in_unit(variable)}".rstrip(),
        "steps": lambda horizon, variable: count(horizon, variable.period),
    },
}
