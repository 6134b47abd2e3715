"""`[garch]`: the grid of variance models and the rule that chooses among them."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from reportgen.models.families import FAMILIES
from reportgen.study.options.section import Section, as_list

Family = Literal["arch", "garch", "gjr", "egarch", "aparch", "tgarch", "igarch", "component", "figarch"]
Dist = Literal["normal", "t", "ged", "skewt"]
MeanOrder = Annotated[int, Field(ge=0, le=12)]


class GarchModel(Section):
    """One model, named in full."""

    family: Family = "garch"
    """The variance equation."""
    p: int = Field(1, ge=1, le=12)
    """Lagged shocks: up to 12 in ARCH, and 3 in the other families."""
    q: int | None = Field(None, ge=0, le=3)
    """Lagged variances. Default: 1, or 0 for ARCH."""
    dist: Dist = "normal"
    """The distribution of the errors."""
    arma: tuple[MeanOrder, MeanOrder] | None = None
    """The orders of the mean equation. Default: those that the ARIMA chapter chose."""

    @model_validator(mode="after")
    def _orders_exist(self) -> Self:
        FAMILIES[self.family].of(self.p, None, self.q)
        return self


class GarchOptions(Section):
    """Chapter 4."""

    families: Annotated[list[Family], BeforeValidator(as_list)] = Field(
        ["arch", "garch", "gjr", "egarch"], min_length=1
    )
    """The variance equations in the grid."""
    max_p: int = Field(2, ge=1, le=12)
    """The most lagged shocks. More than 3 applies to ARCH alone."""
    max_q: int = Field(2, ge=1, le=3)
    """The most lagged variances."""
    dists: Annotated[list[Dist], BeforeValidator(as_list)] = Field(["normal", "t", "ged"], min_length=1)
    """The error distributions in the grid."""
    criterion: Literal["aic", "bic", "hq", "rank_sum", "forecast", "adequate"] = "bic"
    """The rule of choice. "forecast" scores a short list on the last part of the estimation sample.
    "adequate" takes the lowest BIC among the models that pass the deciding tests, remedies included."""
    remedies: bool = True
    """Whether other models are tried when the chosen one fails a deciding test."""
    shortlist: int = Field(8, ge=2, le=100)
    """For "forecast": how many models, best by rank sum first, are scored."""
    validation: int | None = Field(None, ge=10)
    """For "forecast": how many observations are scored. Default: a fifth of the estimation sample."""
    model: GarchModel | None = None
    """Fixes the model, as in { family = "egarch", p = 2, q = 1 }. The grid is still shown."""
    extra: list[GarchModel] = Field([], max_length=20)
    """Further models to estimate and carry into the forecast comparison."""
    in_mean: Literal["sd", "variance"] | None = None
    """Puts the conditional standard deviation or variance in the mean equation."""
    constant: bool = True
    """Whether the mean equation has a constant."""
    presample: Literal["backcast", "sample", "mean_news"] = "backcast"
    """The start-up rule. "backcast" is that of EViews, and "mean_news" that of OxMetrics."""
    constraints: Literal["positive", "stationary", "none"] = "positive"
    """The limits on the coefficients. "positive" does not force persistence below 1."""
    least_delta: float | None = Field(None, ge=0.05, le=1)
    """The lowest power in APARCH. Default: 0.05. A fit below 0.5 is set aside; 0.5 prevents that."""
    errors: Literal["robust", "hessian", "opg"] = "robust"
    """The kind of standard error."""

    @property
    def families_used(self) -> set[str]:
        """Those of the grid, and of the models that the study names."""
        return {*self.families, *(model.family for model in [self.model, *self.extra] if model)}

    @model_validator(mode="after")
    def _nothing_is_ignored(self) -> Self:
        unused = sorted({"shortlist", "validation"} & self.model_fields_set)
        if unused and self.criterion != "forecast":
            raise ValueError(f'{unused[0]} is used only with criterion = "forecast"')
        if self.criterion == "adequate" and (self.model or not self.remedies):
            raise ValueError('criterion = "adequate" searches for a model, so remove `model` and `remedies`')
        if self.presample == "mean_news" and self.in_mean:
            raise ValueError('presample = "mean_news" cannot be used with in_mean')
        if self.max_p > (most := max(3, *(FAMILIES[name].most_shocks for name in self.families))):
            raise ValueError(f'max_p is at most {most}, unless families holds "arch"')
        used = [FAMILIES[name] for name in sorted(self.families_used)]
        for family in used:
            if family.integrated and self.constraints == "stationary":
                raise ValueError(
                    f'{family.label} is never stationary. Remove it, or constraints = "stationary"'
                )
        if self.least_delta and not any(family.free_power for family in used):
            raise ValueError('least_delta is used only with the family "aparch"')
        return self
