"""The GARCH-MIDAS chapter: its tables, figures and notes."""
