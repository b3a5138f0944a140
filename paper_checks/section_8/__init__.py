"""Section 8: Denoising the whole tensor."""
