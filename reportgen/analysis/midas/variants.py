"""One driver's effect again, under other choices than those of the chapter."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from reportgen.analysis.midas.stored import restore
from reportgen.models.midas import MidasFit, fit_garch_midas
from reportgen.stats.long_run import sup_lm
from reportgen.stats.result import TestResult
from reportgen.study.data import Variable


@dataclass(frozen=True, eq=False)
class Retest:
    """`test` is the sup-LM test at the model's lag length, not adjusted for other drivers or lengths."""

    fit: MidasFit
    test: TestResult

    @property
    def theta(self) -> float:
        return float(self.fit.params["theta"])

    def confirms(self, original: MidasFit) -> bool:
        """Whether the driver is still significant, with the same sign."""
        return self.test.rejects and self.theta * float(original.params["theta"]) > 0


def driver_model(
    series: Variable, drivers: Sequence[Variable], results: Mapping[str, Any], name: str
) -> MidasFit | None:
    """The model of one driver alone, from the chapter's `results`. None if it did not converge."""
    alone = (each for each in results["models"] if [d["name"] for d in each["spec"]["drivers"]] == [name])
    return next((restore(series, drivers, each) for each in alone), None)


def retest(
    fit: MidasFit, *, y: pd.Series | None = None, dist: str | None = None, asymmetric: bool | None = None,
    lags: int | None = None, weights: str | None = None, seed: int = 1,
) -> Retest | None:  # fmt: skip
    """A model of one driver, with whatever is given changed. `y` may be any stretch of the series.

    None if the data cannot supply the lags, or a fit fails.
    """
    spec, y = fit.spec, fit.data if y is None else y
    used = fit.residuals.index
    first, last = y.index.searchsorted(used[0]), y.index.searchsorted(used[-1], side="right") - 1
    shared: dict[str, Any] = {"dist": dist or spec.dist, "mean": spec.mean}
    shared["asymmetric"] = spec.asymmetric if asymmetric is None else asymmetric
    try:
        driver = replace(own := fit.drivers[0], lags=lags or own.lags, weights=weights or own.weights)
        other = fit_garch_midas(y, [driver], **shared, within=(int(first), int(last)))
    except ValueError:
        return None
    plain = fit_garch_midas(y, [], **shared, within=other.within)
    return Retest(other, sup_lm(plain, driver, seed=seed)) if plain.converged and other.converged else None
