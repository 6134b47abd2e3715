"""Which models are tried, on which sample, and which of them is chosen."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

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

    @cached_property
    def objections(self) -> dict[str, str]:
        """Why each model that is not eligible is not, by label: "unconverged", "circle" or "cancelling"."""
        return {fit.label: why for fit in self.grid.fits if (why := objection(fit, self.grid))}

    @cached_property
    def eligible(self) -> list[ArimaFit]:
        return [fit for fit in self.grid.fits if fit.label not in self.objections]

    @cached_property
    def chosen(self) -> ArimaFit:
        """The best model with the orders that the study fixes. It is an eligible one if there is any."""
        allowed = [
            fit
            for fit in self.grid.fits
            if self.options.order in (None, (fit.spec.p, fit.spec.q))
            and self.options.seasonal_order in (None, (fit.spec.seasonal_p, fit.spec.seasonal_q))
        ]
        return min(allowed, key=lambda fit: (not fit.usable, fit.label in self.objections, self.score(fit)))

    def best(self, criterion: str | None = None) -> ArimaFit:
        """The best eligible model, whatever orders the study fixes."""
        return min(self.eligible, key=lambda fit: getattr(fit, criterion or self.options.criterion))

    @property
    def rule(self) -> str:
        return CRITERIA[self.options.criterion]

    @property
    def fixed(self) -> bool:
        """Whether the study set some of the orders."""
        return self.options.order is not None or self.options.seasonal_order is not None

    @property
    def period(self) -> int:
        """The length of the season, or 0 if no seasonal terms were tried."""
        return max(fit.spec.period for fit in self.grid.fits)

    def score(self, fit: ArimaFit) -> float:
        return getattr(fit, self.options.criterion)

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
        return {name: self.best(key).label for key, name in CRITERIA.items() if key != self.options.criterion}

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
        """The status of each fit that did not converge."""
        return {fit.label: fit.status for fit in self.grid.fits if not fit.converged}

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
    transform = Transform.named(modelled.transform)
    level, spec = transform.scale((modelled.original or modelled).sample), mean.chosen.spec
    if not transform.simple and not spec.regressors:
        order = (spec.p, transform.differences, spec.q)
        return fit_arima(level, order=order, seasonal=spec.seasonal, start=mean.chosen.params), None
    limits = grid_limits(mean.options, modelled.frequency, len(modelled.sample))
    own = Selection(arima_grid(level, d=transform.differences, workers=workers, **limits), mean.options)
    return own.chosen, own
