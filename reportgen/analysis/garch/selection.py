"""The rule that picks one model from the grid, and the models that are set beside it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import pandas as pd

from reportgen.analysis.garch.design import Design, arma_label
from reportgen.analysis.garch.diagnostics import Diagnostics, diagnose
from reportgen.analysis.garch.outliers import WithoutOutlier, without_outlier
from reportgen.analysis.garch.remedies import Examine, Remedies, try_remedies
from reportgen.errors import InputError
from reportgen.models.garch import GarchFit, GarchGrid, GarchSpec, garch_grid
from reportgen.models.garch.eligibility import screened
from reportgen.stats.validation import ranked_by_loss, validation_losses
from reportgen.study.options.garch import GarchModel

INFORMATION_CRITERIA = ("aic", "bic", "hq")
CLOSE = 2.0
"""A smaller difference in an information criterion does not tell two models apart."""
DECISIVE = 10.0
"""A larger difference in BIC is very strong evidence (Kass and Raftery, 1995)."""
_FEWEST_FOR_TRAINING = 30


@dataclass(frozen=True, eq=False)
class Selection:
    design: Design
    grid: GarchGrid
    ranked: list[GarchFit]
    """The models that converged, best first by the study's rule."""
    validation: pd.DataFrame | None = None
    """Under the rule "forecast": the losses of the short list, by label."""
    examine: Examine | None = None
    """Runs the tests on a fit. Default: `diagnose`."""
    promoted_by: Remedies | None = None
    """Under the rule "adequate": the search that replaced the model with the lowest BIC."""

    @property
    def criterion(self) -> str:
        return self.design.options.criterion

    @property
    def mean(self) -> str | None:
        """The label of the mean equation; None if it has no lags."""
        return arma_label(self.chosen.spec)

    @cached_property
    def chosen(self) -> GarchFit:
        fixed = [fit for fit in self.grid.fits if fit.spec in self.design.fixed]
        return (fixed or self.ranked or [max(self.grid.fits, key=lambda fit: fit.loglik)])[0]

    @property
    def overruled(self) -> bool:
        """Whether the study fixes another model than the rule would choose."""
        return bool(self.ranked) and self.chosen is not self.ranked[0]

    @property
    def lead(self) -> float | None:
        """By how much the first model beats the second, where the rule is an information criterion."""
        if self.criterion not in INFORMATION_CRITERIA or len(self.ranked) < 2:
            return None
        return getattr(self.ranked[1], self.criterion) - getattr(self.ranked[0], self.criterion)

    @property
    def close(self) -> bool:
        return self.lead is not None and self.lead < CLOSE

    @property
    def validated(self) -> bool:
        """Whether validation forecasts made the choice."""
        return self.validation is not None and bool(self.validation["QLIKE"].notna().any())

    @property
    def validation_length(self) -> int:
        return validation_length(self.design)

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
    def ranked_distributions(self) -> list[GarchFit]:
        """Those of `distributions` that converged, the lowest BIC first."""
        return sorted((fit for fit in self.distributions if fit.converged), key=lambda fit: fit.bic)

    @property
    def best_by(self) -> dict[str, str]:
        """The label of each information criterion's best model."""
        return {key: self.grid.best(key).label for key in INFORMATION_CRITERIA if self.ranked}

    @property
    def rivals(self) -> dict[str, GarchFit]:
        """The models other than the chosen one that another rule would choose, by rule."""
        best = {key: self.grid.best(key) for key in INFORMATION_CRITERIA if self.ranked}
        if self.remedies and self.remedies.promotable:
            best["adequate"] = self.remedies.promotable.fit
        return {rule: fit for rule, fit in best.items() if fit is not self.chosen}

    @property
    def criteria_agree(self) -> bool:
        return len(set(self.best_by.values())) < 2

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
    def gain(self) -> float:
        """How far the lowest BIC in the grid lies below that of a constant variance."""
        return self.constant.bic - self.lowest_bic.bic

    @property
    def beats_constant(self) -> bool:
        return self.lowest_bic.converged and self.gain > 0

    @property
    def clustering(self) -> bool:
        """Whether the test of ARCH effects, or BIC against a constant variance, speaks for a changing one."""
        return self.design.arch_effects or self.beats_constant

    @property
    def clustering_evidence(self) -> Literal["clear", "weak", "none"]:
        """Clear if both speak for it, or BIC does so decisively."""
        if self.beats_constant and (self.design.arch_effects or self.gain > DECISIVE):
            return "clear"
        return "weak" if self.clustering else "none"

    @property
    def gain_is_slight(self) -> bool:
        return abs(self.gain) < CLOSE

    @property
    def distributions_close(self) -> bool:
        fits = self.ranked_distributions
        return len(fits) > 1 and fits[1].bic - fits[0].bic < CLOSE

    @property
    def asymmetric(self) -> GarchFit | None:
        """The chosen model if it has an asymmetry term, or else the best that has."""
        return next((fit for fit in (self.chosen, *self.ranked) if fit.spec.o and fit.converged), None)

    def _examined(self, fit: GarchFit) -> Diagnostics:
        found = self.examine(fit) if self.examine else diagnose(fit, self.design.variable)
        return replace(found, identified=self.clustering)

    @cached_property
    def checks(self) -> list[Diagnostics]:
        """The tests of each finalist."""
        return list(map(self._examined, self.finalists))

    @property
    def found(self) -> Diagnostics:
        """The tests of the chosen model."""
        return self.checks[self.finalists.index(self.chosen)]

    def _contradicts(self, fit: GarchFit) -> bool:
        """Whether its half-life is outside the chosen model's interval, and over twice or under half it."""
        own = self.chosen.half_life if self.chosen.converged and self.clustering else None
        if not own or not (interval := self.chosen.half_life_interval(errors=self.design.options.errors)):
            return False
        least, most = min(interval[0], own / 2), max(interval[1], 2 * own, 1.0)
        return bool(fit.half_life and not least <= fit.half_life <= most)

    @cached_property
    def dissenter(self) -> GarchFit | None:
        """A rival that contradicts the half-life, and fits nearly as well or leaves less ARCH."""
        for check in sorted(self.checks, key=lambda check: check.fit.bic):
            fit, cleaner = check.fit, "remaining_arch" in set(self.found.failed) - set(check.failed)
            if (cleaner or fit.bic < self.chosen.bic + DECISIVE) and self._contradicts(fit):
                return fit
        return None

    @cached_property
    def outlier(self) -> WithoutOutlier | None:
        """The best finalist without a dominant shock, if it contradicts the half-life."""
        usable = self.chosen.converged and self.clustering
        found = (
            without_outlier(self.chosen, [*self.finalists, self.benchmark], self.design) if usable else None
        )
        return found if found and self._contradicts(found.fit) else None

    @cached_property
    def remedies(self) -> Remedies | None:
        """The search for a better model, if the rule's choice fails a deciding test."""
        if self.promoted_by:
            return self.promoted_by
        if self.design.options.remedies and self.ranked and self.chosen.converged and self.found.failed:
            return try_remedies(self.found, self.grid, self.design, self._examined)
        return None

    @cached_property
    def benchmark(self) -> GarchFit:
        """GARCH(1,1) with the chosen distribution."""
        model = GarchModel.model_validate({"dist": self.chosen.spec.dist})
        wanted = GarchSpec.of(**self.design.arguments(model))
        return ([fit for fit in self.grid.fits if fit.spec == wanted] or self.design.fit_all([model]))[0]


