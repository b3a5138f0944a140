"""The problem, and one method per file. A method only proposes: the estimator judges."""
