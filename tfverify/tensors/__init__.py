"""D^k, the dictionaries and the ANOVA decomposition, all computed axis by axis."""
