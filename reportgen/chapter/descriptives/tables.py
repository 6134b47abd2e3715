"""The tables of the descriptive chapter."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from reportgen.analysis.descriptives import LongMemory, Summary
from reportgen.chapter.numbers import fixed, number, p_value
from reportgen.chapter.prose import capital
from reportgen.chapter.tables import P_VALUE, Markdown, Printed, Table
from reportgen.passages import passages
from reportgen.study.data import Variable

text = passages("descriptives")

_Q = Markdown("$Q$")


def _cells(summary: Summary, digits: int, words: dict[str, str]) -> dict[Any, Printed]:
    """The statistics that `words` has a label for."""
    test = summary.normality
    values = vars(summary.moments) | {"jarque_bera": test.statistic}
    decimals = {"nobs": 0, "skewness": 2, "kurtosis": 2, "jarque_bera": 2}
    cells: dict[Any, Printed] = {}
    for key, label in words.items():
        value = values[key]
        cells[label] = Printed(
            value, fixed(value, decimals[key]) if key in decimals else number(value, digits)
        )
    return {**cells, P_VALUE: Printed(test.p_value, p_value(test.p_value))}


def moments_table(summaries: Sequence[Summary]) -> Table:
    """A column for each form of one series."""
    columns = {
        each.variable.in_units(capital(each.variable.noun)): pd.Series(_cells(each, 4, text.statistics))
        for each in summaries
    }
    frame = pd.DataFrame(columns).rename_axis(text.labels["statistic"])
    return Table(frame, **text.moments_table(summaries[0].variable))


def driver_moments_table(drivers: Sequence[Sequence[Summary]]) -> Table | None:
    """A panel for each driver, and a row for each of its forms."""
    if not drivers:
        return None
    labels, rows = [], []
    for forms in drivers:
        panel = text.plain.driver_panel(forms[0].variable)
        labels += [(panel, capital(summary.variable.noun)) for summary in forms]
        rows += [_cells(summary, 3, text.short_statistics) for summary in forms]
    index = pd.MultiIndex.from_tuples(labels, names=[text.labels["driver"], text.labels["form"]])
    return Table(pd.DataFrame(rows, index=index), **text.drivers_table())


def correlogram_table(summary: Summary, *, every_lag: bool = False) -> Table:
    """The first lags and every sixth or so, or, for the appendix, all of them."""
    words = text.labels
    parts = {
        capital(summary.variable.noun): summary.correlogram,
        words["squares"]: summary.squares_correlogram,
    }
    frame = pd.concat({name: part for name, part in parts.items() if part is not None}, axis=1)
    headings = {"ac": words["ac"], "pac": words["pac"], "q": _Q, "p_value": P_VALUE}
    frame.columns = pd.MultiIndex.from_tuples((name, headings[column]) for name, column in frame.columns)
    last = len(frame)
    step = {"monthly": 6, "quarterly": 4}.get(summary.variable.frequency, 5)
    if not every_lag:
        frame = frame.loc[sorted({*range(1, min(last, 6) + 1), *range(step, last, step), last})]
    return Table(
        frame.rename_axis(words["lag"]),
        **text.correlogram_table(summary.variable, every_lag),
        formats={words["ac"]: 3, words["pac"]: 3, _Q: 2},
        appendix=every_lag,
    )


def memory_table(variable: Variable, found: LongMemory) -> Table:
    """A row for each bandwidth."""
    words = text.labels
    rows = [
        (power, own.bandwidth, own.d, found.sizes[power].d, own.std_error)
        for power, own in found.series.items()
    ]
    columns = [words[key] for key in ("power", "frequencies", "series", "absolute", "std_error")]
    formats: dict[Any, int] = {columns[0]: 2, **dict.fromkeys(columns[2:], 3)}
    return Table(pd.DataFrame(rows, columns=columns), **text.memory_table(variable), formats=formats)


def dependence_table(summaries: Sequence[Summary]) -> Table:
    """The correlogram of every series in brief."""
    rows, words = [], text.labels
    for summary in summaries:
        test, squares, r = summary.autocorrelation(), summary.clustering(), summary.correlogram
        rows.append(
            [test.lags, r["ac"].iloc[0], r["pac"].get(2), test.statistic, test.p_value]
            + ([squares.statistic, squares.p_value] if squares else [None, None])
        )
    first, second = f"{words['ac']}(1)", f"{words['pac']}(2)"
    columns = [("", words["lags"]), (words["series"], first), (words["series"], second)]
    columns += [(words[group], label) for group in ("series", "squares") for label in (_Q, P_VALUE)]
    labels = [(capital(s.variable.name), capital(s.variable.noun)) for s in summaries]
    index = pd.MultiIndex.from_tuples(labels, names=[words["series"], words["form"]])
    return Table(
        pd.DataFrame(rows, index=index, columns=pd.MultiIndex.from_tuples(columns)),
        **text.dependence_table(),
        formats={first: 3, second: 3, _Q: 2},
        appendix=True,
    )
