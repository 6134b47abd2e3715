"""Do our GARCH fits reach arch's optimum? Run `python -m benchmarks.garch_optima [COUNT [FIRST_SEED]]`.

On the example series and on 200 seeded awkward ones, the default grid is fitted and checked for nesting.
Six models a series are also fitted alone, and by arch, whose estimates are scored under our likelihood.
"""

import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from benchmarks.garch import peer_fit, peer_params, wti_returns
from reportgen import read_series
from reportgen.locations import EXAMPLES
from reportgen.models.garch import GarchFit, evaluate_garch, fit_garch, garch_grid, simulate_garch

MARGIN = 0.01
"""In log-likelihood, as for the published optima."""
KINDS = ("plain", "outliers", "zeros", "near unit", "no ARCH", "asymmetric", "weak")
DISTS = ("normal", "t", "ged", "skewt")


@dataclass(frozen=True)
class Finding:
    verdict: str
    model: str
    gap: float = 0.0

    @property
    def failed(self) -> bool:
        return self.verdict in ("below arch", "below a nested model")


def simulated(seed: int, longest: int = 10_000) -> np.ndarray:
    rng, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    n = round(100 * (longest / 100) ** rng.random())
    alpha, persistence = rng.uniform(0.04, 0.2), rng.uniform(0.7, 0.98)
    special = {"near unit": (alpha, 0.9995), "no ARCH": (0.0, 0.0), "weak": (0.03, persistence)}
    alpha, persistence = special.get(kind, (alpha, persistence))
    gamma = 1.6 * alpha * (kind == "asymmetric")
    params = {"mu": 0.05, "omega": max(1 - persistence, 0.01), "alpha1": alpha - gamma / 2, "gamma1": gamma}
    params |= {"beta1": persistence - alpha} | ({"nu": rng.uniform(3.5, 10)} if seed % 2 else {})
    y = simulate_garch(params, n, seed=seed, family="gjr", dist=DISTS[seed % 2])["y"].to_numpy(copy=True)
    if kind == "outliers":
        y[rng.integers(n, size=3)] = y.std() * rng.uniform(8, 25, 3) * rng.choice([-1, 1], 3)
    if kind == "zeros":
        for first in rng.integers(n, size=4):
            y[first : first + rng.integers(2, 4 + n // 50)] = 0.0
    return y


def examples() -> Iterator[tuple[str, np.ndarray]]:
    yield "WTI", wti_returns().to_numpy()
    yield "DEM/GBP", read_series(EXAMPLES / "dem_gbp.csv").to_numpy()
    yield "Ghana", np.diff(read_series(EXAMPLES / "ghana_inflation.csv"))
    for name in ("commodities_monthly", "us_monthly", "us_quarterly"):
        path = EXAMPLES / f"{name}.csv"
        for column in path.read_text(encoding="utf-8").partition("\n")[0].split(",")[1:]:
            yield column, 100 * np.diff(np.log(read_series(path, column)))


def models(seed: int) -> list[dict[str, Any]]:
    """Each family of the default grid, a second order, and one model from outside that grid."""
    rng = np.random.default_rng([seed, 1])
    p, q = ((2, 1), (1, 2), (2, 2))[seed % 3]
    rows = [("arch", 1 + seed % 2, 0, 0), ("garch", 1, 1, 0), ("gjr", 1, 1, 0), ("egarch", 1, 1, 0)]
    rows += [(str(rng.choice(["garch", "gjr", "egarch"])), p, q, 0)]
    rows += [(str(rng.choice(["aparch", "tgarch", "garch"])), 1, 1, 1)]
    return [
        {"family": family, "p": p, "q": q, "arma": (ar, 0), "dist": DISTS[rng.integers(3 + ar)]}
        for family, p, q, ar in rows
    ]


def peer_optimum(y: np.ndarray, spec: dict[str, Any]) -> dict[str, float]:
    result = peer_fit(y, spec["family"], spec["p"], spec["q"], spec["dist"], ar=spec["arma"][0])
    return peer_params(result, spec["family"])


def _against(fit: GarchFit, peer: GarchFit) -> Finding:
    gap = fit.loglik - peer.loglik
    if gap >= -MARGIN:
        return Finding("above arch" if gap > MARGIN else "level with arch", fit.label, gap)
    return Finding("below arch" if peer.usable else "arch is higher, but not invertible", fit.label, gap)


def compare(y: np.ndarray, seed: int) -> list[Finding]:
    grid = garch_grid(y).fits
    findings = [
        Finding("grid fit converged" if fit.usable else "grid fit failed, and says so", fit.label)
        for fit in grid
    ]
    findings += [
        Finding("below a nested model", fit.label, fit.loglik - other.loglik)
        for fit in grid
        for other in grid
        if fit.spec.holds(other.spec) and fit.loglik < other.loglik - 1e-3
    ]
    for spec in models(seed):
        alone = fit_garch(y, **spec)
        try:
            peer = evaluate_garch(y, peer_optimum(y, spec), **spec)
        except ValueError:
            findings.append(Finding("arch's estimates have no likelihood", alone.label))
            continue
        findings += [_against(fit, peer) for fit in (alone, *(fit for fit in grid if fit.spec == alone.spec))]
    return findings


def main(count: int = 200, first: int = 0) -> int:
    series = [
        (f"seed {seed}, {KINDS[seed % len(KINDS)]}", simulated(seed)) for seed in range(first, first + count)
    ]
    series += examples()
    tally, failures = Counter[str](), 0
    for seed, (name, y) in enumerate(series, first):
        for finding in compare(y, seed):
            tally[finding.verdict] += 1
            if finding.failed:
                failures += 1
                print(f"{name}, {len(y)} values: {finding.model} is {-finding.gap:.3f} {finding.verdict}")
    for verdict, number in tally.most_common():
        print(f"{number:6}  {verdict}")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
