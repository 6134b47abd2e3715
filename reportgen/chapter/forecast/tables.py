"""The tables of the forecasting chapter: those that list forecasts, and those that compare them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from reportgen.analysis.forecast.contests import Contest
from reportgen.analysis.forecast.design import LONGEST_PATH, Design
from reportgen.analysis.forecast.fans import Fan
from reportgen.analysis.forecast.risk import Bound, TailContest
from reportgen.analysis.forecast.runs import Run
from reportgen.analysis.forecast.standing import DriverRanking
from reportgen.chapter import numbers
from reportgen.chapter.prose import capital, paragraph
from reportgen.chapter.tables import P_VALUE, Markdown, Printed, Table
from reportgen.markup import escape
from reportgen.passages import passages
from reportgen.study.periods import date_text

text = passages("forecast")

MOST_ROWS, EXCERPT_ROWS = 24, 12
_BOUNDS = ("level", "lower", "upper")
_SHARES = ("bias_share", "variance_share", "covariance_share")
_R2 = Markdown("$R^2$", "R squared")
_COVERAGE_TESTS = ("kupiec", "independence", "christoffersen")


@dataclass(frozen=True, eq=False)
class Excerpt(Table):
    """A table that prints only some rows if it is long. Its CSV file has them all."""

    def payload(self, name: str | None = None) -> dict[str, Any]:
        n = len(self.frame)
        if n <= MOST_ROWS:
            return super().payload(name)
        last = min(n, LONGEST_PATH) - 1  # the forecast from one origin goes no further
        shown = np.r_[:4, np.linspace(4, last, EXCERPT_ROWS - 4).round().astype(int)]
        note = paragraph(self.note, text.excerpt_note(n, EXCERPT_ROWS))
        payload = replace(self, frame=self.frame.iloc[shown], note=note).payload(name)
        cells = self.frame.reset_index().replace([np.inf, -np.inf], np.nan).astype(object)
        payload["csv"]["rows"] = cells.where(cells.notna(), None).to_numpy().tolist()
        return payload


@dataclass(frozen=True, eq=False)
class Selection(Table):
    """A table that prints only some contenders. Its CSV file has them all."""

    shown: Sequence[bool] = ()

    def payload(self, name: str | None = None) -> dict[str, Any]:
        part = Table.payload(replace(self, frame=self.frame[list(self.shown)]), name)
        return part | {"csv": super().payload(name)["csv"]}


def split(name: str, table: Table | None, main: Sequence[str]) -> dict[str, Table | None]:
    """By name, the table with only the `main` contenders, and one for the appendix with any others."""
    if table is None or (shown := table.frame.index.get_level_values(-1).isin(list(map(_shown, main)))).all():
        return {name: table}
    rest, note = f"{name}-rest", paragraph(table.note, text.rest_note(f"{name}-rest"))
    others = replace(table, frame=table.frame[~shown], **text.rest_table(table.caption, name), appendix=True)
    return {name: Selection(**vars(replace(table, note=note)), shown=list(shown)), rest: others}


def holdout_table(run: Run, fan: Fan, design: Design, *, appendix: bool = False) -> Table:
    """A model's static and dynamic forecasts of the level, beside the outcomes."""
    assert run.level is not None
    path, labels = fan.frame.reindex(range(1, design.held + 1)), text.labels
    static, dynamic = labels["one_step"], text.plain.from_origin(date_cell(design, fan.origin))
    columns = {
        ("", labels["target"]): [date_cell(design, when) for when in design.targets],
        ("", labels["actual"]): design.series.holdout.to_numpy(),
        (static, labels["level"]): run.level[:, 0],
        (static, labels["lower"]): run.lower,
        (static, labels["upper"]): run.upper,
        (dynamic, labels["steps"]): path.index,
        **{(dynamic, labels[key]): path[key].to_numpy() for key in _BOUNDS},
    }
    origins = pd.Index([date_cell(design, when) for when in design.origins], name=labels["origin"])
    return Excerpt(
        pd.DataFrame(columns, index=origins),
        **text.holdout_table(fan, design),
        formats=_level_formats(design),
        appendix=appendix,
    )


