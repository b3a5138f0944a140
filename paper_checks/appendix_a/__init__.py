"""Appendix A: Oracle inequalities with fast and slow rates."""
