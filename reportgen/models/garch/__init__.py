"""ARMA-GARCH models: several variance families and distributions, estimated jointly with the mean."""

from reportgen.models.garch.estimate import evaluate_garch, fit_garch, simulate_garch, warm_up
from reportgen.models.garch.grid import GarchGrid, garch_grid
from reportgen.models.garch.result import GarchFit
from reportgen.models.garch.spec import GarchSpec

__all__ = [
    "GarchFit",
    "GarchGrid",
    "GarchSpec",
    "evaluate_garch",
    "fit_garch",
    "garch_grid",
    "simulate_garch",
    "warm_up",
]
