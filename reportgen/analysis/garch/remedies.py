"""The search for a model that passes the deciding tests, when the rule's choice fails one."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, Literal, get_args

from reportgen.analysis.garch.design import SMOOTH_DELTA, Design, full_label
from reportgen.analysis.garch.diagnostics import OF_THE_MEAN, Diagnostics, Fault
from reportgen.analysis.garch.handover import break_dummies
from reportgen.models.families import FAMILIES
from reportgen.models.garch import GarchFit, GarchGrid, GarchSpec, fit_garch, garch_grid
from reportgen.models.garch.eligibility import screened
from reportgen.stats.breaks import FEWEST_OBSERVATIONS, variance_breaks
from reportgen.study.periods import SEASON_LENGTH

Step = Literal["grid", "orders", "families", "mean", "breaks"]
Examine = Callable[[GarchFit], Diagnostics]

HIGHEST_ORDER = 3
FURTHER = ("garch", "gjr", "egarch", "aparch", "component", "figarch")
FURTHER_DISTS = ("t", "skewt")
MOST_TESTED = 15
"""Of the models with the same mean, this many are tested, and the best of each family. One that fits far
worse would pass only because the tests then have less power."""
NEAR = 10.0
"""A model of the grid within this of the lowest BIC is tested before any from outside it."""
_OBSERVATIONS_A_PARAMETER = 10


@dataclass(frozen=True, eq=False)
class Trial:
    step: Step
    found: Diagnostics
    label: str

    @property
    def fit(self) -> GarchFit:
        return self.found.fit

    @property
    def shortfall(self) -> tuple[int, int]:
        """How many of the graver faults it has, and how many of the lesser."""
        return len(self.found.grave), len(self.found.failed) - len(self.found.grave)

    def no_graver_than(self, found: Diagnostics) -> bool:
        """Whether it has no grave fault that `found` lacks. One that has is no cure for a lesser fault."""
        return set(self.found.grave) <= set(found.grave)

    @property
    def rank(self) -> tuple[tuple[int, int], bool, bool, float]:
        """The fewest faults first; then no breaks, the study's own mean, and the lowest BIC."""
        return self.shortfall, self.step == "breaks", self.step == "mean", round(self.fit.bic, 4)


@dataclass(frozen=True, eq=False)
class Remedies:
    original: Trial
    """The model that failed."""
    trials: tuple[Trial, ...]
    """In the order tested."""

    @property
    def faults(self) -> list[Fault]:
        return self.original.found.failed

    def _best(self, trials: Iterable[Trial]) -> Trial | None:
        return min(trials, key=lambda trial: trial.rank, default=None)

    def _improving(self, trials: Iterable[Trial]) -> Trial | None:
        return self._best(trial for trial in trials if trial.shortfall < self.original.shortfall)

    @cached_property
    def best(self) -> Trial | None:
        """The model with the fewest faults, if it has fewer than the original."""
        return self._improving(self.trials)

    @cached_property
    def promotable(self) -> Trial | None:
        """The same, without break dummies: they describe this sample, and are no model to build on."""
        return self._improving(trial for trial in self.trials if trial.step != "breaks")

    def resolving(self, fault: Fault) -> Trial | None:
        """The best model without this fault. It may have others."""
        if self.promotion_resolves(fault):
            return self.promotable
        return self._best(trial for trial in (self.original, *self.trials) if fault not in trial.found.failed)

    @property
    def contenders(self) -> list[Trial]:
        """The models that join the forecast contest."""
        return [trial for trial in dict.fromkeys([self.promotable, self.best]) if trial]

    def promotion_resolves(self, fault: Fault) -> bool:
        return self.promotable is not None and fault not in self.promotable.found.failed

    @property
    def steps(self) -> dict[Step, list[Trial]]:
        found = {step: [trial for trial in self.trials if trial.step == step] for step in get_args(Step)}
        return {step: trials for step, trials in found.items() if trials}

    @property
    def shown(self) -> list[Trial]:
        """The best model of each step, and any other that is named as a remedy."""
        named = [*map(self._best, self.steps.values()), *map(self.resolving, self.faults)]
        return [trial for trials in self.steps.values() for trial in trials if trial in named]

    def results(self) -> list[dict[str, Any]]:
        tried = [trial.label for trial in self.trials]
        found = {fault: self.resolving(fault) for fault in self.faults}
        return [{"rule": rule, "tried": tried, "resolved_by": t and t.label} for rule, t in found.items()]


def try_remedies(found: Diagnostics, grid: GarchGrid, design: Design, examine: Examine) -> Remedies:
    """Tests other models until one passes every deciding test.

    The models with the same mean come first. If none passes, the best of them is given a
    larger mean, and then dummies for any breaks in variance. The candidates depend on the grid alone, and not
    on the rule of choice, so a change of rule finds the same remedy.
    """
    original, trials = Trial("grid", found, found.fit.label), list[Trial]()

    def passes(step: Step, fit: GarchFit) -> bool:
        if fit.converged and fit.nobs >= _OBSERVATIONS_A_PARAMETER * fit.nparams:
            same_mean = (fit.spec.arma, fit.spec.seasonal) == (design.arma, design.seasonal)
            label = fit.label if same_mean else full_label(fit)
            with suppress(ValueError):  # derivatives that are not finite leave a fit untestable
                trials.append(Trial(step, replace(examine(fit), identified=found.identified), label))
        return bool(trials) and not trials[-1].found.failed

    def leader() -> Trial:
        return min([original, *trials], key=lambda trial: trial.rank)

    candidates = _same_mean(grid, design) if found.identified else iter(())
    done = any(passes(step, fit) for step, fit in candidates if fit.spec != found.fit.spec)
    if not done and set(leader().found.failed) & set(OF_THE_MEAN):
        done = any(passes("mean", fit) for fit in _by_bic(_larger_means(leader().fit, design)))
    if not done and found.identified and set(leader().found.failed) - set(OF_THE_MEAN):
        for fit in _with_breaks(leader().fit, grid.best("bic"), design):
            passes("breaks", fit)
    return Remedies(original, tuple(trials))


