"""What every model of the chapter shares: the data, the mean equation and the conventions."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import pandas as pd

from reportgen.chapter.arima.selection import common_sample
from reportgen.chapter.context import Chapter
from reportgen.errors import InputError
from reportgen.models.garch import GarchFit, GarchSpec, fit_garch
from reportgen.study.data import Variable
from reportgen.study.options.garch import GarchModel, GarchOptions


@dataclass(frozen=True, eq=False)
class Design:
    variable: Variable
    y: pd.Series
    mean_x: pd.DataFrame | None
    arma: tuple[int, int]
    seasonal: tuple[int, int, int]
    arch_effects: bool
    options: GarchOptions

    @classmethod
    def of(cls, chapter: Chapter) -> "Design":
        """With the mean equation of the ARIMA chapter, unless the study's fixed model has its own."""
        arima, options = chapter.requires("arima"), chapter.options.garch
        arma, seasonal = (tuple(arima["mean_equation"][key]) for key in ("arma", "seasonal"))
        if options.model and options.model.arma:
            arma, seasonal = options.model.arma, (0, 0, 0)
        y, mean_x = common_sample(chapter.modelled, chapter.regressors("mean"))
        return cls(chapter.modelled, y, mean_x, arma, seasonal, arima["arch_effects"], options)

    @property
    def shared(self) -> dict[str, Any]:
        """The part of a specification that is the same throughout the grid."""
        conventions = self.options.model_dump(include={"in_mean", "presample", "constraints"})
        return {"arma": self.arma, "seasonal": self.seasonal, **conventions}

    def arguments(self, model: GarchModel) -> dict[str, Any]:
        """The specification of a model that the study names."""
        own_mean = {"arma": model.arma, "seasonal": None} if model.arma else {}
        named = model.model_dump(include={"family", "p", "q", "dist"})
        return self.shared | own_mean | named | {"least_delta": self.least_delta([model.family])}

    def least_delta(self, families: Collection[str]) -> float | None:
        """The study's bound on APARCH's power, if that is one of `families`."""
        return self.options.least_delta if "aparch" in families else None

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


def mean_label(spec: GarchSpec) -> str:
    """The mean equation: "constant", "ARMA(2,1)" or "ARMA(1,0)(0,1)[12]"."""
    (p, q), (seasonal_p, seasonal_q, period) = spec.arma, spec.seasonal
    season = f"({seasonal_p},{seasonal_q})[{period}]" if period else ""
    return f"ARMA({p},{q}){season}" if p or q or period else "constant"


def full_label(fit: GarchFit) -> str:
    mean = mean_label(fit.spec)
    return fit.label if mean == "constant" else f"{mean}-{fit.label}"
