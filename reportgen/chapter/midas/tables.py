"""The chapter's tables, and its fitted equation."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from reportgen.analysis.midas.evidence import Evidence, Verdicts
from reportgen.analysis.midas.findings import Findings
from reportgen.analysis.midas.plan import Plan
from reportgen.chapter.estimates import equation, estimates, identified, symbol, tex_sum
from reportgen.chapter.numbers import fixed, number, p_value
from reportgen.chapter.tables import P_VALUE, Markdown, Printed, Table, bracketed, two_levels
from reportgen.models.fit import Fit
from reportgen.models.midas.fit import MidasFit
from reportgen.passages import passages

text = passages("midas")

LAGS = Markdown("$K$")
_LONG_RUN = ("theta", "w1", "w2")


def _frame(rows: Mapping[Any, Mapping[Hashable, Any]]) -> pd.DataFrame:
    frame = pd.DataFrame([list(row.values()) for row in rows.values()], dtype=object)
    labels = list(next(iter(rows.values())))
    frame.columns = two_levels(labels) if isinstance(labels[0], tuple) else pd.Index(labels, dtype=object)
    frame.index = pd.Index(list(rows), name=text.labels["driver"], dtype=object)
    return frame


def candidates(plan: Plan) -> Table:
    labels = text.labels
    rows = {
        text.plain.title(candidate): {
            labels["form"]: text.plain.form_cell(candidate),
            labels["period"]: text.plain.period_cell(candidate),
            labels["delay"]: candidate.variable.delay if candidate.variable else 0,
            labels["weights"]: text.schemes[candidate.variants[0].weights],
            labels["lag_lengths"]: ", ".join(map(str, candidate.lags)),
        }
        for candidate in plan.candidates
    }
    return Table(_frame(rows), **text.candidates_table())


def tests(plan: Plan, evidence: Mapping[str, Evidence]) -> Table:
    labels, verdicts = text.labels, Verdicts.of(evidence.values())
    t, holm = Markdown("$t$"), Markdown(text.holm_heading())
    rows: dict[str, dict[Hashable, Any]] = {
        text.plain.title(item.candidate): {
            (labels["lm_group"], labels["lm"]): item.lm.statistic,
            (labels["lm_group"], P_VALUE): item.lm.p_value,
            (labels["regression_group"], t): item.regression and item.regression.statistic,
            (labels["regression_group"], P_VALUE): item.regression and item.regression.p_value,
            (labels["sup_group"], labels["sup"]): item.sup.statistic,
            (labels["sup_group"], P_VALUE): item.sup.p_value,
            (labels["sup_group"], holm): item.holm,
        }
        for item in evidence.values()
    }
    return Table(
        _frame(rows),
        **text.tests_table(plan, verdicts),
        formats={labels["lm"]: 2, t: 2, labels["sup"]: 2, P_VALUE: p_value, holm: p_value},
        marked=[text.plain.title(item.candidate) for item in verdicts.significant],
    )


def _title(found: Findings, fit: MidasFit, plain: str = "constant") -> str:
    if len(fit.drivers) == 1:
        return text.plain.title(found.outcomes[fit.drivers[0].name].candidate)
    return text.labels["joint" if fit.drivers else plain]


def _flagged(label: object, fit: MidasFit) -> str:
    return f"{label}" if fit.converged else f"{label} †"


def _criteria(fit: Fit) -> dict[Hashable, Any]:
    values = {key: getattr(fit, key) for key in ("loglik", "aic", "bic")} | {"ratio": None}
    if isinstance(fit, MidasFit) and fit.drivers:
        ratio = 100 * fit.variance_ratio
        values["ratio"] = Printed(ratio, text.labels["no_share"]) if ratio > 100 else ratio
    return {text.labels[key]: value for key, value in values.items()}


def _criteria_formats() -> dict[Hashable, Any]:
    return {text.labels[key]: 1 if key == "ratio" else 2 for key in ("loglik", "aic", "bic", "ratio")}


def ranking(found: Findings) -> Table:
    fits, winner, labels = [found.plain, *found.models], found.winner(), text.labels
    rows = {
        _flagged(_title(found, fit), fit): {
            LAGS: fit.drivers[0].lags if len(fit.drivers) == 1 else None,
            labels["parameters"]: fit.nparams,
            **_criteria(fit),
        }
        for fit in fits
    }
    if constant := found.constant:
        rows[labels["no_garch"]] = {LAGS: None, labels["parameters"]: constant.nparams, **_criteria(constant)}
    marked = [labels["no_garch"] if found.constant_lead else _flagged(_title(found, winner), winner)]
    return Table(_frame(rows), **text.ranking_table(found, fits), formats=_criteria_formats(), marked=marked)


def lag_lengths(found: Findings) -> Table | None:
    """Every fit, for the appendix. There is no table if no driver had a choice."""
    if not found.lags_were_chosen:
        return None
    fits = [fit for group in found.grid.values() for fit in group]

    def label(fit: MidasFit) -> tuple[str, str]:
        return _title(found, fit), _flagged(fit.drivers[0].lags, fit)

    frame = pd.DataFrame(
        [{symbol("theta"): Printed(t := fit.params["theta"], number(t, 4)), **_criteria(fit)} for fit in fits]
    )
    frame.index = pd.MultiIndex.from_tuples(
        map(label, fits), names=[text.labels["driver"], text.labels["lags"]]
    )
    return Table(
        frame,
        **text.lags_table(found, fits),
        formats=_criteria_formats(),
        marked=[label(fit) for fit in found.chosen.values()],
        appendix=True,
    )


def _cells(fit: MidasFit, names: list[str]) -> tuple[list[Any], list[Any]]:
    """Estimates and their errors. The ordinary test of theta is invalid, so it gets no stars."""
    found = estimates(fit)
    values: list[Any] = []
    errors: list[Any] = []
    for name in names:
        if name not in found.index:
            values.append("")
            errors.append("")
            continue
        row, kind = found.loc[name], name.partition(":")[0]
        p = None if kind in (*_LONG_RUN, "m") else row.p
        values.append(identified(row.estimate, row.error, p, bound=name in fit.on_bound, digits=3))
        errors.append(
            Printed(None, text.labels["bound"]) if name in fit.on_bound else bracketed(row.error, 3)
        )
    return values, errors


def _stacked(rows: Mapping[str, tuple[list[Any], list[Any]]], columns: list[Any]) -> pd.DataFrame:
    labels = [label for name in rows for label in (name, Markdown("", f"{name} (s.e.)"))]
    return pd.DataFrame(
        [line for lines in rows.values() for line in lines],
        index=pd.Index(labels, name=text.labels["driver"], dtype=object),
        columns=pd.Index(columns, dtype=object),
    )


def single_estimates(found: Findings) -> Table:
    fits = [found.plain, *(found.chosen[name] for name in found.ranked)]
    order = ["mu", "alpha1", "gamma1", "beta1", "m", *_LONG_RUN, *found.plain.distribution.parameters]
    names = [name for name in order if any(name in fit.params for fit in fits)]
    rows = {_flagged(_title(found, fit, "none"), fit): _cells(fit, names) for fit in fits}
    return Table(_stacked(rows, [symbol(name) for name in names]), **text.estimates_table(fits))


def joint_estimates(found: Findings) -> Table | None:
    if (fit := found.joint) is None:
        return None
    kinds = [kind for kind in _LONG_RUN if any(name.startswith(f"{kind}:") for name in fit.params.index)]
    rows = {}
    for driver in fit.drivers:
        single = found.chosen[driver.name]
        values, errors = _cells(fit, [f"{kind}:{driver.name}" for kind in kinds])
        alone = _cells(single, ["theta"])
        rows[_title(found, single)] = [driver.lags, *values, *alone[0]], ["", *errors, *alone[1]]
    columns = [LAGS, *map(symbol, kinds), Markdown(text.alone_heading(), "theta alone")]
    shared = [(name, value) for name, value in fit.params.items() if ":" not in name]
    return Table(_stacked(rows, columns), **text.joint_table(fit, shared))


def effects(found: Findings) -> Table:
    def shown(share: float) -> Printed:
        return Printed(100 * share, fixed(100 * share, 2) if abs(share) < 100 else number(100 * share))

    labels, first_weight = text.labels, Markdown(r"$\varphi_1$", "first weight")
    rows: dict[str, dict[Hashable, Any]] = {}
    for outcome in found.of(found.ranked):
        effect = outcome.effect
        row = rows[_title(found, outcome.fit)] = {
            ("", labels["sd"]): Printed(effect.sd, number(effect.sd)),
            ("", first_weight): effect.first_weight,
        }
        for group, change in (("latest", effect.latest), ("average", effect.average)):
            for key, value in (("effect", change.estimate), ("lower", change.lower), ("upper", change.upper)):
                row[labels[group], labels[key]] = shown(value)
    marked = [_title(found, found.chosen[name]) for name in found.significant]
    return Table(_frame(rows), **text.effects_table(found), formats={first_weight: 3}, marked=marked)


def fitted_equation(fit: MidasFit) -> str:
    """The two components of a model with one driver, with its estimates."""
    p, shock = fit.params, r"(r_{i-1}-\mu)^2/\tau_{i-1}"
    average = rf"\sum_{{k=1}}^{{{fit.drivers[0].lags}}}\varphi_k X_{{t(i)-k}}"
    terms = [(1 - fit.persistence, ""), (p["alpha1"], shock)]
    terms += [(p["gamma1"], r"I_{i-1}" + shock)] if fit.spec.asymmetric else []
    lines = [
        r"\log\tau_i &= " + tex_sum([(p["m"], ""), (p["theta"], average)]),
        "g_i &= " + tex_sum([*terms, (p["beta1"], "g_{i-1}")], per_line=2 if fit.spec.asymmetric else 3),
    ]
    return equation(lines, "midas-fitted")
