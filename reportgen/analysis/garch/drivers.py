"""The chosen model with drivers in its variance equation, one at a time and together."""

from dataclasses import asdict, dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from reportgen.analysis.garch.design import Design
from reportgen.errors import InputError
from reportgen.models.garch import GarchFit, fit_garch
from reportgen.stats.coefficients import estimates, likelihood_ratio
from reportgen.stats.multiple import holm
from reportgen.stats.result import SIGNIFICANCE, TestResult

FEWEST_OBSERVATIONS = 30
_ANOTHER_PEAK = 5.0
"""Small gains are left alone: a noisy likelihood has such peaks under the null hypothesis too."""


@dataclass(frozen=True, eq=False)
class DriverFits:
    """All on the span that every driver covers."""

    base: GarchFit
    alone: dict[str, GarchFit]
    together: GarchFit
    errors: str

    def likelihood_ratio(self, fit: GarchFit) -> TestResult:
        return likelihood_ratio(fit, self.base)

    @cached_property
    def tests(self) -> pd.DataFrame:
        """A row a driver. `p` is the larger of the Wald and likelihood-ratio p-values, so both must agree."""
        rows = {}
        for name, fit in self.alone.items():
            row = estimates(fit, self.errors).loc[f"variance:{name}"]
            ratio = self.likelihood_ratio(fit).p_value
            p = np.fmax(row.p, ratio) if fit.converged else np.nan
            rows[name] = {"estimate": row.estimate, "error": row.error, "wald": row.p, "ratio": ratio, "p": p}
        table = pd.DataFrame.from_dict(rows, orient="index")
        return table.assign(holm=np.where(table["p"].isna(), np.nan, holm(table["p"].fillna(1.0))))

    @property
    def significant(self) -> list[str]:
        return list(self.tests.index[self.tests["holm"] < SIGNIFICANCE])

    @property
    def only_before_adjustment(self) -> list[str]:
        return list(self.tests.index[(self.tests["p"] < SIGNIFICANCE) & (self.tests["holm"] >= SIGNIFICANCE)])

    @property
    def insignificant(self) -> list[str]:
        return list(self.tests.index[self.tests["p"] >= SIGNIFICANCE])

    @property
    def disputed(self) -> list[str]:
        """Those for which one of the two tests rejects and the other does not."""
        wald, ratio = (self.tests[key] < SIGNIFICANCE for key in ("wald", "ratio"))
        return list(self.tests.index[(wald != ratio) & self.tests[["wald", "p"]].notna().all(axis=1)])

    @property
    def untested(self) -> list[str]:
        return list(self.tests.index[self.tests["p"].isna()])

    @property
    def capped(self) -> bool:
        """Whether the need for a positive variance limits a coefficient."""
        return any("intercept held at zero" in fit.status for fit in [*self.alone.values(), self.together])


def fit_drivers(chosen: GarchFit, design: Design, regressors: pd.DataFrame | None) -> DriverFits | None:
    if regressors is None:
        return None
    x = regressors.loc[design.y.index].dropna()
    if len(x) < FEWEST_OBSERVATIONS + chosen.spec.ar_order + chosen.nparams:
        raise InputError(
            f"the drivers of the variance equation are all known for only {len(x)} observations of "
            f'"{design.variable.name}", which is too few. Remove the shortest, or use longer ones.'
        )
    y, mean_x = design.y.loc[x.index], None if design.mean_x is None else design.mean_x.loc[x.index]
    base = chosen if len(y) == len(design.y) else chosen.refit(y, mean_x=mean_x)

    def extended(columns: list[str], nested: GarchFit) -> GarchFit:
        # Starting from the nested fit keeps the likelihood ratio from being negative.
        start = {f"variance:{name}": 0.0 for name in columns} | nested.params.to_dict()
        try:
            local, free = (
                fit_garch(y, mean_x=mean_x, variance_x=x[columns], start=each, **asdict(chosen.spec))
                for each in (start, None)
            )
        except ValueError as error:
            raise InputError(f"the drivers cannot enter the variance equation: {error}.") from None
        # A driver that explains much may need other dynamics, out of reach of the nested fit.
        needed = local.loglik + _ANOTHER_PEAK if local.converged else nested.loglik
        return free if free.converged and free.loglik > needed else local

    alone = {name: extended([name], base) for name in x.columns}
    best = max([base, *alone.values()], key=lambda fit: (fit.converged, fit.loglik))
    together = alone[x.columns[0]] if len(alone) == 1 else extended(list(x.columns), best)
    return DriverFits(base, alone, together, design.options.errors)
