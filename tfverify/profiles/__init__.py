"""The interpolating polynomials ω and w (Section 5.6, Appendix C.4) and their certificates."""
