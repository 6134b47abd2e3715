"""The tables and equations of the ARIMA chapter."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from reportgen.analysis.arima.diagnostics import Diagnostics
from reportgen.analysis.arima.readings import read
from reportgen.analysis.arima.selection import CRITERIA, Selection
from reportgen.chapter.estimates import equation, estimates_table, tex_sum
from reportgen.chapter.numbers import fixed, integer, stars, tex_number
from reportgen.chapter.tables import P_VALUE, Markdown, Printed, Table, two_levels
from reportgen.models.arima import ArimaFit
from reportgen.passages import Worded, passages
from reportgen.stats.residuals import Form
from reportgen.stats.result import TestResult
from reportgen.study.data import Variable
from reportgen.study.transform import Transform

text = passages("arima")

_SHORT_LIST = 8
_FORMS: tuple[tuple[str, Form], ...] = ((", $nR^2$", "nr2"), (", $F$", "f"))


def short_list_table(selection: Selection, what: str) -> Table:
    """The best models by the rule, with every other model that the text names."""
    ranked = sorted(selection.grid.fits, key=selection.score)
    named = {selection.chosen.label, selection.best_plain.label, *selection.favourites.values()}
    named |= {fit.label for fit in (selection.grid.fits[0], selection.runner_up) if fit}
    fits = [fit for rank, fit in enumerate(ranked) if rank < _SHORT_LIST or fit.label in named]
    return _criteria(selection, fits, what, appendix=False)


def grid_table(selection: Selection, what: str) -> Table:
    return _criteria(selection, selection.grid.fits, what, appendix=True)


def _criteria(selection: Selection, fits: Sequence[ArimaFit], what: str, *, appendix: bool) -> Table:
    loglik, average = text.labels["loglik"], f"{selection.rule} {text.labels['per_observation']}"
    rows = []
    for fit in fits:
        row: dict[Any, Any] = {Markdown("$k$"): len(fit.params), loglik: fit.loglik}
        row |= {name: getattr(fit, criterion) for criterion, name in CRITERIA.items()}
        rows.append(row | {average: selection.score(fit) / fit.nobs})
    marks = [selection.objections.get(fit.label) for fit in fits]
    labels = [
        f"{fit.label} {text.objections[mark][0]}" if mark else fit.label
        for fit, mark in zip(fits, marks, strict=True)
    ]
    return Table(
        pd.DataFrame(rows, index=pd.Index(labels, name=text.labels["model"])),
        **text.criteria_table(selection, Worded(what), appendix, marks),
        formats=dict.fromkeys((loglik, *CRITERIA.values()), 2) | {average: 4},
        marked=[label for label, fit in zip(labels, fits, strict=True) if fit is selection.chosen],
        appendix=appendix,
    )


def fit_table(fit: ArimaFit, what: str) -> Table:
    return estimates_table(fit, **text.estimates_table(fit, Worded(what)))


def roots_table(fit: ArimaFit) -> Table | None:
    """A complex pair takes one row."""
    rows, labels = [], []
    for part, roots in fit.inverse_roots.items():
        for root in roots[roots.imag >= 0]:
            angle = abs(np.angle(root)) / (fit.spec.period if part.startswith("s") else 1)
            labels.append(text.polynomials[part])
            part_i = Printed(root.imag, "±" * bool(root.imag) + fixed(root.imag, 3))
            rows.append([root.real, part_i, abs(root), 2 * np.pi / angle if root.imag else None])
    if not rows:
        return None
    real, imaginary, modulus, cycle = (text.labels[key] for key in ("real", "imaginary", "modulus", "cycle"))
    index = pd.Index(labels, name=text.labels["polynomial"])
    frame = pd.DataFrame(rows, index=index, columns=[real, imaginary, modulus, cycle])
    cycles = frame[cycle].notna().any()
    return Table(
        frame if cycles else frame.drop(columns=cycle),
        **text.roots_table(fit, cycles),
        formats={real: 3, modulus: 3, cycle: 1},
    )


def diagnostics_table(
    diagnostics: Diagnostics, what: str, *, appendix: bool = False, further: Sequence[TestResult] = ()
) -> Table:
    """`further` are tests of the caller's own, for a last panel."""
    d, name, label = diagnostics, text.test_rows, text.labels
    lengths = sorted({d.portmanteau, len(d.correlations)})
    panels: dict[str, list[tuple[str, TestResult]]] = {
        "autocorrelation": [
            *((name["ljung_box"], d.ljung_box(lags)) for lags in lengths),
            *((name["robust"], d.ljung_box(lags, robust=True)) for lags in lengths),
            *((name["breusch_godfrey"] + ending, d.breusch_godfrey(form)) for ending, form in _FORMS),
        ],
        "normality": [(name["jarque_bera"], d.jarque_bera())],
        "arch": [
            (name["arch_lm"] + ending, d.arch_lm(lags, form))
            for ending, form in _FORMS
            for lags in d.arch_lags
        ],
        "other": [(test.name, test) for test in further],
    }
    panels["arch"].append((name["rank_arch"], d.arch.ranks))
    index = [(text.nulls[panel], Markdown(row)) for panel, tests in panels.items() for row, _ in tests]
    rows = [
        {
            label["lags"]: Printed(test.lags, integer(test.lags)),
            label["statistic"]: Printed(test.statistic, fixed(test.statistic) + stars(test.p_value)),
            label["distribution"]: None if test.df is None else _distribution(test),
            P_VALUE: test.p_value,
        }
        for tests in panels.values()
        for _, test in tests
    ]
    frame = pd.DataFrame(rows, index=two_levels(index, names=[label["null"], label["test"]]))
    return Table(frame, **text.diagnostics_table(d.fit, Worded(what)), appendix=appendix)