def select(grid: GarchGrid, design: Design, examine: Examine | None = None) -> Selection:
    """The grid under the study's rule. An information criterion chooses `grid.best(criterion)`."""
    options, grid = design.options, GarchGrid(tuple(map(screened, grid.fits)))
    if options.criterion == "adequate":
        return _promoted(Selection(design, grid, grid.ranked("bic"), examine=examine))
    if options.criterion != "forecast":
        return Selection(design, grid, grid.ranked(options.criterion), examine=examine)
    ranked = grid.ranked("rank_sum")
    if not ranked:
        return Selection(design, grid, ranked, examine=examine)
    losses = validation_losses(ranked[: options.shortlist], validation_length(design), mean_x=design.mean_x)
    return Selection(design, grid, ranked_by_loss(ranked, losses), losses, examine)


def _promoted(by_bic: Selection) -> Selection:
    """The best remedy in first place. If it has a larger mean, the whole grid is fitted again with that."""
    remedies, design, fits = by_bic.remedies, by_bic.design, by_bic.grid.fits
    if remedies is None or remedies.promotable is None:
        return by_bic
    best = remedies.promotable.fit
    if remedies.promotable.step == "mean":
        design = replace(design, arma=best.spec.arma, seasonal=best.spec.seasonal)
        specs = [replace(fit.spec, arma=design.arma, seasonal=design.seasonal) for fit in fits]
        skip = len(design.y) - best.nobs
        fits = garch_grid(design.y, families=[], also=specs, mean_x=design.mean_x, skip=skip).fits
    others = GarchGrid(tuple(fit for fit in fits if fit.spec != best.spec))
    in_place = dict.fromkeys([*(best if fit.spec == best.spec else fit for fit in fits), best])
    ranked = [best, *others.ranked("bic")]
    return Selection(design, GarchGrid(tuple(in_place)), ranked, None, by_bic.examine, remedies)


def validation_length(design: Design) -> int:
    length = design.options.validation or max(len(design.y) // 5, 1)
    if design.options.validation and len(design.y) - length < _FEWEST_FOR_TRAINING:
        raise InputError(
            f"garch.validation = {length} leaves fewer than {_FEWEST_FOR_TRAINING} of the {len(design.y)} "
            f"observations to estimate on. Lower it."
        )
    return length
