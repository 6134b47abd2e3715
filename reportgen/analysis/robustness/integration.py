"""The claim on the order of integration."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from reportgen.analysis.robustness.claims import FEWEST_OBSERVATIONS, Claim, Outcome, Status, Variant
from reportgen.analysis.robustness.variants import block_length
from reportgen.analysis.unit_roots.decision import lag_options
from reportgen.stats.integration import examine, integration_order
from reportgen.stats.unit_roots import adf, kpss, phillips_perron
from reportgen.study.data import Variable
from reportgen.study.options.unit_roots import UnitRootOptions
from reportgen.study.transform import Transform

_FEW_LAGS = 4


def integration_claim(series: Variable, results: Mapping[str, Any], options: UnitRootOptions) -> Claim:
    """The unit-root chapter's rule, run again. `results` is what that chapter recorded.

    A smaller sample that asks for more differences has only lost the power to reject a unit root.
    """
    order, level = results["order"], series.sample.to_numpy()
    if not results["tested"]:
        return Claim("integration", "unit_roots", False, (), detail=order)
    x = np.log(level) if results["logs"] else level
    criterion = "aic" if options.criterion == "bic" else "bic"
    middle, step = len(x) // 2, block_length(series.frequency)
    trials: list[tuple[Variant, np.ndarray, dict[str, Any]]] = [
        (Variant("criterion", "adf", criterion.upper()), x, {"criterion": criterion})
    ]
    if options.max_lags != _FEW_LAGS:
        trials.append((Variant("lags", "adf", _FEW_LAGS), x, {"max_lags": _FEW_LAGS}))
    if level.min() > 0:
        other = level if results["logs"] else np.log(level)
        trials.append((Variant("transform", "no_logs" if results["logs"] else "logs"), other, {}))
    parts = {
        Variant("half", "first"): x[:middle],
        Variant("half", "second"): x[middle:],
        Variant("frequency", detail=step): x[step - 1 :: step],
    }
    trials += [(variant, part, {}) for variant, part in parts.items() if len(part) >= FEWEST_OBSERVATIONS]
    outcomes = []
    for variant, values, changes in trials:
        with suppress(ValueError):  # a part of the series may be constant
            found = integration_order(
                values, **lag_options(options.model_copy(update=changes), len(values))
            ).order
            status: Status = "weaker" if variant.smaller and found > order else "overturned"
            outcomes.append(Outcome(variant, "holds" if found == order else status))
    own = lag_options(options, len(x))
    for name, stationary in examine(x, **own).votes.items():
        outcomes.append(
            Outcome(Variant("test", detail=name), "holds" if stationary == (order == 0) else "overturned")
        )
    outcomes += _about_a_trend(x, order, own)
    if order and (broken := results.get("stationary_about_a_break")) is not None:
        outcomes.append(Outcome(Variant("breaks", "level"), "overturned" if broken else "holds"))
    return Claim("integration", "unit_roots", not _doubtful(results), tuple(outcomes), detail=order)


def _doubtful(results: Mapping[str, Any]) -> bool:
    """Whether the level was found stationary on evidence so slight that it is differenced all the same."""
    differenced = Transform.named(results["suggested_transform"]).differences
    return results.get("order") == 0 and differenced > 0


def _about_a_trend(x: np.ndarray, order: int, lags: Mapping[str, Any]) -> Iterator[Outcome]:
    """A unit root is overturned if all three tests find the series stationary about a linear trend."""
    if order:
        with suppress(ValueError):
            values = np.diff(x, order - 1)
            tests = adf(values, trend="ct", **lags), phillips_perron(values, trend="ct")
            stationary = all(test.rejects for test in tests) and not kpss(values, trend="ct").rejects
            yield Outcome(Variant("trend"), "overturned" if stationary else "holds")


def other_transform(results: Mapping[str, Any]) -> str | None:
    """The transform with one difference more or fewer, if the tests conflict or the study overrules them."""
    used, suggested = (Transform.named(results[key]) for key in ("transform", "suggested_transform"))
    if results.get("seasonal_order"):
        return None
    close = results["conflict"] or _doubtful(results)
    if not results["tested"] or (not close and used.differences == suggested.differences):
        return None
    if not used.differences:
        return "log_return" if results["logs"] else "difference"
    if suggested.differences > used.differences:
        return "log_second_difference" if used.log else "second_difference"
    return "none" if used.differences == 1 else "log_return" if used.log else "difference"
