"""Out-of-sample forecasts of the level and the variance, and the tests that compare them."""
