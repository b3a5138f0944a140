"""Measuring orders of growth. An O(·) statement is supported if a ratio levels off."""

from collections.abc import Sequence

import numpy as np

# A stray logarithm shows as a slope of 1/log(size), which is above this at every size used.
LEVEL = 0.05


def last_slope(sizes: Sequence[float], values: Sequence[float]) -> float:
    """The slope of log value on log size between the two largest sizes."""
    return float(np.log(values[-1] / values[-2]) / np.log(sizes[-1] / sizes[-2]))
