"""The tables of the chapter that chooses a GARCH model."""

import math
from collections.abc import Hashable, Sequence

import pandas as pd

from reportgen.chapter import estimates
from reportgen.chapter.garch.design import Design, full_label, mean_label
from reportgen.chapter.garch.diagnostics import Diagnostics
from reportgen.chapter.garch.drivers import DriverFits
from reportgen.chapter.garch.selection import Selection, validation_length
from reportgen.chapter.numbers import count, integer, number, p_value
from reportgen.chapter.prose import paragraph, subject
from reportgen.chapter.tables import P_VALUE, Format, Markdown, Table, two_levels
from reportgen.markup import escape
from reportgen.models.garch import GarchFit

START_UP = {
    "backcast": "The recursions start from backcasts.",
    "sample": "The variance starts from its sample mean.",
}
_TESTS = {
    "ljung_box": ("Mean", "Ljung-Box, residuals"),
    "ljung_box_squares": ("Remaining ARCH", "Ljung-Box, squares"),
    "arch_lm": ("Remaining ARCH", "ARCH-LM"),
    "li_mak": ("Remaining ARCH", "Li-Mak"),
    "lundbergh_terasvirta": ("Remaining ARCH", "Lundbergh-Teräsvirta"),
    "sign_bias": ("Asymmetry (Engle-Ng)", "Sign bias"),
    "negative_size_bias": ("Asymmetry (Engle-Ng)", "Negative size bias"),
    "positive_size_bias": ("Asymmetry (Engle-Ng)", "Positive size bias"),
    "joint_bias": ("Asymmetry (Engle-Ng)", "Joint"),
    "nyblom": ("Stability and shape", "Nyblom, joint"),
    "jarque_bera": ("Stability and shape", "Jarque-Bera"),
}


def _criteria(fits: Sequence[GarchFit], labels: Sequence[str] | None = None) -> pd.DataFrame:
    rows = [
        (
            fit.nparams,
            *(fit.loglik, fit.aic, fit.bic, fit.hq, fit.aic / fit.nobs, fit.bic / fit.nobs) * fit.converged,
        )
        for fit in fits
    ]
    columns = [
        ("", Markdown("$k$")),
        ("", "Log-likelihood"),
        ("Total", "AIC"),
        ("Total", "BIC"),
        ("Total", "HQ"),
    ]
    columns += [("Per observation", "AIC"), ("Per observation", "BIC")]
    return pd.DataFrame(
        [(*row, *[math.nan] * (len(columns) - len(row))) for row in rows],
        index=pd.Index(labels or [fit.label for fit in fits], name="Model"),
        columns=two_levels(columns),
    )


def _criteria_table(
    frame: pd.DataFrame, selection: Selection, caption: str, note: str = "", **more: bool
) -> Table:
    chosen = selection.chosen
    formats = {column: 4 if column[0] == "Per observation" else 2 for column in frame.columns[1:7]}
    common = (
        f"All models have the same {mean_label(chosen.spec)} mean and the same {integer(chosen.nobs)} "
        "observations; $k$ counts the parameters. Lower criteria are better. The chosen model is shaded."
    )
    failed = "A dash marks a fit that failed." if frame.iloc[:, 1].isna().any() else None
    return Table(
        frame, caption=caption, note=paragraph(common, note, failed), marked=[chosen.label],
        formats=formats | {"Rank sum": 0}, **more,
    )  # fmt: skip


def families_table(selection: Selection) -> Table:
    fits = selection.finalists
    constant = selection.constant.label
    frame = _criteria([selection.constant, *fits], [constant, *(fit.label for fit in fits)])
    return _criteria_table(
        frame, selection, f"The best model of each family for {subject(selection.design.variable)}"
    )


def distributions_table(selection: Selection) -> Table | None:
    fits = selection.distributions
    caption = f"{escape(selection.chosen.spec.variance_label)} under each distribution of the errors"
    return _criteria_table(_criteria(fits), selection, caption) if len(fits) > 1 else None


def grid_table(selection: Selection) -> Table:
    frame = _criteria(selection.grid.fits)
    frame[("", "Rank sum")] = selection.grid.table()["rank_sum"].to_numpy()
    note = "The rank sum adds a model's ranks by AIC and by BIC."
    return _criteria_table(frame, selection, "The whole grid of variance models", note, appendix=True)


def validation_table(selection: Selection) -> Table | None:
    if selection.validation is None:
        return None
    design = selection.design
    return Table(
        selection.validation.rename_axis("Model"),
        caption="Accuracy of the short-listed models at the end of the estimation sample",
        note=paragraph(
            f"One-step variance forecasts of the last {integer(validation_length(design))} observations, "
            "from estimates on the earlier ones, against one series of squared errors. The models are in "
            "order of their rank sum by AIC and BIC. Lower losses are better; the chosen model is shaded.",
            "A dash marks a fit that failed on the shorter sample."
            if selection.validation.isna().any(axis=None)
            else None,
        ),
        formats={"QLIKE": 4},
        marked=[selection.chosen.label],
    )


