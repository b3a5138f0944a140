"""Interpolating tensors and effective sparsity (Sections 5.2 to 5.6)."""
