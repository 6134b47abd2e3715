"""The claims that a driver moves the mean, the variance or the long-run variance."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from reportgen.analysis.garch.design import Design
from reportgen.analysis.garch.drivers import DriverFits, fit_drivers
from reportgen.analysis.robustness.claims import Claim, Estimate, Outcome, Variant, judge
from reportgen.analysis.robustness.variants import Refit, Refits, Samples
from reportgen.errors import InputError
from reportgen.models.arima import ArimaFit
from reportgen.models.fit import Fit
from reportgen.models.garch import GarchFit
from reportgen.models.midas import MidasFit, fit_garch_midas
from reportgen.stats.descriptives import Z_95
from reportgen.stats.long_run import sup_lm
from reportgen.stats.placebo import placebo_test
from reportgen.stats.result import SIGNIFICANCE
from reportgen.study.data import Variable

_MIDAS_DISTS = ("normal", "t", "ged")
_DRAWS = 4999


def _coefficient(fit: Fit, name: str, errors: str, scale: float) -> Estimate:
    value, margin = fit.params[name] * scale, Z_95 * fit.errors(errors)[name] * scale
    return Estimate(value, value - margin, value + margin)


def _comparable(refits: Refits, driver: Variable) -> list[Refit]:
    """A driver has no meaning at another frequency or transform, and a dummy is itself a break."""
    unsuited = ["frequency", "transform"] + ["breaks"] * (driver.kind == "dummy")
    return [refit for refit in refits.others if refit.variant.group not in unsuited]


def mean_claims(refits: Refits, drivers: Sequence[Variable], arima: Mapping[str, Any]) -> Iterator[Claim]:
    """The change in the series for one standard deviation more of the driver. `arima` made the claim."""
    x, errors = refits.design.mean_x, refits.design.options.errors
    if x is None:
        return
    mean_fit = ArimaFit.from_dict(arima["mean_fit"], refits.design.y, mean_x=x)
    for driver in drivers:
        if (name := f"mean:{driver.name}") not in mean_fit.names:
            continue
        main = _coefficient(mean_fit, name, "robust", sd := x[driver.name].std())
        made = main.excludes(0)
        outcomes = []
        for refit in _comparable(refits, driver):
            if name in refit.fit.names and not math.isnan(
                (found := _coefficient(refit.fit, name, errors, sd)).lower
            ):
                outcomes.append(judge(refit.variant, found, found.excludes(0), main if made else None))
        yield Claim("driver", "arima", made, tuple(outcomes), main, "mean", driver)


def _on_variance(fit: GarchFit, name: str, sd: float, errors: str) -> Estimate:
    """The change in the next variance, in percent of its average, for `sd` more of the driver."""
    family = fit.spec.variance
    power = fit.params.get("delta", family.power)
    slope = 1.0 if family.logarithmic else 2 / power / np.mean(fit.variance ** (power / 2))
    return _coefficient(fit, f"variance:{name}", errors, 100 * slope * sd)


def _with_drivers(refit: Refit, design: Design, x: pd.DataFrame) -> DriverFits | None:
    """The variance chapter's own tests, run on a variant."""
    y = refit.fit.data
    with suppress(InputError):  # too few observations, or a dummy that is constant in this half
        known = x.loc[y.index].dropna()
        if varying := [name for name in x if known[name].nunique() > 1]:
            return fit_drivers(refit.fit, replace(design, y=y, mean_x=refit.mean_x), x[varying])
    return None


def variance_claims(refits: Refits, drivers: Sequence[Variable], x: pd.DataFrame | None) -> Iterator[Claim]:
    design, errors = refits.design, refits.design.options.errors
    if x is None or (base := _with_drivers(refits.main, design, x)) is None:
        return
    tested: dict[Variant, DriverFits | None] = {}
    for driver in (driver for driver in drivers if driver.name in base.alone):
        name, sd = driver.name, x.loc[design.y.index, driver.name].std()
        main, made = _on_variance(base.alone[name], name, sd, errors), name in base.significant
        outcomes = []
        for refit in _comparable(refits, driver):
            if refit.variant not in tested:
                tested[refit.variant] = _with_drivers(refit, design, x)
            found = tested[refit.variant]
            if found and name in found.alone and not math.isnan(found.tests.loc[name, "p"]):
                effect = _on_variance(found.alone[name], name, sd, errors)
                outcomes.append(
                    judge(refit.variant, effect, name in found.significant, main if made else None)
                )
        if len(base.alone) > 1 and base.together.converged:
            effect = _on_variance(base.together, name, sd, errors)
            outcomes.append(judge(Variant("together"), effect, effect.excludes(0), main if made else None))
        yield Claim("driver", "garch", made, tuple(outcomes), main, "variance", driver)


