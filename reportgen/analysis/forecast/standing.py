"""How far the ranking of the variance forecasts can be relied on, and where the models stand in it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from reportgen.analysis.forecast.contests import Contest
from reportgen.analysis.forecast.field import Field
from reportgen.analysis.forecast.names import (
    BASELINES,
    EWMA,
    HISTORICAL_VARIANCE,
    MEAN_OF_MODELS,
    MEDIAN_OF_MODELS,
)
from reportgen.stats import evaluation
from reportgen.stats.result import SIGNIFICANCE

MOST_SHOWN = 10
"""A table with more contenders leaves some to the appendix."""
MOST_DRAWN = 5
SLIGHT = 0.005
"""About what a variance forecast that is always a tenth too high adds to QLIKE."""


def main_names(field: Field, contests: Sequence[Contest]) -> list[str]:
    """The contenders that a table of these contests prints in the chapter."""
    first = contests[0]
    if len(first.names) <= MOST_SHOWN:
        return first.names
    midas = sorted(
        (name for name in field.names("midas") if name in first.names), key=first.scores.__getitem__
    )
    minor = {*field.names("family"), *midas[1:], MEDIAN_OF_MODELS}
    minor -= {*field.main_rivals, *(contest.best for contest in contests)}
    return [name for name in first.names if name not in minor or len(minor) < 2]


def drawn_names(field: Field, contest: Contest) -> list[str]:
    """The contenders whose gains over the benchmark are plotted."""
    wanted = (
        field.variance_model.name,
        contest.best,
        *field.names("own"),
        *field.names("realized"),
        EWMA,
        MEAN_OF_MODELS,
    )
    return [name for name in dict.fromkeys(wanted) if name in contest.rivals][:MOST_DRAWN]


@dataclass(frozen=True)
class Power:
    """What the tests of one contest could have found."""

    contest: Contest
    rival: str
    observed: float
    """The benchmark's mean loss less the rival's."""
    detectable: float
    """The difference between the two that the adjusted test would find four times in five."""
    least: float
    most: float
    """With `least`, the range of that figure over all the contenders."""
    kept_by_others: int
    """The size of the confidence set without studentisation."""


def power(contest: Contest, model: str) -> Power | None:
    """For `model` against the benchmark or, if it is the benchmark, for the best of the others."""
    if not contest.testable:
        return None
    losses, size = contest.losses, SIGNIFICANCE / len(contest.rivals)
    gaps = {
        k: evaluation.detectable_difference(losses[k], losses[contest.benchmark], size=size)
        for k in contest.rivals
    }
    if not (gaps := {name: gap for name, gap in gaps.items() if gap > 0}):
        return None
    rival = model if model in gaps else min(gaps, key=contest.scores.__getitem__)
    plain = evaluation.model_confidence_set(losses, block=contest.block, studentise=False, seed=contest.seed)
    observed = float(losses[contest.benchmark].mean() - losses[rival].mean())
    return Power(
        contest,
        rival,
        observed,
        gaps[rival],
        min(gaps.values()),
        max(gaps.values()),
        int((plain >= SIGNIFICANCE).sum()),
    )


@dataclass(frozen=True)
class Gains:
    """When a contender gained on the benchmark."""

    model: str
    total: float
    date: Any
    """That of the largest single contribution to the total."""
    on_that_date: float
    rests_on_one_date: bool


def cumulative_gains(contest: Contest, names: Sequence[str]) -> pd.DataFrame:
    """The benchmark's loss less that of each contender, summed over the hold-out so far."""
    return (
        contest.losses[list(names)]
        .rsub(contest.losses[contest.benchmark], axis=0)
        .cumsum()
        .set_axis(contest.actual.index)
    )


def gains(contest: Contest, model: str) -> Gains:
    gain = (contest.losses[contest.benchmark] - contest.losses[model]).to_numpy()
    total = float(gain.sum())
    largest = int(gain.argmax() if total > 0 else gain.argmin())
    return Gains(
        model, total, contest.actual.index[largest], float(gain[largest]), abs(gain[largest]) > abs(total)
    )


@dataclass(frozen=True)
class Chosen:
    """The chosen model out of sample. Its test against the benchmark is unadjusted, being planned."""

    model: str
    contest: Contest
    verdict: Literal["worse", "behind_constant", "excluded", "better", "level", "benchmark"]
    p_value: float | None

    @property
    def contrary(self) -> bool:
        return self.verdict in ("worse", "behind_constant", "excluded")

    @property
    def slight(self) -> bool:
        """Whether it trails the benchmark or the baseline by too little to matter."""
        scores = self.contest.scores
        rival = {"worse": self.contest.benchmark, "behind_constant": HISTORICAL_VARIANCE}.get(self.verdict)
        return rival in scores and bool(scores[self.model] - scores[rival] < SLIGHT)


