"""Which transform a series gets: the one that the study fixes, or the one that the tests call for."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reportgen.errors import InputError
from reportgen.stats.descriptives import acf
from reportgen.stats.integration import Integration, Stage, integration_order
from reportgen.stats.unit_roots import affordable_lags
from reportgen.study.data import Variable
from reportgen.study.options.unit_roots import UnitRootOptions
from reportgen.study.periods import date_text
from reportgen.study.transform import Transform

FEWEST_TESTED = 20
_BY_ORDER = {
    False: ("none", "difference", "second_difference"),
    True: ("none", "log_return", "log_second_difference"),
}
_RATE_UNIT = re.compile(r"%|per ?cent|basis points?", re.I)
_RATE_NAME = re.compile(
    r"%|\b(inflation|interest|yields?|spread|t-?bill|fed ?funds|(unemployment|bill|policy) rate)\b", re.I
)


@dataclass(frozen=True, eq=False)
class Decision:
    """The verdict on one series. Without `integration`, the series was too short or too regular to test."""

    variable: Variable
    logs: bool
    """Whether the tests were run on the logarithm."""
    integration: Integration | None
    order: int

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
        return _BY_ORDER[self.logs][self.order]

    @property
    def transform(self) -> Transform:
        return Transform.named(self.variable.transform if self.fixed else self.suggested)

    @property
    def modelled(self) -> Variable:
        return self.variable.transformed(self.transform.name)

    @property
    def contradicted(self) -> bool:
        """Whether the study differences the series more or less often than the tests call for."""
        return self.integration is not None and self.transform.differences != self.order

    def tested(self, differences: int = 0) -> pd.Series:
        """The estimation sample on the scale that was tested, differenced."""
        level = self.variable.sample
        return pd.Series(np.diff(_scaled(self.variable, self.logs), differences), level.index[differences:])

    def to_dict(self) -> dict[str, Any]:
        """What later chapters and results.json receive."""
        return {
            "transform": self.transform.name,
            "order": self.order,
            "suggested_transform": self.suggested,
            "tested": self.integration is not None,
            "logs": self.logs,
            "conflict": bool(self.conflicts),
        }


def why_not_logs(variable: Variable) -> str | None:
    """Why a series is differenced as it stands, or None for a price or an index, which is logged first."""
    if (variable.history <= 0).any():
        return "not_positive"
    if _RATE_UNIT.search(variable.unit or ""):
        return "rate_unit"
    if not variable.unit and _RATE_NAME.search(variable.name.replace("_", " ")):
        return "rate_name"
    return None


def decide(variable: Variable, options: UnitRootOptions | None = None) -> Decision:
    """Tests the estimation sample and settles the transform. The hold-out has no say in it."""
    options = options or UnitRootOptions()
    auto = variable.transform == "auto"
    logs = why_not_logs(variable) is None if auto else Transform.named(variable.transform).needs_positive
    decision = _decide_on(variable, logs, options)
    if auto and logs and decision.order == 0:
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
    return decision


def lag_options(options: UnitRootOptions, nobs: int) -> dict[str, Any]:
    """The arguments that choose the lag length of a test regression on `nobs` observations."""
    longest = None if options.max_lags is None else min(options.max_lags, affordable_lags(nobs))
    return {"max_lags": longest, "criterion": options.criterion}


def _scaled(variable: Variable, logs: bool) -> np.ndarray:
    values = variable.sample.to_numpy()
    return 100 * np.log(values) if logs else values


def _decide_on(variable: Variable, logs: bool, options: UnitRootOptions) -> Decision:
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
