"""Which fits of a grid may be chosen: not a failed one, nor one that owes its fit to roots that cancel."""

from dataclasses import replace
from typing import TYPE_CHECKING

from reportgen.models.arima.result import ArimaFit

if TYPE_CHECKING:
    from reportgen.models.arima.estimation import ArimaGrid

CANCELLING = 0.1
"""The distance between an AR and an MA inverse root below which their factors almost divide out."""
SLIGHT_GAIN = 0.01
"""The share of the shock variance that such a pair must explain to be kept."""


def closest_roots(fit: ArimaFit, kinds: tuple[str, ...] = ("", "s")) -> tuple[complex, complex] | None:
    """The AR and MA inverse roots nearest to each other, among the ordinary ("") or seasonal ("s") ones."""
    roots = fit.inverse_roots
    pairs = [(a, m) for kind in kinds for a in roots[f"{kind}ar"] for m in roots[f"{kind}ma"]]
    return min(pairs, key=lambda pair: abs(pair[0] - pair[1]), default=None)


def is_redundant(fit: ArimaFit, grid: "ArimaGrid") -> bool:
    """Whether a pair of ordinary roots nearly cancels, and the model without it fits almost as well.

    In a long series with ARCH effects, a Gaussian likelihood finds such pairs significant by chance.
    """
    pair = closest_roots(fit, ("",)) if fit.spec.p and fit.spec.q else None
    if pair is None or abs(pair[0] - pair[1]) >= CANCELLING:
        return False
    fewer = 2 if pair[0].imag and pair[1].imag else 1
    spec = replace(fit.spec, p=fit.spec.p - fewer, q=fit.spec.q - fewer)
    smaller = next((other for other in grid.fits if other.spec == spec), None)
    return smaller is not None and fit.sigma2 > (1 - SLIGHT_GAIN) * smaller.sigma2


def objection(fit: ArimaFit, grid: "ArimaGrid", *, seasonally_differenced: bool = False) -> str | None:
    """Why a fit is not eligible: "unconverged", "circle" or "cancelling". None if it is.

    After a seasonal difference an MA root may lie on the unit circle, as it does for a fixed pattern.
    """
    allowed = {"ma", "sma"} if seasonally_differenced or fit.spec.seasonal_d else set()
    if set(fit.on_unit_circle) - allowed:
        return "circle"
    if not fit.converged:
        return "circle" if fit.on_unit_circle else "unconverged"
    return "cancelling" if is_redundant(fit, grid) else None
