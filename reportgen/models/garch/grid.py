"""A grid of GARCH models on one sample, each started from those nested in it."""

import math
from collections.abc import Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from reportgen.models.families import FAMILIES, Arch
from reportgen.models.garch.climb import Peak, climb, polish
from reportgen.models.garch.eligibility import screened
from reportgen.models.garch.model import Model, Sample
from reportgen.models.garch.result import GarchFit
from reportgen.models.garch.search import search
from reportgen.models.garch.spec import GarchSpec
from reportgen.models.garch.starts import embedded
from reportgen.models.inputs import check_choice, whole_number

CRITERIA = ("aic", "bic", "hq", "rank_sum")


@dataclass(frozen=True, eq=False)
class GarchGrid:
    fits: tuple[GarchFit, ...]

    def table(self) -> pd.DataFrame:
        """A row a model, by label. `rank_sum` adds the ranks by AIC and BIC among converged fits."""
        table = pd.DataFrame(
            [
                (
                    f.spec.family,
                    f.spec.p,
                    f.spec.q,
                    f.spec.dist,
                    f.nparams,
                    f.loglik,
                    f.aic,
                    f.bic,
                    f.hq,
                    f.converged,
                )
                for f in self.fits
            ],
            index=[fit.label for fit in self.fits],
            columns=["family", "p", "q", "dist", "parameters", "loglik", "aic", "bic", "hq", "converged"],
        )
        sound = table.loc[table["converged"], ["aic", "bic"]]
        return table.assign(rank_sum=sound.round(4).rank(method="min").sum(axis=1))

    def ranked(self, criterion: str = "bic", family: str | None = None) -> list[GarchFit]:
        """The models that converged, best first. A tie goes to the lower BIC, then the earlier model."""
        check_choice(criterion, CRITERIA, "criterion")
        if criterion == "rank_sum":
            values = self.table()["rank_sum"].tolist()
        else:
            values = [getattr(fit, criterion) for fit in self.fits]
        scored = [pair for pair in zip(values, self.fits, strict=True) if pair[1].converged]
        scored.sort(key=lambda pair: (round(pair[0], 4), round(pair[1].bic, 4)))
        return [fit for _, fit in scored if family in (None, fit.spec.family)]

    def best(self, criterion: str = "bic", family: str | None = None) -> GarchFit:
        if not (ranked := self.ranked(criterion, family)):
            raise ValueError(f"no {family or 'model'} fit in the grid converged")
        return ranked[0]


def garch_grid(
    y: Any, *, families: Iterable[str] = ("arch", "garch", "gjr", "egarch"), max_p: int = 2, max_q: int = 2,
    dists: Iterable[str] = ("normal", "t", "ged"), also: Iterable[GarchSpec] = (), mean_x: Any = None,
    variance_x: Any = None, skip: int | None = None, workers: int = 1, least_delta: float | None = None,
    **common: Any,
) -> GarchGrid:  # fmt: skip
    """Every family at every order and distribution, on one sample.

    No model has a lower likelihood than one nested in it.

    Args:
        y, mean_x, variance_x, skip: As for `fit_garch`.
        families, dists: The variance equations and the error distributions.
        max_p, max_q: The most lagged shocks and variances. A `max_p` above 3 applies to ARCH alone.
        also: Further models, each from `GarchSpec.of`.
        workers: Threads to use. They do not alter the result.
        least_delta: The lowest power of the APARCH models in `families`.
        common: What the models share: arma, seasonal, in_mean, presample, constraints and constant.

    Returns:
        A `GarchGrid`. Its `best` and `ranked` pass over failed fits, and those whose t has under 2.2 degrees
        of freedom.
    """
    families, dists = ([names] if isinstance(names, str) else list(names) for names in (families, dists))
    max_p, max_q = whole_number(max_p, "max_p", 1, Arch.most_shocks), whole_number(max_q, "max_q", 1, 3)
    for name in families:
        check_choice(name, FAMILIES, "family")
    kinds = [FAMILIES[name] for name in families]
    if kinds:
        whole_number(max_p, "max_p", 1, max(3, *(kind.most_shocks for kind in kinds)))
    if least_delta is not None and not any(kind.free_power for kind in kinds):
        raise ValueError('least_delta is used only if families holds "aparch"')
    specs = [
        GarchSpec.of(
            kind.name, p=p, q=q, dist=dist, least_delta=least_delta if kind.free_power else None, **common
        )
        for kind in kinds
        for p, q in kind.grid_orders(max_p, max_q)
        for dist in dists
    ]
    specs = list(dict.fromkeys([*specs, *also]))
    if not specs:
        raise ValueError("the grid is empty: give at least one family and one distribution")
    sample = Sample(y, mean_x, variance_x, max(spec.ar_order for spec in specs) if skip is None else skip)
    peaks = _search_all(specs, sample, whole_number(workers, "workers", 1))
    if specs[0].constraints == "none":
        constrained = _search_all([replace(spec, constraints="positive") for spec in specs], sample, workers)
        peaks = _released(specs, constrained)
    return GarchGrid(tuple(screened(GarchFit.of(peak)) for peak in peaks))


