"""Whether large shocks follow large shocks: ARCH-LM, and beside it a test that outliers cannot mask."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from reportgen.stats.residuals import arch_lm, ljung_box
from reportgen.stats.result import TestResult
from reportgen.stats.samples import as_sample, check_lags

Verdict = Literal["both", "ranks", "squares", "none"]


def squared_scores(x: ArrayLike) -> np.ndarray:
    """Each |x[t] - median| as the squared half-normal quantile of its rank. Ties share their mean rank."""
    values = np.asarray(x, dtype=float)
    # Sizes that differ only by rounding, as the two beside the median do, are tied on every machine.
    mantissa, exponent = np.frexp(np.abs(values - np.median(values)))
    ranks = pd.Series(np.ldexp(mantissa.round(9), exponent)).rank().to_numpy()
    return ndtri((1 + ranks / (len(ranks) + 1)) / 2) ** 2


def rank_arch(x: ArrayLike, lags: int) -> TestResult:
    """The Ljung-Box test of squares (McLeod and Li, 1983), with `squared_scores` in place of the squares.

    One huge value holds nearly all the variation of the squares, which leaves ARCH-LM nothing to explain, and
    two in succession make it reject. Their ranks are only one above the next. On independent data this test
    has the same distribution whatever the tails, and on normal data it is about as powerful as ARCH-LM.

    Args:
        x: Residuals, or a series without autocorrelation.
        lags: How many autocorrelations are tested.

    Returns:
        The statistic, which is chi-square on `lags` degrees of freedom if the sizes are independent.
    """
    check_lags(lags)
    values = as_sample(x, at_least=2 * lags + 2, purpose=f"The rank test of ARCH with {lags} lags")
    scores = squared_scores(values)
    if scores.min() == scores.max():
        return TestResult("Rank ARCH", 0.0, 1.0, df=lags, lags=lags)
    return replace(ljung_box(scores, lags), name="Rank ARCH")


@dataclass(frozen=True)
class ArchEvidence:
    """The customary test of the squares, and the test of their ranks, which decides."""

    squares: TestResult
    ranks: TestResult

    @property
    def found(self) -> bool:
        return self.ranks.rejects

    @property
    def verdict(self) -> Verdict:
        """Which tests reject. A sharp difference means that a few large values decide ARCH-LM."""
        if self.ranks.rejects:
            return "both" if self.squares.rejects else "ranks"
        return "squares" if self.squares.rejects else "none"


def arch_evidence(x: ArrayLike, lags: int) -> ArchEvidence:
    """ARCH-LM and the rank test on residuals, or on a series less its mean."""
    return ArchEvidence(arch_lm(x, lags), rank_arch(x, lags))
