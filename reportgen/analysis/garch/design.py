"""What every model of the chapter shares: the data, the mean equation and the conventions."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, Self

import pandas as pd

from reportgen.errors import InputError
from reportgen.models.families import FAMILIES, HIGHEST_DELTA, LEAST_DELTA, REGULAR_DELTA
from reportgen.models.garch import GarchFit, GarchSpec, fit_garch
from reportgen.study.data import Variable
from reportgen.study.options.garch import GarchModel, GarchOptions
from reportgen.study.regressors import common_sample

SMOOTH_DELTA = 1.0
"""The least power of an APARCH model that the study did not ask for. Below it the likelihood has a peak at
every observation, and the search among those costs as much as twenty other fits."""


@dataclass(frozen=True, eq=False)
class Design:
    variable: Variable
    y: pd.Series
    mean_x: pd.DataFrame | None
    arma: tuple[int, int]
    seasonal: tuple[int, int, int]
    arch_effects: bool
    """Whether the ARIMA chapter found ARCH effects."""
    options: GarchOptions

    @classmethod
    def after(
        cls, arima: Mapping[str, Any], modelled: Variable, mean_x: pd.DataFrame | None, options: GarchOptions
    ) -> Self:
        """With the ARIMA chapter's mean equation, unless the study's fixed model has its own."""
        arma, seasonal = (tuple(arima["mean_equation"][key]) for key in ("arma", "seasonal"))
        if options.model and options.model.arma:
            arma, seasonal = options.model.arma, (0, 0, 0)
        return cls(modelled, *common_sample(modelled, mean_x), arma, seasonal, arima["arch_effects"], options)

    @property
    def shared(self) -> dict[str, Any]:
        """The part of a specification that is the same throughout the grid."""
        conventions = self.options.model_dump(include={"in_mean", "presample", "constraints", "constant"})
        return {"arma": self.arma, "seasonal": self.seasonal, **conventions}

    def arguments(self, model: GarchModel) -> dict[str, Any]:
        """The specification of a model that the study names."""
        own_mean = {"arma": model.arma, "seasonal": None} if model.arma else {}
        named = model.model_dump(include={"family", "p", "q", "dist"})
        return self.shared | own_mean | named | {"least_delta": self.least_delta([model.family])}

    def least_delta(self, families: Collection[str]) -> float | None:
        """The study's bound on APARCH's power, if that is one of `families`."""
        return self.options.least_delta if any(FAMILIES[name].free_power for name in families) else None

    @property
    def fixed(self) -> list[GarchSpec]:
        """The model that the study fixes, if it does."""
        return [GarchSpec.of(**self.arguments(self.options.model))] if self.options.model else []

    def fit_all(self, models: list[GarchModel]) -> list[GarchFit]:
        """Named models on one common sample."""
        arguments = [self.arguments(model) for model in models]
        skip = max((GarchSpec.of(**each).ar_order for each in arguments), default=0)
        try:
            return [fit_garch(self.y, mean_x=self.mean_x, skip=skip, **each) for each in arguments]
        except ValueError as error:
            raise InputError(f"a model that the study names cannot be estimated: {error}.") from None


def described(options: GarchOptions) -> set[str]:
    """The families whose equations the study's method must give."""
    return {FAMILIES[name].described_by for name in options.families_used}


def range_of_delta(options: GarchOptions) -> dict[str, float] | None:
    """Where the power is sought, if a family of the study estimates it."""
    if not any(FAMILIES[name].free_power for name in options.families_used):
        return None
    return {"least": options.least_delta or LEAST_DELTA, "regular": REGULAR_DELTA, "highest": HIGHEST_DELTA}


def arma_label(spec: GarchSpec) -> str | None:
    """The mean equation, as in "ARMA(2,1)" or "ARMA(1,0)(0,1)[12]"; None if it has no lags."""
    (p, q), (seasonal_p, seasonal_q, period) = spec.arma, spec.seasonal
    season = f"({seasonal_p},{seasonal_q})[{period}]" if period else ""
    return f"ARMA({p},{q}){season}" if p or q or period else None


def full_label(fit: GarchFit) -> str:
    """The mean and the variance: "ARMA(2,1)-GJR(1,1)-t"."""
    return "-".join(filter(None, [arma_label(fit.spec), fit.label]))
