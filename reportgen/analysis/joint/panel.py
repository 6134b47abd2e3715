"""The series on their common dates."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from reportgen.study.data import Variable
from reportgen.study.periods import SEASON_LENGTH, periods, span_text
from reportgen.study.transform import Transform

FEWEST, FEWEST_EACH = 60, 15
"""The common observations that the chapter needs: in all, and for each series."""
Obstacle = Literal["frequency", "overlap", "collinear"]


@dataclass(frozen=True, eq=False)
class Member:
    """A modelled series, with what the earlier chapters found."""

    variable: Variable
    integrated: bool
    """Whether its level has one unit root, and is modelled in first differences."""
    seasonal: bool
    spec: Mapping[str, Any]
    """The arguments of `fit_garch` for its chosen model, without regressors."""
    clustering: bool
    had_regressors: bool = False

    @classmethod
    def of(
        cls, modelled: Variable, unit_roots: Mapping[str, Any], garch: Mapping[str, Any] | None
    ) -> "Member":
        chosen = garch["chosen"] if garch else {"spec": {}, "params": {}}
        differenced = Transform.named(modelled.transform).differences == 1
        return cls(
            modelled,
            integrated=differenced and unit_roots["order"] == 1 and unit_roots["tested"],
            seasonal=bool(unit_roots.get("seasonal_order") or any(chosen["spec"].get("seasonal", ())[:2])),
            spec=chosen["spec"],
            clustering=bool(garch and garch["clustering"]),
            had_regressors=any(":" in name for name in chosen["params"]),
        )


@dataclass(frozen=True, eq=False)
class Panel:
    members: tuple[Member, ...]
    left_out: tuple[Variable, ...]
    """Those of another frequency."""
    whole: pd.DataFrame
    """The modelled series, a column each, with the held-out dates."""
    earlier_levels: pd.DataFrame
    """For each row of `whole`, the levels on the common date before, on the scale that is differenced."""
    nobs: int
    """The rows that lie in every series' estimation sample."""
    first_held_out: int
    """The first row that lies in none of them."""
    lost: tuple[int, ...]
    """How many dates of each series' own estimation sample are not used."""

    @property
    def variables(self) -> tuple[Variable, ...]:
        return tuple(member.variable for member in self.members)

    @property
    def frequency(self) -> str:
        return self.variables[0].frequency

    @cached_property
    def sample(self) -> pd.DataFrame:
        return self.whole.iloc[: self.nobs]

    @property
    def span(self) -> str:
        return span_text(self.sample.index, self.frequency)

    @property
    def needed(self) -> int:
        return max(FEWEST, FEWEST_EACH * len(self.members))

    @property
    def share_lost(self) -> float:
        """The most that any series loses."""
        return max(lost / (lost + self.nobs) for lost in self.lost)

    @property
    def obstacle(self) -> Obstacle | None:
        """Why the series cannot be studied together, if they cannot."""
        if len(self.members) < 2:
            return "frequency"
        if self.nobs < self.needed:
            return "overlap"
        still = (self.sample.max() == self.sample.min()).any()
        return "collinear" if still or np.linalg.eigvalsh(self.sample.corr())[0] < 1e-6 else None

    @cached_property
    def seasons(self) -> np.ndarray | None:
        """Dummies for the seasons, if any series is seasonal: a shared season would pass for a lead."""
        length = SEASON_LENGTH.get(self.frequency)
        if length is None or not any(member.seasonal for member in self.members):
            return None
        season = periods(self.sample.index, self.frequency).asi8 % length
        return (season[:, None] == np.unique(season)[1:]).astype(float)

    def between(self, start: int, stop: int) -> "Panel":
        """The estimation sample cut to these rows, with nothing held out."""
        whole, levels = self.whole.iloc[start:stop], self.earlier_levels.iloc[start:stop]
        return replace(self, whole=whole, earlier_levels=levels, nobs=len(whole), first_held_out=len(whole))


def align(members: Sequence[Member]) -> Panel:
    """Joins the levels on their common dates before taking returns, so that a row spans one interval.

    The series of the commonest frequency are kept. Weekly series are matched by calendar week.
    """
    frequency = Counter(member.variable.frequency for member in members).most_common(1)[0][0]
    kept = tuple(member for member in members if member.variable.frequency == frequency)
    originals = [member.variable.original or member.variable for member in kept]
    keys = [
        periods(each.whole.index, frequency) if frequency == "weekly" else each.whole.index
        for each in originals
    ]
    common = keys[0]
    for key in keys[1:]:
        common = common.intersection(key, sort=False)
    rows = [key.get_indexer(common) for key in keys]
    dates, changes, levels = originals[0].whole.index[rows[0]], {}, {}
    for member, original, taken in zip(kept, originals, rows, strict=True):
        transform, name = Transform.named(member.variable.transform), member.variable.name
        level = original.whole.iloc[taken].set_axis(dates)
        if original.kind == "return" and not transform.differences and len(taken):
            # A return over a date that is dropped belongs to the next common one.
            sums = np.add.reduceat(
                original.whole.to_numpy()[: taken[-1] + 1], np.r_[taken[0], taken[:-1] + 1]
            )
            level = pd.Series(sums, index=dates)
        changes[name] = transform.apply(level).reindex(dates)
        levels[name] = (100 * np.log(level) if transform.needs_positive else level).shift()
    whole = pd.DataFrame(changes).dropna()
    start = len(dates) - len(whole)
    known = np.array([taken[start:] < each.split for each, taken in zip(originals, rows, strict=True)])
    nobs = int(known.all(axis=0).sum())
    return Panel(
        kept,
        tuple(member.variable for member in members if member not in kept),
        whole,
        pd.DataFrame(levels).iloc[start:],
        nobs,
        int(known.any(axis=0).sum()),
        tuple(len(member.variable.sample) - nobs for member in kept),
    )
