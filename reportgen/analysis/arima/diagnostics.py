"""The tests of a fitted ARIMA model's residuals."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from reportgen.analysis.lags import correlogram_lags, portmanteau_lags
from reportgen.models.arima import ArimaFit
from reportgen.stats.clustering import ArchEvidence, arch_evidence
from reportgen.stats.descriptives import acf, acf_errors
from reportgen.stats.residuals import Form, arch_lm, breusch_godfrey, jarque_bera, ljung_box
from reportgen.stats.result import TestResult
from reportgen.study.data import Variable
from reportgen.study.periods import SEASON_LENGTH

# Two seasonal lags are looked at, so each is tested at 2.5%.
_SPIKE = 2.241
# An autocorrelation below this explains under 1% of the variance, however significant.
_SLIGHT = 0.1


@dataclass(frozen=True, eq=False)
class Diagnostics:
    """Each verdict rests on one lag length, which depends only on the frequency and the sample size."""

    fit: ArimaFit
    variable: Variable

    @cached_property
    def residuals(self) -> pd.Series:
        return self.fit.standardised

    @property
    def lags(self) -> int:
        return min(portmanteau_lags(self.variable), self.fit.nobs // 4)

    @property
    def portmanteau(self) -> int:
        """`lags`, or more where the Ljung-Box test would have under three degrees of freedom."""
        return max(self.lags, self.fit.spec.coefficients + 3)

    @cached_property
    def correlations(self) -> np.ndarray:
        shown = min(correlogram_lags(self.variable), self.fit.nobs // 3)
        return acf(self.residuals, max(shown, self.portmanteau))

    def ljung_box(self, lags: int | None = None, *, robust: bool = False) -> TestResult:
        fitted = self.fit.spec.coefficients
        return ljung_box(self.residuals, lags or self.portmanteau, fitted=fitted, robust=robust)

    def breusch_godfrey(self, form: Form = "nr2") -> TestResult:
        return breusch_godfrey(self.residuals, self.lags, regressors=self.fit.residual_gradient, form=form)

    def arch_lm(self, lags: int | None = None, form: Form = "nr2") -> TestResult:
        return arch_lm(self.residuals, lags or self.lags, form=form)

    def jarque_bera(self) -> TestResult:
        return jarque_bera(self.residuals)

    @cached_property
    def arch(self) -> ArchEvidence:
        return arch_evidence(self.residuals, self.lags)

    @property
    def arch_effects(self) -> bool:
        return self.arch.found

    @property
    def heteroskedastic(self) -> bool:
        """Whether either test of ARCH puts the usual tests of autocorrelation in doubt."""
        return self.arch.verdict != "none"

    @property
    def arch_lags(self) -> list[int]:
        return sorted({1, max(self.lags // 2, 1), self.lags})

    @property
    def rejecting_lags(self) -> list[int]:
        return [lags for lags in self.arch_lags if self.arch_lm(lags).rejects]

    @cached_property
    def deciding(self) -> dict[str, TestResult]:
        """The tests of autocorrelation that are valid here."""
        if self.heteroskedastic:
            return {"robust": self.ljung_box(robust=True)}
        return {"ljung_box": self.ljung_box(), "breusch_godfrey": self.breusch_godfrey()}

    @cached_property
    def longer(self) -> TestResult:
        """The valid Ljung-Box test over every lag of the correlogram."""
        return self.ljung_box(len(self.correlations), robust=self.heteroskedastic)

    @cached_property
    def longer_plain(self) -> TestResult:
        return self.ljung_box(len(self.correlations))

    @property
    def largest(self) -> float:
        """The size of the largest autocorrelation that the verdict tests."""
        return float(np.abs(self.correlations[: self.portmanteau]).max())

    @property
    def slight(self) -> bool:
        return self.largest < _SLIGHT

    @property
    def autocorrelated(self) -> bool:
        return any(test.rejects for test in self.deciding.values())

    @property
    def failed(self) -> list[str]:
        """The rules of the notes that the deciding tests raise."""
        failures = {"residual_autocorrelation": self.autocorrelated, "seasonal_spike": self.seasonal_spike}
        return [rule for rule, failed in failures.items() if failed]

    @property
    def doubtful(self) -> bool:
        """Whether only the tests that ARCH effects invalidate find autocorrelation."""
        return not self.autocorrelated and (self.ljung_box().rejects or self.breusch_godfrey().rejects)

    @cached_property
    def seasonal_spike(self) -> tuple[int, float, float] | None:
        """The lag, autocorrelation and standard error of the clearest spike at one or two years."""
        period, r = SEASON_LENGTH.get(self.variable.frequency), self.correlations
        if period is None:
            return None
        errors = np.maximum(acf_errors(self.residuals, len(r)), 1 / np.sqrt(self.fit.nobs))
        spikes = [(k, float(r[k - 1]), float(errors[k - 1])) for k in (period, 2 * period) if k <= len(r)]
        return max((s for s in spikes if abs(s[1]) > _SPIKE * s[2]), key=lambda s: abs(s[1]), default=None)

    def to_dict(self) -> dict[str, Any]:
        return {
            "ljung_box": self.ljung_box(),
            "ljung_box_robust": self.ljung_box(robust=True),
            "breusch_godfrey": self.breusch_godfrey(),
            "jarque_bera": self.jarque_bera(),
            "arch_lm": self.arch_lm(),
            "arch_lm_f": self.arch_lm(form="f"),
            "rank_arch": self.arch.ranks,
            "autocorrelated": self.autocorrelated,
        }
