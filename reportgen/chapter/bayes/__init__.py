"""The Bayesian chapter: its tables, figures and notes."""
