"""Helpers that every layer shares. None of them knows the paper."""
