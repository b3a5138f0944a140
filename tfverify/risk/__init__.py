"""The worst case over a class of signals: exact bounds, simulations, and the minimax rate."""
