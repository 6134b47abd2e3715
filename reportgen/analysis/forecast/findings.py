"""What the chapter reports of its forecasts and contests, with each verdict as a value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from reportgen.analysis.forecast.contests import FEWEST_FOR_BIAS_TEST, Contest
from reportgen.analysis.forecast.design import Design
from reportgen.analysis.forecast.fans import Fan
from reportgen.analysis.forecast.names import (
    BASELINES,
    MEAN_OF_MODELS,
    MEDIAN_OF_MODELS,
    SQUARED_RETURNS,
    SQUARED_SHOCKS,
)
from reportgen.analysis.forecast.risk import Bound, TailContest
from reportgen.analysis.forecast.runs import Run
from reportgen.stats.evaluation import Accuracy, MincerZarnowitz
from reportgen.stats.result import SIGNIFICANCE

FIRM = 0.01
"""The p-value below which the weighted Mincer-Zarnowitz test is believed without reserve."""


@dataclass(frozen=True)
class HoldoutPath:
    """How one model's intervals fared over the hold-out."""

    fan: Fan
    inside: int
    """The outcomes that the one-step interval held."""
    width: float
    outcome: float
    """At the furthest step of the fan."""
    position: Literal["below", "inside", "above"]


def holdout_path(run: Run, fan: Fan, design: Design) -> HoldoutPath:
    assert run.lower is not None and run.upper is not None
    actual, last = design.series.holdout.to_numpy(), fan.last
    outcome = actual[len(fan.frame) - 1]
    return HoldoutPath(
        fan,
        inside=int(((actual >= run.lower) & (actual <= run.upper)).sum()),
        width=float(np.mean(run.upper - run.lower)),
        outcome=outcome,
        position="below" if outcome < last["lower"] else "above" if outcome > last["upper"] else "inside",
    )


@dataclass(frozen=True)
class DominantShock:
    date: Any
    share: float
    """Of the sum of squared shocks before the hold-out."""


def dominant_shock(shocks: pd.Series, design: Design) -> DominantShock | None:
    """One that outweighs all the others together, and so spoils any forecast built on a mean of squares."""
    squares = shocks.drop(design.targets, errors="ignore") ** 2
    if not squares.max() > squares.sum() / 2:
        return None
    return DominantShock(squares.idxmax(), float(squares.max() / squares.sum()))


@dataclass(frozen=True)
class LevelErrors:
    model: str
    accuracy: Accuracy
    against_no_change: Literal["smaller", "equal", "larger"] | None
    shares: Literal["biased", "unsystematic", "mixed"] | None
    """Of the mean squared error: whether bias is significant, or else the covariance share is over 80%."""


def level_errors(contest: Contest, model: str) -> LevelErrors:
    found = contest.accuracy[model]
    u2, bias, rest = found.u2, found.bias_share, found.covariance_share
    shares: Literal["biased", "unsystematic", "mixed"] | None = None
    if bias is not None and rest is not None:
        # (n - 1) b / (1 - b) is the squared t statistic of the mean error.
        biased = contest.testable and bias > 0.05 and (found.n - 1) * bias > 4 * (1 - bias)
        shares = "biased" if biased else "unsystematic" if rest >= 0.8 else "mixed"
    return LevelErrors(
        model,
        found,
        None if u2 is None else "equal" if abs(1 - u2) < 0.0005 else "smaller" if u2 < 1 else "larger",
        shares,
    )


@dataclass(frozen=True)
class Bias:
    """The Mincer-Zarnowitz regressions against the most precise target."""

    contest: Contest
    model: str
    own: MincerZarnowitz
    rejected: int
    marginal: bool
    """Whether the model's own rejection is too weak to be trusted, given the size of the test."""
    biased: bool
    """Whether it is rejected beyond that doubt."""
    inverse: bool
    """Whether the forecasts move against the target."""
    low_share: bool
    """Whether they explain little of squared shocks, as even a correct model does."""
    noisier: Contest | None
    """Another target, if there is one with which the model's forecasts also move."""
    needed: int = FEWEST_FOR_BIAS_TEST


