"""Rules for choosing among GARCH-MIDAS fits that share one sample."""

from collections.abc import Iterable, Sequence

import numpy as np

from reportgen.models.midas.fit import MidasFit


def score(fit: MidasFit, criterion: str) -> tuple[bool, float]:
    """A sort key under which a fit that failed comes after every fit that did not."""
    return not fit.converged, getattr(fit, criterion)


def best_of(fits: Iterable[MidasFit], criterion: str = "bic") -> MidasFit:
    """The fit with the lowest `criterion`, "aic" or "bic". One that failed wins only if all did."""
    return min(fits, key=lambda fit: score(fit, criterion))


def independent(fits: Sequence[MidasFit]) -> list[MidasFit]:
    """These single-driver fits, less any whose driver is a linear combination of earlier ones."""
    kept, columns = [], list[np.ndarray]()
    for fit in fits:
        matrix, rows = fit.lagged(fit.drivers[0])
        latest = matrix[rows, 0]
        if np.ptp(latest) and (not columns or np.linalg.eigvalsh(np.corrcoef([*columns, latest]))[0] > 1e-6):
            kept.append(fit)
            columns.append(latest)
    return kept
