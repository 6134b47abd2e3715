"""What the steps of the chapter share: the chosen model, and the ways in which they estimate it again."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Self

import pandas as pd

from reportgen.analysis.garch.handover import Regressors, restore, whole_inputs
from reportgen.models.garch import GarchFit, GarchSpec, fit_garch
from reportgen.models.garch.eligibility import screened
from reportgen.study.data import Variable


@dataclass(frozen=True, eq=False)
class Setting:
    variable: Variable
    chosen: GarchFit
    mean_x: pd.DataFrame | None = None
    clustering: bool = True
    """Whether the GARCH chapter found any."""
    errors: str = "robust"

    @classmethod
    def after(cls, garch: Mapping[str, Any], modelled: Variable, regressors: Regressors, errors: str) -> Self:
        chosen = restore(garch["chosen"], modelled, regressors)
        mean_x = whole_inputs(garch["chosen"], modelled, regressors)[1].get("mean_x")
        return cls(modelled, chosen, mean_x, garch.get("clustering", True), errors)

    @cached_property
    def shocks(self) -> pd.Series:
        return self.chosen.residuals

    @cached_property
    def simple(self) -> GarchSpec:
        """The smallest model like the chosen one, for parts of the sample."""
        spec = self.chosen.spec
        return GarchSpec.of("gjr" if spec.o else "garch", dist=spec.dist)

    @cached_property
    def stands_in(self) -> bool:
        """Whether `simple` replaces the chosen equation: it failed, or has a fixed persistence or dummies."""
        chosen = self.chosen
        shifted = any(name.startswith("variance:") for name in chosen.names)
        return not chosen.converged or chosen.spec.variance.integrated or shifted

    @cached_property
    def reference(self) -> GarchFit | None:
        """The model to which dummies are added."""
        return self._again() if self.stands_in else self.chosen

    def with_dummies(self, variance: pd.DataFrame, mean: pd.DataFrame | None = None) -> GarchFit | None:
        """The fit that is reached from the estimates without them. None if there is no sound one."""
        if self.reference is None:
            return None
        roles = {"mean": mean, "variance": variance}
        added = {f"{role}:{name}": 0.0 for role, x in roles.items() if x is not None for name in x}
        return self._again(mean, variance_x=variance, start={**self.reference.params, **added})

    def _again(self, mean: pd.DataFrame | None = None, **more: Any) -> GarchFit | None:
        arguments, y = asdict(self.chosen.spec), self.chosen.data
        if self.stands_in:
            arguments |= {key: getattr(self.simple, key) for key in ("family", "p", "o", "q", "least_delta")}
        columns = [x.loc[y.index] for x in (self.mean_x, mean) if x is not None]
        mean_x = pd.concat(columns, axis=1) if columns else None
        return _sound(y, mean_x=mean_x, skip=len(y) - self.chosen.nobs, **arguments, **more)

    def on_part(self, shocks: pd.Series) -> GarchFit | None:
        """`simple`, fitted to some of the shocks. None if it cannot be."""
        return _sound(shocks, **asdict(self.simple))


def _sound(y: pd.Series, **arguments: Any) -> GarchFit | None:
    try:
        fit = screened(fit_garch(y, **arguments))
    except ValueError:  # a stretch may be constant, or a dummy may repeat one of the study's own
        return None
    return fit if fit.converged else None


def identified(fit: GarchFit) -> bool:
    """Where no shock moves the variance, the data say nothing of how long a move would last."""
    news = [name for name in fit.spec.variance.names if name.startswith(("alpha", "gamma", "phi"))]
    return fit.long_memory or any(fit.params[name] != 0 for name in news)
