"""Section 9: Conclusion."""
