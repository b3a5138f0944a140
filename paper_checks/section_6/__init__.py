"""Section 6: Not-so-slow ℓ¹-rates."""
