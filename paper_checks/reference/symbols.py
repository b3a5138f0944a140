"""The symbols of the paper's general formulas."""

import sympy as sp

d, k = sp.symbols("d k", positive=True, integer=True)
index = sp.Symbol("i", integer=True)
H = sp.harmonic(d)
