"""`[unit_roots]`: the options of the unit-root tests."""

from typing import Literal

from pydantic import Field

from reportgen.study.options.section import Section


class UnitRootOptions(Section):
    """Chapter 2."""

    max_lags: int | None = Field(None, ge=0, le=100)
    """The most lagged differences in an ADF regression, where the sample allows. Default: Schwert's rule."""
    criterion: Literal["aic", "bic"] = "bic"
    """How the number of lagged differences is chosen."""
    seasonal_order: Literal["auto", 0, 1] = "auto"
    """Seasonal differences of a monthly or quarterly series. `auto` takes one of a strongly seasonal series,
    unless the study fixes its transform."""
    cautious: bool = True
    """Leaves a price or an index in levels only if ADF and Phillips-Perron both reject a unit root at 1%."""
