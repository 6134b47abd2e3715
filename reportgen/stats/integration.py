"""One verdict on the order of integration from the ADF, Phillips-Perron and KPSS tests."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reportgen.stats.descriptives import acf
from reportgen.stats.result import TestResult
from reportgen.stats.unit_roots import Criterion, adf, kpss, phillips_perron

HIGHEST_ORDER = 2
# Above this first autocorrelation a level must satisfy all three tests. ADF and Phillips-Perron reject
# together for one random walk in twenty, and leaving a price in levels is the costlier mistake.
PERSISTENT = 0.9
# Below this one, differencing raises the variance, so a second difference must be asked for by all three.
FLEETING = 0.5


@dataclass(frozen=True)
class Stage:
    """The three tests, each with a constant, of a series differenced `differences` times."""

    differences: int
    adf: TestResult
    phillips_perron: TestResult
    kpss: TestResult
    autocorrelation: float

    @property
    def votes(self) -> dict[str, bool]:
        """For each test by name, whether it points to stationarity."""
        return {
            self.adf.name: self.adf.rejects,
            self.phillips_perron.name: self.phillips_perron.rejects,
            self.kpss.name: not self.kpss.rejects,
        }

    @property
    def for_stationarity(self) -> tuple[str, ...]:
        return tuple(name for name, stationary in self.votes.items() if stationary)

    @property
    def for_unit_root(self) -> tuple[str, ...]:
        return tuple(name for name, stationary in self.votes.items() if not stationary)

    @property
    def conflict(self) -> bool:
        return len(set(self.votes.values())) > 1

    @property
    def stationary(self) -> bool:
        if self.differences == 0:
            needed = 3 if self.autocorrelation >= PERSISTENT else 2
        else:
            needed = 1 if self.autocorrelation < FLEETING else 2
        return sum(self.votes.values()) >= needed

    @property
    def overruled(self) -> bool:
        """Whether the series' persistence, and not the majority of the tests, gave the verdict."""
        return self.stationary != (sum(self.votes.values()) >= 2)


@dataclass(frozen=True)
class Integration:
    """The stages from the level up to the first that is stationary, or to the second difference."""

    stages: tuple[Stage, ...]

    @property
    def order(self) -> int:
        return self.stages[-1].differences

    @property
    def settled(self) -> bool:
        """False when even the second difference is not found stationary."""
        return self.stages[-1].stationary

    @property
    def conflicts(self) -> tuple[Stage, ...]:
        return tuple(stage for stage in self.stages if stage.conflict)


def examine(
    x: ArrayLike, differences: int = 0, *, max_lags: int | None = None, criterion: Criterion = "bic"
) -> Stage:
    values = np.diff(np.asarray(x, dtype=float), differences)
    return Stage(
        differences,
        adf(values, max_lags=max_lags, criterion=criterion),
        phillips_perron(values),
        kpss(values),
        float(acf(values, 1)[0]),
    )


def integration_order(
    x: ArrayLike, *, max_lags: int | None = None, criterion: Criterion = "bic"
) -> Integration:
    """Difference `x` until it is found stationary, at most twice.

    Args:
        x: The series, without missing values.
        max_lags, criterion: As for `adf`.

    Returns:
        An `Integration`, with the `order`, the `stages` tested, their `conflicts`, and whether it is
        `settled`.
    """
    stages: list[Stage] = []
    for differences in range(HIGHEST_ORDER + 1):
        stages.append(examine(x, differences, max_lags=max_lags, criterion=criterion))
        if stages[-1].stationary:
            break
    return Integration(tuple(stages))
