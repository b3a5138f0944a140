"""The trend filtering estimator, its duality gap, its tuning, and the whole tensor."""
