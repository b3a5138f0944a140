"""Appendix D: Proofs of Section 6."""
