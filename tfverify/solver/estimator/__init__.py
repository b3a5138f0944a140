"""The estimator of one margin: the choice of a method, the duality gap, and the results."""
