"""The claim that one model forecasts the variance best. It alone concerns the hold-out."""

from collections.abc import Mapping
from typing import Any

from reportgen.analysis.robustness.claims import Claim, Outcome, Status, Variant
from reportgen.stats.result import SIGNIFICANCE


def forecast_claim(ranking: Mapping[str, Any]) -> Claim:
    """From the rankings that the forecasting chapter recorded.

    Another winner overturns the claim. In half of the hold-out it must also win significantly.
    """
    outcomes = []
    for entry in ranking["variants"]:
        numbered = not isinstance(entry["choice"], str)
        choice = "" if numbered else ("holdout_" if entry["group"] == "half" else "") + entry["choice"]
        variant = Variant(entry["group"], choice, entry["choice"] if numbered else None)
        significant = entry["p_value"] is not None and entry["p_value"] < SIGNIFICANCE
        status: Status = "weaker" if variant.smaller and not significant else "overturned"
        outcomes.append(Outcome(variant, "holds" if entry["best"] == ranking["leader"] else status))
    made = ranking["winner"] is not None
    return Claim("forecast", "forecast", made, tuple(outcomes), detail=ranking["leader"])