def estimates_table(fit: GarchFit, design: Design) -> Table:
    caption = f"Estimates of {escape(full_label(fit))} for {subject(design.variable)}"
    return estimates.estimates_table(
        fit, caption=caption, errors=design.options.errors, note=START_UP[fit.spec.presample]
    )


def compared_table(
    fits: Sequence[GarchFit], design: Design, caption: str, *, appendix: bool = False
) -> Table | None:
    if len(fits) < 2 and not appendix:
        return estimates_table(fits[0], design) if fits else None
    differ = len({mean_label(fit.spec) for fit in fits}) > 1 or fits[0].spec.arma != design.arma
    return estimates.side_by_side_table(
        {full_label(fit) if differ else fit.label: fit for fit in fits},
        caption=caption, errors=design.options.errors, note=START_UP[design.options.presample],
        appendix=appendix,
    )  # fmt: skip


def dynamics_table(selection: Selection) -> Table:
    variable, fits = selection.design.variable, selection.finalists
    frame = pd.DataFrame(
        {
            "Persistence": [fit.persistence for fit in fits],
            f"Half-life ({variable.period}s)": [fit.half_life for fit in fits],
            "Long-run standard deviation": [
                fit.long_run_variance and math.sqrt(fit.long_run_variance) for fit in fits
            ],
        },
        index=pd.Index([fit.label for fit in fits], name="Model"),
        dtype=float,
    )
    unit = f" {escape(variable.unit)}" if variable.unit else ""
    note = paragraph(
        f"The residuals of the chosen model have a standard deviation of "
        f"{number(selection.chosen.residuals.std())}{unit}.",
        "A dash marks a quantity that is not given: neither is at a persistence of one or more, and "
        "EGARCH with $t$ errors has no finite long-run variance."
        if frame.isna().any(axis=None)
        else None,
    )
    formats: dict[Hashable, Format] = {frame.columns[0]: 4, frame.columns[1]: 1, frame.columns[2]: number}
    return Table(
        frame,
        caption="How long shocks to the variance last",
        note=note,
        formats=formats,
        marked=[selection.chosen.label],
    )


def diagnostics_table(found: Diagnostics) -> Table:
    tests = [found.tests[key] for key in _TESTS]
    frame = pd.DataFrame(
        {
            "Statistic": [test.statistic for test in tests],
            "Degrees of freedom": ["" if test.df is None else test.df for test in tests],
            P_VALUE: [test.p_value for test in tests],
            "At 5%": ["Rejects" if test.rejects else "Does not reject" for test in tests],
        },
        index=pd.MultiIndex.from_tuples(_TESTS.values(), names=["Panel", "Test"]),
    )
    return Table(
        frame,
        caption=f"Tests on the standardised residuals of {escape(found.fit.label)}",
        note=(
            "Each null hypothesis is that the model is adequate; that of Jarque-Bera is normality. The "
            f"tests of remaining ARCH use {count(found.lags, 'lag')}. The three single tests of bias are "
            "$t$ ratios."
        ),
        formats={"Statistic": 2, "Degrees of freedom": 0},
    )


def all_diagnostics_table(found: Sequence[Diagnostics]) -> Table:
    frame = pd.DataFrame(
        {each.fit.label: [each.tests[key].p_value for key in _TESTS] for each in found},
        index=pd.MultiIndex.from_tuples(_TESTS.values(), names=["Panel", "Test"]),
    )
    return Table(
        frame,
        caption="Diagnostic tests of each family's best model",
        note="Entries are *p*-values. The tests are those of @tbl:garch-diagnostics.",
        formats=dict.fromkeys(frame.columns, p_value),
        appendix=True,
    )


def drivers_table(found: DriverFits | None) -> Table | None:
    if found is None:
        return None
    frame = found.tests[["estimate", "error", "wald", "ratio", "holm"]].assign(
        bic=[fit.bic for fit in found.alone.values()]
    )
    frame = frame.where(found.tests["p"].notna(), axis=0).rename_axis("Driver")
    p_values = [(P_VALUE, name) for name in ("Wald", "Likelihood ratio", "Holm")]
    columns = [("", "Coefficient"), ("", "Standard error"), *p_values, ("", "BIC")]
    frame.columns = two_levels(columns)
    return Table(
        frame,
        caption=f"Each driver alone in the variance equation of {escape(found.base.label)}",
        note=paragraph(
            f"All fits use the same {integer(found.base.nobs)} observations, on which the model without "
            f"drivers has a BIC of {number(found.base.bic, 6)}. Holm's adjustment is applied to the larger "
            f"of the two *p*-values. Standard errors are {estimates.ERRORS[found.errors]}.",
            "Dashes mark a fit that failed." if found.tests["p"].isna().any() else None,
        ),
        formats={
            "Coefficient": number,
            "Standard error": number,
            "BIC": 2,
            **dict.fromkeys(p_values, p_value),
        },
    )