def _by_bic(fits: Iterable[GarchFit]) -> list[GarchFit]:
    return sorted(fits, key=lambda fit: round(fit.bic, 4))


def _same_mean(grid: GarchGrid, design: Design) -> Iterator[tuple[Step, GarchFit]]:
    """The grid's runners-up. Then by BIC the rest of it, and the models about its best that it lacks."""
    ranked = grid.ranked("bic")
    near = [fit for fit in ranked if fit.bic < ranked[0].bic + NEAR][:MOST_TESTED]
    yield from (("grid", fit) for fit in near)
    steps: dict[GarchFit, Step] = dict.fromkeys(ranked, "grid")
    steps |= _beyond(grid, design)
    ordered = [fit for fit in _by_bic(steps) if fit.converged]
    family_best = {fit.spec.family: fit for fit in reversed(ordered)}.values()
    for place, fit in enumerate(ordered):
        if fit not in near and (place < MOST_TESTED or fit in family_best):
            yield steps[fit], fit


def _beyond(grid: GarchGrid, design: Design) -> dict[GarchFit, Step]:
    """The best model at higher orders and under other errors, and each other family with its errors."""
    lowest, shared = grid.best("bic").spec, design.shared
    further = [replace(lowest, dist=dist) for dist in FURTHER_DISTS]
    for name in FURTHER:
        with suppress(ValueError):  # the study's constraints rule the family out
            asked = name in design.options.families or not FAMILIES[name].free_power
            least = design.least_delta([name]) if asked else SMOOTH_DELTA
            further.append(GarchSpec.of(name, dist=lowest.dist, least_delta=least, **shared))
    wider = garch_grid(
        design.y, families=[lowest.family], max_p=HIGHEST_ORDER, max_q=HIGHEST_ORDER, dists=[lowest.dist],
        least_delta=lowest.least_delta, also=further, mean_x=design.mean_x, **shared,
    )  # fmt: skip
    known = {fit.spec for fit in grid.fits}
    fits = {fit.spec: fit for fit in wider.fits if fit.spec not in known}
    if raised := [spec for spec in fits if spec not in further]:
        # The highest order has several peaks, and a search of its own may find another than the grid's.
        own = screened(fit_garch(design.y, mean_x=design.mean_x, **asdict(raised[-1])))
        fits[own.spec] = max(fits[own.spec], own, key=lambda fit: (fit.converged, round(fit.loglik, 3)))
    return {fit: "families" if spec in further else "orders" for spec, fit in fits.items()}


def extended(fit: GarchFit, spec: GarchSpec, **inputs: Any) -> Iterator[GarchFit]:
    """The model `spec`, started from `fit` with new coefficients at zero; nothing if it cannot be fitted."""
    with suppress(ValueError):
        (p, q), (seasonal_p, seasonal_q, _) = spec.arma, spec.seasonal
        orders = {"ar": p, "ma": q, "sar": seasonal_p, "sma": seasonal_q}
        lags = [f"{stem}{lag}" for stem, order in orders.items() for lag in range(1, order + 1)]
        start = {name: fit.params.get(name, 0.0) for name in lags}
        start |= {
            name: value for name, value in fit.params.items() if name.rstrip("0123456789") not in orders
        }
        start |= {f"variance:{name}": 0.0 for name in inputs.get("variance_x", ())}
        yield screened(fit_garch(fit.data, start=start, **inputs, **asdict(spec)))


def _larger_means(fit: GarchFit, design: Design) -> Iterator[GarchFit]:
    """Two more lags of either kind or one of each, five more autoregressive lags, and seasonal terms."""
    (p, q), seasonal = fit.spec.arma, fit.spec.seasonal
    means = [(orders, seasonal) for orders in ((p + 2, q), (p, q + 2), (p + 1, q + 1), (p + 5, q))]
    if period := SEASON_LENGTH.get(design.variable.frequency):
        means += [(orders, (1, 1, period)) for orders in ((p, q), (p + 1, q + 1))]
    specs = []
    for arma, season in means:
        with suppress(ValueError):  # the ordinary lags would reach the seasonal ones
            changes: dict[str, Any] = {"arma": arma, "seasonal": season}
            specs.append(GarchSpec.of(**asdict(fit.spec) | changes))
    skip = max((spec.ar_order for spec in specs), default=0)
    for spec in specs:
        if spec != fit.spec:
            yield from extended(fit, spec, mean_x=design.mean_x, skip=skip)


def _with_breaks(fit: GarchFit, lowest: GarchFit, design: Design) -> Iterator[GarchFit]:
    if lowest.nobs >= FEWEST_OBSERVATIONS and (dates := variance_breaks(lowest.residuals).dates):
        x = break_dummies(dates, design.y.index)
        for shifted in extended(fit, fit.spec, mean_x=design.mean_x, variance_x=x, skip=len(x) - fit.nobs):
            yield replace(shifted, label=f"{fit.label} with breaks")
