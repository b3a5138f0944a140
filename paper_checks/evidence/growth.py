"""Measuring orders of growth. An O(·) statement is supported if a ratio levels off.

It is refuted only if an exact formula for that ratio is unbounded.
"""

from collections.abc import Sequence

import numpy as np
import sympy as sp

from tfverify import Evidence, Verdict

# A stray logarithm shows as a slope of 1/log(size), which is above this at every size used.
LEVEL = 0.05


def last_slope(sizes: Sequence[float], values: Sequence[float]) -> float:
    """The slope of log value on log size between the two largest sizes."""
    return float(np.log(values[-1] / values[-2]) / np.log(sizes[-1] / sizes[-2]))


def refuted_if_unbounded(
    formula: sp.Expr, size: sp.Symbol, *premises: Evidence, summary: str, scope: str, family: str
) -> Evidence:
    """A refutation by a family, if its premises are certified and the formula tends to infinity."""
    sound = all(premise.verdict is Verdict.CERTIFIED for premise in premises)
    if not sound or sp.limit(formula, size, sp.oo) != sp.oo:
        return Evidence(Verdict.UNDECIDED, "This family is no counterexample.")
    return Evidence(Verdict.REFUTED, summary, scope, family)