def _on_long_run(fit: MidasFit) -> Estimate:
    """The change in 100 log of the long-run variance, for one standard deviation of the weighted lags."""
    change = fit.effect().average
    with np.errstate(divide="ignore"):
        return Estimate(*(100 * np.log1p([change.estimate, change.lower, change.upper])).tolist())


def _midas_variants(fit: MidasFit, samples: Samples) -> dict[Variant, dict[str, Any]]:
    """For each variant of the short run or of the data, the arguments of `fit_garch_midas`."""
    spec, (first, last) = fit.spec, fit.within
    middle, other = (first + last) // 2, "GARCH(1,1)" if spec.asymmetric else "GJR(1,1)"
    changes: dict[Variant, dict[str, Any]] = {
        **{Variant("distribution", dist): {"dist": dist} for dist in _MIDAS_DISTS if dist != spec.dist},
        Variant("family", "short_run", other): {"asymmetric": not spec.asymmetric},
        Variant("half", "first"): {"within": (first, middle)},
        Variant("half", "second"): {"within": (middle + 1, last)},
        **{variant: {"y": y.combine_first(fit.data)} for variant, y in samples.altered.items()},
    }  # fmt: skip
    own = {
        "y": fit.data,
        "asymmetric": spec.asymmetric,
        "dist": spec.dist,
        "mean": spec.mean,
        "within": fit.within,
    }
    return {Variant("main"): own} | {variant: own | each for variant, each in changes.items()}


def midas_claims(
    fits: Sequence[MidasFit],
    drivers: Sequence[Variable],
    results: Mapping[str, Any],
    samples: Samples,
    seed: int,
) -> Iterator[Claim]:
    """`fits` are the models of the GARCH-MIDAS chapter, and `results` what it recorded.

    Each variant is judged by that chapter's sup-LM test, with its allowance for the other drivers.
    A driver that it finds must also beat placebos.
    """
    variables = {driver.name: driver for driver in drivers}
    fits = [fit for fit in fits if len(fit.drivers) == 1 and fit.drivers[0].name in variables]
    variants = _midas_variants(fits[0], samples) if fits else {}
    nulls = {}
    for variant, arguments in variants.items():
        with suppress(ValueError):
            if (null := fit_garch_midas(drivers=[], **arguments)).converged:
                nulls[variant] = null
    for fit in fits:
        driver, main = fit.drivers[0], _on_long_run(fit)
        recorded, made = results["drivers"][driver.name], driver.name in results["significant"]
        allowance = recorded["holm_p"] / max(recorded["sup_lm"]["p_value"], 1e-300)
        level = SIGNIFICANCE / (max(allowance, 1.0) if made else len(results["drivers"]))
        trials = [(variant, variant, driver) for variant in nulls if variant.group != "main"]
        if variables[driver.name].kind == "dummy":
            trials = [trial for trial in trials if trial[0].group != "breaks"]
        for choice, lags in (("shorter", driver.lags // 2), ("longer", 3 * driver.lags // 2)):
            with suppress(ValueError):  # too few lags for the weights
                trials.append((Variant("lags", choice), Variant("main"), replace(driver, lags=lags)))
        outcomes = []
        for variant, base, tried in trials:
            with suppress(ValueError, KeyError):  # the driver does not reach back far enough, or no null fit
                significant = sup_lm(nulls[base], tried, draws=_DRAWS, seed=seed).p_value < level
                if not made:
                    outcomes.append(Outcome(variant, "holds" if significant else "overturned"))
                elif (other := fit_garch_midas(drivers=[tried], **variants[base])).converged:
                    outcomes.append(judge(variant, _on_long_run(other), significant, main))
        if made and (plain := nulls.get(Variant("main"))):
            beats = placebo_test(plain, fit, seed=seed).rejects
            outcomes.append(Outcome(Variant("test", "placebo"), "holds" if beats else "overturned"))
        yield Claim("driver", "midas", made, tuple(outcomes), main, "long_run", variables[driver.name])
