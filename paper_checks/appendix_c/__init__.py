"""Appendix C: Proofs of Section 5."""
