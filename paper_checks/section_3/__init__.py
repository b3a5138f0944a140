"""Section 3: Contributions."""
