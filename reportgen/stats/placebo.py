"""A slow driver of the long-run variance against made-up drivers that move just as slowly."""

from typing import TYPE_CHECKING

import numpy as np

from reportgen.stats.result import TestResult

if TYPE_CHECKING:
    from reportgen.models.midas.fit import MidasFit

PLACEBOS = 199


def placebos(values: np.ndarray, count: int, seed: int) -> np.ndarray:
    """Columns with the spectrum of `values` and random phases (Theiler et al., 1992).

    The series is mirrored first, or a trend would become a jump where its end meets its start.
    """
    spectrum = np.fft.rfft(np.r_[values, values[::-1]] - values.mean())
    turns = np.random.default_rng(seed).random((len(spectrum), count))
    return np.fft.irfft(np.abs(spectrum)[:, None] * np.exp(2j * np.pi * turns), axis=0)[: len(values)]


def placebo_test(null: "MidasFit", fit: "MidasFit", *, seed: int = 1) -> TestResult:
    """The LM statistic of the one driver of `fit`, at its fitted weights, ranked among those of placebos.

    The chi-square law supposes that the long run of `null` is constant. If it wanders for other reasons, any
    persistent driver tends to match it. The placebos match it as often, so the ranking allows for that.
    """
    matrix, rows = null.lagged(fit.drivers[0])
    weighted = matrix @ fit.weights().to_numpy()
    score, covariance = null.omitted_scores(
        np.column_stack([weighted, placebos(weighted, PLACEBOS, seed)]), rows
    )
    statistics = score**2 / covariance.diagonal().clip(min=1e-12)
    return TestResult("Placebo", float(statistics[0]), float(np.mean(statistics >= statistics[0])))
