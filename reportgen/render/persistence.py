"""The estimates of persistence from the GARCH, Bayesian and GARCH-MIDAS chapters, and why they differ."""

from dataclasses import dataclass
from typing import Any

from reportgen.models.families import FAMILIES
from reportgen.render.recorded import Results, if_recorded

NOTABLE = 0.01
"""The least gap between two estimates of persistence that calls for an explanation."""

_SIMPLE = {"mu", "omega", "alpha1", "gamma1", "beta1", "nu"}


@dataclass(frozen=True)
class Estimate:
    """One estimate of persistence."""

    source: str
    """chosen, likelihood (the Bayesian model by maximum likelihood), posterior, plain or midas."""
    model: str
    nobs: int
    value: float


@dataclass(frozen=True)
class Persistence:
    estimates: dict[str, Estimate]
    imposed: bool
    """Whether the chosen model fixes it at 1."""
    of_variance: bool
    """Whether the chosen model's persistence is that of the variance itself, and not of a function of it."""
    interval: tuple[float, float] | None
    other_model: bool
    other_sample: bool
    """Whether the Bayesian model differs from the chosen one in its form, and in its sample."""
    likelihood: float | None
    """By maximum likelihood, for the Bayesian model and sample."""
    method_matters: bool | None
    """Whether that falls outside the credible interval."""
    unsettled: bool
    """Whether the posterior finds that shocks die out, where maximum likelihood leaves that open."""
    long_run: str | None
    """What a moving long run does to the persistence of the short run: lowers, raises or keeps."""
    established: bool
    """Whether the tests support that long run: its own driver, or for a joint model any of them."""
    alike: bool


def _of_params(params: dict[str, float]) -> float:
    """The persistence of GARCH(1,1) or GJR(1,1) with symmetric errors."""
    return params["alpha1"] + params.get("gamma1", 0.0) / 2 + params["beta1"]


@if_recorded
def _bayesian(results: Results) -> tuple[list[Estimate], tuple[float, float] | None]:
    bayes = results["bayes"]
    if not bayes.get("clustering", True):  # its persistence then measures nothing
        return [], None
    label, nobs, posterior = bayes["model"]["label"], bayes["nobs"], bayes["posterior"]["persistence"]
    peak, family = bayes["maximum_likelihood"], FAMILIES[bayes["model"]["family"]]
    simple = peak and family.models_variance and peak.keys() <= _SIMPLE and {"alpha1", "beta1"} <= peak.keys()
    estimates = [Estimate("likelihood", label, nobs, _of_params(peak))] if simple else []
    return [*estimates, Estimate("posterior", label, nobs, posterior["50%"])], (
        posterior["2.5%"],
        posterior["97.5%"],
    )


@if_recorded
def _mixed(results: Results) -> list[Estimate]:
    fits = {"plain": results["midas"]["plain"], "midas": results["midas"]["best"]}
    found = [Estimate(key, fit["label"], fit["nobs"], _of_params(fit["params"])) for key, fit in fits.items()]
    return found if all(fit["converged"] for fit in fits.values()) else []


@if_recorded
def _is_established(results: Results) -> bool:
    midas = results["midas"]
    own = [name for name in midas["drivers"] if midas["best"]["label"].endswith(f"({name})")]
    return any(name in midas["significant"] for name in own or midas["drivers"])


def _is_unbounded(garch: dict[str, Any]) -> bool:
    interval = garch["chosen"].get("half_life_interval")
    return bool(interval) and interval[1] is None


@if_recorded
def persistence(results: Results) -> Persistence | None:
    chosen = results["garch"]["chosen"]
    bayesian, interval = _bayesian(results) or ([], None)
    first = Estimate("chosen", chosen["label"], chosen["nobs"], chosen["persistence"])
    estimates = {each.source: each for each in (first, *bayesian, *(_mixed(results) or ()))}
    if len(estimates) == 1 or not chosen["converged"]:
        return None
    family, values = FAMILIES[chosen["spec"]["family"]], [each.value for each in estimates.values()]
    long_run, posterior, peak = None, estimates.get("posterior", first), estimates.get("likelihood")
    spec, sampled = chosen["spec"], results.get("bayes", {}).get("model", {})
    sampled = {"p": 1, "q": min(spec["q"], 1)} | {key: x for key, x in sampled.items() if x is not None}
    other_model = bool(bayesian) and any(sampled[key] != spec[key] for key in ("family", "dist", "p", "q"))
    if bayesian and not other_model and posterior.nobs == first.nobs:
        estimates.pop("likelihood", None)  # it would only repeat the chosen fit
        peak = first
    if "midas" in estimates:
        change = estimates["midas"].value - estimates["plain"].value
        long_run = "keeps" if abs(change) < NOTABLE else "lowers" if change < 0 else "raises"
    return Persistence(
        estimates,
        imposed=first.value == 1 or family.integrated,
        of_variance=family.models_variance,
        interval=interval,
        other_model=other_model,
        likelihood=peak.value if peak else None,
        other_sample=posterior.nobs != first.nobs,
        method_matters=not interval[0] <= peak.value <= interval[1] if interval and peak else None,
        unsettled=bool(bayesian and results["bayes"].get("half_life")) and _is_unbounded(results["garch"]),
        long_run=long_run,
        established=bool(_is_established(results)),
        alike=max(values) - min(values) < NOTABLE,
    )
