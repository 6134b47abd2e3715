"""The Bayesian model: what is sampled, and what its posterior shows."""
