"""Parameter symbols, tables of estimates and fitted equations, for any fitted model."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import pandas as pd

from reportgen.chapter.numbers import STARS_NOTE, fixed, integer, number, p_value, tex_number
from reportgen.chapter.prose import paragraph
from reportgen.chapter.tables import P_VALUE, Markdown, Printed, Table, bracketed, starred, two_levels
from reportgen.markup import escape
from reportgen.stats.coefficients import estimates

if TYPE_CHECKING:
    from reportgen.models.fit import Fit

ERRORS = {
    "robust": "robust [@bollerslev1992]",
    "hessian": "from the Hessian",
    "opg": "from the outer product of the scores",
}
_GREEK = ("mu", "omega", "alpha", "beta", "gamma", "delta", "rho", "nu", "theta")
_SYMBOLS = {name: f"\\{name}" for name in _GREEK} | {
    "ar": r"\phi", "ma": r"\theta", "sar": r"\Phi", "sma": r"\Theta", "in_mean": r"\kappa",
    "skew": r"\lambda", "phi": r"\varphi", "m": "m", "w": "w", "sigma2": r"\sigma^2",
}  # fmt: skip


def tex_symbol(parameter: str) -> str:
    r"""The symbol of a parameter inside maths: "alpha1" is "\alpha_{1}"."""
    if parameter in _SYMBOLS:
        return _SYMBOLS[parameter]
    stem = parameter.rstrip("0123456789")
    return f"{_SYMBOLS[stem]}_{{{parameter.removeprefix(stem)}}}"


def symbol(parameter: str) -> Markdown:
    """A parameter as tables and sentences show it. A regressor's coefficient goes by the regressor's name."""
    kind, _, regressor = parameter.partition(":")
    if not regressor:
        return Markdown(f"${tex_symbol(parameter)}$", parameter)
    if kind in ("mean", "variance"):
        return Markdown(escape(regressor), parameter)
    return Markdown(f"${tex_symbol(kind)}$, {escape(regressor)}", parameter)


def estimates_table(fit: "Fit", *, caption: str, errors: str = "robust", note: str | None = None) -> Table:
    """One fit: a row a parameter, with the likelihood and the criteria in the note."""
    found = estimates(fit, errors)
    frame = pd.DataFrame(
        {
            "Estimate": [starred(row.estimate, row.p) for row in found.itertuples()],
            "Standard error": found.error.to_numpy(),
            Markdown("$z$"): found.z.to_numpy(),
            P_VALUE: found.p.to_numpy(),
        },
        index=pd.Index([symbol(name) for name in found.index], name="Parameter"),
    )
    summary = (
        f"{integer(fit.nobs)} observations; log-likelihood {fixed(fit.loglik, 3)}; AIC {fixed(fit.aic)} "
        f"({fixed(fit.aic / fit.nobs, 4)} per observation); BIC {fixed(fit.bic)} "
        f"({fixed(fit.bic / fit.nobs, 4)})."
    )
    return Table(
        frame,
        caption=caption,
        note=paragraph(summary, note, _errors_note([fit], errors)),
        formats={"Standard error": lambda value: number(value, 4), Markdown("$z$"): 2, P_VALUE: p_value},
    )


def side_by_side_table(
    fits: Mapping[str, "Fit"], *, caption: str, errors: str = "robust", note: str | None = None,
    parameters: Sequence[str] | None = None, appendix: bool = False,
) -> Table:  # fmt: skip
    """Several fits, a column each, with standard errors in brackets under the estimates."""
    names = parameters or _merged(list(fit.params.index) for fit in fits.values())
    rows: list[tuple[str, Markdown | str]] = [
        ("Estimates", label) for name in names for label in (symbol(name), Markdown("", f"{name} (s.e.)"))
    ]
    rows += [("Fit", label) for label in ("Log-likelihood", "AIC", "BIC", "Observations")]
    columns = {}
    for heading, fit in fits.items():
        found, cells = estimates(fit, errors), list[Printed | str]()
        for name in names:
            row = found.loc[name] if name in found.index else None
            cells += ["", ""] if row is None else [starred(row.estimate, row.p), bracketed(row.error)]
        cells += [Printed(value, fixed(value)) for value in (fit.loglik, fit.aic, fit.bic)]
        columns[heading] = [*cells, Printed(fit.nobs, integer(fit.nobs))]
    index = two_levels(rows)
    note = paragraph(note, "Standard errors are in brackets.", _errors_note(fits.values(), errors))
    return Table(pd.DataFrame(columns, index=index), caption=caption, note=note, appendix=appendix)


def _merged(orders: Iterable[list[str]]) -> list[str]:
    """Every name once, each placed before the one that follows it in its own list."""
    merged: list[str] = []
    for names in orders:
        position = len(merged)
        for name in reversed(names):
            if name not in merged:
                merged.insert(position, name)
            position = merged.index(name)
    return merged


def _errors_note(fits: Iterable["Fit"], errors: str) -> str:
    bound = any(fit.on_bound for fit in fits)
    return paragraph(
        f"Standard errors are {ERRORS[errors]}.",
        STARS_NOTE,
        "An estimate on its bound is not tested." if bound else None,
    )


def tex_sum(terms: Iterable[tuple[float | None, str]], *, per_line: int = 4) -> str:
    r"""Coefficients times terms, for `equation`: "0.05 + 0.1\,x - 0.2\,y". None is no coefficient."""
    text = ""
    for position, (value, term) in enumerate(terms):
        sign = "-" if value is not None and value < 0 else "+" * bool(position)
        parts = ([] if value is None else [tex_number(abs(value))]) + ([term] if term else [])
        line_break = r" \\ &\quad {}" if position and position % per_line == 0 else ""
        text += f"{line_break} {sign} " + r"\,".join(parts)
    return text.strip()


def equation(lines: Iterable[str], name: str) -> str:
    """A numbered display of lines, each with `&` before its equals sign."""
    return "$$\\begin{aligned} " + r" \\ ".join(lines) + f" \\end{{aligned}}$$ {{#eq:{name}}}"