def outlook_table(fan: Fan, design: Design) -> Table:
    frame, dates, labels = fan.frame, design.dates_after_end(len(fan.frame)), text.labels
    level, modelled = (
        (labels["levels"], capital(design.modelled.noun)) if design.transform.differences else ("", "")
    )
    columns: dict[tuple[str, str], Any] = {}
    if dates is not None:
        columns["", labels["target"]] = [date_cell(design, when) for when in dates]
    columns["", labels["steps"]] = frame.index
    columns |= {(level, labels[key]): frame[key].to_numpy() for key in _BOUNDS}
    if design.transform.differences:
        columns[modelled, labels["mean"]] = frame["mean"].to_numpy()
    columns[modelled, labels["variance"]] = frame["variance"].to_numpy()
    columns[modelled, labels["sd"]] = fan.spread
    origins = pd.Index([date_cell(design, fan.origin)] * len(frame), name=labels["origin"])
    return Excerpt(
        pd.DataFrame(columns, index=origins),
        **text.outlook_table(fan, design),
        formats=_level_formats(design),
    )


def outlooks_table(fans: Sequence[Fan], design: Design) -> Table | None:
    """Every model's forecast at the first and the last step beyond the data."""
    if len(fans) < 2:
        return None
    columns: dict[tuple[str, str], list[float]] = {}
    for h in sorted({1, design.ahead}):
        group = text.plain.steps_heading(h)
        columns |= {(group, text.labels[key]): [fan.frame.at[h, key] for fan in fans] for key in _BOUNDS}
        columns[group, text.labels["sd"]] = [fan.spread[h - 1] for fan in fans]
    return Table(
        pd.DataFrame(columns, index=_models(fan.model for fan in fans)),
        **text.outlooks_table(fans, design),
        formats=_level_formats(design),
        appendix=True,
    )


def level_accuracy_table(contest: Contest, design: Design) -> Table:
    labels, percentages = text.labels, contest.accuracy[contest.benchmark].mape is not None
    groups = {
        "": ("me", "rmse", "mae", "mape") if percentages else ("me", "rmse", "mae"),
        labels["theil"]: ("u1", "u2"),
        labels["shares"]: _SHARES,
    }
    columns = {
        (group, labels[key]): [getattr(each, key) for each in contest.accuracy.values()]
        for group, keys in groups.items()
        for key in keys
    }
    decimals = numbers.common_decimals(contest.scores, 4)
    formats = dict.fromkeys(("me", "rmse", "mae"), numbers.number if decimals is None else decimals)
    formats |= {"mape": 2, "u1": 3, "u2": 3} | dict.fromkeys(_SHARES, 2)
    return Table(
        pd.DataFrame(columns, index=_models(contest.names)),
        **text.level_table(contest, percentages, design),
        formats={labels[key]: style for key, style in formats.items()},
        marked=[_shown(contest.winner)],
    )


def variance_loss_table(contests: Sequence[Contest], design: Design) -> Table:
    """The one-step losses against each target, side by side."""
    columns: dict[tuple[str, str], Any] = {}
    for contest in contests:
        for key in ("mse", "rmse", "mae"):
            losses = [getattr(each, key) for each in contest.accuracy.values()]
            columns[_shown(contest.target), text.labels[key]] = losses
        columns[_shown(contest.target), text.labels["qlike"]] = contest.scores.to_numpy()
    return Table(
        pd.DataFrame(columns, index=_models(contests[0].names)),
        **text.variance_table(contests, design),
        formats={text.labels["qlike"]: 3},
        marked=[_shown(contests[-1].winner)],
    )


def horizon_table(panels: Sequence[Sequence[Contest]], design: Design) -> Table:
    """The loss and the tests at each horizon, with a panel for each target."""
    labels, first = text.labels, panels[0][0]
    tested = any(contest.testable for panel in panels for contest in panel)
    roomy = max(map(len, panels)) <= 3
    mcs = _mcs_label()
    frames, formats = {}, dict[Any, Any]({mcs: numbers.p_value})
    for panel in panels:
        columns: dict[tuple[str, Any], list[Any]] = {}
        for contest in panel:
            group, measure = text.plain.steps_heading(contest.horizon), labels[contest.measure.lower()]
            loss = (group, measure) if tested else (measure, group)
            columns[loss], formats[loss] = list(contest.scores), None if contest.of_level else 3
            if contest.testable and roomy:
                columns[group, labels["dm"]] = [_starred_statistic(contest, name) for name in contest.names]
            if contest.testable:
                columns[group, mcs] = [contest.confidence[name] for name in contest.names]
        frames[panel[0].target] = pd.DataFrame(columns, index=_models(panel[0].names))
    words = text.horizon_table(first, tested, tested and roomy, len(panels[0]) > 1, design)
    return Table(_panelled(frames), **words, formats=formats)


