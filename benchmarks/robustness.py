"""How often the robustness chapter calls a claim robust, on simulated series whose truth is known.

    python -m benchmarks.robustness [REPLICATIONS [FIRST_SEED]]    the verdicts
    python -m benchmarks robustness                                what the checks add to the oil build

The tests use seeds below 100, so the count starts above them.
"""

import itertools
import os
import shutil
import statistics
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks import commands
from benchmarks.timing import Row
from reportgen.analysis.garch.design import Design
from reportgen.analysis.garch.drivers import fit_drivers
from reportgen.analysis.garch.selection import select
from reportgen.analysis.midas.short_run import ShortRun
from reportgen.analysis.robustness.claims import Claim
from reportgen.analysis.robustness.drivers import mean_claims, midas_claims, variance_claims
from reportgen.analysis.robustness.variance import (
    asymmetry_claim,
    clustering_claim,
    persistence_claim,
    tails_claim,
)
from reportgen.analysis.robustness.variants import Refits, Samples, refit_variants
from reportgen.locations import EXAMPLES
from reportgen.models.arima import fit_arima
from reportgen.models.garch import fit_garch, garch_grid, simulate_garch
from reportgen.models.midas import Driver, fit_garch_midas
from reportgen.models.midas.choice import best_of
from reportgen.pipeline.graph import find_notebooks
from reportgen.stats.clustering import arch_evidence
from reportgen.stats.long_run import sup_lm
from reportgen.study.data import Variable
from reportgen.study.options.garch import GarchOptions
from reportgen.study.options.midas import MidasOptions

MONTHS = pd.date_range("1997-01-01", periods=240, freq="MS")


def _variable(name: str, values: pd.Series, frequency: str = "daily", kind: Any = "rate") -> Variable:
    return Variable(name, values, frequency, 0, len(values), transform="none", kind=kind)


class Study:
    """Daily returns from the choice of a model on. Each driver is the only one, so no adjustment helps."""

    def __init__(self, values: np.ndarray, **options: Any) -> None:
        self.y = y = pd.Series(values, pd.bdate_range("2000-01-03", periods=len(values)))
        settings = GarchOptions(**{"max_p": 1, "max_q": 1, "remedies": False, **options})
        found, variable = arch_evidence(y - y.mean(), 10).found, _variable("series", y, kind="return")
        self.design = Design(variable, y, None, (0, 0), (0, 0, 0), found, settings)
        grid = garch_grid(y, **settings.model_dump(include={"families", "max_p", "max_q", "dists"}))
        self.selection = select(grid, self.design)
        self.samples = Samples(self.selection.chosen, variable)

    @cached_property
    def refits(self) -> Refits:
        return refit_variants(self.samples, self.design, rivals=self.selection.rivals)

    def claims(self) -> dict[str, Claim]:
        clustering = clustering_claim(self.refits, self.selection.clustering)
        others = (rule(self.refits, clustering) for rule in (persistence_claim, asymmetry_claim, tails_claim))
        return {claim.key: claim for claim in (clustering, *others)}

    def in_variance(self, values: np.ndarray) -> str:
        """The verdict on a daily driver of the variance, already lagged."""
        x = pd.DataFrame({"x": values}, self.y.index)
        if not (found := fit_drivers(self.selection.chosen, self.design, x)) or not found.significant:
            return "absent"
        return next(variance_claims(self.refits, [_variable("x", x["x"])], x)).verdict

    def in_mean(self, values: np.ndarray) -> str:
        x = pd.DataFrame({"x": values}, self.y.index)
        fit = fit_arima(self.y, order=(0, 0, 0), mean_x=x)
        if abs(fit.params["mean:x"]) < 1.9 * fit.errors("robust")["mean:x"]:
            return "absent"
        design = replace(self.design, mean_x=x)
        chosen = fit_garch(self.y, mean_x=x, **asdict(self.selection.chosen.spec))
        refits = refit_variants(Samples(chosen, design.variable), design, rivals={})
        return next(mean_claims(refits, [_variable("x", x["x"])], {"mean_fit": fit.to_dict()})).verdict

    def in_long_run(self, values: np.ndarray) -> str:
        """The verdict on a monthly driver of GARCH-MIDAS, tried at 12 and 24 lags."""
        x = pd.Series(values, MONTHS, name="x")
        short = ShortRun.following(self.selection.chosen.to_dict(), self.y, MidasOptions())
        shared: dict[str, Any] = {"asymmetric": short.asymmetric, "dist": short.dist, "mean": short.mean}
        drivers, plain = [Driver(x, lags=lags) for lags in (12, 24)], fit_garch_midas(self.y, [], **shared)
        if not plain.converged or not (test := sup_lm(plain, drivers)).rejects:
            return "absent"
        fit = best_of([fit_garch_midas(self.y, [driver], **shared) for driver in drivers], "bic")
        tested = {"x": {"holm_p": test.p_value, "sup_lm": {"p_value": test.p_value}}}
        results = {"drivers": tested, "significant": ["x"]}
        return next(midas_claims([fit], [_variable("x", x, "monthly")], results, self.samples, 1)).verdict


