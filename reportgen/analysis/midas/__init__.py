"""GARCH-MIDAS: which models are tried, and what their tests and fits show."""
