"""Watching a predicate run, to know whether all its arithmetic was exact. In doubt, it was not."""