def headline(diagnostics: Diagnostics) -> dict[str, str]:
    """The chapter's entries in the summary of a build."""
    effects = text.table_words["yes" if diagnostics.arch_effects else "no"]
    return {text.labels["mean_equation"]: diagnostics.fit.label, text.labels["arch_effects"]: effects}


def _distribution(test: TestResult) -> Markdown:
    if isinstance(test.df, tuple):
        return Markdown(f"$F({test.df[0]}, {test.df[1]})$")
    return Markdown(rf"$\chi^2({test.df})$", f"chi2({test.df})")


def fitted(fit: ArimaFit, modelled: Variable) -> str:
    """The mean equation, with the passage that introduces and reads it."""
    return text.fitted(
        fit, modelled, Worded(fitted_equation(fit, "y_t", "arima-fitted")), read(fit, modelled)
    )


def level(fit: ArimaFit, own: Selection | None, modelled: Variable) -> str:
    """The same for the model of the level. `own` is its selection, if it needed one."""
    transform = Transform.named(modelled.transform)
    left = ("", r"\Delta ", r"\Delta^2 ")[transform.plain.differences]
    left += f"(1 - L^{{{transform.season}}}) " if transform.season else ""
    left += r"(100 \log x_t)" if transform.log else "x_t"
    display = fitted_equation(fit, left, "arima-level")
    return text.level(fit, own, modelled, transform, Worded(left), Worded(display))


def fitted_equation(fit: ArimaFit, left: str, name: str) -> str:
    """A numbered display in which `left`, in TeX, is the differenced series."""
    spec, params = fit.spec, fit.params
    terms: list[tuple[float | None, str]] = [(params["mu"], "")] if spec.constant else []
    terms += [(params[f"mean:{column}"], f"z_{{{i},t-1}}") for i, column in enumerate(spec.regressors, 1)]
    variance = rf"\qquad \hat\sigma^2 = {tex_number(params['sigma2'])}"
    if not spec.coefficients:
        right = tex_sum([*terms, (None, r"\varepsilon_t")])
        return equation([f"{left} &= {right}, {variance}"], name)
    ar = _factor(fit, "ar", -1, 1) + _factor(fit, "sar", -1, spec.period)
    ma = _factor(fit, "ma", 1, 1) + _factor(fit, "sma", 1, spec.period)
    ar, ma = (factors + r"\," * bool(factors) for factors in (ar, ma))
    first = f"{left} &= {tex_sum([*terms, (None, 'u_t')])}, {variance}"
    if spec.coefficients <= 4:
        return equation([first, rf"{ar}u_t &= {ma}\varepsilon_t"], name)
    return equation([first, f"&{ar}u_t", rf"&\quad = {ma}\varepsilon_t"], name)


def _factor(fit: ArimaFit, part: str, sign: int, step: int) -> str:
    terms = [
        (sign * value, "L" if lag * step == 1 else f"L^{{{lag * step}}}")
        for lag, value in enumerate(fit.coefficients[part], 1)
    ]
    return f"({tex_sum([(None, '1'), *terms], per_line=4)})" if terms else ""
