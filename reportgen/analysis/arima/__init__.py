"""The choice of a mean equation, and the tests of its residuals."""