def gjr(seed: int, n: int = 3000) -> np.ndarray:
    params = {"mu": 0.0, "omega": 0.03, "alpha1": 0.03, "gamma1": 0.12, "beta1": 0.88, "nu": 7.0}
    return simulate_garch(params, n, seed=seed, family="gjr", dist="t")["y"].to_numpy()


def one_break(seed: int, ratio: float = 2.0, n: int = 2000) -> np.ndarray:
    """Independent t(6) noise whose standard deviation changes once, somewhere in the middle 60%."""
    rng = np.random.default_rng(seed)
    return rng.standard_t(6, n) * np.where(np.arange(n) < n * rng.uniform(0.2, 0.8), 1, ratio)


def persistent(seed: int, n: int, stream: int = 1) -> np.ndarray:
    """An AR(1) with a coefficient of 0.98 and a variance of about 1."""
    x = np.random.default_rng([seed, stream]).normal(size=n)
    for t in range(1, n):
        x[t] = 0.98 * x[t - 1] + 0.2 * x[t]
    return x


def with_long_run(seed: int, months: np.ndarray, n: int = 2500) -> np.ndarray:
    """GJR returns whose log variance also moves by half of the last month's value."""
    last = MONTHS.searchsorted(pd.bdate_range("2000-01-03", periods=n), side="right") - 2
    return gjr(seed, n) * np.exp(0.25 * months[last])


def _verdicts(values: np.ndarray) -> dict[str, str]:
    return {key: claim.verdict for key, claim in Study(values).claims().items()}


def _unrelated(seed: int, values: np.ndarray) -> dict[str, str]:
    study = Study(values, families=["garch", "gjr", "egarch"], dists=["t"])
    daily, monthly = persistent(seed, len(values)), persistent(seed, len(MONTHS), 2)
    verdicts = {"in the mean": study.in_mean(daily), "in the variance": study.in_variance(daily)}
    return verdicts | {"in the long run": study.in_long_run(monthly)}


def _real(seed: int) -> dict[str, str]:
    daily, monthly = persistent(seed, 2500), persistent(seed, len(MONTHS), 2)
    return {
        "in the variance": Study(gjr(seed, 2500) * np.exp(0.5 * daily), dists=["t"]).in_variance(daily),
        "in the long run": Study(with_long_run(seed, 2 * monthly), dists=["t"]).in_long_run(monthly),
    }


CASES: dict[str, tuple[Callable[[int], dict[str, str]], int]] = {
    "GJR-t": (lambda seed: _verdicts(gjr(seed)), 1),
    "noise, standard deviation doubled": (lambda seed: _verdicts(one_break(seed)), 1),
    "noise, variance doubled": (lambda seed: _verdicts(one_break(seed, 2**0.5)), 1),
    "unrelated drivers, GJR-t": (lambda seed: _unrelated(seed, gjr(seed, 2500)), 4),
    "unrelated drivers, GJR-t with a long run of its own": (
        lambda seed: _unrelated(seed, with_long_run(seed, persistent(seed, len(MONTHS), 3))),
        4,
    ),
    "real drivers": (_real, 1),
}
"""Each with a multiple of the replications: a bound of 5% needs more of them."""


def main(replications: int = 100, first: int = 1001) -> None:
    for name, (case, multiple) in CASES.items():
        counts: dict[str, Counter[str]] = {}
        for seed in range(first, first + multiple * replications):
            for key, verdict in case(seed).items():
                counts.setdefault(key, Counter())[verdict] += 1
        print(name)
        for key, found in counts.items():
            print(f"  {key:16}", *(f"{k} {found[k]:3}" for k in ("robust", "fragile", "absent")), flush=True)


def measure(repeats: int = 3) -> list[Row]:
    """The oil build against the same without remedies, and without the chapters stability and robustness."""
    kept = [key for key in find_notebooks() if key not in ("stability", "robustness")]
    switches = f"[arima]\nremedies = false\n[garch]\nremedies = false\n[report]\nchapters = {kept}\n"
    with tempfile.TemporaryDirectory() as scratch:
        whole = shutil.copytree(EXAMPLES, Path(scratch, "study")) / "oil.toml"
        plain, numbers = whole.with_name("plain.toml"), itertools.count()
        plain.write_text(whole.read_text(encoding="utf-8") + switches, encoding="utf-8")

        def build(study: Path) -> tuple[float, float]:
            before = sum(os.times()[2:4])
            seconds = commands.seconds("build", study, "--out", Path(scratch, str(next(numbers))))
            return seconds, sum(os.times()[2:4]) - before

        build(whole)
        rounds = [(*build(whole), *build(plain)) for _ in range(repeats)]
    longer, more, shorter, less = map(statistics.median, zip(*rounds, strict=True))
    return [
        Row(
            "what remedies, stability and robustness add to the oil build", longer / shorter - 1,
            unit="of its time", must=0.5,
            detail=f"{longer:.1f} s against {shorter:.1f} s; CPU {more:.1f} s against {less:.1f} s",
        )
    ]  # fmt: skip


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
