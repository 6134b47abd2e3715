"""Constant, dynamic and asymmetric dynamic conditional correlation, on GARCH margins."""

from reportgen.models.dcc.estimate import evaluate_dcc, fit_dcc, simulate_dcc, warm_up
from reportgen.models.dcc.result import DccFit

__all__ = ["DccFit", "evaluate_dcc", "fit_dcc", "simulate_dcc", "warm_up"]
