"""Rates: symbolic exponents, finite-sample bounds and Monte Carlo experiments."""
