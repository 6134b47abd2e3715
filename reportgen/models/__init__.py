"""The jitted models. They take arrays or pandas Series, and know nothing of studies, files or reports."""

from reportgen.lazy import lazy_exports

_HOMES = {
    "fit_arima": "arima",
    "evaluate_arima": "arima",
    "fit_garch": "garch",
    "evaluate_garch": "garch",
    "simulate_garch": "garch",
    "garch_grid": "garch",
    "fit_dcc": "dcc",
    "fit_garch_midas": "midas",
    "Driver": "midas",
    "sample_garch": "bayes",
    "fit_har": "har",
    "fit_realized_garch": "realized_garch",
}
__all__ = list(_HOMES)
__getattr__ = lazy_exports(__name__, _HOMES)
