"""How far the figures of two honest runs of a Markov chain may lie apart.

One changed last digit can turn a chain onto another path, which leaves only Monte Carlo agreement.
"""

import math
import re
from collections.abc import Iterator
from statistics import NormalDist
from typing import Any

from reportgen.releases import covers

CHAPTER = "bayes"
STANDARD_ERRORS = 5
"""Of the difference between two runs. There are many such figures, and their errors are only estimates."""

_NOT_SIMULATED = ("*.maximum_likelihood", "*.priors", "*.Maximum likelihood*", "*.Prior quantiles*")
_DIAGNOSTICS = (
    "*.acceptance", "*.convergence", "*.multivariate_factor", "*.first_run", "*_se", "*.bayes-convergence",
    "*.S.e. of the mean*",
)  # fmt: skip
_NORMAL = NormalDist()


def describes_the_chain(names: tuple[str, ...]) -> bool:
    """Whether a value is a property of one path, such as an acceptance rate, and not of the posterior."""
    return covers(_DIAGNOSTICS, names)


class MonteCarlo:
    """The errors of one Bayesian chapter, from its recomputed results."""

    def __init__(self, results: Any, widest: float) -> None:
        """`widest` is the relative allowance for a figure whose error cannot be estimated."""
        self._widest = widest
        self._errors: dict[float, float] = {}
        try:
            self._estimate(results)
        except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError):  # an adapted chapter
            self._draws, self._errors = 1.0, {}

    def _estimate(self, results: dict[str, Any]) -> None:
        summaries = results["posterior"].values()
        tails = [row["tail"] for row in results["convergence"].values() if row["tail"]]
        self._draws = min([*((s["sd"] / s["time_series_se"]) ** 2 for s in summaries), *tails])
        # By value, so that a figure is known in whichever table repeats it.
        self._errors = dict(pair for summary in summaries for pair in self._of_summary(summary))
        if (share := results.get("probability_stationary")) is not None:
            self._errors[share] = math.sqrt((share * (1 - share) + 1 / self._draws) / self._draws)
        persistence = results["posterior"]["persistence"]
        for end, level in (("lower", "2.5%"), ("median", "50%"), ("upper", "97.5%")):
            if days := (results.get("half_life") or {}).get(end):
                slope = days / abs(persistence[level] * math.log(persistence[level]))
                self._errors[days] = slope * self._errors[persistence[level]]
        self._errors = {_rounded(value): error for value, error in self._errors.items()}

    def _of_summary(self, summary: dict[str, float]) -> Iterator[tuple[float, float]]:
        levels = sorted((float(k[:-1]) / 100, v) for k, v in summary.items() if re.fullmatch(r"[\d.]+%", k))
        points = [(level, _NORMAL.inv_cdf(level), value) for level, value in levels]
        scales = []
        for n, (level, z, value) in enumerate(points):
            # The density at a quantile is that of the normal which passes through it and a neighbour.
            neighbours = points[max(n - 1, 0) : n] + points[n + 1 : n + 2]
            scales.append(max((other - value) / (w - z) for _, w, other in neighbours))
            yield value, math.sqrt(level * (1 - level) / self._draws) * scales[-1] / _NORMAL.pdf(z)
        yield summary["mean"], summary["time_series_se"]
        # For normal draws the error is sd / sqrt(2 n). It grows with the weight of the tails.
        yield summary["sd"], summary["sd"] * (max(scales) / min(scales)) / math.sqrt(2 * self._draws)

    def allowance(self, recomputed: float, names: tuple[str, ...], *, own: bool) -> float:
        """How far a stored value may lie from `recomputed`. `own` is whether this chapter holds it."""
        error = self._errors.get(_rounded(recomputed)) if own or recomputed % 1 else None
        if error is None and own and not covers(_NOT_SIMULATED, names):
            # A width or a volatility, whose relative error is of the order of 1 / sqrt(draws).
            return abs(recomputed) * min(STANDARD_ERRORS * math.sqrt(2 / self._draws), self._widest)
        return STANDARD_ERRORS * math.sqrt(2) * (error or 0.0)


def _rounded(value: float) -> float:
    return float(f"{value:.11g}")
