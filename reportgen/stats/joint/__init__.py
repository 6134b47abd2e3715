"""Tests and measures for several series at once."""
