"""What the GARCH-MIDAS models take over from the chosen GARCH model."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from reportgen.models.families import FAMILIES
from reportgen.models.fit import Fit
from reportgen.models.garch import fit_garch
from reportgen.models.midas import MeanEquation, MidasFit
from reportgen.study.options.midas import MidasOptions

# Beyond this many standard deviations, a mean would distort the squares that realised variance averages.
_LARGE_MEAN = 0.25


@dataclass(frozen=True)
class ShortRun:
    asymmetric: bool
    dist: str
    mean: MeanEquation
    chosen: Mapping[str, Any]
    """The chosen GARCH model, as its chapter recorded it."""

    @classmethod
    def following(cls, chosen: Mapping[str, Any], y: pd.Series, options: MidasOptions) -> Self:
        spec = chosen["spec"]
        asymmetric = bool(spec["o"]) if options.asymmetric is None else options.asymmetric
        return cls(asymmetric, options.dist or spec["dist"], _mean_equation(chosen, y), chosen)

    @property
    def follows(self) -> bool:
        """Whether the study left the asymmetry and the distribution as they were chosen."""
        return (self.asymmetric, self.dist) == (bool(self.chosen["spec"]["o"]), self.chosen["spec"]["dist"])

    @property
    def simplified(self) -> bool:
        """Whether the chosen variance equation is other than GARCH(1,1) or GJR(1,1)."""
        spec = self.chosen["spec"]
        return not FAMILIES[spec["family"]].of(spec["p"], spec["o"], spec["q"]).one_lag_of_squares

    @property
    def has_arma(self) -> bool:
        """Whether the returns are the residuals of an ARMA model."""
        return bool(self.mean.ar or self.mean.ma)

    @property
    def arma_label(self) -> str | None:
        """The chosen mean equation, if it has ARMA terms."""
        (p, q), (seasonal_p, seasonal_q, period) = (
            self.chosen["spec"]["arma"],
            self.chosen["spec"]["seasonal"],
        )
        if seasonal_p or seasonal_q:
            return f"ARMA({p},{q})({seasonal_p},{seasonal_q})[{period}]"
        return f"ARMA({p},{q})" if p or q else None


def _mean_equation(chosen: Mapping[str, Any], y: pd.Series) -> MeanEquation:
    spec, params = chosen["spec"], chosen["params"]

    def multiplied(kind: str, side: int, sign: int) -> tuple[float, ...]:
        ordinary = [1, *(sign * params[f"{kind}{i + 1}"] for i in range(spec["arma"][side]))]
        order, period = spec["seasonal"][side], spec["seasonal"][2]
        seasonal = np.eye(1, order * period + 1)[0]
        for i in range(1, order + 1):
            seasonal[i * period] = sign * params[f"s{kind}{i}"]
        return tuple(sign * np.convolve(ordinary, seasonal)[1:])

    ar, ma = multiplied("ar", 0, -1), multiplied("ma", 1, 1)
    if ar or ma:
        with suppress(ValueError):  # a moving average that cannot be inverted has no residuals
            return MeanEquation(mu=y.mean() if spec["in_mean"] else params.get("mu", 0.0), ar=ar, ma=ma)
    return MeanEquation(mu=y.mean() if abs(y.mean()) > _LARGE_MEAN * y.std() else 0.0)


def constant_variance(plain: MidasFit) -> Fit | None:
    """The same returns and distribution with no clustering at all. None if that fit fails."""
    returns = plain.residuals + plain.params["mu"]
    fit = fit_garch(returns, family="arch", dist=plain.spec.dist).constant_variance()
    return fit if fit.converged else None
