"""Which fits may be chosen, beyond having reached a maximum."""

import math
from dataclasses import replace

from reportgen.models.garch.result import GarchFit

FEWEST_DEGREES_OF_FREEDOM = 2.2
NO_VARIANCE = "the errors are so heavy-tailed that they have no variance"


def screened(fit: GarchFit) -> GarchFit:
    """The fit, marked as not converged if it may not be chosen.

    As a t nears two degrees of freedom its variance diverges, and omega and the alphas grow with it.
    """
    nu = fit.values[fit.names.index("nu")] if fit.spec.errors.power_tails else math.inf
    if fit.converged and nu < FEWEST_DEGREES_OF_FREEDOM:
        return replace(fit, converged=False, status=NO_VARIANCE)
    return fit