def _starred_statistic(contest: Contest, name: str) -> Printed | None:
    if (test := contest.diebold_mariano.get(name)) is None:
        return None
    return Printed(test.statistic, numbers.fixed(test.statistic, 2) + numbers.stars(contest.adjusted[name]))


def regression_table(contests: Sequence[Contest]) -> Table | None:
    """The Mincer-Zarnowitz regressions, with a panel for each target."""
    labels = text.labels
    f = Markdown("$F$", "F")
    a, b = (
        Markdown(f"{escape(labels[k])} ${s}$", labels[k]) for k, s in (("intercept", "a"), ("slope", "b"))
    )
    formats: dict[Any, Any] = {
        (a, labels["estimate"]): numbers.number,
        (a, labels["error"]): numbers.number,
        (b, labels["estimate"]): 2,
        (b, labels["error"]): 2,
        ("", _R2): 3,
        (labels["joint_test"], f): 2,
        (labels["joint_test"], P_VALUE): numbers.p_value,
    }
    frames = {
        contest.target: pd.DataFrame(
            [
                (r.intercept, r.intercept_error, r.slope, r.slope_error, _r_squared(contest, name),
                 r.joint.statistic, r.joint.p_value)
                for name, r in contest.weighted.items()
            ],
            index=_models(contest.weighted),
            columns=pd.Index(list(formats), tupleize_cols=False),
        ).iloc[:, : None if contest.bias_testable else -2]
        for contest in contests
        if contest.mincer_zarnowitz
    }  # fmt: skip
    inverse = any(each.slope < 0 for contest in contests for each in contest.mincer_zarnowitz.values())
    return Table(_panelled(frames), **text.regression_table(inverse), formats=formats) if frames else None


def _r_squared(contest: Contest, name: str) -> Printed | None:
    if (found := contest.mincer_zarnowitz.get(name)) is None:
        return None
    printed = numbers.fixed(found.r_squared, 3)
    return Printed(found.r_squared, f"({printed})" if found.slope < 0 else printed)


def _loss_columns(contest: Contest, names: Sequence[str], keys: Sequence[str]) -> dict[Any, list[Any]]:
    columns = {text.labels[key]: [getattr(contest.accuracy[name], key) for name in names] for key in keys}
    return columns | {text.labels["qlike"]: list(contest.scores[list(names)])}


def distribution_table(contests: Sequence[Contest]) -> Table | None:
    """The chosen equation under each error distribution, with a panel for each target."""
    frames = {}
    for contest in contests:
        columns = _loss_columns(contest, contest.names, ("mse", "rmse", "mae"))
        if contest.testable:
            columns[_R2] = [_r_squared(contest, name) for name in contest.names]
            columns[text.labels["dm"]] = [_starred_statistic(contest, name) for name in contest.names]
        frames[contest.target] = pd.DataFrame(columns, index=_models(contest.names))
    if not frames:
        return None
    return Table(
        _panelled(frames), **text.distribution_table(contests[-1]), formats={text.labels["qlike"]: 4}
    )


def driver_table(found: DriverRanking) -> Table:
    contest, names, labels = found.contest, found.ranked, text.labels
    columns = {labels["rank"]: list(range(1, len(names) + 1))} | _loss_columns(
        contest, names, ("rmse", "mae")
    )
    if contest.testable:
        columns[labels["dm"]] = [getattr(contest.diebold_mariano.get(k), "statistic", None) for k in names]
        columns[P_VALUE] = [contest.adjusted.get(name) for name in names]
    frame = pd.DataFrame(columns, index=_models(names))
    return Table(frame, **text.driver_table(contest), formats={labels["qlike"]: 4, labels["dm"]: 2})


def scheme_table(by_scheme: Mapping[str, Sequence[Contest]]) -> Table | None:
    """The one-step loss on each target under each way of estimating."""
    if len(by_scheme) < 2:
        return None
    columns, formats = {}, dict[Any, Any]()
    for same in zip(*by_scheme.values(), strict=True):
        for scheme, contest in zip(by_scheme, same, strict=True):
            label = f"{_shown(contest.target)} ({text.labels[contest.measure.lower()]})", text.labels[scheme]
            columns[label], formats[label] = contest.scores, None if contest.of_level else 3
    order = list(dict.fromkeys(name for c in reversed(next(iter(by_scheme.values()))) for name in c.names))
    frame = pd.DataFrame(columns).reindex(order).set_axis(_models(order))
    return Table(frame, **text.scheme_table(), formats=formats)


