"""Section 7: Denoising lower-dimensional margins."""
