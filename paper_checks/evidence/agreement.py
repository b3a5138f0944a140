"""Comparing the toolkit's results with a definition."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any

import numpy as np

from tfverify import Evidence, Verdict, within

ROUNDING, SOLVED = 1e-11, 1e-6

Pairs = Iterable[tuple[Any, Any]]


def agree(instances: Iterable[Any], pairs: Callable[..., Pairs], limit: float) -> Evidence:
    """Each pair (found, defined) differs by at most the limit, relative to its largest entry."""

    @wraps(pairs)
    def largest(*instance: Any) -> float:
        return float(np.max([_difference(*pair) for pair in pairs(*instance)]))

    return within(instances, largest, limit, "relative difference")


def _difference(found: Any, defined: Any) -> float:
    found, defined = np.asarray(found, dtype=float), np.asarray(defined, dtype=float)
    if found.shape != defined.shape:
        return np.inf
    return float(np.abs(found - defined).max() / (np.abs(defined).max() or 1))


def tried_on(proof: Evidence, instances: Evidence) -> Evidence:
    """A proof about formulas. It counts only if the toolkit's own arrays follow them as well."""
    if instances.verdict is not Verdict.CERTIFIED:
        return instances
    return proof.noting(f"The toolkit's exact arrays agree, for {instances.scope}.")
