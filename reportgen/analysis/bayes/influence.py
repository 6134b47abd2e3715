"""How far the posterior rests on the priors, and how it compares with maximum likelihood."""

from dataclasses import dataclass
from typing import Literal, Self

import pandas as pd

from reportgen.analysis.bayes.findings import CREDIBLE, PRACTICALLY_NORMAL, Interval
from reportgen.models.bayes import Posterior
from reportgen.models.fit import Fit
from reportgen.models.garch import GarchFit

# The prior dominates if the data leave this share of its interval, or if it costs the likelihood's peak
# this much log density and holds the posterior away from it.
WIDTH_LEFT, CONFLICT = 0.5, 2.0


def with_derived(params: pd.Series) -> pd.Series:
    """Point estimates, with the sums that the posterior reports. Persistence is GJR(1,1)'s unless given."""
    gamma = params.get("gamma1", 0.0)
    derived = {"alpha1+gamma1": params["alpha1"] + gamma}
    if "persistence" not in params:
        derived["persistence"] = params["alpha1"] + gamma / 2 + params["beta1"]
    return pd.concat([params, pd.Series(derived)])


def peak_of(fit: GarchFit) -> pd.Series | None:
    """The estimates and their persistence. None if the likelihood has no reliable maximum."""
    return pd.concat([fit.params, pd.Series({"persistence": fit.persistence})]) if fit.converged else None


def errors_with_persistence(fit: GarchFit) -> pd.Series:
    """Robust standard errors, with NaN for an estimate on its bound, or a persistence that rests on one."""
    errors = fit.std_errors.mask(fit.params.index.isin(fit.on_bound))
    defined = errors[fit.spec.variance.names[1:]].notna().all()
    return pd.concat(
        [errors, pd.Series({"persistence": fit.persistence_error() if defined else float("nan")})]
    )


def prior_influence(posterior: Posterior, ml: pd.Series | None) -> pd.DataFrame:
    """For each quantity with a prior: both 95% intervals, their `ratio`, and whether the prior is at fault.

    `uninformed` means that the data hardly narrow the prior, and `conflict` that the prior keeps the
    posterior away from the maximum likelihood estimate `ml`.
    """
    rows, peak = {}, None if ml is None else with_derived(ml)
    for name, (prior, draws) in posterior.marginals().items():
        before, after = Interval(*prior.ppf(CREDIBLE)), Interval.of(draws)
        ratio = (after.upper - after.lower) / (before.upper - before.lower)
        conflict = False
        if peak is not None and name in peak and not after.holds(peak[name]):
            conflict = bool(
                prior.log_pdf(after.median) - prior.log_pdf(max(peak[name], min(prior.support[0], 0.0)))
                > CONFLICT
            )
        limits = before.lower, before.upper, after.lower, after.upper
        rows[name] = (*limits, ratio, ratio > WIDTH_LEFT, conflict)
    columns = ["prior_lower", "prior_upper", "lower", "upper", "ratio", "uninformed", "conflict"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)


@dataclass(frozen=True)
class Learning:
    """The quantities of `prior_influence`, by what the data do to their priors."""

    led: tuple[str, ...]
    """Those in `conflict` or `uninformed`."""
    conflict: tuple[str, ...]
    uninformed: tuple[str, ...]
    widest: str
    width_left: float
    """The share of its prior's interval that is left to `widest`."""

    @classmethod
    def of(cls, influence: pd.DataFrame) -> Self:
        names, conflict, uninformed = influence.index, influence.conflict, influence.uninformed
        masks = conflict | uninformed, conflict, uninformed & ~conflict
        led, held, unmoved = (tuple(names[mask]) for mask in masks)
        return cls(led, held, unmoved, str(influence.ratio.idxmax()), float(influence.ratio.max()))


def harm_of_prior(
    posterior: Posterior, learning: Learning, ml: pd.Series | None
) -> Literal["serious", "slight", "harmless"]:
    """Serious for a parameter of the variance; for nu, only if the prior changes the weight of the tails."""
    if learning.led != ("nu",) or not posterior.errors.power_tails:
        return "serious"
    median = posterior.draws.nu.median()
    low, high = sorted((median, median if ml is None else ml["nu"]))
    if low >= PRACTICALLY_NORMAL:
        return "harmless"
    return "serious" if learning.conflict and high > 2 * low else "slight"


@dataclass(frozen=True)
class Agreement:
    """The maximum likelihood estimates against the posterior."""

    outside: tuple[str, ...]
    """The parameters whose estimates lie outside their credible intervals."""
    on_bound: tuple[str, ...]
    """Those of them that are on a bound."""
    widest: str
    gap: float
    """From the estimate of `widest` to its posterior median, in posterior standard deviations."""

    @classmethod
    def of(cls, posterior: Posterior, fit: Fit) -> Self | None:
        """None if the likelihood has no reliable maximum."""
        if not fit.converged:
            return None
        draws = posterior.draws
        outside = tuple(name for name in draws if not Interval.of(draws[name]).holds(fit.params[name]))
        gaps = ((fit.params[draws.columns] - draws.median()) / draws.std()).abs()
        bound = tuple(name for name in outside if name in fit.on_bound)
        return cls(outside, bound, str(gaps.idxmax()), float(gaps.max()))
