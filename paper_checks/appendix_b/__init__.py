"""Appendix B: Proofs of Section 4."""
