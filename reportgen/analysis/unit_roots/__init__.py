"""The order of integration of each series, and the transform that follows from it."""
