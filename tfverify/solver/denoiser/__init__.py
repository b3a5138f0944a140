"""The estimator of the whole tensor, and its tuning."""
