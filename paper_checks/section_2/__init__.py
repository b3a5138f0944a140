"""Section 2: Model, notation and estimator."""
