"""`[joint]`: several series studied together."""

from typing import Literal

from pydantic import Field

from reportgen.study.options.section import Section


class JointOptions(Section):
    """The chapter on several series together."""

    criterion: Literal["aic", "bic", "hq"] = "bic"
    """The rule that chooses the lags of each vector autoregression."""
    max_lags: int | None = Field(None, ge=1, le=24)
    """The most lags tried. Default: 10, or 12 for monthly and 4 for slower data; fewer in a short sample."""
    horizon: int = Field(10, ge=1, le=100)
    """The periods ahead for impulse responses and the spillover table."""
    window: int | None = Field(None, ge=30)
    """The observations behind each value of the rolling spillover index. Default: up to 250."""
