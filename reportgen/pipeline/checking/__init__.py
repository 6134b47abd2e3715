"""The parts of `verify`: a stored folder's values and reports set beside those of its rerun."""
