"""Which transform a series gets: the one that the study fixes, or the one that the tests call for."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from reportgen.errors import InputError
from reportgen.stats.descriptives import acf
from reportgen.stats.integration import Integration, Stage, integration_order
from reportgen.stats.seasonality import FEWEST_YEARS, Seasonality, seasonality
from reportgen.stats.unit_roots import affordable_lags
from reportgen.study.data import Variable
from reportgen.study.kinds import NEVER_DIFFERENCED, PROPORTIONAL
from reportgen.study.options.unit_roots import UnitRootOptions
from reportgen.study.periods import SEASON_LENGTH, date_text
from reportgen.study.transform import Transform

FEWEST_TESTED = 20
_FEWEST_MODELLED = 30
# A needless difference costs a price little, while a random walk in levels spoils every later test.
FIRM = 0.01
_BY_ORDER = {
    False: ("none", "difference", "second_difference"),
    True: ("none", "log_return", "log_second_difference"),
}


@dataclass(frozen=True, eq=False)
class Decision:
    """The verdict on one series. Without `integration`, the series was too short or too regular to test."""

    variable: Variable
    logs: bool
    """Whether the tests were run on the logarithm."""
    integration: Integration | None
    order: int
    seasonality: Seasonality | None = None
    """For a monthly or quarterly series that is long enough. Drivers are not tested."""
    season: int = 0
    """The lag of the seasonal difference that is taken, if any."""
    doubtful: bool = False
    """Whether a price or an index is found stationary, but not firmly enough to be left in levels."""

    @property
    def nobs(self) -> int:
        return len(self.variable.sample)

    @property
    def too_short(self) -> bool:
        return self.nobs < FEWEST_TESTED

    @property
    def stages(self) -> tuple[Stage, ...]:
        return self.integration.stages if self.integration else ()

    @property
    def conflicts(self) -> tuple[Stage, ...]:
        return self.integration.conflicts if self.integration else ()

    @property
    def unsettled(self) -> bool:
        """Whether even the second difference is not found stationary."""
        return self.integration is not None and not self.integration.settled

    @property
    def why_not_logs(self) -> str | None:
        return why_not_logs(self.variable)

    @property
    def fixed(self) -> bool:
        return self.variable.transform != "auto"

    @property
    def suggested(self) -> str:
        if self.variable.kind in NEVER_DIFFERENCED:
            return "none"
        # A seasonal difference has an ordinary one in it.
        return _BY_ORDER[self.logs][1 if self.doubtful else min(self.order, 1) if self.season else self.order]

    @property
    def transform(self) -> Transform:
        return Transform.named(self.variable.transform if self.fixed else self.suggested)

    @property
    def modelled(self) -> Variable:
        return self.variable.transformed(self.modelled_transform)

    @property
    def modelled_transform(self) -> str:
        """The name of `transform`, with any seasonal difference."""
        return f"{self.transform.name}:{self.season}" if self.season else self.transform.name

    @property
    def season_ignored(self) -> bool:
        """Whether the series needs a seasonal difference that the study does not take."""
        return bool(self.seasonality and self.seasonality.order and not self.season)

    @property
    def contradicted(self) -> bool:
        """Whether the study differences the series more or less often than the tests call for."""
        taken = self.transform.differences
        called_for = {self.order, self.order + self.doubtful}
        return self.integration is not None and called_for.isdisjoint((taken, taken + bool(self.season)))

    def tested(self, differences: int = 0) -> pd.Series:
        """The estimation sample on the scale that was tested, differenced."""
        level = self.variable.sample
        return pd.Series(np.diff(_scaled(self.variable, self.logs), differences), level.index[differences:])

    def to_dict(self) -> dict[str, Any]:
        """What later chapters and results.json receive."""
        return {
            "transform": self.transform.name,
            "order": self.order,
            "seasonal_order": int(self.season > 0),
            "modelled_transform": self.modelled_transform,
            "seasonality": self.seasonality,
            "suggested_transform": self.suggested,
            "tested": self.integration is not None,
            "logs": self.logs,
            "conflict": bool(self.conflicts),
        }


def why_not_logs(variable: Variable) -> str | None:
    """Why a series is differenced as it stands, or None for a price or an index, which is logged first."""
    if variable.kind not in PROPORTIONAL:
        return variable.kind
    return "not_positive" if (variable.history <= 0).any() else None


def decide(variable: Variable, options: UnitRootOptions | None = None) -> Decision:
    """Tests the estimation sample and settles the transform. The hold-out has no say in it."""
    options = options or UnitRootOptions()
    auto = variable.transform == "auto"
    logs = why_not_logs(variable) is None if auto else Transform.named(variable.transform).needs_positive
    decision = _decide_on(variable, logs, options)
    if options.cautious and logs and decision.stages and decision.order == 0:
        level = decision.stages[0]
        decision = replace(decision, doubtful=max(level.adf.p_value, level.phillips_perron.p_value) >= FIRM)
    if auto and logs and decision.order == 0 and not decision.doubtful:
        # The level itself will be modelled, so its own tests are the ones to report.
        plain = _decide_on(variable, False, options)
        decision = plain if plain.order == 0 else decision
    low = variable.whole[variable.whole <= 0]
    if decision.transform.needs_positive and len(low):
        raise InputError(
            f'"{variable.name}" is positive throughout the estimation sample, so it was given a '
            f"{decision.transform.noun}, but its value for {date_text(low.index[0], variable.frequency)} is "
            f'{low.iloc[0]:g}. Set transform = "difference" for it in a study file, or end the sample sooner.'
        )
    return decision if variable.role else _with_season(decision, options.seasonal_order)


def _with_season(decision: Decision, asked: str | int) -> Decision:
    variable, transform = decision.variable, decision.transform
    period = SEASON_LENGTH.get(variable.frequency, 0)
    if not (period and decision.integration and decision.nobs >= FEWEST_YEARS * period + 1):
        if asked == 1:
            raise InputError(
                f"unit_roots.seasonal_order = 1 needs over {FEWEST_YEARS} years of months or quarters, "
                f'and "{variable.name}" has {decision.nobs} {variable.frequency} observations. Remove it.'
            )
        return decision
    if asked == 1 and decision.fixed and (transform.simple or transform.differences > 1):
        raise InputError(
            f'unit_roots.seasonal_order = 1 cannot follow transform = "{transform.name}". Use "auto".'
        )
    found = seasonality(_scaled(variable, decision.logs), period)
    room = decision.nobs - period > _FEWEST_MODELLED
    order = found.order and room and not decision.fixed if asked == "auto" else asked
    return replace(decision, seasonality=found, season=period if order else 0)


def lag_options(options: UnitRootOptions, nobs: int) -> dict[str, Any]:
    """The arguments that choose the lag length of a test regression on `nobs` observations."""
    longest = None if options.max_lags is None else min(options.max_lags, affordable_lags(nobs))
    return {"max_lags": longest, "criterion": options.criterion}


def _scaled(variable: Variable, logs: bool) -> np.ndarray:
    values = variable.sample.to_numpy()
    return 100 * np.log(values) if logs else values


def _decide_on(variable: Variable, logs: bool, options: UnitRootOptions) -> Decision:
    if variable.kind == "dummy":
        return Decision(variable, False, None, 0)
    values = _scaled(variable, logs)
    changes = np.diff(values)
    steady = np.ptp(changes) <= 1e-9 * np.abs(changes).max()
    if len(values) >= FEWEST_TESTED and not steady:
        try:
            integration = integration_order(values, **lag_options(options, len(values)))
        except ValueError:
            pass  # it follows a rule exactly, as a seasonal dummy does
        else:
            return Decision(variable, logs, integration, integration.order)
    # Differencing lowers the variance exactly when the first autocorrelation is above one half.
    return Decision(variable, logs, None, int(not steady and acf(values, 1)[0] > 0.5))
