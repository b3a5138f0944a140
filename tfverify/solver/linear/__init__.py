"""The linear systems that the methods solve, each by its own structure."""
