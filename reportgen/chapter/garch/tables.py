"""The tables and fitted equations of the chapter that chooses a GARCH model."""

import math
from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import get_args

import pandas as pd

from reportgen.analysis.garch.design import Design, arma_label, full_label
from reportgen.analysis.garch.diagnostics import OF_THE_MEAN, Diagnostics, Fault
from reportgen.analysis.garch.drivers import DriverFits
from reportgen.analysis.garch.readings import decay
from reportgen.analysis.garch.remedies import Remedies
from reportgen.analysis.garch.selection import Selection
from reportgen.chapter import estimates
from reportgen.chapter.numbers import fixed, number, p_value, tex_number
from reportgen.chapter.tables import P_VALUE, Format, Markdown, Table, two_levels
from reportgen.models.families import Terms, Tex
from reportgen.models.garch import GarchFit
from reportgen.passages import passages

text = passages("garch")


def _models(fits: Iterable[GarchFit]) -> pd.Index:
    return pd.Index([fit.label for fit in fits], name=text.labels["model"])


def _criteria_table(fits: Sequence[GarchFit], selection: Selection, kind: str) -> Table:
    labels = text.labels
    totals = [("", labels["loglik"]), *((labels["total"], labels[key]) for key in ("aic", "bic", "hq"))]
    each = [(labels["each"], labels[key]) for key in ("aic", "bic")]
    frame = pd.DataFrame(
        [
            (fit.nparams, fit.loglik, fit.aic, fit.bic, fit.hq, fit.aic / fit.nobs, fit.bic / fit.nobs)
            for fit in fits
        ],
        index=_models(fits),
        columns=two_levels([("", Markdown("$k$")), *totals, *each]),
    )
    failed = [not fit.converged for fit in fits]
    frame.iloc[failed, 1:] = math.nan
    if kind == "grid":
        frame[("", labels["rank_sum"])] = selection.grid.table()["rank_sum"].to_numpy()
    formats: dict[Hashable, Format] = {
        **dict.fromkeys(totals, 2),
        **dict.fromkeys(each, 4),
        labels["rank_sum"]: 0,
    }
    words = text.criteria_table(selection, kind, any(failed))
    return Table(frame, **words, marked=[selection.chosen.label], formats=formats, appendix=kind == "grid")


def families_table(selection: Selection) -> Table:
    return _criteria_table([selection.constant, *selection.finalists], selection, "families")


def distributions_table(selection: Selection) -> Table | None:
    fits = selection.distributions
    return _criteria_table(fits, selection, "distributions") if len(fits) > 1 else None


def grid_table(selection: Selection) -> Table:
    return _criteria_table(selection.grid.fits, selection, "grid")


def validation_table(selection: Selection) -> Table | None:
    if selection.validation is None:
        return None
    return Table(
        selection.validation.rename_axis(text.labels["model"]),
        **text.validation_table(selection, selection.validation.isna().any(axis=None)),
        formats={"QLIKE": 4},
        marked=[selection.chosen.label],
    )


def estimates_table(fit: GarchFit, design: Design) -> Table:
    caption, note = (
        text.estimates_caption(full_label(fit), design.variable),
        text.start_up(fit.spec.presample),
    )
    return estimates.estimates_table(fit, caption=caption, errors=design.options.errors, note=note)


def compared_table(
    fits: Sequence[GarchFit], design: Design, caption: str, *, appendix: bool = False
) -> Table | None:
    if len(fits) < 2 and not appendix:
        return estimates_table(fits[0], design) if fits else None
    differ = len({arma_label(fit.spec) for fit in fits}) > 1 or fits[0].spec.arma != design.arma
    return estimates.side_by_side_table(
        {full_label(fit) if differ else fit.label: fit for fit in fits},
        caption=caption, errors=design.options.errors, note=text.start_up(design.options.presample),
        appendix=appendix,
    )  # fmt: skip


