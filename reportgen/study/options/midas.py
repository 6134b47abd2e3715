"""`[midas]`: the GARCH-MIDAS models."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from reportgen.study.options.section import Section, as_list

Lag = Annotated[int, Field(ge=2, le=1000)]


class MidasOptions(Section):
    """Chapter 5."""

    weights: Literal["beta", "beta2", "almon"] = "beta"
    """The lag weights: beta that can only decline, beta that may have a hump, or exponential Almon."""
    criterion: Literal["aic", "bic"] = "bic"
    """The rule that chooses the lag length and ranks the drivers."""
    asymmetric: bool | None = None
    """Whether the short run is GJR. Default: as the chosen GARCH model."""
    dist: Literal["normal", "t", "ged", "skewt"] | None = None
    """The distribution of the errors. Default: that of the chosen GARCH model."""
    realized: Annotated[list[Literal["fixed", "rolling"]], BeforeValidator(as_list)] = Field(
        ["fixed", "rolling"]
    )
    """The windows over which the series' own realised variance is a driver; [] for none."""
    realized_lags: Annotated[list[Lag] | None, BeforeValidator(as_list)] = Field(
        None, min_length=1, max_length=24
    )
    """Lag lengths to compare for realised variance. Default: by the frequency and length of the series."""
    realized_log: bool = True
    """Takes the logarithm of realised variance, so that one crash cannot dominate the long run."""
    realized_earlier: bool = True
    """Takes the first lags of realised variance from before `sample.start`, where the file reaches back."""
    short_lags: bool = True
    """Adds short lengths, such as 3 and 6 months, to the lag lengths that are tried by default."""
    days_a_week: Literal[5, 6, 7] | None = None
    """For the rolling month of realised variance and the lags of daily drivers. Default: from the dates."""
    needs_clustering: bool = True
    """Reduces the chapter to a paragraph if there is no clustering and no driver is significant."""
    together: bool = True
    """Also estimates the drivers in one model."""
    test_lags: int = Field(1, ge=1, le=60)
    """Lags of the driver in the Conrad-Schienle LM test; at most its longest lag length is used."""

    @model_validator(mode="after")
    def _nothing_is_ignored(self) -> Self:
        if not self.realized and (self.realized_lags or not self.realized_log):
            raise ValueError("realized_lags and realized_log have no use when realized = []")
        return self
