"""Section 5: Adaptivity."""
