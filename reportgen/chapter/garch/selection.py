"""The rule that picks one model from the grid, and the models that are set beside it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from reportgen.chapter.garch.design import Design
from reportgen.errors import InputError
from reportgen.models.garch import GarchFit, GarchGrid
from reportgen.stats.evaluation import qlike
from reportgen.study.options.garch import GarchModel

CRITERIA = {"aic": "AIC", "bic": "BIC", "hq": "Hannan-Quinn"}
RULES = {
    "aic": "the lowest AIC",
    "bic": "the lowest BIC",
    "hq": "the lowest Hannan-Quinn criterion",
    "rank_sum": "the lowest sum of ranks by AIC and BIC",
    "forecast": "the lowest QLIKE loss in validation forecasts",
}
FEWEST_DEGREES_OF_FREEDOM = 2.2
_FEWEST_FOR_TRAINING = 30


@dataclass(frozen=True, eq=False)
class Selection:
    design: Design
    grid: GarchGrid
    ranked: list[GarchFit]
    """The models that converged, best first by the study's rule."""
    validation: pd.DataFrame | None = None
    """Under the rule "forecast": the losses of the short list, by label."""

    @property
    def rule(self) -> str:
        return RULES[self.design.options.criterion]

    @cached_property
    def chosen(self) -> GarchFit:
        fixed = [fit for fit in self.grid.fits if fit.spec in self.design.fixed]
        return (fixed or self.ranked or [max(self.grid.fits, key=lambda fit: fit.loglik)])[0]

    @cached_property
    def family_best(self) -> dict[str, GarchFit]:
        best: dict[str, GarchFit] = {}
        for fit in self.ranked:
            best.setdefault(fit.spec.family, fit)
        families = dict.fromkeys(fit.spec.family for fit in self.grid.fits)
        return {family: best[family] for family in families if family in best}

    @property
    def finalists(self) -> list[GarchFit]:
        """Each family's best, and the chosen model."""
        return [fit for fit in self.grid.fits if fit is self.chosen or fit in self.family_best.values()]

    @property
    def distributions(self) -> list[GarchFit]:
        """The chosen variance equation under each distribution."""
        wanted = self.chosen.spec.variance_label
        return [fit for fit in self.grid.fits if fit.spec.variance_label == wanted]

    @property
    def favourites(self) -> dict[str, str]:
        """The label of each criterion's best model."""
        return {name: self.grid.best(key).label for key, name in CRITERIA.items() if self.ranked}

    @property
    def failures(self) -> dict[str, str]:
        return {fit.label: fit.status for fit in self.grid.fits if not fit.converged}

    @cached_property
    def lowest_bic(self) -> GarchFit:
        return self.grid.best("bic") if self.ranked else self.chosen

    @cached_property
    def constant(self) -> GarchFit:
        """A constant variance, with the distribution of the model that has the lowest BIC."""
        return self.lowest_bic.constant_variance()

    @property
    def clustering(self) -> bool:
        """Whether the ARCH-LM test, or BIC against a constant variance, speaks for a changing one."""
        return self.design.arch_effects or (
            self.lowest_bic.converged and self.lowest_bic.bic < self.constant.bic
        )

    @cached_property
    def benchmark(self) -> GarchFit:
        """GARCH(1,1) with the chosen distribution."""
        dist = self.chosen.spec.dist
        found = [
            fit for fit in self.grid.fits if (fit.spec.variance_label, fit.spec.dist) == ("GARCH(1,1)", dist)
        ]
        return (found or self.design.fit_all([GarchModel.model_validate({"dist": dist})]))[0]


def _screened(fit: GarchFit) -> GarchFit:
    """As a t nears two degrees of freedom its variance diverges, and omega and the alphas grow with it."""
    if fit.converged and fit.spec.dist in ("t", "skewt") and fit.params["nu"] < FEWEST_DEGREES_OF_FREEDOM:
        return replace(
            fit, converged=False, status="the errors are so heavy-tailed that they have no variance"
        )
    return fit


def select(grid: GarchGrid, design: Design) -> Selection:
    options, grid = design.options, GarchGrid(tuple(map(_screened, grid.fits)))
    if options.criterion != "forecast":
        return Selection(design, grid, grid.ranked(options.criterion))
    ranked = grid.ranked("rank_sum")
    if not ranked:
        return Selection(design, grid, ranked)
    losses = validation_losses(ranked[: options.shortlist], design)
    scored = losses["QLIKE"].dropna().round(8).sort_values(kind="stable").index
    order = {label: place for place, label in enumerate(scored)}
    return Selection(design, grid, sorted(ranked, key=lambda fit: order.get(fit.label, len(order))), losses)


def validation_length(design: Design) -> int:
    length = design.options.validation or max(len(design.y) // 5, 1)
    if design.options.validation and len(design.y) - length < _FEWEST_FOR_TRAINING:
        raise InputError(
            f"garch.validation = {length} leaves fewer than {_FEWEST_FOR_TRAINING} of the {len(design.y)} "
            f"observations to estimate on. Lower it."
        )
    return length


def validation_losses(fits: list[GarchFit], design: Design) -> pd.DataFrame:
    """One-step variance forecasts of the end of the estimation sample, from estimates on the rest.

    All are judged against one target: the squared one-step errors of the first model's mean equation.
    """
    y, split = design.y, len(design.y) - validation_length(design)
    early_x = None if design.mean_x is None else design.mean_x.iloc[:split]
    early = [fit.refit(y.iloc[:split], mean_x=early_x) for fit in fits]
    ahead = {
        fit.label: fit.forecasts(y, 1, last=len(y) - 2, mean_x=design.mean_x)
        for fit in early
        if fit.converged
    }
    losses = pd.DataFrame(np.nan, index=[fit.label for fit in fits], columns=["RMSE", "MAE", "QLIKE"])
    for label, forecasts in ahead.items():
        target = (y.to_numpy()[split:] - next(iter(ahead.values())).mean[:, 0]) ** 2
        variance = forecasts.variance[:, 0]
        error = target - variance
        losses.loc[label] = np.sqrt(np.mean(error**2)), np.abs(error).mean(), qlike(target, variance).mean()
    return losses