def bias(contests: Sequence[Contest], model: str) -> Bias | None:
    """`contests` are the one-step contests of the variance, the noisier target first."""
    done = [contest for contest in contests if contest.mincer_zarnowitz]
    if not done:
        return None
    contest, found = done[-1], done[-1].weighted
    name = model if model in found else next(iter(found))
    own = found[name]
    other = done[0].mincer_zarnowitz.get(name) if len(done) > 1 else None
    return Bias(
        contest,
        name,
        own,
        rejected=sum(each.joint.rejects for each in found.values()),
        marginal=own.joint.rejects and own.joint.p_value > FIRM,
        biased=contest.bias_testable and own.joint.p_value <= FIRM,
        inverse=contest.mincer_zarnowitz[name].slope < 0,
        low_share=contest.target in (SQUARED_RETURNS, SQUARED_SHOCKS) and own.r_squared < 0.25,
        noisier=done[0] if other and other.slope >= 0 else None,
    )


@dataclass(frozen=True)
class Schemes:
    """The variance forecasts under other ways of estimating."""

    main: str
    models: int
    improved: dict[str, int]
    """By scheme, how many models have a lower loss than under the main one."""
    leader: str | None
    """The contender with the lowest loss under every scheme, if there is one."""


def schemes(by_scheme: Mapping[str, Sequence[Contest]]) -> Schemes | None:
    """The last contest of each scheme is that of the variance."""
    if len(by_scheme) < 2:
        return None
    contests = {scheme: each[-1] for scheme, each in by_scheme.items()}
    main, *others = contests
    models = [
        name for name in contests[main].names if name not in (*BASELINES, MEAN_OF_MODELS, MEDIAN_OF_MODELS)
    ]
    improved = {s: int((contests[s].scores < contests[main].scores)[models].sum()) for s in others}
    steady = len({contest.best for contest in contests.values()}) == 1
    return Schemes(main, len(models), improved, contests[main].best if steady else None)


@dataclass(frozen=True)
class BoundsHeld:
    """One model's bounds, sorted by what the tests of coverage say."""

    model: str
    tested: list[Bound]
    passed: list[Bound]
    failed: list[Bound]
    untested: list[Bound]
    others_failed: list[str]
    """The other contenders that have a bound rejected."""


def bounds_held(bounds: Sequence[Bound], model: str) -> BoundsHeld:
    own = [bound for bound in bounds if bound.model == model]
    return BoundsHeld(
        model,
        tested=[bound for bound in own if bound.tests],
        passed=[bound for bound in own if bound.tests and not bound.rejected],
        failed=[bound for bound in own if bound.rejected],
        untested=[bound for bound in own if not bound.tests],
        others_failed=list(dict.fromkeys(b.model for b in bounds if b.rejected and b.model != model)),
    )


@dataclass(frozen=True)
class TailsHeld:
    """The contests of value at risk, sorted by what they say of one model."""

    model: str
    contests: Sequence[TailContest]
    tested: list[TailContest]
    foretold: list[TailContest]
    """Those in which its violations could be foretold."""
    sized: list[TailContest]
    """Those with enough violations to test its expected shortfall."""
    understated: list[TailContest]
    ranked: list[TailContest]
    excluded: list[TailContest]


def tails_held(contests: Sequence[TailContest], model: str) -> TailsHeld:
    tested = [each for each in contests if model in each.dynamic_quantile]
    sized = [each for each in contests if model in each.shortfall_test]
    return TailsHeld(
        model,
        contests,
        tested,
        foretold=[each for each in tested if each.dynamic_quantile[model].rejects],
        sized=sized,
        understated=[each for each in sized if each.shortfall_test[model].rejects],
        ranked=[each for each in contests if each.confidence],
        excluded=[each for each in contests if each.confidence.get(model, 1) < SIGNIFICANCE],
    )
