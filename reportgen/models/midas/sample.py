"""A model's returns and drivers, brought together over a span."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from reportgen.models.inputs import whole_number
from reportgen.models.midas import recursion
from reportgen.models.midas.alignment import Alignment, align, covered_span, span_notices
from reportgen.models.midas.drivers import Array, History, Positions, Returns
from reportgen.models.midas.likelihood import Likelihood
from reportgen.models.midas.spec import MidasSpec


@dataclass(frozen=True, eq=False)
class Sample:
    spec: MidasSpec
    y: pd.Series
    returns: Returns
    """The residuals of the mean equation, over the whole of `y`."""
    histories: tuple[History, ...]
    span: slice

    @classmethod
    def over(cls, spec: MidasSpec, y: pd.Series, span: slice) -> Self:
        """The sample on `span`, whether or not the drivers keep up to its end."""
        returns = Returns(spec.mean.residuals(y.to_numpy()), y.index, spec.mean.residuals)
        return cls(spec, y, returns, tuple(driver.history(returns) for driver in spec.drivers), span)

    @classmethod
    def covered(cls, spec: MidasSpec, y: pd.Series, within: tuple[int, int] | None = None) -> Self:
        """The longest stretch, between the positions `within`, in which every driver has its lags."""
        if within is not None and (not isinstance(within, tuple | list) or len(within) != 2):
            raise ValueError(f"within must be the first and the last position, not {within!r}")
        first, last = (
            whole_number(end, "a position in within", 0, len(y) - 1) for end in within or (0, len(y) - 1)
        )
        allowed = np.zeros(len(y), dtype=bool)
        allowed[first : last + 1] = True
        whole = cls.over(spec, y, slice(0, len(y)))
        return cls(
            spec, y, whole.returns, whole.histories, covered_span(spec.drivers, whole.histories, allowed)
        )

    @cached_property
    def index(self) -> pd.Index:
        return self.y.index[self.span]

    @property
    def r(self) -> Array:
        return self.returns.values[self.span]

    @cached_property
    def alignment(self) -> Alignment:
        known = [history.latest[self.span] for history in self.histories]
        return align(self.spec.drivers, self.histories, known, len(self.r))

    @cached_property
    def likelihood(self) -> Likelihood:
        return Likelihood(self.spec, self.r, self.alignment)

    @property
    def notices(self) -> tuple[str, ...]:
        assumed = (notice for driver in self.spec.drivers for notice in driver.notices)
        return (*assumed, *span_notices(self.spec.drivers, self.histories, self.returns, self.span))

    def driver_periods(self) -> list[Positions]:
        """For each driver, the period of each return. For a rolling window, a period is its length."""
        return [(h.latest[self.span] - h.latest[self.span.start]) // h.step for h in self.histories]

    def components(self, values: Array) -> tuple[Array, Array]:
        """tau and g for each return; g has one more value, for the return that follows."""
        tau, g = self._long_run(values, self.alignment), np.empty(len(self.r) + 1)
        recursion.short_run(self.r, self.alignment.periods, 1 / tau, self.spec.short(values), g)
        return tau[self.alignment.periods], g

    def long_run_ahead(self, values: Array, origins: Positions) -> Array:
        """tau for the return after each origin, from the values published by then."""
        known = [history.ahead(origins) for history in self.histories]
        alignment = align(self.spec.drivers, self.histories, known, len(origins))
        return self._long_run(values, alignment)[alignment.periods]

    def _long_run(self, values: Array, alignment: Alignment) -> Array:
        spec = self.spec
        log_tau = np.full(alignment.count, values[spec.level])
        for block, weights, lagged in zip(spec.blocks, spec.weights, alignment.drivers, strict=True):
            # Not a matrix product, whose rounding in one row may depend on how many rows there are.
            average = (lagged.matrix * weights.at(values[block][1:])).sum(axis=1)
            log_tau += values[block.start] * average[lagged.rows]
        return np.exp(log_tau.clip(-600, 600))
