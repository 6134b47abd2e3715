"""The tables of the unit-root chapter."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from reportgen.analysis.unit_roots.battery import Battery
from reportgen.analysis.unit_roots.decision import Decision
from reportgen.chapter.numbers import fixed, stars
from reportgen.chapter.prose import capital
from reportgen.chapter.tables import P_VALUE, Printed, Table
from reportgen.passages import passages
from reportgen.stats.result import TestResult

text = passages("unit_roots")


def tests_table(battery: Battery, criterion: str = "bic") -> Table | None:
    """Every form of the three tests of one series."""
    return _tests([battery], text.tests_table(battery.decision.variable, criterion), appendix=False)


def driver_tests_table(batteries: Sequence[Battery], criterion: str = "bic") -> Table | None:
    return _tests(batteries, text.tests_table(None, criterion), appendix=True)


def breaks_table(batteries: Sequence[Battery]) -> Table | None:
    label = text.labels
    rows = [
        (
            _row(battery.decision, differences),
            {
                label["break_in"]: text.break_terms[trend],
                label["date"]: battery.break_date(differences, trend),
                label["lags"]: test.lags,
                label["statistic"]: _statistic(test, 2),
                P_VALUE: test.p_value,
            },
        )
        for battery in batteries
        for (differences, trend), test in battery.breaks.items()
    ]
    critical = {trend: test.critical_values for b in batteries for (_, trend), test in b.breaks.items()}
    return Table(_panels(rows, "series", "form"), **text.breaks_table(critical)) if rows else None


def verdicts_table(decisions: Sequence[Decision]) -> Table | None:
    """The three tests behind each verdict, with the form that is modelled marked."""
    rows, marked, label = [], [], text.labels
    for decision in decisions:
        for stage in decision.stages:
            tests = (stage.adf, stage.phillips_perron, stage.kpss)
            cells: dict[Any, Any] = {test.name: _statistic(test, 2) for test in tests}
            cells[label["first_autocorrelation"]] = stage.autocorrelation
            cells[label["verdict"]] = text.plain.verdict_cell(stage, decision)
            rows.append((_row(decision, stage.differences), cells))
            if stage.differences == decision.transform.differences and not decision.season:
                marked.append(rows[-1][0])
    if not rows:
        return None
    words = text.verdicts_table(any(decision.conflicts for decision in decisions), bool(marked))
    formats = {label["first_autocorrelation"]: 3}
    return Table(_panels(rows, "series", "form"), **words, formats=formats, marked=marked)


def headline(decision: Decision) -> dict[str, str]:
    """The chapter's entries in the summary of a build."""
    order = {text.labels["order"]: f"I({decision.order})"} if decision.integration else {}
    return {text.labels["modelled_as"]: decision.modelled.noun} | order


def _tests(batteries: Sequence[Battery], words: dict[str, Any], *, appendix: bool) -> Table | None:
    rows, label = [], text.labels
    for battery in batteries:
        for (differences, name, trend), test in battery.tests.items():
            form = text.plain.form(battery.decision, differences)
            panel = capital(f"{battery.decision.variable.name}, {form}" if appendix else form)
            cells: dict[Any, Any] = {("", label["terms"]): text.terms[trend], ("", label["lags"]): test.lags}
            cells |= {("", label["statistic"]): _statistic(test, 3), ("", P_VALUE): test.p_value}
            cells |= {(label["critical"], level): value for level, value in test.critical_values.items()}
            rows.append(((panel, name), cells))
    if not rows:
        return None
    frame = _panels(rows, "form", "test")
    frame.columns = pd.MultiIndex.from_tuples(frame.columns)
    return Table(frame, **words, formats=dict.fromkeys(("1%", "5%", "10%"), 3), appendix=appendix)


def _row(decision: Decision, differences: int) -> tuple[str, str]:
    return capital(decision.variable.name), capital(text.plain.form(decision, differences))


def _statistic(test: TestResult, decimals: int) -> Printed:
    return Printed(test.statistic, fixed(test.statistic, decimals) + stars(test.p_value))


def _panels(rows: Sequence[tuple[tuple[str, str], dict[Any, Any]]], *headings: str) -> pd.DataFrame:
    index = pd.MultiIndex.from_tuples([row for row, _ in rows], names=[text.labels[h] for h in headings])
    return pd.DataFrame([cells for _, cells in rows], index=index)