def dynamics_table(selection: Selection) -> Table:
    variable, fits, labels = selection.design.variable, selection.finalists, text.labels
    formats: dict[Hashable, Format] = {
        labels["persistence"]: 4,
        text.plain.half_life_heading(variable): 1,
        labels["lower"]: 1,
        labels["upper"]: 1,
        labels["long_run"]: number,
    }
    rows = []
    for fit in fits:
        interval = (
            fit.converged and fit.half_life and fit.half_life_interval(errors=selection.design.options.errors)
        )
        level = fit.long_run_variance and math.sqrt(fit.long_run_variance)
        rows.append((fit.persistence, fit.half_life, *(interval or (None, None)), level))
    frame = pd.DataFrame(rows, index=_models(fits), columns=list(formats), dtype=float)
    implausible = [fit.label for fit in fits if decay(fit) == "implausible"]
    words = text.dynamics_table(
        variable, selection.chosen.residuals.std(), frame.isna().any(axis=None), implausible
    )
    return Table(frame, **words, formats=formats, marked=[selection.chosen.label])


def remedies_table(remedies: Remedies) -> Table | None:
    """The model that failed, and the best of each step. BIC is given where the sample is the same."""
    if not remedies.trials:
        return None
    labels, original, trials = text.labels, remedies.original, [remedies.original, *remedies.shown]
    faults = [fault for fault in get_args(Fault) if fault != "seasonal_spike" or original.found.seasonal]
    faults = [fault for fault in faults if original.found.identified or fault in OF_THE_MEAN]
    tests = [(P_VALUE, text.fault_headings[fault]) for fault in faults]
    rows = [
        (
            trial.fit.bic - original.fit.bic if trial.fit.nobs == original.fit.nobs else math.nan,
            *(trial.found.strongest(fault).p_value for fault in faults),
        )
        for trial in trials
    ]
    panels = [labels["original"], *(text.plain.step_heading(t.step, remedies) for t in remedies.shown)]
    index = two_levels(
        zip(panels, (t.label for t in trials), strict=True), [labels["panel"], labels["model"]]
    )
    frame = pd.DataFrame(rows, index=index, columns=two_levels([("", labels["bic_change"]), *tests]))
    marked = [row for row, trial in zip(index, trials, strict=True) if trial is remedies.best]
    formats: dict[Hashable, Format] = {labels["bic_change"]: 1, **dict.fromkeys(tests, p_value)}
    return Table(
        frame, **text.remedies_table(remedies, frame.isna().any(axis=None)), formats=formats, marked=marked
    )


def _test_rows(found: Diagnostics) -> pd.MultiIndex:
    """A test that a student adds goes by its own name, in the panel of the test before it."""
    rows: list[Sequence[str]] = []
    for key, test in found.tests.items():
        rows.append(text.test_rows.get(key) or (rows[-1][0] if rows else "", test.name))
    return pd.MultiIndex.from_tuples(
        list(map(tuple, rows)), names=[text.labels["panel"], text.labels["test"]]
    )


def diagnostics_table(found: Diagnostics) -> Table:
    labels, tests = text.labels, found.tests.values()
    frame = pd.DataFrame(
        {
            labels["statistic"]: [test.statistic for test in tests],
            labels["df"]: ["" if test.df is None else test.df for test in tests],
            P_VALUE: [test.p_value for test in tests],
            labels["at_level"]: [labels["rejects" if test.rejects else "accepts"] for test in tests],
        },
        index=_test_rows(found),
    )
    return Table(frame, **text.diagnostics_table(found), formats={labels["statistic"]: 2, labels["df"]: 0})


def all_diagnostics_table(found: Sequence[Diagnostics]) -> Table:
    columns = {each.fit.label: [test.p_value for test in each.tests.values()] for each in found}
    frame = pd.DataFrame(columns, index=_test_rows(found[0]))
    return Table(
        frame, **text.all_diagnostics_table(), formats=dict.fromkeys(columns, p_value), appendix=True
    )


