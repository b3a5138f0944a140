"""Turning comparisons, orders of growth and experiments into evidence."""
