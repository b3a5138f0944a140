"""Measuring rates: signals, replicates, slopes and their files."""
