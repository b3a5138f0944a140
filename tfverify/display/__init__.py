"""Plots, the HTML report and the widgets."""
