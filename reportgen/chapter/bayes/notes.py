"""The examiner's notes of the Bayesian chapter."""

import pandas as pd

from reportgen.analysis.bayes.findings import NEAR_TWO, Findings, collapses, share_near_two
from reportgen.analysis.bayes.influence import Learning, harm_of_prior, with_derived
from reportgen.chapter.notes import Note
from reportgen.models.bayes import Posterior
from reportgen.passages import passages
from reportgen.stats.mcmc import EFFECTIVE_DRAWS_WANTED, R_HAT_LIMIT, Convergence

text = passages("bayes")


def prior_dominates(posterior: Posterior, influence: pd.DataFrame, ml: pd.Series | None) -> Note | None:
    learnt = Learning.of(influence)
    if not learnt.led:
        return None
    harm = harm_of_prior(posterior, learnt, ml)
    words = text.prior_dominates_note(learnt, influence, None if ml is None else with_derived(ml), harm)
    return Note.worded("prior_dominates", "serious" if harm == "serious" else "caution", words)


def collapse_onto_two(posterior: Posterior, first: Posterior | None) -> Note | None:
    """`first` is the posterior that collapsed, if the chapter then raised the least degrees of freedom."""
    if not collapses(first or posterior):
        return None
    share = share_near_two(first or posterior)
    if first is None:
        words = text.infinite_variance_note(posterior, share, NEAR_TWO)
        return Note.worded("prior_sensitive", "serious" if share > 0.025 else "caution", words)
    words = text.least_nu_note(posterior, first, share, NEAR_TWO)
    return Note.worded("prior_sensitive", "caution" if share > 0.025 else "remark", words)


def chains_not_mixed(checks: Convergence) -> Note | None:
    if not checks.unmixed:
        return None
    r_hat, effective = checks.table.r_hat.max(skipna=False), checks.effective.min(skipna=False)
    words = text.chains_not_mixed_note(checks, r_hat, R_HAT_LIMIT, effective, EFFECTIVE_DRAWS_WANTED)
    return Note.worded(
        "chains_not_mixed", "caution" if r_hat < 1.05 and effective >= 100 else "serious", words
    )


def not_stationary(posterior: Posterior) -> Note | None:
    """Serious if persistence is more likely than not to be 1 or more; a caution if it may be."""
    found = Findings(posterior)
    if found.stationarity == "established" or not found.clustering:
        return None
    likely = found.stationarity == "likely"
    return Note.worded(
        "posterior_persistence", "caution" if likely else "serious", text.not_stationary_note(found)
    )


def shape_on_limit(found: Findings) -> Note | None:
    if not found.shape_on_limit:
        return None
    return Note.worded("shape_on_limit", "caution", text.shape_on_limit_note(found))
