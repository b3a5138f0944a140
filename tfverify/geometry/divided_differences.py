"""Splines on a line of any length, through their knots alone.

Weights at k + 1 knots or more that annihilate the polynomials of degree below k are the k-th
differences of a vector with bounded support. The inner product of two such vectors is a double sum
of the Green's function of ΔΔ′ over the knots, so no vector is ever built.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import comb, prod

from flint import fmpq


@lru_cache(maxsize=2**14)
def divided_difference(nodes: tuple[int, ...]) -> tuple[fmpq, ...]:
    """Its weights, which annihilate every polynomial of degree below len(nodes) − 1.

    >>> divided_difference((0, 1, 3))
    (1/3, -1/2, 1/6)
    """
    return tuple(fmpq(1, prod(a - b for b in nodes if b != a)) for a in nodes)


def from_zero(nodes: Sequence[int], origin: int) -> tuple[int, ...]:
    """Equal patterns of gaps then share their results."""
    return tuple(node - origin for node in nodes)


@lru_cache(maxsize=2**14)
def inner_product(first: tuple[int, ...], second: tuple[int, ...], k: int) -> fmpq:
    """Of the vectors whose k-th differences are the divided differences at these nodes.

    >>> inner_product((0, 4), (0, 4), 1)
    1/4
    """
    weights = divided_difference(from_zero(second, second[0]))
    total = fmpq(0)
    for a, weight in zip(first, divided_difference(first), strict=True):
        pairs = zip(second, weights, strict=True)
        total += weight * sum(v * comb(a - b + k - 1, 2 * k - 1) for b, v in pairs if a > b)
    return (-1) ** k * total