def drivers_table(found: DriverFits | None) -> Table | None:
    if found is None:
        return None
    labels, tested = text.labels, found.tests["p"].notna()
    frame = found.tests[["estimate", "error", "wald", "ratio", "holm"]]
    frame = frame.assign(bic=[fit.bic for fit in found.alone.values()]).where(tested, axis=0)
    formats: dict[Hashable, Format] = {
        ("", labels["coefficient"]): number,
        ("", labels["error"]): number,
        **{(P_VALUE, labels[key]): p_value for key in ("wald", "ratio", "holm")},
        ("", labels["bic"]): 2,
    }
    frame.columns = two_levels(formats)
    words = text.drivers_table(found, not tested.all())
    return Table(frame.rename_axis(labels["driver"]), **words, formats=formats)


def headline(selection: Selection) -> dict[str, str]:
    """The chapter's entries in the table of main results."""
    fit, labels = selection.chosen, text.labels
    if not fit.converged or not selection.clustering:
        return {labels["variance_model"]: labels["constant_variance" if fit.converged else "no_estimate"]}
    words = {"implausible": labels["implausible"], "long_memory": labels["long_memory"]}
    persistence = words.get(decay(fit), fixed(fit.persistence, 4))
    return {labels["variance_model"]: fit.label, labels["persistence"]: persistence}


def fitted_equation(fit: GarchFit, name: str, dummies: Collection[str] = ()) -> str:
    """The model written out with its coefficients, as the equation `@eq:name`. `dummies` are not lagged."""
    tex = Tex(tex_number, estimates.tex_sum)
    variance = fit.spec.variance.equation(
        fit.params.to_dict(), _regressors(fit, "variance", "w", dummies), tex
    )
    return estimates.equation([*_mean_lines(fit, dummies), *variance], name)


def _numbered(fit: GarchFit, stem: str) -> list[tuple[int, float]]:
    return [(lag, fit.params[f"{stem}{lag}"]) for lag in range(1, 400) if f"{stem}{lag}" in fit.names]


def _regressors(fit: GarchFit, role: str, letter: str, dummies: Collection[str]) -> Terms:
    names = [name for name in fit.names if name.startswith(f"{role}:")]
    times = ["t" if name.partition(":")[2] in dummies else "t-1" for name in names]
    return [(fit.params[name], f"{letter}_{{{i + 1},{times[i]}}}") for i, name in enumerate(names)]


def _mean_lines(fit: GarchFit, dummies: Collection[str]) -> list[str]:
    spec = fit.spec
    level: Terms = [(fit.params["mu"], "")] if spec.constant else []
    level += _regressors(fit, "mean", "x", dummies)
    risk: Terms = (
        [(fit.params["in_mean"], r"\sqrt{h_t}" if spec.in_mean == "sd" else "h_t")] if spec.in_mean else []
    )
    shock: Terms = [(None, r"\varepsilon_t")]
    if not any(spec.arma) and not any(spec.seasonal):
        return [f"y_t &= {estimates.tex_sum([*level, *risk, *shock])}"]

    def lagged(stem: str, seasonal_stem: str, sign: int, letter: str) -> Terms:
        ordinary = _numbered(fit, stem)
        terms = list(ordinary)
        for order, value in _numbered(fit, seasonal_stem):
            season = order * spec.seasonal[2]
            terms += [(season, value), *((season + lag, sign * value * other) for lag, other in ordinary)]
        return [(value, f"{letter}_{{t-{lag}}}") for lag, value in terms]

    right = [*lagged("ar", "sar", -1, "u"), *risk, *shock, *lagged("ma", "sma", 1, r"\varepsilon")]
    return [f"y_t &= {estimates.tex_sum([*level, (None, 'u_t')])}", f"u_t &= {estimates.tex_sum(right)}"]
