"""Which models are tried, on which sample, and which of them is chosen."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from reportgen.errors import InputError
from reportgen.models.arima import ArimaFit, ArimaGrid, arima_grid, fit_arima
from reportgen.models.arima.eligibility import objection
from reportgen.study.data import Variable
from reportgen.study.options.arima import ArimaOptions
from reportgen.study.periods import SEASON_LENGTH, span_text
from reportgen.study.transform import Transform

CRITERIA = {"aic": "AIC", "bic": "BIC", "hq": "HQ"}
_FEWEST_YEARS = 4
_CLOSE = 2  # a difference in a criterion below this is weak evidence (Kass and Raftery, 1995)


@dataclass(frozen=True, eq=False)
class Selection:
    """A grid under the study's rule of choice."""

    grid: ArimaGrid
    options: ArimaOptions
    seasonally_differenced: bool = False
    promoted: ArimaFit | None = None
    """The model that `criterion = "adequate"` puts in the place of the criterion's own choice."""

    @property
    def criterion(self) -> str:
        return "bic" if self.options.criterion == "adequate" else self.options.criterion

    def objection(self, fit: ArimaFit) -> str | None:
        return objection(fit, self.grid, seasonally_differenced=self.seasonally_differenced)

    @cached_property
    def objections(self) -> dict[str, str]:
        """Why each model that is not eligible is not, by label: "unconverged", "circle" or "cancelling"."""
        return {fit.label: why for fit in self.grid.fits if (why := self.objection(fit))}

    @cached_property
    def eligible(self) -> list[ArimaFit]:
        return [fit for fit in self.grid.fits if fit.label not in self.objections]

    @cached_property
    def chosen(self) -> ArimaFit:
        """The best model with the orders that the study fixes. It is an eligible one if there is any."""
        if self.promoted:
            return self.promoted
        allowed = [
            fit
            for fit in self.grid.fits
            if self.options.order in (None, (fit.spec.p, fit.spec.q))
            and self.options.seasonal_order in (None, (fit.spec.seasonal_p, fit.spec.seasonal_q))
        ]
        standing = {None: 0, "cancelling": 1}
        return min(
            allowed, key=lambda fit: (standing.get(self.objections.get(fit.label), 2), self.score(fit))
        )

    def best(self, criterion: str | None = None) -> ArimaFit:
        """The best eligible model, whatever orders the study fixes."""
        return min(self.eligible, key=lambda fit: getattr(fit, criterion or self.criterion))

    @property
    def rule(self) -> str:
        return CRITERIA[self.criterion]

    @property
    def fixed(self) -> bool:
        """Whether the study set some of the orders."""
        return self.options.order is not None or self.options.seasonal_order is not None

    @property
    def period(self) -> int:
        """The length of the season, or 0 if no seasonal terms were tried."""
        return max(fit.spec.period for fit in self.grid.fits)

    def score(self, fit: ArimaFit) -> float:
        return getattr(fit, self.criterion)

    def behind(self, fit: ArimaFit) -> float:
        return self.score(fit) - self.score(self.chosen)

    @property
    def lowest(self) -> ArimaFit:
        """The model with the lowest criterion, eligible or not."""
        return min(self.grid.fits, key=self.score)

    @property
    def runner_up(self) -> ArimaFit | None:
        return min((fit for fit in self.eligible if fit is not self.chosen), key=self.score, default=None)

    @property
    def close(self) -> bool:
        return self.runner_up is not None and self.behind(self.runner_up) < _CLOSE

    def span(self, modelled: Variable) -> str:
        return span_text(self.chosen.residuals.index, modelled.frequency)

    def lacks_season(self, modelled: Variable) -> bool:
        """Whether no seasonal terms were tried on a series that has seasons."""
        return not self.period and modelled.frequency in SEASON_LENGTH

    @property
    def others(self) -> dict[str, str]:
        """`favourites`, without the rule's own."""
        return {name: self.best(key).label for key, name in CRITERIA.items() if key != self.criterion}

    @property
    def best_plain(self) -> ArimaFit:
        """The best eligible model without seasonal terms."""
        return min((fit for fit in self.eligible if not fit.spec.period), key=self.score)

    @property
    def favourites(self) -> dict[str, str]:
        """The label of each criterion's best model."""
        return {name: self.best(criterion).label for criterion, name in CRITERIA.items()}

    @property
    def failures(self) -> dict[str, str]:
        """The status of each fit that did not converge, but for those passed over for a unit root.

        On the unit circle, rounding decides whether a search counts as converged.
        """
        failed = [fit for fit in self.grid.fits if not fit.converged]
        return {fit.label: fit.status for fit in failed if fit is self.chosen or not fit.on_unit_circle}

    def mean_equation(self) -> dict[str, Any]:
        return orders(self.chosen)

    def favourite_orders(self) -> dict[str, dict[str, Any]]:
        return {criterion: orders(self.best(criterion)) for criterion in CRITERIA}


