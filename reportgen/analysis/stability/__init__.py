"""Whether one volatility model fits the whole sample: breaks, moving windows and events."""