def risk_table(bounds: Sequence[Bound], design: Design, *, only: Sequence[str] | None = None) -> Table | None:
    """The bounds that can be tested: of the models `only`, or of all of them for the appendix."""
    shown = [each for each in bounds if each.tests and (only is None or each.model in only)]
    if not shown:
        return None
    labels = text.labels
    rows = [
        {
            (labels["violations"], labels["seen"]): each.violations,
            (labels["violations"], labels["due"]): each.expected,
            **{(P_VALUE, labels[key]): getattr(each.tests, key).p_value for key in _COVERAGE_TESTS},
            ("", labels["mean_var"]): each.value_at_risk,
            (labels["on_violations"], labels["shortfall"]): each.shortfall,
            (labels["on_violations"], labels["loss"]): each.loss,
        }
        for each in shown
    ]
    index = pd.MultiIndex.from_tuples(
        [(text.plain.bound_name(each), _shown(each.model)) for each in shown],
        names=[labels["bound"], labels["model"]],
    )
    return Table(
        pd.DataFrame(rows, index=index).dropna(axis=1, how="all"),
        **text.risk_table(only is None, any(each.value_at_risk is not None for each in shown), design),
        formats={labels["due"]: 1} | {labels[key]: numbers.p_value for key in _COVERAGE_TESTS},
        appendix=only is None,
    )


def tail_table(contests: Sequence[TailContest]) -> Table | None:
    labels = text.labels
    formats: dict[Any, Any] = {
        (P_VALUE, labels["dynamic_quantile"]): numbers.p_value,
        (P_VALUE, labels["shortfall"]): numbers.p_value,
        (labels["ranking"], labels["joint_loss"]): 3,
        (labels["ranking"], _mcs_label()): numbers.p_value,
    }
    rows = {
        (text.plain.bound_name(contest), _shown(name)): (
            test.p_value,
            getattr(contest.shortfall_test.get(name), "p_value", None),
            contest.joint_loss.get(name),
            contest.confidence.get(name),
        )
        for contest in contests
        for name, test in contest.dynamic_quantile.items()
    }
    if not rows:
        return None
    index = pd.MultiIndex.from_tuples(list(rows), names=[labels["bound"], labels["model"]])
    frame = pd.DataFrame(list(rows.values()), index, pd.Index(list(formats), tupleize_cols=False))
    return Table(frame, **text.tail_table(), formats=formats)


def _mcs_label() -> Markdown:
    return Markdown(f"{escape(text.labels['mcs'])}\u00a0*p*", f"{text.labels['mcs']} p")


def headline(variance: Contest | None) -> dict[str, str]:
    """The chapter's row in the report's summary table."""
    return {text.headline["label"]: _shown(variance.winner) or text.headline["none"]} if variance else {}


def date_cell(design: Design, when: Any) -> str:
    """A date in the few characters that a table has room for."""
    frequency = design.series.frequency
    if frequency == "undated":
        return str(int(when))
    if frequency in ("annual", "quarterly"):
        return date_text(when, frequency)
    return format(when, {"monthly": "%Y-%m", "intraday": "%Y-%m-%d %H:%M"}.get(frequency, "%Y-%m-%d"))


def _level_formats(design: Design) -> dict[Any, Any]:
    """Decimals enough to show a tenth of a typical recent change."""
    recent = design.series.whole.iloc[-max(design.held, 24) :]
    change = float(recent.diff().abs().mean()) or float(recent.abs().max()) or 1.0
    decimals = max(1 - int(np.floor(np.log10(change))), 0 if recent.abs().max() > 1e3 else 2)
    return {text.labels[key]: decimals for key in ("actual", *_BOUNDS)} if decimals <= 6 else {}


def _shown(name: str | None) -> Any:
    return text.names.get(name, name)


def _models(names: Iterable[str]) -> pd.Index:
    return pd.Index([_shown(name) for name in names], name=text.labels["model"])


def _panelled(frames: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    if len(frames) == 1:
        return next(iter(frames.values()))
    return pd.concat(
        frames.values(), keys=list(map(_shown, frames)), names=[text.labels["proxy"]], sort=False
    )
