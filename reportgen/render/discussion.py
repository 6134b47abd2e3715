"""What the discussion says of each series, drawn from the results that its chapters recorded.

A chapter may be absent, or adapted so that it records other things. A finding that needs it is then None.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

from reportgen.render.background import preposition
from reportgen.render.chapter_text import ChapterText
from reportgen.render.directives import Markdown, prose
from reportgen.render.persistence import Persistence, persistence
from reportgen.render.recorded import Results, if_recorded
from reportgen.study import Study, StudyData, Variable
from reportgen.study.options.report import EarlierEstimate
from reportgen.study.options.series import DriverOptions
from reportgen.study.periods import date_text

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Contest:
    """The variance forecasts at the shortest horizon, against one target."""

    model: str
    target: str
    horizon: int
    count: int
    rank: int
    of: int
    lowest: str
    verdict: str
    """untested; or the model is in the confidence set "alone" or with "others"; or it is "excluded"."""
    baselines: list[str]
    benchmark: str


@dataclass(frozen=True)
class Gain:
    """Whether a driver's GARCH-MIDAS model forecasts the variance significantly better than the benchmark."""

    benchmark: str
    targets: str
    """Against "all" the targets it does, against "some", or against "none"."""


@dataclass(frozen=True)
class DriverSign:
    variable: Variable
    equation: str
    """long_run, variance or mean."""
    estimate: float
    p_value: float
    expect: str | None
    rationale: Markdown
    sign: str
    verdict: str
    """agrees, contradicts, found (significant, with nothing expected), doubtful or undetermined."""
    gain: Gain | None


@dataclass(frozen=True)
class Size:
    """One kind of period. `fall` and `rise` are passed once in a hundred such periods."""

    sd: float
    fall: float
    rise: float
    in_level: float | None
    """The standard deviation in the units of the series, at its last value in the estimation sample."""


@dataclass(frozen=True)
class Sizes:
    model: str
    periods: dict[str, Size]
    returns: bool
    """Whether falls and rises are percentages of the level."""
    level: float


@dataclass(frozen=True)
class Episode:
    start: str
    end: str
    peak: str
    sd: float
    times: float
    """Its peak as a multiple of the typical standard deviation."""
    events: list[str]
    suspect: bool
    """Whether it holds a value that may be a fault in the data."""


@dataclass(frozen=True)
class Beside:
    """An earlier study's estimate, and ours."""

    citation: Markdown
    about: str
    quantity: str
    theirs: float
    ours: float | None
    model: str


@dataclass(frozen=True)
class Discussion:
    series: int
    variable: Variable
    modelled: Variable
    on: str
    chapters: dict[str, ChapterText]
    clustering: bool
    persistence: Persistence | None
    contests: list[Contest]
    drivers: list[DriverSign]
    sizes: Sizes | None
    episodes: list[Episode]
    earlier: list[Beside]


def discussions(study: Study, data: StudyData, chapters: Sequence[ChapterText]) -> list[Discussion]:
    """One for each series that was given a model of its variance."""
    found = []
    for series, dataset in enumerate(data.datasets, 1):
        own = {chapter.key: chapter for chapter in chapters if chapter.series == series and chapter.results}
        results = {key: chapter.results for key, chapter in own.items()}
        if "chosen" not in results.get("garch", {}) or not (modelled := _modelled(dataset.series, results)):
            continue
        clustering = bool(results["garch"].get("clustering"))
        outcomes = {h["key"]: h["outcome"] for chapter in own.values() for h in chapter.hypotheses}
        signs = [
            _driver_sign(driver, options, results, outcomes.get(f"driver:{driver.name}"))
            for driver, options in zip(dataset.drivers, study.drivers, strict=True)
        ]
        earlier = [_beside(entry, results) for entry in study.report.earlier if entry.series == series]
        found.append(
            Discussion(
                series,
                dataset.series,
                modelled,
                preposition(modelled),
                own,
                clustering,
                persistence(results) if clustering else None,
                _contests(results) or [],
                [sign for sign in signs if sign],
                _sizes(results, modelled, dataset.series) if clustering else None,
                (_episodes(results, modelled) or []) if clustering else [],
                earlier,
            )
        )
    return found


@if_recorded
def _modelled(variable: Variable, results: Results) -> Variable:
    return variable.transformed(results["unit_roots"]["transform"])


@if_recorded
def _contests(results: Results) -> list[Contest]:
    model, held = results["forecast"]["variance_model"], results["forecast"]["variance"]
    if model != results["garch"]["chosen"]["label"]:
        return []
    found = []
    for contest in held:
        losses = {
            name: each["qlike"] for name, each in contest["models"].items() if each["qlike"] is not None
        }
        if contest["horizon"] > min(each["horizon"] for each in held) or model not in losses:
            continue
        kept = contest["confidence_set"] or []
        verdict = "excluded" if model not in kept else "others" if len(kept) > 1 else "alone"
        found.append(
            Contest(
                model,
                contest["target"],
                contest["horizon"],
                contest["n"],
                rank=1 + sum(loss < losses[model] for loss in losses.values()),
                of=len(losses),
                lowest=min(losses, key=losses.__getitem__),
                verdict=verdict if kept else "untested",
                baselines=[name for name in contest["unbeaten_baselines"] if name in kept],
                benchmark=contest.get("benchmark", ""),
            )
        )
    return found


