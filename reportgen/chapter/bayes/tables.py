"""The tables of the Bayesian chapter."""

import math
from collections.abc import Hashable, Iterable, Mapping
from functools import partial
from typing import Any

import pandas as pd

from reportgen.analysis.bayes.findings import Interval, quantities
from reportgen.analysis.bayes.influence import errors_with_persistence, peak_of
from reportgen.chapter.numbers import fixed, integer, number, percent, tex_number
from reportgen.chapter.tables import Format, Markdown, Printed, Table
from reportgen.models.bayes import Normal, Posterior
from reportgen.models.bayes.priors import Prior, Uncut, Uniform
from reportgen.models.garch import GarchFit
from reportgen.passages import passages
from reportgen.stats.mcmc import Convergence

text = passages("bayes")

_FOUR_DIGITS = partial(number, digits=4)


def label(name: str) -> Markdown:
    return Markdown(text.labels["persistence"] if name == "persistence" else text.quantity(name), name)


def _labelled(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.set_axis(pd.Index([label(name) for name in frame.index], name=text.labels["parameter"]))


def _labelled_and_scaled(frame: pd.DataFrame, posterior: Posterior) -> pd.DataFrame:
    """With any extreme power of ten in omega moved to its label, since a row of them outgrows the page."""
    power, labelled = math.floor(math.log10(abs(posterior.draws.omega.median()))), _labelled(frame)
    if -3 <= power < 5:
        return labelled
    labelled = labelled.astype(object)
    labelled.iloc[0] = pd.Series(
        [Printed(value, number(value / 10.0**power)) for value in frame.loc["omega"]], labelled.columns
    )
    scaled = Markdown(rf"$\omega \times 10^{{{-power}}}$", "omega")
    return labelled.set_axis(pd.Index([scaled, *labelled.index[1:]], name=text.labels["parameter"]))


def _distribution(prior: Prior) -> Markdown:
    def short(value: float) -> str:
        return f"{value:g}" if "e" not in f"{value:g}" and len(f"{value:g}") < 7 else tex_number(value, 3)

    if isinstance(prior, Uniform):
        return Markdown(f"$U({prior.lower:g},\\ {prior.upper:g})$", f"U({prior.lower:g}, {prior.upper:g})")
    if isinstance(prior, Uncut):
        tex = f"$N({short(prior.mean)},\\ {short(prior.variance)})$"
        return Markdown(tex, f"N({prior.mean:g}, {prior.variance:g})")
    if isinstance(prior, Normal):
        return Markdown(
            f"$N_+({short(prior.mean)},\\ {short(prior.variance)})$",
            f"N+({prior.mean:g}, {prior.variance:g})",
        )
    tex = f"${short(prior.minimum)} + \\mathrm{{Exp}}({short(prior.rate)})$"
    return Markdown(tex, f"{prior.minimum:g} + Exp({prior.rate:g})")


def _headed(columns: Mapping[tuple[str, Any], Any]) -> pd.DataFrame:
    """Columns under a group and a heading, each a key of the chapter's labels or else printed as it is."""
    labels = text.labels
    return pd.DataFrame(
        {tuple(labels.get(key, key) for key in keys): column for keys, column in columns.items()}
    )


def _formats(*groups: tuple[Format, Iterable[Any]]) -> dict[Hashable, Format]:
    return {text.labels.get(key, key): style for style, keys in groups for key in keys}


def priors(posterior: Posterior, influence: pd.DataFrame) -> Table:
    columns = {
        ("", "prior"): {name: _distribution(prior) for name, (prior, _) in posterior.marginals().items()},
        ("prior_quantiles", "2.5%"): influence.prior_lower,
        ("prior_quantiles", "97.5%"): influence.prior_upper,
        ("posterior_quantiles", "2.5%"): influence.lower,
        ("posterior_quantiles", "97.5%"): influence.upper,
        ("", "width_left"): influence.ratio,
    }
    formats = _formats((number, ["2.5%", "97.5%"]), (partial(percent, decimals=2), ["width_left"]))
    return Table(_labelled(_headed(columns)), **text.priors_table(posterior), formats=formats)


def convergence(posterior: Posterior, checks: Convergence, autocorrelations: pd.DataFrame) -> Table:
    found, r_hat = checks.table, Markdown(r"$\widehat{R}$", "R-hat")
    columns = {
        ("gelman_rubin", "factor"): found.factor,
        ("gelman_rubin", "upper"): found.upper,
        ("", r_hat): found.r_hat,
        ("effective", "bulk"): found.bulk,
        ("effective", "tail"): found["tail"],
    } | {("autocorrelation", str(lag)): autocorrelations[lag] for lag in autocorrelations}
    formats = _formats(
        (3, ["factor", "upper", r_hat]), (integer, ["bulk", "tail"]), (2, map(str, autocorrelations))
    )
    return Table(_labelled(_headed(columns)), **text.convergence_table(posterior, checks), formats=formats)


def _simulation_error(value: float) -> str:
    return fixed(value, 6) if 1e-5 <= value < 1e-4 else number(value, 2)


def summary(posterior: Posterior, found: pd.DataFrame) -> Table:
    quantiles = [name for name in found if name.endswith("%")]
    columns = {
        ("", "mean"): found["mean"],
        ("", "sd"): found.sd,
        ("mean_error", "naive"): found.naive_se,
        ("mean_error", "time_series"): found.time_series_se,
    } | {("quantiles", name): found[name] for name in quantiles}
    formats = _formats((_simulation_error, ["naive", "time_series"]), (number, ["mean", "sd", *quantiles]))
    return Table(
        _labelled_and_scaled(_headed(columns), posterior), **text.summary_table(posterior), formats=formats
    )


def beside_maximum_likelihood(posterior: Posterior, fit: GarchFit) -> Table | None:
    """None if the likelihood has no reliable maximum."""
    if (peak := peak_of(fit)) is None:
        return None
    draws = quantities(posterior)
    intervals = pd.DataFrame([Interval.of(draws[name]) for name in draws], index=draws.columns)
    columns = {
        ("ml", "estimate"): peak[draws.columns],
        ("ml", "error"): errors_with_persistence(fit)[draws.columns],
        ("posterior", "median"): intervals["median"],
        ("posterior", "sd"): draws.std(),
        ("interval", "lower"): intervals.lower,
        ("interval", "upper"): intervals.upper,
    }
    formats = _formats((_FOUR_DIGITS, ["estimate", "median", "lower", "upper"]), (number, ["error", "sd"]))
    return Table(
        _labelled_and_scaled(_headed(columns), posterior), **text.comparison_table(fit), formats=formats
    )
