"""The tables of the chapter on breaks and events."""

from collections.abc import Callable, Hashable, Mapping
from functools import partial
from typing import Any

import pandas as pd

from reportgen.analysis.stability.breaks import Breaks, Regime
from reportgen.analysis.stability.events import Events, Period
from reportgen.analysis.stability.rolling import PERSISTENCE
from reportgen.analysis.stability.setting import Setting
from reportgen.chapter.estimates import symbol
from reportgen.chapter.numbers import number, p_value
from reportgen.chapter.tables import P_VALUE, Table, bracketed, two_levels
from reportgen.passages import passages
from reportgen.study.data import Variable
from reportgen.study.periods import date_text

text = passages("stability")
Row = Mapping[str, Any]


def _table(rows: Mapping[Any, Row], stub: str, formats: Mapping[str, Any], **options: Any) -> Table:
    """Columns and formats are keyed as in the word list `labels`. A pair as a row's key makes panels."""
    labels, keys = {**text.labels, "p": P_VALUE}, list(rows)
    frame = pd.DataFrame(list(rows.values()), dtype=object).rename(columns=labels)
    paired = isinstance(keys[0], tuple)
    frame.index = two_levels(keys, ["", labels[stub]]) if paired else pd.Index(keys, name=labels[stub])
    styles: dict[Hashable, Any] = {labels[key]: style for key, style in formats.items()}
    return Table(frame, formats=styles, **options)


def _dated(variable: Variable) -> dict[str, Callable[[Any], str]]:
    return dict.fromkeys(
        ("first", "last"), partial(date_text, frequency=variable.frequency) if variable.dated else str
    )


def _regime_row(regime: Regime) -> Row:
    return {
        "first": regime.first,
        "last": regime.last,
        "nobs": regime.nobs,
        "sd": regime.sd,
        "size": regime.size,
    }


def tests_table(breaks: Breaks) -> Table:
    rows = {
        text.methods[method]: {
            "statistic": each.test.statistic,
            "critical": each.test.critical_values["5%"],
            "breaks": len(each.dates),
        }
        for method, each in breaks.datings.items()
    }
    formats = {"statistic": 2, "critical": 2}
    return _table(rows, "method", formats, marked=[text.methods["garch"]], **text.tests_table(breaks))


def regimes_table(breaks: Breaks, variable: Variable) -> Table | None:
    if not breaks.dates:
        return None
    rows = {i: _regime_row(regime) for i, regime in enumerate(breaks.decided.regimes, 1)}
    return _table(rows, "regime", _dated(variable), **text.regimes_table(variable))


def customary_table(breaks: Breaks, variable: Variable) -> Table | None:
    rows = {
        (text.methods[method], str(i)): _regime_row(regime)
        for method, each in breaks.datings.items()
        if each is not breaks.decided and each.dates
        for i, regime in enumerate(each.regimes, 1)
    }
    if not rows:
        return None
    return _table(rows, "regime", _dated(variable), appendix=True, **text.customary_table(variable))


def persistence_table(breaks: Breaks, setting: Setting) -> Table | None:
    if len(breaks.persistence) < 2:
        return None
    rows = {
        text.dummies[key]: {
            "breaks": len(breaks.datings[key].dates) if key in breaks.datings else 0,
            "persistence": each.value,
            "error": each.error,
            "half_life": each.half_life,
            "loglik": each.fit.loglik,
        }
        for key, each in breaks.persistence.items()
    }
    formats = {"persistence": 4, "error": 4, "half_life": number, "loglik": 2}
    return _table(rows, "dummies", formats, **text.persistence_table(setting))


def events_table(events: Events) -> Table | None:
    rows = {
        event.name: {
            "ratio": found.ratio,
            "lower": found.lower,
            "upper": found.upper,
            "p": found.p_value,
            "holm": event.adjusted["ratio"],
            "periods": event.adjusted["periods"],
        }
        for event in events.each
        if (found := event.comparison)
    }
    formats = dict.fromkeys(("ratio", "lower", "upper"), number) | dict.fromkeys(
        ("p", "holm", "periods"), p_value
    )
    return _table(rows, "event", formats, **text.events_table()) if rows else None


def _periods(events: Events) -> dict[tuple[str, str], Period]:
    return {
        (event.name, text.labels[key]): each for event in events.tested for key, each in event.periods.items()
    }


def periods_table(events: Events, variable: Variable) -> Table | None:
    rows = {
        key: {
            "first": (y := period.values).index[0],
            "nobs": len(y),
            "mean": y.mean(),
            "sd": y.std(),
            "lowest": y.min(),
            "highest": y.max(),
            "skewness": y.skew(),
            "kurtosis": y.kurt() + 3,
        }
        for key, period in _periods(events).items()
    }
    formats = _dated(variable) | dict.fromkeys(("mean", "sd", "lowest", "highest"), number)
    formats |= {"skewness": 2, "kurtosis": 1}  # type: ignore[dict-item]
    return _table(rows, "period", formats, **text.periods_table(variable)) if rows else None


def estimates_table(events: Events, setting: Setting) -> Table | None:
    found = {key: each.estimates for key, each in _periods(events).items() if each.estimates is not None}
    if not found:
        return None
    columns = {}
    for name in next(iter(found.values())).index:
        heading = text.labels["persistence"] if name == PERSISTENCE else symbol(name)
        columns[heading, text.labels["estimate"]] = [each.estimate[name] for each in found.values()]
        columns[heading, text.labels["short_error"]] = [
            bracketed(each.error[name], 2) for each in found.values()
        ]
    frame = pd.DataFrame(list(columns.values()), dtype=object).T
    frame.index, frame.columns = two_levels(found, ["", text.labels["period"]]), two_levels(columns)
    return Table(frame, formats={text.labels["estimate"]: 3}, **text.estimates_table(setting))


def dummies_table(events: Events, setting: Setting) -> Table | None:
    rows = {
        (event.name, text.labels[role]): {"estimate": each.estimate, "error": each.error, "p": each.p_value}
        for event in events.tested
        for role, each in event.dummies.items()
    }
    formats = {"estimate": number, "error": number, "p": p_value}
    return _table(rows, "equation", formats, **text.dummies_table(setting)) if rows else None
