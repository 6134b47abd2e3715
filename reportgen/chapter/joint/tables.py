"""The tables of the joint chapter."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from reportgen.analysis.joint.correlations import Correlations, Events, Margin
from reportgen.analysis.joint.hedges import Hedges
from reportgen.analysis.joint.links import Links
from reportgen.analysis.joint.means import LongRun, Means
from reportgen.analysis.joint.panel import Panel
from reportgen.analysis.joint.volatility import Connectedness
from reportgen.chapter import estimates
from reportgen.chapter.numbers import fixed, integer, number, p_value, percent, stars
from reportgen.chapter.prose import capital
from reportgen.chapter.tables import P_VALUE, Markdown, Printed, Table, two_levels
from reportgen.passages import passages

text = passages("joint")
LONGEST_IN_TEXT = 12
"""A table with more rows goes to the appendix."""


def _holm() -> Markdown:
    return Markdown(text.holm_heading())


def _table(
    rows: Sequence[Mapping[Any, Any]], words: Mapping[str, str], formats: Mapping[Any, Any], **more: Any
) -> Table:
    """Rows and formats are keyed as `labels` is, or by the heading. The first column names the row."""

    def headed(cells: Mapping[Any, Any]) -> dict[Any, Any]:
        return {text.labels.get(key, key): value for key, value in cells.items()}

    frame = pd.DataFrame([headed(row) for row in rows])
    formats = headed({P_VALUE: p_value, _holm(): p_value, "nobs": integer, "df": integer, **formats})
    long = len(rows) > LONGEST_IN_TEXT
    return Table(frame.set_index(frame.columns[0]), formats=formats, appendix=long, **more, **words)


def sample_table(panel: Panel, margins: Sequence[Margin]) -> Table:
    rows = [
        {
            "series": margin.variable.name,
            "form": capital(margin.variable.noun),
            "own": len(margin.variable.sample),
            "lost": lost,
            "margin": margin.fit.label,
        }
        for margin, lost in zip(margins, panel.lost, strict=True)
    ]
    return _table(rows, text.sample_table(), {"own": integer, "lost": integer})


def cointegration_table(long_run: LongRun | None) -> Table | None:
    if long_run is None:
        return None
    tests = [(text.plain.trace_row(rank), test) for rank, test in enumerate(long_run.johansen.tests)]
    if long_run.engle_granger:
        tests.append((text.labels["engle_granger"], long_run.engle_granger))
    rows = [
        {
            "test": label,
            "statistic": test.statistic,
            "critical": test.critical_values["5%"],
            P_VALUE: test.p_value,
        }
        for label, test in tests
    ]
    return _table(rows, text.cointegration_table(long_run), {"statistic": 2, "critical": 2})


def correction_table(means: Means) -> Table | None:
    if not means.cointegrated:
        return None
    var, words = means.var, text.labels
    rows = [
        (text.plain.relation(r + 1), link.target.name, var.relations[i, r], var.loadings[i, r], link.adjusted)
        for r in range(var.relations.shape[1])
        for i, link in enumerate(means.adjustments.every)
    ]
    frame = pd.DataFrame([row[2:] for row in rows], columns=[words["weight"], words["loading"], _holm()])
    frame.index = two_levels([row[:2] for row in rows], ["", words["series"]])
    formats: dict[Any, Any] = {words["weight"]: number, words["loading"]: number, _holm(): p_value}
    return Table(frame, formats=formats, appendix=len(rows) > LONGEST_IN_TEXT, **text.correction_table())


def links_table(links: Links, words: Mapping[str, str]) -> Table:
    rows = [
        {
            "direction": text.plain.direction(link),
            "statistic": link.test.statistic,
            "df": link.test.df,
            P_VALUE: link.test.p_value,
            _holm(): link.adjusted,
        }
        for link in links.every
    ]
    return _table(rows, words, {"statistic": 2})


def models_table(found: Correlations) -> Table:
    rows = [
        {"model": fit.label, "parameters": fit.nparams, "loglik": fit.loglik, "aic": fit.aic, "bic": fit.bic}
        for fit in found.fits
    ]
    formats = {"parameters": integer, "loglik": 2, "aic": 2, "bic": 2}
    return _table(rows, text.models_table(), formats, marked=[found.favourite.label])


def estimates_table(found: Correlations) -> Table:
    fits = {fit.label: fit for fit in found.fits if "a" in fit.names}
    return estimates.side_by_side_table(fits, **text.estimates_table())


def pairs_table(found: Correlations) -> Table:
    rows = [
        {
            "pair": text.plain.pair_row(pair.link.source, pair.link.target),
            "constant": pair.constant,
            _holm(): pair.link.adjusted,
            "mean": pair.path.mean(),
            "lowest": pair.path.min(),
            "highest": pair.path.max(),
        }
        for pair in found.pairs
    ]
    return _table(rows, text.pairs_table(found), dict.fromkeys(("constant", "mean", "lowest", "highest"), 3))


def events_table(events: Events) -> Table | None:
    rows = [
        {
            "event_pair": text.plain.event_row(each),
            "nobs": each.nobs,
            "inside": each.shift.inside,
            "outside": each.shift.outside,
            P_VALUE: each.shift.test.p_value,
            _holm(): each.adjusted,
        }
        for each in events.shifts
    ]
    return _table(rows, text.events_table(), {"inside": 3, "outside": 3}) if rows else None


def spillover_table(found: Connectedness | None) -> Table | None:
    if found is None:
        return None
    whole, words = found.whole, text.labels
    numbers = [f"({i})" for i in range(1, len(whole.table) + 1)]
    frame = pd.DataFrame(
        [*whole.table.to_numpy(), whole.given.to_numpy(), whole.net.to_numpy()], columns=numbers
    )
    frame[words["received"]] = [*whole.received, Printed(whole.index, fixed(whole.index, 1)), ""]
    named = [f"{mark} {name}" for mark, name in zip(numbers, whole.table.index, strict=True)]
    frame.index = pd.Index([*named, words["given"], words["net"]], name=words["series"])
    return Table(frame, formats=dict.fromkeys(frame.columns, 1), **text.spillover_table(found))


def hedging_table(found: Hedges) -> Table | None:
    rows = [
        {
            "position": text.plain.position_row(position),
            **dict(zip(("naive", "constant", "dynamic"), position.variances, strict=True)),
            "change": Printed(position.change, percent(position.change) + stars(position.adjusted)),
            "dm": position.test.statistic,
            _holm(): position.adjusted,
        }
        for position in found.positions
    ]
    return _table(rows, text.hedging_table(found), {"dm": 2}) if rows else None


def weights_table(found: Hedges) -> Table | None:
    if not found.positions:
        return None
    portfolio = found.positions[-1]
    ratios = {each.hedge.name: each for each in found.positions if each.hedge}
    rows = [
        [
            *(
                (-ratios[name].constant[name], -ratios[name].dynamic[name].mean())
                if name in ratios
                else (None, None)
            ),
            portfolio.constant[name],
            portfolio.dynamic[name].mean(),
        ]
        for name in portfolio.constant.index
    ]
    words = text.labels
    headings = [
        (words[group], words[kind]) for group in ("ratio", "weight") for kind in ("constant", "dynamic")
    ]
    frame = pd.DataFrame(
        rows, index=portfolio.constant.index.rename(words["series"]), columns=two_levels(headings)
    )
    return Table(frame, formats=dict.fromkeys(headings, 3), **text.weights_table(found))
