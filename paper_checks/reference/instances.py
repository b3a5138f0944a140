"""The small cases that exact checks run over."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from numpy.typing import NDArray

import tfverify as tv

SMALL_TENSORS_SCOPE = "integer tensors with d ≤ 3 and k ≤ 4"


def lines(thorough: bool = False) -> list[tuple[int, int]]:
    """Pairs (n, k)."""
    return [(k + extra, k) for k in range(1, 9 if thorough else 6) for extra in (1, 2, 5, 8)]


def small_tensors() -> Iterator[tuple[NDArray[np.int64], int]]:
    """Integer tensors with unequal sides, each with an order."""
    rng = np.random.default_rng(0)
    for shape, k in [((6,), 1), ((7,), 4), ((3, 4), 1), ((4, 5), 2), ((5, 4), 3), ((4, 5, 3), 2)]:
        yield rng.integers(-9, 10, shape), k


def tessellated_sets(thorough: bool = False) -> Iterator[tv.ActiveSet]:
    """Every place of one jump on a line, and sets of several jumps for d = 1, 2, 3."""
    for k in range(1, 13 if thorough else 9):
        n = 2 * k + 14
        yield from (tv.ActiveSet(n, k, [t]) for t in range(1, n - 2 * k))
        yield tv.ActiveSet(6 * k + 30, k, [2, k + 3, 3 * k + 20])
    for k in range(1, 6 if thorough else 4):
        shape = (2 * k + 7, 2 * k + 9)
        yield from (tv.ActiveSet(shape, k, [t]) for t in product((1, 3, 6), (1, 5)))
        yield tv.ActiveSet((3 * k + 7, 3 * k + 8), k, [(1, k + 6), (k + 4, 2)])
        yield tv.regular_grid((4 * k + 6, 4 * k + 8), k, 2)
        yield tv.ActiveSet((2 * k + 3, 2 * k + 4, 2 * k + 5), k, [(1, 2, 3)])


def tessellated_scope(thorough: bool) -> str:
    line, tensor = (12, 5) if thorough else (8, 3)
    return f"up to four jumps; k ≤ {line} for d = 1, and k ≤ {tensor} for d = 2, 3"
