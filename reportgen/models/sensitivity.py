"""How what a GARCH fit gives depends on its estimates, for statistics that must allow for their error."""

from collections.abc import Iterator

import numpy as np

from reportgen.models.garch import GarchFit

_STEP = 1e-4


def moved_fits(fit: GarchFit) -> Iterator[tuple[np.ndarray, float, GarchFit]]:
    """Directions d whose products d d' sum to the inverse information, each with a step and the fit there.

    Moves along them keep to the model's constraints, and leave a parameter on its bound where it is.
    """
    covariance = np.nan_to_num(fit.covariance_of("hessian").to_numpy())
    errors = np.sqrt(covariance.diagonal())
    scale = np.where(errors > 0, errors, 1.0)
    values, vectors = np.linalg.eigh(covariance / np.outer(scale, scale))
    for direction in (vectors * np.sqrt(values.clip(min=0)))[:, values > 1e-12].T * errors:
        for step in (_STEP, -_STEP):
            try:
                moved = GarchFit.given(fit.model, fit.params + step * direction)
            except ValueError:  # beyond the edge of the model's domain
                continue
            yield direction, step, moved
            break
