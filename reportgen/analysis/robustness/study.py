"""The claims of a study, gathered from what its chapters recorded."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from reportgen.analysis.garch.design import Design
from reportgen.analysis.garch.handover import Regressors, restore
from reportgen.analysis.robustness.claims import GROUPS, Claim, Outcome, Variant, Verdict
from reportgen.models.garch import GarchFit


def variance_models(
    garch: Mapping[str, Any], design: Design, regressors: Regressors
) -> tuple[GarchFit, dict[str, GarchFit], Design]:
    """The chosen model, those that other rules choose, and the design with the chosen model's mean."""
    chosen = restore(garch["chosen"], design.variable, regressors)
    rivals = {
        rule: restore(each, design.variable, regressors) for rule, each in garch.get("rivals", {}).items()
    }
    return chosen, rivals, replace(design, arma=chosen.spec.arma, seasonal=chosen.spec.seasonal)


def joint_claims(joint: Mapping[str, Any] | None) -> list[Claim]:
    """Those on the series together. The joint chapter estimates their variants, since it has every series."""
    claims = []
    for kind, claim in (joint or {}).get("claims", {}).items():
        outcomes = tuple(
            Outcome(Variant(each["group"], each["choice"], each["detail"]), each["status"])
            for each in claim["variants"]
        )
        claims.append(Claim(kind, "joint", claim["verdict"] != "absent", outcomes, detail=claim["detail"]))
    return claims


@dataclass(frozen=True, eq=False)
class Robustness:
    claims: Sequence[Claim]
    failed: Sequence[Variant] = ()
    """The variants of the variance model that could not be estimated."""

    def with_verdict(self, verdict: Verdict) -> list[Claim]:
        return [claim for claim in self.claims if claim.verdict == verdict]

    @property
    def made(self) -> list[Claim]:
        return [claim for claim in self.claims if claim.made]

    @property
    def drawn(self) -> list[Claim]:
        """The claims that have a specification curve."""
        return [claim for claim in self.made if claim.main and len(claim.curve) > 2]

    @property
    def variants(self) -> list[Variant]:
        """Each variant that was tried, once, in the order of the groups."""
        tried = dict.fromkeys(outcome.variant for claim in self.claims for outcome in claim.outcomes)
        return sorted(tried, key=lambda variant: GROUPS.index(variant.group))