def _search_all(specs: Sequence[GarchSpec], sample: Sample, workers: int) -> list[Peak]:
    if specs[0].constraints == "none":
        return []
    held = {spec: [other for other in specs if spec.holds(other)] for spec in specs}
    futures: dict[GarchSpec, Future[Peak]] = {}
    rounded = sample.rounded()

    def find(spec: GarchSpec) -> Peak:
        model, nested = Model(spec, rounded), [futures[other].result() for other in held[spec]]
        sound = [peak for peak in nested if peak.fault is None and peak.model.family.lagged_variances]
        alike = [peak for peak in sound if peak.model.spec.dist == spec.dist] or sound
        starts = [
            embedded(model, peak.model, peak.optimum.params, exact=False) for peak in _leading(alike, spec)
        ]
        return polish(search(model, nested, starts))

    # A model holds fewer than any model that holds it, so whatever a task waits for has already begun.
    with ThreadPoolExecutor(workers) as pool:
        for spec in sorted(specs, key=lambda spec: len(held[spec])):
            if workers > 1:
                futures[spec] = pool.submit(find, spec)
            else:
                futures[spec] = Future()
                futures[spec].set_result(find(spec))
    return [futures[spec].result().on(sample) for spec in specs]


def _leading(peaks: Sequence[Peak], spec: GarchSpec) -> list[Peak]:
    """The highest peak. For a model with a third lag, also the highest that gains from lags which that one
    lacks, since with more shocks and with more variances a likelihood may peak in different places."""
    ranked = sorted(peaks, key=lambda peak: -round(peak.optimum.value, 4))
    for peak in ranked[1:] if max(spec.p, spec.q) > 2 else ():
        best, own = ranked[0].model.spec, peak.model.spec
        below = [other.optimum.value for other in peaks if own.holds(other.model.spec)]
        gains = peak.optimum.value > max(below, default=-math.inf) + 1e-3
        if gains and (own.family, own.dist) == (best.family, best.dist) and not best.holds(own):
            return [ranked[0], peak]
    return ranked[:1]


def _released(specs: Sequence[GarchSpec], constrained: Sequence[Peak]) -> list[Peak]:
    """Local searches without constraints, from each constrained maximum and from any higher nested one."""
    starts, found = dict(zip(specs, constrained, strict=True)), dict[GarchSpec, Peak]()
    for spec in sorted(specs, key=lambda spec: sum(map(spec.holds, specs))):
        model = Model(spec, starts[spec].model.sample)
        peak = climb(model, starts[spec].optimum.params)
        for other in list(found.values()):
            if spec.holds(other.model.spec) and not other.fault and other.optimum.value > peak.optimum.value:
                peak = climb(model, embedded(model, other.model, other.optimum.params))
        found[spec] = peak
    return [found[spec] for spec in specs]
