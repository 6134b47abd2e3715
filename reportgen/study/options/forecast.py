"""`[forecast]`: forecasts and their evaluation."""

from typing import Annotated, Literal, Self, get_args

from pydantic import BeforeValidator, Field, StrictInt, StrictStr, model_validator

from reportgen.study.options.section import Section, as_list
from reportgen.study.options.series import FileOptions

Scheme = Literal["fixed", "expanding", "rolling"]
Rival = Literal["combinations", "drift", "seasonal_naive", "smoothing", "realized", "simulation"]
Horizon = Annotated[int, Field(ge=1, le=1000)]
Tail = Annotated[float, Field(ge=0.001, le=0.25)]


class RealizedOptions(FileOptions):
    """Realised variance, against which variance forecasts are judged as well."""

    kind: Literal["prices", "variance", "volatility"] = "prices"
    """What the column holds: finer prices, or a ready-made variance or standard deviation for each period."""
    overnight: Literal["include", "exclude", "scale"] = "include"
    """For intraday prices: the move between sessions counts, is left out, or is made up for by scaling."""
    factor: float = Field(1.0, gt=0)
    """Multiplies the variance: 10000 turns squared decimal returns into squared percent."""
    series: StrictInt | StrictStr | None = None
    """Where a study has several series, the name or number of the one that this belongs to."""

    @model_validator(mode="after")
    def _nothing_is_ignored(self) -> Self:
        if self.kind != "prices" and self.overnight != "include":
            raise ValueError('overnight is used only with kind = "prices"')
        return self

    def belongs_to(self, number: int, name: str) -> bool:
        return self.series in (None, number, name)


class ForecastOptions(Section):
    """Chapter 7."""

    level: float = Field(0.95, gt=0.5, lt=1)
    """The coverage of forecast intervals."""
    horizons: Annotated[list[Horizon] | None, BeforeValidator(as_list)] = Field(
        None, min_length=1, max_length=4
    )
    """Steps ahead at which accuracy is compared, besides one. Default: by frequency, 5 and 22 for days."""
    ahead: Horizon | None = None
    """How far to forecast past the end of the data. Default: by frequency, 22 days or 12 months."""
    schemes: Annotated[list[Scheme], BeforeValidator(as_list)] = Field(["expanding"], min_length=1)
    """Parameters stay "fixed", or follow an "expanding" or "rolling" sample. The first is the main one.
    Unless it is set, they stay fixed over a hold-out of a year or less."""
    refit_every: int | None = Field(None, ge=1)
    """Observations between re-estimations. Default: a twelfth of the hold-out."""
    window: int | None = Field(None, ge=40)
    """The length of the rolling sample. Default: that of the estimation sample."""
    value_at_risk: Annotated[list[Tail], BeforeValidator(as_list)] = Field([0.01, 0.05], max_length=3)
    """The tail probabilities of value at risk and expected shortfall."""
    tail: Literal["auto", "lower", "upper", "both"] = "auto"
    """The side on which risk lies. "auto": lower for prices and returns, upper for inflation, else both."""
    rivals: Annotated[list[Rival], BeforeValidator(as_list)] = Field(list(get_args(Rival)))
    """The further contenders that enter where they apply; `[]` for none."""
    decay: float = Field(0.94, ge=0.5, lt=1)
    """The decay factor of the EWMA baseline."""
    ranges: bool = True
    """Whether the high and low columns of the series' file, if it has them, give a further target."""
    realized: Annotated[list[RealizedOptions], BeforeValidator(as_list)] = Field([], max_length=10)
    """Realised variance: `[forecast.realized]`, or one `[[forecast.realized]]` for each series."""

    @model_validator(mode="after")
    def _nothing_is_ignored(self) -> Self:
        if len(set(self.schemes)) < len(self.schemes):
            raise ValueError("schemes names one scheme twice")
        if self.refit_every and self.schemes == ["fixed"]:
            raise ValueError('refit_every is used only when schemes includes "expanding" or "rolling"')
        if self.window and "rolling" not in self.schemes:
            raise ValueError('window is used only when schemes includes "rolling"')
        return self

    def realized_for(self, number: int, name: str) -> RealizedOptions | None:
        """The realised variance of the `number`th series (from 1), which is called `name`."""
        return next((each for each in self.realized if each.belongs_to(number, name)), None)