def chosen(field: Field, contests: Sequence[Contest]) -> Chosen | None:
    """`contests` are one step ahead, the most precise target last. A significant loss on any is reported."""
    model = field.variance_model
    tested = [contest for contest in contests if contest.testable]
    if model.role != "chosen" or not (tested and field.clustering):
        return None
    for contest in reversed(tested):
        if (test := contest.diebold_mariano.get(model.name)) and test.rejects and test.statistic > 0:
            return Chosen(model.name, contest, "worse", test.p_value)
    contest = tested[-1]
    if contest.scores[HISTORICAL_VARIANCE] < contest.scores[model.name]:
        return Chosen(model.name, contest, "behind_constant", None)
    if model.name in contest.excluded:
        return Chosen(model.name, contest, "excluded", contest.confidence[model.name])
    if (test := contest.diebold_mariano.get(model.name)) is None:
        return Chosen(model.name, contest, "benchmark", None)
    return Chosen(model.name, contest, "better" if test.rejects else "level", test.p_value)


def dissent(contests: Sequence[Contest]) -> Contest | None:
    """Of the one-step `contests`, one in which what is claimed from the last does not hold."""
    if not contests or not (judged := contests[-1]).testable:
        return None
    for other in (contest for contest in contests if contest.testable):
        if other.outcome != judged.outcome or (judged.best in BASELINES and other.best not in BASELINES):
            return other
    return None


@dataclass(frozen=True)
class DriverRanking:
    contest: Contest
    ranked: list[str]
    """Each driver's model with the benchmark and the chosen model, from the lowest loss up."""
    best: str
    """The best model that has one of the study's drivers."""
    ahead: int
    """How many of the `of` such models have a lower loss than the benchmark."""
    of: int
    better: bool
    """Whether any of them is significantly more accurate."""
    stale: bool
    """Whether some driver ends before the hold-out does."""
    matched_by: str | None = None
    """A model without a driver that has a lower loss than `best`."""


def driver_ranking(field: Field, contest: Contest) -> DriverRanking | None:
    driven = [m.name for m in field.models if m.role == "drivers" or (m.role == "midas" and m.drivers)]
    if not driven:
        return None
    loss = contest.scores.__getitem__
    listed = dict.fromkeys([*driven, *field.names("midas"), contest.benchmark, field.variance_model.name])
    ahead = sum(loss(name) < loss(contest.benchmark) for name in driven)
    leader = min(listed, key=loss)
    return DriverRanking(
        contest,
        sorted(listed, key=loss),
        min(driven, key=loss),
        int(ahead),
        len(driven),
        any(k in contest.better for k in driven),
        bool(field.stale),
        None if leader in driven else leader,
    )


def ranking(
    panels: Sequence[Sequence[Contest]], by_scheme: Mapping[str, Sequence[Contest]]
) -> dict[str, Any]:
    """For results.json: the contender with the lowest loss, against the best under each other choice."""
    if not panels or not (main := panels[-1][0]).testable:
        return {"winner": None, "leader": None, "variants": []}
    variants = []
    for group, choice, losses, horizon in _other_choices(main, panels, by_scheme):
        best = str(losses.mean().idxmin())
        test = evaluation.diebold_mariano(losses[main.best], losses[best], horizon=horizon)
        gap, p_value = (
            losses[main.best].mean() - losses[best].mean(),
            None if best == main.best else test.p_value,
        )
        variants.append({"group": group, "choice": choice, "best": best, "gap": gap, "p_value": p_value})
    return {"winner": main.winner, "leader": main.best, "variants": variants}


def _other_choices(
    main: Contest, panels: Sequence[Sequence[Contest]], by_scheme: Mapping[str, Sequence[Contest]]
) -> Iterator[tuple[str, Any, pd.DataFrame, int]]:
    yield "loss", "mse", main.forecasts.sub(main.actual, axis=0) ** 2, 1
    yield "half", "first", main.losses.iloc[: main.n // 2], 1
    yield "half", "second", main.losses.iloc[main.n // 2 :], 1
    others: list[tuple[str, Any, Contest]] = [
        ("scheme", k, each[-1]) for k, each in list(by_scheme.items())[1:]
    ]
    others += [("proxy", panel[0].target, panel[0]) for panel in panels[:-1]]
    others += [("horizon", contest.horizon, contest) for contest in panels[-1][1:]]
    yield from ((group, choice, c.losses, c.horizon) for group, choice, c in others if c.testable)
