"""The fits and tests of every candidate, gathered so that each verdict is reached in one place."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from reportgen.analysis.midas.evidence import Evidence
from reportgen.analysis.midas.outcome import Outcome
from reportgen.analysis.midas.plan import Plan
from reportgen.models.fit import Fit
from reportgen.models.midas.choice import independent, score
from reportgen.models.midas.effects import Effect
from reportgen.models.midas.fit import MidasFit

MOST_SHOWN = 3
# A lead in an information criterion below this is "not worth more than a bare mention" (Kass and Raftery).
_SLIGHT_LEAD = 2.0


@dataclass(frozen=True, eq=False)
class Joint:
    """The model of several drivers, against the best of them alone."""

    fit: MidasFit
    members: tuple[Outcome, ...]
    single: MidasFit
    repaid: bool
    """Whether the criterion prefers it to `single`."""
    turned: tuple[Outcome, ...]
    """The members whose coefficient changes its sign."""


@dataclass(frozen=True, eq=False)
class Findings:
    plan: Plan
    criterion: str
    plain: MidasFit
    """The same short run with a constant long run, on the common sample."""
    evidence: Mapping[str, Evidence]
    grid: Mapping[str, Sequence[MidasFit]]
    """Each candidate's fit at each lag length."""
    chosen: Mapping[str, MidasFit]
    """Each candidate's fit at its best lag length."""
    joint: MidasFit | None = None
    constant: Fit | None = None
    """A constant variance, on the common sample."""

    @cached_property
    def outcomes(self) -> dict[str, Outcome]:
        return {name: Outcome(self.evidence[name], fit, self.plain) for name, fit in self.chosen.items()}

    def of(self, names: Sequence[str]) -> list[Outcome]:
        return [self.outcomes[name] for name in names]

    @property
    def models(self) -> list[MidasFit]:
        """The GARCH-MIDAS models, the best first."""
        fits = [*self.chosen.values(), *([self.joint] if self.joint else [])]
        return sorted(fits, key=lambda fit: score(fit, self.criterion))

    @property
    def best(self) -> MidasFit:
        return self.models[0]

    @property
    def ranked(self) -> list[str]:
        """The candidates, the best first."""
        return sorted(self.chosen, key=lambda name: score(self.chosen[name], self.criterion))

    @property
    def significant(self) -> list[str]:
        return [name for name in self.ranked if self.evidence[name].significant]

    @property
    def external(self) -> list[Outcome]:
        """The study's own drivers, in its order."""
        return self.of([candidate.name for candidate in self.plan.external])

    @property
    def significant_external(self) -> list[Outcome]:
        return [each for each in self.of(self.significant) if each.variable]

    @property
    def significant_realised(self) -> list[Outcome]:
        return [each for each in self.of(self.significant) if not each.variable]

    def fits_far_better(self, name: str) -> bool:
        return self.outcomes[name].fits_far_better

    @property
    def disputed(self) -> list[str]:
        """Candidates that fit far better, and that the tests pass over.

        A score test sees only the slope at theta = 0, and can miss a peak that lies far from there. The two
        windows of realised variance make one finding, which either can settle.
        """
        return [
            each.name
            for each in self.of(self.ranked)
            if each.fits_far_better
            and not each.significant
            and (each.variable or not self.significant_realised)
        ]

    @property
    def featured(self) -> str:
        """The candidate whose model is shown in full: the best of the study's own drivers, if it has any.

        A significant one comes first, and one whose components offset each other last.
        """
        order = self.of(self.ranked)
        return min(
            order, key=lambda o: (not o.fit.converged, not o.variable, not o.significant, o.offsets)
        ).name

    @property
    def main(self) -> Outcome:
        return self.outcomes[self.featured]

    @property
    def shown(self) -> list[Outcome]:
        """The featured candidate and its nearest rivals, significant ones first.

        A second measure of realised variance would only repeat the first, so it comes last. A rival whose
        components offset each other has no long run worth showing.
        """
        rivals = [each for each in self.of(self.ranked) if each is not self.main and not each.offsets]
        repeated = [each for each in (self.main, *rivals) if not each.variable][1:]
        rivals.sort(key=lambda each: (each in repeated, not each.significant))
        return [self.main, *(each for each in rivals if each.fit.converged)][:MOST_SHOWN]

    @property
    def described(self) -> list[Outcome]:
        """The significant candidates whose effects are put into words, with realised variance only once."""
        significant = [each for each in self.shown if each.verdict == "supported"]
        repeated = [each for each in significant if not each.variable][1:]
        return [each for each in significant if each not in repeated]

    @property
    def lead(self) -> Outcome:
        """The candidate that the conclusions quote: the best significant one, or else the nearest to it."""
        nearest = min(self.external or self.of(self.ranked), key=lambda each: each.evidence.sup.p_value)
        significant = sorted(
            self.significant_external or self.significant_realised, key=lambda each: each.offsets
        )
        return (significant or [nearest])[0]

    def winner(self, criterion: str | None = None) -> MidasFit:
        """The best model of all, the one with a constant long run included."""
        return min([self.plain, *self.models], key=lambda fit: score(fit, criterion or self.criterion))

    @property
    def constant_lead(self) -> float | None:
        """If the criterion prefers a constant variance to every model here, by how much."""
        if self.constant is None:
            return None
        lead = getattr(self.winner(), self.criterion) - getattr(self.constant, self.criterion)
        return float(lead) if lead > 0 else None

    @property
    def other_criterion(self) -> str:
        return {"aic": "bic", "bic": "aic"}[self.criterion]

    @property
    def gain(self) -> float:
        """How far the criterion of the best GARCH-MIDAS model lies below that of the plain one."""
        return float(getattr(self.plain, self.criterion) - getattr(self.best, self.criterion))

    @property
    def gain_is_slight(self) -> bool:
        return self.gain < _SLIGHT_LEAD

    @property
    def lags_were_chosen(self) -> bool:
        return any(len(fits) > 1 for fits in self.grid.values())

    @property
    def best_is_supported(self) -> bool:
        """Whether the tests or a large gain in fit speak for a driver of the best model."""
        members = self.of([driver.name for driver in self.best.drivers])
        return any(each.significant or each.fits_far_better for each in members)

    @property
    def conflict(self) -> Literal["disputed", "tests_only", "criterion_only"] | None:
        """Where the criterion and the tests part ways."""
        if self.disputed:
            return "disputed"
        if self.winner() is self.plain:
            return "tests_only" if self.significant else None
        return None if self.best_is_supported else "criterion_only"

    @property
    def together(self) -> Joint | None:
        if (fit := self.joint) is None:
            return None
        members = self.of([driver.name for driver in fit.drivers])
        single = max((each.fit for each in members), key=lambda other: other.loglik)
        turned = (each for each in members if fit.params[f"theta:{each.name}"] * each.theta < 0)
        repaid = getattr(fit, self.criterion) < getattr(single, self.criterion)
        return Joint(fit, tuple(members), single, repaid, tuple(turned))

    def effect(self, name: str) -> Effect:
        return self.outcomes[name].effect

    def results(self) -> dict[str, Any]:
        """What results.json holds, and what later chapters restore."""
        index = self.plan.index
        return {
            "sample": {"first": index[0], "last": index[-1], "nobs": len(index)},
            "criterion": self.criterion,
            "drivers": {name: each.results() for name, each in self.outcomes.items()},
            "significant": self.significant,
            "disputed": self.disputed,
            "featured": self.featured,
            "offsetting": [each.name for each in self.outcomes.values() if each.offsets],
            "constant_variance": self.constant
            and {key: getattr(self.constant, key) for key in ("loglik", "aic", "bic")},
            "plain": self.plain.to_dict(),
            "models": [fit.to_dict() for fit in self.models if fit.converged],
            "best": self.best.to_dict(),
            "beats_plain": self.winner() is not self.plain,
        }


def joint_members(plan: Plan, chosen: Mapping[str, MidasFit], criterion: str) -> list[MidasFit]:
    """The single-driver fits to combine: the study's drivers, or a lone one with realised variance.

    The worst are left out if the sample has under five periods of the slowest driver for each, and so is
    one that only repeats better ones.
    """
    usable = sorted((fit for fit in chosen.values() if fit.converged), key=lambda fit: score(fit, criterion))
    names = {candidate.name for candidate in plan.external}
    members = [fit for fit in usable if fit.drivers[0].name in names]
    if len(members) == 1:
        members += [fit for fit in usable if fit.drivers[0].name not in names][:1]
    members = independent(members)[: min((fit.periods for fit in members), default=0) // 5]
    order = list(chosen)
    return sorted(members, key=lambda fit: order.index(fit.drivers[0].name)) if len(members) > 1 else []
