"""The variance families. Each answers for itself: its orders, nesting, persistence and equation.

A family has three views of its parameters, all for data of unit variance: the coordinates of the optimiser's
box, the coefficients of its recursion (omega, alphas, gammas, betas and any free power), and what is
reported. The maps take a column of values or several side by side, and complex numbers, by which they are
differentiated. Nothing here loads numba, so a study file can be checked against the families quickly.
"""

from reportgen.models.families.aparch import HIGHEST_DELTA, LEAST_DELTA, REGULAR_DELTA, Aparch, Tgarch
from reportgen.models.families.component import Component
from reportgen.models.families.egarch import Egarch
from reportgen.models.families.figarch import Figarch
from reportgen.models.families.garch import LEAST_OMEGA, Arch, Bounds, Garch, Gjr, Terms, Tex
from reportgen.models.families.igarch import Igarch

FAMILIES: dict[str, type[Garch]] = {
    family.name: family for family in (Arch, Garch, Gjr, Egarch, Aparch, Tgarch, Igarch, Component, Figarch)
}

__all__ = [
    "FAMILIES", "HIGHEST_DELTA", "LEAST_DELTA", "LEAST_OMEGA", "REGULAR_DELTA", "Aparch", "Arch", "Bounds",
    "Component", "Egarch", "Figarch", "Garch", "Gjr", "Igarch", "Terms", "Tex", "Tgarch",
]  # fmt: skip
