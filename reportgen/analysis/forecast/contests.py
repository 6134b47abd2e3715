"""Comparisons of forecasts on one target, at one horizon, over one set of dates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import pandas as pd

from reportgen.analysis.forecast.design import Design
from reportgen.analysis.forecast.names import (
    BASELINES,
    HISTORICAL_MEAN,
    HISTORICAL_VARIANCE,
    LEVEL,
    RANDOM_WALK,
    RANGES,
    REALIZED,
    SQUARED_RETURNS,
    SQUARED_SHOCKS,
)
from reportgen.analysis.forecast.runs import Run
from reportgen.stats import evaluation
from reportgen.stats.evaluation import ranking
from reportgen.stats.evaluation.predictive import varies
from reportgen.stats.multiple import holm
from reportgen.stats.result import SIGNIFICANCE, TestResult
from reportgen.study.data import Variable
from reportgen.study.ranges import range_variances
from reportgen.study.realized import realized_variance

# An explosive model stays in the contest and loses it; its squared error must not overflow.
_LARGEST = 1e75
# A range that is known on a smaller share of the held-out dates should not decide the contest.
_LEAST_RANGES = 0.9

# With fewer, the long-run variance of a loss difference cannot be estimated with any reliability.
FEWEST_FORECASTS, FEWEST_PER_STEP = 20, 10
# With fewer, the Mincer-Zarnowitz test rejects a correct forecast up to a third of the time.
FEWEST_FOR_BIAS_TEST = 50


@dataclass(frozen=True, eq=False)
class Contest:
    """The level is judged by squared error, and a variance by QLIKE.

    The usual tests are run when they are first needed, unless `judged` was given their results.
    """

    target: str
    horizon: int
    actual: pd.Series
    forecasts: pd.DataFrame
    """A column for each contender, on the index of `actual`."""
    benchmark: str
    seed: int = 1
    given: Mapping[str, Mapping[Any, Any]] = field(default_factory=dict)

    def judged(self, **results: Mapping[Any, Any] | pd.Series) -> "Contest":
        """With these results, by contender, as its `diebold_mariano`, `confidence` or `weighted`."""
        for name in results.keys() - {"diebold_mariano", "confidence", "weighted"}:
            raise TypeError(f"a contest has diebold_mariano, confidence and weighted, not {name}")
        return replace(self, given={**self.given, **{key: dict(value) for key, value in results.items()}})

    @property
    def n(self) -> int:
        return len(self.actual)

    @cached_property
    def names(self) -> list[str]:
        return list(self.forecasts.columns)

    @property
    def rivals(self) -> list[str]:
        return [name for name in self.names if name != self.benchmark]

    @property
    def of_level(self) -> bool:
        return self.target == LEVEL

    @property
    def realized(self) -> bool:
        return self.target == REALIZED

    @property
    def measure(self) -> str:
        return "RMSE" if self.target == LEVEL else "QLIKE"

    @cached_property
    def losses(self) -> pd.DataFrame:
        loss = evaluation.squared_error if self.target == LEVEL else evaluation.qlike
        return pd.DataFrame({name: loss(self.actual, self.forecasts[name]) for name in self.names})

    @cached_property
    def scores(self) -> pd.Series:
        """The `measure` of each contender."""
        return self.losses.mean() ** 0.5 if self.target == LEVEL else self.losses.mean()

    @cached_property
    def best(self) -> str:
        return str(self.scores.idxmin())

    @property
    def best_by_mse(self) -> str:
        return min(self.names, key=lambda name: self.accuracy[name].mse)

    @property
    def block(self) -> int:
        """The length of a bootstrap block, which must span the overlap of successive forecasts."""
        return max(round(self.n ** (1 / 3)), self.horizon)

    @property
    def needed(self) -> int:
        return max(FEWEST_FORECASTS, FEWEST_PER_STEP * self.horizon)

    @property
    def testable(self) -> bool:
        return self.n >= self.needed

    @cached_property
    def accuracy(self) -> dict[str, evaluation.Accuracy]:
        naive = self.forecasts.get(RANDOM_WALK)
        return {k: evaluation.accuracy(self.actual, self.forecasts[k], no_change=naive) for k in self.names}

    @cached_property
    def diebold_mariano(self) -> dict[str, TestResult]:
        """Each contender against the benchmark."""
        if "diebold_mariano" in self.given:
            return dict(self.given["diebold_mariano"])
        rival = self.losses[self.benchmark]
        return {
            name: evaluation.diebold_mariano(self.losses[name], rival, horizon=self.horizon)
            for name in self.rivals
            if self.testable
        }

    @cached_property
    def adjusted(self) -> dict[str, float]:
        """The Diebold-Mariano p-values after Holm's adjustment for their number."""
        tests = self.diebold_mariano
        return dict(zip(tests, holm([t.p_value for t in tests.values()]), strict=True)) if tests else {}

    @property
    def better(self) -> list[str]:
        """Those significantly more accurate than the benchmark, the clearest case first."""
        found = [
            k for k, p in self.adjusted.items() if p < SIGNIFICANCE and self.diebold_mariano[k].statistic < 0
        ]
        return sorted(found, key=self.adjusted.__getitem__)

    @property
    def worse(self) -> list[str]:
        return [
            k for k, p in self.adjusted.items() if p < SIGNIFICANCE and self.diebold_mariano[k].statistic > 0
        ]

    @property
    def challenger(self) -> str:
        """The contender that does best against the benchmark."""
        tests = self.diebold_mariano
        return self.better[0] if self.better else min(tests, key=lambda name: tests[name].statistic)

    @cached_property
    def confidence(self) -> dict[str, float]:
        """The p-values of the model confidence set."""
        if "confidence" in self.given or not self.testable:
            return dict(self.given.get("confidence", {}))
        return evaluation.model_confidence_set(self.losses, block=self.block, seed=self.seed).to_dict()

    @cached_property
    def survivors(self) -> list[str]:
        """The model confidence set. Without a test nothing is excluded from it."""
        return [name for name in self.names if self.confidence.get(name, 1.0) >= SIGNIFICANCE]

    @property
    def excluded(self) -> list[str]:
        return [name for name in self.names if name not in self.survivors]

    @property
    def set_is_stricter(self) -> bool:
        """Whether the set keeps the benchmark and a contender that Diebold-Mariano separates from it."""
        return self.benchmark in self.survivors and any(k in self.survivors for k in self.better + self.worse)

    @property
    def set_is_erratic(self) -> bool:
        """Whether the set keeps a contender with a higher loss than one that it excludes."""
        return bool(self.excluded and self.scores[self.survivors].max() > self.scores[self.excluded].min())

    @cached_property
    def outscored(self) -> list[str]:
        """The contenders that the best one beats in pairs, by Bonferroni's bound for its being the best."""
        return ranking.outscored(self.losses, horizon=self.horizon) if self.testable else []

    @property
    def winner(self) -> str | None:
        """The contender that is alone in the confidence set and also beats each other one in pairs."""
        return ranking.winner(self.names, self.survivors, self.outscored)

    @property
    def unbeaten_baselines(self) -> list[str]:
        """Those that no test finds less accurate than some other contender."""
        beaten = [*self.outscored, *self.worse, *([self.benchmark] if self.better else [])]
        return [name for name in self.survivors if name in BASELINES and name not in beaten]

    @property
    def beaten_in_pairs(self) -> list[str]:
        """The baselines that the confidence set keeps, when pairwise tests have beaten them all."""
        kept = [name for name in self.survivors if name in BASELINES]
        return [] if self.unbeaten_baselines else kept

    @property
    def best_baseline(self) -> str:
        """Of those that are unbeaten, if any are."""
        return min(
            self.unbeaten_baselines or (k for k in self.names if k in BASELINES), key=self.scores.__getitem__
        )

    @property
    def best_model(self) -> str:
        return min((name for name in self.names if name not in BASELINES), key=self.scores.__getitem__)

    @property
    def outcome(self) -> Literal["supported", "not_supported", "inconclusive"]:
        """Of the hypothesis that some model beats the baselines."""
        return (
            "inconclusive"
            if not self.testable
            else "not_supported"
            if self.unbeaten_baselines
            else "supported"
        )

    @property
    def standing(self) -> Literal["untested", "winner", "baseline_leads", "baseline_unbeaten", "no_winner"]:
        if not self.testable:
            return "untested"
        if self.winner:
            return "winner"
        if self.best in BASELINES:
            return "baseline_leads"
        return "baseline_unbeaten" if self.unbeaten_baselines else "no_winner"

    @property
    def moving(self) -> list[str]:
        """The contenders whose forecasts move enough to be regressed on."""
        if not (self.testable and varies(self.actual.to_numpy())):
            return []
        slow = (HISTORICAL_VARIANCE, HISTORICAL_MEAN)
        return [name for name in self.names if name not in slow and varies(self.forecasts[name].to_numpy())]

    @cached_property
    def mincer_zarnowitz(self) -> dict[str, evaluation.MincerZarnowitz]:
        """The customary regressions, which give the R-squared."""
        return {
            name: evaluation.mincer_zarnowitz(self.actual, self.forecasts[name], horizon=self.horizon)
            for name in self.moving
        }

    @cached_property
    def weighted(self) -> dict[str, evaluation.MincerZarnowitz]:
        """For one-step forecasts of a variance, the weighted regressions, which decide on bias."""
        if "weighted" in self.given or self.of_level or self.horizon > 1:
            return dict(self.given.get("weighted", {}))
        return {
            name: evaluation.mincer_zarnowitz(
                self.actual, self.forecasts[name], weighted=True, seed=self.seed
            )
            for name in self.moving
        }

    @property
    def bias_testable(self) -> bool:
        return self.n >= FEWEST_FOR_BIAS_TEST

    def _regression(self, found: evaluation.MincerZarnowitz | None) -> dict[str, Any] | None:
        return {**vars(found), "joint": found.joint if self.bias_testable else None} if found else None

    def to_dict(self) -> dict[str, Any]:
        models = {
            name: {
                **vars(self.accuracy[name]),
                **({} if self.target == LEVEL else {"qlike": self.scores[name]}),
                "diebold_mariano": self.diebold_mariano.get(name),
                "holm_p_value": self.adjusted.get(name),
                "mcs_p_value": self.confidence.get(name),
                "mincer_zarnowitz": self._regression(
                    self.mincer_zarnowitz.get(name) if self.horizon == 1 else None
                ),
                "weighted_mincer_zarnowitz": self._regression(self.weighted.get(name)),
            }
            for name in self.names
        }
        if self.target != LEVEL:  # a variance proxy is too near zero for percentages, and has no U2
            models = {
                k: {m: v for m, v in row.items() if m not in ("mape", "u2")} for k, row in models.items()
            }
        return {
            "target": self.target, "horizon": self.horizon, "n": self.n, "benchmark": self.benchmark,
            "lowest_loss": self.best, "winner": self.winner,
            "unbeaten_baselines": self.unbeaten_baselines,
            "confidence_set": self.survivors if self.testable else None, "models": models,
        }  # fmt: skip


