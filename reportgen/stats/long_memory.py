"""A semiparametric estimate of long memory."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reportgen.stats.descriptives import Z_95
from reportgen.stats.samples import as_sample, standardise

_LOWEST, _HIGHEST = -0.5, 1.0


@dataclass(frozen=True)
class Memory:
    d: float
    std_error: float
    bandwidth: int
    """The number of frequencies used."""

    @property
    def interval(self) -> tuple[float, float]:
        return self.d - Z_95 * self.std_error, self.d + Z_95 * self.std_error


def local_whittle(x: ArrayLike, power: float = 0.65) -> Memory:
    """The local Whittle estimate of the memory parameter d (Robinson, 1995), between -0.5 and 1.

    It minimises log mean(w^2d I(w)) - 2d mean(log w) over the lowest n^`power` Fourier frequencies w, where I
    is the periodogram. The standard error is 1 / (2 sqrt(sum v^2)), with v the centred log frequencies
    (Hurvich and Chen, 2000), which tends to Robinson's 1 / (2 sqrt(m)).

    Args:
        x: The series, without missing values.
        power: Sets the number of frequencies, between 0 and 1.

    Returns:
        A `Memory`, with `d` and its standard error.
    """
    if not 0 < power < 1:
        raise ValueError(f"The power must lie between 0 and 1, not {power}.")
    z = standardise(as_sample(x, at_least=32, purpose="An estimate of long memory"))
    m = int(np.clip(len(z) ** power, 4, (len(z) - 1) // 2))
    periodogram = np.abs(np.fft.rfft(z)[1 : m + 1]) ** 2
    v = np.log(np.arange(1, m + 1))
    v -= v.mean()
    low, high = _LOWEST, _HIGHEST
    for _ in range(45):  # the objective is convex, so bisect on the sign of its slope
        d = (low + high) / 2
        low, high = (low, d) if (np.exp(2 * d * v) * periodogram) @ v > 0 else (d, high)
    return Memory(d, float(0.5 / np.sqrt(v @ v)), m)
