"""Proofs of inequalities: one sound method per file, and a search in which they call each other."""