def variance_targets(
    shocks: pd.Series, source: Variable | None, design: Design, *, number: int = 1
) -> dict[str, pd.Series]:
    """The proxies of the variance by name, the noisier first. `number` counts the study's series from 1."""
    targets = {SQUARED_RETURNS if design.of_returns else SQUARED_SHOCKS: shocks**2}
    if design.options.ranges and (ranges := range_variances(design.series, design.transform.name)):
        estimator, proxy = list(ranges.items())[-1]
        if proxy.reindex(design.targets).notna().mean() >= _LEAST_RANGES:
            targets[RANGES[estimator]] = proxy
    if source and (options := design.options.realized_for(number, design.series.name)):
        targets[REALIZED] = realized_variance(source, design.series, design.transform.name, options)
    return targets


def level_contests(runs: Sequence[Run], design: Design) -> list[Contest]:
    """One contest for each horizon."""
    entered = {run.name: run.level for run in runs if run.competes_on_level}
    benchmark = HISTORICAL_MEAN if HISTORICAL_MEAN in entered else RANDOM_WALK
    return _contests(LEVEL, design.series.holdout, entered, benchmark, design)


def variance_contests(
    runs: Sequence[Run], target: str, proxy: pd.Series, design: Design, *, benchmark: str
) -> list[Contest]:
    """One contest for each horizon, on the held-out dates for which `proxy` has a value."""
    entered = {run.name: run.variance for run in runs if run.variance is not None}
    return _contests(target, proxy.reindex(design.targets), entered, benchmark, design)


def _contests(
    target: str, actual: pd.Series, entered: dict[str, Any], benchmark: str, design: Design
) -> list[Contest]:
    contests = []
    reach = min(forecasts.shape[1] for forecasts in entered.values())
    for h in (h for h in design.horizons if h <= reach):
        outcomes = actual.iloc[h - 1 :]
        frame = pd.DataFrame({k: f[: len(outcomes), h - 1] for k, f in entered.items()}, index=outcomes.index)
        frame = frame.fillna(_LARGEST).clip(-_LARGEST, _LARGEST)
        if (known := outcomes.notna()).any():
            contests.append(Contest(target, h, outcomes[known], frame[known], benchmark, design.seed))
    return contests
