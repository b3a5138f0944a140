"""Compiled loops, and the operators of the problem in pairs of doubles."""
