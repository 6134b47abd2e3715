"""The chapter's findings under other defensible choices. The robustness chapter reports the outcomes."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache

from reportgen.analysis.joint.correlations import Correlations, Margin, fit_margins, residuals_of
from reportgen.analysis.joint.links import Links
from reportgen.analysis.joint.means import Means, fit_var, levels_of
from reportgen.analysis.joint.panel import Panel
from reportgen.analysis.joint.volatility import net_of_leads, variance_lags
from reportgen.analysis.robustness.claims import Claim, Kind, Outcome, Variant
from reportgen.stats.joint.cointegration import johansen
from reportgen.stats.joint.correlation import constant_correlation
from reportgen.stats.joint.spillover import causality_in_variance

CLIPPED = 0.005
_DRAWS = 199
_MARGINS = {"GARCH(1,1)-normal": {}, "GJR(1,1)-t": {"family": "gjr", "dist": "t"}}


def other_panels(panel: Panel) -> dict[Variant, Panel]:
    """Each half, the series with their extremes clipped, and two common models for the chosen ones."""
    clipped = panel.whole.clip(panel.sample.quantile(CLIPPED), panel.sample.quantile(1 - CLIPPED), axis=1)
    panels = {
        Variant("half", "first"): panel.between(0, panel.nobs // 2),
        Variant("half", "second"): panel.between(panel.nobs // 2, panel.nobs),
        Variant("suspect", "clipped"): replace(panel, whole=clipped),
    }
    for label, spec in _MARGINS.items():
        members = tuple(replace(member, spec={"arma": (1, 0), **spec}) for member in panel.members)
        panels[Variant("family", "margins", label)] = replace(panel, members=members)
    return {variant: each for variant, each in panels.items() if not each.obstacle}


def _claim(kind: Kind, found: dict[Variant, bool], links: Links | None = None) -> Claim:
    """`found` is empty if the claim is not made. A half that loses significance overturns nothing."""
    outcomes = tuple(
        Outcome(variant, "holds" if holds else "weaker" if variant.smaller else "overturned")
        for variant, holds in found.items()
    )
    pair = [links.found[0].source.name, links.found[0].target.name] if links and found else None
    return Claim(kind, "joint", bool(found), outcomes, detail=pair)


def check_claims(means: Means, correlations: Correlations, spillovers: Links, seed: int) -> list[Claim]:
    """A claim about pairs is judged by the pair for which the evidence was strongest."""
    panel, lags, long_run = means.panel, means.var.lags, means.long_run
    panels, reach = other_panels(panel), variance_lags(panel)
    longer = {Variant("lags", "var", n): n for n in (lags + 1, max(*means.orders.values(), lags + 2))}
    reaches = {Variant("lags", "spillover", n): n for n in (max(reach // 2, 1), 2 * reach) if n != reach}

    def tried(
        holds: Callable[[Panel, int], bool], usual: int, others: dict[Variant, int], but: Iterable[str] = ()
    ) -> dict[Variant, bool]:
        """At other lags, and then on each other panel outside the groups `but`."""
        found = {variant: holds(panel, n) for variant, n in others.items()}
        return found | {key: holds(each, usual) for key, each in panels.items() if key.group not in but}

    @cache
    def margins(each: Panel) -> list[Margin]:
        return list(correlations.margins) if each is panel else fit_margins(each)

    def tied(each: Panel, n: int) -> bool:
        return johansen(levels_of(each), n, draws=_DRAWS, seed=seed, ranks=1).tests[0].rejects

    def leads(each: Panel, n: int) -> bool:
        return fit_var(each, n, long_run).granger(*means.leads.found[0].positions).rejects

    def varies(each: Panel, _: int) -> bool:
        return constant_correlation(residuals_of(margins(each)).to_numpy()).rejects

    def spills(each: Panel, n: int) -> bool:
        fits = net_of_leads(each, margins(each), means.leads)
        source, target = (fits[i] for i in spillovers.found[0].positions)
        return causality_in_variance(source, target, n).rejects

    tie = tried(tied, lags, longer, ("suspect", "family")) if means.cointegrated else {}
    if tie and long_run and long_run.engle_granger:
        tie[Variant("test", detail="Engle-Granger")] = long_run.engle_granger.rejects
    change = tried(varies, 0, {}) if correlations.varies else {}
    if change:
        change[Variant("criterion", "bic", correlations.favourite.label)] = not correlations.disputed
    return [
        *([_claim("cointegration", tie)] if long_run else []),
        _claim("lead_lag", tried(leads, lags, longer, ("family",)) if means.leads.found else {}, means.leads),
        _claim("dynamic_correlation", change),
        _claim("variance_spillover", tried(spills, reach, reaches) if spillovers.found else {}, spillovers),
    ]
