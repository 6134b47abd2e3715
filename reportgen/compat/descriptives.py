"""The names of `reportgen.chapter.descriptives` in release 0.1."""

import calendar
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from reportgen.analysis import descriptives, faults, lags
from reportgen.analysis.descriptives import Summary
from reportgen.chapter.correlograms import draw_correlations
from reportgen.chapter.descriptives import figures
from reportgen.chapter.numbers import integer
from reportgen.passages import passages
from reportgen.stats.descriptives import Z_95
from reportgen.stats.result import TestResult
from reportgen.study.data import Variable

text = passages("descriptives")
_LABELS: dict[str, Any] = {
    "hour": "{:02d}".format,
    "day_of_week": calendar.day_abbr.__getitem__,
    "month": calendar.month_abbr.__getitem__,
    "quarter": "Q{}".format,
}


@dataclass(frozen=True, eq=False)
class Seasons:
    name: str
    table: pd.DataFrame
    test: TestResult

    @property
    def cycle(self) -> str:
        return next(cycle for cycle, name in text.cycles.items() if name == self.name)


def seasons(variable: Variable) -> Seasons | None:
    if not (found := descriptives.seasons(variable)):
        return None
    return Seasons(text.cycles[found.cycle], found.table.rename(index=_LABELS[found.cycle]), found.test)


@dataclass(frozen=True)
class Jump:
    when: Any
    before: float
    after: float
    size: float
    likeness: str


def find_jumps(variable: Variable) -> list[Jump]:
    found = faults.suspect_jumps(variable)
    return [
        Jump(each.moment, each.before, each.after, each.size, text.plain.likeness(each, variable))
        for each in found
    ]


def history(summaries: Sequence[Summary]) -> list[str]:
    modelled = summaries[-1].variable
    level = modelled.original or modelled
    return [
        text.history(level, *descriptives.trend(level)),
        f"{text.kind(level)} {text.transform(level, modelled)}",
    ]


def conclusion(summary: Summary) -> dict[str, Any]:
    level = summary.variable.original or summary.variable
    headline = {text.labels["observations"]: integer(len(level.sample))}
    return {**text.conclusion(summary.shape, summary.dependence), "headline": headline}


MODULES: dict[str, dict[str, Any]] = {
    "correlograms": {
        "Z_95": Z_95,
        "correlogram_lags": lags.correlogram_lags,
        "portmanteau_lags": lags.portmanteau_lags,
        "draw_correlations": draw_correlations,
    },
    "distribution": {
        name: getattr(figures, name) for name in ("draw_histogram", "draw_quantiles", "quantile_pairs")
    },
    "jumps": {"Jump": Jump, "find_jumps": find_jumps},
    "summary": {
        "Summary": Summary,
        "Seasons": Seasons,
        "summarise": descriptives.summarise,
        "trend": descriptives.trend,
        "seasons": seasons,
    },
    "prose": {
        "history": history,
        "shape": lambda summary: text.departures(summary.shape),
        "distribution": lambda summaries: [
            text.moments(summaries[-1].shape, summaries[0]),
            text.tails(summaries[-1].shape),
        ],
        "seasonality": text.seasonality,
        "dependence": lambda summary: [
            text.autocorrelation(summary.dependence),
            text.clustering(summary.dependence),
        ],
        "drivers": lambda described: text.drivers(described).split("\n\n"),
        "conclusion": conclusion,
    },
}
