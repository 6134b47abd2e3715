"""Writes the empirical study of a thesis on volatility from a price or inflation file."""

from typing import TYPE_CHECKING

from reportgen.lazy import lazy_exports

if TYPE_CHECKING:
    from reportgen.pipeline import build
    from reportgen.readers import read_series

__version__ = "0.2.0"
__all__ = ["build", "read_series"]
__getattr__ = lazy_exports(__name__, {"build": "pipeline", "read_series": "readers"})
