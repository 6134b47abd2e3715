"""Simulation-based calibration: `python -m benchmarks.bayes_calibration [REPLICATIONS [NAME]]`.

Parameters are drawn from the prior and data from the model. If the sampler is right, the rank of each true
value among its posterior draws is uniform. The likelihood is ranked too, since a sampler that ignored the
data would pass on the parameters alone. The recursions are written out here, apart from the code under test.
"""

import sys
from collections.abc import Generator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from reportgen.models.bayes import Normal, Priors, sample_garch
from reportgen.models.distributions import Distribution, distribution_named

KEPT, THINNING, BINS = 99, 10, 10


@dataclass(frozen=True)
class Design:
    nobs: int
    priors: Priors
    family: str = "garch"
    dist: str = "t"
    stationary: bool = False


_MODERATE = Priors(omega=Normal(0.1, 0.01), alpha=Normal(0.1, 0.01), beta=Normal(0.6, 0.02), nu_rate=0.15)
_NEAR_ONE = Priors(
    omega=Normal(0.02, 4e-4), alpha=Normal(0.1, 4e-4), beta=Normal(0.89, 2e-4), nu_rate=0.2, nu_min=3
)
_LOGARITHMIC = Priors(omega=Normal(-0.15, 0.004), alpha=Normal(0.25, 0.004), beta=Normal(0.8, 0.003))
DESIGNS = {
    "GARCH-t, 150 observations": Design(150, _MODERATE),
    "GJR-t, 500 observations": Design(500, _MODERATE, family="gjr"),
    "GARCH-t near unit persistence, 1,000 observations": Design(1000, _NEAR_ONE),
    "GARCH-t, stationary reference prior, 150 observations": Design(
        150, Priors(omega=Normal()), stationary=True
    ),
    "GJR-normal, stationary reference prior, 300 observations": Design(
        300, Priors(omega=Normal()), family="gjr", dist="normal", stationary=True
    ),
    "EGARCH-GED, 300 observations": Design(300, _LOGARITHMIC, family="egarch", dist="ged"),
    "EGARCH-t, 300 observations": Design(300, replace(_LOGARITHMIC, nu_rate=0.15), family="egarch"),
    "GJR-skewed t, 300 observations": Design(300, _MODERATE, family="gjr", dist="skewt"),
    "TGARCH-t, 300 observations": Design(300, _MODERATE, family="tgarch"),
}


def draw_from_prior(design: Design, rng: np.random.Generator) -> pd.Series:
    priors, batch = design.priors, 50_000 if design.stationary else 1
    assert priors.omega is not None
    normals = (priors.omega, priors.alpha, priors.alpha, priors.beta)
    while True:
        omega, alpha, fall, beta, nu = (prior.ppf(rng.random(batch)) for prior in (*normals, priors.nu))
        gamma = (fall - alpha) * (design.family != "garch")
        allowed = np.flatnonzero((alpha + gamma / 2 + beta < 1) | (not design.stationary))
        if len(allowed):
            break
    omega, alpha, gamma, beta, nu = np.array([omega, alpha, gamma, beta, nu])[:, allowed[0]]
    if design.family == "egarch":
        omega, _, gamma, beta = rng.normal(
            [each.mean for each in normals], [each.variance**0.5 for each in normals]
        )
        gamma -= priors.alpha.mean
    elif design.family == "tgarch":
        alpha, gamma = alpha + gamma / 2, gamma / (2 * alpha + gamma)
    params = {"omega": omega, "alpha1": alpha, "gamma1": gamma, "beta1": beta}
    if design.dist != "normal":
        params["nu"] = 1.01 + rng.exponential(2) if design.dist == "ged" else nu
    if design.dist == "skewt":
        params["skew"] = rng.uniform(-0.99, 0.99)
    return pd.Series(params).drop(["gamma1"] * (design.family == "garch"))


