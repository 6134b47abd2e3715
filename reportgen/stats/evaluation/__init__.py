"""Forecast evaluation: losses, tests of accuracy and coverage, baselines, and out-of-sample runs."""

from reportgen.stats.evaluation.accuracy import Accuracy, accuracy, qlike, squared_error
from reportgen.stats.evaluation.backtest import Backtest, backtest
from reportgen.stats.evaluation.baselines import ewma_variance, running_mean
from reportgen.stats.evaluation.confidence_set import model_confidence_set
from reportgen.stats.evaluation.coverage import Coverage, coverage
from reportgen.stats.evaluation.predictive import (
    MincerZarnowitz,
    detectable_difference,
    diebold_mariano,
    mincer_zarnowitz,
)
from reportgen.stats.evaluation.shortfall import (
    dynamic_quantile,
    historical_simulation,
    joint_loss,
    shortfall_test,
)
from reportgen.stats.evaluation.smoothing import drift, exponential_smoothing, seasonal_naive

__all__ = [
    "Accuracy", "Backtest", "Coverage", "MincerZarnowitz", "accuracy", "backtest", "coverage",
    "detectable_difference", "diebold_mariano", "drift", "dynamic_quantile", "ewma_variance",
    "exponential_smoothing", "historical_simulation", "joint_loss", "mincer_zarnowitz",
    "model_confidence_set", "qlike", "running_mean", "seasonal_naive", "shortfall_test", "squared_error",
]  # fmt: skip
