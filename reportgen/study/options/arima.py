"""`[arima]`: the grid of mean equations."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from reportgen.study.options.section import Section

Order = Annotated[int, Field(ge=0, le=6)]
SeasonalOrder = Annotated[int, Field(ge=0, le=2)]


class ArimaOptions(Section):
    """Chapter 3."""

    max_p: Order = 3
    """The highest autoregressive order."""
    max_q: Order = 3
    """The highest moving-average order."""
    criterion: Literal["aic", "bic", "hq", "adequate"] = "bic"
    """The rule of choice. `adequate` is the best by BIC among the models whose residuals pass the tests."""
    remedies: bool = True
    """Whether other models are tried when the residuals of the chosen one are autocorrelated."""
    order: tuple[Order, Order] | None = None
    """Fixes the ARMA orders, as in [2, 1]. The grid is still shown."""
    seasonal: bool = True
    """Whether seasonal terms are tried on monthly and quarterly data."""
    seasonal_order: tuple[SeasonalOrder, SeasonalOrder] | None = None
    """Fixes the seasonal AR and MA orders, as in [0, 1]. Default: the rule chooses, up to [1, 1]."""

    @model_validator(mode="after")
    def _seasonal_terms_allowed(self) -> Self:
        if not self.seasonal and any(self.seasonal_order or ()):
            raise ValueError(
                "seasonal_order asks for seasonal terms, but seasonal = false. Remove one of them"
            )
        if self.criterion == "adequate" and (self.order or self.seasonal_order or not self.remedies):
            raise ValueError(
                'criterion = "adequate" searches for orders, so it needs remedies = true and no fixed order'
            )
        return self