def orders(fit: ArimaFit) -> dict[str, Any]:
    """A mean equation as later chapters receive it."""
    spec = fit.spec
    seasonal = [spec.seasonal_p, spec.seasonal_q, spec.period]
    return {"arma": [spec.p, spec.q], "seasonal": seasonal, "label": fit.label}


def grid_limits(options: ArimaOptions, frequency: str, nobs: int) -> dict[str, Any]:
    """The arguments of `arima_grid` that set its size. It reaches any orders that the study fixes."""
    p, q = options.order or (0, 0)
    seasonal_p, seasonal_q = options.seasonal_order or (0, 0)
    period = SEASON_LENGTH.get(frequency, 0)
    possible = period > 0 and nobs >= _FEWEST_YEARS * period - 2  # differencing may have cost two
    if (seasonal_p or seasonal_q) and not possible:
        raise InputError(
            f"arima.seasonal_order needs {_FEWEST_YEARS} years of monthly or quarterly data, and the series "
            f"has {nobs} {frequency} observations. Remove it."
        )
    seasonal = (max(seasonal_p, 1), 0, max(seasonal_q, 1), period) if possible and options.seasonal else None
    most = max(nobs // 10, 1)  # a short sample cannot support a large model
    return {
        "max_p": max(min(options.max_p, most), p),
        "max_q": max(min(options.max_q, most), q),
        "seasonal": seasonal,
    }


def level_model(
    modelled: Variable, mean: Selection, *, workers: int = 1
) -> tuple[ArimaFit, Selection | None]:
    """The ARIMA model of the level from its own past, with its own selection if it needed one.

    It needs none when it is the mean equation rewritten: a simple return is no difference of the level, and
    a mean equation with regressors is no model of the series alone.
    """
    if (same := as_level_model(mean.chosen, modelled)) is not None:
        return same, None
    transform = Transform.named(modelled.transform)
    limits = grid_limits(mean.options, modelled.frequency, len(modelled.sample))
    if season := transform.season:
        seasonal_p, _, seasonal_q, _ = limits["seasonal"] or (0, 0, 0, 0)
        limits["seasonal"] = (seasonal_p, 1, seasonal_q, season)
    grid = arima_grid(_level(modelled), d=transform.plain.differences, workers=workers, **limits)
    own = Selection(grid, mean.options)
    return own.chosen, own


def as_level_model(fit: ArimaFit, modelled: Variable) -> ArimaFit | None:
    """A mean equation rewritten for the level, where it can be."""
    transform, spec = Transform.named(modelled.transform), fit.spec
    if transform.simple or spec.regressors:
        return None
    seasonal = (spec.seasonal_p, 1, spec.seasonal_q, transform.season) if transform.season else spec.seasonal
    order = (spec.p, transform.plain.differences, spec.q)
    return fit_arima(_level(modelled), order=order, seasonal=seasonal, start=fit.params)


def _level(modelled: Variable) -> pd.Series:
    return Transform.named(modelled.transform).scale((modelled.original or modelled).sample)