def _deviations(params: pd.Series | pd.DataFrame, family: str) -> Generator[Any, float]:
    """Yields each conditional standard deviation, and is sent each observation."""
    omega, alpha, gamma, beta = (
        np.asarray(params.get(name, 0.0)) for name in ("omega", "alpha1", "gamma1", "beta1")
    )
    v = omega
    while True:
        if family == "egarch":
            sd = np.exp(v / 2)
            z = (yield sd) / sd
            v = omega + alpha * abs(z) + gamma * z + beta * v
        elif family == "tgarch":
            y = yield v
            v = omega + alpha * (abs(y) - gamma * y) + beta * v
        else:
            y = yield np.sqrt(v)
            v = omega + (alpha + gamma * (y < 0)) * y**2 + beta * v


def _errors(params: pd.Series, dist: str) -> Distribution:
    return distribution_named(dist)(tuple(params.filter(["nu", "skew"])))


def simulate(
    params: pd.Series, nobs: int, rng: np.random.Generator, family: str = "gjr", dist: str | None = None
) -> np.ndarray:
    y = _errors(params, dist or ("t" if "nu" in params else "normal")).sample(nobs, rng)
    deviations = _deviations(params, family)
    sd = next(deviations)
    for t in range(nobs):
        y[t] *= sd
        sd = deviations.send(y[t])
    return y


def log_likelihoods(y: np.ndarray, draws: pd.DataFrame, family: str = "gjr", dist: str = "t") -> np.ndarray:
    deviations = _deviations(draws, family)
    sd = np.array([next(deviations), *map(deviations.send, y[:-1])])
    z, nu = y[:, None] / sd, np.asarray(draws.get("nu"))
    if "nu" not in draws:
        density = stats.norm.logpdf(z)
    elif dist == "t":
        density = stats.t.logpdf(z, nu, scale=np.sqrt((nu - 2) / nu))
    else:
        density = np.log(
            [_errors(row, dist).pdf(each) for (_, row), each in zip(draws.iterrows(), z.T, strict=True)]
        ).T
    return (density - np.log(sd)).sum(axis=0)


def ranks(design: Design, replications: int, *, seed: int = 1) -> pd.DataFrame:
    """For each replication, how many of 99 thinned draws lie below the true value of each quantity."""
    rng, rows = np.random.default_rng(seed), []
    model: dict[str, Any] = {"family": design.family, "dist": design.dist, "stationary": design.stationary}
    for replication in range(replications):
        truth = draw_from_prior(design, rng)
        y = simulate(truth, design.nobs, rng, design.family, design.dist)
        posterior = sample_garch(
            y, **model, priors=design.priors, draws=KEPT * THINNING, chains=1, seed=replication
        )
        both = pd.concat([truth.to_frame().T, posterior.draws.iloc[::THINNING]], ignore_index=True)
        likelihood = log_likelihoods(y, both, design.family, design.dist)
        both["sum"] = both.alpha1 + both.get("gamma1", 0.0) / 2 + both.beta1
        both["likelihood"] = likelihood
        rows.append((both.iloc[1:] < both.iloc[0]).sum())
    return pd.DataFrame(rows)


def uniformity(found: pd.DataFrame) -> pd.Series:
    """For each quantity, the p-value of a chi-square test that its ranks fill ten bins equally."""
    return found.apply(
        lambda rank: stats.chisquare(np.bincount(rank * BINS // (KEPT + 1), minlength=BINS)).pvalue
    )


def main(replications: int = 500, only: str = "") -> int:
    """`only` picks the designs that have it in their names."""
    p_values = []
    for seed, (name, design) in enumerate(DESIGNS.items()):
        if only not in name:
            continue
        found = ranks(design, replications, seed=seed)
        p_values += list(uniformity(found))
        table = pd.DataFrame({"p": uniformity(found), "90% coverage": ((found >= 5) & (found < 95)).mean()})
        print(f"{name}\n{table.T.round(3).to_string()}\n", flush=True)
    passed = min(p_values) * len(p_values) > 0.05
    verdict = "Passed" if passed else "FAILED"
    print(f"{verdict} at 5% by Bonferroni: the least of {len(p_values)} p-values is {min(p_values):.4f}.")
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 500, " ".join(sys.argv[2:])))