@if_recorded
def _driver_sign(
    driver: Variable, options: DriverOptions, results: Results, outcome: str | None
) -> DriverSign:
    """`outcome` is that of the driver's hypothesis, whose chapter may have grounds to doubt a test."""
    name, expect, garch = driver.name, options.expect, results["garch"]
    if tested := results.get("midas", {}).get("drivers", {}).get(name):
        equation, estimate, p_value = "long_run", tested["params"]["theta"], tested["holm_p"]
    elif tested := (garch.get("drivers") or {}).get(name):
        equation, estimate, p_value = "variance", tested["estimate"], tested["holm"]
    else:
        equation, estimate = "mean", garch["chosen"]["params"][f"mean:{name}"]
        p_value = 2 * NormalDist().cdf(-abs(estimate / garch["chosen"]["std_errors"][f"mean:{name}"]))
    sign = "positive" if estimate > 0 else "negative" if estimate < 0 else "zero"
    verdict = "found" if expect is None else "agrees" if sign == expect else "contradicts"
    modelled = driver.transformed(results["unit_roots"]["drivers"][name]["transform"])
    if outcome == "inconclusive" or (p_value < SIGNIFICANCE and (outcome == "not_supported" or not estimate)):
        verdict = "doubtful"
    elif p_value >= SIGNIFICANCE:
        verdict = "undetermined"
    return DriverSign(
        modelled,
        equation,
        estimate,
        p_value,
        expect,
        prose(options.rationale),
        sign,
        verdict,
        _gain(name, results) if equation == "long_run" else None,
    )


@if_recorded
def _gain(driver: str, results: Results) -> Gain:
    held = results["forecast"]["variance"]
    nearest = [contest for contest in held if contest["horizon"] == held[0]["horizon"]]
    losses = [(c["models"][f"MIDAS ({driver})"], c["models"][c["benchmark"]]) for c in nearest]
    better = [own["holm_p_value"] < SIGNIFICANCE and own["qlike"] < plain["qlike"] for own, plain in losses]
    return Gain(nearest[0]["benchmark"], "all" if all(better) else "some" if any(better) else "none")


@if_recorded
def _sizes(results: Results, modelled: Variable, variable: Variable) -> Sizes:
    found, level = results["garch"]["volatility"], float(variable.sample.iloc[-1])
    returns = modelled.transform in ("log_return", "simple_return")

    def change(move: float) -> float:
        return abs(100 * math.expm1(move / 100) if modelled.transform == "log_return" else move)

    sizes = {
        name: Size(
            sd,
            change(found["lower"] * sd),
            change(found["upper"] * sd),
            sd * level / 100 if returns else None,
        )
        for name, sd in found["sd"].items()
    }
    return Sizes(results["garch"]["chosen"]["label"], sizes, returns, level)


@if_recorded
def _episodes(results: Results, modelled: Variable) -> list[Episode]:
    found = results["garch"]["volatility"]

    def rows(episode: dict[str, Any]) -> slice:
        return modelled.whole.index.slice_indexer(episode["start"], episode["end"])

    def suspect(episode: dict[str, Any]) -> bool:
        # A shock raises the variance from the next observation on.
        return any(rows(episode).start - 1 <= n < rows(episode).stop for n in modelled.suspect_positions)

    def events(episode: dict[str, Any]) -> list[str]:
        during = modelled.whole.index[rows(episode)]
        touched = {
            event.name: event.observations(modelled.whole.index, modelled.frequency)
            for event in modelled.events
        }
        return [name for name, observations in touched.items() if during.isin(observations).any()]

    return [
        Episode(
            start=date_text(episode["start"], modelled.frequency),
            end=date_text(episode["end"], modelled.frequency),
            peak=date_text(episode["peak"], modelled.frequency),
            sd=episode["sd"],
            times=episode["sd"] / found["sd"]["typical"],
            events=events(episode),
            suspect=suspect(episode),
        )
        for episode in found["episodes"]
    ]


@if_recorded
def _ours(quantity: str, results: Results) -> tuple[float | None, str]:
    if quantity in ("sd", "skewness", "kurtosis"):
        return results["descriptives"]["modelled"][quantity], ""
    # Published values of alpha and beta are nearly always those of GARCH(1,1), which is the benchmark.
    fit = results["garch"]["benchmark" if quantity in ("alpha", "beta") else "chosen"]
    values = fit["params"] | {key: fit[key] for key in ("persistence", "half_life")}
    return values.get(quantity, values.get(f"{quantity}1")) if fit["converged"] else None, fit["label"]


def _beside(entry: EarlierEstimate, results: Results) -> Beside:
    ours, model = _ours(entry.quantity, results) or (None, "")
    return Beside(prose(f"@{{{entry.cite}}}"), entry.about, entry.quantity, entry.value, ours, model)
