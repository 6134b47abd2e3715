"""The chapter's findings, tested again under other defensible choices."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from reportgen.analysis.joint.correlations import Correlations, Margin, fit_margins, residuals_of
from reportgen.analysis.joint.links import Links
from reportgen.analysis.joint.means import Means, fit_var, levels_of
from reportgen.analysis.joint.panel import Panel
from reportgen.analysis.joint.volatility import net_of_leads, variance_lags
from reportgen.stats.joint.cointegration import johansen
from reportgen.stats.joint.correlation import constant_correlation
from reportgen.stats.joint.spillover import causality_in_variance
from reportgen.stats.result import SIGNIFICANCE, TestResult

NO_TRACE = 0.5
"""Half the sample may well lose a finding's significance. It overturns it only with a p-value above this."""
CLIPPED = 0.005
_DRAWS = 199


@dataclass(frozen=True, eq=False)
class Variant:
    key: str
    panel: Panel
    lags: int
    variance_lags: int

    @cached_property
    def margins(self) -> list[Margin]:
        return fit_margins(self.panel)

    def overturns(self, test: TestResult) -> bool:
        return test.p_value >= (NO_TRACE if self.key.endswith("half") else SIGNIFICANCE)


@dataclass(frozen=True, eq=False)
class Claim:
    key: str
    p_values: dict[str, float]
    """By the key of each variant that bears on it. There are none if the chapter does not make the claim."""
    overturned_by: tuple[str, ...] = ()

    @property
    def verdict(self) -> Literal["robust", "fragile", "absent"]:
        return "absent" if not self.p_values else "fragile" if self.overturned_by else "robust"

    def to_dict(self) -> dict[str, Any]:
        counts = {"holds": len(self.p_values) - len(self.overturned_by), "of": len(self.p_values)}
        return counts | {
            "verdict": self.verdict,
            "p_values": self.p_values,
            "overturned_by": self.overturned_by,
        }


def variants(means: Means) -> Iterator[Variant]:
    panel, lags = means.panel, means.var.lags
    usual = Variant("", panel, lags, variance_lags(panel))
    longer = max(*means.orders.values(), lags + 1)
    yield replace(usual, key="more_lags", lags=longer, variance_lags=2 * usual.variance_lags)
    clipped = panel.whole.clip(panel.sample.quantile(CLIPPED), panel.sample.quantile(1 - CLIPPED), axis=1)
    plain = tuple(replace(member, spec={"arma": (1, 0)}) for member in panel.members)
    changed = {
        "clipped": replace(panel, whole=clipped),
        "plain_margins": replace(panel, members=plain),
        "first_half": panel.between(0, panel.nobs // 2),
        "second_half": panel.between(panel.nobs // 2, panel.nobs),
    }
    yield from (replace(usual, key=key, panel=each) for key, each in changed.items() if not each.obstacle)


def check_claims(means: Means, correlations: Correlations, spillovers: Links, seed: int) -> list[Claim]:
    """A claim about pairs is judged by the pair for which the evidence was strongest."""
    tried = list(variants(means))

    def claim(key: str, made: object, test: Callable[[Variant], TestResult], unaffected: set[str]) -> Claim:
        tests = {variant: test(variant) for variant in tried if made and variant.key not in unaffected}
        overturned = tuple(variant.key for variant, found in tests.items() if variant.overturns(found))
        return Claim(key, {variant.key: found.p_value for variant, found in tests.items()}, overturned)

    def lead(variant: Variant) -> TestResult:
        return fit_var(variant.panel, variant.lags, means.long_run).granger(*means.leads.found[0].positions)

    def trace(variant: Variant) -> TestResult:
        return johansen(levels_of(variant.panel), variant.lags, draws=_DRAWS, seed=seed, ranks=1).tests[0]

    def constancy(variant: Variant) -> TestResult:
        return constant_correlation(residuals_of(variant.margins).to_numpy())

    def spillover(variant: Variant) -> TestResult:
        fits = net_of_leads(variant.panel, variant.margins, means.leads)
        source, target = (fits[i] for i in spillovers.found[0].positions)
        return causality_in_variance(source, target, variant.variance_lags)

    return [
        claim("cointegration", means.cointegrated, trace, {"clipped", "plain_margins"}),
        claim("lead_lag", means.leads.found, lead, {"plain_margins"}),
        claim("dynamic_correlation", correlations.varies, constancy, {"more_lags"}),
        claim("variance_spillover", spillovers.found, spillover, set()),
    ]
