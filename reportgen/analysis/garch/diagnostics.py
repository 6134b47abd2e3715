"""The tests to which a fitted GARCH model is put, and which of them decide."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, get_args

from scipy.special import ndtr, ndtri

from reportgen.analysis.lags import portmanteau_lags
from reportgen.models.garch import GarchFit
from reportgen.stats.descriptives import acf
from reportgen.stats.garch_diagnostics import li_mak, lundbergh_terasvirta, nyblom, sign_bias
from reportgen.stats.residuals import arch_lm, jarque_bera, ljung_box
from reportgen.stats.result import TestResult
from reportgen.study.data import Variable
from reportgen.study.periods import SEASON_LENGTH

Fault = Literal[
    "standardised_autocorrelation", "seasonal_spike", "remaining_arch", "sign_bias", "unstable_parameters"
]
DECIDING: dict[Fault, tuple[str, ...]] = {
    "standardised_autocorrelation": ("ljung_box",),
    "remaining_arch": ("li_mak", "lundbergh_terasvirta"),
    "sign_bias": ("joint_bias",),
    "unstable_parameters": ("nyblom",),
}
"""Each fault, named as its examiner's note is, and the tests that can find it."""
OF_THE_MEAN: tuple[Fault, ...] = ("standardised_autocorrelation", "seasonal_spike")
LESSER: tuple[Fault, ...] = ("sign_bias", "unstable_parameters")
"""A long sample rejects these for slight causes, and neither undoes a model's main findings."""
_SEASONAL_Z = float(ndtri(0.995))


@dataclass(frozen=True, eq=False)
class Diagnostics:
    fit: GarchFit
    lags: int
    tests: dict[str, TestResult]
    stability: dict[str, TestResult]
    """Nyblom's test of each parameter alone."""
    seasonal: tuple[int, float] | None
    """The length of any season, and the autocorrelation of the standardised residuals at that lag."""
    identified: bool = True
    """False without clustering. The variance parameters then mean nothing, and nor do the tests of them."""

    def rejecting(self, *keys: str) -> list[str]:
        """Those of the named tests that reject."""
        return [key for key in keys if self.tests[key].rejects]

    @cached_property
    def failed(self) -> list[Fault]:
        """What the deciding tests find wrong."""
        found = {fault for fault, keys in DECIDING.items() if self.rejecting(*keys)}
        found |= {"seasonal_spike"} if self.seasonal_spike else set()
        return [
            fault for fault in get_args(Fault) if fault in found and (self.identified or fault in OF_THE_MEAN)
        ]

    @property
    def grave(self) -> list[Fault]:
        return [fault for fault in self.failed if fault not in LESSER]

    def strongest(self, fault: Fault) -> TestResult:
        """The test that speaks most for a fault."""
        if fault == "seasonal_spike":
            return TestResult(
                "Seasonal autocorrelation", self.seasonal_ratio, float(2 * ndtr(-self.seasonal_ratio))
            )
        return min((self.tests[key] for key in DECIDING[fault]), key=lambda test: test.p_value)

    def share(self, fault: Fault) -> float:
        """The share of the variation that the test's regressors explain. Not for Nyblom's, which has none."""
        test = self.strongest(fault)
        return min((test.statistic**2 if fault == "seasonal_spike" else test.statistic) / self.fit.nobs, 1.0)

    @property
    def drifting(self) -> list[str]:
        """The parameters whose constancy is rejected one at a time."""
        return [name for name, test in self.stability.items() if test.rejects]

    @property
    def seasonal_ratio(self) -> float:
        """How many standard errors the seasonal autocorrelation lies from zero."""
        return abs(self.seasonal[1]) * math.sqrt(self.fit.nobs) if self.seasonal else 0.0

    @property
    def seasonal_spike(self) -> bool:
        return self.seasonal_ratio >= _SEASONAL_Z

    def to_dict(self) -> dict[str, Any]:
        return {**self.tests, "nyblom_by_parameter": self.stability}


def diagnostic_lags(fit: GarchFit, variable: Variable) -> int:
    """The usual number for the frequency, or as many as a short sample allows."""
    return max(min(portmanteau_lags(variable), (fit.nobs - len(fit.params) - 3) // 2), 1)


def mean_coefficients(fit: GarchFit) -> int:
    """The ARMA coefficients, each of which costs the Ljung-Box test a degree of freedom."""
    return sum(fit.spec.arma) + sum(fit.spec.seasonal[:2])


def seasonal_correlation(fit: GarchFit, variable: Variable) -> tuple[int, float] | None:
    season = SEASON_LENGTH.get(variable.frequency, 0)
    return (season, float(acf(fit.standardised, season)[-1])) if 0 < 3 * season < fit.nobs else None


def diagnose(fit: GarchFit, variable: Variable) -> Diagnostics:
    """The tests that the chapter's notebook spells out, for use elsewhere."""
    z, lags, fitted = fit.standardised, diagnostic_lags(fit, variable), mean_coefficients(fit)
    stability = nyblom(fit)
    tests = {
        "ljung_box": ljung_box(z, max(lags, fitted + 2), fitted=fitted),
        "ljung_box_squares": ljung_box(z**2, lags),
        "arch_lm": arch_lm(z, lags),
        "li_mak": li_mak(fit, lags),
        "lundbergh_terasvirta": lundbergh_terasvirta(fit, lags),
        "lundbergh_terasvirta_textbook": lundbergh_terasvirta(fit, lags, textbook=True),
        **{f"{name}_bias": test for name, test in sign_bias(fit).items()},
        "nyblom": stability.pop("joint"),
        "jarque_bera": jarque_bera(z),
    }
    return Diagnostics(fit, lags, tests, stability, seasonal_correlation(fit, variable))
