"""The ways from a level to the series that is modelled, and back."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Values = TypeVar("Values", pd.Series, NDArray[np.float64])


@dataclass(frozen=True)
class Transform:
    """`differences` differences of the level or of 100 times its logarithm, or the simple return."""

    name: str
    noun: str
    """What the result is called, as in "the log return of the oil price"."""
    differences: int
    log: bool = False
    simple: bool = False
    season: int = 0
    """The lag of a seasonal difference on top, which counts as that many of the `differences`."""

    @staticmethod
    def named(name: str) -> "Transform":
        """One of `TRANSFORMS`, or with a seasonal difference, as in "log_return:12"."""
        plain, _, season = name.partition(":")
        found, lag = TRANSFORMS[plain], int(season or 0)
        return replace(found, name=name, differences=found.differences + lag, season=lag)

    @property
    def plain(self) -> "Transform":
        """The same without a seasonal difference."""
        return TRANSFORMS[self.name.partition(":")[0]]

    @property
    def needs_positive(self) -> bool:
        """Whether the level must be above zero. Exactly these transforms give percentages."""
        return self.log or self.simple

    def scale(self, level: Values) -> Values:
        """The level on the scale that is differenced: 100 log(level) under logs, else itself."""
        return 100 * np.log(level) if self.log else level

    def unscale(self, scaled: Values) -> Values:
        return np.exp(scaled / 100) if self.log else scaled

    def apply(self, level: pd.Series) -> pd.Series:
        """The modelled series, which is shorter by `differences` values."""
        values = level.to_numpy(dtype=float)
        if self.simple:
            values = 100 * (values[1:] / values[:-1] - 1)
        else:
            values = np.diff(self.scale(values), n=self.plain.differences)
        if self.season:
            values = values[self.season :] - values[: -self.season]
        return pd.Series(values, index=level.index[self.differences :], name=level.name)

    def undo(self, past: ArrayLike, future: ArrayLike) -> NDArray[np.float64]:
        """The levels that follow the levels `past`, given `future` values of the modelled series.

        Time runs along the last axis of both, and the other axes broadcast. Only the last `differences`
        values of `past` are used.
        """
        before, values = np.asarray(past, dtype=float), np.asarray(future, dtype=float)
        if self.season:
            changes = np.diff(self.scale(before[..., -self.differences :]), n=self.plain.differences)
            ahead = np.arange(values.shape[-1])
            same_season = (ahead[:, None] <= ahead) & ((ahead - ahead[:, None]) % self.season == 0)
            return self.plain.undo(before, changes[..., ahead % self.season] + values @ same_season)
        if self.simple:
            return before[..., -1:] * np.cumprod(1 + values / 100, axis=-1)
        before = self.scale(before[..., before.shape[-1] - self.differences :])
        for order in reversed(range(self.differences)):
            values = np.diff(before, n=order)[..., -1:] + np.cumsum(values, axis=-1)
        return self.unscale(values)


TRANSFORMS = {
    transform.name: transform
    for transform in (
        Transform("none", "level", 0),
        Transform("difference", "first difference", 1),
        Transform("second_difference", "second difference", 2),
        Transform("log_return", "log return", 1, log=True),
        Transform("log_second_difference", "second log difference", 2, log=True),
        Transform("simple_return", "simple return", 1, simple=True),
    )
}
