"""The tables of the comparison between series."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from reportgen.analysis.comparison import Comparison, Pair, Profile
from reportgen.analysis.descriptives import Summary
from reportgen.analysis.forecast.names import EWMA, HISTORICAL_VARIANCE, REALIZED
from reportgen.analysis.unit_roots.decision import Decision
from reportgen.chapter import numbers
from reportgen.chapter.estimates import side_by_side_table
from reportgen.chapter.prose import capital
from reportgen.chapter.tables import Format, Markdown, Printed, Table, starred, two_levels
from reportgen.passages import passages

text = passages("comparison")


def data_table(decisions: Sequence[Decision]) -> Table:
    """A column for each series: its summary statistics, its tests of dependence and its unit-root tests."""
    columns = {}
    for decision in decisions:
        summary = Summary(decision.modelled)
        m, found = summary.moments, summary.dependence
        stages = decision.integration.stages if decision.integration else ()
        tests: dict[str, dict[str, Any]] = {
            "modelled": {"jarque_bera": summary.normality, "robust": found.robust, "ranks": found.ranks},
            "level": {
                key: getattr(stages[0], key) if stages else None for key in ("adf", "phillips_perron", "kpss")
            },
        }
        cells: dict[tuple[str, str], Any] = {
            ("modelled", "form"): capital(summary.variable.noun),
            ("modelled", "nobs"): Printed(m.nobs, numbers.integer(m.nobs)),
        }
        for key in ("mean", "sd", "minimum", "maximum", "skewness", "kurtosis"):
            cells["modelled", key] = Printed(getattr(m, key), numbers.number(getattr(m, key)))
        for panel, named in tests.items():
            cells |= {
                (panel, key): test and starred(test.statistic, test.p_value, 3) for key, test in named.items()
            }
        cells["level", "order"] = Printed(decision.order, str(decision.order)) if stages else None
        columns[capital(decision.variable.name)] = list(cells.values())
    rows = two_levels((text.data_rows[panel], text.data_rows[key]) for panel, key in cells)
    return Table(pd.DataFrame(columns, index=rows, dtype=object), **text.data_table())


def estimates_table(found: Comparison, errors: str) -> Table | None:
    """A column for each series that has a reliable variance model."""
    fits = {capital(each.name): each.fit for each in found.estimated if each.fit}
    words = text.estimates_table(found)
    return side_by_side_table(fits, errors=errors, appendix=True, **words) if fits else None


def models_table(profiles: Sequence[Profile]) -> Table:
    rows, words = [], text.labels
    for profile in profiles:
        row: dict[str, Any] = {"mean": profile.mean_equation, "variance": words["constant"]}
        if profile.failed:
            row["variance"] = words["failed"]
        elif fit := profile.fit:
            row |= {"variance": fit.label, "persistence": fit.persistence, "half_life": fit.half_life}
            if "gamma1" in fit.names:
                row["asymmetry"] = starred(fit.params["gamma1"], fit.p_values["gamma1"], 3)
        rows.append(row | {"sd": profile.modelled.sample.std()})
    frame = pd.DataFrame(rows, index=pd.Index([p.name for p in profiles], name=words["series"]))
    order = [c for c in ("mean", "variance", "sd", "persistence", "half_life", "asymmetry") if c in frame]
    return Table(
        frame[order].rename(columns=words),
        **text.models_table("asymmetry" in frame),
        formats={words["persistence"]: 3, words["half_life"]: 1, words["sd"]: numbers.number},
    )


def pairs_table(pairs: Sequence[Pair]) -> Table | None:
    """None for a single pair, which a sentence covers."""
    if len(pairs) < 2:
        return None
    rows = [(p.first, p.second, p.n, p.shocks, p.volatilities) for p in pairs]
    columns = [text.labels[key] for key in ("series", "with", "periods", "shocks", "volatilities")]
    return Table(
        pd.DataFrame(rows, columns=columns), **text.pairs_table(), formats=dict.fromkeys(columns[3:], 2)
    )


def accuracy_table(profiles: Sequence[Profile]) -> Table | None:
    rows = {
        (contest["target"], profile.name): _accuracy_row(profile, contest)
        for profile in profiles
        for contest in profile.variances
    }
    if not rows:
        return None
    targets = sorted(dict.fromkeys(target for target, _ in rows), key=lambda target: target == REALIZED)
    index, words = sorted(rows, key=lambda key: targets.index(key[0])), text.labels
    r2, mcs = Markdown(text.r_squared_heading(), words["r_squared"]), Markdown(text.confidence_set_heading())
    columns: list[tuple[str, Any]] = [("", words[key]) for key in ("forecasts", "rmse", "mae")]
    columns += [(words["gain"], words["historical"]), (words["gain"], words["ewma"]), ("", r2), ("", mcs)]
    panels = [(text.targets.get(target, target), name) for target, name in index]
    frame = pd.DataFrame(
        [rows[key] for key in index],
        two_levels(panels, [words["target"], words["series"]]),
        two_levels(columns),
    )
    formats: list[Format] = [numbers.number, numbers.number, 3, 3, 3, numbers.p_value]
    return Table(
        frame.dropna(axis=1, how="all"),
        **text.accuracy_table(),
        formats=dict(zip(columns[1:], formats, strict=True)),
    )


def _accuracy_row(profile: Profile, contest: Mapping[str, Any]) -> list[Any]:
    models = contest["models"]
    own = models[profile.forecast["variance_model"]]
    gains = [models[baseline]["qlike"] - own["qlike"] for baseline in (HISTORICAL_VARIANCE, EWMA)]
    fit = (own["mincer_zarnowitz"] or {}).get("r_squared")
    return [contest["n"], own["rmse"], own["mae"], *gains, fit, own["mcs_p_value"]]
