"""How often the robustness chapter calls a claim robust, on simulated series whose truth is known.

python -m benchmarks.robustness [REPLICATIONS]
"""

import sys
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from reportgen.analysis.garch.design import Design
from reportgen.analysis.garch.selection import select
from reportgen.analysis.robustness.claims import Claim
from reportgen.analysis.robustness.drivers import variance_claims
from reportgen.analysis.robustness.variance import (
    asymmetry_claim,
    clustering_claim,
    persistence_claim,
    tails_claim,
)
from reportgen.analysis.robustness.variants import Samples, refit_variants
from reportgen.models.garch import garch_grid, simulate_garch
from reportgen.stats.clustering import arch_evidence
from reportgen.study.data import Variable
from reportgen.study.options.garch import GarchOptions

Case = tuple[np.ndarray, np.ndarray | None]
"""A series, and any driver of its variance, already lagged."""


def claims_of(values: np.ndarray, driver: np.ndarray | None = None, **options: Any) -> dict[str, Claim]:
    """The claims about the variance of daily returns, from the choice of a model on."""
    y = pd.Series(values, pd.bdate_range("2000-01-03", periods=len(values)))
    variable = Variable("series", y, "daily", 0, len(y), transform="none", kind="return")
    settings = GarchOptions(**{"max_p": 1, "max_q": 1, "remedies": False, **options})
    design = Design(variable, y, None, (0, 0), (0, 0, 0), arch_evidence(y - y.mean(), 10).found, settings)
    selection = select(
        garch_grid(y, **settings.model_dump(include={"families", "max_p", "max_q", "dists"})), design
    )
    refits = refit_variants(Samples(selection.chosen, variable), design, rivals=selection.rivals)
    clustering = clustering_claim(refits, selection.clustering)
    claims = [
        clustering,
        *(rule(refits, clustering) for rule in (persistence_claim, asymmetry_claim, tails_claim)),
    ]
    if driver is not None:
        x = pd.Series(driver, y.index, name="x")
        claims += variance_claims(refits, [Variable("x", x, "daily", 0, len(x), kind="rate")], x.to_frame())
    return {claim.key: claim for claim in claims}


def gjr(seed: int, n: int = 3000) -> Case:
    params = {"mu": 0.0, "omega": 0.03, "alpha1": 0.03, "gamma1": 0.12, "beta1": 0.88, "nu": 7.0}
    return simulate_garch(params, n, seed=seed, family="gjr", dist="t")["y"].to_numpy(), None


def one_break(seed: int, ratio: float = 2.0, n: int = 2000) -> Case:
    """Independent t(6) noise whose standard deviation changes once, somewhere in the middle 60%."""
    rng = np.random.default_rng(seed)
    return rng.standard_t(6, n) * np.where(np.arange(n) < n * rng.uniform(0.2, 0.8), 1, ratio), None


def _persistent(seed: int, n: int) -> np.ndarray:
    x = np.random.default_rng([seed, 1]).normal(size=n)
    for t in range(1, n):
        x[t] = 0.98 * x[t - 1] + 0.2 * x[t]
    return x


def unrelated_driver(seed: int, n: int = 1500) -> Case:
    return gjr(seed, n)[0], _persistent(seed, n)


def real_driver(seed: int, n: int = 1500) -> Case:
    x = _persistent(seed, n)
    return gjr(seed, n)[0] * np.exp(0.5 * x), x


CASES: dict[str, Callable[[int], Case]] = {
    "GJR-t": gjr,
    "noise, standard deviation doubled": one_break,
    "noise, variance doubled": lambda seed: one_break(seed, 2**0.5),
    "unrelated driver": unrelated_driver,
    "real driver": real_driver,
}


def main(replications: int = 100) -> None:
    for name, case in CASES.items():
        verdicts: dict[str, Counter[str]] = {}
        for seed in range(1, replications + 1):
            for key, claim in claims_of(*case(seed)).items():
                verdicts.setdefault(key, Counter())[claim.verdict] += 1
        print(name)
        for key, found in verdicts.items():
            print(
                f"  {key:12}",
                *(f"{each} {found[each]:3}" for each in ("robust", "fragile", "absent")),
                flush=True,
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
