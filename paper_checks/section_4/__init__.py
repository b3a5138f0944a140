"""Section 4: Synthesis form."""
