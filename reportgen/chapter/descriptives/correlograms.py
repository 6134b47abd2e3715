"""How many lags a correlogram shows, and how it is drawn."""

from reportgen.analysis.lags import correlogram_lags, portmanteau_lags
from reportgen.chapter.correlograms import draw_correlations
from reportgen.stats.descriptives import Z_95

__all__ = ["Z_95", "correlogram_lags", "draw_correlations", "portmanteau_lags"]
